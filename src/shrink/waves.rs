//! Passes that turn a wave into a few points or a plain tone, and many points into a tone.

use super::complexity::POINTS_OF_WAVE;
use super::digits::{digits, neighbours};
use super::place::Place;
use super::shrinker::Shrinker;
use crate::case::{EVEN_DUTY, Shape, Signal, Wave, WaveNumber};

/// A chirp fails some time after it has passed the frequency that matters. So tones are tried at
/// its frequencies at these shares of the time from its start to the failure.
const SHARES_OF_SWEEP: [f64; 5] = [1.0, 0.95, 0.85, 0.7, 0.5];
/// So many of the system's time scales are tried as tones, those nearest to the wave's own first.
const MOST_SCALES: usize = 3;
/// A square wave or a bounce with more edges than this is not worth thinning out point by point.
const MOST_EDGES: usize = 64;

impl<E> Shrinker<'_, E> {
    pub(super) fn simplify_waves(&mut self) {
        for index in 0..self.best.signals.len() {
            self.make_points(index);
            if let Some(wave) = self.best.signals[index].wave {
                self.make_tone(index, wave);
            }
            self.attempt_wave(index, |wave| Wave { end: f64::INFINITY, ..wave });
            self.attempt_wave(index, |wave| Wave {
                start: 0.0,
                end: wave.end - wave.start,
                ..wave
            });
            self.attempt_wave(index, |wave| Wave { duty: EVEN_DUTY, ..wave });
        }
    }

    fn attempt_wave(&mut self, index: usize, edit: impl FnOnce(Wave) -> Wave) {
        if let Some(wave) = self.best.signals[index].wave {
            self.attempt(|case| case.signals[index] = edit(wave).into());
        }
    }

    /// Replaces a wave by a few points: a step between its levels, or its first or last turns.
    fn make_points(&mut self, index: usize) {
        let signal = &self.best.signals[index];
        let Some(wave) = signal.wave else { return };
        let grid = self.space.grid;
        let samples =
            signal.held_points(grid, grid.index_from(self.best.duration + self.look_ahead));
        let (shape, points) = if wave.shape.jumps() {
            (Shape::Hold, samples.points)
        } else {
            (Shape::Smooth, turns(&samples.points))
        };
        let most = POINTS_OF_WAVE - 1;
        let before_failure = points.partition_point(|point| point.0 <= self.evident_after);
        let last_turns = &points[(before_failure + 1).min(points.len()).saturating_sub(most)..];
        let mut candidates = vec![(shape, points.clone()), (shape, last_turns.to_vec())];
        if shape == Shape::Smooth {
            candidates.extend([(Shape::Hold, points.clone()), (Shape::Linear, points.clone())]);
        }
        let [first, second] = wave.levels;
        let late = (self.evident_after - self.look_ahead).max(grid.step());
        for time in [late, 0.5 * late] {
            for (from, to) in [(first, second), (second, first)] {
                candidates.push((Shape::Hold, vec![(0.0, from), (time, to)]));
            }
        }
        for (shape, mut points) in candidates {
            points.truncate(most);
            if self.attempt(|case| case.signals[index] = Signal::new(shape, points)) {
                return;
            }
        }
        if shape == Shape::Hold && points.len() <= MOST_EDGES {
            self.thin_out(index, points);
        }
    }

    /// Drops one pulse after another while the case still fails. The result is kept once it is
    /// simpler than the wave.
    fn thin_out(&mut self, index: usize, mut points: Vec<(f64, f64)>) {
        let mut pulse = 1;
        while pulse + 1 < points.len() && self.best.signals[index].wave.is_some() {
            let fewer = [&points[..pulse], &points[pulse + 2..]].concat();
            let signal = Signal::new(Shape::Hold, fewer.clone());
            if self.fails_at_any_size(|case| case.signals[index] = signal) {
                points = fewer;
            } else if pulse >= POINTS_OF_WAVE {
                return;
            } else {
                pulse += 1;
            }
        }
    }

    /// Replaces a signal by a sine, or else a square wave, like `wave` but from start to finish.
    fn make_tone(&mut self, index: usize, wave: Wave) {
        let limits = &self.space.signals[index];
        let mut frequencies = self.likely_frequencies(&wave);
        frequencies.dedup();
        let range = [limits.variable.low, limits.variable.high];
        let is_points = self.best.signals[index].wave.is_none();
        for shape in [Shape::Sine, Shape::Square] {
            if !limits.waves.contains(&shape) || !(is_points || shape < wave.shape) {
                continue;
            }
            for &frequency in &frequencies {
                // The full range comes first, since a sine is weaker than a square wave.
                for levels in [range, wave.levels] {
                    let tone = Wave::new(shape, levels, frequency);
                    if self.attempt(|case| case.signals[index] = tone.into()) {
                        return;
                    }
                }
            }
        }
    }

    /// The frequencies of a tone that may do what a wave does.
    fn likely_frequencies(&self, wave: &Wave) -> Vec<f64> {
        let time = |share: f64| wave.start + share * (self.evident_after - wave.start);
        let mut own = SHARES_OF_SWEEP.map(|share| wave.frequency_at(time(share))).to_vec();
        match wave.shape {
            // Two samples make the fastest cycle.
            Shape::Bounce | Shape::Noise => own = vec![wave.frequency / 2.0, wave.frequency / 4.0],
            // It may be a harmonic that matters.
            Shape::Square => own.extend([2.0, 3.0].map(|harmonic| harmonic * wave.frequency)),
            _ => {}
        }
        let distance = |frequency: &f64| (frequency / own[0]).ln().abs();
        let mut of_system: Vec<f64> =
            self.space.time_scales.iter().map(|scale| 1.0 / scale).collect();
        of_system.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
        of_system.truncate(MOST_SCALES);
        [own, of_system].concat()
    }

    /// Replaces many points that go up and down by a tone of their mean period.
    pub(super) fn make_tones_of_points(&mut self) {
        for index in 0..self.best.signals.len() {
            let signal = &self.best.signals[index];
            let turns = turns(&signal.points);
            if signal.points.len() > POINTS_OF_WAVE
                && let [_, (first, _), .., (last, _)] = turns[..]
            {
                let frequency = 0.5 * (turns.len() - 2) as f64 / (last - first);
                let levels = [f64::min, f64::max].map(|end| signal.levels().fold(turns[0].1, end));
                self.make_tone(index, Wave::sine(levels, frequency));
            }
        }
    }

    /// Rounds the frequencies and the duty of each wave, to the nearer side first.
    pub(super) fn round_frequencies(&mut self) {
        for signal in 0..self.best.signals.len() {
            for number in [WaveNumber::Frequency, WaveNumber::EndFrequency, WaveNumber::Duty] {
                let place = Place::Wave { signal, number };
                if let Some(value) = self.number(place) {
                    self.round(place, value, digits(value), |digits| neighbours(value, digits));
                }
            }
        }
    }
}

/// The first and the last point, and those at which the values turn from rising to falling or back.
fn turns(points: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let mut points = points.to_vec();
    points.dedup_by(|later, earlier| later.1 == earlier.1);
    let is_turn = |index: usize| {
        let slope = |from: usize| points[from + 1].1 - points[from].1;
        index == 0 || index + 1 == points.len() || slope(index - 1) * slope(index) < 0.0
    };
    (0..points.len()).filter(|&index| is_turn(index)).map(|index| points[index]).collect()
}
