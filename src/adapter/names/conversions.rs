//! The three conversions: a value is scaled, a signal's edge is an output action, and an input
//! action sets a signal.

use std::sync::Arc;

use crate::trace::Trace;

/// The specification's value is `factor` × the system's + `offset`.
#[derive(Debug, Clone, Copy)]
pub struct Scale {
    pub factor: f64,
    pub offset: f64,
}

impl Scale {
    pub fn to_system(self, value: f64) -> f64 {
        (value - self.offset) / self.factor
    }

    pub fn to_specification(self, value: f64) -> f64 {
        self.factor * value + self.offset
    }
}

#[derive(Debug, Clone, Copy)]
pub enum Direction {
    Rising,
    Falling,
}

/// An output action that comes when one of the system's outputs crosses a level.
#[derive(Debug, Clone)]
pub struct Edge {
    pub action: Arc<str>,
    pub output: usize,
    pub direction: Direction,
    pub level: f64,
}

impl Edge {
    /// Whether the output crosses the level between this row and the one before it.
    pub fn is_at(&self, trace: &Trace, row: usize) -> bool {
        let values = trace.column(self.output);
        let before = values[row.saturating_sub(1)];
        let now = values[row];
        match self.direction {
            Direction::Rising => before <= self.level && now > self.level,
            Direction::Falling => now <= self.level && before > self.level,
        }
    }
}

/// How long an input keeps the value that an action gives it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hold {
    OneStep,
    UntilChanged,
}

/// An input action that sets one of the system's inputs.
#[derive(Debug, Clone, Copy)]
pub struct Assignment {
    /// The input's index among those that only actions set.
    pub latch: usize,
    pub value: f64,
    pub hold: Hold,
}

/// The state of an input that only actions set. It starts at 0.
#[derive(Debug, Clone, Copy, Default)]
pub struct Latch {
    lasting: f64,
    next: f64,
}

impl Latch {
    pub(super) fn set(&mut self, value: f64, hold: Hold) {
        self.next = value;
        if hold == Hold::UntilChanged {
            self.lasting = value;
        }
    }

    /// The value for the next step, which uses up a pulse.
    pub(super) fn take(&mut self) -> f64 {
        std::mem::replace(&mut self.next, self.lasting)
    }
}
