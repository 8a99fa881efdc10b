//! Loads shared libraries, and reads their strings.

use std::borrow::Cow;
use std::ffi::{CStr, c_char};
use std::path::Path;

use super::platform::library;

/// A loaded shared library. Dropping it unloads it.
pub struct SharedObject(libloading::Library);

impl SharedObject {
    /// Loads a library and runs its initialisers. The error names a dependency that is missing.
    pub fn load(path: &Path) -> Result<Self, String> {
        // SAFETY: running this library's code is what the user has asked for.
        unsafe { library::open(path) }.map(Self).map_err(|cause| {
            format!("cannot load {}: {cause}", path.file_name().unwrap_or_default().display())
        })
    }

    /// Looks up an exported function.
    ///
    /// # Safety
    /// `F` must be the function's type, and the result must not outlive `self`.
    pub unsafe fn function<F: Copy>(&self, name: &str) -> Result<F, String> {
        // SAFETY: as the caller promises.
        let symbol = unsafe { self.0.get::<F>(name) };
        symbol.map(|symbol| *symbol).map_err(|_| format!("the library has no function `{name}`"))
    }
}

/// A C string as text. A null pointer is the empty text.
///
/// # Safety
/// `pointer` must be null, or a C string that outlives the result.
pub unsafe fn c_text<'a>(pointer: *const c_char) -> Cow<'a, str> {
    // SAFETY: as the caller promises.
    if pointer.is_null() { "".into() } else { unsafe { CStr::from_ptr(pointer) }.to_string_lossy() }
}
