//! What goes wrong inside a system.

use std::fmt::Display;

use crate::sim::{Halt, HaltCause};

/// Something that went wrong in a system. Any error converts into one with `?`, as a crash.
#[derive(Debug, Clone, PartialEq)]
pub struct Fault(Box<Details>);

#[derive(Debug, Clone, PartialEq)]
struct Details {
    kind: FaultKind,
    message: String,
    time: Option<f64>,
    is_at_jump_bound: bool,
}

/// The first four fail a test. The last two are not the test's doing, and end the campaign.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum FaultKind {
    Crash,
    Timeout,
    Protocol,
    /// Jumps without end, or more of them than `max_jumps`.
    Zeno,
    /// The system has asked to end the run, which is normal. Its trace has a row at that time.
    Ended,
    /// The system cannot be started.
    Unavailable,
    /// The system does not fit the campaign's interface.
    Misconfigured,
}

impl Fault {
    /// The system broke down. The test fails with the kind `crash`.
    pub fn crash(message: impl Display) -> Self {
        Self::new(FaultKind::Crash, message)
    }

    /// The system did not answer in time. The test fails with the kind `timeout`.
    pub fn timeout(message: impl Display) -> Self {
        Self::new(FaultKind::Timeout, message)
    }

    /// The system's answer made no sense. The test fails with the kind `protocol`.
    pub fn protocol(message: impl Display) -> Self {
        Self::new(FaultKind::Protocol, message)
    }

    /// The system cannot be started, whatever the test. The campaign ends without a verdict.
    pub fn unavailable(message: impl Display) -> Self {
        Self::new(FaultKind::Unavailable, message)
    }

    /// The system does not fit the campaign's interface.
    pub(crate) fn mistake(message: impl Display) -> Self {
        Self::new(FaultKind::Misconfigured, message)
    }

    /// A model's simulation could not go on.
    pub(crate) fn halted(halt: &Halt) -> Self {
        if halt.is_at_jump_bound() {
            return Self::past_jump_bound(halt, halt.time);
        }
        let kind = if halt.cause == HaltCause::Zeno { FaultKind::Zeno } else { FaultKind::Crash };
        Self::new(kind, halt).or_at(halt.time)
    }

    /// The system has used up the campaign's `max_jumps`, which is no sign that it jumps without end.
    pub(crate) fn past_jump_bound(message: impl Display, time: f64) -> Self {
        let mut fault = Self::new(FaultKind::Zeno, message).or_at(time);
        fault.0.is_at_jump_bound = true;
        fault
    }

    pub(crate) fn new(kind: FaultKind, message: impl Display) -> Self {
        let message = message.to_string();
        Self(Box::new(Details { kind, message, time: None, is_at_jump_bound: false }))
    }

    /// Gives it a time, unless it knows its own.
    pub(crate) fn or_at(mut self, time: f64) -> Self {
        self.0.time.get_or_insert(time);
        self
    }

    /// Appends the end of the system's log to the message.
    pub(crate) fn with_log(mut self, log: &str) -> Self {
        self.0.message += &crate::words::log(log);
        self
    }

    pub(crate) fn kind(&self) -> FaultKind {
        self.0.kind
    }

    pub(crate) fn is_at_jump_bound(&self) -> bool {
        self.0.is_at_jump_bound
    }

    /// Whether the system has only ended its run, and has not broken down.
    pub(crate) fn is_normal_end(&self) -> bool {
        self.kind() == FaultKind::Ended
    }

    /// The simulated time at which it happened, or 0 if that is not known.
    pub(crate) fn time(&self) -> f64 {
        self.0.time.unwrap_or(0.0)
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0.message)
    }
}

impl<E: std::error::Error> From<E> for Fault {
    fn from(error: E) -> Self {
        Self::crash(error)
    }
}
