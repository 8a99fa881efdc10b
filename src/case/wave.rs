//! An input trajectory that swings between two levels, given by a few numbers.

use std::f64::consts::TAU;
use std::fmt;

use super::shape::Shape;
use crate::error::Problem;
use crate::words::exact;

/// The duty of a square wave that spends as long at each level.
pub const EVEN_DUTY: f64 = 0.5;
/// An edge that a time misses by this share of a period is reached, to allow for rounding.
const EDGE_TOLERANCE: f64 = 1e-9;
/// Far above what any step can show, and low enough that the phase stays a finite number.
const FREQUENCY_LIMITS: [f64; 2] = [1e-30, 1e30];

/// A sine, a square wave, a chirp, a burst of bounce, or noise, for [`Case::wave`](crate::Case::wave).
///
/// It moves between two levels, and a frequency is in cycles, or samples, per unit of time. Before
/// its start it has its first value, and after its end it keeps its last.
///
/// ```
/// use hyconform::{Case, Wave};
///
/// let case = Case::new(1.0).wave("u", Wave::sine([0.0, 2.0], 50.0).starting_at(0.1));
/// assert_eq!(case.signal_value("u", 0.105), Some(2.0));
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Wave {
    /// Which kind of wave it is.
    pub shape: Shape,
    /// The two values that it moves between.
    pub levels: [f64; 2],
    /// For a chirp, the frequency at its start.
    pub frequency: f64,
    /// A chirp's frequency at its end. Other shapes ignore it.
    pub end_frequency: f64,
    /// The share of each period that a square wave has its second level. Other shapes ignore it.
    pub duty: f64,
    /// Picks the samples of noise and bounce. Other shapes ignore it.
    pub seed: u32,
    /// When it starts to move.
    pub start: f64,
    /// When it stops. Infinite if it does not.
    pub end: f64,
}

/// One of the numbers of a wave.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum WaveNumber {
    Level(usize),
    Frequency,
    EndFrequency,
    Duty,
    Start,
    End,
}

impl Wave {
    /// Starts midway between the levels, and heads for the second.
    pub fn sine(levels: [f64; 2], frequency: f64) -> Self {
        Self::new(Shape::Sine, levels, frequency)
    }

    /// Each period has the first level, and then the second for the share `duty`.
    pub fn square(levels: [f64; 2], frequency: f64, duty: f64) -> Self {
        Self { duty, ..Self::new(Shape::Square, levels, frequency) }
    }

    /// A sine that sweeps from the first frequency to the second, which it has at `end`. Each octave
    /// takes as long.
    pub fn chirp(levels: [f64; 2], [frequency, end_frequency]: [f64; 2], end: f64) -> Self {
        Self { end_frequency, end, ..Self::new(Shape::Chirp, levels, frequency) }
    }

    /// Jumps from the first level to the second at its start, takes either at each later sample, and
    /// has settled on the second by `end`.
    pub fn bounce(levels: [f64; 2], frequency: f64, seed: u32, end: f64) -> Self {
        Self { seed, end, ..Self::new(Shape::Bounce, levels, frequency) }
    }

    /// Samples that are uniform between the levels, joined by straight lines. A seed gives the same
    /// samples in every release.
    pub fn noise(levels: [f64; 2], frequency: f64, seed: u32) -> Self {
        Self { seed, ..Self::new(Shape::Noise, levels, frequency) }
    }

    /// Makes it start at a time other than 0. Its end stays where it is.
    #[must_use]
    pub fn starting_at(self, start: f64) -> Self {
        Self { start, ..self }
    }

    /// Makes it stop at a time.
    #[must_use]
    pub fn ending_at(self, end: f64) -> Self {
        Self { end, ..self }
    }

    /// From time 0 on, with no end.
    pub(crate) fn new(shape: Shape, levels: [f64; 2], frequency: f64) -> Self {
        Self {
            shape,
            levels,
            frequency,
            end_frequency: frequency,
            duty: EVEN_DUTY,
            seed: 0,
            start: 0.0,
            end: f64::INFINITY,
        }
    }

    /// The same wave, with defaults for the numbers that its shape ignores.
    pub(crate) fn tidied(self) -> Self {
        let is_chirp = self.shape == Shape::Chirp;
        Self {
            end_frequency: if is_chirp { self.end_frequency } else { self.frequency },
            duty: if self.shape == Shape::Square { self.duty } else { EVEN_DUTY },
            seed: if self.shape.is_random() { self.seed } else { 0 },
            ..self
        }
    }

    /// Refuses numbers that make no wave. A problem has the keys of a case file.
    pub(crate) fn check(&self) -> Result<(), Problem> {
        let [least, most] = FREQUENCY_LIMITS;
        let is_frequency = |frequency| (least..=most).contains(&frequency);
        let frequency_rule = "a frequency is above 0, from 1e-30 to 1e30";
        let rules = [
            ("shape", self.shape.is_wave(), "this shape needs `points`"),
            ("levels", (self.levels[1] - self.levels[0]).is_finite(), "expected two numbers"),
            ("frequency", is_frequency(self.frequency), frequency_rule),
            ("end_frequency", is_frequency(self.end_frequency), frequency_rule),
            ("duty", 0.0 < self.duty && self.duty < 1.0, "the duty is a share between 0 and 1"),
            ("start", self.start.is_finite() && self.start >= 0.0, "a wave starts at 0 or later"),
            ("end", self.end > self.start, "a wave ends after it starts"),
            ("end", self.end.is_finite() || !self.shape.needs_end(), "this shape needs an end"),
        ];
        match rules.into_iter().find(|&(_, holds, _)| !holds) {
            Some((key, _, cause)) => Err(Problem::at(&[key], cause)),
            None => Ok(()),
        }
    }

    /// The value at a time. It never leaves the levels.
    pub(crate) fn at(&self, time: f64) -> f64 {
        let [first, second] = self.levels;
        let share = self.share_at(time);
        if share >= 1.0 {
            return second;
        }
        // `max` and `min` leave no NaN, which a time beyond all reason could give.
        (first + share * (second - first)).max(first.min(second)).min(first.max(second))
    }

    /// How far it is from the first level to the second.
    fn share_at(&self, time: f64) -> f64 {
        let elapsed = (time.min(self.end) - self.start).max(0.0);
        let cycles = self.cycles(elapsed);
        let reached = cycles + EDGE_TOLERANCE;
        let sample = reached as u64;
        match self.shape {
            Shape::Square => f64::from(reached.fract() >= 1.0 - self.duty),
            Shape::Bounce if (self.start - time) * self.frequency > EDGE_TOLERANCE => 0.0,
            Shape::Bounce => {
                let whole_samples = (self.cycles(self.end - self.start) + EDGE_TOLERANCE) as u64;
                let chatters = (1..whole_samples).contains(&sample);
                f64::from(!chatters || uniform(self.seed, sample) >= 0.5)
            }
            Shape::Noise => {
                let from = uniform(self.seed, sample);
                let to = uniform(self.seed, sample.wrapping_add(1));
                from + (to - from) * (cycles - sample as f64).max(0.0)
            }
            _ => 0.5 + 0.5 * (TAU * cycles.fract()).sin(),
        }
    }

    /// How fast the logarithm of the frequency grows.
    fn sweep_rate(&self) -> f64 {
        if self.shape == Shape::Chirp {
            (self.end_frequency / self.frequency).ln() / (self.end - self.start)
        } else {
            0.0
        }
    }

    /// The integral of the frequency over so much time from the start.
    fn cycles(&self, elapsed: f64) -> f64 {
        let rate = self.sweep_rate();
        self.frequency * if rate == 0.0 { elapsed } else { (rate * elapsed).exp_m1() / rate }
    }

    pub(crate) fn frequency_at(&self, time: f64) -> f64 {
        self.frequency * (self.sweep_rate() * (time.min(self.end) - self.start).max(0.0)).exp()
    }

    /// A time up to which it keeps the value that it has at `time`.
    pub(crate) fn steady_until(&self, time: f64) -> f64 {
        if time >= self.end {
            return f64::INFINITY;
        }
        // Early by twice the tolerance, so that an edge which is reached early is not missed.
        let time_of = |cycles: f64| self.start + (cycles - 2.0 * EDGE_TOLERANCE) / self.frequency;
        let reached = (time - self.start) * self.frequency + EDGE_TOLERANCE;
        let next_change = match self.shape {
            _ if time < self.start => time_of(0.0),
            Shape::Square if reached.fract() < 1.0 - self.duty => {
                time_of(reached.floor() + 1.0 - self.duty)
            }
            Shape::Square | Shape::Bounce => time_of(reached.floor() + 1.0),
            _ => time,
        };
        next_change.max(time)
    }

    /// The numbers that its shape reads, but for the seed.
    pub(crate) fn numbers(&self) -> Vec<WaveNumber> {
        use WaveNumber::{Duty, End, EndFrequency, Frequency, Level, Start};
        let mut numbers = vec![Level(0), Level(1), Frequency, Start];
        numbers.extend((self.shape == Shape::Chirp).then_some(EndFrequency));
        numbers.extend((self.shape == Shape::Square).then_some(Duty));
        numbers.extend(self.end.is_finite().then_some(End));
        numbers
    }

    pub(crate) fn number(mut self, number: WaveNumber) -> f64 {
        *self.number_mut(number)
    }

    pub(crate) fn number_mut(&mut self, number: WaveNumber) -> &mut f64 {
        match number {
            WaveNumber::Level(index) => &mut self.levels[index],
            WaveNumber::Frequency => &mut self.frequency,
            WaveNumber::EndFrequency => &mut self.end_frequency,
            WaveNumber::Duty => &mut self.duty,
            WaveNumber::Start => &mut self.start,
            WaveNumber::End => &mut self.end,
        }
    }
}

/// A number from 0 up to 1: output `sample` of SplitMix64, counted from 0, as a fraction. Stored
/// cases depend on it, so it must never change.
fn uniform(seed: u32, sample: u64) -> f64 {
    let steps = sample.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mut bits = u64::from(seed).wrapping_add(steps);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    ((bits ^ (bits >> 31)) >> 11) as f64 / (1_u64 << 53) as f64
}

/// "sine between -1 and 1 at frequency 50, from t = 2".
impl fmt::Display for Wave {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, second] = self.levels.map(exact);
        let frequency = exact(self.frequency);
        write!(f, "{} between {first} and {second} at frequency {frequency}", self.shape.name())?;
        match self.shape {
            Shape::Chirp => write!(f, " to {}", exact(self.end_frequency))?,
            Shape::Square if self.duty != EVEN_DUTY => write!(f, ", duty {}", exact(self.duty))?,
            Shape::Bounce | Shape::Noise => write!(f, ", seed {}", self.seed)?,
            _ => {}
        }
        if self.start != 0.0 {
            write!(f, ", from t = {}", exact(self.start))?;
        }
        if self.end.is_finite() {
            write!(f, ", until t = {}", exact(self.end))?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn noise_is_the_published_sequence_of_splitmix64() {
        let outputs = [0xe220_a839_7b1d_cdaf_u64, 0x6e78_9e6a_a1b9_65f4, 0x06c4_5d18_8009_454f];
        let [a, b, c] = outputs.map(|bits| (bits >> 11) as f64 / 2_f64.powi(53));
        let noise = Wave::noise([0.0, 1.0], 4.0, 0);
        assert_eq!([0.0, 0.25, 0.5].map(|time| noise.at(time)), [a, b, c]);
        assert!((noise.at(0.125) - 0.5 * (a + b)).abs() < 1e-15);
        let bounce = Wave::bounce([3.0, 7.0], 10.0, 0, 1.35).starting_at(1.0);
        let values = [0.99, 1.0, 1.1, 1.2, 1.3, 9.0].map(|time| bounce.at(time));
        assert_eq!(values, [3.0, 7.0, 3.0, 3.0, 7.0, 7.0]);
    }

    #[test]
    fn tones_follow_their_closed_forms() {
        let sine = Wave::sine([1.0, 5.0], 3.0).starting_at(0.5).ending_at(1.6);
        let chirp = Wave::chirp([-1.0, 1.0], [1.0, 4.0], 2.0);
        let square = Wave::square([0.0, 1.0], 10.0, 0.3);
        for step in 0..200 {
            let time = f64::from(step) / 100.0;
            let expected = 3.0 + 2.0 * (TAU * 3.0 * (time.clamp(0.5, 1.6) - 0.5)).sin();
            assert!((sine.at(time) - expected).abs() < 1e-12);
            let expected = (TAU * (time.exp2() - 1.0) / 2_f64.ln()).sin();
            assert!((chirp.at(time) - expected).abs() < 1e-12);
            assert_eq!(square.at(time), f64::from(step % 10 >= 7));
        }
    }
}
