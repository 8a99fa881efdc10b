//! Picks the Python that hosts a class.

use std::path::PathBuf;
use std::sync::OnceLock;

use crate::os;

const VARIABLE: &str = "HYCONFORM_PYTHON";

static OWN: OnceLock<PathBuf> = OnceLock::new();

/// Notes the interpreter that has loaded this crate.
#[cfg(feature = "python")]
pub fn set_own_interpreter(path: PathBuf) {
    OWN.get_or_init(|| path);
}

/// The program for [`os::command`]: the one that the user names, or else our own, or else the system's.
pub fn name() -> String {
    let candidates = [std::env::var_os(VARIABLE).map(PathBuf::from), OWN.get().cloned()];
    let mut given = candidates.into_iter().flatten().filter(|path| !path.as_os_str().is_empty());
    let path = given.next().unwrap_or_else(|| "python3".into());
    // A host starts in another folder. Links are not resolved, since an environment's Python is one.
    let has_folder = !os::is_bare_name(&path.to_string_lossy());
    let path = if has_folder { std::path::absolute(&path).unwrap_or(path) } else { path };
    path.to_string_lossy().into_owned()
}
