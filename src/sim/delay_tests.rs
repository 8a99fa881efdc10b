//! `delay(x, d)`, against closed forms.

use super::testing::{assert_follows, run};
use super::{Choices, Limits, Run, Simulation};
use crate::case::named;
use crate::model::Model;

/// The solution of x' = −x(t − d) with x = 1 until time 0, by the method of steps.
fn delayed_decay(time: f64, delay: f64) -> f64 {
    let term = |k: i32| {
        let factorial: f64 = (1..=k).map(f64::from).product();
        (f64::from(k - 1) * delay - time).powi(k) / factorial
    };
    (0..=(time / delay) as i32 + 1).map(term).sum()
}

#[test]
fn a_delay_equation_follows_the_method_of_steps_at_any_output_step() {
    let model = Model::parse(
        "parameters: { d: { range: [0, 2] } }\nstates: { x: 1 }\noutputs: [x]\n\
         modes: { run: { flow: { x: '-delay(x, d)' } } }",
    )
    .unwrap();
    let simulate = |delay, step| model.simulate(&named::Case::new(6.0).parameter("d", delay), step);
    for (delay, step) in [(1.0, 0.1), (0.37, 2.0), (1.3, 0.07), (0.05, 1.0)] {
        assert_follows(&simulate(delay, step).unwrap(), "x", |time| delayed_decay(time, delay));
    }
    assert_follows(&simulate(0.0, 0.5).unwrap(), "x", |time| (-time).exp());
}

#[test]
fn any_expression_can_be_delayed() {
    let trace = run(
        "states: { area: 0 }\n\
         outputs:\n  area: area\n  wave: delay(abs(sin(7 * time)), 0.33)\n  \
         twice: delay(2 * delay(exp(time), 0.25), 0.4)\n  late: delay(time > 1.25, 0.25)\n\
         modes: { run: { flow: { area: 'delay(exp(-(300 * (time - 0.61))^2), 1)' } } }",
        3.0,
        0.5,
    );
    assert_follows(&trace, "wave", |time| (7.0 * (time - 0.33).max(0.0)).sin().abs());
    assert_follows(&trace, "twice", |time| 2.0 * (time - 0.65).max(0.0).exp());
    assert_follows(&trace, "late", |time| f64::from(time > 1.5));
    assert_follows(&trace, "area", |time| {
        f64::from(time > 1.7) * std::f64::consts::PI.sqrt() / 300.0
    });
}

#[test]
fn a_sampled_loop_with_dead_time_follows_its_difference_equation() {
    let trace = run(
        "states: { x: 0, u: 0 }\noutputs: [x]\nmodes: { run: { flow: { x: 'delay(u, 0.23) - x' } } }\n\
         transitions: [{ every: 0.1, reset: { u: 2 * (1 - x) } }]",
        5.0,
        0.1,
    );
    let mut x = 0.0;
    let mut sent = vec![0.0; 3];
    for row in 0..50 {
        sent.push(2.0 * (1.0 - x));
        x = sent[row] + (x - sent[row]) * (-0.03_f64).exp();
        x = sent[row + 1] + (x - sent[row + 1]) * (-0.07_f64).exp();
        assert!((trace.signal("x").unwrap()[row + 1] - x).abs() < 1e-8, "{row}");
    }
}

#[test]
fn guards_on_delayed_values_fire_exactly_that_much_later() {
    let trace = run(
        "states: { x: 0 }\noutputs: [x]\nactions: { outputs: [TOP, PASSED, DROPPED] }\n\
         modes: { a: { flow: { x: 1 + x } }, b: , c: , d: }\ntransitions:\n\
         - { from: a, to: b, guard: x >= 1, reset: { x: -1 }, action: TOP }\n\
         - { from: b, to: c, guard: 'delay(x, 2) == 0.5', action: PASSED }\n\
         - { from: c, to: d, guard: 'delay(x, 2) < 0', action: DROPPED }",
        4.0,
        4.0,
    );
    let times: Vec<f64> = trace.actions().map(|(time, _)| time).collect();
    assert_eq!(times.len(), 3);
    assert!((times[1] - 2.0 - 1.5_f64.ln()).abs() < 1e-8);
    assert!((times[2] - 2.0 - times[0]).abs() < 1e-14);
}

/// `x` is 5 from 0.25 to 0.5, and otherwise 0.
const PULSE: &str = "states: { x: 0, held: 0 }\ntransitions:\n\
    - { every: 9, offset: 0.25, reset: { x: 5 } }\n- { every: 9, offset: 0.5, reset: { x: 0 } }";

#[test]
fn a_jump_that_arrives_inside_a_step_has_rows_and_is_no_jump_of_the_trace() {
    let trace = run(&format!("outputs: {{ y: 'delay(x + time, 1)' }}\n{PULSE}"), 2.0, 1.0);
    assert_eq!(trace.times(), [0.0, 1.0, 1.25, 1.25, 1.5, 1.5, 2.0]);
    let expected = [0.0, 0.0, 0.25, 5.25, 5.5, 0.5, 1.0];
    for (value, expected) in trace.signal("y").unwrap().iter().zip(expected) {
        assert!((value - expected).abs() < 1e-9, "{value} is not {expected}");
    }
    assert_eq!(trace.row_past_jumps(0), None);
}

#[test]
fn other_arrivals_add_no_rows() {
    let rows = |output: &str, more: &str, step: f64| {
        run(&format!("outputs: {{ y: '{output}' }}\n{PULSE}\n{more}"), 4.0, step).times().len()
    };
    assert_eq!(rows("delay(x, 1)", "", 0.25), 17);
    for smooth in ["abs(sin(7 * time))", "min(exp(time), 9)", "delay(sin(9 * time), 0.21)"] {
        assert_eq!(rows(&format!("delay({smooth}, 0.33)"), "", 1.0), 5, "{smooth}");
    }
    let lag = "modes: { run: { flow: { held: 'delay(x, 0.33) - delay(held, 0.33)' } } }";
    assert_eq!(rows("held + delay(held, 0.33)", lag, 1.0), 5);
    // A tick at the same instant undoes the change.
    let sample = "- { every: 0.25, reset: { held: 'delay(x, 1)' } }";
    assert_eq!(rows("delay(x, 1) - held", sample, 1.0), 5);
}

#[test]
fn a_delay_breaks_an_algebraic_loop_and_starts_from_zero() {
    let trace = run("outputs: { y: '1 + delay(y, 0.3)' }\nmodes: { run: }", 30.0, 0.3);
    assert_follows(&trace, "y", |time| (time / 0.3).round().max(1.0));
}

#[test]
fn runs_that_differ_only_in_their_past_are_not_alike() {
    let model = Model::parse(
        "inputs: { u: { range: [0, 1] } }\noutputs: { y: 'delay(u, 2)' }\nmodes: { run: }",
    )
    .unwrap();
    let after_pulse = |start: f64, until: f64| {
        let run = Run::new(&model, &[], &[0.0], Limits::new(0.1, 5.0)).unwrap();
        let mut simulation = Simulation::new(run, Choices::Earliest, &[]);
        for (input, until) in [(0.0, start), (1.0, 1.0), (0.0, until)] {
            simulation.step(&[input], until, &mut ()).unwrap();
        }
        simulation.run
    };
    assert!(after_pulse(0.5, 2.0).is_like(&after_pulse(0.5, 2.0), 1e-9));
    assert!(!after_pulse(0.5, 2.0).is_like(&after_pulse(0.501, 2.0), 1e-9));
    assert!(after_pulse(0.5, 2.7).is_like(&after_pulse(0.6, 2.7), 1e-9));
}

#[test]
fn a_table_may_be_named_delay() {
    let text = "tables: { delay: { x: [0, 1], y: [0, 1], values: [[0, 1], [2, 3]] } }\n\
                parameters: { p: 'delay(1, 0)' }\noutputs: { y: 'p * delay(0, time)' }\nmodes: { run: }";
    assert_follows(&run(text, 1.0, 0.5), "y", |time| 2.0 * time);
}

#[test]
fn wrong_delays_are_refused() {
    for (text, expected) in [
        ("outputs: { y: 'delay(x, -1)' }", "outputs.y: this time must be finite, and not below 0"),
        ("outputs: { y: 'delay(x, x)' }", "may depend only on parameters"),
        ("outputs: { y: 'delay(x)' }", "`delay` takes 2 arguments, not 1"),
        ("outputs: { y: 'delay(q, 1)' }", "unknown name `q`"),
        ("outputs: { y: 'delay(y, 0)' }", "algebraic loop"),
        ("outputs: { y: 'delay(x, 1e-12)' }", "cannot delay by"),
        ("outputs: [x]\nparameters: { p: 'delay(1, 1)' }", "a parameter is fixed"),
    ] {
        let model = Model::parse(&format!("states: {{ x: 0 }}\nmodes: {{ run: }}\n{text}"));
        let error =
            model.and_then(|model| model.simulate(&named::Case::new(1.0), 1.0)).unwrap_err();
        assert!(error.to_string().contains(expected), "{text}: {error}");
    }
}
