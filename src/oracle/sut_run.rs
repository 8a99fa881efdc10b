//! What the SUT did in one test, or why there was no test.

use crate::adapter::{Fault, FaultKind};
use crate::case::Case;
use crate::error::Error;
use crate::trace::Trace;

/// One run of the SUT.
#[derive(Debug, Clone)]
pub struct SutRun {
    /// The case as it was run, with its actions at the times at which they were sent.
    pub case: Case,
    pub trace: Trace,
    /// Why the trace ends early, if it does.
    pub fault: Option<Fault>,
}

impl SutRun {
    /// The fault, unless it is a normal end.
    pub fn breakdown(&self) -> Option<&Fault> {
        self.fault.as_ref().filter(|fault| !fault.is_normal_end())
    }

    /// The time at which the SUT asked to end, if that is before the end of its case.
    pub fn early_end(&self) -> Option<f64> {
        let end = self.fault.as_ref().filter(|fault| fault.is_normal_end())?.time();
        (end < self.case.duration).then_some(end)
    }
}

/// Why a test has no outcome.
#[derive(Debug, Clone)]
pub enum Abort {
    Cancelled,
    /// Nothing would go better with another case.
    Setup(Error),
    /// The specification breaks down on this case.
    Specification(Error),
}

/// The fault that ended a run, if the case may be to blame for it. A system that will not start or
/// does not fit the campaign aborts the test instead. `system` is what the message calls it.
pub fn fault_of_test(result: Result<(), Fault>, system: &str) -> Result<Option<Fault>, Abort> {
    let Err(fault) = result else { return Ok(None) };
    match fault.kind() {
        FaultKind::Unavailable => {
            Err(Abort::Setup(Error::unavailable(format!("the {system} would not start: {fault}"))))
        }
        FaultKind::Misconfigured => Err(Abort::Setup(Error::input(format!(
            "the {system} does not fit the campaign: {fault}"
        )))),
        _ => Ok(Some(fault)),
    }
}
