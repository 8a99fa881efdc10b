//! The coverage of one run, and the trait through which the search asks for it.

use super::feature::Feature;
use super::layout::Layout;
use crate::case::Case;
use crate::trace::Trace;

/// What one run of the specification reaches.
#[derive(Debug, Clone)]
pub struct Coverage {
    /// Sorted, without repeats.
    pub features: Vec<Feature>,
    /// For each goal, the most that was reached, or −∞.
    pub peaks: Vec<f64>,
    /// For each transition, how often it fired. Then for each switch, a hash of the values it took.
    pub counts: Vec<u32>,
    pub trace: Trace,
}

/// Runs the specification alone, if that is cheap.
pub trait CoverageProbe: Sync {
    fn layout(&self) -> &Layout;

    /// Whether it can tell a case's coverage without a test.
    fn is_cheap(&self) -> bool;

    /// The coverage of a case. `None` if the specification is not a model, or breaks down.
    fn look(&self, case: &Case) -> Option<Coverage>;

    /// Whether a SUT that gave one trace in place of the other would fail.
    fn differ(&self, a: &Trace, b: &Trace) -> bool;
}
