//! Counts tests in the order of their numbers, whatever order they finish in, and passes on what they
//! have found. That is what makes a seed give one report with any number of workers.

use std::collections::{BTreeMap, VecDeque};
use std::time::{Duration, Instant};

use super::totals::{TestResult, Totals};
use crate::campaign::plan::Plan;
use crate::campaign::saved::Corpus;
use crate::case::Case;
use crate::error::{Error, Result};
use crate::oracle::Abort;
use crate::search::{Feedback, Generator, Job};

const SAVE_CORPUS_EVERY: Duration = Duration::from_secs(1);

/// Is shown the totals as soon as they have a new kind of failure.
pub type OnNewFailure<'a> = &'a (dyn Fn(&Totals) -> Result<()> + Sync);

/// A test that has been run.
pub struct Finished {
    pub result: Result<TestResult, Abort>,
    pub feedback: Feedback,
    /// No test from this number on is wanted, if the result sets such a limit.
    pub end: Option<u64>,
}

impl Finished {
    fn has_failed(&self) -> bool {
        self.result.as_ref().is_ok_and(TestResult::has_failed)
    }
}

pub struct Progress<'a> {
    plan: &'a Plan,
    on_new_failure: OnNewFailure<'a>,
    totals: Totals,
    generator: Box<dyn Generator + 'a>,
    corpus: Corpus,
    corpus_saved_at: Instant,
    /// Tests that finished before an earlier one did.
    uncounted: BTreeMap<u64, Finished>,
    /// Feedback that the generator may not have yet, and how much it has had.
    withheld: VecDeque<Feedback>,
    learnt: u64,
    /// Tests from here on are not counted. Only counted tests lower it, so it does not depend on timing.
    end: u64,
    error: Option<Error>,
}

impl<'a> Progress<'a> {
    /// Before the first of at most so many `tests`.
    pub fn new(
        plan: &'a Plan,
        generator: Box<dyn Generator + 'a>,
        corpus: Corpus,
        tests: u64,
        on_new_failure: OnNewFailure<'a>,
    ) -> Self {
        Self {
            plan,
            on_new_failure,
            totals: Totals::new(plan.summary()),
            generator,
            corpus,
            corpus_saved_at: Instant::now(),
            uncounted: BTreeMap::new(),
            withheld: VecDeque::new(),
            learnt: 0,
            end: tests,
            error: None,
        }
    }

    pub fn counted(&self) -> u64 {
        self.totals.tests()
    }

    pub fn end(&self) -> u64 {
        self.end
    }

    pub fn is_adaptive(&self) -> bool {
        self.generator.is_adaptive()
    }

    /// Whether a test has had no outcome, or something could not be saved.
    pub fn is_over(&self) -> bool {
        self.totals.abort.is_some() || self.error.is_some()
    }

    /// Gives the generator the feedback of the first so many tests, as far as they are counted.
    pub fn learn_until(&mut self, tests: u64) {
        while self.learnt < tests
            && let Some(feedback) = self.withheld.pop_front()
        {
            self.generator.learn(feedback);
            self.learnt += 1;
        }
    }

    pub fn propose(&mut self, number: u64) -> Job {
        self.generator.propose(number)
    }

    /// Takes in a test, and counts all those that no longer wait for an earlier one.
    pub fn add(&mut self, test: u64, finished: Finished) {
        self.uncounted.insert(test, finished);
        while !self.is_over()
            && self.counted() < self.end
            && let Some(next) = self.uncounted.remove(&self.totals.tests())
        {
            self.count(next);
        }
        if self.corpus.is_written() && self.corpus_saved_at.elapsed() > SAVE_CORPUS_EVERY {
            self.save_corpus();
        }
    }

    /// Saves the corpus. Returns the totals, and any error in saving what the tests found.
    pub fn finish(mut self) -> (Totals, Option<Error>) {
        // If a test was cancelled, a later one may have failed meanwhile.
        if matches!(self.totals.abort, None | Some((Abort::Cancelled, _)))
            && self.totals.groups.is_empty()
            && let Some(failed) =
                std::mem::take(&mut self.uncounted).into_values().find(Finished::has_failed)
        {
            self.count(failed);
        }
        self.learn_until(u64::MAX);
        self.save_corpus();
        (self.totals, self.error)
    }

    fn count(&mut self, Finished { result, feedback, end }: Finished) {
        self.end = self.end.min(end.unwrap_or(u64::MAX));
        match result {
            Ok(result) => {
                if self.totals.add(result)
                    && let Err(error) = (self.on_new_failure)(&self.totals)
                {
                    self.error = Some(error);
                }
                if self.is_adaptive() {
                    self.withheld.push_back(feedback);
                }
            }
            Err(abort) => self.totals.abort = Some((abort, Case::clone(&feedback.case))),
        }
    }

    fn save_corpus(&mut self) {
        if let Err(error) = self.corpus.save(&self.generator.corpus(), &self.plan.setup.interface) {
            self.error = Some(error);
        }
        self.corpus_saved_at = Instant::now();
    }
}
