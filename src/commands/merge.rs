//! Joins the results of shards into one.

use std::path::{Path, PathBuf};

use crate::campaign::case_files;
use crate::error::{Error, Result};
use crate::formats::{read_text, write_atomically};
use crate::os::shell_path;
use crate::report::{
    Failure, NOTHING_JUDGED, Provenance, Report, RequirementResult, Shard, Verdict,
};
use crate::words;

/// In bytes. A report holds no traces, so a real one is far smaller.
const LARGEST_REPORT: u64 = 256 << 20;

/// What one shard left in its output folder.
struct ShardResult<'a> {
    folder: &'a Path,
    report: Report,
    origin: Provenance,
}

/// Joins the reports, failures and corpora in `folders`, and saves the result in `out`.
///
/// Shards with different seeds are rounds of one campaign. The result is a pass only if every round
/// has all its shards, and each of them finished.
pub fn merge(folders: &[PathBuf], out: &Path) -> Result<Report> {
    if let Some(folder) = folders.iter().find(|folder| is_same_folder(folder, out)) {
        return Err(Error::in_file(
            folder,
            "--out must be another folder than those that are merged",
        ));
    }
    Report::remove_saved(out);
    let mut shards = Vec::new();
    let mut gaps = Vec::new();
    for folder in folders {
        if folder.join("report.json").exists() {
            shards.push(read(folder)?);
        } else {
            gaps.push(format!("{} has no report.json", folder.display()));
        }
    }
    if shards.is_empty() {
        return Err(Error::input(format!("there is nothing to merge: {}", words::list(&gaps))));
    }
    shards.sort_by_key(|shard| (shard.report.seed, shard.origin.shard.index));
    shards.windows(2).try_for_each(|pair| check_compatible(&pair[0], &pair[1]))?;
    let rounds: Vec<_> = shards.chunk_by(|a, b| a.report.seed == b.report.seed).collect();
    if rounds.len() > 1 && rounds.iter().all(|round| !gaps_in(round).is_empty()) {
        return Err(Error::input(
            "the shards have different seeds, so they are of different campaigns",
        ));
    }
    gaps.extend(rounds.iter().flat_map(|round| gaps_in(round)));

    let first = &shards[0];
    let mut merged = Report {
        subject: first.report.subject.clone(),
        seed: first.report.seed,
        has_no_reference: first.report.has_no_reference,
        origin: Some(Provenance {
            shard: Shard::WHOLE,
            is_finished: gaps.is_empty(),
            ..first.origin.clone()
        }),
        ..Report::new(Verdict::Pass, 0.0)
    };
    for round in rounds {
        let earlier_tests = merged.tests.unwrap_or(0);
        for shard in round {
            add_totals(&mut merged, &shard.report);
            copy_files(case_files(&shard.folder.join("corpus"))?, &out.join("corpus"))?;
            add_failures(&mut merged, shard, earlier_tests, out)?;
        }
    }
    conclude(&mut merged, &shards, gaps);
    merged.save(out)?;
    Ok(merged)
}

fn is_same_folder(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

fn read(folder: &Path) -> Result<ShardResult<'_>> {
    let path = folder.join("report.json");
    let mut report: Report = serde_json::from_str(&read_text(&path, LARGEST_REPORT)?)
        .map_err(|e| Error::in_file(&path, format!("this is no report: {e}")))?;
    if report.format != 1 {
        return Err(Error::in_file(
            &path,
            format!("this release reads format 1, not {}", report.format),
        ));
    }
    match report.origin.clone().filter(|origin| origin.shard.is_valid()) {
        Some(origin) => {
            report.withdraw_assessment(origin.require);
            Ok(ShardResult { folder, report, origin })
        }
        None => Err(Error::in_file(&path, "this is not the report of a campaign")),
    }
}

/// Refuses two results that are not distinct shards of one campaign.
fn check_compatible(a: &ShardResult<'_>, b: &ShardResult<'_>) -> Result<()> {
    let models_differ = match (&a.report.automaton, &b.report.automaton) {
        (Some(a), Some(b)) => {
            a.modes.len() != b.modes.len() || a.transitions.len() != b.transitions.len()
        }
        _ => false,
    };
    let is_same_round = a.report.seed == b.report.seed;
    let splits_differ =
        a.origin.shard.count != b.origin.shard.count || a.origin.tests != b.origin.tests;
    let cause = if a.origin.campaign != b.origin.campaign || models_differ {
        "are results of different campaigns"
    } else if is_same_round && splits_differ {
        "were given different numbers of shards or of tests"
    } else if is_same_round && a.origin.shard == b.origin.shard {
        "are the same shard"
    } else {
        return Ok(());
    };
    Err(Error::input(format!("{} and {} {cause}", a.folder.display(), b.folder.display())))
}

/// Notes on the shards of one seed that are missing or did not finish.
fn gaps_in(round: &[ShardResult<'_>]) -> Vec<String> {
    let count = round[0].origin.shard.count;
    let missing: Vec<String> = (1..=count)
        .filter(|&index| round.iter().all(|shard| shard.origin.shard.index != index))
        .map(|index| format!("{index}/{count}"))
        .collect();
    let mut gaps = Vec::new();
    if !missing.is_empty() {
        gaps.push(format!("shards are missing: {}", words::list(missing)));
    }
    for shard in round.iter().filter(|shard| !shard.origin.is_finished) {
        gaps.push(format!("the shard in {} did not finish", shard.folder.display()));
    }
    gaps
}

/// Adds a shard's counts, deviation, extent, coverage, degree, notes and warnings.
fn add_totals(merged: &mut Report, report: &Report) {
    let sum = |a: Option<u64>, b: Option<u64>| Some(a.unwrap_or(0).saturating_add(b.unwrap_or(0)));
    merged.tests = sum(merged.tests, report.tests);
    merged.cut_short = sum(merged.cut_short, report.cut_short);
    merged.marginal_tests = sum(merged.marginal_tests, report.marginal_tests);
    merged.deviation = merged.deviation.max(report.deviation);
    RequirementResult::include(&mut merged.requirements, report.requirements.clone());
    include(&mut merged.extent, &report.extent, |all, more| all.include(more));
    include(&mut merged.automaton, &report.automaton, |all, more| all.include(more));
    include(&mut merged.degree, &report.degree, |all, more| all.include(more));
    add_new_lines(&mut merged.notes, &report.notes);
    add_new_lines(&mut merged.warnings, &report.warnings);
}

/// Adds to a total that the first shard to have one starts.
fn include<T: Clone>(total: &mut Option<T>, more: &Option<T>, add: impl FnOnce(&mut T, &T)) {
    match (total.as_mut(), more) {
        (Some(total), Some(more)) => add(total, more),
        (Some(_), None) => {}
        (None, first) => total.clone_from(first),
    }
}

fn add_new_lines(lines: &mut Vec<String>, more: &[String]) {
    for line in more {
        if !lines.contains(line) {
            lines.push(line.clone());
        }
    }
}

/// Adds a shard's failures, numbered as tests of the whole. One that is already known is only counted.
///
/// `earlier_tests` is how many tests the rounds before this shard's had.
fn add_failures(
    merged: &mut Report,
    shard: &ShardResult<'_>,
    earlier_tests: u64,
    out: &Path,
) -> Result<()> {
    for failure in &shard.report.failures {
        let found_at_test = failure.found_at_test.map(|test| {
            let in_round = shard.origin.shard.test(test.saturating_sub(1)).saturating_add(1);
            earlier_tests.saturating_add(in_round)
        });
        if let Some(known) =
            merged.failures.iter_mut().find(|known| is_same_failure(known, failure))
        {
            let more = failure.occurrences.unwrap_or(1);
            known.occurrences = Some(known.occurrences.unwrap_or(1).saturating_add(more));
            if found_at_test < known.found_at_test {
                known.found_at_test = found_at_test;
                known.found_in.clone_from(&failure.found_in);
            }
        } else {
            let copied = copy_failure(failure, shard.folder, out)?;
            merged.failures.push(Failure { found_at_test, ..copied });
        }
    }
    Ok(())
}

fn is_same_failure(a: &Failure, b: &Failure) -> bool {
    a.kind == b.kind
        && a.signal == b.signal
        && a.action == b.action
        && a.mode == b.mode
        && a.requirement == b.requirement
        && a.marginal.is_some() == b.marginal.is_some()
}

/// Sets the verdict once all shards are added. With any of `gaps` there is no pass.
fn conclude(merged: &mut Report, shards: &[ShardResult<'_>], gaps: Vec<String>) {
    merged.failures.sort_by_key(|failure| (failure.marginal.is_some(), failure.found_at_test));
    merged.unreached = merged.automaton.as_ref().map(|automaton| automaton.unreached());
    let has = |verdict| shards.iter().any(|shard| shard.report.verdict == verdict);
    merged.verdict = Verdict::of(has(Verdict::Fail), has(Verdict::Pass) && gaps.is_empty());
    if has(Verdict::Pass) {
        merged.notes.retain(|note| note != NOTHING_JUDGED);
    }
    merged.notes.splice(0..0, gaps);
    merged.weigh(shards[0].origin.require);
}

/// Copies a failure's files from a shard's `folder` to `out`, and returns it with their new paths.
///
/// The shard's folder may have been moved since its report was written, so only the last parts of
/// the case's path are used.
fn copy_failure(failure: &Failure, folder: &Path, out: &Path) -> Result<Failure> {
    let Some(old) = &failure.case else { return Ok(failure.clone()) };
    let Some(number) = old.parent().and_then(Path::file_name) else { return Ok(failure.clone()) };
    let from = folder.join("failures").join(number);
    let files = std::fs::read_dir(&from)
        .map_err(|e| Error::in_file(&from, format!("cannot read the failure's folder: {e}")))?;
    // The first free number, or the one under which an earlier merge put the same failure.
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
