//! This process: its executable, its parent, its stack and its standard streams.

use std::fs::File;
use std::io;
use std::path::PathBuf;

/// The lowest file descriptor that is not a standard stream.
const FIRST_FREE_DESCRIPTOR: i32 = 3;

/// A path that starts this same program again.
pub fn own_executable() -> io::Result<PathBuf> {
    // This link holds even if the executable has been rebuilt meanwhile.
    let link = PathBuf::from("/proc/self/exe");
    if link.exists() { Ok(link) } else { std::env::current_exe() }
}

/// The id of the process that started this one, as [`std::process::id`] gives it there.
pub fn parent_id() -> u32 {
    std::os::unix::process::parent_id()
}

/// Does the work of the main thread, whose stack is large enough here.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    work()
}

/// Returns standard input and output as private files. From then on, other code in this process
/// reads an empty input, and what it prints goes to standard error.
///
/// Call it before any C code has printed, and while no other thread runs.
pub fn take_standard_streams() -> io::Result<(File, File)> {
    let input = rustix::io::fcntl_dupfd_cloexec(io::stdin(), FIRST_FREE_DESCRIPTOR)?;
    let output = rustix::io::fcntl_dupfd_cloexec(io::stdout(), FIRST_FREE_DESCRIPTOR)?;
    rustix::stdio::dup2_stdin(File::open("/dev/null")?)?;
    rustix::stdio::dup2_stdout(io::stderr())?;
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    {
        unsafe extern "C" {
            #[cfg_attr(target_os = "macos", link_name = "__stdoutp")]
            static stdout: *mut libc::FILE;
        }
        // Line buffering keeps C's last lines from being lost in a crash.
        // SAFETY: C's stream is not yet in use.
        unsafe { libc::setvbuf(stdout, std::ptr::null_mut(), libc::_IOLBF, 0) };
    }
    Ok((input.into(), output.into()))
}
