//! Compares two folders, file by file.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::files::Files;
use crate::closeness::Degree;
use crate::commands::compare::comparison::Comparison;
use crate::commands::compare::pairing::LoneSignals;
use crate::commands::compare::unmatched::UnmatchedPatterns;
use crate::commands::folder::{EXTENSIONS, Selection, add_file, list};
use crate::error::{Error, Result};
use crate::os::with_slashes;
use crate::report::{FileResult, Report, Verdict, Violation};
use crate::words::{self, count};

/// A file that cannot be read does not stop the others. Its error is in the report.
pub fn judge(comparison: &Comparison, files: &Files<'_>) -> Result<Report> {
    let [reference_root, test_root] = files.paths;
    let selection = Selection { included: files.included, excluded: files.excluded };
    let references = list(reference_root, selection)?;
    let tests = list(test_root, selection)?.traces;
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
                let judged = comparison.judge_pair(reference, test, LoneSignals::ByName);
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
    if !only_in_test.is_empty() {
        let paths = words::list(only_in_test.iter().map(|path| with_slashes(path)));
        report.notes.push(format!("only in the test's folder, and not compared: {paths}"));
    }
    report.notes.extend(references.notes(reference_root));
    Ok(report)
}

/// Only a file that has none of the signals that were picked may go unjudged.
fn lacks_verdict(file: &FileResult) -> bool {
    file.error.is_some() || (file.verdict == Verdict::Inconclusive && !file.signals.is_empty())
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

fn missing_file(path: &Path) -> Report {
    let detail = format!("there is no {}", path.display());
    let violation =
        Violation::of_whole(None, 0.0, "the file is missing from the test".into(), detail);
    Report::of_one(Some(&violation), f64::INFINITY, true)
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
