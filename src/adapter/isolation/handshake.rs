//! How a parent starts a host, and how a process knows that it is one.
//!
//! The check runs before `main` in every program that links this crate, so it must never hold by
//! accident. It takes three things together: a marker as the only argument, a variable that names
//! the process's real parent, and a job file that starts with our signature.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use tempfile::NamedTempFile;

use super::job::Job;
use crate::os;

const MARKER: &str = "--hyconform-host";
/// Holds the id of the parent process.
const PARENT_VARIABLE: &str = "HYCONFORM_HOST_PARENT";
/// Holds the path of the job file.
const JOB_VARIABLE: &str = "HYCONFORM_HOST";
/// The start of a job file. The job follows as JSON.
const SIGNATURE: &[u8] = b"hyconform host job\n";

/// The program and its script, if a host is not this executable. The job file is their argument.
static HOST_COMMAND: OnceLock<[PathBuf; 2]> = OnceLock::new();

/// Has hosts started by an interpreter, with a script that ends in `serve_as_host`.
#[cfg(feature = "python")]
pub fn set_host_command(interpreter: PathBuf, script: PathBuf) {
    HOST_COMMAND.get_or_init(|| [interpreter, script]);
}

/// Writes the job file, and returns it with the command that starts its host.
pub fn prepare(job: &Job) -> io::Result<(NamedTempFile, Command)> {
    let mut file = NamedTempFile::with_prefix("hyconform-")?;
    file.write_all(&[SIGNATURE, &serde_json::to_vec(job)?].concat())?;
    if let Some([interpreter, script]) = HOST_COMMAND.get() {
        let mut command = Command::new(interpreter);
        command.arg(script).arg(file.path());
        return Ok((file, command));
    }
    let mut command = Command::new(os::own_executable()?);
    command.arg(MARKER);
    command.env(PARENT_VARIABLE, std::process::id().to_string());
    command.env(JOB_VARIABLE, file.path());
    Ok((file, command))
}

/// The job file, if this process was started as a host. Otherwise it prints and changes nothing.
pub fn own_job_file() -> Option<PathBuf> {
    let parent: u32 = std::env::var(PARENT_VARIABLE).ok()?.parse().ok()?;
    let path = PathBuf::from(std::env::var_os(JOB_VARIABLE)?);
    (parent == os::parent_id() && has_marker() && has_signature(&path)).then_some(path)
}

fn has_marker() -> bool {
    let arguments = std::env::args_os();
    // Some C libraries, such as musl, show no arguments before `main`. There the rest must do.
    arguments.len() == 0 || arguments.skip(1).eq([MARKER])
}

fn has_signature(path: &Path) -> bool {
    let mut start = [0; SIGNATURE.len()];
    // Opening anything but a plain file could block.
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == SIGNATURE
}

pub fn read_job(path: &Path) -> io::Result<Job> {
    let bytes = std::fs::read(path)?;
    Ok(serde_json::from_slice(bytes.strip_prefix(SIGNATURE).unwrap_or_default())?)
}

/// Keeps the variables from the programs that the hosted code starts.
///
/// # Safety
/// No other thread may be running.
pub unsafe fn clear_variables() {
    for variable in [PARENT_VARIABLE, JOB_VARIABLE] {
        // SAFETY: as the caller promises.
        unsafe { std::env::remove_var(variable) };
    }
}
