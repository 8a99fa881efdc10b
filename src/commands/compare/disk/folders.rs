//! Compares two folders, file by file.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use walkdir::WalkDir;

use super::files::Files;
use crate::closeness::Degree;
use crate::commands::compare::comparison::Comparison;
use crate::commands::compare::unmatched::UnmatchedPatterns;
use crate::error::{Error, Result};
use crate::report::{FileResult, MOST_PLOTTED_FAILURES, Report, Verdict, Violation};
use crate::words::{self, count};

/// The files that are taken for traces, unless the user names others.
const EXTENSIONS: [&str; 3] = ["csv", "tsv", "mat"];

/// The files under a folder, by their paths within it.
#[derive(Default)]
struct Listing {
    traces: BTreeSet<PathBuf>,
    /// Those that were passed over only for their extension.
    others: BTreeSet<PathBuf>,
}

/// A file that cannot be read does not stop the others. Its error is in the report.
pub fn judge(comparison: &Comparison, files: &Files<'_>) -> Result<Report> {
    let [reference_root, test_root] = files.paths;
    let references = list(reference_root, files)?;
    let tests = list(test_root, files)?.traces;
    let mut report = Report::new(Verdict::Inconclusive, 0.0);
    let mut unmatched = UnmatchedPatterns::new(comparison);
    let mut only_in_test = tests.clone();
    let mut degrees = Vec::new();
    let mut has_read_all = true;
    for name in &references.traces {
        let traces = partner(name, &references.traces, &tests).map(|partner| {
            only_in_test.remove(partner);
            files.read_pair(
                [&reference_root.join(name), &test_root.join(partner)],
                &comparison.selection,
            )
        });
        has_read_all &= matches!(traces, Some(Ok(_)));
        let mut part = match traces {
            None => missing_file(&test_root.join(name)),
            Some(Err(error)) => Report::of_error(&error),
            Some(Ok([reference, test])) => {
                unmatched.remove_matched(&reference, &test);
                let judged = comparison.judge_pair(reference, test);
                judged.unwrap_or_else(|error| Report::of_error(&Error::in_file(name, error)))
            }
        };
        degrees.extend(part.degree.take());
        add_file(&mut report, with_slashes(name), part);
    }
    match unmatched.finish() {
        Ok(warnings) => report.warnings.extend(warnings),
        // The name may be in a file that was not read.
        Err(error) if !has_read_all || references.traces.is_empty() => {
            report.warnings.push(error.to_string())
        }
        Err(error) => return Err(error),
    }
    FileResult::sort(&mut report.files);
    if report.verdict == Verdict::Pass && report.files.iter().any(lacks_verdict) {
        report.verdict = Verdict::Inconclusive;
    }
    add_degree(&mut report, degrees);
    if !has_read_all {
        report.degree.iter_mut().for_each(Degree::make_infinite);
    }
    report.notes.extend(notes_on_files_left_out(reference_root, &references, &only_in_test));
    Ok(report)
}

/// Only a file that has none of the signals that were picked may go unjudged.
fn lacks_verdict(file: &FileResult) -> bool {
    file.error.is_some() || (file.verdict == Verdict::Inconclusive && !file.signals.is_empty())
}

fn notes_on_files_left_out(
    root: &Path,
    references: &Listing,
    only_in_test: &BTreeSet<PathBuf>,
) -> Vec<String> {
    let lists = [
        ("only in the test's folder, and not compared", only_in_test),
        ("not taken for traces, unless --files names them", &references.others),
    ];
    let mut notes = Vec::new();
    for (what, paths) in lists.iter().filter(|(_, paths)| !paths.is_empty()) {
        notes.push(format!("{what}: {}", words::list(paths.iter().map(|path| with_slashes(path)))));
    }
    if references.traces.is_empty() {
        notes.push(format!("nothing was judged: {} has no trace files", root.display()));
    }
    notes
}

/// Lists the files under `root` that are neither hidden nor excluded. It follows links.
fn list(root: &Path, files: &Files<'_>) -> Result<Listing> {
    let included = globs(files.included)?;
    let excluded = globs(files.excluded)?;
    let mut listing = Listing::default();
    let walk = WalkDir::new(root).follow_links(true).into_iter();
    for entry in walk.filter_entry(|entry| entry.depth() == 0 || !entry.is_hidden()) {
        let entry =
            entry.map_err(|e| Error::in_file(root, format!("cannot list the folder: {e}")))?;
        let path = entry.path().strip_prefix(root).unwrap_or(entry.path());
        if !entry.file_type().is_file() || matches(&excluded, path) {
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

/// The test's file of the same name, or else one in another format that has no reference of its own.
fn partner<'a>(
    name: &Path,
    references: &BTreeSet<PathBuf>,
    tests: &'a BTreeSet<PathBuf>,
) -> Option<&'a PathBuf> {
    let extensions = EXTENSIONS.iter().flat_map(|lower| [lower.to_string(), lower.to_uppercase()]);
    let others = extensions.map(|extension| name.with_extension(extension));
    tests.get(name).or_else(|| {
        others.filter(|other| !references.contains(other)).find_map(|other| tests.get(&other))
    })
}

/// A path as it is reported, the same on every system.
fn with_slashes(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

fn missing_file(path: &Path) -> Report {
    let detail = format!("there is no {}", path.display());
    let violation =
        Violation::of_whole(None, 0.0, "the file is missing from the test".into(), detail);
    Report::of_one(Some(&violation), f64::INFINITY, true)
}

/// Adds the report on one file, whose failures, notes and warnings then name it.
fn add_file(report: &mut Report, path: String, mut part: Report) {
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
        error,
    });
    report.absorb(part);
}

/// Joins the degrees of the files, or notes why that cannot be done.
fn add_degree(report: &mut Report, degrees: Vec<Degree>) {
    let scale = |degree: &Degree| {
        (degree.is_absolute, degree.curve.iter().map(|point| point.tau).collect::<Vec<_>>())
    };
    if degrees.iter().any(|degree| scale(degree) != scale(&degrees[0])) {
        return report.notes.push(format!(
            "the degrees of the {} differ in their taus or their kinds of tolerance, and cannot be joined; name the taus, as in --degree=0,0.1",
            count(degrees.len(), "file")
        ));
    }
    for degree in degrees {
        report.degree.get_or_insert_with(|| degree.clone()).include(&degree);
    }
}
