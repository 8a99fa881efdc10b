//! Tells a system that cannot start at all from one whose first test was a bad one.

use crate::adapter::fault::{Fault, FaultKind};
use crate::case::{Case, Signal};
use crate::trace::{Interface, Variable};

/// Whether `fault`, which came before the system's first answer, comes whatever the case is.
/// `try_case` starts the system on a plain case.
pub fn cannot_start(
    fault: &Fault,
    interface: &Interface,
    mut try_case: impl FnMut(&Case) -> Result<(), Fault>,
) -> bool {
    let mut fails_on = |case: &Case| try_case(case).is_err_and(|fault| gave_no_answer(&fault));
    let nominal = Case::nominal(interface, 0.0);
    if !fails_on(&nominal) {
        return false;
    }
    let interior = Case {
        parameters: interface.parameters.iter().map(interior_value).collect(),
        signals: interface.inputs.iter().map(interior_value).map(Signal::constant).collect(),
        ..nominal.clone()
    };
    // A second trial is not worth the wait for another timeout.
    fault.kind() == FaultKind::Timeout || interior == nominal || fails_on(&interior)
}

pub fn gave_no_answer(fault: &Fault) -> bool {
    matches!(fault.kind(), FaultKind::Crash | FaultKind::Timeout)
}

/// A value inside the range but off its middle, which is often 0 or the nominal value.
fn interior_value(variable: &Variable) -> f64 {
    const LOW_WEIGHT: f64 = 0.6;
    const HIGH_WEIGHT: f64 = 0.4;
    if variable.is_bounded() {
        variable.nearest(LOW_WEIGHT * variable.low + HIGH_WEIGHT * variable.high)
    } else {
        variable.nominal
    }
}
