//! The `simulate` command.

mod flags;
mod input;
mod json;
mod run;

pub use flags::SimulateFlags;
