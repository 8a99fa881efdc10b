//! Writes a file so that a reader, or a kill, never meets half of it.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::error::{Error, Result};
use crate::os::UnnamedFile;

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
            return file
                .link(path)
                .or_else(|_| Ok(names.make_in(folder, |name| file.link(name))?.persist(path)?));
        }
        // `create_new` gives the user's usual permissions; a plain temporary file is private.
        let file = names.make_in(folder, |name| File::create_new(name))?;
        fill(file.as_file())?;
        file.persist(path)?;
        Ok(())
    };
    write().map_err(|e: io::Error| Error::in_file(path, format!("cannot write the file: {e}")))
}
