//! Judges two recorded traces, two files or two folders.

mod comparison;
#[cfg(feature = "cli")]
mod disk;
mod extents;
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
mod whole_failures;

pub use comparison::Comparison;
#[cfg(feature = "cli")]
pub use disk::{Files, TauSource};
