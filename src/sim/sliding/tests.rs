//! Sliding, against closed forms and against Euler's method at a fine step, which just chatters.

use std::f64::consts::{LN_2, PI};

use crate::case::named;
use crate::model::Model;
use crate::sim::testing::{assert_follows, assert_within, run};
use crate::sim::{Choices, Limits, Recording, Run, Simulation};
use crate::trace::Trace;

/// A model of one mode, whose outputs are x and v.
fn model(states: &str, flow: &str) -> String {
    format!("states: {{ {states} }}\noutputs: [x, v]\nmodes: {{ run: {{ flow: {{ {flow} }} }} }}\n")
}

#[track_caller]
fn assert_actions(trace: &Trace, expected: &[(f64, &str)]) {
    let actions: Vec<_> = trace.actions().collect();
    let agree = |(a, b): (&(f64, &str), &(f64, &str))| (a.0 - b.0).abs() < 1e-7 && a.1 == b.1;
    assert!(
        actions.len() == expected.len() && actions.iter().zip(expected).all(agree),
        "{actions:?}"
    );
}

/// Compares x and I, which start at 0, with Euler's method on `rates` of the time, x and I.
#[track_caller]
fn assert_like_euler(traces: &[Trace], rates: impl Fn(f64, f64, f64) -> (f64, f64)) {
    const STEP: f64 = 1e-6;
    let mut steps = 0;
    let mut x = 0.0;
    let mut integral = 0.0;
    for (row, &time) in traces[0].times().iter().enumerate() {
        while f64::from(steps) * STEP < time {
            let (x_rate, integral_rate) = rates(f64::from(steps) * STEP, x, integral);
            x += STEP * x_rate;
            integral += STEP * integral_rate;
            steps += 1;
        }
        for (index, trace) in traces.iter().enumerate() {
            for (signal, expected) in [("x", x), ("I", integral)] {
                let value = trace.signal(signal).unwrap()[row];
                assert!((value - expected).abs() < 1e-4, "{index}: {signal}({time}) = {value}");
            }
        }
    }
}

#[test]
fn coulomb_friction_turns_three_times_and_sticks_however_it_is_written() {
    let file = include_str!("../../../tests/data/sliding/coulomb.yaml");
    let position = |time: f64| {
        let swing = (time / PI) as usize;
        let Some(start) = [1.0, -0.76, 0.52, -0.28].get(swing) else { return 0.04 };
        let centre = f64::copysign(0.12, *start);
        centre + (start - centre) * (time % PI).cos()
    };
    for sign in [
        "sign(v)",
        "((v > 0) - (v < 0))",
        "if(0 >= 3 * v, -1, 1)",
        "((2 * v > 0) - (-v / 7 > 0))",
        "if(abs(v) > 0, sign(v), 0)",
        "if(sign(v) == 1, 1, -1)",
    ] {
        let text = file.replace("-x - 0.12 * sign(v)", &format!("'-x - 0.12 * {sign}'"));
        for step in [0.25, 20.0] {
            let trace = run(&text, 20.0, step);
            assert_follows(&trace, "x", position);
            assert_eq!(trace.signal("v").unwrap().last(), Some(&0.0), "{sign}");
        }
    }
}

#[test]
fn a_sliding_mode_controller_decays_along_its_line() {
    let trace = run(include_str!("../../../tests/data/sliding/slide.yaml"), 10.0, 0.1);
    let a = 3.0_f64.sqrt() - 1.0;
    assert_follows(&trace, "x", |t| if t < a { 1.0 - 0.5 * t * t } else { a * (a - t).exp() });
}

#[test]
fn a_clamped_integrator_agrees_with_a_fine_step_however_it_is_written() {
    let file = include_str!("../../../tests/data/sliding/clampint.yaml");
    let traces = [
        "raw >= 1.5 && e > 0",
        "u >= 1.5 && e > 0 || u <= -1.5 && e < 0",
        "e * raw > 0 && abs(raw) > 1.5",
        "u != raw && sign(e) == sign(raw - u)",
    ]
    .map(|stops| run(&file.replace("raw >= 1.5 && e > 0", stops), 10.0, 0.1));
    assert_like_euler(&traces, |_, x, integral| {
        let e = 1.4 - x;
        let raw = 0.5 * e + integral;
        (raw.clamp(-1.5, 1.5) - x, if raw >= 1.5 && e > 0.0 { 0.0 } else { 3.0 * e })
    });
}

#[test]
fn conditional_integration_follows_a_ramping_set_point() {
    let text = "states: { x: 0, I: 0 }\noutputs: [x, I]\n\
        definitions: { e: 2 - 0.6 * time - x, raw: 0.3 * e + I, u: 'clamp(raw, -1, 1)' }\n\
        modes: { run: { flow: { x: u - x, I: 'if(u >= 1 && e > 0 || u <= -1 && e < 0, 0, 4 * e)' } } }";
    assert_like_euler(&[run(text, 6.0, 0.1)], |time, x, integral| {
        let e = 2.0 - 0.6 * time - x;
        let raw = 0.3 * e + integral;
        let stops = raw >= 1.0 && e > 0.0 || raw <= -1.0 && e < 0.0;
        (raw.clamp(-1.0, 1.0) - x, if stops { 0.0 } else { 4.0 * e })
    });
}

#[test]
fn a_relay_holds_a_lag_on_a_ramp_until_it_runs_out_of_power() {
    let text = model("x: 0, v: 0", "x: 'if(1 + 0.2 * time - x > 0, 2, 0) - x'");
    assert_follows(&run(&text, 8.0, 0.3), "x", |time| match time < 4.0 {
        true => (2.0 - 2.0 * (-time).exp()).min(1.0 + 0.2 * time),
        false => 2.0 - 0.2 * (4.0 - time).exp(),
    });
}

#[test]
fn a_block_rides_a_belt_until_its_spring_pulls_it_loose() {
    let text = model("x: 0, v: 0.2", "x: v, v: -x - 0.5 * sign(v - 0.2)");
    let position = |t: f64| if t < 2.5 { 0.2 * t } else { 0.5 + 0.2 * (t - 2.5).sin() };
    assert_follows(&run(&text, 20.0, 0.3), "x", position);
}

#[test]
fn an_input_breaks_friction_loose_and_guards_see_no_chatter() {
    let model = Model::parse(
        "inputs: { force: { range: [-3, 3] } }\nstates: { v: 0 }\n\
         outputs: { v: v, friction: sign(v) }\nactions: { outputs: [GO, STOP] }\n\
         modes: { still: { flow: { v: force - sign(v) } }, moving: { flow: { v: force - sign(v) } } }\n\
         transitions:\n\
         - { from: still, to: moving, guard: v != 0, action: GO }\n\
         - { from: moving, to: still, guard: v == 0, action: STOP }",
    )
    .unwrap();
    let run = Run::new(&model, &[], &[0.5], Limits::new(1.0, 6.0)).unwrap();
    let mut simulation = Simulation::new(run, Choices::Earliest, &[]);
    let mut trace = Trace::new(model.interface.outputs.clone());
    let rows = [(0.5, 0.0), (2.0, 1.0), (0.4, 0.4), (0.2, 0.0), (-0.9, 0.0), (-1.5, -0.5)];
    for (row, (force, speed)) in rows.into_iter().enumerate() {
        simulation.step(&[force], row as f64 + 1.0, &mut trace).unwrap();
        let outputs = simulation.run.outputs();
        assert!((outputs[0] - speed).abs() < 1e-12, "{row}: {outputs:?}");
        assert_eq!(outputs[1], f64::from(speed > 0.0) - f64::from(speed < 0.0));
    }
    assert_actions(&trace, &[(1.0, "GO"), (3.5, "STOP"), (5.0, "GO")]);
}

#[test]
fn a_brief_break_away_is_found_at_any_output_step() {
    let text = "states: { v: 0 }\noutputs: [v]\nactions: { outputs: [GO] }\n\
        modes: { a: { flow: { v: 1.00001 * sin(time) - sign(v) } }, b: }\n\
        transitions: [{ from: a, to: b, guard: v > 0, action: GO }]";
    for step in [0.01, 50.0] {
        let actions: Vec<f64> = run(text, 50.0, step).actions().map(|own| own.0).collect();
        assert!((actions[0] - (1.0_f64 / 1.00001).asin()).abs() < 1e-6, "{actions:?}");
    }
}

#[test]
fn a_curved_surface_is_kept_and_guards_along_it_are_found() {
    let text = "states: { x: 0.5, v: 0, laps: 0 }\ndefinitions: { out: sign(x^2 + v^2 - 1) }\n\
        outputs: { x: x, side: out, radius: sqrt(x^2 + v^2), beyond: sqrt(x^2 + v^2) > 1 }\n\
        actions: { outputs: [TOP, OUT] }\nmodes: { run: { flow: { x: -v - out * x, v: x - out * v } } }\n\
        transitions:\n\
        - { guard: x == 0 && v > 0 && time > 2 * pi * laps, reset: { laps: laps + 1 }, action: TOP }\n\
        - { guard: x^2 + v^2 > 1, action: OUT }";
    let trace = run(text, 14.0, 0.5);
    assert_follows(&trace, "x", |time| (0.5 * time.exp()).min(1.0) * time.cos());
    assert_within(&trace, "radius", 1e-8, |time| (0.5 * time.exp()).min(1.0));
    assert_follows(&trace, "side", |time| -f64::from(time < LN_2));
    assert_follows(&trace, "beyond", |_| 0.0);
    assert_actions(&trace, &[(0.5 * PI, "TOP"), (2.5 * PI, "TOP")]);
}

#[test]
fn a_switch_that_matters_on_one_side_only_is_found() {
    // Above the surface x falls at 1, and from t = 1 at 3. v counts the time spent there.
    let flow = "x: 'if(x > 0, if(time > 1, -3, -1), 1)', v: x > 0";
    let trace = run(&model("x: 0, v: 0", flow), 3.0, 0.7);
    assert_follows(&trace, "v", |time| (0.5 * time).min(0.25 + 0.25 * time));
}

#[test]
fn a_quantised_feedback_slides_on_a_step() {
    let trace = run(&model("x: 0, v: 0", "x: 1.5 - floor(x), v: floor(x)"), 5.0, 0.3);
    assert_follows(&trace, "x", |time| (1.5 * time).min(2.0 / 3.0 + 0.5 * time).min(2.0));
    assert_follows(&trace, "v", |t| (t - 2.0 / 3.0).max(0.0) + 0.5 * (t - 8.0 / 3.0).max(0.0));
}

#[test]
fn a_side_may_have_no_value_beyond_its_surface() {
    let text = model("x: 1, v: 0", "x: 0.3 - sign(x) * (1 + sqrt(abs(x))), v: 0");
    // It arrives at t = 2 − 1.4 ln(17 / 7) = 0.758.
    assert_eq!(run(&text, 3.0, 0.76).signal("x").unwrap(), [1.0, 0.0, 0.0, 0.0, 0.0]);
}

#[test]
fn a_stiff_flow_slides() {
    let text = model("x: 0, v: 0, y: 1", "x: v - 2 * sign(x), v: 1e7 * (y - v), y: -y");
    assert_within(&run(&text, 5.0, 0.5), "v", 1e-6, |t| if t > 0.0 { (-t).exp() } else { 0.0 });
}

#[test]
fn a_nudge_off_the_surface_comes_back() {
    let model = Model::parse(&model("x: 0, v: 0", "x: v, v: 0.5 - sign(v)")).unwrap();
    let run = Run::new(&model, &[], &[], Limits::new(1.0, 2.0)).unwrap();
    let mut simulation = Simulation::new(run, Choices::Earliest, &[]);
    let mut recording = Recording::new(&model);
    simulation.step(&[], 1.0, &mut recording).unwrap();
    simulation.nudge(1, 0.1, &mut recording).unwrap();
    simulation.step(&[], 2.0, &mut recording).unwrap();
    let outputs = simulation.run.outputs();
    assert!((outputs[0] - 0.01).abs() < 1e-12 && outputs[1] == 0.0, "{outputs:?}");
}

#[test]
fn parts_slide_each_by_itself_with_ticks_and_modes() {
    let folder = tempfile::tempdir().unwrap();
    let block = "parameters: { grip: 1, free: 9 }\ninputs: { force: { range: [0, 9] } }\n\
        states: { v: 0 }\noutputs: [v]\n\
        modes: { dry: { flow: { v: force - grip * sign(v) } }, oiled: { flow: { v: force } } }\n\
        transitions: [{ from: dry, to: oiled, guard: time >= free }]";
    let whole = "states: { force: 0 }\noutputs: { a: a.v, b: b.v }\n\
        transitions: [{ every: 1, reset: { force: force + 0.4 } }]\nparts:\n  \
        a: { model: block.yaml, inputs: { force: force } }\n  \
        b: { model: block.yaml, inputs: { force: force }, parameters: { grip: 5, free: 3.5 } }";
    std::fs::write(folder.path().join("block.yaml"), block).unwrap();
    std::fs::write(folder.path().join("whole.yaml"), whole).unwrap();
    let model = Model::load(folder.path().join("whole.yaml")).unwrap();
    let trace = model.simulate(&named::Case::new(4.0), 0.25).unwrap();
    assert_follows(&trace, "a", |time| 0.2 * (time - 2.0).max(0.0) + 0.4 * (time - 3.0).max(0.0));
    assert_follows(&trace, "b", |time| 1.6 * (time - 3.5).max(0.0));
}

#[test]
fn stacked_blocks_stick_together_and_come_loose_in_turn() {
    // The upper block, at speed v, is pulled ever harder. The lower one, at x, slips on the ground
    // from t = 1, and the two part when the friction between them, (t + 1) / 2, reaches 2.
    let text = model("x: 0, v: 0", "x: 2 * sign(v - x) - sign(x), v: time - 2 * sign(v - x)");
    let trace = run(&text, 5.0, 0.3);
    let together = |time: f64| 0.25 * (time - 1.0).max(0.0).powi(2);
    assert_follows(&trace, "x", |t| if t < 3.0 { together(t) } else { t - 2.0 });
    assert_follows(
        &trace,
        "v",
        |t| if t < 3.0 { together(t) } else { 0.5 * t * t - 2.0 * t + 2.5 },
    );
}

#[test]
fn surfaces_that_cannot_be_followed_together_are_named() {
    for (states, flow, time) in [
        ("x: 1, v: 2, y: 0", "x: 0.1 - sign(x), v: 0.5 - sign(v), y: sign(x) * sign(v)", "t = 4 "),
        ("x: 1, v: 0", "x: v, v: -2 * sign(x) - sign(v)", "t = 4.461"),
    ] {
        let model = Model::parse(&model(states, flow));
        let error = model.unwrap().simulate(&named::Case::new(9.0), 0.5).unwrap_err().to_string();
        let names = ["the switch on `x`", "the switch on `v`", "chatter at once", time];
        assert!(names.iter().all(|name| error.contains(name)), "{error}");
    }
}

#[test]
fn a_flow_without_a_value_on_its_surface_halts_at_once() {
    let text = model("x: 0, v: 1", "x: v, v: '0.5 - if(v != 0, v / abs(v), 0)'");
    let error = Model::parse(&text).unwrap().simulate(&named::Case::new(9.0), 0.5).unwrap_err();
    let error = error.to_string();
    assert!(error.contains("t = 2 ") && error.contains("the switch on `v` chatters"), "{error}");
}

#[test]
fn a_braked_car_stays_at_rest_until_its_engine_overcomes_the_brake() {
    // The wheel of ARCH-COMP's transmission, without drag and under a rising torque.
    let text = "states: { w: 20 }\ndefinitions: { speed: w * 2 * pi * 60 / 5280 }\noutputs: [w]\n\
        modes: { run: { flow: { w: (100 * time - sign(speed) * (40 + 325)) / 12 } } }";
    let trace = run(text, 6.0, 0.04);
    let wheel = |time: f64| match time < 3.65 {
        true => (20.0 + (50.0 * time * time - 365.0 * time) / 12.0).max(0.0),
        false => 50.0 * (time - 3.65).powi(2) / 12.0,
    };
    assert_follows(&trace, "w", wheel);
    assert_eq!(trace.signal("w").unwrap()[25..90], [0.0; 65]);
}
