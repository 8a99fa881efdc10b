//! Wrong and hostile files and flags. Each is refused with its place and its cause.

use crate::sandbox::Sandbox;

const MODEL: &str = "campaigns/models/thermostat.yaml";
const CAMPAIGN: &str = "campaigns/thermostat.yaml";

#[test]
fn hostile_files_are_refused_by_every_reader() {
    let bomb: String = (1..40)
        .map(|i| format!("a{i}: &a{i} [{}]\n", vec![format!("*a{}", i - 1); 9].join(", ")))
        .collect();
    let files = [
        (String::new(), "the file is empty"),
        ("\u{feff}\r\n".to_owned(), "the file is empty"),
        ("[".repeat(200_000), "nested too deeply"),
        (format!("a: {}{}", "[".repeat(200_000), "]".repeat(200_000)), "nested too deeply"),
        ("{a: ".repeat(200_000), "nested too deeply"),
        ("- ".repeat(200_000), "nested too deeply"),
        (format!("a0: &a0 [x]\n{bomb}"), "aliases"),
        ("format: 1\nformat: 1".to_owned(), "bad.yaml:2:1: the key `format` is repeated"),
        ("fromat: 1".to_owned(), "unknown key `fromat`; did you mean `format`?"),
        ("\0\u{1}\u{2}".to_owned(), "not UTF-8 text"),
        ("just words".to_owned(), "expected a map"),
    ];
    let sandbox = Sandbox::new();
    for (content, cause) in files {
        for command in
            ["campaign", "simulate --duration 1 --step 1", "replay campaigns/thermostat.yaml"]
        {
            sandbox
                .write("bad.yaml", &content)
                .run(&format!("{command} bad.yaml"))
                .exits(2)
                .says("bad.yaml")
                .says(cause);
        }
    }
}

#[test]
fn mistakes_in_a_campaign_or_its_model_name_the_file_and_the_cause() {
    let deep = format!("guard: {}x{}", "(".repeat(200_000), ")".repeat(200_000));
    let edits = [
        (
            MODEL,
            "power - x",
            "powr - x",
            "modes.heating.flow.x: unknown name `powr`; did you mean `power`?",
        ),
        (MODEL, "guard: x >= 18", &deep, "nested too deeply"),
        (MODEL, "states:", "definitions: { a: b, b: a }\nstates:", "circular: a → b → a"),
        (MODEL, "states:", "inputs: { u: }\nstates:", "the input `u` has no `range`"),
        (CAMPAIGN, "tau:", "tua:", "6:3: conformance.tua: unknown key `tua`; did you mean `tau`?"),
        (CAMPAIGN, "tau: 0.1", "tau: -0.1", "conformance.tau: expected a number that is 0 or more"),
        (CAMPAIGN, "epsilon: 0.5", "epsilon: { z: 0.5 }", "unknown output `z`"),
        (CAMPAIGN, "epsilon: 0.5", "epsilon: {}", "the output `y` has no tolerance"),
        (CAMPAIGN, "epsilon: 0.5", "epsilon: { y: { tau: 1 } }", "only with `norm: each`"),
        (CAMPAIGN, "epsilon: 0.5", "epsilon: .nan", "expected a number"),
        (CAMPAIGN, "step: 0.01", "step: 0", "the step must be above 0"),
        (CAMPAIGN, "step: 0.01", "step: 1e-12", "the limit is"),
        (CAMPAIGN, "ON:", "OFF:", "unknown input action `OFF`"),
        (CAMPAIGN, "builtin: thermostat", "builtin: termostat", "did you mean `thermostat`?"),
        (CAMPAIGN, "builtin: thermostat", "model: models/tanks.yaml", "has an input `setpoint`"),
        (CAMPAIGN, "builtin: thermostat", "model: none.yaml", "there is no file"),
        (CAMPAIGN, "sut: { builtin: thermostat }", "", "the key `sut` is missing"),
        (
            CAMPAIGN,
            "thermostat.yaml",
            "thermostat.yaml, parameters: { pwoer: 1 }",
            "did you mean `power`?",
        ),
    ];
    for (file, from, to, cause) in edits {
        let sandbox = Sandbox::new();
        sandbox.write(file, sandbox.read(file).replacen(from, to, 1));
        sandbox.run(&format!("campaign {CAMPAIGN}")).exits(2).says("thermostat.yaml:").says(cause);
    }
}

#[test]
fn wrong_flags_and_cases_exit_with_status_2() {
    let sandbox = Sandbox::new();
    sandbox.write("case.yaml", "parameters: { x0: 99 }").write("t.csv", "time,y\n0,0");
    let lines = [
        ("campaign none.yaml", "none.yaml: cannot read"),
        ("campaign campaigns/models/tanks.yaml", "this is a model"),
        ("campaign campaigns/tanks.yaml --jobs 0", "--jobs"),
        ("campaign campaigns/tanks.yaml --time soon", "such as 90s"),
        ("campaign campaigns/tanks.yaml --out t.csv", "cannot write"),
        (
            "replay campaigns/thermostat.yaml case.yaml",
            "case.yaml:1:15: parameters.x0: 99 is not in the range [3, 17]",
        ),
        ("simulate campaigns/tanks.yaml --duration 1 --step 1", "this is a campaign"),
        ("simulate campaigns/models/tanks.yaml --duration nan --step 1", "--duration"),
        ("compare t.csv t.csv --tau -1 --epsilon 1", "tau: expected"),
        ("compare t.csv t.csv --tau 1 --epsilon nan", "epsilon: expected"),
        ("compare t.csv t.csv --tau 1 --epsilon 1 --norm max", "euclidean, each"),
    ];
    for (line, cause) in lines {
        sandbox.run(line).exits(2).says(cause);
    }
    assert_eq!(sandbox.run("campaign none.yaml --json").exits(2).json()["verdict"], "inconclusive");
}

#[test]
fn a_byte_order_mark_and_crlf_make_no_difference() {
    let sandbox = Sandbox::new();
    let lines = [
        "campaign campaigns/thermostat-faulty.yaml",
        "replay campaigns/thermostat-faulty.yaml out/failures/1/case.yaml",
        "compare out/failures/1/spec.csv out/failures/1/sut.csv --tau 0.1 --epsilon 0.5",
    ];
    let clean = lines.map(|line| sandbox.run(line).exits(1).stdout);
    let saved = ["case.yaml", "spec.csv", "sut.csv"].map(|name| format!("out/failures/1/{name}"));
    for file in [MODEL, "campaigns/thermostat-faulty.yaml"]
        .into_iter()
        .chain(saved.iter().map(String::as_str))
    {
        sandbox.write(file, format!("\u{feff}{}", sandbox.read(file).replace('\n', "\r\n")));
    }
    for (line, clean) in lines.iter().zip(clean).rev() {
        assert_eq!(sandbox.run(line).stdout, clean);
    }
}
