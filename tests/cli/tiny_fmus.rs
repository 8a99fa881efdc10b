//! Builds the small FMUs of `tests/data/fmus`, and others on the same header.

use serde_json::Value;

use crate::sandbox::{ROOT, Ran, Sandbox};

/// A sandbox with the files of one folder, in which each `NAME.c` and `NAME.xml` have become `NAME.fmu`.
pub fn case(folder: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let folder = format!("{ROOT}/tests/data/fmus/{folder}");
    for path in std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()) {
        let text = std::fs::read_to_string(&path).unwrap();
        sandbox.write(path.file_name().unwrap().to_str().unwrap(), &text);
        if path.extension().unwrap() == "xml" {
            let source = path.with_extension("c");
            build(
                &sandbox,
                path.file_stem().unwrap().to_str().unwrap(),
                &text,
                source.to_str().unwrap(),
            );
        }
    }
    sandbox
}

fn build(sandbox: &Sandbox, name: &str, description: &str, source: &str) {
    sandbox.write(&format!("{name}.fmu/modelDescription.xml"), description);
    compile(sandbox, name, source);
}

/// Makes the binary of `NAME.fmu`.
pub fn compile(sandbox: &Sandbox, name: &str, source: &str) {
    sandbox.compile(&format!(
        "-shared -fPIC -I '{ROOT}/tests/data/fmus' '{source}' -lm \
         -o {name}.fmu/binaries/{{platform}}/m.{{dll}}"
    ));
}

/// Builds `NAME.fmu`, whose default experiment lasts 1 in steps of 0.1. `kind` is its element with
/// any attributes. `macros` are those of `tiny.h`, each with its text.
pub fn tiny(
    sandbox: &Sandbox,
    name: &str,
    version: u8,
    kind: &str,
    variables: &str,
    macros: &[&str],
) {
    let description = format!(
        r#"<fmiModelDescription fmiVersion="{version}.0" guid="g" instantiationToken="g" modelName="m">
           <{kind} modelIdentifier="m"/>
           <TypeDefinitions><EnumerationType name="Gear"><Item name="low" value="2"/><Item name="high" value="7"/></EnumerationType></TypeDefinitions>
           <DefaultExperiment stopTime="1" stepSize="0.1"/>
           <ModelVariables>{variables}</ModelVariables></fmiModelDescription>"#
    );
    let macros: String = macros.iter().map(|text| format!("#define {text}\n")).collect();
    sandbox.write(&format!("{name}.c"), macros + "#include \"tiny.h\"\n");
    build(sandbox, name, &description, &format!("{name}.c"));
}

/// Runs `init m.fmu`, and then its campaign.
pub fn first_campaign(sandbox: &Sandbox) -> Ran {
    sandbox.run("init m.fmu").exits(0);
    sandbox.run("campaign campaign.yaml --seed 1 --tests 20 --json")
}

/// The JSON of `simulate`, which must succeed.
#[track_caller]
pub fn simulated(sandbox: &Sandbox, arguments: &str) -> Value {
    sandbox.run(&format!("simulate {arguments} --json")).exits(0).json()
}

pub fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

pub fn last(trace: &Value, output: &str) -> f64 {
    *numbers(&trace["outputs"][output]).last().unwrap()
}
