//! Which files to compare, and how to read them.

use std::path::Path;

use crate::commands::compare::parallel::in_parallel;
use crate::commands::compare::selection::Selection;
use crate::error::Result;
use crate::formats::ReadOptions;
use crate::trace::Trace;

/// Two files, or two folders.
pub struct Files<'a> {
    /// The reference's and the test's.
    pub paths: [&'a Path; 2],
    pub readings: [ReadOptions<'a>; 2],
    /// Globs for the files of a folder to take, if not the usual ones, and to leave out.
    pub included: &'a [String],
    pub excluded: &'a [String],
}

impl Files<'_> {
    /// Reads a reference and a test at once, and only the signals that may be compared.
    pub(super) fn read_pair(&self, paths: [&Path; 2], selection: &Selection) -> Result<[Trace; 2]> {
        let skips = [Selection::skips_in_reference, Selection::skips_in_test];
        let read = |file: usize| {
            let skip = |name: &str| skips[file](selection, name);
            Trace::read(
                paths[file],
                &ReadOptions { skip: Some(&skip), ..self.readings[file].clone() },
            )
        };
        let mut traces = in_parallel(paths.len(), paths.len(), read);
        let reference = traces.remove(0)?;
        let test = traces.remove(0)?;
        Ok([reference, test])
    }
}
