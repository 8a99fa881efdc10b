//! Pass, fail, or neither.

use serde::{Deserialize, Serialize};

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
