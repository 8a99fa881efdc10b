//! The trait through which the search runs the specification alone.

use super::coverage::{Coverage, Layout};
use super::tour::Course;
use crate::case::Case;
use crate::trace::Trace;

/// Runs the specification alone, if that is cheap.
pub trait CoverageProbe: Sync {
    fn layout(&self) -> &Layout;

    /// Whether it can tell a case's coverage without a test.
    fn is_cheap(&self) -> bool;

    /// The coverage of a case. `None` if the specification is not a model, or breaks down.
    fn look(&self, case: &Case) -> Option<Coverage>;

    /// Whether a SUT that gave one trace in place of the other would fail.
    fn differ(&self, a: &Trace, b: &Trace) -> bool;

    /// What tours are made on. `None` if the specification is not a model, or a test cannot be steered.
    fn course(&self) -> Option<&Course<'_>>;

    /// About what a run of the SUT costs, as a multiple of a run of the specification. It does not
    /// depend on the clock, so that a seed gives one result.
    fn sut_cost(&self) -> f64;

    /// Whether the campaign's time is up, or it has been stopped.
    fn is_stopped(&self) -> bool;
}
