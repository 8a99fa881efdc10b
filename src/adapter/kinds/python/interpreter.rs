//! Finds the Python that hosts a class.

use std::env;
use std::path::PathBuf;
use std::sync::OnceLock;

const VARIABLE: &str = "HYCONFORM_PYTHON";
/// On Windows an environment has only `python`, and an installation may put only `py` on the PATH.
const USUAL_NAMES: [&str; 3] = ["python3", "python", "py"];

static OWN: OnceLock<PathBuf> = OnceLock::new();

/// Notes the interpreter that has loaded this crate.
#[cfg(feature = "python")]
pub fn set_own_interpreter(path: PathBuf) {
    OWN.get_or_init(|| path);
}

/// The one that the user names, or else our own, or else the first on the PATH. A path is made
/// absolute, since a host starts in another folder. Links stay, since an environment's Python is one.
pub fn find() -> Result<PathBuf, String> {
    let named = env::var_os(VARIABLE).filter(|name| !name.is_empty()).map(PathBuf::from);
    let found = named.or_else(|| OWN.get().cloned()).or_else(first_on_path);
    let path =
        found.ok_or_else(|| format!("there is no Python on the PATH; {VARIABLE} can name one"))?;
    let has_folder = path.components().count() > 1;
    Ok(if has_folder { std::path::absolute(&path).unwrap_or(path) } else { path })
}

/// Folder by folder, so that an active environment wins whatever its Python is called.
fn first_on_path() -> Option<PathBuf> {
    let names = USUAL_NAMES.map(|name| format!("{name}{}", env::consts::EXE_SUFFIX));
    env::split_paths(&env::var_os("PATH")?)
        .find_map(|folder| names.iter().map(|name| folder.join(name)).find(|path| path.is_file()))
}
