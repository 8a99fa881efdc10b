//! The files of an FMU.

use std::fs::File;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

pub use std::os::unix::fs::symlink;

/// A path as C code is given it.
pub fn path_bytes(path: &Path) -> Vec<u8> {
    path.as_os_str().as_bytes().to_vec()
}

/// What follows `file://` in the URI of an absolute path, before it is escaped.
pub fn uri_path(path: &Path) -> Vec<u8> {
    path_bytes(path)
}

/// Creates or empties a file that only this user may read, write and run. An FMU may hold programs.
pub fn create_executable(path: &Path) -> io::Result<File> {
    File::options().write(true).create(true).truncate(true).mode(0o700).open(path)
}
