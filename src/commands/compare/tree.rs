//! Compares two folders, file by file.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use walkdir::WalkDir;

use super::selection::Unmatched;
use super::{Comparison, Files};
use crate::closeness::Degree;
use crate::error::{Error, Result};
use crate::report::Violation;
use crate::report::{FileResult, MOST_PLOTTED_FAILURES, Report, Verdict};
use crate::words::{self, count};

const EXTENSIONS: [&str; 3] = ["csv", "tsv", "mat"];

impl Comparison {
    /// A file that cannot be read does not stop the others. Its error is in the report.
    pub(super) fn judge_trees(&self, files: &Files<'_>) -> Result<Report> {
        let [reference_root, test_root] = files.paths;
        let (references, others) = list(reference_root, files)?;
        let (tests, _) = list(test_root, files)?;
        let (mut report, mut unmatched) =
            (Report::new(Verdict::Inconclusive, 0.0), Unmatched::new(self));
        let (mut extra, mut degrees, mut has_read_all) = (tests.clone(), Vec::new(), true);
        for name in &references {
            let partner = partner(name, &references, &tests);
            let traces = partner.map(|partner| {
                extra.remove(partner);
                self.read([&reference_root.join(name), &test_root.join(partner)], &files.readings)
            });
            has_read_all &= matches!(traces, Some(Ok(_)));
            let part = traces.map_or(Ok(missing(&test_root.join(name))), |traces| {
                let [reference, test] = traces?;
                unmatched.strike_off(&reference, &test);
                self.run(reference, test).map_err(|error| Error::in_file(name, error))
            });
            let mut part = part.unwrap_or_else(|error| Report::of_error(&error));
            degrees.extend(part.degree.take());
            add(&mut report, shown(name), part);
        }
        match unmatched.finish() {
            Ok(warnings) => report.warnings.extend(warnings),
            // The name may be in a file that was not read.
            Err(error) if !has_read_all || references.is_empty() => {
                report.warnings.push(error.to_string())
            }
            Err(error) => return Err(error),
        }
        FileResult::sort(&mut report.files);
        // Only a file that has none of the signals that were picked may go unjudged.
        let is_open = |file: &FileResult| {
            file.error.is_some()
                || (file.verdict == Verdict::Inconclusive && !file.signals.is_empty())
        };
        if report.verdict == Verdict::Pass && report.files.iter().any(is_open) {
            report.verdict = Verdict::Inconclusive;
        }
        add_degree(&mut report, degrees, has_read_all);
        let lists = [
            ("only in the test's folder, and not compared", extra),
            ("not taken for traces, unless --files names them", others),
        ];
        for (what, paths) in lists.iter().filter(|(_, paths)| !paths.is_empty()) {
            report
                .notes
                .push(format!("{what}: {}", words::list(paths.iter().map(|path| shown(path)))));
        }
        if references.is_empty() {
            report.notes.push(format!(
                "nothing was judged: {} has no trace files",
                reference_root.display()
            ));
        }
        Ok(report)
    }
}

/// The trace files under a folder, and the other files, by their paths within it.
fn list(root: &Path, files: &Files<'_>) -> Result<(BTreeSet<PathBuf>, BTreeSet<PathBuf>)> {
    let (included, excluded) = (globs(files.included)?, globs(files.excluded)?);
    let (mut traces, mut others) = (BTreeSet::new(), BTreeSet::new());
    let walk = WalkDir::new(root).follow_links(true).into_iter();
    for entry in walk.filter_entry(|entry| entry.depth() == 0 || !entry.is_hidden()) {
        let entry =
            entry.map_err(|e| Error::in_file(root, format!("cannot list the folder: {e}")))?;
        let path = entry.path().strip_prefix(root).unwrap_or(entry.path());
        let matches = |set: &GlobSet| {
            path.ancestors().any(|part| {
                set.is_match(part) || part.file_name().is_some_and(|name| set.is_match(name))
            })
        };
        let extension = path.extension().unwrap_or_default();
        if !entry.file_type().is_file() || matches(&excluded) {
            continue;
        } else if matches(&included)
            || (included.is_empty() && EXTENSIONS.iter().any(|e| extension.eq_ignore_ascii_case(e)))
        {
            traces.insert(path.to_owned());
        } else if included.is_empty() {
            others.insert(path.to_owned());
        }
    }
    Ok((traces, others))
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

fn shown(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

fn missing(path: &Path) -> Report {
    let detail = format!("there is no {}", path.display());
    let symptom =
        Violation::of_whole(None, 0.0, "the file is missing from the test".into(), detail);
    Report::of_one(Some(&symptom), f64::INFINITY, true)
}

fn add(report: &mut Report, path: String, mut part: Report) {
    let pictured = report.failures.iter().filter(|failure| failure.evidence.is_some()).count();
    for (failure, place) in part.failures.iter_mut().zip(pictured..) {
        failure.file = Some(path.clone());
        // The traces of a whole suite may not fit in memory.
        failure.evidence.take_if(|_| place >= MOST_PLOTTED_FAILURES);
    }
    for remark in part.notes.iter_mut().chain(&mut part.warnings).filter(|r| !r.contains(&path)) {
        *remark = format!("{path}: {remark}");
    }
    let (signals, error) = (std::mem::take(&mut part.signals), part.error.take());
    report.files.push(FileResult {
        path,
        verdict: part.verdict,
        deviation: part.deviation,
        signals,
        error,
    });
    report.absorb(part);
}

fn add_degree(report: &mut Report, degrees: Vec<Degree>, has_read_all: bool) {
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
    report.degree.iter_mut().filter(|_| !has_read_all).for_each(Degree::make_infinite);
}
