//! Where and why two traces are not close.

use std::sync::Arc;

/// One of the two traces. The specification's is the reference, and the SUT's is the test.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Reference,
    Test,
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
    /// This signal is the furthest off at the nearest point. `expected` is the reference's value.
    Value { signal: usize, expected: f64, got: f64, epsilon: f64 },
    /// The other trace has nothing within τ.
    NoData,
    /// `nearest` is when the other trace does have the action.
    NoPartner { action: Arc<str>, nearest: Option<f64> },
    /// `instead` is what the other trace has at the same position in its sequence of actions.
    OutOfOrder { action: Arc<str>, instead: Option<(Arc<str>, f64)> },
}
