//! (τ, ε)-closeness of two traces, as `docs/verdicts.md` defines it.
//!
//! Start at [`Judge`]. It takes the distance from each trace to the other (`directed_distance`). In one
//! direction, each accused row needs a near point of the other trace (`nearest_point`, with `fast_path` for the
//! easy rows), and each accused action needs a partner (`actions`).

mod accused_row;
mod actions;
mod block;
#[cfg(any(test, fuzzing))]
pub mod brute_force;
mod conformance;
mod conformance_file;
mod degree;
mod directed_distance;
mod fast_path;
mod judge;
mod mismatch;
mod nearest_point;
mod rows_to_judge;
mod signal_group;
#[cfg(test)]
mod tests;
mod transitivity;
mod window;

pub use conformance::{
    ActionMatching, Between, Conformance, Direction, EXACT, Norm, Relation, Tolerance, not_negative,
};
pub use conformance_file::ConformanceFile;
pub use degree::{Degree, DegreePoint};
pub use judge::Judge;
pub use mismatch::{Blame, Cause, Difference, Mismatch, Side};
