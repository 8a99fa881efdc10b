//! The result of a command, and the forms that it is given in.

#[cfg(feature = "report")]
mod action_lanes;
mod automaton;
mod combine;
mod evidence;
#[cfg(test)]
mod example;
mod expected;
mod extent;
mod failure;
mod github;
#[cfg(feature = "report")]
mod html;
#[cfg(feature = "report")]
mod junit;
mod listing;
mod polyline;
mod provenance;
mod requirement;
mod result;
mod save;
#[cfg(feature = "cli")]
mod terminal_plot;
mod text;
mod unreached;
mod verdict;
mod violation;
mod weak_pass;

pub use automaton::Automaton;
pub use evidence::{Evidence, MOST_PLOTTED_FAILURES};
pub use expected::Expected;
pub use extent::{ActionCount, Extent};
pub use failure::Failure;
pub use listing::{FileResult, SignalResult};
pub use provenance::{Provenance, Required, Shard};
pub use requirement::RequirementResult;
pub use result::Report;
#[cfg(feature = "cli")]
pub use terminal_plot::Terminal;
pub use unreached::Unreached;
pub use verdict::Verdict;
pub use violation::{FailureKind, Marginal, Violation};
