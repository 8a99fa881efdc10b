//! The verdicts of a comparison's parts: its signals and its files.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

use super::Verdict;
use super::requirement::{RequirementResult, read_results};
use crate::formats::infinite_as_null;

/// A signal, judged alone.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SignalResult {
    pub name: String,
    pub verdict: Verdict,
    #[serde(with = "infinite_as_null")]
    pub deviation: f64,
    /// When it first leaves the tolerance.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<f64>,
}

/// A file of a folder that was compared or monitored.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct FileResult {
    /// Within the reference's folder.
    pub path: String,
    pub verdict: Verdict,
    #[serde(with = "infinite_as_null")]
    pub deviation: f64,
    pub signals: Vec<SignalResult>,
    /// Its result for each requirement, if it was monitored.
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "read_results")]
    pub requirements: Vec<RequirementResult>,
    /// Why it could not be judged.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
}

/// Failures, then what has no verdict, then passes, and within each the largest deviation first.
fn worst_first(a: (Verdict, f64), b: (Verdict, f64)) -> Ordering {
    let rank = |verdict| (verdict != Verdict::Fail, verdict == Verdict::Pass);
    rank(a.0).cmp(&rank(b.0)).then(b.1.total_cmp(&a.1))
}

impl SignalResult {
    /// The worst first.
    pub fn sort(signals: &mut [Self]) {
        signals.sort_by(|a, b| worst_first((a.verdict, a.deviation), (b.verdict, b.deviation)));
    }
}

impl FileResult {
    /// The worst first.
    pub fn sort(files: &mut [Self]) {
        files.sort_by(|a, b| worst_first((a.verdict, a.deviation), (b.verdict, b.deviation)));
    }
}
