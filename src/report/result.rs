//! The result of a command, as a plain value.

use serde::{Deserialize, Serialize};

use super::requirement::read_results;
use super::{
    Automaton, Extent, Failure, FileResult, Provenance, RequirementResult, SignalResult, Unreached,
    Verdict, Violation,
};
use crate::closeness::Degree;
use crate::formats::infinite_as_null;

/// The result of a campaign, a replay or a comparison.
///
/// It prints as the summary that the command line shows, and serialises as `report.json`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
#[must_use = "a failure is a verdict, not an error: check it, or call `assert_pass`"]
pub struct Report {
    pub(crate) format: u32,
    /// The verdict.
    pub verdict: Verdict,
    /// The largest distance between the two sides, in units of ε. Up to 1 passes.
    #[serde(with = "infinite_as_null")]
    pub deviation: f64,
    /// A campaign's seed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seed: Option<u64>,
    /// How many tests a campaign ran, not counting the runs made to confirm and shrink.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tests: Option<u64>,
    /// How many of those the specification cut short by jumping without end.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cut_short: Option<u64>,
    /// How many of them had a marginal failure: one that `conformance.margin` accepted, or would accept.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub marginal_tests: Option<u64>,
    /// The share of the requested time, over all tests, that was judged.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub judged: Option<f64>,
    /// What `judged` is worked out from, for `merge`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) extent: Option<Extent>,
    /// Whether Ctrl-C ended the work early.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub interrupted: bool,
    /// The failures, in the order in which they were found.
    pub failures: Vec<Failure>,
    /// The worst result of each requirement, and of each oracle of the user's own.
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "read_results")]
    pub requirements: Vec<RequirementResult>,
    /// Whether only requirements were judged, so that the deviation says nothing.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) has_no_reference: bool,
    /// Each signal of a comparison, the worst first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) signals: Vec<SignalResult>,
    /// Each file of a comparison of two folders, the worst first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) files: Vec<FileResult>,
    /// What the tests never reached, if the specification is a model.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unreached: Option<Unreached>,
    /// The least tolerances that would pass, if they were asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub degree: Option<Degree>,
    /// The specification with its coverage, if it is a model.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) automaton: Option<Automaton>,
    /// What was judged: the campaign file, or the two files that were compared.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) subject: Option<String>,
    /// Which campaign, and which part of it, this is the result of.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) origin: Option<Provenance>,
    /// What a reader should know in order to weigh the verdict.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// What had to be assumed about compared files, and what makes a pass say less than it seems to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The command that gives this report again.
    #[serde(skip)]
    pub(crate) command: Option<String>,
    /// The error that ended the command, if one did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) error: Option<String>,
}

impl Report {
    pub(crate) fn new(verdict: Verdict, deviation: f64) -> Self {
        Self {
            format: 1,
            verdict,
            deviation,
            seed: None,
            tests: None,
            cut_short: None,
            marginal_tests: None,
            judged: None,
            extent: None,
            interrupted: false,
            failures: Vec::new(),
            requirements: Vec::new(),
            has_no_reference: false,
            signals: Vec::new(),
            files: Vec::new(),
            unreached: None,
            degree: None,
            automaton: None,
            subject: None,
            origin: None,
            notes: Vec::new(),
            warnings: Vec::new(),
            command: None,
            error: None,
        }
    }

    pub(crate) fn of_error(error: &crate::Error) -> Self {
        Self { error: Some(error.to_string()), ..Self::new(Verdict::Inconclusive, 0.0) }
    }

    /// The report of a single comparison.
    pub(crate) fn of_one(violation: Option<&Violation>, deviation: f64, is_judged: bool) -> Self {
        let failures =
            violation.map(|violation| Failure::new(violation, deviation)).into_iter().collect();
        Self { failures, ..Self::new(Verdict::of(violation.is_some(), is_judged), deviation) }
    }

    /// For tests.
    ///
    /// # Panics
    /// With the summary, unless the verdict is [`Verdict::Pass`].
    #[track_caller]
    pub fn assert_pass(&self) {
        assert!(self.verdict == Verdict::Pass, "\n{self}");
    }

    pub(crate) fn write_json(&self, out: &mut dyn std::io::Write) -> std::io::Result<()> {
        serde_json::to_writer_pretty(&mut *out, self)?;
        writeln!(out)
    }
}
