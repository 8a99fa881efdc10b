//! Monitors what is on the disk: a file, or a folder of them.

use std::path::Path;

use super::judge::Monitor;
use crate::commands::folder::{self, Selection};
use crate::error::{Error, Result};
use crate::formats::ReadOptions;
use crate::os::with_slashes;
use crate::report::{FileResult, Report, RequirementResult, Verdict};
use crate::stl::Syntax;
use crate::trace::Trace;

impl Monitor {
    /// In a folder, a file that cannot be read does not stop the others. Its error is in the report.
    pub(crate) fn judge_path(
        &self,
        path: &Path,
        reading: &ReadOptions<'_>,
        selection: Selection<'_>,
    ) -> Result<Report> {
        let parsed = self.parse()?;
        let mut report = if path.is_dir() {
            self.judge_folder(&parsed, path, reading, selection)?
        } else {
            self.judge_file(&parsed, path, reading)?
        };
        self.conclude(&mut report)?;
        Ok(Report { subject: Some(path.display().to_string()), ..report })
    }

    /// Reads only the signals that the formulas name.
    fn judge_file(
        &self,
        parsed: &[Syntax],
        path: &Path,
        reading: &ReadOptions<'_>,
    ) -> Result<Report> {
        let names: Vec<&str> = self.names(parsed).collect();
        let skip = |column: &str| {
            // A column may hold a whole array.
            let is_or_is_in = |name: &&str| {
                name.strip_prefix(column)
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
            };
            !names.iter().any(is_or_is_in)
        };
        let trace = Trace::read(path, &ReadOptions { skip: Some(&skip), ..reading.clone() })?;
        let in_file = |error: Error| error.with_note(format!("while judging {}", path.display()));
        self.judge_parsed(parsed.to_vec(), &trace).map_err(in_file)
    }

    fn judge_folder(
        &self,
        parsed: &[Syntax],
        root: &Path,
        reading: &ReadOptions<'_>,
        selection: Selection<'_>,
    ) -> Result<Report> {
        let listing = folder::list(root, selection)?;
        let mut report =
            Report { has_no_reference: true, ..Report::new(Verdict::Inconclusive, 0.0) };
        for name in &listing.traces {
            let part = self.judge_file(parsed, &root.join(name), reading);
            let part = part.unwrap_or_else(|error| Report::of_error(&error));
            RequirementResult::include(&mut report.requirements, part.requirements.clone());
            folder::add_file(&mut report, with_slashes(name), part);
        }
        FileResult::sort(&mut report.files);
        let is_undecided = |file: &FileResult| file.verdict == Verdict::Inconclusive;
        if report.verdict == Verdict::Pass && report.files.iter().any(is_undecided) {
            report.verdict = Verdict::Inconclusive;
        }
        report.notes.extend(listing.notes(root));
        Ok(report)
    }
}
