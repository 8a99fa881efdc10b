//! Opens a DLL, and finds out why one does not open.

use std::collections::BTreeSet;
use std::error::Error as _;
use std::path::{Path, PathBuf};

use libloading::os::windows::{LOAD_LIBRARY_AS_DATAFILE, LOAD_WITH_ALTERED_SEARCH_PATH, Library};
use object::read::pe::{ImageNtHeaders, PeFile};
use object::{FileKind, LittleEndian, pe};
use windows_sys::Win32::System::LibraryLoader::SetDllDirectoryW;

use super::ffi::wide;

#[cfg(target_pointer_width = "64")]
type OwnHeaders = pe::ImageNtHeaders64;
#[cfg(target_pointer_width = "32")]
type OwnHeaders = pe::ImageNtHeaders32;

/// The DLLs that it needs are looked for beside it first, also those that it loads later by name.
/// The error names any that are missing.
///
/// # Safety
/// It runs the library's initialisers.
pub unsafe fn open(path: &Path) -> Result<libloading::Library, String> {
    // The loader finds the folder only in an absolute path with backslashes.
    let path = std::path::absolute(path).map_err(|e| e.to_string())?;
    let mut name = path.clone().into_os_string();
    if path.extension().is_none() {
        // Otherwise it would add `.dll`.
        name.push(".");
    }
    // SAFETY: the folder's name ends in a zero. The rest is as the caller promises.
    let opened = unsafe {
        SetDllDirectoryW(wide(path.parent().unwrap_or(&path)).as_ptr());
        Library::load_with_flags(&name, LOAD_WITH_ALTERED_SEARCH_PATH)
    };
    opened.map(Into::into).map_err(|e| {
        diagnose(&path).unwrap_or(e.source().map_or_else(|| e.to_string(), ToString::to_string))
    })
}

// A DLL that is loaded serves every later one that imports it by name.
#[cfg(feature = "fmi")]
pub use open as open_globally;

#[cfg(feature = "fmi")]
pub fn has_global_python() -> bool {
    Library::open_already_loaded("python3.dll").is_ok()
}

/// The system says only that a module was not found, or is not valid. This says which, and why.
fn diagnose(path: &Path) -> Option<String> {
    let bytes = std::fs::read(path).ok()?;
    let bits = match FileKind::parse(&*bytes) {
        Ok(FileKind::Pe32) => 32,
        Ok(FileKind::Pe64) => 64,
        _ => return Some("it is no Windows DLL".to_owned()),
    };
    if bits != usize::BITS {
        return Some(format!("it is a {bits}-bit DLL, and this program is {}-bit", usize::BITS));
    }
    let missing = missing_imports(path);
    (!missing.is_empty()).then(|| {
        let names = Vec::from_iter(missing).join(", ");
        format!("it needs what is neither beside it nor on the PATH: {names}")
    })
}

/// Follows the imports of a DLL, and of the DLLs beside it that those name.
fn missing_imports(path: &Path) -> BTreeSet<String> {
    let mut missing = BTreeSet::new();
    let mut seen = BTreeSet::new();
    let mut pending: Vec<PathBuf> = vec![path.to_owned()];
    while let Some(dll) = pending.pop() {
        let bytes = std::fs::read(&dll).unwrap_or_default();
        for name in imports::<OwnHeaders>(&bytes).unwrap_or_default() {
            let beside = path.with_file_name(&name);
            if !seen.insert(name.to_lowercase()) {
                continue;
            } else if beside.is_file() {
                pending.push(beside);
            } else if !is_known_to_the_system(&name) {
                missing.insert(name);
            }
        }
    }
    missing
}

fn imports<Headers: ImageNtHeaders>(bytes: &[u8]) -> object::Result<Vec<String>> {
    let Some(table) = PeFile::<Headers>::parse(bytes)?.import_table()? else {
        return Ok(Vec::new());
    };
    let name = |import: object::Result<&pe::ImageImportDescriptor>| {
        Ok(String::from_utf8_lossy(table.name(import?.name.get(LittleEndian))?).into_owned())
    };
    table.descriptors()?.map(name).collect()
}

fn is_known_to_the_system(name: &str) -> bool {
    // These name no files, but sets of the system's functions.
    let is_api_set = ["api-ms-", "ext-ms-"].iter().any(|start| name.starts_with(start));
    // SAFETY: a file that is opened as data runs no code.
    is_api_set || unsafe { Library::load_with_flags(name, LOAD_LIBRARY_AS_DATAFILE) }.is_ok()
}
