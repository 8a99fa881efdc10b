//! Files and paths.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use rustix::fs::{AtFlags, CWD, linkat};

/// Whether `name` has no folder in it.
pub fn is_bare_name(name: &str) -> bool {
    !name.contains('/')
}

/// Whether a file in a folder can be called just this.
pub fn is_file_name(name: &str) -> bool {
    !matches!(name, "" | "." | "..") && !name.contains(['/', '\0'])
}

/// The absolute path of something that exists, with links resolved.
pub fn canonical(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize()
}

/// Renames a file in one step, over any that is there.
pub fn replace_file(from: &Path, to: &Path) -> io::Result<()> {
    std::fs::rename(from, to)
}

/// A file that has no name until it is given one, and so leaves nothing behind after a kill.
pub struct UnnamedFile {
    file: File,
    /// The path through which it can be linked into a folder.
    descriptor_path: PathBuf,
}

impl UnnamedFile {
    /// Creates one with the user's usual permissions. `None` where the operating system or the
    /// folder's file system has no such files.
    #[cfg(target_os = "linux")]
    pub fn create_in(folder: &Path) -> Option<Self> {
        use rustix::fs::{Mode, OFlags, open};
        use std::os::fd::AsRawFd;

        /// The umask takes away from this.
        const READ_WRITE_FOR_ALL: u32 = 0o666;
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(open(folder, flags, Mode::from(READ_WRITE_FOR_ALL)).ok()?);
        let descriptor_path = PathBuf::from(format!("/proc/self/fd/{}", file.as_raw_fd()));
        descriptor_path.exists().then_some(Self { file, descriptor_path })
    }

    #[cfg(not(target_os = "linux"))]
    pub fn create_in(_folder: &Path) -> Option<Self> {
        None
    }

    pub fn as_file(&self) -> &File {
        &self.file
    }

    /// Gives it a name. This fails if the name is taken.
    pub fn link(&self, path: &Path) -> io::Result<()> {
        Ok(linkat(CWD, &self.descriptor_path, CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}
