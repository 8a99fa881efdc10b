//! Conformance testing for cyber-physical systems.
//!
//! hyconform generates inputs from a specification, drives an implementation with them, judges
//! whether the two agree within a time tolerance τ and a value tolerance ε, and shrinks a failure to
//! a case that a person can read.
//!
//! - Implement [`Sut`] for your system, and run a [`Campaign`] on it from a test.
//! - Register it with [`Cli`] to get the whole command line.
//! - Judge two recorded [`Trace`]s with a [`Comparison`], or one by requirements with a [`Monitor`].
//!
//! The README and the `docs` folder describe the files and what a verdict means.

#![warn(missing_docs)]
// Much of every module serves only the command line. The default build finds what is truly dead.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod adapter;
mod campaign;
mod case;
#[cfg(feature = "cli")]
mod cli;
mod closeness;
mod commands;
mod demo;
mod error;
mod expr;
mod formats;
#[cfg(fuzzing)]
pub mod fuzzing;
mod locks;
mod model;
mod oracle;
mod os;
#[cfg(feature = "python")]
mod python;
mod report;
mod search;
mod shrink;
mod sim;
mod stl;
mod trace;
mod words;

pub use adapter::{Fault, Io, Sut};
pub use campaign::{Campaign, Event, Harness};
pub use case::named::Case;
pub use case::{Shape, Wave};
#[cfg(feature = "cli")]
pub use cli::Cli;
pub use closeness::{ActionMatching, Between, Degree, DegreePoint, Norm, Relation};
pub use commands::compare::Comparison;
pub use commands::monitor::Monitor;
pub use error::{Error, ErrorKind};
pub use model::{ModeBuilder, Model, ModelBuilder, TransitionBuilder};
pub use oracle::Margin;
pub use oracle::conformance::hioco;
pub use report::{Failure, FailureKind, Marginal, Report, RequirementResult, Unreached, Verdict};
pub use search::Strategy;
pub use trace::{Interface, Trace};

/// Runs the manual's Rust examples as doctests.
#[cfg(all(doctest, feature = "proptest"))]
#[doc = include_str!("../docs/rust.md")]
struct ManualExamples;
