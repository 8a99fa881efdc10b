//! Maps between the specification's names and units and a system's own.

mod file;
mod conversions;
mod wiring;

pub use file::NamesFile;
pub use conversions::Latch;
pub use wiring::Wiring;
