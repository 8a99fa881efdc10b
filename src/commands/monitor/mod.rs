//! Judges recorded traces by requirements.

#[cfg(feature = "cli")]
mod disk;
mod judge;

pub use judge::Monitor;
