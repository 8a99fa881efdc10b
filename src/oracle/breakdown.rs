//! The oracle that asks only that the SUT does not break down.

use super::Oracle;
use super::context::TestContext;
use super::judgement::Judgement;
use super::sut_run::Abort;
use crate::adapter::{Fault, FaultKind};
use crate::report::{FailureKind, Violation};
use crate::words::brief;

/// It stands first in a campaign without a specification. With one, conformance judges breakdowns,
/// since the specification may break down at the same point.
pub struct BreakdownOracle;

impl Oracle for BreakdownOracle {
    fn judge<'a>(&'a self, test: &mut TestContext<'a, '_>) -> Result<Judgement, Abort> {
        Ok(match &test.sut_run()?.fault {
            Some(fault) => Judgement::new(f64::NEG_INFINITY, Some(violation_of(fault))),
            None => Judgement::new(f64::INFINITY, None),
        })
    }
}

pub fn violation_of(fault: &Fault) -> Violation {
    let (kind, what) = match fault.kind() {
        FaultKind::Timeout => (FailureKind::Timeout, "did not answer in time"),
        FaultKind::Zeno => (FailureKind::Timeout, "jumps without end"),
        FaultKind::Protocol => (FailureKind::Protocol, "broke the protocol"),
        _ => (FailureKind::Crash, "crashed"),
    };
    let headline = format!("the SUT {what} at t = {}", brief(fault.time()));
    Violation::new(kind, fault.time(), headline, fault.to_string())
}
