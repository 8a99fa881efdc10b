//! A child process in a job with all that it starts, so that they can be killed as one.

use std::io;
use std::os::windows::io::AsRawHandle;
use std::os::windows::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::sync::Arc;
use std::time::{Duration, Instant};

use windows_sys::Win32::Foundation::{ERROR_BAD_EXE_FORMAT, HANDLE, NTSTATUS, WAIT_TIMEOUT};
use windows_sys::Win32::System::Diagnostics::Debug::{
    GetErrorMode, SEM_FAILCRITICALERRORS, SEM_NOGPFAULTERRORBOX, SEM_NOOPENFILEERRORBOX,
    SetErrorMode,
};
use windows_sys::Win32::System::Threading::{
    CREATE_NO_WINDOW, CREATE_SUSPENDED, WaitForSingleObject,
};

use super::job::Job;
use crate::os::live_children::{self, Kill};

/// A dialog about a crash or a missing DLL would keep the child alive until its timeout.
const NO_DIALOGS: u32 = SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX | SEM_NOOPENFILEERRORBOX;
/// How long killed processes are given to go. One that is stuck in a driver may never do so.
const LONGEST_EXIT: Duration = Duration::from_secs(5);
/// How often we look whether they have gone.
const EXIT_INTERVAL: Duration = Duration::from_millis(1);

// The standard library keeps the handle of the child's thread to itself, which rules out `ResumeThread`.
#[link(name = "ntdll")]
unsafe extern "system" {
    fn NtResumeProcess(process: HANDLE) -> NTSTATUS;
}

/// Dropping it kills the job.
pub struct ProcessTree {
    root: Child,
    job: Arc<Job>,
}

impl ProcessTree {
    /// Starts a command in a new job. It gets a hidden console of its own, so that the user's
    /// Ctrl-C cannot reach it and pass for a crash.
    pub fn spawn(command: &mut Command) -> io::Result<Self> {
        let job = Arc::new(Job::new()?);
        // It must start nothing before it is in the job.
        command.creation_flags(CREATE_NO_WINDOW | CREATE_SUSPENDED);
        let root = live_children::add(|| {
            let mut root = without_dialogs(|| command.spawn()).map_err(explain)?;
            job.add(&root).and_then(|()| resume(&root)).inspect_err(|_| _ = root.kill())?;
            let job = job.clone();
            let kill: Kill = Box::new(move || job.kill());
            let id = root.id();
            Ok((root, id, kill))
        })?;
        Ok(Self { root, job })
    }

    /// A handle that is signalled when the child ends, unless it has ended.
    pub fn awaited(&self) -> Option<HANDLE> {
        let handle = self.root.as_raw_handle();
        // SAFETY: `root` keeps the handle open.
        (unsafe { WaitForSingleObject(handle, 0) } == WAIT_TIMEOUT).then_some(handle)
    }

    /// Whether the child itself has ended.
    pub fn has_ended(&self) -> bool {
        self.awaited().is_none()
    }

    /// Kills the job, and waits until it is empty, since its files cannot be removed before.
    /// Returns how the child ended, if it had done so before this call.
    pub fn kill(&mut self) -> Option<ExitStatus> {
        let status = self.root.try_wait().ok().flatten();
        self.job.kill();
        let start = Instant::now();
        while !(self.has_ended() && self.job.is_empty()) && start.elapsed() < LONGEST_EXIT {
            std::thread::sleep(EXIT_INTERVAL);
        }
        status
    }
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        self.kill();
        live_children::remove(self.root.id());
    }
}

/// The system's words for a script, which Unix starts by its first line, are "%1 is not a valid
/// Win32 application".
fn explain(error: io::Error) -> io::Error {
    if error.raw_os_error() != Some(ERROR_BAD_EXE_FORMAT.cast_signed()) {
        return error;
    }
    io::Error::other(
        "it is no Windows program; a script needs its interpreter, as in [python3, sut.py]",
    )
}

fn resume(child: &Child) -> io::Result<()> {
    // SAFETY: `child` keeps the handle open.
    match unsafe { NtResumeProcess(child.as_raw_handle()) } {
        0.. => Ok(()),
        status => Err(io::Error::other(format!("it cannot be resumed ({status:#010X})"))),
    }
}

/// A child inherits the error mode, so ours is changed while `spawn` runs.
fn without_dialogs<T>(spawn: impl FnOnce() -> T) -> T {
    // SAFETY: these only read and set a flag of the process.
    let previous = unsafe { SetErrorMode(GetErrorMode() | NO_DIALOGS) };
    let spawned = spawn();
    // SAFETY: as above.
    unsafe { SetErrorMode(previous) };
    spawned
}
