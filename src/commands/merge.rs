//! Joins the results of shards into one.

use std::path::{Path, PathBuf};

use crate::campaign::corpus::case_files;
use crate::error::{Error, Result};
use crate::formats::{read_text, write_atomically};
use crate::os::shell_path;
use crate::report::{Failure, Provenance, Report, Shard, Verdict};
use crate::words::{self};

const LARGEST_REPORT: u64 = 256 << 20;

struct Part<'a> {
    folder: &'a Path,
    report: Report,
    origin: Provenance,
}

/// Shards with different seeds are rounds of one campaign, and each round must be whole.
pub fn merge(folders: &[PathBuf], out: &Path) -> Result<Report> {
    let is_out = |folder: &&PathBuf| {
        out.canonicalize().is_ok_and(|out| folder.canonicalize().is_ok_and(|folder| folder == out))
    };
    if let Some(folder) = folders.iter().find(is_out) {
        return Err(Error::in_file(
            folder,
            "--out must be another folder than those that are merged",
        ));
    }
    Report::withdraw(out);
    let (mut parts, mut gaps) = (Vec::new(), Vec::new());
    for folder in folders {
        match folder.join("report.json").exists() {
            true => parts.push(read(folder)?),
            false => gaps.push(format!("{} has no report.json", folder.display())),
        }
    }
    parts.sort_by_key(|part| (part.report.seed, part.origin.shard.index));
    let first = parts.first().ok_or_else(|| {
        Error::input(format!("there is nothing to merge: {}", words::list(&gaps)))
    })?;
    for (before, part) in parts.iter().zip(&parts[1..]) {
        let wrong = |cause: &str| {
            Err(Error::input(format!(
                "{} and {} {cause}",
                before.folder.display(),
                part.folder.display()
            )))
        };
        let (a, b) = (&before.origin, &part.origin);
        let shape = |report: &Report| {
            report
                .automaton
                .as_ref()
                .map(|automaton| (automaton.modes.len(), automaton.transitions.len()))
        };
        if a.campaign != b.campaign
            || shape(&before.report).zip(shape(&part.report)).is_some_and(|(a, b)| a != b)
        {
            return wrong("are results of different campaigns");
        } else if before.report.seed == part.report.seed
            && (a.shard.count, a.tests) != (b.shard.count, b.tests)
        {
            return wrong("were given different numbers of shards or of tests");
        } else if (before.report.seed, a.shard) == (part.report.seed, b.shard) {
            return wrong("are the same shard");
        }
    }
    let rounds: Vec<&[Part<'_>]> = parts.chunk_by(|a, b| a.report.seed == b.report.seed).collect();
    if rounds.len() > 1 && rounds.iter().all(|round| !missing(round).is_empty()) {
        return Err(Error::input(
            "the shards have different seeds, so they are of different campaigns",
        ));
    }
    gaps.extend(rounds.iter().flat_map(|round| missing(round)));

    let origin =
        Provenance { shard: Shard::WHOLE, is_finished: gaps.is_empty(), ..first.origin.clone() };
    let (subject, seed) = (first.report.subject.clone(), first.report.seed);
    let mut merged = Report {
        subject,
        seed,
        origin: Some(origin),
        tests: Some(0),
        cut_short: Some(0),
        ..Report::new(Verdict::Pass, 0.0)
    };
    for round in rounds {
        let earlier = merged.tests.unwrap_or(0);
        round.iter().try_for_each(|part| add(&mut merged, part, earlier, out))?;
    }
    merged.failures.sort_by_key(|failure| failure.found_at_test);
    merged.unreached = merged.automaton.as_ref().map(|automaton| automaton.unreached());
    let has_pass = parts.iter().any(|part| part.report.verdict == Verdict::Pass);
    merged.verdict = Verdict::of(
        parts.iter().any(|part| part.report.verdict == Verdict::Fail),
        has_pass && gaps.is_empty(),
    );
    merged.notes.retain(|note| !has_pass || note != "nothing was judged");
    merged.notes.splice(0..0, gaps);
    merged.apply_requirement();
    merged.save(out).map(|()| merged)
}

fn read(folder: &Path) -> Result<Part<'_>> {
    let path = folder.join("report.json");
    let report: Report = serde_json::from_str(&read_text(&path, LARGEST_REPORT)?)
        .map_err(|e| Error::in_file(&path, format!("this is no report: {e}")))?;
    match report.origin.clone().filter(|origin| origin.shard.is_valid()) {
        _ if report.format != 1 => Err(Error::in_file(
            &path,
            format!("this release reads format 1, not {}", report.format),
        )),
        Some(origin) => Ok(Part { folder, report, origin }),
        None => Err(Error::in_file(&path, "this is not the report of a campaign")),
    }
}

/// What keeps the shards of one seed from being the whole.
fn missing(round: &[Part<'_>]) -> Vec<String> {
    let count = round[0].origin.shard.count;
    let absent: Vec<String> = (1..=count)
        .filter(|&index| round.iter().all(|part| part.origin.shard.index != index))
        .map(|index| format!("{index}/{count}"))
        .collect();
    let unfinished = round
        .iter()
        .filter(|part| !part.origin.is_finished)
        .map(|part| format!("the shard in {} did not finish", part.folder.display()));
    (!absent.is_empty())
        .then(|| format!("shards are missing: {}", words::list(absent)))
        .into_iter()
        .chain(unfinished)
        .collect()
}

/// `earlier` is how many tests the rounds before this one had.
fn add(
    merged: &mut Report,
    Part { folder, report, origin }: &Part<'_>,
    earlier: u64,
    out: &Path,
) -> Result<()> {
    let sum = |a: Option<u64>, b: Option<u64>| Some(a.unwrap_or(0).saturating_add(b.unwrap_or(0)));
    (merged.tests, merged.cut_short) =
        (sum(merged.tests, report.tests), sum(merged.cut_short, report.cut_short));
    merged.deviation = merged.deviation.max(report.deviation);
    match (&mut merged.automaton, &report.automaton) {
        (Some(automaton), Some(more)) => automaton.include(more),
        (automaton, more) => *automaton = automaton.take().or(more.clone()),
    }
    match (&mut merged.degree, &report.degree) {
        (Some(degree), Some(more)) => degree.include(more),
        (degree, more) => *degree = degree.take().or(more.clone()),
    }
    let notes: Vec<String> =
        report.notes.iter().filter(|note| !merged.notes.contains(note)).cloned().collect();
    merged.notes.extend(notes);
    copy_files(case_files(&folder.join("corpus"))?, &out.join("corpus"))?;
    for failure in &report.failures {
        let found_at_test = failure.found_at_test.map(|test| {
            earlier.saturating_add(origin.shard.test(test.saturating_sub(1))).saturating_add(1)
        });
        let key = |failure: &Failure| {
            (failure.kind, failure.signal.clone(), failure.action.clone(), failure.mode.clone())
        };
        if let Some(known) = merged.failures.iter_mut().find(|known| key(known) == key(failure)) {
            known.occurrences = sum(known.occurrences.or(Some(1)), failure.occurrences.or(Some(1)));
            known.found_at_test = known.found_at_test.min(found_at_test);
        } else {
            merged.failures.push(Failure { found_at_test, ..moved(failure, folder, out)? });
        }
    }
    Ok(())
}

/// A failure with its files copied. The folder may since have been moved from where the report says.
fn moved(failure: &Failure, folder: &Path, out: &Path) -> Result<Failure> {
    let Some((old, number)) =
        failure.case.as_ref().and_then(|case| Some((case, case.parent()?.file_name()?)))
    else {
        return Ok(failure.clone());
    };
    let from = folder.join("failures").join(number);
    let files = std::fs::read_dir(&from)
        .map_err(|e| Error::in_file(&from, format!("cannot read the failure's folder: {e}")))?;
    let original = |folder: &Path| std::fs::read(folder.join("original.yaml")).ok();
    let mut places = (1_u64..).map(|number| out.join("failures").join(number.to_string()));
    let to = places.find(|to| !to.exists() || original(to) == original(&from)).unwrap_or_default();
    copy_files(files.flatten().map(|entry| entry.path()).filter(|path| path.is_file()), &to)?;
    let case = to.join("case.yaml");
    let replay = failure.replay.as_ref().and_then(|command| {
        Some(command.strip_suffix(&shell_path(old))?.to_owned() + &shell_path(&case))
    });
    Ok(Failure { case: Some(case), replay, ..failure.clone() })
}

fn copy_files(paths: impl IntoIterator<Item = PathBuf>, to: &Path) -> Result<()> {
    paths.into_iter().try_for_each(|path| {
        let mut file = std::fs::File::open(&path)
            .map_err(|e| Error::in_file(&path, format!("cannot read the file: {e}")))?;
        write_atomically(&to.join(path.file_name().unwrap_or_default()), |out| {
            std::io::copy(&mut file, out).map(drop)
        })
    })
}
