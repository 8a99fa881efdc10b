//! Runs tests on many threads.
//!
//! An adaptive generator chooses test n from the feedback of exactly the first `n + 1 - width` tests.
//! So up to `width` tests run at once, and the choice is the same whichever of them have finished.

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::time::Duration;

use super::coverage_probe::Probe;
use super::deadline::Deadline;
use super::progress::{Finished, Progress};
use super::totals::{TestResult, Totals};
use crate::campaign::control::{Control, Event};
use crate::campaign::definition::Campaign;
use crate::campaign::plan::Plan;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::locks::{ignore_poison, locked};
use crate::oracle::{Abort, OracleGoals, Tester};
use crate::search::Job;

const MOST_JOBS: usize = 1024;
/// As much as a main thread usually has, since the SUT may have been written for one.
const STACK: usize = 16 << 20;
/// The width starts small, while each result teaches the generator much, and grows by one every so
/// many tests, to keep more cores busy.
const FIRST_WIDTH: u64 = 4;
const TESTS_PER_WIDENING: u64 = 64;
const FULL_WIDTH: u64 = 64;
/// How far tests that learn nothing from one another may run ahead of a slow one. It bounds the memory.
const NON_ADAPTIVE_WIDTH: u64 = 4096;
/// After a marginal failure so many more tests look for a plain one, which says more. Most plain
/// faults of the search benchmark are found within that many.
const TESTS_AFTER_MARGINAL: u64 = 300;
/// How soon a waiting worker sees that the campaign is over, as nothing wakes it for that.
const LONGEST_WAIT: Duration = Duration::from_millis(100);

/// A case that is run before any is generated.
pub struct ListedCase {
    pub case: Arc<Case>,
    /// Its file, if it is a regression.
    pub file: Option<PathBuf>,
}

pub struct Workers<'a> {
    pub campaign: &'a Campaign,
    pub plan: &'a Plan,
    pub control: &'a Control<'a>,
    pub deadline: Deadline,
    pub probe: &'a Probe<'a>,
    pub goals: &'a OracleGoals<'a>,
    /// The cases that come before the generated ones, over all the shards.
    pub listed: &'a [ListedCase],
}

/// What the workers change, under a lock.
struct State<'a> {
    progress: Progress<'a>,
    next_test: u64,
    waiting_workers: usize,
}

struct Shared<'a> {
    state: Mutex<State<'a>>,
    counted: Condvar,
    /// Tests from here on are not wanted. It drops to just after the earliest that ends the campaign.
    end: AtomicU64,
    is_adaptive: bool,
}

/// Ends the campaign if its worker panics, or the others would wait for that worker's test for ever.
struct EndOnPanic<'a>(&'a AtomicU64);

impl Drop for EndOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.store(0, Relaxed);
        }
    }
}

impl<'a> Workers<'a> {
    /// Runs the tests that `progress` wants. Returns their totals, and any error in saving what they found.
    pub fn run(&self, progress: Progress<'a>) -> Result<(Totals, Option<Error>)> {
        let tests = progress.end();
        let shared = Shared {
            is_adaptive: progress.is_adaptive(),
            end: tests.into(),
            counted: Condvar::new(),
            state: Mutex::new(State { progress, next_test: 0, waiting_workers: 0 }),
        };
        if self.plan.needs_calling_thread() {
            self.work(&shared);
        } else {
            self.run_threads(&shared, self.jobs().min(tests))?;
        }
        Ok(ignore_poison(shared.state.into_inner()).progress.finish())
    }

    fn jobs(&self) -> u64 {
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let most = if self.plan.needs_single_worker() { 1 } else { MOST_JOBS };
        self.campaign.jobs.unwrap_or_else(cores).clamp(1, most) as u64
    }

    fn run_threads(&self, shared: &Shared<'a>, jobs: u64) -> Result<()> {
        std::thread::scope(|scope| {
            for _ in 0..jobs {
                let thread = std::thread::Builder::new().stack_size(STACK);
                if let Err(error) = thread.spawn_scoped(scope, || self.work(shared)) {
                    shared.end.store(0, Relaxed);
                    return Err(Error::unavailable(format!(
                        "cannot start {jobs} workers: {error}"
                    ))
                    .caused_by(error));
                }
            }
            Ok(())
        })
    }

    fn work(&self, shared: &Shared<'a>) {
        let _guard = EndOnPanic(&shared.end);
        let mut tester = self.plan.tester();
        let mut state = locked(&shared.state);
        while let Some((test, job)) = self.take_job(shared, state) {
            let finished = self.run_test(shared, &mut tester, test, job);
            state = locked(&shared.state);
            state.progress.add(test, finished);
            self.control.tell(Event::Tested { tests: state.progress.counted() });
            if state.waiting_workers > 0 {
                shared.counted.notify_all();
            }
        }
    }

    /// Makes the job's case and runs it. No lock is held meanwhile.
    fn run_test(
        &self,
        shared: &Shared<'a>,
        tester: &mut Tester<'_>,
        test: u64,
        job: Job,
    ) -> Finished {
        let cancelled = || test >= shared.end.load(Relaxed) || self.control.is_stopped();
        let mut feedback = job.prepare(&self.plan.space, self.probe);
        let listed = self.listed_case(test);
        let result = if listed.is_some() {
            self.plan.run_saved(tester, &feedback.case, &cancelled)
        } else {
            tester.run(&feedback.case, &cancelled).map(|outcome| (None, outcome))
        };
        let result = result.map(|(longer, outcome)| {
            let is_lengthened = longer.is_some();
            if let Some(longer) = longer {
                feedback.case = longer.into();
            }
            if let Some(inspect) = self.control.inspector {
                inspect(&outcome);
            }
            if shared.is_adaptive {
                feedback.score = outcome.score();
                feedback.coverage = self.probe.of_test(&feedback.case, &outcome);
            }
            feedback.reading =
                feedback.reading_rows.and_then(|rows| self.goals.read(&outcome, rows));
            let mut result = TestResult::of(&feedback.case, outcome);
            result.is_lengthened = is_lengthened;
            result.file = listed.and_then(|listed| listed.file.clone());
            result
        });
        let end = self.tests_still_wanted(&result).map(|more| test.saturating_add(1 + more));
        if let Some(end) = end {
            shared.end.fetch_min(end, Relaxed);
        }
        Finished { result, feedback, end }
    }

    fn listed_case(&self, test: u64) -> Option<&'a ListedCase> {
        self.listed.get(usize::try_from(self.campaign.shard.test(test)).ok()?)
    }

    /// How many more tests are run after one with this result, if it sets a limit.
    fn tests_still_wanted(&self, result: &Result<TestResult, Abort>) -> Option<u64> {
        match result {
            Err(Abort::Cancelled) => None,
            Err(_) => Some(0),
            Ok(_) if self.campaign.runs_all_tests() => None,
            Ok(result) if result.has_failed_plainly() => Some(0),
            Ok(result) => result.has_failed().then_some(TESTS_AFTER_MARGINAL),
        }
    }

    /// Waits until the results that the next test is chosen from are in. `None` if there is no next test.
    fn take_job<'s>(
        &self,
        shared: &'s Shared<'a>,
        mut state: MutexGuard<'s, State<'a>>,
    ) -> Option<(u64, Job)> {
        loop {
            let test = state.next_test;
            let listed = self.listed_case(test);
            // The listed cases are run however long they take.
            let is_late = listed.is_none() && self.deadline.has_passed();
            if state.progress.is_over()
                || is_late
                || test >= shared.end.load(Relaxed)
                || self.control.is_stopped()
            {
                return None;
            }
            let needed = (test + 1).saturating_sub(self.width(shared, test));
            if state.progress.counted() >= needed {
                state.progress.learn_until(needed);
                state.next_test += 1;
                let job = match listed {
                    Some(listed) => Job::given(listed.case.clone()),
                    None => {
                        let number_in_all_shards = self.campaign.shard.test(test);
                        state.progress.propose(number_in_all_shards - self.listed.len() as u64)
                    }
                };
                return Some((test, job));
            }
            state.waiting_workers += 1;
            (state, _) = ignore_poison(shared.counted.wait_timeout(state, LONGEST_WAIT));
            state.waiting_workers -= 1;
        }
    }

    fn width(&self, shared: &Shared<'a>, test: u64) -> u64 {
        if !shared.is_adaptive {
            return NON_ADAPTIVE_WIDTH;
        }
        let growing = (FIRST_WIDTH + test / TESTS_PER_WIDENING).min(FULL_WIDTH);
        self.campaign.file.search.width.map_or(growing, NonZero::get)
    }
}
