//! Campaigns in which one side jumps without end, or breaks down.

use crate::sandbox::{Sandbox, assert_near};

const TOLERANCES: &str = "tau: 0.05, epsilon: 0.05, duration: 4";
/// Where the bounces accumulate.
const ZENO: f64 = 2.558_634;

fn ball(rest_speed: f64, restitution: f64) -> String {
    format!(
        "states: {{ h: 1, v: 0 }}\noutputs: [h]\nmodes: {{ fly: {{ flow: {{ h: v, v: -9.81 }} }}, rest: }}\ntransitions:\n\
         - {{ from: fly, to: rest, guard: h <= 0 && v < 0 && v > -{rest_speed} }}\n\
         - {{ from: fly, guard: h <= 0 && v < 0, reset: {{ v: -{restitution} * v }} }}"
    )
}

fn ticker(period: f64) -> String {
    format!(
        "states: {{ c: 0 }}\noutputs: {{ y: 0 }}\nmodes: {{ run: {{ flow: {{ c: 1 }} }} }}\ntransitions: [{{ guard: c >= {period}, reset: {{ c: 0 }} }}]"
    )
}

fn line(flow: &str, invariant: &str) -> String {
    format!(
        "states: {{ x: 1 }}\noutputs: [x]\nmodes: {{ run: {{ flow: {{ x: '{flow}' }}, invariant: {invariant} }} }}"
    )
}

#[test]
fn a_halt_at_max_jumps_is_not_called_zeno_behaviour() {
    let sandbox = Sandbox::new();
    sandbox.write("ticker.yaml", ticker(0.5));
    let ran = sandbox.run("simulate ticker.yaml --duration 4 --step 1 --max-jumps 3");
    ran.exits(2).says("jump limit at t = 2 ").says("past `max_jumps`, which is 3");
}

#[test]
fn a_model_that_slides_conforms_to_itself() {
    let block = "inputs: { force: { range: [-2, 2] } }\nstates: { x: 0, v: 0 }\n\
        outputs: { x: x, v: v, stuck: v == 0 }\nmodes: { run: { flow: { x: v, v: force - x - sign(v) } } }";
    let conformance = "tau: 0.02, epsilon: 0.001, duration: 2";
    Sandbox::new().models(block, block, conformance, "").exits(0);
}

#[test]
fn a_zeno_specification_cuts_the_test_short_and_still_judges_it() {
    let sandbox = Sandbox::new();
    for sut in [ball(0.0, 0.7), ball(0.1, 0.7)] {
        assert_eq!(
            sandbox.models(&ball(0.0, 0.7), &sut, TOLERANCES, "").exits(0).json()["cut_short"],
            20
        );
    }
    sandbox.models(&ball(0.0, 0.7), &ball(0.0, 0.5), TOLERANCES, "").fails("value");
}

#[test]
fn a_sut_that_alone_is_zeno_fails() {
    let failure =
        Sandbox::new().models(&ball(0.1, 0.7), &ball(0.0, 0.7), TOLERANCES, "").fails("timeout");
    assert_near(&failure["time"], ZENO, 1e-6);
}

#[test]
fn the_jump_bound_cuts_a_specification_short_and_fails_a_sut() {
    let (sandbox, bounded) = (Sandbox::new(), format!("{TOLERANCES}, max_jumps: 10"));
    assert_eq!(
        sandbox.models(&ticker(0.1), &ticker(0.099), &bounded, "").exits(0).json()["cut_short"],
        20
    );
    let ran = sandbox.models(&ticker(1.0), &ticker(0.1), &bounded, "");
    assert_near(&ran.says("the SUT goes past `max_jumps`").fails("timeout")["time"], 1.1, 1e-9);
}

#[test]
fn a_sut_that_uses_up_the_jumps_early_is_judged_as_far_as_the_specification_goes() {
    let ticker_with_alarm = |period: f64, alarm_at: f64| {
        format!(
            "states: {{ c: 0, armed: 1 }}\noutputs: {{ y: 0 }}\nactions: {{ outputs: [ALARM] }}\n\
             modes: {{ run: {{ flow: {{ c: 1 }} }} }}\ntransitions:\n\
             - {{ guard: c >= {period}, reset: {{ c: 0 }} }}\n\
             - {{ guard: armed && time >= {alarm_at}, action: ALARM, reset: {{ armed: 0 }} }}"
        )
    };
    // The specification passes the bound at 3.3, and the SUT at 1.1.
    let spec = ticker_with_alarm(0.3, 99.0);
    let bounded = format!("{TOLERANCES}, max_jumps: 10");
    let run = |at| Sandbox::new().models(&spec, &ticker_with_alarm(0.1, at), &bounded, "");
    assert_near(&run(2.0).fails("unexpected-action")["time"], 2.0, 1e-9);
    run(3.3).exits(0);
}

#[test]
fn tests_that_are_all_cut_at_the_start_are_inconclusive() {
    Sandbox::new()
        .models(&ticker(0.0), &ticker(1.0), TOLERANCES, "")
        .exits(3)
        .says("nothing was judged");
}

#[test]
fn a_broken_specification_is_an_error_and_a_broken_sut_a_failure() {
    let (sandbox, sound, locked) = (Sandbox::new(), line("1", "true"), line("1", "x <= 3"));
    sandbox
        .models(&locked, &sound, TOLERANCES, "")
        .exits(2)
        .says("spec.yaml: time lock at t = 2 in mode run with x = 3");
    assert!(
        sandbox.read("out/report.json").contains("inconclusive")
            && sandbox.path("out/error-case.yaml").exists()
    );
    sandbox.models(&locked, &locked, TOLERANCES, "").exits(2);
    assert_near(&sandbox.models(&sound, &locked, TOLERANCES, "").fails("crash")["time"], 2.0, 1e-9);
    sandbox.models(&sound, &line("x^2", "true"), TOLERANCES, "").says("blow-up").fails("crash");
    // What was seen before the specification broke down still counts.
    sandbox.models(&locked, &line("2", "true"), TOLERANCES, "").fails("value");
}

#[test]
fn a_missing_action_in_a_chain_of_jumps_names_the_mode_that_it_leaves() {
    let model = |action: &str| {
        format!(
            "states: {{ x: 0 }}\noutputs: [x]\nactions: {{ outputs: [A, B] }}\nmodes: {{ a: , b: , c: }}\n\
             transitions: [{{ from: a, to: b, action: A, guard: time >= 1 }}, {{ from: b, to: c, {action} }}]"
        )
    };
    let bounds = "tau: 0.1, epsilon: 0.1, duration: 2";
    let ran = Sandbox::new().models(&model("action: B"), &model(""), bounds, "");
    assert_eq!(ran.fails("missing-action")["mode"], "b");
}

/// Conformance ends at 1, and the requirement goes on to 4.
const SHORT_CONFORMANCE: &str = "tau: 0.05, epsilon: 0.05, duration: 1";

fn until_4(formula: &str) -> String {
    format!("duration: 4\nrequirements: {{ r: '{formula}' }}")
}

#[test]
fn a_sut_that_breaks_down_after_conformance_has_ended_fails() {
    let sandbox = Sandbox::new();
    let locked = line("1", "x <= 3");
    let keys = until_4("always[0, 1] (x > 0)");
    let ran = sandbox.models(&line("1", "true"), &locked, SHORT_CONFORMANCE, &keys);
    assert_eq!(ran.json()["unreached"]["modes"], serde_json::json!([]));
    assert_near(&ran.fails("crash")["time"], 2.0, 1e-9);
    sandbox.run("replay c.yaml out/failures/1/case.yaml").exits(1);
    let keys = until_4("always[0, 1] (h < 2)");
    let zeno = sandbox.models(&ball(0.1, 0.7), &ball(0.0, 0.7), SHORT_CONFORMANCE, &keys);
    assert_near(&zeno.fails("timeout")["time"], ZENO, 1e-6);
}

#[test]
fn requirements_outlast_a_specification_that_halts_after_its_duration() {
    let sandbox = Sandbox::new();
    let run = |formula| {
        sandbox.models(
            &line("1", "x <= 3"),
            &line("1", "true"),
            SHORT_CONFORMANCE,
            &until_4(formula),
        )
    };
    assert_eq!(run("always (x < 6)").exits(0).json()["judged"], 1.0);
    run("always (x < 4)").fails("requirement");
}
