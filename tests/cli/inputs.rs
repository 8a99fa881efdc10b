//! Waves, growing cases, and the limits and assumptions of `generate`.

use serde_json::Value;

use crate::sandbox::{Ran, Sandbox};

/// H = (s² + w²) / (s² + s w / Q + w²), which is deaf within 1 Hz of 50 Hz.
const NOTCH: &str = "parameters: { w: 2*pi*50, Q: 30 }\ninputs: { u: { range: [-1, 1] } }\n\
                     states: { x: 0, v: 0 }\noutputs: { y: u - v*w/Q }\n\
                     modes: { m: { flow: { x: v, v: u - w^2*x - w/Q*v } } }";
const WIRE: &str = "inputs: { u: { range: [-1, 1] } }\noutputs: { y: u }\nmodes: { m: {} }";
const PEDALS: &str = "parameters: { p: { range: [0, 10] } }\n\
                      inputs: { gas: { range: [0, 1] }, brake: { range: [0, 1] } }\n\
                      outputs: { y: gas + brake }\nmodes: { m: {} }";
/// `n` counts the actions, and `gap` is the time between the last two.
const COUNTER: &str = "actions: { inputs: [A, B] }\nstates: { n: 0, c: 9, gap: 9 }\noutputs: [n, gap]\n\
                       modes: { m: { flow: { c: 1 } } }\ntransitions:\n  \
                       - { action: A, reset: { n: n + 1, gap: c, c: 0 } }\n  \
                       - { action: B, reset: { gap: c, c: 0 } }";

/// A short campaign on a model, with one requirement.
fn falsify(sandbox: &Sandbox, model: &str, requirement: &str, generate: &str, tests: u32) -> Ran {
    let campaign = format!(
        "sut: {{ model: m.yaml }}\nstep: 0.05\nduration: 4\nrequirements:\n  r: {requirement}\n\
         generate: {generate}\nsearch: {{ tests: {tests}, seed: 1 }}"
    );
    sandbox.write("m.yaml", model).write("c.yaml", campaign).run("campaign c.yaml --json")
}

fn shrunk_case(sandbox: &Sandbox, report: &Value) -> String {
    sandbox.read(report["failures"][0]["case"].as_str().unwrap())
}

#[test]
fn a_wire_fails_against_a_notch_filter_on_one_round_sine() {
    let sandbox = Sandbox::new();
    let campaign = "spec: { model: notch.yaml }\nsut: { model: wire.yaml }\nstep: 0.0005\n\
                    conformance: { tau: 0.001, epsilon: 0.5, duration: 1 }\nsearch: { seed: 1 }";
    sandbox.write("notch.yaml", NOTCH).write("wire.yaml", WIRE).write("c.yaml", campaign);
    let report = sandbox.run("campaign c.yaml --json").exits(1).json();
    let case = shrunk_case(&sandbox, &report);
    assert!(case.contains("u: { shape: sine, ") && case.contains("frequency: 50 }"), "{case}");
    sandbox.write("case.yaml", case).run("replay c.yaml case.yaml").exits(1);
}

#[test]
fn actions_grow_past_eight_unless_their_count_is_fixed() {
    let sandbox = Sandbox::new();
    let report = falsify(&sandbox, COUNTER, "always (n < 19.5)", "{}", 1000).exits(1).json();
    assert_eq!(shrunk_case(&sandbox, &report).matches(", A]").count(), 20);
    falsify(&sandbox, COUNTER, "always (n < 9)", "{ actions: { A: { max_count: 8 } } }", 100)
        .exits(0);
}

#[test]
fn a_common_gap_lies_between_any_two_actions() {
    let sandbox = Sandbox::new();
    falsify(&sandbox, COUNTER, "always (gap > 0.299)", "{ min_gap: 0.3 }", 60).exits(0);
    falsify(&sandbox, COUNTER, "always (gap > 0.301)", "{ min_gap: 0.3 }", 60).exits(1);
}

#[test]
fn every_test_and_the_shrunk_case_keep_the_assumptions() {
    let sandbox = Sandbox::new();
    let assume = "{ assume: [always (gas == 0 or brake == 0), p >= 2.5] }";
    falsify(&sandbox, PEDALS, "always (gas * brake == 0 and p >= 2.5)", assume, 60).exits(0);
    let report = falsify(&sandbox, PEDALS, "always (gas < 0.5)", assume, 60).exits(1).json();
    let case = shrunk_case(&sandbox, &report);
    assert!(case.contains("{ p: 3 }") && !case.contains("brake"), "{case}");
}

#[test]
fn an_assumption_that_is_hardly_ever_met_is_an_error() {
    let assume = "{ assume: { exact: p == 1.2345 } }";
    let report = falsify(&Sandbox::new(), PEDALS, "always (y < 9)", assume, 60).exits(2);
    report.says("`p == 1.2345` is hardly ever met");
}

#[test]
fn limits_that_cannot_be_kept_are_refused() {
    for (generate, cause) in [
        ("{ signals: { gas: { every: 0.07 } } }", "a multiple of the step (0.05)"),
        ("{ signals: { gas: { min_dwell: -1 } } }", "a dwell time cannot be negative"),
        ("{ signals: { gas: { shape: sine, points: 3 } } }", "a wave has no points"),
        ("{ min_gap: -1 }", "a gap cannot be negative"),
        ("{ assume: always (y < 1) }", "`y`"),
    ] {
        falsify(&Sandbox::new(), PEDALS, "always (y < 9)", generate, 1).exits(2).says(cause);
    }
}
