//! `check` on models and campaigns.

use crate::choices::{MAY, off_at, thermostat};
use crate::sandbox::{Ran, Sandbox};

fn check(model: &str) -> Ran {
    Sandbox::new().write("m.yaml", model).run("check m.yaml --json")
}

fn kinds(ran: Ran) -> Vec<String> {
    let findings = ran.json()["findings"].as_array().unwrap().clone();
    findings.iter().map(|finding| finding["kind"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn the_paper_s_thermostat_is_partial_and_need_never_switch_off() {
    assert_eq!(kinds(check(&thermostat(MAY, 20.0)).exits(0)), ["put-off", "input-not-enabled"]);
    assert_eq!(kinds(check(&thermostat(MAY, 19.0)).exits(0)), ["input-not-enabled"]);
}

#[test]
fn a_sound_model_is_just_ok() {
    assert_eq!(Sandbox::new().run("check campaigns/models/tanks.yaml").exits(0).stdout, "OK\n");
    assert_eq!(Sandbox::new().run("check campaigns/tanks.yaml").exits(0).stdout, "OK\n");
}

#[test]
fn a_time_lock_is_an_error_even_if_only_some_inputs_lead_to_it() {
    let model = "inputs: { u: { range: [0, 1] } }\nstates: { x: 0 }\noutputs: [x]\n\
                 modes: { run: { flow: { x: u - x }, invariant: x <= 0.9 } }";
    check(model).exits(2).says("time lock at t = ").says("x = 0.9").says("E2");
    check("outputs: { y: q }\nmodes: { run: }").exits(2).says("unknown name `q`");
}

#[test]
fn zeno_runs_and_idle_modes_are_warnings() {
    let ball = "states: { h: 1, v: 0 }\noutputs: [h]\nmodes: { fly: { flow: { h: v, v: -9.81 } }, orbit: }\n\
                transitions: [{ guard: h <= 0 && v < 0, reset: { v: -0.7 * v } }]";
    check(ball)
        .exits(0)
        .says("Zeno behaviour at t = 2.55863")
        .says("modes never reached in 168 runs: orbit");
    let slow = "outputs: { y: 0 }\nmodes: { early: , late: }\ntransitions: [{ from: early, to: late, guard: time >= 600 }]";
    assert!(kinds(check(slow).exits(0)).is_empty());
}

#[test]
fn a_campaign_s_interfaces_and_step_are_checked() {
    let sandbox = Sandbox::new();
    sandbox.models(
        &off_at(18.0),
        &off_at(18.0).replace("OFF", "STOP"),
        "tau: 0.001, epsilon: 0.01, duration: 5",
        "",
    );
    sandbox
        .run("check c.yaml")
        .exits(0)
        .says("the specification has the output action `OFF`, and the SUT does not")
        .says("the SUT has the output action `STOP`")
        .says("the step (0.01) is too coarse for tau")
        .says("the step (0.01) is too coarse for epsilon");
    sandbox.write("sut.yaml", off_at(18.0).replace("{ y: x }", "{ z: x }"));
    sandbox.run("check c.yaml").exits(2).says("lacks the specification's output `y`");
}

#[test]
fn an_output_that_is_nan_is_pointed_out() {
    let sandbox = Sandbox::new();
    let model = "outputs: { y: sqrt(1.005 - time) }\nmodes: { run: }";
    sandbox
        .models(model, model, "tau: 0, epsilon: 1, duration: 2", "")
        .exits(0)
        .says("`y` is NaN on both sides");
    sandbox.run("check spec.yaml").exits(0).says("the output `y` is NaN at t = 1.01");
}
