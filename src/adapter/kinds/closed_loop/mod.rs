//! A model with parts that are not models. Those are stepped in lockstep with its simulation.

mod definition;
mod part;
mod recorder;
mod sut;

pub use definition::{LoopAdapter, LoopPart, OutputTiming};
pub use part::Stepped;
pub use sut::LoopSut;
