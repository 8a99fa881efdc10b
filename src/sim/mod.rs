//! Runs a model: integrates its flows, locates its guards, and takes its transitions.
//!
//! `docs/simulation.md` explains the method.

mod dynamics;
mod flow;
mod halt;
mod implicit;
mod limits;
mod locate;
mod machine;
mod piece;
mod policy;
mod recording;
mod run;
mod simulate;
mod solver;
#[cfg(test)]
mod stiff_tests;
#[cfg(test)]
mod tests;
mod zeno;

pub use dynamics::Dynamics;
pub use halt::{Halt, HaltCause};
pub use limits::Limits;
pub use piece::Piece;
pub use policy::{Choices, Simulation};
pub use recording::{Firing, Jump, Path, Recorder, Recording};
pub use run::{Moment, Opening, Run};
pub use simulate::{Simulated, Stimulus, simulate};
pub use solver::Solver;
