//! The result of a command, and the forms that it is given in.

mod automaton;
mod evidence;
mod expected;
mod github;
#[cfg(feature = "report")]
mod html;
#[cfg(feature = "report")]
mod junit;
mod listing;
mod polyline;
mod provenance;
mod save;
#[cfg(feature = "cli")]
mod terminal_plot;
mod text;
mod violation;

pub use automaton::Automaton;
pub use evidence::{Evidence, MOST_PLOTTED_FAILURES};
pub use expected::Expected;
pub use listing::{FileResult, SignalResult};
pub use provenance::{Provenance, Required, Shard};
#[cfg(feature = "cli")]
pub use terminal_plot::Terminal;
pub use violation::{FailureKind, Violation};

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::closeness::Degree;
use crate::formats::infinite_as_null;

/// What a campaign, a replay or a comparison came to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// Something was judged, and all of it conforms.
    Pass,
    /// A failure was found.
    Fail,
    /// No failure was found, but that says nothing: nothing was judged, or the work was interrupted.
    Inconclusive,
}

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
    /// Whether Ctrl-C ended the work early.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub interrupted: bool,
    /// The failures, in the order in which they were found.
    pub failures: Vec<Failure>,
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
    /// What had to be assumed about the files that were compared.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// The command that gives this report again.
    #[serde(skip)]
    pub(crate) command: Option<String>,
    /// The error that ended the command, if one did.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) error: Option<String>,
}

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
    /// When they first part.
    pub time: f64,
    /// The specification's mode at that time.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mode: Option<String>,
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
    /// The failing run, and the one that it was shrunk from.
    #[serde(skip)]
    pub(crate) evidence: Option<Arc<Evidence>>,
    #[serde(skip)]
    pub(crate) original: Option<Arc<Evidence>>,
}

/// The parts of a specification that no test reached.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unreached {
    /// Modes, by name.
    pub modes: Vec<String>,
    /// Transitions, by their number in the file and their modes: `#2 cooling → heating on ON`.
    pub transitions: Vec<String>,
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
            interrupted: false,
            failures: Vec::new(),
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
    pub(crate) fn of_one(symptom: Option<&Violation>, deviation: f64, is_judged: bool) -> Self {
        let failures =
            symptom.map(|symptom| Failure::new(symptom, deviation)).into_iter().collect();
        Self { failures, ..Self::new(Verdict::of(symptom.is_some(), is_judged), deviation) }
    }

    /// For tests.
    ///
    /// # Panics
    /// With the summary, unless the verdict is [`Verdict::Pass`].
    #[track_caller]
    pub fn assert_pass(&self) {
        assert!(self.verdict == Verdict::Pass, "\n{self}");
    }

    pub(crate) fn write_json(&self, mut out: impl std::io::Write) -> std::io::Result<()> {
        serde_json::to_writer_pretty(&mut out, self)?;
        writeln!(out)
    }
}

impl Verdict {
    pub(crate) fn label(self) -> &'static str {
        match self {
            Verdict::Pass => "PASS",
            Verdict::Fail => "FAIL",
            Verdict::Inconclusive => "INCONCLUSIVE",
        }
    }

    pub(crate) fn of(failed: bool, is_judged: bool) -> Self {
        match (failed, is_judged) {
            (true, _) => Verdict::Fail,
            (false, true) => Verdict::Pass,
            (false, false) => Verdict::Inconclusive,
        }
    }
}

impl Failure {
    /// The message, with the file and the mode that it is in.
    pub(crate) fn headline(&self) -> String {
        let file = self.file.as_ref().map_or(String::new(), |file| format!("{file}: "));
        let mode = self.mode.as_ref().map_or(String::new(), |mode| format!(" (mode {mode})"));
        crate::words::printable(&format!("{file}{}{mode}", self.message))
    }

    pub(crate) fn new(symptom: &Violation, deviation: f64) -> Self {
        let Violation { kind, signal, action, time, mode, headline, detail } = symptom.clone();
        Self {
            kind,
            file: None,
            signal,
            action,
            time,
            mode,
            deviation,
            message: headline,
            detail,
            found_at_test: None,
            occurrences: None,
            shrink_runs: None,
            flaky: None,
            inputs: None,
            case: None,
            replay: None,
            evidence: None,
            original: None,
        }
    }
}

/// A path that is not UTF-8 must not cost the whole report.
fn path_as_text<S: serde::Serializer>(
    path: &Option<PathBuf>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    path.as_ref().map(|path| path.to_string_lossy()).serialize(serializer)
}
