//! The two runs of a test, before they are compared.

use super::reference::ReferenceRun;
use crate::adapter::{Fault, System};
use crate::oracle::sut_run::{Abort, fault_of_test};
use crate::trace::Trace;

/// What the SUT did.
pub struct Observed {
    pub trace: Trace,
    pub fault: Option<Fault>,
    pub delays_used: usize,
}

impl Observed {
    /// Takes the trace of a system whose run has ended with `result`.
    pub fn new(sut: &mut System<'_>, result: Result<(), Fault>) -> Result<Self, Abort> {
        let fault = fault_of_test(result, "SUT")?;
        Ok(Self { trace: sut.take_trace(), fault, delays_used: sut.delays_used() })
    }
}

/// A time from which a run is of no use, and why.
#[derive(Debug, Clone)]
pub struct EarlyEnd {
    pub time: f64,
    pub why: String,
}

pub struct Runs {
    pub observed: Observed,
    pub reference: ReferenceRun,
    /// Whether the search for a witness ran out of room.
    pub search_cut_off: bool,
    /// Whether it took long to find none.
    pub search_was_costly: bool,
    /// Unset if the reference is no legal run, and is only there to show a failure against.
    pub may_pass: bool,
    /// Where the reference stops saying what is right, though it goes on.
    pub unspecified_from: Option<EarlyEnd>,
}

impl Runs {
    pub fn new(observed: Observed, reference: ReferenceRun) -> Self {
        Self {
            observed,
            reference,
            search_cut_off: false,
            search_was_costly: false,
            may_pass: true,
            unspecified_from: None,
        }
    }
}
