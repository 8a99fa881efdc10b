//! Proposes the cases that a campaign runs.

mod random;

pub use random::{random_case, random_delays};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use schemars::JsonSchema;
use serde::Deserialize;

/// How a campaign picks its cases.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Strategy {
    /// The best that there is, with nothing to tune.
    #[default]
    Auto,
    /// Each case is drawn on its own, leaning to range ends, constants, steps, pulses and bursts.
    Random,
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
