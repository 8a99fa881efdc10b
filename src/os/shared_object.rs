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
        Self::of(path, unsafe { library::open(path) })
    }

    fn of(path: &Path, opened: Result<libloading::Library, String>) -> Result<Self, String> {
        opened.map(Self).map_err(|cause| {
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

/// For code that expects the process to have a Python.
#[cfg(feature = "fmi")]
impl SharedObject {
    /// A script that prints the interpreter's executable and its shared library as a JSON list, or else nothing.
    ///
    /// A Python that is built without the library may still find the system's one of the same version.
    pub const FIND_PYTHON: &str = r#"
import ctypes.util, json, os, sys, sysconfig
setting = lambda name: sysconfig.get_config_var(name) or ""
version = "%d.%d" % sys.version_info[:2]
stem = "python" + (setting("LDVERSION") or version)
folders = [os.path.join(sys.base_prefix, "lib"), setting("LIBDIR"), setting("PYTHONFRAMEWORKPREFIX"), sys.base_prefix]
names = [setting("INSTSONAME"), "lib%s.so.1.0" % stem, "lib%s.so" % stem, "lib%s.dylib" % stem, "python3.dll"]
paths = [os.path.join(folder, name) for folder in folders if folder for name in names if not name.endswith(".a")]
library = next(filter(os.path.isfile, paths), None) or ctypes.util.find_library(stem)
if library:
    print(json.dumps([sys.executable, library]))
"#;

    /// Whether this process has a Python whose functions any library can call.
    pub fn has_python() -> bool {
        library::has_global_python()
    }

    /// As [`Self::load`], and the libraries that are loaded later can call its functions.
    pub fn load_globally(path: &Path) -> Result<Self, String> {
        // SAFETY: the user has asked to run code that needs this library.
        Self::of(path, unsafe { library::open_globally(path) })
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
