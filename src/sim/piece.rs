//! One solver step, as a polynomial in time for each state that moves.

use crate::expr::{Approximate, DEGREE, Enclosure, Interval};

/// The rounding that a state gathers along its way, as a fraction of its size.
const STATE_BLUR: f64 = 64.0 * f64::EPSILON;
/// How closely an instant can be named, as a fraction of the time.
pub const TIME_BLUR: f64 = 4.0 * f64::EPSILON;

/// Coefficients of the powers of the fraction of the step that has passed.
pub type Terms = [f64; DEGREE + 1];

#[derive(Debug, Clone, Default)]
pub struct Piece {
    pub start: f64,
    pub end: f64,
    pub states: Vec<Terms>,
}

impl Piece {
    pub fn length(&self) -> f64 {
        self.end - self.start
    }

    pub fn fraction(&self, time: f64) -> f64 {
        (time - self.start) / self.length()
    }

    pub fn at(&self, time: f64) -> impl Iterator<Item = f64> {
        let fraction = self.fraction(time);
        self.states.iter().map(move |terms| horner(terms, fraction))
    }

    pub fn blurred_at(&self, time: f64) -> impl Iterator<Item = Approximate> {
        let fraction = self.fraction(time);
        let instant = TIME_BLUR * time / self.length();
        self.states.iter().map(move |terms| {
            let sizes = terms.map(f64::abs);
            let speed = sizes[1]
                + fraction
                    * (2.0 * sizes[2] + fraction * (3.0 * sizes[3] + fraction * 4.0 * sizes[4]));
            Approximate {
                value: horner(terms, fraction),
                blur: STATE_BLUR * horner(&sizes, fraction) + instant * speed,
            }
        })
    }

    /// Bounds of a state over the whole piece, with room for rounding.
    pub fn bounds(&self, state: usize) -> Interval {
        let [start, rises @ ..] = self.states[state];
        let (sum, size) =
            (rises.iter().sum::<f64>(), rises.iter().map(|rise| rise.abs()).sum::<f64>());
        Interval::around(start + 0.5 * sum, 0.5 * size + 4.0 * STATE_BLUR * (start.abs() + size))
    }

    pub fn over(&self, state: usize, from: f64, to: f64) -> Enclosure {
        let half = 0.5 * (to - from) / self.length();
        let (middle, mut shifted) = (self.fraction(from) + half, self.states[state]);
        for done in 0..DEGREE {
            for k in (done..DEGREE).rev() {
                shifted[k] += middle * shifted[k + 1];
            }
        }
        let powers = [1.0, half, half * half, half * half * half, (half * half) * (half * half)];
        Enclosure::polynomial(std::array::from_fn(|k| shifted[k] * powers[k]))
    }
}

#[inline]
pub fn horner(terms: &Terms, x: f64) -> f64 {
    terms[0] + x * (terms[1] + x * (terms[2] + x * (terms[3] + x * terms[4])))
}
