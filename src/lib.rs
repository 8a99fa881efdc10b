//! Conformance testing for cyber-physical systems.
//!
//! hyconform generates inputs from a specification, drives an implementation with them, judges
//! whether the two agree within a time tolerance τ and a value tolerance ε, and shrinks a failure to
//! a case that a person can read.
//!
//! - Implement [`Sut`] for your system, and run a [`Campaign`] on it from a test.
//! - Register it with [`Cli`] to get the whole command line.
//! - Judge two recorded [`Trace`]s with a [`Comparison`].
//!
//! The README and the `docs` folder describe the files and what a verdict means.

#![warn(missing_docs)]

mod adapter;
mod campaign;
mod case;
mod check;
mod cli;
mod compare;
mod drive;
mod error;
mod expr;
mod file;
#[cfg(fuzzing)]
pub mod fuzzing;
pub mod hioco;
mod judge;
mod model;
mod report;
mod search;
mod shrink;
mod sim;
mod trace;
mod witness;
mod words;

pub use adapter::{Fault, Io, Sut};
pub use campaign::{Campaign, Case, Harness};
pub use cli::Cli;
pub use compare::Comparison;
pub use drive::FailureKind;
pub use error::{Error, ErrorKind};
pub use judge::{ActionMatching, Between, Degree, DegreePoint, Norm, Relation};
pub use model::Model;
pub use report::{Failure, Report, Unreached, Verdict};
pub use search::Strategy;
pub use trace::Trace;
