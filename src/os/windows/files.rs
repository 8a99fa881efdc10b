//! Files and paths.

use std::fs::File;
use std::io;
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use windows_sys::Win32::Foundation::{ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION, MAX_PATH};
use windows_sys::Win32::Storage::FileSystem::GetShortPathNameW;

use super::ffi::wide;

/// The waits between tries to replace a file. Virus scanners and indexers hold new files briefly.
const RETRY_MILLISECONDS: [u64; 7] = [10, 20, 40, 80, 160, 320, 640];
/// Opening one of these, in any folder and with any extension, opens a device.
const DEVICES: [&str; 6] = ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"];

/// Whether `name` has no folder and no drive in it.
pub fn is_bare_name(name: &str) -> bool {
    !name.contains(['/', '\\', ':'])
}

/// Whether a file in a folder can be called just this.
pub fn is_file_name(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_ascii_uppercase();
    let port = stem.strip_prefix("COM").or(stem.strip_prefix("LPT"));
    let is_port = port.is_some_and(|n| n.chars().count() == 1 && n.chars().all(char::is_numeric));
    let is_forbidden = |c: char| c < ' ' || r#"<>:"/\|?*"#.contains(c);
    !(name.is_empty()
        || name.ends_with(['.', ' '])
        || name.contains(is_forbidden)
        || DEVICES.contains(&&*stem)
        || is_port)
}

/// The absolute path of something that exists, with links resolved where that leaves a path that
/// all programs take. Few take one that starts with `\\?\`, as on a network drive.
pub fn canonical(path: &Path) -> io::Result<PathBuf> {
    let is_plain = |path: &PathBuf| match path.components().next() {
        Some(Component::Prefix(prefix)) => !prefix.kind().is_verbatim(),
        _ => true,
    };
    match dunce::canonicalize(path).ok().filter(is_plain) {
        Some(resolved) => Ok(resolved),
        None => path.metadata().and_then(|_| std::path::absolute(dunce::simplified(path))),
    }
}

/// The path if it is ASCII, or else its short form if it has one that is. Much C code reads paths in
/// the system's code page, and so cannot open one under a user's name in another script.
pub fn ascii_form(path: &Path) -> Option<String> {
    if let Some(text) = path.to_str().filter(|text| text.is_ascii()) {
        return Some(text.to_owned());
    }
    let mut buffer = [0; MAX_PATH as usize];
    // SAFETY: the path ends in a zero, and the buffer is as long as the call is told.
    let length = unsafe { GetShortPathNameW(wide(path).as_ptr(), buffer.as_mut_ptr(), MAX_PATH) };
    let short = String::from_utf16(buffer.get(..length as usize)?).ok()?;
    (length > 0 && short.is_ascii()).then_some(short)
}

/// Renames a file in one step, over any that is there. It waits about a second for another program
/// to close either.
pub fn replace_file(from: &Path, to: &Path) -> io::Result<()> {
    let is_held = |error: &io::Error| {
        let code = error.raw_os_error().unwrap_or_default().cast_unsigned();
        matches!(code, ERROR_ACCESS_DENIED | ERROR_SHARING_VIOLATION) && !to.is_dir()
    };
    let mut waits = RETRY_MILLISECONDS.into_iter();
    loop {
        let error = match std::fs::rename(from, to) {
            Err(error) if is_held(&error) => error,
            other => return other,
        };
        let Some(wait) = waits.next() else {
            let cause = format!("{error}; is it open in another program?");
            return Err(io::Error::new(error.kind(), cause));
        };
        std::thread::sleep(Duration::from_millis(wait));
    }
}

/// Windows has no files without a name.
pub enum UnnamedFile {}

impl UnnamedFile {
    pub fn create_in(_folder: &Path) -> Option<Self> {
        None
    }

    pub fn as_file(&self) -> &File {
        match *self {}
    }

    pub fn link(&self, _path: &Path) -> io::Result<()> {
        match *self {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The rules are those of Microsoft's "Naming Files, Paths, and Namespaces".
    #[test]
    fn devices_drives_and_streams_are_no_file_names() {
        for name in ["a.txt", ".git", "Übung 1", "console.c", "COM10", "comb"] {
            assert!(is_file_name(name), "{name}");
        }
        for name in ["", "..", "a.", "a ", "C:", "a:b", "a?", "a\\b", "nul", "Aux.c", "com1.a.b"] {
            assert!(!is_file_name(name), "{name}");
        }
    }
}
