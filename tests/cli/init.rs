//! `init` and `schema`.

use crate::sandbox::{ROOT, Sandbox};

#[test]
fn a_campaign_from_nothing_runs_and_is_never_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.run("init").exits(0);
    sandbox.run("campaign campaign.yaml").exits(0).says("every mode and transition was reached");
    sandbox.run("init").exits(2).says("the file exists");
}

#[test]
fn a_campaign_from_a_model_runs_from_any_folder() {
    let sandbox = Sandbox::new();
    sandbox.write("my models/a #b.yaml", "inputs: { u: }\noutputs: { y: 2 * u }\nmodes: { run: }");
    sandbox.run("init 'my models/a #b.yaml' --out tests/c.yaml").exits(0);
    sandbox.run("campaign tests/c.yaml").exits(0);
}

/// It reports a press that has been seen at twelve ticks in a row.
const DEBOUNCER: &str = "
inputs: { pin: { range: [0, 1], type: boolean } }
parameters: { needed: 12 }
states: { highs: 0 }
outputs: { pressed: highs >= needed }
modes: { run: }
transitions: [{ every: 0.005, reset: { highs: 'if(pin, min(highs + 1, needed), 0)' } }]";

#[test]
fn a_campaign_from_a_sampled_model_finds_a_count_that_is_one_off() {
    let sandbox = Sandbox::new();
    sandbox.write("m.yaml", DEBOUNCER).run("init m.yaml").exits(0);
    let text = sandbox.read("campaign.yaml");
    assert!(text.contains("step: 0.005\n") && text.contains("tau: 0 "), "{text}");
    sandbox.run("campaign campaign.yaml --seed 1 --tests 10").exits(0);
    let faulty = text.replace("\nsut: { ", "\nsut: { parameters: { needed: 13 }, ");
    sandbox.write("faulty.yaml", faulty).run("campaign faulty.yaml --seed 1").exits(1);
    sandbox.run("replay faulty.yaml out/failures/1").exits(1);
}

#[test]
fn a_new_campaign_gives_its_tolerances_to_compare() {
    let sandbox = Sandbox::new();
    sandbox.write("m.yaml", "outputs: { y: time }\nmodes: { run: }").run("init m.yaml").exits(0);
    sandbox.write("a.csv", "time,y\n0,0\n1,1").write("b.csv", "time,y\n0,0\n1,2");
    sandbox.run("compare a.csv a.csv --tolerances campaign.yaml").exits(0);
    sandbox.run("compare a.csv b.csv --tolerances campaign.yaml").exits(1);
}

#[test]
fn schema_prints_the_published_schemas() {
    for kind in ["model", "campaign", "case"] {
        let published =
            std::fs::read_to_string(format!("{ROOT}/docs/schemas/{kind}.json")).unwrap();
        assert_eq!(Sandbox::new().run(&format!("schema {kind}")).exits(0).stdout, published);
    }
}

#[test]
#[ignore = "needs the Python packages jsonschema and ruamel.yaml"]
fn the_schemas_admit_the_shipped_files_and_refuse_a_misspelt_key() {
    let script = "
import json, pathlib, sys, jsonschema, ruamel.yaml
schemas = {kind: json.load(open(f'{sys.argv[1]}/{kind}.json')) for kind in ['model', 'campaign', 'case']}
for path in pathlib.Path('campaigns').rglob('*.yaml'):
    data = ruamel.yaml.YAML(typ='safe').load(path)
    validator = jsonschema.Draft7Validator(schemas['model' if 'outputs' in data else 'campaign' if 'sut' in data else 'case'])
    validator.validate(data)
    assert not validator.is_valid({**data, 'misspelt': 1})";
    Sandbox::new().write("s.py", script).shell(&format!("python3 s.py '{ROOT}/docs/schemas'"));
}
