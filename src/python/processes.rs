//! The processes that start as an interpreter: the command, and the hosts.

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

use super::supervision::guarded;
use crate::cli::Cli;
use crate::{adapter, os};

/// Has classes hosted by this interpreter, and native code by it with this script.
#[pyfunction]
pub fn set_interpreter(interpreter: PathBuf, native_host: PathBuf) {
    adapter::set_own_interpreter(interpreter.clone());
    adapter::set_host_command(interpreter, native_host);
}

/// Runs the command, and returns its exit status. `program` is how a shell would start it again.
#[pyfunction]
pub fn main(py: Python<'_>, program: Vec<String>, arguments: Vec<OsString>) -> PyResult<u8> {
    let program = os::shell_command(&program).unwrap_or_default();
    let arguments = Vec::from_iter(["hyconform".into()].into_iter().chain(arguments));
    py.detach(|| guarded(|| Ok(Cli::new().run_as(program, &arguments) as u8)))
}

/// Hosts a C library or an FMU, which may itself call into this interpreter, and ends the process.
#[pyfunction]
pub fn serve_host(py: Python<'_>, job_file: PathBuf) {
    py.detach(|| adapter::serve_as_host(&job_file))
}
