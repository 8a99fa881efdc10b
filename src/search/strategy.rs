//! The strategies that a campaign can name, and the generator for each.

use std::sync::Arc;

use serde::Deserialize;

use super::black_box::with_black_box_search;
use super::blend::{Blend, Mix};
use super::breadth::Breadth;
use super::generator::{Generator, Streams};
use super::job::{Feedback, Job, Task};
use super::probe::CoverageProbe;
use super::rng::stream;
use crate::case::{Case, Space};
use crate::oracle::Objective;

/// How a campaign picks its cases.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize)]
#[cfg_attr(any(test, feature = "cli"), derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Strategy {
    /// A blend of the others, with nothing to tune.
    #[default]
    Auto,
    /// Each case is drawn on its own, leaning to range ends, constants, steps, pulses, bursts and waves.
    Random,
    /// Climbs the deviation, and the lag of actions.
    Guided,
    /// Seeks what the specification has not yet done, and the boundaries of its guards.
    Coverage,
}

/// The generator for a strategy. An adaptive one starts from `corpus`; `random` ignores it. With an
/// `objective`, the black-box search takes a share of the tests of `auto` and `guided`.
pub fn generator<'a>(
    strategy: Strategy,
    space: &'a Space,
    probe: &dyn CoverageProbe,
    objective: Option<&'a dyn Objective>,
    streams: Streams,
    corpus: Vec<Arc<Case>>,
) -> Box<dyn Generator + 'a> {
    let mix = match strategy {
        Strategy::Random => return Box::new(RandomGenerator { space, seed: streams.seed }),
        Strategy::Auto => Mix::Both,
        Strategy::Guided => Mix::Guided,
        Strategy::Coverage => Mix::Coverage,
    };
    let corpus_size = corpus.len();
    let blend = Box::new(Blend::new(mix, space, probe, streams, corpus));
    match objective.filter(|_| mix != Mix::Coverage) {
        Some(objective) => with_black_box_search(blend, space, objective, streams, corpus_size),
        None => blend,
    }
}

/// Draws each case on its own.
struct RandomGenerator<'a> {
    space: &'a Space,
    seed: u64,
}

impl Generator for RandomGenerator<'_> {
    fn propose(&mut self, number: u64) -> Job {
        Job::new(Task::Random, Breadth::of_test(number, self.space), stream(self.seed, number))
    }

    fn learn(&mut self, _: Feedback) {}

    fn is_adaptive(&self) -> bool {
        false
    }
}
