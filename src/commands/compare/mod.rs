//! Judges two recorded traces, two files or two folders.

mod comparison;
#[cfg(feature = "cli")]
mod disk;
mod gaps;
mod group_report;
mod hints;
mod incomparable;
mod judge;
mod pairing;
mod parallel;
mod selection;
mod signal_group;
mod single_precision;
mod time_spans;
mod tolerances;
mod units;
mod unmatched;

pub use comparison::Comparison;
#[cfg(feature = "cli")]
pub use disk::{Files, TauSource};
