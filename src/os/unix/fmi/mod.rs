//! What running an FMU needs from the platform.

mod logger;

use std::env::consts::{ARCH, DLL_EXTENSION};
use std::fmt::Write;
use std::fs::File;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

pub use libc::{calloc, free};
pub use logger::{LogSink, fmi2_logger};
pub use std::os::unix::fs::symlink;

const SYSTEM: &str = if cfg!(target_os = "macos") { "darwin" } else { "linux" };

/// Where FMI 2 keeps this platform's binary, from the root of the FMU.
pub fn fmi2_binary(identifier: &str) -> String {
    format!("binaries/{SYSTEM}{}/{identifier}.{DLL_EXTENSION}", usize::BITS)
}

/// Where FMI 3 keeps this platform's binary, from the root of the FMU.
pub fn fmi3_binary(identifier: &str) -> String {
    format!("binaries/{ARCH}-{SYSTEM}/{identifier}.{DLL_EXTENSION}")
}

/// An absolute path as a `file:` URI, which is how FMI 2 is told of a folder.
pub fn file_uri(path: &Path) -> String {
    let mut uri = "file://".to_owned();
    for &byte in path.as_os_str().as_bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            uri.push(byte.into());
        } else {
            let _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}

/// A path with a separator at its end, which is how FMI 3 is told of a folder.
pub fn folder_bytes(path: &Path) -> Vec<u8> {
    [path.as_os_str().as_bytes(), b"/"].concat()
}

/// Creates or empties a file that only this user may read, write and run. An FMU may hold programs.
pub fn create_executable(path: &Path) -> io::Result<File> {
    File::options().write(true).create(true).truncate(true).mode(0o700).open(path)
}
