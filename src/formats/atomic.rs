//! Writes a file so that a reader, or a kill, never meets half of it.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::error::{Error, Result};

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
        // A file that has no name until it is whole leaves nothing behind after a kill.
        #[cfg(target_os = "linux")]
        if let Some((file, link)) = nameless(folder) {
            use rustix::fs::{AtFlags, CWD, linkat};
            fill(&file)?;
            let name = |name: &Path| Ok(linkat(CWD, &link, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
            return name(path)
                .or_else(|_: io::Error| Ok(names.make_in(folder, name)?.persist(path)?));
        }
        // `create_new` gives the user's usual permissions; a plain temporary file is private.
        let file = names.make_in(folder, |name| File::create_new(name))?;
        fill(file.as_file())?;
        file.persist(path)?;
        Ok(())
    };
    write().map_err(|e: io::Error| Error::in_file(path, format!("cannot write the file: {e}")))
}

/// With the path by which it can be given a name. Not every file system has such files.
#[cfg(target_os = "linux")]
fn nameless(folder: &Path) -> Option<(File, String)> {
    use rustix::fs::{Mode, OFlags, open};
    let file =
        open(folder, OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC, Mode::from(0o666)).ok()?;
    let link = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(&file));
    Path::new(&link).exists().then(|| (file.into(), link))
}
