//! Runs a model: integrates its flows, locates its guards, and takes its transitions.
//!
//! `docs/simulation.md` explains the method.

mod choices;
mod flow;
mod halt;
mod locate;
mod machine;
mod piece;
mod run;
mod solver;
#[cfg(test)]
mod tests;
mod zeno;

pub use choices::{Choices, Chooser, Moment, Policy};
pub use halt::{Halt, HaltCause};
pub use machine::Limits;
pub use run::{Jump, Recorder, Recording, Run};
