//! The coverage of one run.

use super::feature::Feature;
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
