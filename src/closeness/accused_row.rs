//! An accused row, and its distance to points, stretches and boxes of the other trace.
//!
//! Distances are in units of ε. A stretch is the straight line from one row to the next.

use super::window::Window;

/// Values within this fraction of their size may differ by rounding alone.
const ROUNDING: f64 = 2.0 * f64::EPSILON;

/// One signal of an accused row.
#[derive(Debug, Clone, Copy)]
pub struct AccusedValue {
    pub value: f64,
    pub epsilon: f64,
    /// `1 / epsilon`: infinite for a signal that must be equal.
    weight: f64,
}

impl AccusedValue {
    pub fn new(value: f64, epsilon: f64) -> Self {
        Self { value, epsilon, weight: 1.0 / epsilon }
    }

    /// The same value, with an ε of at least `allowance`.
    pub fn widened(self, allowance: f64) -> Self {
        if allowance > self.epsilon { Self::new(self.value, allowance) } else { self }
    }

    fn is_free(&self) -> bool {
        self.epsilon == f64::INFINITY
    }

    /// The distance to `other`, less what rounding could account for.
    pub fn distance(&self, other: f64) -> f64 {
        self.distance_less(other, self.rounding_error(other, 0.0))
    }

    /// The distance to `other`, with `forgiven` taken off the difference first. NaN and the infinities
    /// are at 0 from themselves, and infinitely far from all else. A free value is at 0 from anything.
    fn distance_less(&self, other: f64, forgiven: f64) -> f64 {
        let gap = (other - self.value).abs();
        if gap.is_finite() {
            if gap <= forgiven { 0.0 } else { (gap - forgiven) * self.weight }
        } else if self.is_free() || other == self.value || (other.is_nan() && self.value.is_nan()) {
            0.0
        } else {
            f64::INFINITY
        }
    }

    /// How far `other` may be off by rounding alone. `interpolated` is how far it lies from the row
    /// that it was interpolated from, which adds an error of its own.
    fn rounding_error(&self, other: f64, interpolated: f64) -> f64 {
        ROUNDING * (self.value.abs().max(other.abs()) + 2.0 * interpolated.abs())
    }
}

/// For which signals a difference that is due to rounding does not count.
#[derive(Clone, Copy, PartialEq)]
enum Forgive {
    AllSignals,
    SignalsThatMustBeEqual,
}

/// The values of one row in a group of signals, and the window in which it needs a near point.
#[derive(Debug, Clone, Default)]
pub struct AccusedRow {
    pub window: Window,
    pub values: Vec<AccusedValue>,
}

impl AccusedRow {
    /// The Euclidean distance to a point. `point` gives each signal's value, and how far that was
    /// interpolated.
    fn distance(&self, point: impl Fn(usize) -> (f64, f64)) -> f64 {
        let norm = |forgive: Forgive| {
            let squares = self.values.iter().enumerate().map(|(signal, accused)| {
                let (other, interpolated) = point(signal);
                let forgiven = if forgive == Forgive::AllSignals || accused.weight.is_infinite() {
                    accused.rounding_error(other, interpolated)
                } else {
                    0.0
                };
                accused.distance_less(other, forgiven).powi(2)
            });
            squares.fold(0.0, |sum, square| sum + square).sqrt()
        };
        // Rounding is forgiven only where it decides the verdict, so that a distance of 5 is reported
        // as 5 and not as 4.999999999999998.
        let strict = norm(Forgive::SignalsThatMustBeEqual);
        if strict > 1.0 && norm(Forgive::AllSignals) <= 1.0 + 2.0 * ROUNDING { 1.0 } else { strict }
    }

    /// The distance to a row, of which `value` gives each signal.
    pub fn distance_to_row(&self, value: impl Fn(usize) -> f64) -> f64 {
        self.distance(|signal| (value(signal), 0.0))
    }

    /// A lower bound on the distance to any point within the bounds of each signal.
    pub fn distance_to_box(&self, bounds: impl Fn(usize) -> (f64, f64)) -> f64 {
        self.distance(|signal| {
            let value = self.values[signal].value;
            let (low, high) = bounds(signal);
            // Boxes leave NaN out, so they say nothing about it.
            let nearest = if value.is_nan() { value } else { value.max(low).min(high) };
            (nearest, if (high - low).is_finite() { high - low } else { 0.0 })
        })
    }

    /// The least distance to a stretch between the fractions `from` and `to` of its length, and the
    /// fraction at which it is reached. `ends` gives each signal's two ends.
    ///
    /// `None` if no line joins the ends, or if a signal that must be equal is so nowhere in that part.
    pub fn distance_to_stretch(
        &self,
        mut from: f64,
        mut to: f64,
        ends: impl Fn(usize) -> (f64, f64),
    ) -> Option<(f64, f64)> {
        // The row is projected onto the line, in units of ε.
        let mut dot_product = 0.0;
        let mut squared_length = 0.0;
        for (signal, accused) in self.values.iter().enumerate() {
            let (first, last) = ends(signal);
            if first == last || accused.is_free() || (first.is_nan() && last.is_nan()) {
                continue;
            }
            let rise = last - first;
            if !rise.is_finite() {
                return None;
            }
            if accused.weight.is_finite() {
                dot_product += (accused.value - first) * accused.weight * (rise * accused.weight);
                squared_length += (rise * accused.weight).powi(2);
            } else {
                // A signal that must be equal narrows the stretch to the place where it is.
                let equal_at = (accused.value - first) / rise;
                let leeway = 0.5 * accused.rounding_error(first, 0.0) / rise.abs();
                from = from.max(equal_at - leeway);
                to = to.min(equal_at + leeway);
            }
        }
        if from > to {
            return None;
        }
        // Unlike `clamp`, this turns the NaN of a stretch of no length into `from`.
        let fraction = (dot_product / squared_length).max(from).min(to);
        let distance = self.distance(|signal| {
            let (first, last) = ends(signal);
            let value = interpolate(first, last, fraction);
            (value, if value.is_finite() { value - first } else { 0.0 })
        });
        Some((distance, fraction))
    }
}

/// The value at a fraction of the way. It is exactly `first` at 0, and where the two are equal.
pub fn interpolate(first: f64, last: f64, fraction: f64) -> f64 {
    if fraction == 0.0 || first == last { first } else { first + fraction * (last - first) }
}
