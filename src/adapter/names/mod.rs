//! Maps between the specification's names and units and a system's own.

mod conversions;
mod file;
mod wiring;

pub use conversions::Latch;
pub use file::NamesFile;
pub use wiring::Wiring;
