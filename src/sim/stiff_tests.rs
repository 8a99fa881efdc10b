//! Flows whose rates are a million and more apart. An explicit method alone would not finish them.

use super::*;
use crate::model::Model;
use crate::trace::Trace;

fn simulate(text: &str, duration: f64) -> Trace {
    let model = Model::parse(text).unwrap();
    let limits = Limits::new(duration, duration);
    let mut simulation =
        Simulation::new(Run::new(&model, &[], &[], limits).unwrap(), Choices::Earliest, &[]);
    let mut trace = Trace::new(model.interface.outputs.clone());
    simulation.step(&[], duration, &mut trace).unwrap();
    trace.sample(duration, simulation.run.outputs());
    trace
}

#[test]
fn a_brief_guard_on_a_fast_state_is_found_on_time() {
    for (rate, unit) in [(1e6_f64, 1.0), (1e9, 1.0), (1e9, 1e-12), (1e12, 1e9)] {
        // After the transient, fast = sin(time - lag).
        let trace = simulate(
            &format!(
                "states: {{ fast: 0 }}\noutputs: [fast]\nactions: {{ outputs: [IN, OUT] }}\n\
                 modes: {{ a: &m {{ flow: {{ fast: {rate} * ({unit} * sin(time) - fast) }} }}, b: *m }}\ntransitions:\n\
                 - {{ from: a, to: b, action: IN, guard: fast > 0.5 * {unit} && fast < 0.5001 * {unit} }}\n\
                 - {{ from: b, to: a, action: OUT, guard: fast <= -0.5 * {unit} }}"
            ),
            200.0,
        );
        assert_eq!(trace.actions().count(), 64);
        for (count, (time, _)) in trace.actions().enumerate() {
            let expected = std::f64::consts::PI * (count as f64 + 1.0 / 6.0) + 1.0 / rate;
            assert!((time - expected).abs() < 1e-6, "{time} is not {expected} at rate {rate}");
        }
    }
}

/// The pulse has the area √π. It drives a slow state beside a fast one, or a lag behind a fast one.
#[test]
fn a_narrow_smooth_pulse_is_not_stepped_over() {
    let pulse = "1000 * exp(-1e6 * (time - 5.3)^2)";
    for (flow, rest) in [
        (format!("fast: 1e6 * (2 - fast) * fast, x: {pulse}"), 0.0),
        (format!("fast: 1e7 * (cos(time) + {pulse} - fast), x: fast"), 10.0_f64.sin()),
    ] {
        let text = format!(
            "states: {{ fast: 1, x: 0 }}\noutputs: [x]\nmodes: {{ run: {{ flow: {{ {flow} }} }} }}"
        );
        let area = simulate(&text, 10.0).column(0)[0] - rest;
        assert!((area - std::f64::consts::PI.sqrt()).abs() < 1e-6, "{flow} gave {area}");
    }
}

/// The values are those of SciPy's Radau and BDF at a tolerance of 1e-12.
#[test]
fn robertson_s_reaction_reaches_its_known_state() {
    let trace = simulate(
        "states: { a: 1, b: 0, c: 0 }\noutputs: [a, b, c]\nmodes:\n  run:\n    flow:\n      \
         a: -0.04 * a + 1e4 * b * c\n      b: 0.04 * a - 1e4 * b * c - 3e7 * b^2\n      c: 3e7 * b^2",
        1e5,
    );
    for (signal, expected) in
        [1.78659211e-02, 7.27475147e-08, 9.82134006e-01].into_iter().enumerate()
    {
        let value: f64 = trace.column(signal)[0];
        assert!((value / expected - 1.0_f64).abs() < 1e-6, "{value} is not {expected}");
    }
}
