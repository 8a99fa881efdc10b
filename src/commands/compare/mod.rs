//! Judges two recorded traces, two files or two folders.

mod comparison;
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

pub use comparison::Comparison;
pub use disk::{Files, TauSource};
