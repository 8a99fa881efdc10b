//! Shares the tests out between the black-box search and another generator.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::response_model::response_rows;
use super::search::{Attempt, BlackBoxSearch};
use crate::case::{Case, Space};
use crate::oracle::Objective;
use crate::search::breadth::Breadth;
use crate::search::generator::{Generator, Streams};
use crate::search::job::{Feedback, Job};
use crate::search::rng::stream;

/// Its first share of the tests that are not wide. Against a specification it is less, as many faults
/// there give no slope until some test reaches them.
const SHARE: f64 = 0.9;
const SHARE_WITH_SPECIFICATION: f64 = 0.5;
/// Its share falls with each fresh start, and once there are more results than this, but never below
/// `LEAST_SHARE`. What it has not found by then often takes the other generator's many small steps.
const RESULTS_AT_FULL_SHARE: f64 = 150.0;
const LEAST_SHARE: f64 = 0.1;
/// It reads the other generator's tests too, up to so many results. A reading costs time.
const RESULTS_ALL_READ: u64 = 1000;
/// The other generator runs the corpus, and is left at least half of so many tests for each case of it.
const TESTS_PER_CORPUS_CASE: u64 = 4;

/// A generator that gives some tests to the black-box search and the others to `other`, which learns from all.
pub fn with_black_box_search<'a>(
    other: Box<dyn Generator + 'a>,
    space: &'a Space,
    objective: &'a dyn Objective,
    streams: Streams,
    corpus_size: usize,
) -> Box<dyn Generator + 'a> {
    // Tests take their streams from the low end, and the other generator takes its own from the high end.
    let mut rng = stream(streams.seed, u64::MAX / 2 + streams.shard_index);
    Box::new(SharedTests {
        search: BlackBoxSearch::new(space, objective, &mut rng),
        corpus_tests: TESTS_PER_CORPUS_CASE * corpus_size as u64,
        rows: response_rows(space),
        other,
        space,
        has_specification: objective.has_specification(),
        rng,
        pending: VecDeque::new(),
        results: 0,
    })
}

struct SharedTests<'a> {
    search: BlackBoxSearch<'a>,
    other: Box<dyn Generator + 'a>,
    space: &'a Space,
    has_specification: bool,
    corpus_tests: u64,
    /// Of a reading.
    rows: usize,
    rng: ChaCha8Rng,
    /// The search's cases whose results are yet to come, in order.
    pending: VecDeque<(Arc<Case>, Option<Attempt>)>,
    results: u64,
}

impl SharedTests<'_> {
    /// The chance that a test goes to the black-box search.
    fn share(&self, number: u64) -> f64 {
        if Breadth::of_test(number, self.space) != Breadth::Usual {
            return 0.0;
        }
        let first = if self.has_specification || self.results < self.corpus_tests {
            SHARE_WITH_SPECIFICATION
        } else if self.search.is_opening() {
            1.0
        } else {
            SHARE
        };
        let age =
            f64::from(1 + self.search.restarts()).max(self.results as f64 / RESULTS_AT_FULL_SHARE);
        (first / age).max(LEAST_SHARE)
    }
}

impl Generator for SharedTests<'_> {
    fn propose(&mut self, number: u64) -> Job {
        if self.rng.random_bool(self.share(number))
            && let Some((case, attempt)) = self.search.propose(&mut self.rng)
        {
            let case = Arc::new(case);
            self.pending.push_back((case.clone(), attempt));
            return Job::given(case).with_reading(self.rows);
        }
        let job = self.other.propose(number);
        if self.results < RESULTS_ALL_READ { job.with_reading(self.rows) } else { job }
    }

    fn learn(&mut self, mut feedback: Feedback) {
        self.results += 1;
        let own = self.pending.pop_front_if(|(case, _)| Arc::ptr_eq(case, &feedback.case));
        let attempt = own.and_then(|(_, attempt)| attempt);
        self.search.learn(feedback.case.clone(), feedback.reading.take(), attempt);
        self.other.learn(feedback);
    }

    fn corpus(&self) -> Vec<Arc<Case>> {
        self.other.corpus()
    }
}
