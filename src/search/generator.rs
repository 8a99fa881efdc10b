//! The seam between the run loop and the strategies.

use std::sync::Arc;

use super::job::{Feedback, Job};
use crate::case::Case;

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
