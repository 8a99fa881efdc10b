//! How the tests fared against one requirement.

use serde::{Deserialize, Serialize};

use super::Verdict;

/// The worst result of a requirement, or of an oracle of the user's own.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RequirementResult {
    /// Its name.
    pub name: String,
    /// Its verdict.
    pub verdict: Verdict,
    /// The least margin of any test. JSON has `null` for one that is infinite.
    #[serde(with = "crate::formats::infinite_as_null")]
    pub robustness: f64,
    /// Whether it passed only because no test met its condition.
    pub vacuous: bool,
}

impl RequirementResult {
    /// Widens the results so far to cover those of more tests.
    pub(crate) fn include(results: &mut Vec<Self>, more: impl IntoIterator<Item = Self>) {
        for new in more {
            let Some(known) = results.iter_mut().find(|known| known.name == new.name) else {
                results.push(new);
                continue;
            };
            known.robustness = known.robustness.min(new.robustness);
            known.vacuous &= new.vacuous;
            if new.verdict == Verdict::Fail {
                known.verdict = Verdict::Fail;
            }
        }
    }
}
