//! Proposes the cases that a campaign runs. `docs/search.md` explains the strategies.

mod archive;
mod boundary;
#[cfg(feature = "fuzz")]
mod bytes;
mod coordinate;
mod coverage;
mod extremes;
mod generator;
mod guided;
mod planner;
mod random;
mod searcher;
mod vary;

#[cfg(feature = "fuzz")]
pub use bytes::decode;
pub use coverage::{Coverage, CoverageProbe, Layout, Watcher};
pub use generator::{Generator, Streams, generator};
pub use random::{random_case, random_delays};
pub use searcher::{Feedback, Job, Searcher};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use schemars::JsonSchema;
use serde::Deserialize;

/// How a campaign picks its cases.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Strategy {
    /// A blend of the others, with nothing to tune.
    #[default]
    Auto,
    /// Each case is drawn on its own, leaning to range ends, constants, steps, pulses and bursts.
    Random,
    /// Climbs the deviation, and the lag of actions.
    Guided,
    /// Seeks what the specification has not yet done, and the boundaries of its guards.
    Coverage,
}

/// Each test has a stream of its own, so its case does not depend on who runs it, or when.
pub fn stream(seed: u64, test: u64) -> ChaCha8Rng {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(test);
    rng
}

/// Short enough to type, and to survive any JSON reader.
pub fn fresh_seed() -> u64 {
    rand::random::<u32>().into()
}

/// From 0 to just under `count`. Through `u64`, so that a seed gives the same on any machine.
fn below(rng: &mut ChaCha8Rng, count: usize) -> usize {
    rand::RngExt::random_range(rng, 0..count.max(1) as u64) as usize
}

fn pick<'a, T>(rng: &mut ChaCha8Rng, items: &'a [T]) -> Option<&'a T> {
    items.get(below(rng, items.len()))
}

/// An index, with chances in proportion to the weights. `None` if they are all 0.
fn weighted(rng: &mut ChaCha8Rng, weights: impl Iterator<Item = f64> + Clone) -> Option<usize> {
    let mut left = rand::RngExt::random::<f64>(rng) * weights.clone().sum::<f64>();
    weights.into_iter().position(|weight| {
        left -= weight;
        left < 0.0
    })
}
