//! Drives a system and records what it does.
//!
//! Each entry imports only from those above it.
//!
//! | | |
//! |---|---|
//! | `fault`, `io`, `sut`, `call`, `pipelined`, `panics` | the [`Sut`] trait, and what passes through it |
//! | `process` | child processes under a timeout |
//! | `names` | maps the specification's names and units to a system's own |
//! | `kinds` | one entry for each kind of system |
//! | `isolation` | runs a library or an FMU in a child process |
//! | `system_kind`, `registry` | [`Adapter`], which says how to make a system of any kind |
//! | `driver` | [`System`], which runs tests on one and records their traces |
//!
//! A new kind needs its code in `kinds`, a variant of [`Adapter`], and an arm in `Instance::start`.

mod call;
mod driver;
mod fault;
mod io;
mod isolation;
mod kinds;
mod names;
mod panics;
mod pipelined;
mod process;
mod registry;
mod sut;
mod system_kind;

pub use driver::System;
pub use fault::{Fault, FaultKind};
pub use io::Io;
pub use isolation::NativeCode;
pub use kinds::batch::{Batch, ReadFile};
pub use kinds::closed_loop::{LoopAdapter, LoopPart, OutputTiming};
pub use kinds::fmu::{Fmu, FmuKind, FmuOptions, ParameterValue};
pub use kinds::model::ModelAdapter;
pub use kinds::python::HostedClass;
pub use names::{NamesFile, Wiring};
pub use process::CommandLine;
pub use registry::Registry;
pub use sut::Sut;
pub use system_kind::Adapter;
#[cfg(feature = "python")]
pub use {
    isolation::{serve_as_host, set_host_command},
    kinds::batch::BatchFunction,
    kinds::python::{Channel, PythonClass, set_own_interpreter},
    panics::catch as catch_panic,
};

/// Reads bytes as a reply and as an FMU's description. Neither reader may panic.
#[cfg(fuzzing)]
pub fn read_anything(bytes: &[u8], interface: std::sync::Arc<crate::trace::Interface>) {
    let mut io = Io::new(interface);
    io.begin_call(0.0, 1.0, None);
    let read = kinds::command::read_reply(bytes, &mut io);
    let _ = io.end_call(read);
    assert!(io.trace.times().is_sorted());
    #[cfg(feature = "fmi")]
    let _ = str::from_utf8(bytes).map(kinds::fmu::Description::parse);
}
