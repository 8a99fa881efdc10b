//! Child processes that can neither block us, fill our memory, nor outlive the run.

mod command_line;
mod log;
mod supervised;

pub use command_line::CommandLine;
pub use supervised::{Process, Silence};
