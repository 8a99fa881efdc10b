//! The standard streams as C code sees them.
//!
//! Windows has two C libraries: the universal one, and the old one that MinGW uses. Each has file
//! descriptors of its own, made from the process's handles when it is loaded. A DLL may use either.

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::ptr::null_mut;

use libloading::os::windows::{LOAD_LIBRARY_SEARCH_SYSTEM32, Library};

/// The size of a `FILE` in the old library, which keeps its streams in an array.
const OLD_FILE_SIZE: usize = if cfg!(target_pointer_width = "64") { 48 } else { 32 };
/// C's `_OUT_TO_STDERR`. Only the library that has started the program knows that it has a console.
/// The other would report a failed `assert` in a dialog, and wait for a click until the timeout.
const ERRORS_TO_STDERR: c_int = 1;

/// In both libraries, makes standard input empty and standard output a copy of standard error.
/// This closes the process's handles of the first two. Nothing is buffered any more, which keeps
/// the last lines from being lost in a crash: these libraries cannot buffer by lines. A failed
/// `assert` is printed too.
///
/// # Safety
/// No other thread may be running, and no C code may have printed.
pub unsafe fn redirect() -> Result<(), libloading::Error> {
    // SAFETY: the types are those of the C headers, and the libraries are never unloaded.
    unsafe {
        let universal = Library::load_with_flags("ucrtbase.dll", LOAD_LIBRARY_SEARCH_SYSTEM32)?;
        let old = Library::load_with_flags("msvcrt.dll", LOAD_LIBRARY_SEARCH_SYSTEM32)?;
        // Both hold the same handles. So both must close them before either opens another, which
        // could get the same number.
        for library in [&universal, &old] {
            library.pin()?;
            let close = library.get::<unsafe extern "C" fn(c_int) -> c_int>("_close")?;
            close(0);
            close(1);
        }
        let stream =
            universal.get::<unsafe extern "C" fn(c_uint) -> *mut c_void>("__acrt_iob_func")?;
        reopen(&universal, [stream(1), stream(2)])?;
        let streams = old.get::<unsafe extern "C" fn() -> *mut c_void>("__iob_func")?();
        reopen(&old, [1, 2].map(|index| streams.byte_add(index * OLD_FILE_SIZE)))
    }
}

/// # Safety
/// The library's descriptors 0 and 1 must be closed, and `outputs` must be its `stdout` and `stderr`.
unsafe fn reopen(library: &Library, outputs: [*mut c_void; 2]) -> Result<(), libloading::Error> {
    type Open = unsafe extern "C" fn(*const c_char, c_int, ...) -> c_int;
    type SetBuffer = unsafe extern "C" fn(*mut c_void, *mut c_char, c_int, usize) -> c_int;
    // SAFETY: the types are those of the C headers. Each call takes the lowest free descriptor.
    unsafe {
        library.get::<Open>("_open")?(c"NUL".as_ptr(), libc::O_RDONLY);
        library.get::<unsafe extern "C" fn(c_int) -> c_int>("_dup")?(2);
        library.get::<unsafe extern "C" fn(c_int) -> c_int>("_set_error_mode")?(ERRORS_TO_STDERR);
        for output in outputs {
            library.get::<SetBuffer>("setvbuf")?(output, null_mut(), libc::_IONBF, 0);
        }
    }
    Ok(())
}
