//! A Python class with `reset` and `step`. It runs in a child interpreter, its *host*, or in the
//! interpreter that has loaded this crate.
//!
//! Either way `python/hyconform/_driver.py` calls it. That takes requests in blocks and numbers as
//! they are in memory, since text, or a call into Python for each step, costs more than most steps.

mod client;
mod host;
pub mod interpreter;
mod wire;

pub use client::{ClassClient, PythonClass};
pub use host::HostedClass;
#[cfg(feature = "python")]
pub use {client::Channel, interpreter::set_own_interpreter};
