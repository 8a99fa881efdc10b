//! Transfer functions, tables that extrapolate, and ranges that are expressions.

use super::testing::{self, run};
use crate::case::named;
use crate::model::Model;

#[track_caller]
fn assert_follows(text: &str, step: f64, expected: impl Fn(f64) -> f64) {
    testing::assert_follows(&run(&format!("outputs: [y]\n{text}"), 8.0, step), "y", expected);
}

#[test]
fn step_responses_have_their_closed_forms() {
    let turn = 3.96_f64.sqrt();
    assert_follows(
        "parameters: { k: 8 }\ntransfer: { y: { input: 1, numerator: [0, k], denominator: [0, 2, 0.8, k] } }",
        0.5,
        |t| 1.0 - (-0.2 * t).exp() * ((turn * t).cos() + 0.2 / turn * (turn * t).sin()),
    );
    let lead = "transfer: { y: { input: 1, numerator: [3, 1], denominator: [2, 1] } }";
    assert_follows(lead, 0.5, |t| 1.0 + 0.5 * (-0.5 * t).exp());
    assert_follows(
        "transfer: { y: { input: time, numerator: [3], denominator: [2] } }",
        1.0,
        |t| 1.5 * t,
    );
    let closed = "transfer: { y: { input: 1 - y, numerator: [2], denominator: [1, 0] } }";
    assert_follows(closed, 0.5, |t| 1.0 - (-2.0 * t).exp());
}

/// The row at time t shows the sample k = t − 1.
#[test]
fn a_sampled_loop_gains_no_delay_from_the_order_in_which_it_is_written() {
    let plant = "y: { input: u, numerator: [0, 1], denominator: [1, -1], every: 1 }";
    let gain = "u: { input: e, numerator: [1], denominator: [2], every: 1 }";
    let error = "e: { input: 1 - y, numerator: [1], denominator: [1], every: 1 }";
    let tick = "transitions: [{ every: 1, reset: { e: 1 - y } }]\nstates: { e: 0 }";
    for text in [
        format!("transfer: {{ {plant}, {gain}, {error} }}"),
        format!("transfer: {{ {error}, {gain}, {plant} }}"),
        format!("transfer: {{ {gain}, {plant} }}\n{tick}"),
    ] {
        assert_follows(&text, 1.0, |t| 1.0 - 0.5_f64.powf((t - 1.0).max(0.0)));
    }
}

#[test]
fn a_sampled_filter_has_its_closed_form() {
    let text = "transfer: { y: { input: 1, numerator: [1, 1], denominator: [2, -1], every: 1 } }";
    assert_follows(text, 1.0, |t| if t == 0.0 { 0.0 } else { 2.0 - 3.0 * 0.5_f64.powf(t) });
}

#[test]
fn a_sampled_response_goes_past_an_invariant_and_forces_a_way_out() {
    let sum = "transfer: { y: { input: 0.3, numerator: [0, 1], denominator: [1, -1], every: 1 } }\n\
               outputs: [y]\nactions: { outputs: [FULL] }\nmodes: { a: { invariant: y <= 1 }, b: }";
    let way_out = "transitions: [{ from: a, to: b, guard: y >= 1, action: FULL }]";
    let trace = run(&format!("{sum}\n{way_out}"), 7.0, 1.0);
    assert_eq!(Vec::from_iter(trace.actions()), [(4.0, "FULL")]);
    let error = Model::parse(sum).unwrap().simulate(&named::Case::new(7.0), 1.0).unwrap_err();
    assert!(error.to_string().contains("time lock at t = 4 "), "{error}");
}

#[test]
fn a_table_can_extrapolate_in_both_directions_and_dimensions() {
    let text = "tables: { f: { x: [2, 3, 5], y: [0, 1], values: [[4, 5], [6, 7], [8, 9]], extrapolate: true } }\n\
                definitions: { y: 'f(time, 4 - time)' }\nmodes: { run: }";
    assert_follows(text, 0.5, |t| (2.0 * t).min(3.0 + t) + 4.0 - t);
}

#[test]
fn a_range_can_be_worked_out() {
    let model = Model::parse(
        "parameters: { top: 2 * half, half: 3, p: { range: [1, top], nominal: half } }\n\
         inputs: { u: { range: [-pi, pi] } }\noutputs: [u]\nmodes: { run: }",
    );
    let interface = model.unwrap().interface;
    assert_eq!((interface.parameters[0].high, interface.parameters[0].nominal), (6.0, 3.0));
    assert_eq!(interface.inputs[0].low, -std::f64::consts::PI);
}

#[test]
fn mistakes_are_refused_at_their_places() {
    for (entry, more, expected) in [
        ("input: 1, numerator: [1, 0], denominator: [0, 1]", "", "y.numerator: it is improper"),
        (
            "input: 1, numerator: [1], denominator: [0, 1], every: 1",
            "",
            "y.denominator: it is improper",
        ),
        ("input: 1, numerator: [], denominator: [1]", "", "y.numerator: expected from 1"),
        ("input: 1, numerator: [1], denominator: [0]", "", "the denominator is 0"),
        ("input: q, numerator: [1], denominator: [1]", "", "transfer.y.input: unknown name `q`"),
        (
            "input: 1, numerator: [1, time], denominator: [1, 1]",
            "",
            "y.numerator[1]: a parameter is fixed",
        ),
        ("input: 1, numerator: [1], denominator: [1], every: 0", "", "transfer.y.every: the time"),
        ("input: y, numerator: [1], denominator: [1], every: 1", "", "algebraic loop: y → y"),
        ("input: y, numerator: [1], denominator: [1]", "", "circular"),
        ("input: 1, numerator: [1], denominator: [1]", "states: { y: 0 }", "`y` is declared too"),
        (
            "input: 1, numerator: [1], denominator: [1]",
            "inputs: { u: { range: [0, y + u] } }",
            "u.range: this may",
        ),
    ] {
        let text = format!("outputs: [y]\ntransfer: {{ y: {{ {entry} }} }}\n{more}");
        let error = Model::parse(&text).unwrap_err().to_string();
        assert!(error.contains(expected), "{text}: {error}");
    }
}
