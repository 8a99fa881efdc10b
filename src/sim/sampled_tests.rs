//! Ticks, `in(…)` and outputs by mode.

use super::testing::run;
use crate::case::named;
use crate::model::Model;

#[test]
fn a_sampled_loop_follows_its_difference_equation() {
    let trace = run(
        "states: { x: 0, sum: 0, u: 0 }\noutputs: [x, u]\nmodes: { run: { flow: { x: u - x } } }\n\
         transitions:\n- { every: 0.1, reset: { sum: sum + 0.1 * (1 - x) } }\n\
         - { every: 0.1, reset: { u: 2 * (1 - x) + sum } }",
        3.0,
        0.1,
    );
    assert_eq!(trace.times().len(), 31);
    let mut x = 0.0;
    let mut sum = 0.0;
    for row in 1..=30 {
        sum += 0.1 * (1.0 - x);
        let u = 2.0 * (1.0 - x) + sum;
        x = u + (x - u) * (-0.1_f64).exp();
        assert!((trace.signal("x").unwrap()[row] - x).abs() < 1e-8);
        assert!((trace.signal("u").unwrap()[row] - u).abs() < 1e-8);
    }
}

#[test]
fn ticks_keep_their_times_whatever_the_step() {
    let text = "states: { n: 0, last: -1 }\noutputs: [n, last]\n\
                transitions: [{ every: 0.04, offset: 0.08, reset: { n: n + 1, last: time } }]";
    for step in [0.04, 0.3, 1.0, 0.01] {
        let trace = run(text, 12.0, step);
        // The tick at 12 belongs to the step that would start there.
        assert_eq!(trace.signal("n").unwrap().last(), Some(&298.0), "{step}");
        assert!((trace.signal("last").unwrap().last().unwrap() - 11.96).abs() < 1e-13);
    }
}

#[test]
fn a_tick_inside_a_step_has_rows_if_it_changes_an_output_and_is_no_jump() {
    let trace = run(
        "states: { y: 0, n: 0 }\noutputs: [y]\ntransitions:\n- { every: 1, reset: { y: 1 } }\n\
         - { every: 1, offset: 0.25, reset: { y: 1000 } }\n\
         - { every: 1, offset: 0.5, reset: { n: n + 1 } }\n\
         - { every: 1, offset: 0.75, reset: { y: 2 } }",
        1.0,
        1.0,
    );
    assert_eq!(trace.times(), [0.0, 0.25, 0.25, 0.75, 0.75, 1.0]);
    assert_eq!(trace.signal("y").unwrap(), [0.0, 1.0, 1000.0, 1000.0, 2.0, 2.0]);
    assert_eq!(trace.row_past_jumps(0), None);
    assert_eq!(trace.slice(1..5).row_past_jumps(0), None);
    let step_ends = Vec::from_iter((0..6).map(|row| trace.step_end_of_event(row)));
    assert_eq!(step_ends, [None, Some(5), Some(5), Some(5), Some(5), None]);
}

#[test]
fn a_jump_that_a_tick_sets_off_hides_the_value_between_them() {
    let trace = run(
        "states: { y: 0 }\noutputs: [y]\n\
         transitions: [{ every: 1, offset: 0.5, reset: { y: 9 } }, { guard: y > 5, reset: { y: 1 } }]",
        1.0,
        1.0,
    );
    assert_eq!(trace.signal("y").unwrap(), [0.0, 0.0, 1.0, 1.0]);
    assert_eq!(trace.row_past_jumps(0), Some(2));
}

#[test]
fn a_tick_takes_one_transition_with_a_target_and_that_last() {
    let trace = run(
        "states: { n: 0 }\noutputs: [n]\nactions: { outputs: [B, C] }\nmodes: { a: , b: , c: }\n\
         transitions:\n- { every: 1, from: a, to: b, guard: n >= 2, action: B }\n\
         - { every: 1, to: c, from: [a, b], guard: n >= 2, action: C }\n\
         - { every: 1, reset: { n: n + 1 } }",
        4.0,
        1.0,
    );
    assert_eq!(Vec::from_iter(trace.actions()), [(1.0, "B"), (2.0, "C")]);
    assert_eq!(trace.times(), [0.0, 1.0, 1.0, 2.0, 2.0, 3.0, 4.0]);
}

#[test]
fn outputs_and_flows_can_depend_on_the_mode() {
    let trace = run(
        "states: { x: 0 }\noutputs: { y: -1, late: in(b), x: x }\n\
         definitions: { b: 'if(in(b), 2, 1)' }\n\
         modes: { a: { flow: { x: b } }, b: { flow: { x: b }, outputs: { y: 10 * x } } }\n\
         transitions: [{ from: a, to: b, guard: time >= 1 }]",
        2.0,
        1.0,
    );
    assert_eq!(trace.signal("late").unwrap(), [0.0, 0.0, 1.0, 1.0]);
    for (y, expected) in trace.signal("y").unwrap().iter().zip([-1.0, -1.0, 10.0, 30.0]) {
        assert!((y - expected).abs() < 1e-9);
    }
}

#[test]
fn wrong_ticks_and_modes_are_refused() {
    for (text, expected) in [
        ("transitions: [{ every: 0 }]", "every: the time between ticks must be above 0"),
        ("transitions: [{ every: -1 }]", "not below 0"),
        ("transitions: [{ every: x }]", "only on parameters"),
        ("transitions: [{ offset: 1 }]", "needs `every`"),
        ("transitions: [{ every: 1, urgent: false }]", "always urgent"),
        ("transitions: [{ every: 1e-12 }]", "at most 1e8 times"),
        ("transitions: [{ guard: in(rnu) }]", "unknown mode `rnu`"),
        ("modes: { a: { outputs: { z: 1 } } }", "modes.a.outputs.z: unknown output `z`"),
    ] {
        let model = Model::parse(&format!("states: {{ x: 0 }}\noutputs: [x]\n{text}"));
        let error =
            model.and_then(|model| model.simulate(&named::Case::new(1.0), 1.0)).unwrap_err();
        assert!(error.to_string().contains(expected), "{text}: {error}");
    }
}
