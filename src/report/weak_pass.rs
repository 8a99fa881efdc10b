//! Takes the verdict from a pass that has judged or reached too little.

use super::exercised::{Assessment, percent};
use super::{Report, Required, RequirementResult, Verdict};

/// Keeps a share such as 0.7 of 10 from asking for 8.
const ROUNDING: f64 = 1e-9;

impl Report {
    /// Sets `judged`, adds what there is to say about the extent of the tests, and makes a weak pass inconclusive.
    pub(crate) fn weigh(&mut self, required: Required) {
        self.judged = self.extent.as_ref().map(|extent| extent.judged());
        // A failure ends the tests early, and needs no such support.
        if self.verdict == Verdict::Fail {
            return;
        }
        let Assessment { objections, warnings } = self.assess(required);
        self.verdict = Verdict::of(false, self.verdict == Verdict::Pass && objections.is_empty());
        self.notes.extend(objections);
        self.warnings.extend(warnings);
    }

    /// Takes back what `weigh` said of a shard, which may not hold for the whole campaign.
    pub(crate) fn withdraw_assessment(&mut self, required: Required) {
        let Assessment { objections, warnings } = self.assess(required);
        if self.verdict == Verdict::Inconclusive && !objections.is_empty() {
            self.verdict = Verdict::Pass;
        }
        self.notes.retain(|note| !objections.contains(note));
        self.warnings.retain(|warning| !warnings.contains(warning));
    }

    fn assess(&self, required: Required) -> Assessment {
        let mut assessment =
            self.extent.as_ref().map(|extent| extent.assess(required.judged)).unwrap_or_default();
        assessment
            .objections
            .extend(self.requirements.iter().filter_map(RequirementResult::objection));
        assessment.warnings.extend(self.requirements.iter().filter_map(RequirementResult::warning));
        // One shard cannot be expected to reach what all must.
        if self.origin.as_ref().is_some_and(|origin| origin.shard.count == 1) {
            assessment.objections.extend(self.missing_coverage(required));
        }
        assessment
    }

    fn missing_coverage(&self, required: Required) -> Vec<String> {
        let Some(automaton) = &self.automaton else { return Vec::new() };
        let unreached = automaton.unreached();
        let parts = [
            ("modes", required.modes, unreached.modes.len(), automaton.modes.len()),
            (
                "transitions",
                required.transitions,
                unreached.transitions.len(),
                automaton.transitions.len(),
            ),
        ];
        let shortfall = |(what, required, missed, all): (&str, f64, usize, usize)| {
            let reached = all - missed;
            let is_short = (reached as f64) < required * all as f64 - ROUNDING;
            is_short.then(|| {
                format!(
                    "{reached} of {all} {what} were reached, and the campaign requires {}",
                    percent(required)
                )
            })
        };
        parts.into_iter().filter_map(shortfall).collect()
    }
}
