//! Skips quickly over the rows that are clearly near enough.
//!
//! A row is mostly excused by the point that excused the row before it, moved on by one row. The fast
//! path looks only there, and accepts a row only if rounding could not change the answer. Any other
//! row is left to the full search in `nearest_point`. That includes one which needs an allowance, as
//! those only widen ε.

use std::cell::Cell;
use std::ops::Range;

use super::block::{BLOCK, Block, LARGEST_SAFE_VALUE};
use super::conformance::{Between, Tolerance};
use super::window::gallop;

/// Distances are held to this share of their bound. The rest is more than the fast path and the full
/// search can differ by rounding.
const SAFETY_FACTOR: f64 = 1.0 - 1e-9;
/// The alignment moves to a neighbouring row once that is this many times nearer. A lower figure
/// would make it wander on a noisy signal.
const MOVE_RATIO: f64 = 4.0;
/// An [`Envelope`] made at time t covers the other trace from t − 0.45 τ to t + 0.95 τ, and is used
/// until t + 0.5 τ. It then lies inside the window of every row that uses it, with 0.05 τ to spare.
const ENVELOPE_BEFORE: f64 = 0.45;
const ENVELOPE_AFTER: f64 = 0.95;
const ENVELOPE_LIFE: f64 = 0.5;

/// One signal in both traces.
pub struct SignalPair<'a> {
    pub accused: &'a [f64],
    pub other: &'a [f64],
    /// With the part that is of the range worked into `absolute`.
    pub tolerance: Tolerance,
    pub is_held: bool,
}

impl SignalPair<'_> {
    fn epsilon(&self, value: f64) -> f64 {
        let relative = self.tolerance.relative * value.abs();
        if relative > self.tolerance.absolute && relative.is_finite() {
            relative
        } else {
            self.tolerance.absolute
        }
    }
}

/// Where in the other trace the next accused row is expected to find a near point.
#[derive(Debug, Clone, Copy, Default)]
pub struct Alignment {
    /// The first row that is not before the accused one.
    pub centre: usize,
    /// Where the last near point lay, counted from `centre`.
    pub offset: isize,
}

/// Values that the other signal passes through without a break, inside every window up to a time.
#[derive(Debug, Clone, Copy)]
struct Envelope {
    until: f64,
    low: f64,
    high: f64,
}

/// The fast path for one group of signals.
pub struct FastPath<'a> {
    accused_times: &'a [f64],
    other_times: &'a [f64],
    signals: Vec<SignalPair<'a>>,
    tau: f64,
    has_stretches: bool,
    envelope: Cell<Option<Envelope>>,
}

impl<'a> FastPath<'a> {
    pub fn new(
        accused_times: &'a [f64],
        other_times: &'a [f64],
        signals: Vec<SignalPair<'a>>,
        tau: f64,
        between: Between,
    ) -> Self {
        let has_stretches = between != Between::None;
        Self { accused_times, other_times, signals, tau, has_stretches, envelope: Cell::new(None) }
    }

    /// The first of every `stride`-th row that may be further off than `enough`, or else their end.
    pub fn skip(
        &self,
        rows: Range<usize>,
        stride: usize,
        enough: f64,
        alignment: &mut Alignment,
    ) -> usize {
        let [signal] = &self.signals[..] else {
            return self
                .scan(rows, stride, alignment, |row, at| self.excuse_several(row, at, enough));
        };
        let mut start = rows.start;
        while start < rows.end {
            let end = if stride == 1 { rows.end.min(start + BLOCK) } else { rows.end };
            if stride > 1 || !self.skip_block(signal, start, enough, alignment) {
                let left = self.scan(
                    start..end,
                    stride,
                    alignment,
                    #[inline(always)]
                    |row, at| self.excuse_one(signal, row, at, enough),
                );
                if left < end {
                    return left;
                }
            }
            start = end;
        }
        rows.end
    }

    /// Passes a block of rows from `start`, if the alignment excuses all of them as it is. Returns
    /// whether it has.
    fn skip_block(
        &self,
        signal: &SignalPair<'_>,
        start: usize,
        enough: f64,
        alignment: &mut Alignment,
    ) -> bool {
        let time = self.accused_times[start];
        // After another block, the centre is mostly a block behind.
        let is_before = |other: f64| other < time;
        if self.other_times.get(alignment.centre + BLOCK - 1).is_some_and(|&last| is_before(last)) {
            alignment.centre += BLOCK;
        }
        alignment.centre = gallop(self.other_times, alignment.centre, is_before);
        let at = alignment.centre.wrapping_add_signed(alignment.offset);
        let accused = [self.accused_times, signal.accused];
        let Some(block) = Block::new(accused, start, [self.other_times, signal.other], at) else {
            return false;
        };
        let reach = SAFETY_FACTOR * enough * signal.tolerance.absolute;
        let has_lines = self.has_stretches && !signal.is_held;
        block.is_near_rows(self.tau, reach) || (has_lines && block.is_near_lines(self.tau, reach))
    }

    /// Goes through the rows until one is not excused, and returns that one.
    ///
    /// `excuse` is given an accused row, and a row of the other trace in its window. If the accused row
    /// is near enough there, it returns by how many rows to move the alignment.
    #[inline(always)]
    fn scan(
        &self,
        rows: Range<usize>,
        stride: usize,
        alignment: &mut Alignment,
        excuse: impl Fn(usize, usize) -> Option<isize>,
    ) -> usize {
        let Alignment { mut centre, mut offset } = *alignment;
        let mut row = rows.start;
        while row < rows.end {
            let time = self.accused_times[row];
            if stride > 1 {
                centre = gallop(self.other_times, centre, |other| other < time);
            }
            while self.other_times.get(centre).is_some_and(|&other| other < time) {
                centre += 1;
            }
            let at = centre.wrapping_add_signed(offset);
            let is_inside =
                self.other_times.get(at).is_some_and(|other| (other - time).abs() <= self.tau);
            let excused = if is_inside { excuse(row, at) } else { None };
            let Some(step) = excused else { break };
            offset += step;
            row += stride;
        }
        *alignment = Alignment { centre, offset };
        row.min(rows.end)
    }

    /// With one signal, it is enough that the other trace crosses the accused value.
    #[inline(always)]
    fn excuse_one(
        &self,
        signal: &SignalPair<'_>,
        row: usize,
        at: usize,
        enough: f64,
    ) -> Option<isize> {
        let value = signal.accused[row];
        let reach = SAFETY_FACTOR * enough * signal.epsilon(value);
        let gap = signal.other[at] - value;
        if gap.abs() <= reach {
            return Some(0);
        }
        for step in [1, -1] {
            let Some(next) = self.neighbour(row, at, step) else { continue };
            let next_gap = signal.other[next] - value;
            let crosses = || (next_gap < 0.0) != (gap < 0.0) && (next_gap - gap).is_finite();
            if next_gap.abs() <= reach || (!signal.is_held && crosses()) {
                return Some(if MOVE_RATIO * next_gap.abs() < gap.abs() { step } else { 0 });
            }
        }
        self.is_in_envelope(signal, row, reach).then_some(0)
    }

    /// With several signals, tries the row `at` and the nearest point on the stretch to either side.
    #[inline]
    fn excuse_several(&self, row: usize, at: usize, enough: f64) -> Option<isize> {
        let bound = (SAFETY_FACTOR * enough).powi(2);
        if self.squared_distance(row, |signal| signal.other[at]) <= bound {
            return Some(0);
        }
        [1, -1].into_iter().find_map(|step| {
            let next = self.neighbour(row, at, step)?;
            let fraction = self.nearest_fraction(row, at, next)?;
            let distance = self.squared_distance(row, |signal| {
                signal.other[at] + fraction * (signal.other[next] - signal.other[at])
            });
            (distance <= bound).then_some(if fraction > 0.5 { step } else { 0 })
        })
    }

    /// How far along the stretch from `at` to `next` the point nearest to a row is. `None` if a held
    /// signal changes there, so that the stretch is not straight.
    #[inline(always)]
    fn nearest_fraction(&self, row: usize, at: usize, next: usize) -> Option<f64> {
        let mut dot_product = 0.0;
        let mut squared_length = 0.0;
        for signal in &self.signals {
            let value = signal.accused[row];
            let first = signal.other[at];
            let rise = signal.other[next] - first;
            if rise != 0.0 {
                if signal.is_held {
                    return None;
                }
                let weight = 1.0 / signal.epsilon(value).powi(2);
                dot_product += (value - first) * rise * weight;
                squared_length += rise * rise * weight;
            }
        }
        Some((dot_product / squared_length).clamp(0.0, 1.0))
    }

    /// The square of a row's distance to a point. Values that are not finite can make it NaN, which
    /// passes no bound and so leaves the row to the full search.
    #[inline(always)]
    fn squared_distance(&self, row: usize, point: impl Fn(&SignalPair<'_>) -> f64) -> f64 {
        let square = |signal: &SignalPair<'_>| {
            let value = signal.accused[row];
            let other = point(signal);
            if value == other { 0.0 } else { ((other - value) / signal.epsilon(value)).powi(2) }
        };
        self.signals.iter().map(square).sum()
    }

    /// The row on one side of `at`, if a stretch joins the two and it is in the window of `row`.
    #[inline(always)]
    fn neighbour(&self, row: usize, at: usize, step: isize) -> Option<usize> {
        let next = at.wrapping_add_signed(step);
        let time = *self.other_times.get(next)?;
        let is_usable = self.has_stretches
            && time != self.other_times[at]
            && (time - self.accused_times[row]).abs() <= self.tau;
        is_usable.then_some(next)
    }

    /// Whether the other signal passes within `reach` of a row's value. One envelope serves many rows.
    fn is_in_envelope(&self, signal: &SignalPair<'_>, row: usize, reach: f64) -> bool {
        let time = self.accused_times[row];
        let current = self.envelope.get().filter(|envelope| time <= envelope.until);
        let envelope = current.unwrap_or_else(|| self.envelope_at(signal, time));
        self.envelope.set(Some(envelope));
        let value = signal.accused[row];
        envelope.low - value <= reach && value - envelope.high <= reach
    }

    /// The envelope around a time. It stops at the first jump, since no line crosses one.
    fn envelope_at(&self, signal: &SignalPair<'_>, time: f64) -> Envelope {
        let times = self.other_times;
        let start = times.partition_point(|&other| other < time - ENVELOPE_BEFORE * self.tau);
        let end = times.partition_point(|&other| other <= time + ENVELOPE_AFTER * self.tau);
        let is_joined = |&row: &usize| {
            self.has_stretches
                && !signal.is_held
                && signal.other[row].abs() < LARGEST_SAFE_VALUE
                && (row == start || times[row - 1] < times[row])
        };
        let mut low = f64::INFINITY;
        let mut high = f64::NEG_INFINITY;
        for row in (start..end).take_while(is_joined) {
            low = low.min(signal.other[row]);
            high = high.max(signal.other[row]);
        }
        Envelope { until: time + ENVELOPE_LIFE * self.tau, low, high }
    }
}
