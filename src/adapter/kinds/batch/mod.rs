//! A system that is run once for each test: a program on files, or a function on arrays.

#[cfg(feature = "python")]
mod function;
mod gaps;
mod input;
mod output;
mod read_options;
mod run;

#[cfg(feature = "python")]
pub use function::BatchFunction;
pub use input::InputTable;
pub use read_options::ReadFile;
pub use run::{Batch, BatchSystem};
