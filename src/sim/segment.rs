//! A stretch of a signal's past, as one polynomial.

use std::ops::Range;

use super::piece::{Polynomial, horner, interpolate};
use crate::expr::DEGREE;

/// The fractions of a segment at which it equals the signal. They include both ends, so that
/// neighbours meet, and crowd towards them, which keeps the error even.
pub const NODES: [f64; DEGREE + 1] = [0.0, 0.15, 0.5, 0.85, 1.0];
/// The fractions at which the error of such a polynomial is about greatest. They are uneven, so
/// that no periodic signal hides between them.
pub const CHECKS: [f64; DEGREE] = [0.0587, 0.3119, 0.6934, 0.9377];

#[derive(Debug, Clone, Copy)]
pub struct Segment {
    pub start: f64,
    pub end: f64,
    pub terms: Polynomial,
    /// The rounding error of the signal's values.
    pub noise: f64,
    /// How far the polynomial may be from the signal in all.
    pub tolerance: f64,
    /// How much further the polynomial may be moved from the signal.
    pub room: f64,
}

/// The time at a fraction of a span. It is exact at both ends.
pub fn time_at(span: &Range<f64>, fraction: f64) -> f64 {
    if fraction == 1.0 { span.end } else { span.start + fraction * (span.end - span.start) }
}

impl Segment {
    pub fn constant(span: Range<f64>, value: f64) -> Self {
        let terms = std::array::from_fn(|power| if power == 0 { value } else { 0.0 });
        Self { start: span.start, end: span.end, terms, noise: 0.0, tolerance: 0.0, room: 0.0 }
    }

    /// The segment that has these values at the [`NODES`].
    pub fn through(span: Range<f64>, values: [f64; DEGREE + 1]) -> Self {
        let (terms, _) = interpolate(NODES, values);
        Self { terms, ..Self::constant(span, 0.0) }
    }

    pub fn span(&self) -> Range<f64> {
        self.start..self.end
    }

    pub fn is_constant(&self) -> bool {
        self.terms[1..].iter().all(|&term| term == 0.0)
    }

    pub fn at(&self, time: f64) -> f64 {
        horner(&self.terms, (time - self.start) / (self.end - self.start))
    }

    /// The part of it before `time`, which is after its start.
    pub fn until(mut self, time: f64) -> Self {
        if time < self.end {
            let share = (time - self.start) / (self.end - self.start);
            let mut power = 1.0;
            for term in &mut self.terms {
                *term *= power;
                power *= share;
            }
            self.end = time;
        }
        self
    }

    /// One segment in place of this and the next, if both have room for the difference. Without
    /// that a delay in a feedback loop would pass on every cut for ever, and gather more.
    pub fn joined(&self, next: &Self) -> Option<Self> {
        if self.is_constant() || next.is_constant() {
            let is_same = self.terms.map(f64::to_bits) == next.terms.map(f64::to_bits);
            return is_same.then_some(Self { end: next.end, ..*self });
        }
        let noise = self.noise.max(next.noise);
        if (self.at(self.end) - next.terms[0]).abs() > 2.0 * noise {
            return None;
        }
        let span = self.start..next.end;
        let value_at = |time: f64| if time <= self.end { self.at(time) } else { next.at(time) };
        let whole = Self::through(span.clone(), NODES.map(|node| value_at(time_at(&span, node))));
        let room_left = |part: &Self| {
            let times = NODES.into_iter().chain(CHECKS).map(|at| time_at(&part.span(), at));
            part.room - times.map(|time| (whole.at(time) - part.at(time)).abs()).fold(0.0, f64::max)
        };
        let room = room_left(self).min(room_left(next));
        let tolerance = self.tolerance.max(next.tolerance);
        (room >= 0.0).then_some(Self { noise, tolerance, room, ..whole })
    }

    /// Whether `next` starts where this ends, but for the errors of both, and for an error of
    /// `time_error` in their times.
    pub fn meets(&self, next: &Self, time_error: f64) -> bool {
        let error = |own: &Self| own.tolerance + own.steepest() * time_error;
        (self.at(self.end) - next.terms[0]).abs() <= error(self) + error(next)
    }

    /// A bound on the size of its slope.
    fn steepest(&self) -> f64 {
        let rise: f64 = (1..=DEGREE).map(|power| power as f64 * self.terms[power].abs()).sum();
        rise / (self.end - self.start)
    }
}
