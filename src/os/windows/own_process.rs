//! This process: its executable, its parent, its stack and its standard streams.

use std::fs::File;
use std::io;
use std::os::windows::io::{AsHandle, IntoRawHandle};
use std::path::PathBuf;
use std::ptr::null_mut;

use windows_sys::Wdk::System::Threading::{NtQueryInformationProcess, ProcessBasicInformation};
use windows_sys::Win32::System::Console::{STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, SetStdHandle};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, PROCESS_BASIC_INFORMATION};

use super::c_streams;

/// What the main thread has on Linux and macOS. Here it has one or two MiB.
const LARGE_STACK: usize = 8 << 20;

/// A path that starts this same program again.
pub fn own_executable() -> io::Result<PathBuf> {
    std::env::current_exe()
}

/// The id of the process that started this one, as [`std::process::id`] gives it there.
pub fn parent_id() -> u32 {
    let mut facts = PROCESS_BASIC_INFORMATION::default();
    let size = size_of_val(&facts) as u32;
    let to = (&raw mut facts).cast();
    // SAFETY: the buffer is of the type that is asked for. On a failure it keeps its zeros.
    unsafe {
        NtQueryInformationProcess(
            GetCurrentProcess(),
            ProcessBasicInformation,
            to,
            size,
            null_mut(),
        )
    };
    facts.InheritedFromUniqueProcessId as u32
}

/// Does the work of the main thread with as much stack as that has on Unix.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().name("main".into()).stack_size(LARGE_STACK);
        let thread = builder.spawn_scoped(scope, work).expect("a first thread can be started");
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// Returns standard input and output as private files. From then on, other code in this process
/// reads an empty input, and what it prints goes to standard error.
///
/// Call it before any C code has printed, and while no other thread runs.
pub fn take_standard_streams() -> io::Result<(File, File)> {
    let input = io::stdin().as_handle().try_clone_to_owned()?;
    let output = io::stdout().as_handle().try_clone_to_owned()?;
    let new_input = File::open("NUL")?;
    let new_output = io::stderr().as_handle().try_clone_to_owned()?;
    // SAFETY: it is as early as the caller promises. The new handles are never closed.
    unsafe {
        c_streams::redirect().map_err(io::Error::other)?;
        SetStdHandle(STD_INPUT_HANDLE, new_input.into_raw_handle());
        SetStdHandle(STD_OUTPUT_HANDLE, new_output.into_raw_handle());
    }
    Ok((input.into(), output.into()))
}
