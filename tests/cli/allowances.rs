//! Outputs with `judged` and `tolerance`, and the states that a run shows.

use serde_json::json;

use crate::sandbox::{Ran, Sandbox, assert_near};

const EXACTLY: &str = "tau: 0, epsilon: 0.01, duration: 4";

/// It is in the mode `busy` from time 1 to 2.
fn model(outputs: &str) -> String {
    format!(
        "states: {{ x: 0 }}\noutputs: {{ {outputs} }}\nmodes: {{ idle: , busy: {{ flow: {{ x: 1 }} }}, done: }}\n\
         transitions:\n- {{ from: idle, to: busy, guard: time >= 1 }}\n- {{ from: busy, to: done, guard: x >= 1 }}"
    )
}

fn judge(spec: &str, sut: &str, conformance: &str) -> Ran {
    Sandbox::new().models(spec, sut, conformance, "search: { tests: 1, seed: 1 }")
}

fn wrong_between(from: f64, to: f64) -> String {
    format!(
        "outputs: {{ y: 'if(time > {from} && time < {to}, sqrt(-1), 0)', z: 0 }}\nmodes: {{ run: }}"
    )
}

#[test]
fn an_output_is_free_only_while_it_is_not_judged() {
    let spec = model("y: { value: 0, judged: '!in(busy)' }, z: 0");
    let report = judge(&spec, &wrong_between(1.005, 1.995), EXACTLY).exits(0).json();
    assert_near(&report["judged"], 0.75, 1e-9);
    judge(&spec, &wrong_between(0.985, 1.5), EXACTLY).fails("value");
    judge(&spec, &wrong_between(1.5, 2.005), EXACTLY).fails("value");
    let with_tau = "tau: 0.1, epsilon: 0.01, duration: 4";
    judge(&spec, &wrong_between(1.085, 2.085), with_tau).exits(0);
    judge(&spec, &wrong_between(1.5, 2.115), with_tau).fails("value");
    assert_eq!(judge(&spec, &model("y: 0, z: in(busy)"), EXACTLY).fails("value")["signal"], "z");
}

#[test]
fn an_output_that_is_mostly_free_gives_no_pass() {
    let spec = model("y: { value: 0, judged: in(busy) }, z: 0");
    assert_eq!(judge(&spec, &model("y: 0, z: 0"), EXACTLY).json()["verdict"], "inconclusive");
}

#[test]
fn a_tolerance_comes_from_the_specification_s_state() {
    let spec = model("y: { value: x, tolerance: 0.1 * x }");
    assert_near(
        &judge(&spec, &model("y: 1.08 * x"), EXACTLY).exits(0).json()["deviation"],
        0.8,
        1e-6,
    );
    judge(&spec, &model("y: x + 0.05"), EXACTLY).fails("value");
    let lenient = model("y: { value: x + 1, tolerance: 5, judged: false }");
    for direction in ["sut-in-spec", "spec-in-sut"] {
        let with_choice =
            format!("{lenient}\n- {{ from: done, to: idle, guard: time > 9, urgent: false }}");
        judge(&model("y: x"), &with_choice, &format!("{EXACTLY}, direction: {direction}"))
            .fails("value");
    }
}

#[test]
fn a_part_s_keys_reach_the_output_that_shows_it() {
    let sandbox = Sandbox::new();
    sandbox.write("part.yaml", model("y: { value: 0, judged: '!in(busy)' }"));
    let spec = "parts: { p: { model: part.yaml } }\noutputs: { y: p.y, z: 0 }";
    sandbox.models(spec, &wrong_between(1.005, 1.995), EXACTLY, "search: { tests: 1 }").exits(0);
    let run =
        sandbox.run("simulate spec.yaml --duration 3 --step 3 --states --json").exits(0).json();
    assert_eq!(run["modes"], json!({ "p.mode": ["idle", "idle", "busy", "busy", "done", "done"] }));
    assert_near(&run["states"]["p.x"][5], 1.0, 1e-9);
}

#[test]
fn a_witness_is_found_through_a_free_stretch_and_its_states_are_saved() {
    let spec = model("y: { value: x, judged: '!in(busy)' }")
        .replace("time >= 1", "time >= 1, urgent: false, action: GO")
        + "\nactions: { outputs: [GO] }";
    let sut = |y: &str| {
        model(&format!("y: '{y}'")).replace("time >= 1", "time >= 1.5, action: GO")
            + "\nactions: { outputs: [GO] }"
    };
    let conformance = "tau: 0.02, epsilon: 0.01, duration: 4";
    judge(&spec, &sut("x + 50 * x * (1 - x)"), conformance).exits(0);

    let sandbox = Sandbox::new();
    sandbox
        .models(&spec, &sut("x + (time > 3)"), conformance, "search: { tests: 1 }")
        .fails("value");
    sandbox.run("campaign c.yaml --out out").exits(1);
    let states = sandbox.read("out/failures/1/spec-states.csv");
    assert!(states.starts_with("time,y,x,mode,action\n"), "{states}");
    assert!(states.contains("\n1.4,0,0,idle,\n") && states.contains("\n3,1,1,done,\n"), "{states}");
}

#[test]
fn wrong_keys_are_refused() {
    for (output, expected) in [
        ("{ value: x, judged: q }", "outputs.y.judged: unknown name `q`"),
        ("{ value: x, tolerance: -1 }", "a tolerance is 0 or more"),
        ("{ value: x > 0, tolerance: 1 }", "a boolean must be equal"),
    ] {
        judge(&model(&format!("y: {output}")), &model("y: x"), EXACTLY).exits(2).says(expected);
    }
}
