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
    opened.map_err(|e| e.source().map_or_else(|| e.to_string(), ToString::to_string))
}
