//! Runs tests on a system of any kind, and records their traces.

mod instance;
mod start_failure;
mod stimulus;
mod system;
mod translation;

pub use system::System;
