//! The seam between the run loop and the strategies.

use std::sync::Arc;

use super::coverage::CoverageProbe;
use super::searcher::{Feedback, Job, Searcher};
use super::{Strategy, stream};
use crate::case::{Case, Space};

/// Decides what is tried next, given the results so far.
pub trait Generator: Send {
    /// The job that makes the next case. `number` picks the test's stream of random numbers.
    fn propose(&mut self, number: u64) -> Job;

    /// Takes in the result of one test. Results must come in the order of their tests.
    fn learn(&mut self, feedback: Feedback);

    /// Whether its cases depend on earlier results. If not, it needs no feedback.
    fn is_adaptive(&self) -> bool {
        true
    }

    /// The cases that are worth keeping for the next run, with repeats.
    fn corpus(&self) -> Vec<Arc<Case>> {
        Vec::new()
    }
}

/// Which streams of random numbers a generator draws from.
#[derive(Debug, Clone, Copy)]
pub struct Streams {
    pub seed: u64,
    /// Counted from 0.
    pub shard_index: u64,
    pub shard_count: u64,
}

/// The generator for a strategy. An adaptive one starts from `corpus`; `random` ignores it.
pub fn generator<'a>(
    strategy: Strategy,
    space: &'a Space,
    probe: &dyn CoverageProbe,
    streams: Streams,
    corpus: Vec<Arc<Case>>,
) -> Box<dyn Generator + 'a> {
    let Streams { seed, shard_index, shard_count } = streams;
    match strategy {
        Strategy::Random => Box::new(RandomGenerator { seed }),
        _ => Box::new(Searcher::new(
            space,
            probe,
            strategy,
            (seed, shard_index, shard_count),
            corpus,
        )),
    }
}

/// Draws each case on its own.
struct RandomGenerator {
    seed: u64,
}

impl Generator for RandomGenerator {
    fn propose(&mut self, number: u64) -> Job {
        Job::random(stream(self.seed, number))
    }

    fn learn(&mut self, _: Feedback) {}

    fn is_adaptive(&self) -> bool {
        false
    }
}

impl Generator for Searcher<'_> {
    fn propose(&mut self, number: u64) -> Job {
        Searcher::propose(self, number)
    }

    fn learn(&mut self, feedback: Feedback) {
        Searcher::learn(self, feedback);
    }

    fn corpus(&self) -> Vec<Arc<Case>> {
        Searcher::corpus(self).cloned().collect()
    }
}
