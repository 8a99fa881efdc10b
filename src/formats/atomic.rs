//! Writes a file so that a reader, or a kill, never meets half of it.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use tempfile::TempPath;

use crate::error::{Error, Result};
use crate::os::{self, UnnamedFile};

pub fn write_atomically(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let fill = |file: &File| {
        let mut writer = BufWriter::new(file);
        content(&mut writer).and_then(|()| writer.flush())
    };
    let write = || {
        let folder = path.parent().filter(|p| !p.as_os_str().is_empty()).unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        let names = tempfile::Builder::new();
        if let Some(file) = UnnamedFile::create_in(folder) {
            fill(file.as_file())?;
            // A link cannot replace a file, so that takes a temporary name and a rename.
            return file.link(path).or_else(|_| {
                rename(names.make_in(folder, |name| file.link(name))?.into_temp_path(), path)
            });
        }
        // `create_new` gives the user's usual permissions; a plain temporary file is private.
        let file = names.make_in(folder, |name| File::create_new(name))?;
        fill(file.as_file())?;
        rename(file.into_temp_path(), path)
    };
    write().map_err(|e: io::Error| Error::in_file(path, format!("cannot write the file: {e}")))
}

/// The temporary file is removed if it cannot take its place.
fn rename(mut temporary: TempPath, path: &Path) -> io::Result<()> {
    os::replace_file(&temporary, path).map(|()| temporary.disable_cleanup(true))
}
