//! A trace as formulas read it.

use std::borrow::Cow;
use std::hint::cold_path;

use super::formula::Source;
use super::position::{Clock, Position};
use crate::trace::{Trace, is_same_text};

/// Whether a trace is all that there is to judge.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// An operator without bounds runs to the last row, and no further.
    Complete,
    /// It is the start of a longer run, so such an operator waits for the rest.
    CutOff,
}

/// What a formula is judged on.
#[derive(Debug, Clone, Copy)]
pub struct Record<'a> {
    pub trace: &'a Trace,
    /// How many of its rows count. There is at least one.
    pub rows: usize,
    pub parameters: &'a [f64],
    pub ending: Ending,
}

/// A variable's value in each row.
pub struct Column<'a> {
    pub values: Cow<'a, [f64]>,
    /// The rows before this one are empty cells.
    pub first_known: usize,
}

impl<'a> Record<'a> {
    /// All of a trace that has at least one row.
    pub fn whole(trace: &'a Trace, parameters: &'a [f64]) -> Self {
        Self { trace, rows: trace.times().len(), parameters, ending: Ending::Complete }
    }

    pub(super) fn times(&self) -> &'a [f64] {
        &self.trace.times()[..self.rows]
    }

    pub(super) fn origin(&self) -> f64 {
        self.times()[0]
    }

    /// The time from the first row to the last.
    pub fn length(&self) -> f64 {
        self.times()[self.rows - 1] - self.origin()
    }

    /// The position of each row.
    pub(super) fn positions(&self, clock: Clock) -> impl Iterator<Item = Position> + 'a {
        let origin = self.origin();
        let mut last = Position::at(f64::NEG_INFINITY);
        self.times().iter().map(move |&time| {
            let time = time - origin;
            last = if clock.is_same_time(time, last.time) {
                cold_path();
                Position { rank: last.rank + 1, ..last }
            } else {
                Position::at(time)
            };
            last
        })
    }

    /// Whether there is a next row, and time passes between it and the `position` of this one.
    pub(super) fn has_gap_after(&self, clock: Clock, row: usize, position: Position) -> bool {
        let next = self.times().get(row + 1);
        next.is_some_and(|next| !clock.is_same_time(next - self.origin(), position.time))
    }

    /// How many rows come before a position, or at it.
    pub(super) fn rows_through(&self, clock: Clock, position: Position) -> usize {
        let origin = self.origin();
        let slack = clock.slack(position.time);
        let earlier = self.times().partition_point(|&time| time - origin < position.time - slack);
        let through = self.times().partition_point(|&time| time - origin <= position.time + slack);
        through.min(earlier.saturating_add(position.rank as usize).saturating_add(1))
    }

    /// The last position at a time.
    pub(super) fn last_position(&self, clock: Clock, time: f64) -> Position {
        let more = self.rows_through(clock, Position::after(time))
            - self.rows_through(clock, Position::at(time));
        Position { time, rank: more as u32 }
    }

    /// `None` for a parameter, which is the same in all rows.
    pub(super) fn column(&self, source: &Source, clock: Clock) -> Option<Column<'a>> {
        let known = |values| Column { values, first_known: 0 };
        Some(match source {
            Source::Parameter(_) => return None,
            Source::Time => known(self.times().into()),
            Source::Action(name) => known(self.action(name, clock).into()),
            Source::Signal(signal) => self.held(*signal),
            Source::State(signal, text) => {
                let Column { values, first_known } = self.held(*signal);
                let is_in_state = |&value: &f64| {
                    self.trace
                        .state(*signal, value)
                        .map_or(f64::NAN, |state| f64::from(is_same_text(state, text)))
                };
                Column { values: values.iter().map(is_in_state).collect(), first_known }
            }
        })
    }

    /// The time from the first row to a signal's first sample, or ∞ if it has none.
    pub(super) fn known_from(&self, signal: usize) -> f64 {
        self.first_sample(signal).map_or(f64::INFINITY, |row| self.times()[row] - self.origin())
    }

    fn first_sample(&self, signal: usize) -> Option<usize> {
        (0..self.rows).find(|&row| self.trace.is_sampled(signal, row))
    }

    /// A signal, with each sample held over the empty cells after it.
    pub(super) fn held(&self, signal: usize) -> Column<'a> {
        let mut values = Cow::from(&self.trace.column(signal)[..self.rows]);
        let first_known = self.first_sample(signal).unwrap_or(self.rows);
        let gaps = self.trace.unsampled_rows(signal).skip_while(|&row| row < first_known);
        for row in gaps.take_while(|&row| row < self.rows) {
            values.to_mut()[row] = values[row - 1];
        }
        Column { values, first_known }
    }

    /// 1 in each row with the action and in the later rows at the same time, and otherwise 0.
    fn action(&self, name: &str, clock: Clock) -> Vec<f64> {
        let mut values = vec![0.0; self.rows];
        let times = self.times();
        let origin = self.origin();
        let mut marked = 0;
        for action in self.trace.action_rows().iter().filter(|action| *action.name == *name) {
            marked = marked.max(action.row);
            while marked < self.rows
                && clock.is_same_time(times[marked] - origin, times[action.row] - origin)
            {
                values[marked] = 1.0;
                marked += 1;
            }
        }
        values
    }
}
