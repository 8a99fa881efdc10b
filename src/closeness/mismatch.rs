//! Where and why two traces are not close.

use std::sync::Arc;

use crate::trace::Trace;

/// One of the two traces. The specification's is the reference, and the SUT's is the test.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Reference,
    Test,
}

impl Side {
    pub(super) fn other(self) -> Self {
        match self {
            Side::Reference => Side::Test,
            Side::Test => Side::Reference,
        }
    }

    /// The allowances of a signal of the trace on this side. Only the reference's count.
    pub(super) fn allowances(self, trace: &Trace, signal: usize) -> Option<&[f64]> {
        trace.allowances(signal).filter(|_| self == Side::Reference)
    }
}

/// A row that the other trace does not come close to.
#[derive(Debug, Clone, PartialEq)]
pub struct Mismatch {
    /// The trace that has the row.
    pub accused: Side,
    pub time: f64,
    /// The time tolerance that applied to it.
    pub tau: f64,
    pub cause: Cause,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Cause {
    /// The differences are those at the nearest point, the largest first. There is at least one.
    Value { blame: Blame, differences: Vec<Difference> },
    /// The other trace has nothing within τ.
    NoData,
    /// `nearest` is when the other trace does have the action.
    NoPartner { action: Arc<str>, nearest: Option<f64> },
    /// The other trace has the action within τ, but too few times: `count` in all, against `own_count` by then.
    Unpaired { action: Arc<str>, own_count: usize, count: usize },
    /// `instead` is what the other trace has at the same position in its sequence of actions.
    OutOfOrder { action: Arc<str>, instead: Option<(Arc<str>, f64)> },
}

/// What keeps the values of a row from being close.
#[derive(Debug, Clone, PartialEq)]
pub enum Blame {
    /// One signal is beyond its ε throughout the window.
    Signal,
    /// Each signal is within its ε, but their Euclidean distance is over 1.
    SignalsTogether,
    /// Each signal is within its ε somewhere in the window, but not all at one time.
    SharedTimeShift,
    /// The row has this action, and every partner has other values.
    ValuesAtAction(Arc<str>),
}

/// One signal on both sides. `expected` is the reference's value.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Difference {
    pub signal: usize,
    pub expected: f64,
    pub got: f64,
    pub epsilon: f64,
    /// In units of ε.
    pub distance: f64,
}

impl Mismatch {
    /// Whether it is about a value that is NaN or infinite.
    pub fn is_of_non_finite_value(&self) -> bool {
        let Cause::Value { differences, .. } = &self.cause else { return false };
        !(differences[0].expected.is_finite() && differences[0].got.is_finite())
    }
}
