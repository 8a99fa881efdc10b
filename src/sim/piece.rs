//! One solver step, as a polynomial in time for each state that moves.

use std::ops::Range;

use super::clone_by_field::clone_by_field;
use crate::expr::{Approximate, DEGREE, Enclosure, Interval};

/// A state's rounding error, as a fraction of its size. It allows for the dozens of operations in a
/// step.
const STATE_ERROR: f64 = 64.0 * f64::EPSILON;
/// The rounding error of a time, as a fraction of it: a few floats.
pub const TIME_ERROR: f64 = 4.0 * f64::EPSILON;

/// Coefficients of the powers of the fraction of the step that has passed.
pub type Polynomial = [f64; DEGREE + 1];

/// The solution from `start` to `end`.
#[derive(Debug, Default)]
pub struct Piece {
    pub start: f64,
    pub end: f64,
    /// One for each moving state.
    pub states: Vec<Polynomial>,
}

clone_by_field!(Piece: start, end, states);

impl Piece {
    pub fn length(&self) -> f64 {
        self.end - self.start
    }

    pub fn times(&self) -> Interval {
        Interval { low: self.start, high: self.end }
    }

    /// How much of the piece has passed at `time`, from 0 to 1.
    pub fn fraction(&self, time: f64) -> f64 {
        (time - self.start) / self.length()
    }

    /// The moving states at `time`.
    pub fn at(&self, time: f64) -> impl Iterator<Item = f64> {
        let fraction = self.fraction(time);
        self.states.iter().map(move |terms| horner(terms, fraction))
    }

    /// The moving states at `time`, with the error of their own rounding and that of the time.
    pub fn approximate_at(&self, time: f64) -> impl Iterator<Item = Approximate> {
        let fraction = self.fraction(time);
        let fraction_error = TIME_ERROR * time / self.length();
        self.states.iter().map(move |terms| {
            let sizes = terms.map(f64::abs);
            let speed = sizes[1]
                + fraction
                    * (2.0 * sizes[2] + fraction * (3.0 * sizes[3] + fraction * 4.0 * sizes[4]));
            Approximate {
                value: horner(terms, fraction),
                error: STATE_ERROR * horner(&sizes, fraction) + fraction_error * speed,
            }
        })
    }

    /// Bounds of a state over the whole piece, with room for rounding.
    pub fn bounds(&self, state: usize) -> Interval {
        let [start, rises @ ..] = self.states[state];
        let sum: f64 = rises.iter().sum();
        let size: f64 = rises.iter().map(|rise| rise.abs()).sum();
        // Each term lies between 0 and its coefficient.
        Interval::around(start + 0.5 * sum, 0.5 * size + 4.0 * STATE_ERROR * (start.abs() + size))
    }

    /// A state over a span of the piece.
    pub fn enclosure(&self, state: usize, span: &Range<f64>) -> Enclosure {
        let half = 0.5 * (span.end - span.start) / self.length();
        let middle = self.fraction(span.start) + half;
        // A Taylor shift moves the origin to the middle of the span.
        let mut shifted = self.states[state];
        for done in 0..DEGREE {
            for k in (done..DEGREE).rev() {
                shifted[k] += middle * shifted[k + 1];
            }
        }
        let powers = [1.0, half, half * half, half * half * half, (half * half) * (half * half)];
        Enclosure::polynomial(std::array::from_fn(|k| shifted[k] * powers[k]))
    }
}

/// The polynomial of least degree with these values at the `nodes`, by Newton's divided differences.
/// If that degree is below [`DEGREE`], the second result is the one of the next that is 0 at them all.
#[inline]
pub fn interpolate<const N: usize>(
    nodes: [f64; N],
    mut values: [f64; N],
) -> (Polynomial, Polynomial) {
    let mut terms: Polynomial = [0.0; DEGREE + 1];
    // It is 0 at the nodes so far.
    let mut basis: Polynomial = [1.0, 0.0, 0.0, 0.0, 0.0];
    for order in 0..N {
        terms = std::array::from_fn(|k| terms[k] + values[order] * basis[k]);
        let raised = |k: usize| if k > 0 { basis[k - 1] } else { 0.0 };
        basis = std::array::from_fn(|k| raised(k) - nodes[order] * basis[k]);
        for later in order + 1..N {
            values[later] = (values[later] - values[order]) / (nodes[later] - nodes[order]);
        }
    }
    (terms, basis)
}

/// The polynomial's value at `x`.
#[inline]
pub fn horner(terms: &Polynomial, x: f64) -> f64 {
    terms[0] + x * (terms[1] + x * (terms[2] + x * (terms[3] + x * terms[4])))
}
