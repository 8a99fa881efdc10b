//! Passes in bulk the boundaries at which nothing can happen.

use std::ops::Range;

use super::Run;
use crate::trace::{Grid, Trace};

impl Run<'_> {
    /// The time before which the run is quiet, or 0 if nothing is known. While it is quiet and its
    /// inputs stay as they are, it neither pauses nor jumps, and enables no input action that
    /// `is_waiting`.
    pub fn quiet_until(&mut self, is_waiting: impl Fn(&str) -> bool) -> f64 {
        let model = self.state.model;
        let clear = if self.must_check_transitions { 0.0 } else { self.state.clear_until() };
        let clear = clear.min(self.clocks.quiet_until(self.state.next_arrival()));
        let mut waiting = self.state.mode().input_edges.iter().filter(|edge| {
            model.transitions[edge.transition].action_name().is_some_and(&is_waiting)
        });
        if clear > 0.0 && waiting.any(|edge| self.state.may_accept(edge)) { 0.0 } else { clear }
    }

    /// Adds the rows at these boundaries for as long as the run is quiet, and returns the first
    /// boundary that has none. `shown` gives the model's output for each of the trace's signals.
    pub fn dense_output(
        &mut self,
        grid: Grid,
        Range { mut start, end }: Range<usize>,
        is_waiting: impl Fn(&str) -> bool,
        shown: &[usize],
        trace: &mut Trace,
    ) -> usize {
        while start < end {
            let quiet = self.quiet_until(&is_waiting);
            let reached = grid.end_before(quiet).clamp(start, end);
            if reached > start {
                self.write_rows(grid, start..reached, shown, trace);
                start = reached;
            }
            // The state must not move past the last boundary, where the caller may change the
            // inputs.
            if quiet <= 0.0 || start == end {
                break;
            }
            let stop = self.clocks.next_tick().min(self.state.next_arrival());
            match self.state.next_piece_before(grid.time(start).min(stop)) {
                Ok(true) => {}
                Ok(false) => break,
                Err(halt) => self.fail_flow(halt),
            }
        }
        start
    }

    /// Adds the rows at boundaries that are all before [`Self::quiet_until`], without moving on.
    pub fn write_rows(
        &mut self,
        grid: Grid,
        boundaries: Range<usize>,
        shown: &[usize],
        trace: &mut Trace,
    ) {
        self.state.write_rows(grid, boundaries, shown, trace);
    }
}
