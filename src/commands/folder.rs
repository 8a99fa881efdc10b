//! The trace files of a folder, and one report on them all.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use walkdir::WalkDir;

use crate::error::{Error, Result};
use crate::os::with_slashes;
use crate::report::{FileResult, MOST_PLOTTED_FAILURES, Report};
use crate::words;

/// The files that are taken for traces, unless the user names others.
pub const EXTENSIONS: [&str; 6] = ["csv", "tsv", "mat", "xlsx", "xlsm", "mf4"];

/// The files under a folder, by their paths within it.
#[derive(Default)]
pub struct Listing {
    pub traces: BTreeSet<PathBuf>,
    /// Those that were passed over only for their extension.
    others: BTreeSet<PathBuf>,
}

/// Globs for the files to take, if not the usual ones, and for those to leave out.
#[derive(Clone, Copy)]
pub struct Selection<'a> {
    pub included: &'a [String],
    pub excluded: &'a [String],
}

impl Listing {
    /// What a reader should know of the files that were left out.
    pub fn notes(&self, root: &Path) -> Vec<String> {
        let mut notes = Vec::new();
        if !self.others.is_empty() {
            let paths = words::list(self.others.iter().map(|path| with_slashes(path)));
            notes.push(format!("not taken for traces, unless --files names them: {paths}"));
        }
        if self.traces.is_empty() {
            notes.push(format!("nothing was judged: {} has no trace files", root.display()));
        }
        notes
    }
}

/// Lists the files under `root` that are neither hidden nor excluded. It follows links.
pub fn list(root: &Path, selection: Selection<'_>) -> Result<Listing> {
    let included = globs(selection.included)?;
    let excluded = globs(selection.excluded)?;
    let mut listing = Listing::default();
    let walk = WalkDir::new(root).follow_links(true).into_iter();
    for entry in walk.filter_entry(|entry| entry.depth() == 0 || !entry.is_hidden()) {
        let entry =
            entry.map_err(|e| Error::in_file(root, format!("cannot list the folder: {e}")))?;
        let path = entry.path().strip_prefix(root).unwrap_or(entry.path());
        // Excel keeps such a file beside a workbook that is open.
        let is_lock = entry.file_name().as_encoded_bytes().starts_with(b"~$");
        if !entry.file_type().is_file() || is_lock || matches(&excluded, path) {
            continue;
        }
        let extension = path.extension().unwrap_or_default();
        let is_usual = EXTENSIONS.iter().any(|usual| extension.eq_ignore_ascii_case(usual));
        if matches(&included, path) || (included.is_empty() && is_usual) {
            listing.traces.insert(path.to_owned());
        } else if included.is_empty() {
            listing.others.insert(path.to_owned());
        }
    }
    Ok(listing)
}

/// Whether a glob matches the path or the name of the file, or of a folder that it is in.
fn matches(globs: &GlobSet, path: &Path) -> bool {
    path.ancestors().any(|part| {
        globs.is_match(part) || part.file_name().is_some_and(|name| globs.is_match(name))
    })
}

fn globs(patterns: &[String]) -> Result<GlobSet> {
    let mut set = GlobSetBuilder::new();
    for pattern in patterns {
        set.add(GlobBuilder::new(pattern).build().map_err(Error::input)?);
    }
    set.build().map_err(Error::input)
}

/// Adds the report on one file, whose failures, notes and warnings then name it.
pub fn add_file(report: &mut Report, path: String, mut part: Report) {
    let plotted = report.failures.iter().filter(|failure| failure.evidence.is_some()).count();
    for (failure, place) in part.failures.iter_mut().zip(plotted..) {
        failure.file = Some(path.clone());
        // The traces of a whole suite may not fit in memory.
        failure.evidence.take_if(|_| place >= MOST_PLOTTED_FAILURES);
    }
    for remark in part.notes.iter_mut().chain(&mut part.warnings).filter(|r| !r.contains(&path)) {
        *remark = format!("{path}: {remark}");
    }
    let signals = std::mem::take(&mut part.signals);
    let error = part.error.take();
    report.files.push(FileResult {
        path,
        verdict: part.verdict,
        deviation: part.deviation,
        signals,
        requirements: std::mem::take(&mut part.requirements),
        error,
    });
    report.absorb(part);
}
