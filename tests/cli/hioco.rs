//! The exact relation.

use crate::choices::{MAY, off_at, switching, thermostat};
use crate::sandbox::{Ran, Sandbox};

fn run(spec: &str, sut: &str) -> Ran {
    Sandbox::new().models(spec, sut, "relation: hioco, duration: 10", "")
}

#[test]
fn a_run_of_the_specification_passes() {
    run(&thermostat(MAY, 20.0), &off_at(19.0)).exits(0);
    run(&thermostat(MAY, 19.0), &off_at(19.0)).exits(0);
    run(&thermostat(MAY, 20.0), &thermostat(MAY, 19.0)).exits(0);
    run(&thermostat("guard: x >= 18, urgent: false", 20.0), &switching("guard: x >= 18.7"))
        .exits(0);
}

#[test]
fn a_hidden_transition_that_changes_nothing_makes_no_difference() {
    let ticking = off_at(19.0).replace("{ x: 5 }", "{ x: 5, n: 1 }")
        + "\n- { guard: time >= 0.123 * n, reset: { n: n + 1 } }";
    run(&thermostat(MAY, 20.0), &ticking).exits(0);
    run(&ticking, &off_at(19.0)).exits(0);
}

#[test]
fn an_early_action_shows_the_trace_and_what_was_allowed() {
    let failure = run(&thermostat(MAY, 20.0), &off_at(17.9)).fails("unexpected-action");
    // It reaches 17.9 at ln(15 / 2.1).
    assert_eq!(
        failure["detail"],
        "after:   flow to t = 1.96611 (y = 17.9)\nallowed: {ξ (time passes)}\nseen:    OFF"
    );
}

#[test]
fn letting_time_pass_at_a_deadline_fails() {
    let failure = run(&thermostat(MAY, 19.0), &off_at(19.001)).fails("missing-action");
    assert_eq!(
        failure["detail"],
        "after:   flow to t = 2.70805\nallowed: {OFF}\nseen:    ξ (time passes)"
    );
    run(&thermostat(MAY, 19.0), &thermostat(MAY, 19.5)).fails("missing-action");
}

#[test]
fn a_heater_that_is_a_little_too_strong_fails_whatever_the_tolerances() {
    let spec = thermostat(MAY, 20.0);
    let sut = off_at(19.0).replace("20 - x", "20.05 - x");
    let bounds = "tau: 0.1, epsilon: 0.5, duration: 10, relation";
    Sandbox::new().models(&spec, &sut, &format!("{bounds}: extended"), "").exits(0);
    Sandbox::new()
        .models(&spec, &sut, &format!("{bounds}: hioco"), "")
        .says("allowed: the specification's trajectories")
        .fails("value");
}

/// The paper's example, which has ON as an output.
#[test]
fn on_may_not_come_while_heating() {
    let spec = thermostat("action: OFF, guard: x >= 18", 20.0)
        .replace("inputs: [ON], outputs: [OFF]", "outputs: [ON, OFF]");
    let sut = spec.replace("- { from: heating", "- { from: heating, to: cooling, action: ON, guard: x >= 18 && time > 4 }\n- { from: heating");
    let detail = run(&spec, &sut).exits(1).json()["failures"][0]["detail"].to_string();
    assert!(
        detail.contains("(y = 18), OFF, flow to t = 4.21213 (y = 2), ON, flow to t = 6.40935"),
        "{detail}"
    );
    assert!(detail.contains("allowed: {OFF}\\nseen:    ON"), "{detail}");
}

#[test]
fn it_needs_two_models() {
    let sandbox = Sandbox::new();
    let campaign = sandbox.read("campaigns/thermostat.yaml").replace("tau: 0.1", "relation: hioco");
    sandbox
        .write("campaigns/c.yaml", campaign)
        .run("campaign campaigns/c.yaml")
        .exits(2)
        .says("a model on both sides");
}
