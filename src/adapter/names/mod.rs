//! Maps between the specification's names and units and a system's own.

mod file;
mod rules;
mod wiring;

pub use file::NamesFile;
pub use rules::Latch;
pub use wiring::Wiring;
