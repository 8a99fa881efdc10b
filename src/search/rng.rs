//! Streams of random numbers, and draws from them that are the same on every machine.

use rand::rngs::ChaCha8Rng;
use rand::{Rng, RngExt, SeedableRng};

/// The stream of one test. Each has its own, so a case does not depend on who makes it, or when.
pub fn stream(seed: u64, test: u64) -> ChaCha8Rng {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    rng.set_stream(test);
    rng
}

/// A new seed of 32 bits: short enough to type, and to survive any JSON reader.
pub fn fresh_seed() -> u64 {
    rand::random::<u32>().into()
}

/// A number less than `count`, or 0 if `count` is 0.
pub fn below(rng: &mut impl Rng, count: usize) -> usize {
    // Drawn as `u64`, so that the width of `usize` does not matter.
    rng.random_range(0..count.max(1) as u64) as usize
}

/// From 1 to `most`, with every order of magnitude as likely.
pub fn log_uniform(rng: &mut impl Rng, most: usize) -> usize {
    let most = most.max(1);
    (((most + 1) as f64).powf(rng.random()) as usize).clamp(1, most)
}

/// From `low` to `high`, which are above 0, with every order of magnitude as likely.
pub fn log_uniform_between(rng: &mut impl Rng, [low, high]: [f64; 2]) -> f64 {
    low * (high / low).powf(rng.random())
}

/// From 0 to 1. Half of the draws are at an end.
pub fn position_or_end(rng: &mut ChaCha8Rng) -> f64 {
    rng.random_range(-0.5..1.5_f64).clamp(0.0, 1.0)
}

/// One of the items, each as likely. `None` if there are none.
pub fn pick<'a, T>(rng: &mut ChaCha8Rng, items: &'a [T]) -> Option<&'a T> {
    items.get(below(rng, items.len()))
}

/// An index, with chances in proportion to the weights. `None` if they are all 0.
pub fn weighted(
    rng: &mut ChaCha8Rng,
    mut weights: impl Iterator<Item = f64> + Clone,
) -> Option<usize> {
    let mut left = rng.random::<f64>() * weights.clone().sum::<f64>();
    weights.position(|weight| {
        left -= weight;
        left < 0.0
    })
}
