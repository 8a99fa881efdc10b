//! The files of an FMU.

use std::fs::File;
use std::io;
use std::path::Path;

use super::files::ascii_form;

/// A path as C code is given it: in UTF-8, as the standard demands. Many FMUs pass that to `fopen`,
/// so it is in ASCII where it can be.
pub fn path_bytes(path: &Path) -> Vec<u8> {
    let text = path.to_string_lossy();
    let text = match text.strip_prefix(r"\\?\") {
        Some(rest) => rest.strip_prefix(r"UNC\").map_or(rest.to_owned(), |s| format!(r"\\{s}")),
        None => text.into_owned(),
    };
    ascii_form(Path::new(&text)).unwrap_or(text).into_bytes()
}

/// What follows `file://` in the URI of an absolute path, before it is escaped.
pub fn uri_path(path: &Path) -> Vec<u8> {
    let slash = |byte| if byte == b'\\' { b'/' } else { byte };
    let path: Vec<u8> = path_bytes(path).into_iter().map(slash).collect();
    path.strip_prefix(b"//").map_or_else(|| [b"/", &path[..]].concat(), <[u8]>::to_vec)
}

/// Creates or empties a file. Windows runs a program by its extension.
pub fn create_executable(path: &Path) -> io::Result<File> {
    File::create(path)
}

/// Stands in for a link to a file in the same folder, since only an administrator may make one.
/// If its target is not there yet, it is left out: such links are among other systems' binaries.
pub fn symlink(target: impl AsRef<Path>, link: impl AsRef<Path>) -> io::Result<()> {
    let target = link.as_ref().with_file_name(target.as_ref());
    if target.is_file() { std::fs::hard_link(target, link) } else { Ok(()) }
}
