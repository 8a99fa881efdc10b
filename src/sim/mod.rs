//! Runs a model: integrates its flows, locates its guards, and takes its transitions.
//!
//! A run alternates between two things. While time passes, the switches of the mode are frozen (see
//! [`crate::expr`]), so its flow is smooth: the [`Solver`] steps it, and `locate` finds the first
//! time in each step at which a switch flips. At that instant the switches are evaluated again, and
//! the transitions that have become enabled may fire.
//!
//! Three layers do this. `state::HybridState` holds the mode and the variables, and moves them. A
//! [`Run`] knows which transitions can fire, and pauses where there is a choice. A [`Simulation`]
//! makes those choices by a fixed policy. `docs/simulation.md` explains the numerical method.
//!
//! - An **event** is an instant at which a switch may have flipped. Between events no output or
//!   hidden transition is enabled or disabled.
//! - A **jump** is the firing of a transition, or of a **move**: those of several parts that share
//!   an action.
//! - A **moving state** is one that has a flow in the present mode. The solver knows only those, by
//!   their positions among the mode's flows.
//! - A **piece** ([`Piece`]) is one solver step of the piecewise polynomial solution.
//! - A **boundary** is a multiple of the output step. Rows are written, and inputs change, at
//!   boundaries. Solver steps do not follow them.
//! - An **opening** ([`Opening`]) is an output or hidden transition that can fire at this instant.
//! - A **tick** is an instant at which the transitions with `every` are tried.
//! - A **segment** is a stretch of a delayed signal's past, as one polynomial. An **arrival** is an
//!   instant at which the next one comes out of its delay.
//! - The state **slides** along a surface on which its flow would chatter: see `sliding`.
//! - A **halt** ([`Halt`]) is the early end of a run.

mod bumps;
mod choice;
mod clocks;
mod clone_by_field;
mod delay_line;
#[cfg(test)]
mod delay_tests;
mod dormand_prince;
mod dynamics;
mod explicit;
mod frozen_flow;
mod halt;
mod implicit;
mod jump;
#[cfg(test)]
mod library_tests;
mod limits;
mod locate;
mod nudge;
#[cfg(test)]
mod parts_tests;
mod piece;
mod policy;
mod recording;
mod registers;
mod run;
#[cfg(test)]
mod sampled_tests;
mod segment;
mod simulate;
mod sliding;
mod small_matrix;
mod solver;
mod stall;
mod state;
#[cfg(test)]
mod stiff_tests;
mod stiffness;
mod taylor;
#[cfg(test)]
mod taylor_tests;
#[cfg(test)]
mod testing;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod transfer_tests;
mod zeno;

pub use choice::{ChoicePoint, Opening};
pub(crate) use clone_by_field::clone_by_field;
pub use dynamics::Dynamics;
pub use halt::{Halt, HaltCause};
pub use limits::Limits;
pub use piece::Piece;
pub use policy::{Choices, Plan, Simulation};
pub use recording::{Change, Firing, Jump, Path, Recorder, Recording};
pub use run::Run;
pub use simulate::{Simulated, Stimulus, Timing, simulate};
pub use solver::Solver;
