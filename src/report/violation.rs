//! What went wrong in a failed test, in an engineer's words.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// How a test failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FailureKind {
    /// A signal left the tolerance.
    Value,
    /// The specification has an action that the system does not.
    MissingAction,
    /// The system has an action that the specification does not.
    UnexpectedAction,
    /// The system panicked, exited, or returned an error.
    Crash,
    /// The system hung, or jumped without end.
    Timeout,
    /// The system's answer made no sense.
    Protocol,
    /// A requirement, or an oracle of the user's own, was violated.
    Requirement,
    /// One side asked to end the simulation, and the other went on.
    Termination,
}

impl FailureKind {
    /// Whether the system broke down, so that no tolerance would let it pass.
    pub(crate) fn is_breakdown(self) -> bool {
        matches!(self, Self::Crash | Self::Timeout | Self::Protocol)
    }
}

/// Why a failure is on a knife's edge: a slightly different run of the specification agrees with the SUT.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Marginal {
    /// The guard or the tie that decides it, and by how much.
    pub cause: String,
    /// A `conformance.margin` that accepts it: of `time`, or of states by name.
    pub margin: BTreeMap<String, f64>,
}

/// An oracle's complaint about one test.
#[derive(Debug, Clone, PartialEq)]
pub struct Violation {
    pub kind: FailureKind,
    pub signal: Option<String>,
    pub action: Option<String>,
    pub requirement: Option<String>,
    pub time: f64,
    /// The specification's mode at that time.
    pub mode: Option<String>,
    /// Whether a value is NaN or infinite, which is another fault than a finite miss.
    pub is_of_non_finite_value: bool,
    pub marginal: Option<Marginal>,
    pub headline: String,
    pub detail: String,
}

impl Violation {
    /// One that blames no signal, action or requirement.
    pub fn new(kind: FailureKind, time: f64, headline: String, detail: String) -> Self {
        Self {
            kind,
            signal: None,
            action: None,
            requirement: None,
            time,
            mode: None,
            is_of_non_finite_value: false,
            marginal: None,
            headline,
            detail,
        }
    }

    /// Whether two violations are of one failure, wherever in time they show.
    pub fn is_like(&self, other: &Self) -> bool {
        self.kind == other.kind
            && self.signal == other.signal
            && self.action == other.action
            && self.requirement == other.requirement
            && self.is_of_non_finite_value == other.is_of_non_finite_value
            && self.marginal.is_some() == other.marginal.is_some()
    }
}
