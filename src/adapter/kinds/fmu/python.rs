//! FMUs that are written in Python. Their binaries expect the process to have an interpreter.

use std::ffi::{CString, c_char, c_int, c_void};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use crate::adapter::kinds::python::interpreter;
use crate::os::{self, SharedObject};

/// A binary that embeds Python imports one of these.
const ENTRY_POINTS: [&[u8]; 2] = [b"Py_Initialize", b"Py_IsInitialized"];

/// An installation of Python that can be loaded into a process.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Python {
    /// It decides which packages are seen, as in a virtual environment.
    executable: String,
    library: PathBuf,
}

/// Whether a binary calls Python, and has no library of Python beside it.
pub fn is_needed_by(binary: &Path) -> bool {
    let neighbours = binary.parent().and_then(|folder| folder.read_dir().ok());
    let is_python = |name: String| name.trim_start_matches("lib").starts_with("python3");
    let mut names = neighbours.into_iter().flatten().flatten().map(|entry| entry.file_name());
    if names.any(|name| is_python(name.to_string_lossy().to_lowercase())) {
        return false;
    }
    let bytes = std::fs::read(binary).unwrap_or_default();
    ENTRY_POINTS.iter().any(|name| memchr::memmem::find(&bytes, name).is_some())
}

impl Python {
    /// Asks the usual interpreter, and then any others of its name on the PATH. The error says what to install.
    pub fn find() -> Result<Self, String> {
        let name = interpreter::name();
        let path = std::env::var_os("PATH").unwrap_or_default();
        let namesakes = std::env::split_paths(&path).map(|folder| folder.join(&name));
        let others = namesakes.filter(|program| os::is_bare_name(&name) && program.is_file());
        let mut programs = [PathBuf::from(&name)].into_iter().chain(others);
        programs.find_map(|program| Self::of(&program.to_string_lossy())).ok_or_else(|| {
            "the FMU needs Python, and none with a shared library (libpython) was found; \
             install that, or name such an interpreter in HYCONFORM_PYTHON"
                .to_owned()
        })
    }

    fn of(program: &str) -> Option<Self> {
        let mut command = os::command(
            program,
            vec!["-c".into(), SharedObject::FIND_PYTHON.into()],
            Path::new("."),
        );
        let output = command.stdin(Stdio::null()).output().ok()?;
        let (executable, library) = serde_json::from_slice(&output.stdout).ok()?;
        Some(Self { executable, library })
    }

    /// Loads and starts it, unless this process has a Python. It then stays, since Python and its
    /// extensions cannot be started twice.
    pub fn start(&self) -> Result<(), String> {
        static STARTED: OnceLock<Result<(), String>> = OnceLock::new();
        let start = || if SharedObject::has_python() { Ok(()) } else { self.load_and_initialise() };
        STARTED.get_or_init(start).clone()
    }

    fn load_and_initialise(&self) -> Result<(), String> {
        type Decode = unsafe extern "C" fn(*const c_char, *mut usize) -> *const c_void;
        let library = Box::leak(Box::new(SharedObject::load_globally(&self.library)?));
        let executable = CString::new(&*self.executable).map_err(|e| e.to_string())?;
        // SAFETY: the types are those of Python's stable interface, which lets the first two be
        // called before the initialisation. The library and the decoded name are never freed.
        unsafe {
            let decode: Decode = library.function("Py_DecodeLocale")?;
            let set_name: unsafe extern "C" fn(*const c_void) =
                library.function("Py_SetProgramName")?;
            let initialise: unsafe extern "C" fn(c_int) = library.function("Py_InitializeEx")?;
            let release_lock: unsafe extern "C" fn() -> *mut c_void =
                library.function("PyEval_SaveThread")?;
            set_name(decode(executable.as_ptr(), std::ptr::null_mut()));
            let installs_signal_handlers = 0;
            initialise(installs_signal_handlers);
            release_lock();
        }
        Ok(())
    }
}
