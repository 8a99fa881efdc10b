//! Opens a shared library.

use std::error::Error as _;
use std::path::Path;

use libloading::Library;

/// The error is the loader's own message, which names a dependency that is missing.
///
/// # Safety
/// It runs the library's initialisers.
pub unsafe fn open(path: &Path) -> Result<Library, String> {
    // SAFETY: as the caller promises.
    let opened = unsafe { Library::new(path) };
    opened.map_err(cause)
}

/// As [`open`], and its symbols serve the libraries that are opened later.
///
/// # Safety
/// As for [`open`].
#[cfg(feature = "fmi")]
pub unsafe fn open_globally(path: &Path) -> Result<Library, String> {
    use libloading::os::unix::{self, RTLD_GLOBAL, RTLD_LAZY};
    // SAFETY: as the caller promises.
    let opened = unsafe { unix::Library::open(Some(path), RTLD_LAZY | RTLD_GLOBAL) };
    opened.map(Into::into).map_err(cause)
}

#[cfg(feature = "fmi")]
pub fn has_global_python() -> bool {
    let process = libloading::os::unix::Library::this();
    // SAFETY: the symbol is not used.
    unsafe { process.get::<*const ()>("Py_IsInitialized") }.is_ok()
}

fn cause(error: libloading::Error) -> String {
    error.source().map_or_else(|| error.to_string(), ToString::to_string)
}
