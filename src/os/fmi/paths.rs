//! Where an FMU keeps its binary, and how it is told of a folder.

use std::env::consts::{ARCH, DLL_EXTENSION};
use std::fmt::Write;
use std::path::{MAIN_SEPARATOR_STR, Path};

use crate::os::placeholders::{SYSTEM, fmi2_platform};
use crate::os::platform::fmi::{path_bytes, uri_path};

/// Where FMI 2 keeps this platform's binary, from the root of the FMU.
pub fn fmi2_binary(identifier: &str) -> String {
    format!("binaries/{}/{identifier}.{DLL_EXTENSION}", fmi2_platform())
}

/// Where FMI 3 keeps this platform's binary, from the root of the FMU.
pub fn fmi3_binary(identifier: &str) -> String {
    format!("binaries/{ARCH}-{SYSTEM}/{identifier}.{DLL_EXTENSION}")
}

/// An absolute path as a `file:` URI, which is how FMI 2 is told of a folder.
pub fn file_uri(path: &Path) -> String {
    let mut uri = "file://".to_owned();
    for byte in uri_path(path) {
        if byte.is_ascii_alphanumeric() || b"/:-._~".contains(&byte) {
            uri.push(byte.into());
        } else {
            let _ = write!(uri, "%{byte:02X}");
        }
    }
    uri
}

/// A path with a separator at its end, which is how FMI 3 is told of a folder.
pub fn folder_bytes(path: &Path) -> Vec<u8> {
    [&path_bytes(path), MAIN_SEPARATOR_STR.as_bytes()].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The forms are those of RFC 8089.
    #[test]
    fn a_folder_becomes_a_uri() {
        let cases: &[(&str, &str)] = if cfg!(windows) {
            &[
                (r"C:\no such\ü", "file:///C:/no%20such/%C3%BC"),
                (r"\\?\C:\a\b", "file:///C:/a/b"),
                (r"\\host\share\a", "file://host/share/a"),
                (r"\\?\UNC\host\share\a", "file://host/share/a"),
            ]
        } else {
            &[("/no such/ü", "file:///no%20such/%C3%BC")]
        };
        for (path, uri) in cases {
            assert_eq!(file_uri(Path::new(path)), *uri);
        }
    }
}
