//! Builds the report of a comparison from those of its parts.

use super::{Failure, Report, SignalResult, Verdict};

impl Failure {
    pub(crate) fn as_signal_result(&self) -> SignalResult {
        SignalResult {
            name: self.signal.clone().unwrap_or_default(),
            verdict: Verdict::Fail,
            deviation: self.deviation,
            time: Some(self.time),
        }
    }
}

impl Report {
    /// Adds the result of a part of the same comparison. A failure outweighs a pass, and a pass no verdict.
    pub(crate) fn absorb(&mut self, part: Self) {
        let is = |verdict| self.verdict == verdict || part.verdict == verdict;
        self.verdict = Verdict::of(is(Verdict::Fail), is(Verdict::Pass));
        self.deviation = self.deviation.max(part.deviation);
        self.failures.extend(part.failures);
        self.signals.extend(part.signals);
        self.warnings.extend(part.warnings);
        for note in part.notes {
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
    }
}
