//! Which rows of a trace are accused. The others can only excuse.

use std::ops::Range;

use super::conformance::Conformance;
use super::window::Window;
use crate::trace::Trace;

/// The rows from the start to the duration, give or take rounding, and within the limit on jumps.
/// `origin` is when the earlier of the two traces starts.
pub fn accused_rows(trace: &Trace, conformance: &Conformance, origin: f64) -> Range<usize> {
    // A bound that is infinite, or NaN, cuts nothing.
    let from = Window::new(conformance.start, 0.0, origin).from;
    let to = Window::new(conformance.duration, 0.0, origin).to;
    let start = trace.times().partition_point(|&time| time < from);
    let end = trace.times().partition_point(|&time| time <= to || to.is_nan());
    let past_jumps = conformance.max_jumps.and_then(|jumps| trace.row_past_jumps(jumps));
    start..end.min(past_jumps.unwrap_or(end))
}
