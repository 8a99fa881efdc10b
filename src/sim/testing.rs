//! What the simulator's tests share.

use crate::case::named;
use crate::model::Model;
use crate::trace::Trace;

/// The trace of the model with this text, with every variable at its nominal value.
pub fn run(text: &str, duration: f64, step: f64) -> Trace {
    Model::parse(text).unwrap().simulate(&named::Case::new(duration), step).unwrap()
}

/// Asserts that in each row a signal is within `error` of a function of time.
#[track_caller]
pub fn assert_within(trace: &Trace, signal: &str, error: f64, expected: impl Fn(f64) -> f64) {
    for (&time, value) in trace.times().iter().zip(trace.signal(signal).unwrap()) {
        let expected = expected(time);
        assert!((value - expected).abs() <= error, "{signal}({time}) = {value}, not {expected}");
    }
}

/// As [`assert_within`], with the error that the solver may gather at its default tolerance.
#[track_caller]
pub fn assert_follows(trace: &Trace, signal: &str, expected: impl Fn(f64) -> f64) {
    assert_within(trace, signal, 1e-7, expected);
}
