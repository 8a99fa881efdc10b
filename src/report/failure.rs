//! One failure, as a report holds it.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Evidence, FailureKind, Marginal, Violation};
use crate::case::named;
use crate::formats::infinite_as_null;
use crate::trace::Trace;

/// One way in which the two sides disagree.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Failure {
    /// How they disagree.
    pub kind: FailureKind,
    /// The file that it is in, within two folders that were compared.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) file: Option<String>,
    /// The signal to blame, if it is one.
    pub signal: Option<String>,
    /// The action to blame, if it is one.
    pub action: Option<String>,
    /// The requirement or the user's oracle that was violated, if it is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub requirement: Option<String>,
    /// When they first part.
    pub time: f64,
    /// The specification's mode at that time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mode: Option<String>,
    /// Set if the failure is on a knife's edge, so that `conformance.margin` would accept it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub marginal: Option<Marginal>,
    /// The deviation of this case.
    #[serde(with = "infinite_as_null")]
    pub deviation: f64,
    /// What happened, in a line.
    pub message: String,
    /// What was expected and what was seen.
    pub detail: String,
    /// The test that first showed it, counted from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub found_at_test: Option<u64>,
    /// The saved case that this test ran, if the search did not make it.
    #[serde(default, skip_serializing_if = "Option::is_none", serialize_with = "path_as_text")]
    pub(crate) found_in: Option<PathBuf>,
    /// How many tests failed in this way, if the campaign kept going.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub occurrences: Option<u64>,
    /// The runs made to confirm and shrink it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shrink_runs: Option<u64>,
    /// Whether the same case sometimes does not fail so.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub flaky: Option<bool>,
    /// The case, in a line.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inputs: Option<String>,
    /// Where the case is saved.
    #[serde(default, skip_serializing_if = "Option::is_none", serialize_with = "path_as_text")]
    pub case: Option<PathBuf>,
    /// The command that runs it again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub replay: Option<String>,
    #[serde(skip)]
    pub(crate) named_case: Option<named::Case>,
    /// The failing run, and the one that it was shrunk from.
    #[serde(skip)]
    pub(crate) evidence: Option<Arc<Evidence>>,
    #[serde(skip)]
    pub(crate) original: Option<Arc<Evidence>>,
}

impl Failure {
    /// The failing case, shrunk if it was. A comparison has none, nor has a report that was read from JSON.
    pub fn test_case(&self) -> Option<&named::Case> {
        self.named_case.as_ref()
    }

    /// What the SUT did on that case. A report that was read from JSON has no traces.
    pub fn sut_trace(&self) -> Option<&Trace> {
        Some(&self.evidence.as_ref()?.sut)
    }

    /// What the specification did, if this is a failure of conformance.
    pub fn spec_trace(&self) -> Option<&Trace> {
        self.evidence.as_ref()?.expected_trace()
    }

    /// The message, with the file and the mode that it is in.
    pub(crate) fn headline(&self) -> String {
        let file = self.file.as_ref().map_or(String::new(), |file| format!("{file}: "));
        let mode = self.mode.as_ref().map_or(String::new(), |mode| format!(" (mode {mode})"));
        let marginal = if self.marginal.is_some() { ", marginally" } else { "" };
        crate::words::printable(&format!("{file}{}{mode}{marginal}", self.message))
    }

    pub(crate) fn new(violation: &Violation, deviation: f64) -> Self {
        Self {
            kind: violation.kind,
            file: None,
            signal: violation.signal.clone(),
            action: violation.action.clone(),
            requirement: violation.requirement.clone(),
            time: violation.time,
            mode: violation.mode.clone(),
            marginal: violation.marginal.clone(),
            deviation,
            message: violation.headline.clone(),
            detail: violation.detail.clone(),
            found_at_test: None,
            found_in: None,
            occurrences: None,
            shrink_runs: None,
            flaky: None,
            inputs: None,
            case: None,
            replay: None,
            named_case: None,
            evidence: None,
            original: None,
        }
    }
}

/// A path that is not UTF-8 must not cost the whole report. Another system may merge it.
fn path_as_text<S: serde::Serializer>(
    path: &Option<PathBuf>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    path.as_deref().map(crate::os::with_slashes).serialize(serializer)
}
