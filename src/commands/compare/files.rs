//! Comparing what is on the disk.

use std::path::Path;

use super::Comparison;
use super::parallel::in_parallel;
use crate::error::{Error, Result};
use crate::formats::Reading;
use crate::report::Report;
use crate::trace::Trace;

/// Two files, or two folders.
pub struct Files<'a> {
    /// The reference's and the test's.
    pub paths: [&'a Path; 2],
    pub readings: [Reading<'a>; 2],
    /// Globs for the files of a folder to take, if not the usual ones, and to leave out.
    pub included: &'a [String],
    pub excluded: &'a [String],
}

impl Comparison {
    pub(crate) fn judge_files(&self, files: &Files<'_>) -> Result<Report> {
        self.check()?;
        let [reference, test] = files.paths;
        let report = match files.paths.map(Path::is_dir) {
            [true, true] => self.judge_trees(files)?,
            [false, false] => {
                let [reference, test] = self.read(files.paths, &files.readings)?;
                self.judge(reference, test)?
            }
            [is_reference, _] => {
                let (folder, other) =
                    if is_reference { (reference, test) } else { (test, reference) };
                let cause = format!("this is not a folder, as {} is", folder.display());
                return Err(Error::in_file(other, cause));
            }
        };
        let subject = format!("{} against {}", test.display(), reference.display());
        Ok(Report { subject: Some(subject), ..report })
    }

    /// Reads both files at once, and only the signals that may be compared.
    pub(super) fn read(
        &self,
        paths: [&Path; 2],
        readings: &[Reading<'_>; 2],
    ) -> Result<[Trace; 2]> {
        let read = |side: usize| {
            let skip = |name: &str| match side {
                0 => self.selection.skips_in_reference(name),
                _ => self.selection.skips_in_test(name),
            };
            Trace::read(paths[side], &Reading { skip: Some(&skip), ..readings[side].clone() })
        };
        let mut traces = in_parallel(2, 2, read);
        Ok([traces.remove(0)?, traces.remove(0)?])
    }
}
