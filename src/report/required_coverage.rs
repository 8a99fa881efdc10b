//! Holds a campaign's report to the coverage that the campaign requires.

use super::{Report, Required, Verdict};

/// A required share times a count can come out just above the whole number that was meant.
const ROUNDING: f64 = 1e-9;

impl Report {
    /// Turns a pass that reached too little of the specification into no verdict, with a note.
    ///
    /// Shards are held to that only once they are merged.
    pub(crate) fn apply_requirement(&mut self) {
        let Some(origin) = self.origin.as_ref().filter(|origin| origin.shard.count == 1) else {
            return;
        };
        let Some(automaton) = &self.automaton else { return };
        let Required { modes, transitions } = origin.require;
        let unreached = automaton.unreached();
        let parts = [
            ("modes", modes, unreached.modes.len(), automaton.modes.len()),
            ("transitions", transitions, unreached.transitions.len(), automaton.transitions.len()),
        ];
        for (what, required, missed, all) in parts {
            let reached = all - missed;
            if (reached as f64) < required * all as f64 - ROUNDING {
                let percent = crate::words::brief(100.0 * required);
                self.notes.push(format!(
                    "{reached} of {all} {what} were reached, and the campaign requires {percent} %"
                ));
                if self.verdict == Verdict::Pass {
                    self.verdict = Verdict::Inconclusive;
                }
            }
        }
    }
}
