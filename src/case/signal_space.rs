//! The limits on one input signal.

use std::f64::consts::PI;

use super::shape::Shape;
use super::signal::Signal;
use super::wave::Wave;
use crate::trace::{Grid, Kind, Variable};

/// A signal may pass its rate limit by this share, for rounding.
const RATE_ADMITTED: f64 = 1e-9;
/// Repair keeps to a tighter share than that, so that what it gives is surely admitted.
const RATE_REPAIRED: f64 = 1e-10;
/// With fewer steps in a period, the samples of a sine may all miss its peaks.
const STEPS_PER_SINE: f64 = 4.0;
/// The least and the greatest duty of a square wave. More extreme ones are better made of points.
pub const DUTIES: [f64; 2] = [0.02, 0.98];

/// The limits on one input signal.
#[derive(Debug, Clone)]
pub struct SignalSpace {
    pub variable: Variable,
    pub grid: Grid,
    pub duration: f64,
    /// The shapes that join points. Never empty.
    pub shapes: Vec<Shape>,
    pub waves: Vec<Shape>,
    pub max_points: usize,
    /// The most points that the search uses until it needs more.
    pub usual_points: usize,
    pub max_rate: f64,
    /// The fewest steps between two points, or two turns of a wave. A multiple of `every`.
    pub dwell: usize,
    /// A wave also leaves at least this time between two turns.
    pub wave_dwell: f64,
    /// Points lie at multiples of so many steps.
    pub every: usize,
}

impl SignalSpace {
    /// Whether the user has asked for a wave. A constant is then the only other signal.
    pub fn wants_wave(&self) -> bool {
        self.max_points == 1 && !self.waves.is_empty()
    }

    pub fn has_optional_waves(&self) -> bool {
        !self.waves.is_empty() && !self.wants_wave()
    }

    /// How far the value may move between two points that are `time` apart.
    pub fn reach(&self, shape: Shape, time: f64) -> f64 {
        self.max_rate * time / shape.steepness()
    }

    /// The lowest and the highest frequency of a wave: from half a cycle in a test, to what the
    /// step can show and the dwell allows.
    pub fn frequencies(&self, wave: &Wave) -> [f64; 2] {
        let dwell = self.grid.time(self.dwell).max(self.wave_dwell);
        let highest = match wave.shape {
            Shape::Square => wave.duty.min(1.0 - wave.duty) / dwell,
            Shape::Bounce | Shape::Noise => 1.0 / dwell,
            _ => 1.0 / (2.0 * dwell).max(STEPS_PER_SINE * self.grid.step()),
        };
        [highest.min(0.5 / self.duration), highest]
    }

    /// Whether a signal starts at time 0, and keeps to every limit.
    pub fn admits(&self, signal: &Signal) -> bool {
        let Signal { shape, points, wave } = signal;
        if let Some(wave) = wave {
            return self.repaired_wave(*wave) == *signal;
        }
        let is_slow_enough = |&[(start, from), (end, to)]: &[(f64, f64); 2]| {
            start < end
                && (to - from).abs() <= self.reach(*shape, end - start) * (1.0 + RATE_ADMITTED)
        };
        (1..=self.max_points).contains(&points.len())
            && (points.len() == 1 || self.shapes.contains(shape))
            && points[0].0 == 0.0
            && points.iter().all(|point| self.variable.admits(point.1))
            && points.array_windows().all(is_slow_enough)
            && (self.dwell == 1 || self.spaced(points) == *points)
    }

    /// Makes small changes to a signal until it is admitted. It must have a wave or a point.
    pub fn repair(&self, signal: &mut Signal) {
        let Signal { shape, points, wave } = signal;
        if let Some(wave) = wave {
            *signal = self.repaired_wave(*wave);
            return;
        }
        if !self.shapes.contains(shape) {
            *shape = self.shapes[0];
        }
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points[0].0 = 0.0;
        if self.every > 1 {
            for (time, _) in points.iter_mut() {
                *time = self.grid.time(self.boundary_of(*time));
            }
        }
        // Of the points at one time, the last one counts.
        points.reverse();
        points.dedup_by(|earlier, later| earlier.0 == later.0);
        points.reverse();
        points.truncate(self.max_points);
        if self.dwell > 1 {
            *points = self.spaced(points);
        }
        points[0].1 = self.variable.nearest(points[0].1);
        for index in 1..points.len() {
            let (start, from) = points[index - 1];
            let (end, to) = points[index];
            let reach = self.whole_if_needed(self.reach(*shape, end - start));
            let value = self.variable.nearest(to).clamp(from - reach, from + reach);
            // A small step from a large value can round to more than the limit. Then none is taken.
            let is_too_far = (value - from).abs() > reach * (1.0 + RATE_REPAIRED);
            points[index].1 = if is_too_far || !self.variable.admits(value) { from } else { value };
        }
        signal.tidy();
    }

    fn whole_if_needed(&self, reach: f64) -> f64 {
        if self.variable.kind == Kind::Real { reach } else { reach.floor() }
    }

    /// The nearest boundary at which a point may lie.
    fn boundary_of(&self, time: f64) -> usize {
        ((time / self.grid.time(self.every)).round() as usize).saturating_mul(self.every)
    }

    /// The points, each put off until the dwell is over. Those that then miss the test are dropped.
    fn spaced(&self, points: &[(f64, f64)]) -> Vec<(f64, f64)> {
        let last = self.grid.index_until(self.duration);
        let mut earliest = 0;
        let spaced = points.iter().map_while(|&(time, value)| {
            let boundary = self.boundary_of(time).max(earliest);
            earliest = boundary.saturating_add(self.dwell);
            (boundary <= last).then(|| (self.grid.time(boundary), value))
        });
        spaced.collect()
    }

    /// The nearest wave that is admitted, or a constant if there is none.
    fn repaired_wave(&self, mut wave: Wave) -> Signal {
        wave.levels = wave.levels.map(|level| self.variable.nearest(level));
        let constant = Signal::constant(self.variable.nearest(wave.at(0.0)));
        if !self.waves.contains(&wave.shape) {
            return constant;
        }
        wave.duty = wave.duty.clamp(DUTIES[0], DUTIES[1]);
        let [lowest, highest] = self.frequencies(&wave);
        wave.frequency = wave.frequency.clamp(lowest, highest);
        wave.end_frequency = wave.end_frequency.clamp(lowest, highest);
        wave = wave.tidied();

        // The level before a bounce must last, as any other.
        let earliest = if wave.shape == Shape::Bounce { self.grid.time(self.dwell) } else { 0.0 };
        wave.start = wave.start.max(earliest);
        if wave.shape.needs_end() && wave.end.is_infinite() {
            wave.end = self.grid.nearest(self.duration);
        }
        if wave.end <= wave.start {
            wave.end = self.grid.nearest(wave.start + self.grid.step());
        }

        let reach = self.whole_if_needed(self.max_rate * self.swing_time(&wave));
        let is_too_wide = |[a, b]: [f64; 2]| (b - a).abs() > reach * (1.0 + RATE_REPAIRED);
        if is_too_wide(wave.levels) {
            let [first, second] = wave.levels;
            let swing = reach.copysign(second - first);
            let from = if wave.shape.jumps() { first } else { 0.5 * (first + second - swing) };
            wave.levels = [from, from + swing].map(|level| self.variable.nearest(level));
        }
        let is_flat = wave.levels[0] == wave.levels[1];
        if is_flat || is_too_wide(wave.levels) { constant } else { wave.into() }
    }

    /// How long a wave would take from one level to the other at its steepest. For one that jumps,
    /// it is the shortest time that a level is held.
    fn swing_time(&self, wave: &Wave) -> f64 {
        let period = 1.0 / wave.frequency.max(wave.end_frequency);
        let whole_steps = |time: f64| self.grid.time(self.grid.index_until(time).max(1));
        match wave.shape {
            Shape::Square => whole_steps(period * wave.duty.min(1.0 - wave.duty)),
            Shape::Bounce => whole_steps(period.min(wave.start)),
            Shape::Noise => period,
            _ => period / PI,
        }
    }
}
