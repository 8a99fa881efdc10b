//! What a specification itself allows each of its outputs, row by row.
//!
//! An **allowance** is one more part of ε. It is infinite where the output is free. Only the run of
//! a specification is recorded with allowances, so a SUT has no say in them.

use std::sync::Arc;

use super::trace_type::{Allowances, Trace};
use super::variable::Output;

impl Trace {
    /// A trace with no rows yet. If it has allowances, each row gives them after its values, one for
    /// each signal.
    pub(crate) fn with_allowances(signals: Arc<[Output]>, allowances: Allowances) -> Self {
        let mut trace = Self { allowances, ..Self::new(signals) };
        if allowances != Allowances::None {
            trace.columns.extend_from_within(..);
        }
        trace
    }

    pub(crate) fn allowance_kind(&self) -> Allowances {
        self.allowances
    }

    /// A signal's allowance in each row, if the trace has any.
    pub(crate) fn allowances(&self, signal: usize) -> Option<&[f64]> {
        self.columns.get(self.signals.len() + signal).map(Vec::as_slice)
    }

    pub(crate) fn allowance(&self, signal: usize, row: usize) -> f64 {
        self.allowances(signal).map_or(0.0, |allowances| allowances[row])
    }

    pub(crate) fn is_free(&self, signal: usize, row: usize) -> bool {
        self.allowance(signal, row) == f64::INFINITY
    }

    /// The least share of the time from 0 to `end` in which a signal is not free. A row speaks for
    /// the time since the row before it.
    pub(crate) fn least_judged_share(&self, end: f64) -> f64 {
        if self.allowances == Allowances::None {
            return 1.0;
        }
        let share = |signal: usize| {
            if end <= 0.0 {
                return f64::from(
                    self.rows_between(0.0, 0.0).any(|row| !self.is_free(signal, row)),
                );
            }
            let mut free = 0.0;
            let mut judged = 0.0;
            for row in 1..self.times.len() {
                let sum = if self.is_free(signal, row) { &mut free } else { &mut judged };
                *sum += self.times[row].min(end) - self.times[row - 1].min(end);
            }
            if free > 0.0 { judged / (judged + free) } else { 1.0 }
        };
        (0..self.signals.len()).map(share).fold(1.0, f64::min)
    }
}
