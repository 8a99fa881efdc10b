//! Compares what is on the disk: two files or two folders.

mod files;
mod folders;
mod settings_file;

pub use files::Files;
pub use settings_file::TauSource;

use super::comparison::Comparison;
use crate::error::{Error, Result};
use crate::report::Report;

impl Comparison {
    /// Judges two files or two folders. One of each is an error.
    pub(crate) fn judge_files(&self, files: &Files<'_>) -> Result<Report> {
        self.check()?;
        let [reference, test] = files.paths;
        let not_a_folder = |path, folder: &std::path::Path| {
            Error::in_file(path, format!("this is not a folder, as {} is", folder.display()))
        };
        let report = match (reference.is_dir(), test.is_dir()) {
            (true, true) => folders::judge(self, files)?,
            (true, false) => return Err(not_a_folder(test, reference)),
            (false, true) => return Err(not_a_folder(reference, test)),
            (false, false) => {
                let [reference, test] = files.read_pair(files.paths, &self.selection)?;
                self.judge(reference, test)?
            }
        };
        let subject = format!("{} against {}", test.display(), reference.display());
        Ok(Report { subject: Some(subject), ..report })
    }
}
