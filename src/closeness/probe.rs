//! An accused row, and its distance to points, stretches and boxes of the other trace.

/// Values within this fraction of their size may differ by rounding alone.
const ROUNDING: f64 = 2.0 * f64::EPSILON;

/// The times at which a row may find its partner.
#[derive(Debug, Clone, Copy, Default)]
pub struct Window {
    pub centre: f64,
    /// The ends, widened by `slack`.
    pub from: f64,
    pub to: f64,
    pub slack: f64,
}

impl Window {
    /// `origin` is when the records start.
    pub fn new(centre: f64, tau: f64, origin: f64) -> Self {
        // Sums of steps err in proportion to the time elapsed. The clock's reading only adds the
        // error of storing it, so a late start (epoch seconds, say) does not widen the window.
        let slack = f64::EPSILON * (centre.abs() + 16.0 * ((centre - origin).abs() + tau));
        Self { centre, from: centre - (tau + slack), to: centre + (tau + slack), slack }
    }

    pub fn contains(&self, time: f64) -> bool {
        self.from <= time && time <= self.to
    }
}

/// One signal of an accused row.
#[derive(Debug, Clone, Copy)]
pub struct Reading {
    pub value: f64,
    pub epsilon: f64,
    /// `1 / epsilon`: infinite for a signal that must be equal.
    weight: f64,
}

impl Reading {
    pub fn new(value: f64, epsilon: f64) -> Self {
        Self { value, epsilon, weight: 1.0 / epsilon }
    }

    /// The distance to `other` in units of ε, with `forgiven` taken off first.
    fn gap(&self, other: f64, forgiven: f64) -> f64 {
        let gap = (other - self.value).abs();
        if gap.is_finite() {
            if gap <= forgiven { 0.0 } else { (gap - forgiven) * self.weight }
        } else if other == self.value || (other.is_nan() && self.value.is_nan()) {
            0.0
        } else {
            f64::INFINITY
        }
    }

    /// `travelled` is how far `other` was interpolated, which adds an error of its own.
    fn rounding(&self, other: f64, travelled: f64) -> f64 {
        ROUNDING * (self.value.abs().max(other.abs()) + 2.0 * travelled.abs())
    }

    pub fn distance(&self, other: f64) -> f64 {
        self.gap(other, self.rounding(other, 0.0))
    }
}

#[derive(Debug, Clone, Default)]
pub struct Probe {
    pub window: Window,
    pub readings: Vec<Reading>,
}

impl Probe {
    /// `point` gives each signal's value, and how far that was interpolated.
    fn distance(&self, point: impl Fn(usize) -> (f64, f64)) -> f64 {
        let norm = |forgiving: bool| {
            let squares = self.readings.iter().enumerate().map(|(signal, reading)| {
                let (other, travelled) = point(signal);
                let forgive = forgiving || reading.weight.is_infinite();
                reading
                    .gap(other, if forgive { reading.rounding(other, travelled) } else { 0.0 })
                    .powi(2)
            });
            squares.fold(0.0, |sum, square| sum + square).sqrt()
        };
        // Rounding is forgiven only where it decides the verdict, so that figures stay plain.
        let plain = norm(false);
        if plain > 1.0 && norm(true) <= 1.0 + 2.0 * ROUNDING { 1.0 } else { plain }
    }

    pub fn distance_to_row(&self, value: impl Fn(usize) -> f64) -> f64 {
        self.distance(|signal| (value(signal), 0.0))
    }

    /// No point within the bounds is nearer than this.
    pub fn distance_to_box(&self, bounds: &[(f64, f64)]) -> f64 {
        self.distance(|signal| {
            let (value, (low, high)) = (self.readings[signal].value, bounds[signal]);
            // Boxes leave NaN out, so they say nothing about it.
            let nearest = if value.is_nan() { value } else { value.max(low).min(high) };
            (nearest, if (high - low).is_finite() { high - low } else { 0.0 })
        })
    }

    /// The least distance to a straight stretch between the fractions `from` and `to` of its
    /// length, and the fraction at which it is reached. `ends` gives each signal's two ends.
    pub fn distance_to_stretch(
        &self,
        mut from: f64,
        mut to: f64,
        ends: impl Fn(usize) -> (f64, f64),
    ) -> Option<(f64, f64)> {
        let (mut along, mut length) = (0.0, 0.0);
        for (signal, reading) in self.readings.iter().enumerate() {
            let (first, last) = ends(signal);
            let rise = last - first;
            if first == last || (first.is_nan() && last.is_nan()) {
                continue;
            } else if !rise.is_finite() {
                return None;
            } else if reading.weight.is_finite() {
                along += (reading.value - first) * reading.weight * (rise * reading.weight);
                length += (rise * reading.weight).powi(2);
            } else {
                // A signal that must be equal leaves only the place where it is.
                let equal_at = (reading.value - first) / rise;
                let leeway = 0.5 * reading.rounding(first, 0.0) / rise.abs();
                (from, to) = (from.max(equal_at - leeway), to.min(equal_at + leeway));
            }
        }
        if from > to {
            return None;
        }
        let fraction = (along / length).max(from).min(to);
        let distance = self.distance(|signal| {
            let (first, last) = ends(signal);
            let value = interpolate(first, last, fraction);
            (value, if value.is_finite() { value - first } else { 0.0 })
        });
        Some((distance, fraction))
    }
}

pub fn interpolate(first: f64, last: f64, fraction: f64) -> f64 {
    if fraction == 0.0 || first == last { first } else { first + fraction * (last - first) }
}
