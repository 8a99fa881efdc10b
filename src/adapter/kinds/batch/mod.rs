//! A program that is run once for each test, on files.

mod input;
mod output;
mod read_options;
mod run;

pub use input::InputTable;
pub use read_options::ReadFile;
pub use run::Batch;
