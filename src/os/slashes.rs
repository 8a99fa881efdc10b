//! Paths as they are written into files that other systems read.

use std::path::{MAIN_SEPARATOR, Path};

/// The path with forward slashes, which every system takes.
pub fn with_slashes(path: &Path) -> String {
    let text = path.to_string_lossy();
    // After this prefix Windows takes only backslashes.
    if text.starts_with(r"\\?\") { text.into_owned() } else { text.replace(MAIN_SEPARATOR, "/") }
}
