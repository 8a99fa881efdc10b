//! What has been observed of a test so far.

use std::ops::Range;

use crate::case::Sending;
use crate::trace::{Grid, Origin, Trace};

pub struct Observation<'a> {
    pub trace: &'a Trace,
    /// The input actions that have been sent.
    pub sent: &'a [Sending],
    /// The step boundary that the trace has reached.
    pub steps: usize,
    /// Set when no more will be observed: the time up to which rows are judged.
    pub judged_until: Option<f64>,
}

/// The observed trace during one step, both ends included.
pub struct ObservedStep<'a> {
    /// The jumps that the system made of its own accord.
    pub jumps: Vec<ObservedJump<'a>>,
    /// The rows at the time at which the step ends.
    pub rows_at_end: Range<usize>,
}

pub struct ObservedJump<'a> {
    pub time: f64,
    pub action: Option<&'a str>,
}

impl<'a> Observation<'a> {
    /// Of a test that has reached the boundary `steps`, and goes on.
    pub fn so_far(trace: &'a Trace, sent: &'a [Sending], steps: usize) -> Self {
        Self { trace, sent, steps, judged_until: None }
    }

    /// Whether the system has marked a jump that has no action. A stepped one cannot.
    pub fn shows_hidden_jumps(&self) -> bool {
        let times = self.trace.times();
        (1..times.len())
            .any(|row| times[row - 1] == times[row] && self.trace.action_at(row).is_none())
    }

    /// The rows after `boundary` and before `end`, for as long as each boundary has one and no jump.
    /// `row` is no later than the first at `boundary`.
    pub fn quiet_rows(&self, grid: Grid, boundary: usize, end: usize, row: usize) -> Range<usize> {
        if end <= boundary + 1 {
            return 0..0;
        }
        let here = self.rows_between(grid.time(boundary), grid.time(boundary), row);
        if here.len() != 1 {
            return 0..0;
        }
        let times = self.trace.times();
        let actions = self.trace.action_rows();
        let next_action = actions.get(actions.partition_point(|action| action.row < here.start));
        let rows = here.end..next_action.map_or(times.len(), |action| action.row);
        let is_quiet = |&(row, boundary): &(usize, usize)| {
            times[row] == grid.time(boundary) && times.get(row + 1) != Some(&times[row])
        };
        here.end..here.end + rows.zip(boundary + 1..end).take_while(is_quiet).count()
    }

    /// As [`Trace::rows_between`], for a short span that starts at `row` or a little after it.
    fn rows_between(&self, from: f64, to: f64, row: usize) -> Range<usize> {
        let times = self.trace.times();
        let row = row.min(times.len());
        let start = row + times[row..].iter().take_while(|&&time| time < from).count();
        start..start + times[start..].iter().take_while(|&&time| time <= to).count()
    }

    /// What was observed from `start` to `end`. `row` is no later than the first of that.
    pub fn step(&self, start: f64, end: f64, row: usize) -> ObservedStep<'a> {
        let trace = self.trace;
        let times = trace.times();
        let rows = self.rows_between(start, end, row);
        let mut jumps = Vec::new();
        for row in rows.clone() {
            let time = times[row];
            match trace.action_at(row) {
                Some(action) if action.origin == Origin::System => {
                    jumps.push(ObservedJump { time, action: Some(&action.name) });
                }
                None if row > 0 && times[row - 1] == time => {
                    jumps.push(ObservedJump { time, action: None });
                }
                _ => {}
            }
        }
        let before_end = times[rows.clone()].partition_point(|&time| time < end);
        ObservedStep { jumps, rows_at_end: rows.start + before_end..rows.end }
    }
}
