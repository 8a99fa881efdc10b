//! Runs tests on many threads, and counts them in the order of their numbers whatever order they
//! finish in. That is what makes a seed give one report with any number of workers.

use std::collections::{BTreeMap, VecDeque};
use std::num::NonZero;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::corpus::Corpus;
use super::totals::{TestSummary, Totals};
use super::{Campaign, Control, Event, Plan};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::oracle::conformance::{Abort, Tester};
use crate::search::SpecProbe;
use crate::search::{Feedback, Job, Searcher, Strategy};

const MOST_JOBS: usize = 1024;
/// As much as a main thread usually has, since the SUT may have been written for one.
const STACK: usize = 16 << 20;
/// How far tests that learn nothing from one another may run ahead of a slow one.
const MOST_AHEAD: u64 = 4096;
const SAVE_CORPUS_EVERY: Duration = Duration::from_secs(1);

type Finished = (Result<TestSummary, Abort>, Feedback);

pub struct Workers<'a> {
    pub campaign: &'a Campaign,
    pub plan: &'a Plan,
    pub control: &'a Control<'a>,
    pub scout: &'a SpecProbe<'a>,
    /// The cases that are run first.
    pub listed: &'a [Arc<Case>],
    /// How many of those all the shards have together.
    pub listed_in_all: u64,
    /// Is shown the ledger as soon as it has a new kind of failure.
    pub on_failure: &'a (dyn Fn(&Totals) -> Result<()> + Sync),
}

pub struct State<'a> {
    pub ledger: Totals,
    searcher: Searcher<'a>,
    corpus: Corpus,
    saved_at: Instant,
    /// The next test to start, and how many have been learnt from.
    next: u64,
    learnt: u64,
    /// Tests that finished before an earlier one did, and lessons that are not yet due.
    early: BTreeMap<u64, Finished>,
    lessons: VecDeque<Feedback>,
    /// How many workers wait for a result.
    waiting: usize,
    is_over: bool,
    pub trouble: Option<Error>,
}

struct Shared<'a> {
    state: Mutex<State<'a>>,
    progress: Condvar,
    /// Tests from here on are not wanted. It drops to just after the earliest that ends the campaign.
    end: AtomicU64,
    deadline: Option<Instant>,
}

/// A worker that panics must not leave the others waiting for its test.
struct Leaving<'a>(&'a AtomicU64);

impl Drop for Leaving<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.store(0, Relaxed);
        }
    }
}

impl State<'_> {
    fn next_finished(&mut self) -> Option<Finished> {
        if self.is_over { None } else { self.early.remove(&self.ledger.tests) }
    }
}

impl<'a> Shared<'a> {
    fn lock(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<'a> Workers<'a> {
    pub fn run(&self, searcher: Searcher<'a>, corpus: Corpus, tests: u64) -> Result<State<'a>> {
        let (rig, start) = (&self.plan.rig, Instant::now());
        let (early, lessons) = Default::default();
        let state = State {
            ledger: Totals::new(rig),
            searcher,
            corpus,
            saved_at: start,
            next: 0,
            learnt: 0,
            early,
            lessons,
            waiting: 0,
            is_over: false,
            trouble: None,
        };
        let deadline = self.campaign.file.search.time.and_then(|time| start.checked_add(time.0));
        let shared =
            Shared { state: state.into(), progress: Condvar::new(), end: tests.into(), deadline };
        let cores = || std::thread::available_parallelism().map_or(1, NonZero::get);
        let most = if rig.spec.is_exposed() || rig.sut.is_exposed() { 1 } else { MOST_JOBS };
        let jobs = (self.campaign.jobs.unwrap_or_else(cores).clamp(1, most) as u64).min(tests);
        std::thread::scope(|scope| {
            let start = |_| {
                std::thread::Builder::new()
                    .stack_size(STACK)
                    .spawn_scoped(scope, || self.work(&shared))
                    .map(drop)
            };
            (0..jobs).try_for_each(start).inspect_err(|_| shared.end.store(0, Relaxed))
        })
        .map_err(|e| Error::unavailable(format!("cannot start {jobs} workers: {e}")))?;

        let mut state = shared.state.into_inner().unwrap_or_else(PoisonError::into_inner);
        // If Ctrl-C cut a test off, a later one may have failed meanwhile.
        if matches!(state.ledger.abort, None | Some((Abort::Cancelled, _)))
            && state.ledger.groups.is_empty()
        {
            let failed = std::mem::take(&mut state.early)
                .into_values()
                .find(|finished| finished.0.as_ref().is_ok_and(|tally| tally.failure.is_some()));
            failed.into_iter().for_each(|finished| self.count(&mut state, finished));
        }
        state.lessons.drain(..).for_each(|lesson| state.searcher.learn(lesson));
        self.save_corpus(&mut state);
        Ok(state)
    }

    fn learns(&self) -> bool {
        self.campaign.file.search.strategy != Strategy::Random
    }

    fn work(&self, shared: &Shared<'a>) {
        let (Plan { rig, space, .. }, mut tester) = (self.plan, Tester::new(&self.plan.rig));
        let _leaving = Leaving(&shared.end);
        let mut state = shared.lock();
        while let Some((test, job)) = self.take(shared, state) {
            let cancelled = || test >= shared.end.load(Relaxed) || self.control.is_stopped();
            let mut lesson = job.prepare(space, self.scout);
            let result = tester.run(&lesson.case, &cancelled).map(|outcome| {
                self.control.tell(Event::Judged(&outcome));
                if self.learns() {
                    (lesson.score, lesson.sight) =
                        (outcome.score(), self.scout.after(&lesson.case, &outcome));
                }
                TestSummary::of(outcome, rig)
            });
            let is_last = match &result {
                Ok(tally) => tally.failure.is_some() && !self.campaign.goes_on(),
                Err(abort) => !matches!(abort, Abort::Cancelled),
            };
            if is_last {
                shared.end.fetch_min(test + 1, Relaxed);
            }
            state = shared.lock();
            state.early.insert(test, (result, lesson));
            while let Some(finished) = state.next_finished() {
                self.count(&mut state, finished);
            }
            if state.corpus.is_kept() && state.saved_at.elapsed() > SAVE_CORPUS_EVERY {
                self.save_corpus(&mut state);
            }
            self.control.tell(Event::Tested(state.ledger.tests));
            if state.waiting > 0 {
                shared.progress.notify_all();
            }
        }
    }

    /// Waits until the results that the next test is chosen from are in.
    fn take<'s>(
        &self,
        shared: &'s Shared<'a>,
        mut state: MutexGuard<'s, State<'a>>,
    ) -> Option<(u64, Job)> {
        let search = &self.campaign.file.search;
        loop {
            let test = state.next;
            let is_listed = test < self.listed.len() as u64;
            let is_late =
                !is_listed && shared.deadline.is_some_and(|deadline| Instant::now() >= deadline);
            if state.is_over
                || is_late
                || test >= shared.end.load(Relaxed)
                || self.control.is_stopped()
            {
                return None;
            }
            let width = if self.learns() {
                search.width.map_or((4 + test / 64).min(64), NonZero::get)
            } else {
                MOST_AHEAD
            };
            let needed = (test + 1).saturating_sub(width);
            if state.ledger.tests >= needed {
                while state.learnt < needed
                    && let Some(lesson) = state.lessons.pop_front()
                {
                    state.searcher.learn(lesson);
                    state.learnt += 1;
                }
                state.next += 1;
                let number =
                    self.campaign.shard.test(test) - if is_listed { 0 } else { self.listed_in_all };
                return Some((
                    test,
                    if is_listed {
                        Job::given(self.listed[test as usize].clone())
                    } else {
                        state.searcher.propose(number)
                    },
                ));
            }
            state.waiting += 1;
            state = shared
                .progress
                .wait_timeout(state, Duration::from_millis(100))
                .unwrap_or_else(PoisonError::into_inner)
                .0;
            state.waiting -= 1;
        }
    }

    fn count(&self, state: &mut State<'_>, (result, lesson): Finished) {
        match result {
            Ok(tally) => {
                state.is_over |= tally.failure.is_some() && !self.campaign.goes_on();
                if state.ledger.count(tally)
                    && let Err(error) = (self.on_failure)(&state.ledger)
                {
                    (state.trouble, state.is_over) = (Some(error), true);
                }
                state.lessons.extend(self.learns().then_some(lesson));
            }
            Err(abort) => {
                (state.ledger.abort, state.is_over) =
                    (Some((abort, Case::clone(&lesson.case))), true)
            }
        }
    }

    fn save_corpus(&self, state: &mut State<'_>) {
        let cases: Vec<Arc<Case>> = state.searcher.corpus().cloned().collect();
        if let Err(error) = state.corpus.save(&cases, &self.plan.rig.interface) {
            (state.trouble, state.is_over) = (Some(error), true);
        }
        state.saved_at = Instant::now();
    }
}
