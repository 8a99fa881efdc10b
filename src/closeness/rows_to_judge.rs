//! Which rows of a trace are accused. The others can only excuse.

use std::ops::Range;

use super::conformance::Conformance;
use super::window::Window;
use crate::trace::{Grid, Trace};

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

/// A stepped system shows its outputs once a step, so it cannot be asked for those at a model's
/// events. For such a row of `model`, this is the row at the end of its step, which stands in for it.
///
/// `None` if the row is accused as it is: it is no event, or the `other` trace has rows inside that step too.
pub fn stand_in(model: &Trace, row: usize, other: &Trace, stepped: Option<Grid>) -> Option<usize> {
    let grid = stepped?;
    let step_end = model.step_end_of_event(row)?;
    let time = model.times()[row];
    let start = grid.time(grid.index_until(time));
    let end = grid.time(grid.index_from(time));
    let is_inside = |time: f64| grid.index_until(time) != grid.index_from(time);
    let mut rows = other.rows_between(start, end);
    while let Some(row) = rows.next() {
        match other.step_end_of_event(row) {
            // The events of a model within a loop are not the stepped system's own rows.
            Some(past_events) => rows.start = rows.start.max(past_events),
            None if is_inside(other.times()[row]) => return None,
            None => {}
        }
    }
    Some(step_end)
}
