//! The run loop: workers take tests by number until one fails or the budget is spent.

use std::num::NonZero;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use super::ledger::{Ending, Ledger};
use super::plan::Plan;
use super::store::Store;
use super::{Campaign, investigate};
use crate::drive::{Abort, Outcome, Tester};
use crate::error::{Error, Result};
use crate::report::{Report, Verdict};
use crate::search;

const MOST_JOBS: usize = 1024;
/// As much as a main thread usually has, since the SUT may have been written for one.
const STACK: usize = 16 << 20;

/// What a campaign tells whoever is watching.
#[derive(Clone, Copy)]
pub enum Event<'a> {
    Warning(&'a str),
    Started {
        seed: u64,
        is_fresh: bool,
        tests: Option<u64>,
    },
    /// From any worker, in any order.
    Judged(&'a Outcome),
    Tested(u64),
    Shrinking {
        runs: u64,
        most: u64,
    },
}

/// The caller's hold on a running campaign.
#[derive(Default)]
pub struct Control<'a> {
    pub stop: Option<&'a AtomicBool>,
    pub listener: Option<&'a (dyn Fn(Event<'_>) + Sync)>,
    /// How to start this program again, for the replay command.
    pub program: Option<String>,
}

impl Control<'_> {
    pub fn is_stopped(&self) -> bool {
        self.stop.is_some_and(|stop| stop.load(Relaxed))
    }

    pub fn tell(&self, event: Event<'_>) {
        if let Some(listener) = self.listener {
            listener(event);
        }
    }
}

pub fn run(campaign: &Campaign, plan: &Plan, control: &Control<'_>) -> Result<Report> {
    let settings = &campaign.file.search;
    let seed = settings.seed.unwrap_or_else(search::fresh_seed);
    let store = Store::new(campaign, &plan.rig.interface, control);
    // An earlier run's pass must not stand if this one is killed.
    let notes = vec!["the campaign has not finished".to_owned()];
    store.report(&Report {
        seed: Some(seed),
        tests: Some(0),
        notes,
        ..Report::new(Verdict::Inconclusive, 0.0)
    })?;
    control.tell(Event::Started {
        seed,
        is_fresh: settings.seed.is_none(),
        tests: settings.most_tests(),
    });

    let mut ledger = search(campaign, plan, seed, control)?;
    let ending = ledger.take_ending();
    let mut report = Report {
        seed: Some(seed),
        subject: Some(campaign.document.path().display().to_string()),
        ..ledger.report()
    };
    let trouble = ledger.take_failure().and_then(|(test, outcome)| {
        investigate::investigate(campaign, plan, test, *outcome, &mut report, &store, control).err()
    });
    let error = match ending {
        Some(Ending::Aborted(Abort::Setup(error), _)) => Some(error),
        Some(Ending::Aborted(Abort::Specification(error), case)) => {
            let error = error.with_note(format!(
                "at test {} with seed {seed}: {}",
                ledger.tests() + 1,
                case.describe(&plan.rig.interface)
            ));
            Some(match store.breaking_case(&case)? {
                Some(path) => error.with_note(format!("the case is saved as {}", path.display())),
                None => error,
            })
        }
        Some(Ending::Failed | Ending::Aborted(Abort::Cancelled, _)) | None => trouble,
    };
    if control.is_stopped() {
        report.interrupted = true;
        report.notes.push("interrupted before the work was done".to_owned());
    }
    if report.verdict == Verdict::Pass && (report.interrupted || error.is_some()) {
        report.verdict = Verdict::Inconclusive;
    }
    report.error = error.as_ref().map(Error::to_string);
    store.report(&report)?;
    error.map_or(Ok(report), Err)
}

fn search(campaign: &Campaign, plan: &Plan, seed: u64, control: &Control<'_>) -> Result<Ledger> {
    let settings = &campaign.file.search;
    let deadline = settings.time.and_then(|time| Instant::now().checked_add(time.0));
    // Tests from `end` on are not wanted. It drops to just after the earliest that has failed.
    let (next, end) =
        (AtomicU64::new(0), AtomicU64::new(settings.most_tests().unwrap_or(u64::MAX)));
    let ledger = Mutex::new(Ledger::new(&plan.rig));
    let work = || {
        let mut tester = Tester::new(&plan.rig);
        while deadline.is_none_or(|deadline| Instant::now() < deadline) {
            let test = next.fetch_add(1, Relaxed);
            let cancelled = || test >= end.load(Relaxed) || control.is_stopped();
            if cancelled() {
                return;
            }
            let case = search::random_case(&plan.space, &mut search::stream(seed, test));
            let result = tester
                .run(&case, &cancelled)
                .inspect(|outcome| control.tell(Event::Judged(outcome)));
            let entry = Ledger::entry(&plan.rig, result, case);
            if entry.ends_campaign() {
                end.fetch_min(test + 1, Relaxed);
            }
            let mut ledger = ledger.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
            ledger.add(test, entry);
            control.tell(Event::Tested(ledger.tests()));
        }
    };
    let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
    let most = if plan.rig.spec.is_exposed() || plan.rig.sut.is_exposed() { 1 } else { MOST_JOBS };
    let jobs = (campaign.jobs.unwrap_or_else(cores).clamp(1, most) as u64).min(end.load(Relaxed));
    std::thread::scope(|scope| {
        (0..jobs)
            .try_for_each(|_| {
                std::thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work).map(drop)
            })
            .inspect_err(|_| end.store(0, Relaxed))
    })
    .map_err(|e| Error::unavailable(format!("cannot start {jobs} workers: {e}")))?;
    Ok(ledger.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner))
}
