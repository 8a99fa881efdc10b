//! How much the tests really tried: the time that was judged, and the input actions that were sent.

use serde::{Deserialize, Serialize};

use crate::words::{brief, count, quoted, rounded};

/// A pass must have judged this share of the requested time, unless the campaign sets another.
const LEAST_JUDGED: f64 = 0.5;
/// The note of a result with no judged time. `merge` drops it once another shard has passed.
pub const NOTHING_JUDGED: &str = "nothing was judged";

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Extent {
    pub requested_time: f64,
    pub judged_time: f64,
    /// What the user's own `max_jumps` kept from being judged.
    pub time_past_max_jumps: f64,
    /// What was left of the tests when both sides had ended the simulation.
    #[serde(default)]
    pub time_after_end: f64,
    pub input_actions: Vec<ActionCount>,
    /// Whether the tests vary any signal or parameter.
    pub has_other_inputs: bool,
    /// Whether the specification has choices, and follows the SUT.
    pub follows_sut: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ActionCount {
    pub name: String,
    pub requested: u64,
    pub sent: u64,
}

/// What an extent means for a report.
#[derive(Default)]
pub struct Assessment {
    /// If there are any, a pass is no verdict.
    pub objections: Vec<String>,
    pub warnings: Vec<String>,
}

impl Extent {
    /// The share of the requested time that was judged.
    pub fn judged(&self) -> f64 {
        if self.requested_time > 0.0 { self.judged_time / self.requested_time } else { 0.0 }
    }

    /// Adds other tests of the same campaign.
    pub fn include(&mut self, other: &Self) {
        self.requested_time += other.requested_time;
        self.judged_time += other.judged_time;
        self.time_past_max_jumps += other.time_past_max_jumps;
        self.time_after_end += other.time_after_end;
        for (own, other) in self.input_actions.iter_mut().zip(&other.input_actions) {
            own.requested = own.requested.saturating_add(other.requested);
            own.sent = own.sent.saturating_add(other.sent);
        }
    }

    /// `required` is the campaign's `require.judged`.
    pub fn assess(&self, required: Option<f64>) -> Assessment {
        let mut assessment = Assessment::default();
        self.assess_time(required, &mut assessment);
        self.assess_actions(&mut assessment);
        assessment
    }

    fn assess_time(&self, required: Option<f64>, assessment: &mut Assessment) {
        let judged = format!("only {} of the time was judged", percent(self.judged()));
        let excused = self.time_past_max_jumps + self.time_after_end;
        let with_excused = (self.judged_time + excused) / self.requested_time;
        match required {
            _ if self.judged_time <= 0.0 => assessment.objections.push(NOTHING_JUDGED.to_owned()),
            Some(required) if self.judged() < required => {
                assessment
                    .objections
                    .push(format!("{judged}, and the campaign requires {}", percent(required)));
            }
            None if with_excused < LEAST_JUDGED => {
                let least = percent(LEAST_JUDGED);
                assessment.objections.push(format!(
                    "{judged}, and a pass needs {least} (`require.judged` sets another share)"
                ));
            }
            None if self.judged() < LEAST_JUDGED => {
                let why = if self.time_after_end > self.time_past_max_jumps {
                    "both sides ended the simulation early"
                } else {
                    "`max_jumps` cut the tests short"
                };
                assessment.warnings.push(format!("{judged}, as {why}"));
            }
            _ => {}
        }
    }

    fn assess_actions(&self, assessment: &mut Assessment) {
        let why = if self.follows_sut {
            "it is sent only when every run of the specification that fits the SUT enables it, and one never did. \
             Is a hidden transition free to wait for ever? An invariant would set a deadline"
        } else {
            "the specification never enabled it"
        };
        let unsent =
            self.input_actions.iter().filter(|action| action.requested > 0 && action.sent == 0);
        for action in unsent.clone() {
            let requests = count(action.requested, "request");
            assessment.warnings.push(format!(
                "the input action {} was never sent, in {requests}: {why}",
                quoted(&action.name)
            ));
        }
        let sent_any = self.input_actions.iter().any(|action| action.sent > 0);
        if unsent.count() > 0 && !sent_any && !self.has_other_inputs {
            assessment.objections.push("no test had any input at all".to_owned());
        }
    }
}

/// "0.25 %". It is "100 %" only for the whole.
pub fn percent(share: f64) -> String {
    let shown = rounded(100.0 * share, 3);
    format!("{} %", brief(if share < 1.0 { shown.min(99.9) } else { shown }))
}
