//! The random values, signals and requests that a case is made of.
//!
//! Each `match` on a percentage is a table of forms and their shares. Range ends, steps and bursts
//! are where faults gather, and a uniform draw almost never gives them. The last row is always the
//! unbiased form, and the largest, so that nothing is out of reach.

use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

use super::random_wave::random_wave;
use super::rng::log_uniform;
use crate::case::{ActionSpace, Request, Shape, Signal, SignalSpace, Space};
use crate::trace::{Kind, Variable};
use crate::words;

/// A value near nominal comes as near as this share of the range, to find dead bands.
const NEAREST_TO_NOMINAL: f64 = 1e-4;
/// A ramp that could be faster takes at most the run over this, so that a plateau is left.
const RAMPS_PER_RUN: usize = 4;
/// A burst is spread over at most the run over this.
const BURSTS_PER_RUN: usize = 20;
/// The percentages of free-form signals with evenly spaced points, and with only the range's ends.
const EVENLY_SPACED_PERCENT: u32 = 30;
const BANG_BANG_PERCENT: u32 = 20;

/// A value in a variable's range, leaning to its ends, to nominal and to round numbers.
pub fn random_value(variable: &Variable, rng: &mut impl Rng) -> f64 {
    let Variable { low, high, nominal, kind, .. } = *variable;
    // Without a margin, rounding would give the ends of a whole range half their share.
    let margin = if kind == Kind::Real { 0.0 } else { 0.5 };
    let uniform = low - margin + (high - low + 2.0 * margin) * rng.random::<f64>();
    variable.nearest(match rng.random_range(0..100_u32) {
        0..15 => low,
        15..30 => high,
        30..36 => nominal,
        36..44 => words::rounded(uniform, 1 + rng.random_range(0..=1_u64) as usize),
        44..50 => nominal + (uniform - nominal) * NEAREST_TO_NOMINAL.powf(rng.random()),
        _ => uniform,
    })
}

/// Draws the parts of one case. Times are drawn as step boundaries, from 0 to `last`.
pub struct Draw<'a, R> {
    space: &'a Space,
    rng: &'a mut R,
    last: usize,
}

/// A point of a signal, at a step boundary.
#[derive(Clone, Copy)]
struct Point {
    boundary: usize,
    value: f64,
}

impl<'a, R: Rng> Draw<'a, R> {
    pub fn new(space: &'a Space, rng: &'a mut R) -> Self {
        Self { space, rng, last: space.last_step() }
    }

    fn percent(&mut self) -> u32 {
        self.rng.random_range(0..100)
    }

    /// From 0 to `most`. Drawn as `u64`, so that the width of `usize` does not matter.
    fn up_to(&mut self, most: usize) -> usize {
        self.rng.random_range(0..=most as u64) as usize
    }

    /// From 1 to `most` steps, with both short and long ones common.
    fn length(&mut self, most: usize) -> usize {
        if self.rng.random() { log_uniform(self.rng, most) } else { self.up_to(most).max(1) }
    }

    /// Two values to go between: often the two ends of the range.
    fn levels(&mut self, variable: &Variable) -> [f64; 2] {
        match self.percent() {
            0..20 => [variable.low, variable.high],
            20..40 => [variable.high, variable.low],
            40..60 => [variable.nominal, random_value(variable, self.rng)],
            _ => [random_value(variable, self.rng), random_value(variable, self.rng)],
        }
    }

    /// A constant, a step, a pulse, a square wave or a free-form signal, within its limits.
    pub fn signal(&mut self, limits: &SignalSpace) -> Signal {
        if limits.wants_wave() {
            return random_wave(limits, &self.space.time_scales, self.rng);
        }
        let shape = limits.shapes[self.up_to(limits.shapes.len() - 1)];
        let start = self.up_to(self.last);
        let points = match self.percent() {
            0..4 => vec![Point { boundary: 0, value: limits.variable.nominal }],
            4..18 => vec![Point { boundary: 0, value: random_value(&limits.variable, self.rng) }],
            18..33 => self.two_level(limits, shape, vec![start]),
            33..48 => {
                let end = start + self.length(self.last - start);
                self.two_level(limits, shape, vec![start, end])
            }
            48..62 => {
                let half_period = self.length(self.last / 2);
                let from = if self.rng.random() { 0 } else { start };
                let edges = (1..limits.max_points).map(|k| from + k * half_period);
                self.two_level(limits, shape, edges.collect())
            }
            _ => self.free_form(limits),
        };
        let in_time = points.into_iter().filter(|point| point.boundary <= self.last);
        let points = in_time.map(|point| (self.space.grid.time(point.boundary), point.value));
        let mut signal = Signal::new(shape, points.collect());
        limits.repair(&mut signal);
        signal
    }

    /// Goes back and forth between two levels, arriving at the given boundaries.
    fn two_level(
        &mut self,
        limits: &SignalSpace,
        shape: Shape,
        arrivals: Vec<usize>,
    ) -> Vec<Point> {
        let levels = self.levels(&limits.variable);
        let fastest = (levels[1] - levels[0]).abs() / limits.reach(shape, self.space.grid.step());
        let ramp = (fastest.ceil() as usize).max(log_uniform(self.rng, self.last / RAMPS_PER_RUN));
        // An edge after a plateau takes two points. Without plateaus, the signal is a zigzag.
        let has_plateaus =
            shape != Shape::Hold && (2 * arrivals.len() < limits.max_points || self.rng.random());
        let mut points = vec![Point { boundary: 0, value: levels[0] }];
        for (count, arrival) in arrivals.into_iter().enumerate() {
            let previous = points[points.len() - 1];
            if has_plateaus && arrival.saturating_sub(ramp) > previous.boundary {
                points.push(Point { boundary: arrival - ramp, value: previous.value });
            }
            let boundary = arrival.max(previous.boundary + 1);
            points.push(Point { boundary, value: levels[(count + 1) % 2] });
        }
        points
    }

    /// Points that are drawn one by one, in no order.
    fn free_form(&mut self, limits: &SignalSpace) -> Vec<Point> {
        let variable = &limits.variable;
        let most = limits.max_points;
        let count = if self.rng.random() { most } else { 1 + self.up_to(most - 1) };
        let is_even = self.percent() < EVENLY_SPACED_PERCENT;
        let is_bang_bang = self.percent() < BANG_BANG_PERCENT;
        let point = |k: usize| {
            let boundary =
                if is_even || k == 0 { k * self.last / count } else { self.up_to(self.last) };
            let value = if is_bang_bang {
                [variable.low, variable.high][self.up_to(1)]
            } else {
                random_value(variable, self.rng)
            };
            Point { boundary, value }
        };
        (0..count).map(point).collect()
    }

    /// Requests for all input actions, shuffled so that those at one time come in any order.
    pub fn requests(&mut self) -> Vec<Request> {
        let space = self.space;
        // Bursts share their start, so that different actions come close together too.
        let burst_start = self.up_to(self.last);
        let mut requests = Vec::new();
        for (action, limits) in space.actions.iter().enumerate() {
            for boundary in self.request_boundaries(limits, burst_start) {
                if boundary <= self.last {
                    requests.push(Request { time: space.grid.time(boundary), action });
                }
            }
        }
        requests.shuffle(self.rng);
        requests
    }

    /// When one action is requested: all at the start, in a burst, periodically, or at any times.
    fn request_boundaries(&mut self, limits: &ActionSpace, burst_start: usize) -> Vec<usize> {
        let count = match self.percent() {
            0..10 => 0,
            10..40 => limits.max_count,
            40..60 => log_uniform(self.rng, limits.max_count).min(limits.max_count),
            _ => self.up_to(limits.max_count),
        };
        let gap =
            self.space.grid.index_from(limits.min_gap.max(self.space.min_gap)).min(self.last + 1);
        match self.percent() {
            0..10 => vec![0; count],
            10..30 => {
                let spread = log_uniform(self.rng, self.last / BURSTS_PER_RUN);
                (0..count).map(|k| burst_start + k * gap + self.up_to(spread)).collect()
            }
            30..45 => {
                let period = gap.max(self.length(self.last / count.max(1)));
                let start = self.up_to(self.last.saturating_sub(count * period));
                (0..count).map(|k| start + k * period).collect()
            }
            _ => (0..count).map(|_| self.up_to(self.last)).collect(),
        }
    }
}
