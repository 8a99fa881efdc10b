//! The result of a command, and the forms that it is given in.

#[cfg(feature = "report")]
mod action_lanes;
mod evidence;
mod exercised;
mod failure;
mod github;
#[cfg(feature = "report")]
mod html;
#[cfg(feature = "report")]
mod junit;
mod mode_coverage;
mod of_comparison;
mod part_verdicts;
mod polyline;
mod provenance;
mod requirement;
mod result;
mod save;
#[cfg(feature = "cli")]
mod terminal_plot;
#[cfg(test)]
mod test_fixture;
mod text;
mod tolerance_band;
mod unreached;
mod verdict;
mod violation;
mod weak_pass;

pub use evidence::{Evidence, MOST_PLOTTED_FAILURES};
pub use exercised::{ActionCount, Extent, NOTHING_JUDGED};
pub use failure::Failure;
#[cfg(feature = "python")]
pub use html::Page;
pub use mode_coverage::Automaton;
pub use part_verdicts::{FileResult, SignalResult};
pub use provenance::{Provenance, Required, Shard};
pub use requirement::RequirementResult;
pub use result::Report;
#[cfg(feature = "cli")]
pub use terminal_plot::Terminal;
pub use tolerance_band::Expected;
pub use unreached::Unreached;
pub use verdict::Verdict;
pub use violation::{FailureKind, Marginal, Violation};
