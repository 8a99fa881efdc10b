//! Random waves, leaning to the full range and to the system's own time scales.

use rand::{Rng, RngExt};

use super::rng::{below, log_uniform_between};
use crate::case::{DUTIES, EVEN_DUTY, Shape, Signal, SignalSpace, Wave};
use crate::words::rounded;

/// The chance that a period comes from a time scale of the system, if any is known.
const OWN_SCALE_CHANCE: f64 = 0.7;
/// The chance that the period is then the time scale itself. A square wave is better spent on timers.
const IN_TIME_CHANCE: f64 = 0.7;
const SQUARE_IN_TIME_CHANCE: f64 = 0.3;
/// A level that is held for a time scale is this much shorter or longer, to stay clear of a tie.
const NEAR_SCALE: [f64; 2] = [0.6, 1.4];
/// Enough to hit a sharp resonance, and few enough to read.
const DIGITS: usize = 4;
/// The chance that a wave which need not do so starts late, and that it ends early.
const PARTIAL_CHANCE: f64 = 0.2;
/// The fewest and the most samples in a burst of bounce.
const BOUNCE_SAMPLES: [f64; 2] = [4.0, 64.0];
/// The narrowest swing as a share of the range, to find dead bands and chatter at a threshold.
const NARROWEST_SWING: f64 = 0.01;
/// Seeds stay short, so that a saved case is easy to read.
const SEEDS: u32 = 10_000;

/// A wave within the limits, or a constant if they leave no room. They must allow some wave.
pub fn random_wave(limits: &SignalSpace, time_scales: &[f64], rng: &mut impl Rng) -> Signal {
    // A sine is listed twice: it alone shows a narrow band at full strength.
    let sine = limits.waves.iter().filter(|&&shape| shape == Shape::Sine);
    let shapes: Vec<Shape> = limits.waves.iter().chain(sine).copied().collect();
    let mut wave = Wave::new(any_of(&shapes, rng), levels(limits, rng), 1.0);
    if wave.shape == Shape::Square && rng.random() {
        wave.duty = rounded(rng.random_range(DUTIES[0]..DUTIES[1]), 2);
    }
    wave.frequency = frequency(&wave, limits, time_scales, rng);
    wave.seed = rng.random_range(0..SEEDS);
    if wave.shape == Shape::Bounce || rng.random_bool(PARTIAL_CHANCE) {
        wave.start = limits.duration * rng.random::<f64>().powi(2);
    }
    if wave.shape == Shape::Bounce {
        wave.end = wave.start + log_uniform_between(rng, BOUNCE_SAMPLES) / wave.frequency;
    } else if rng.random_bool(PARTIAL_CHANCE) {
        wave.end = wave.start + (limits.duration - wave.start) * rng.random::<f64>();
    }
    if wave.shape == Shape::Chirp {
        wave.end_frequency = rounded(log_uniform_between(rng, limits.frequencies(&wave)), DIGITS);
        // What the sweep is built round then comes last, when the system has long been driven.
        if rng.random() {
            std::mem::swap(&mut wave.frequency, &mut wave.end_frequency);
        }
    }
    let mut signal = Signal::from(wave);
    signal.times_mut().for_each(|time| *time = limits.grid.nearest(*time));
    limits.repair(&mut signal);
    signal
}

fn levels(limits: &SignalSpace, rng: &mut impl Rng) -> [f64; 2] {
    let variable = &limits.variable;
    let width = variable.high - variable.low;
    let anywhere = variable.low + width * rng.random::<f64>();
    let swing = width * log_uniform_between(rng, [NARROWEST_SWING, 1.0]);
    let mut levels = match rng.random_range(0..100) {
        0..60 => [variable.low, variable.high],
        60..70 => [variable.nominal, anywhere],
        70..80 => [variable.nominal - 0.5 * swing, variable.nominal + 0.5 * swing],
        _ => [anywhere - 0.5 * swing, anywhere + 0.5 * swing],
    }
    .map(|level| variable.nearest(level));
    if levels[0] == levels[1] {
        levels = [variable.low, variable.high];
    }
    if rng.random() {
        levels.reverse();
    }
    levels
}

/// One that suits a time scale of the system, or else any, with every order of magnitude as likely.
fn frequency(wave: &Wave, limits: &SignalSpace, time_scales: &[f64], rng: &mut impl Rng) -> f64 {
    let [lowest, highest] = limits.frequencies(wave);
    if !time_scales.is_empty() && rng.random_bool(OWN_SCALE_CHANCE) {
        let scale = any_of(time_scales, rng);
        let held = scale * log_uniform_between(rng, NEAR_SCALE);
        let in_time_chance =
            if wave.shape == Shape::Square { SQUARE_IN_TIME_CHANCE } else { IN_TIME_CHANCE };
        let frequency = match wave.shape {
            Shape::Bounce | Shape::Noise => any_of(&[1.0, 3.0], rng) / held,
            // In time with a resonance or a clock.
            _ if rng.random_bool(in_time_chance) => 1.0 / scale,
            // Each level lasts about as long as a timer.
            Shape::Square => any_of(&[wave.duty, 1.0 - wave.duty], rng) / held,
            _ => EVEN_DUTY / held,
        };
        if (lowest..=highest).contains(&frequency) {
            return rounded(frequency, DIGITS);
        }
    }
    // Noise and bounce of only a few samples are no different from points.
    let lowest = if wave.shape.is_random() { (lowest * highest).sqrt() } else { lowest };
    rounded(log_uniform_between(rng, [lowest, highest]), DIGITS)
}

fn any_of<T: Copy>(items: &[T], rng: &mut impl Rng) -> T {
    items[below(rng, items.len())]
}
