//! Judges two recorded traces, two files or two folders.

mod comparison;
#[cfg(feature = "cli")]
mod disk;
mod time_spans;
mod group_report;
mod hints;
mod judge;
mod pairing;
mod parallel;
mod selection;
mod signal_group;
mod single_precision;
mod tolerances;
mod unmatched;
mod incomparable;

pub use comparison::Comparison;
#[cfg(feature = "cli")]
pub use disk::{Files, TauSource};
