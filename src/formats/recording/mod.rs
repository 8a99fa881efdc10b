//! What the readers of MAT and MDF files share: signals in groups, each with times of its own.
//!
//! A reader starts a group in a [`Recording`], fills [`Samples`] for each of the group's signals, and
//! puts what it leaves out into the [`Remarks`]. The groups are then merged into one trace.

mod groups;
mod merge;
mod names;
mod remarks;
mod samples;

pub use groups::{Recording, check_signal_count, check_times};
pub use names::{element_name, tell_apart};
pub use remarks::Remarks;
pub use samples::{Sample, Samples};
