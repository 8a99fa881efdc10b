//! Every expected time and value here is a closed form.

use std::f64::consts::{FRAC_PI_2, PI};

use super::*;
use crate::model::Model;
use crate::trace::{Grid, Trace};

struct Simulated {
    trace: Trace,
    halt: Option<Halt>,
}

/// A random choice waits for 1.5.
fn simulate_with(
    text: &str,
    duration: f64,
    step: f64,
    choices: Choices,
    input: impl Fn(f64) -> f64,
) -> Simulated {
    let model = Model::parse(text).unwrap();
    let grid = Grid::new(step).unwrap();
    let mut trace = Trace::new(model.interface.outputs.clone());
    let mut drive = || {
        let run = Run::new(&model, &[], &[input(0.0)], Limits::new(step, duration))?;
        let mut simulation = Simulation::new(run, choices, &[1.5]);
        for index in 0..grid.index_from(duration) {
            simulation.step(&[input(grid.time(index))], grid.time(index + 1), &mut trace)?;
            trace.sample(grid.time(index + 1), simulation.run.outputs());
        }
        Ok(())
    };
    let halt = drive().err();
    Simulated { trace, halt }
}

fn simulate(text: &str, duration: f64, step: f64) -> Simulated {
    simulate_with(text, duration, step, Choices::Earliest, |_| 0.0)
}

impl Simulated {
    fn times(&self) -> Vec<f64> {
        self.trace.actions().map(|action| action.0).collect()
    }

    fn names(&self) -> String {
        self.trace.actions().map(|action| action.1).collect()
    }

    fn last(&self) -> f64 {
        assert_eq!(self.halt, None);
        *self.trace.column(0).last().unwrap()
    }

    #[track_caller]
    fn assert_times(&self, expected: &[f64], context: &str) {
        let times = self.times();
        let close = times.len() == expected.len()
            && times.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-6);
        assert!(
            close && self.halt.is_none(),
            "{context}: {times:?} against {expected:?}; {:?}",
            self.halt
        );
    }
}

const STEPS: [f64; 4] = [0.01, 0.25, 2.0, 10.0];

/// One transition, which says `A`, out of a mode with the given flow.
fn once(states: &str, flow: &str, guard: &str) -> String {
    format!(
        "inputs: {{ u: }}\nstates: {{ {states} }}\noutputs: [x]\nactions: {{ outputs: [A] }}\n\
         tables: {{ spike: {{ x: [5, 5.001, 5.002], values: [0, 1000, 0] }} }}\n\
         modes: {{ run: {{ flow: {{ {flow} }} }}, done: }}\ntransitions: [{{ from: run, to: done, action: A, guard: '{guard}' }}]"
    )
}

fn ball(guard: &str, invariant: &str) -> String {
    format!(
        "states: {{ h: 1, v: 0 }}\noutputs: [h]\nactions: {{ outputs: [B] }}\n\
         modes: {{ fly: {{ flow: {{ h: v, v: -9.81 }}, invariant: {invariant} }} }}\n\
         transitions: [{{ action: B, guard: {guard}, reset: {{ v: -0.7 * v }} }}]"
    )
}

/// The paper's heating mode, with a choice to leave it.
fn heater(invariant: &str, guard: &str) -> String {
    format!(
        "states: {{ x: 5 }}\noutputs: [x]\nactions: {{ outputs: [OFF] }}\n\
         modes: {{ heating: {{ flow: {{ x: 20 - x }}, invariant: {invariant} }}, cooling: {{ flow: {{ x: -x }}, invariant: x > 0 }} }}\n\
         transitions: [{{ from: heating, to: cooling, action: OFF, guard: {guard}, urgent: false }}]"
    )
}

fn heater_reaches(x: f64) -> f64 {
    (15.0 / (20.0 - x)).ln()
}

#[test]
fn the_thermostat_switches_on_time_for_a_hundred_cycles() {
    let text = "states: { x: 5 }\noutputs: [x]\nactions: { outputs: [ON, OFF] }\n\
        modes: { heating: { flow: { x: 20 - x }, invariant: x <= 18 }, cooling: { flow: { x: -x }, invariant: x >= 2 } }\n\
        transitions: [{ from: heating, to: cooling, action: OFF, guard: x >= 18 }, { from: cooling, to: heating, action: ON, guard: x <= 2 }]";
    let expected: Vec<f64> = (0..200).map(|k| 7.5_f64.ln() + f64::from(k) * 9.0_f64.ln()).collect();
    for step in STEPS {
        simulate(text, 440.0, step).assert_times(&expected, &format!("step {step}"));
    }
}

#[test]
fn the_ball_bounces_on_time_until_its_bounces_pile_up() {
    let first = (2.0 / 9.81_f64).sqrt();
    let bounce = |k: i32| first * (1.0 + 1.4 * (1.0 - 0.7_f64.powi(k)) / 0.3);
    let guards = ["h <= 0 && v < 0", "h < 0 && v < 0", "h == 0 && v < 0"];
    for (guard, invariant, step) in
        guards.iter().flat_map(|g| [(g, "true", 0.01), (g, "h >= 0", 0.01), (g, "h >= 0", 10.0)])
    {
        let run = simulate(&ball(guard, invariant), 10.0, step);
        assert!((0..40).all(|k| (run.times()[k as usize] - bounce(k)).abs() < 1e-9), "{guard}");
        assert!(run.trace.column(0).iter().all(|&h| h > -1e-12), "{guard}");
        let halt = run.halt.unwrap();
        assert!(
            halt.to_string().starts_with("Zeno behaviour at t = 2.558634 in mode fly with h = "),
            "{guard}: {halt}"
        );
    }
}

#[test]
fn no_guard_is_stepped_over() {
    let clock = |guard| once("x: 0", "x: 1", guard);
    let wave = |guard| once("x: 0, v: 1", "x: v, v: -x", guard);
    let cases = [
        (clock("4.999 < x && x < 5.001"), 4.999),
        (clock("abs(x - 5) < 1e-9"), 5.0),
        (clock("x == 1"), 1.0),
        (clock("x^2 == 2"), 2.0_f64.sqrt()),
        (clock("(x - pi)^2 <= 0"), PI),
        (clock("!(x != 3.3)"), 3.3),
        (clock("time == 7.3"), 7.3),
        (clock("time > 3 && time < 3.002"), 3.0),
        (clock("x > 0"), 0.0),
        (clock("floor(x / 3) == 2"), 6.0),
        (clock("spike(time) >= 500"), 5.0005),
        (clock("exp(-1e6 * (x - 5)^2) > exp(-1)"), 4.999),
        (clock("if(x > 5, 5.002 - x, -1) > 0"), 5.0),
        (clock("sqrt(x - 4) < 0.01"), 4.0),
        (clock("1 / (x - 6) > 1000"), 6.0),
        (clock("tan(x) > 1e4"), 1e4_f64.atan()),
        (
            clock("x * sin(1000 * x) > 9"),
            (FRAC_PI_2 + 2.0 * PI * 1433.0 - (9.0 / 9.005_375_f64).acos()) / 1000.0,
        ),
        (clock("sin(time) >= 1"), FRAC_PI_2),
        (wave("x >= 0.9999"), 0.9999_f64.asin()),
        (wave("x == 0 && v < 0"), PI),
        (wave("atan2(x, v) < -3.14"), PI),
        (once("x: 0, v: 10", "x: v, v: -2", "x > 24.999999"), 4.999),
        (once("x: 1", "x: -x", "x < 1e-4"), 1e4_f64.ln()),
    ];
    for (text, time) in &cases {
        for step in STEPS {
            simulate(text, 10.0, step).assert_times(&[*time], &format!("{text}\nstep {step}"));
        }
    }
}

#[test]
fn a_peak_that_crosses_by_a_ten_millionth_is_found_and_one_that_misses_is_not() {
    let wave = |guard| simulate(&once("x: 0, v: 1", "x: v, v: -x", guard), 10.0, 10.0).times();
    assert!((wave("x >= 0.9999999")[0] - 0.999_999_9_f64.asin()).abs() < 1e-5);
    assert!(wave("x >= 1.0000001").is_empty());
}

#[test]
fn guards_that_hug_their_limit_neither_fire_nor_stall() {
    let guards = [
        "x > z",
        "x != z",
        "x^2 + v^2 > 1.000001",
        "sin(x)^2 + cos(x)^2 > 1.000000001",
        "(x + 2) / (z + 2) > 1",
    ];
    for guard in guards {
        simulate(&once("x: 0, z: 0, v: 1", "x: v, z: v, v: -x", guard), 10.0, 10.0)
            .assert_times(&[], guard);
    }
}

#[test]
fn a_guard_on_an_input_fires_when_the_input_changes() {
    let text = once("x: 0", "x: u", "u > 1 && x < 1");
    let run =
        simulate_with(&text, 5.0, 0.1, Choices::Earliest, |t| if t == 2.3 { 2.0 } else { 0.1 });
    assert_eq!(run.times(), [2.3]);
}

#[test]
fn at_one_instant_the_first_in_the_file_fires_and_chains_follow() {
    let text = "states: { x: 0, a: 1, b: 2 }\noutputs: [a]\nactions: { outputs: [A, B, C, D] }\n\
        modes: { one: { flow: { x: 0.1 } }, two: , three: , four: }\ntransitions:\n\
        - { from: one, to: two, action: A, guard: x >= 0.07, reset: { a: b, b: a } }\n\
        - { from: one, to: four, action: B, guard: time >= 0.7 }\n\
        - { from: two, to: three, action: C, guard: a == 2 && b == 1 }\n\
        - { from: three, to: four, action: D, guard: 3 * x == 0.21 }";
    for step in STEPS {
        let run = simulate(text, 10.0, step);
        run.assert_times(&[0.7; 3], "chain");
        assert_eq!((run.names().as_str(), run.times()[0]), ("ACD", run.times()[2]));
    }
}

#[test]
fn a_strict_guard_and_its_opposite_do_not_chatter() {
    let text = "states: { x: 0, v: 1 }\noutputs: [x]\nactions: { outputs: [U, D] }\n\
        modes: { low: &flow { flow: { x: v, v: -x } }, high: *flow }\n\
        transitions: [{ from: low, to: high, action: U, guard: x > 0.5 }, { from: high, to: low, action: D, guard: x <= 0.5 }]";
    simulate(text, 10.0, 0.1).assert_times(&[1.0, 5.0, 13.0, 17.0].map(|k| k * PI / 6.0), "relay");
}

#[test]
fn a_transition_waits_for_its_targets_invariant_after_the_reset() {
    let text = "states: { x: 0 }\noutputs: [x]\nactions: { outputs: [A] }\n\
        modes: { a: { flow: { x: 1 } }, b: { invariant: x >= 6 } }\n\
        transitions: [{ from: a, to: b, action: A, guard: x >= 1, reset: { x: 2 * x } }]";
    simulate(text, 10.0, 10.0).assert_times(&[3.0], "target invariant");
}

#[test]
fn a_periodic_clock_stays_on_the_step_boundaries() {
    let text = "states: { c: 0 }\noutputs: [c]\nactions: { outputs: [T] }\nmodes: { run: { flow: { c: 1 } } }\n\
        transitions: [{ action: T, guard: c >= 0.1, reset: { c: 0 } }]";
    let expected: Vec<f64> = (1..=100).map(|k| f64::from(k) / 10.0).collect();
    assert_eq!(simulate(text, 10.0, 0.01).times(), expected);
}

#[test]
fn flows_are_integrated_through_kinks_jumps_and_brief_pulses() {
    let cases = [
        ("x: 'if(time > 5 && time < 5.002, 500, 0)'", 1.0),
        ("x: spike(time)", 1.0),
        ("x: 'max(0, 1000 - 1e6 * abs(time - 5))'", 1.0),
        ("x: 1000 * exp(-1e6 * (time - 5.3)^2)", PI.sqrt()),
        ("x: floor(time)", 45.0),
        ("x: abs(sin(pi * time))", 20.0 / PI),
        ("x: 'if(x < 3, 1, 0)'", 3.0),
        ("x: 'sqrt(max(1 - x, 0))'", 1.0),
        ("x: sign(2 - x)", 2.0),
        ("x: 7e-7 * time^6", 1.0),
        ("x: sqrt(time)", 10.0_f64.powf(1.5) / 1.5),
        ("x: (0.1 + sin(time)) - sin(time) - 0.1", 0.0),
    ];
    for (flow, expected) in cases {
        for step in STEPS {
            let found = simulate(&once("x: 0", flow, "false"), 10.0, step).last();
            assert!((found - expected).abs() < 1e-6, "{flow} at step {step} gave {found}");
        }
    }
}

#[test]
fn accuracy_does_not_depend_on_units() {
    for (size, time) in [(1e-12, 1e-9), (1e9, 1e-9), (1e-12, 86_400.0)] {
        let text = once(
            "x: 0, big: 1e7",
            &format!("x: ({size} - x) / {time}, big: 1"),
            &format!("x >= {size} / 2"),
        );
        let found = simulate(&text, 10.0 * time, 10.0 * time).times()[0] / time;
        assert!((found - 2.0_f64.ln()).abs() < 1e-8, "{found}");
    }
}

#[test]
fn a_tank_runs_empty_at_its_guard() {
    for step in STEPS {
        let run = simulate(&once("x: 4", "x: -sqrt(x)", "x <= 0"), 10.0, step);
        assert!(
            run.halt.is_none() && (run.times()[0] - 4.0).abs() < 1e-4,
            "{:?} {:?}",
            run.times(),
            run.halt
        );
    }
}

#[test]
fn policies_resolve_a_choice() {
    let cases = [
        ("x <= 20", "x >= 18", Choices::Earliest, heater_reaches(18.0)),
        ("x <= 19", "x >= 18", Choices::Latest, heater_reaches(19.0)),
        ("x < 19", "x >= 18", Choices::Latest, heater_reaches(19.0)),
        ("x <= 19", "2 * x == 38", Choices::Latest, heater_reaches(19.0)),
        ("x <= 20", "x > 17 && x < 18", Choices::Latest, heater_reaches(18.0)),
        ("x <= 20", "x >= 18", Choices::Random, heater_reaches(18.0) + 1.5),
        ("x <= 19", "x >= 18", Choices::Random, heater_reaches(19.0)),
    ];
    for (invariant, guard, choices, time) in cases {
        for step in STEPS {
            let run = simulate_with(&heater(invariant, guard), 10.0, step, choices, |_| 0.0);
            run.assert_times(&[time], &format!("{invariant}, {guard}, {choices:?}"));
        }
    }
}

#[test]
fn tending_to_an_invariants_edge_is_no_deadline() {
    for (invariant, choices) in
        [("x <= 20", Choices::Latest), ("x < 20", Choices::Latest), ("x < 20", Choices::Earliest)]
    {
        let run = simulate_with(&heater(invariant, "x >= 18"), 2000.0, 1.0, choices, |_| 0.0);
        assert_eq!(
            (run.times().len(), run.halt),
            (usize::from(choices == Choices::Earliest), None)
        );
    }
}

#[test]
fn broken_models_halt_with_mode_state_and_time() {
    let peak = "states: { x: 0, v: 2 }\noutputs: [x]\nmodes: { up: { flow: { x: v, v: -2 }, invariant: x <= 0.9999 } }";
    let cases = [
        (once("x: 1", "x: x^2", "false"), "blow-up at t = 1 in mode run with x = "),
        (once("x: 1", "x: 100 * x", "false"), "blow-up at t = 7.0"),
        (once("x: 1", "x: ln(2 - time)", "false"), " at t = 2 in mode run with x = 0.38629"),
        (
            once("x: 1", "x: sqrt(2 - time)", "false"),
            "no value at t = 2 in mode run with x = 2.88561",
        ),
        (once("x: 1 / u", "x: 1", "false"), "the initial value of `x` is inf"),
        (once("x: 1", "x: 'if(x == 0, 1, -1)'", "false"), "no progress at t = 1 in mode run"),
        (heater("x <= 17", "x >= 18"), "time lock at t = 1.609438 in mode heating with x = 17: "),
        (heater("x >= 6", "x >= 18"), "time lock at t = 0 in mode heating with x = 5: "),
        (peak.to_owned(), "time lock at t = 0.99 in mode up with x = 0.9999, v = 0.02"),
        (ball("h <= 0", "true"), "Zeno behaviour at t = 0.4515236 in mode fly with h = 0, v = "),
    ];
    for (text, expected) in cases {
        for step in [0.01, 10.0] {
            let halt = simulate(&text, 10.0, step).halt.map(|halt| halt.to_string());
            assert!(
                halt.as_ref().is_some_and(|halt| halt.contains(expected)),
                "{halt:?} lacks {expected:?}"
            );
        }
    }
}
