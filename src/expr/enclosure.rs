//! Bounds of an expression over a span of time, as a Taylor model: a polynomial and a remainder.
//!
//! Intervals alone lose the fact that two states move together, so they can never show that `x - y`
//! stays just above 0. A polynomial in time keeps it.

use std::f64::consts::LN_10;

use super::interval::Interval;
use super::op::{Function, Number, Op};

/// The degree of the solver's dense output, which is therefore held exactly.
pub const DEGREE: usize = 4;

type Coefficients = [f64; DEGREE + 1];

/// A polynomial and its remainder: an enclosure whose bounds have yet to be worked out.
type TaylorModel = (Coefficients, f64);

/// A value over a span of time that is scaled to s from −1 to 1. At each s the value is within
/// `remainder` of the polynomial in s, and within `bounds`.
#[derive(Debug, Clone, Copy)]
pub struct Enclosure {
    terms: Coefficients,
    remainder: f64,
    bounds: Interval,
}

impl Enclosure {
    /// The polynomial with these coefficients of 1, s, s², …, with room for rounding.
    pub fn polynomial(terms: Coefficients) -> Self {
        let remainder = rounding(&terms);
        Self { terms, remainder, bounds: range(&terms, remainder) }
    }

    pub fn bounds(&self) -> Interval {
        self.bounds
    }

    /// A straight line in s that approximates the value: the line's value at s = 0, its slope, and
    /// the furthest that the value is from it.
    pub fn line(&self) -> (f64, f64, f64) {
        (self.terms[0], self.terms[1], magnitude(&self.terms[2..]) + self.remainder)
    }

    /// A value of which only its bounds are known.
    fn within(bounds: Interval) -> Self {
        let remainder = bounds.radius() + rounding(&[bounds.low, bounds.high]);
        Self { terms: constant(bounds.middle()), remainder, bounds }
    }

    fn scaled(&self, factor: f64) -> TaylorModel {
        (self.terms.map(|term| term * factor), self.remainder * factor.abs())
    }

    /// `self + sign × other`.
    fn plus(&self, other: &Self, sign: f64) -> TaylorModel {
        (
            std::array::from_fn(|k| self.terms[k] + sign * other.terms[k]),
            self.remainder + other.remainder,
        )
    }

    /// The product. Powers above `DEGREE` go into the remainder.
    fn times(&self, (terms, remainder): TaylorModel) -> TaylorModel {
        let mut product = [0.0; 2 * DEGREE + 1];
        for (i, a) in self.terms.iter().enumerate() {
            for (j, b) in terms.iter().enumerate() {
                product[i + j] += a * b;
            }
        }
        let dropped = magnitude(&product[DEGREE + 1..]);
        let remainder = dropped
            + self.remainder * (magnitude(&terms) + remainder)
            + remainder * magnitude(&self.terms);
        (std::array::from_fn(|k| product[k]), remainder)
    }

    /// `f` of this value, by the mean value theorem. `slope` bounds the derivative of `f`.
    fn compose(&self, f: impl Fn(f64) -> f64, slope: impl Fn(Interval) -> Interval) -> TaylorModel {
        let centre = self.terms[0];
        let slope = slope(Interval::spanning([self.bounds.low, centre, self.bounds.high]));
        let (mut terms, remainder) = self.scaled(slope.middle());
        terms[0] = f(centre);
        (terms, remainder + slope.radius() * (magnitude(&self.terms[1..]) + self.remainder))
    }

    fn power(&self, exponent: f64) -> TaylorModel {
        self.compose(
            |x| x.powf(exponent),
            |x| scale(x.power(Interval::exactly(exponent - 1.0)), exponent),
        )
    }

    fn call(&self, function: Function) -> TaylorModel {
        let power = |x: Interval, exponent| x.power(Interval::exactly(exponent));
        let square_of = |x: Interval| x.call(function).call(Function::Square);
        let one_plus = |x: Interval| Interval { low: 1.0 + x.low, high: 1.0 + x.high };
        let with_slope =
            |slope: &dyn Fn(Interval) -> Interval| self.compose(|x| function.of(x), slope);
        match function {
            Function::Neg => self.scaled(-1.0),
            Function::Square => self.times((self.terms, self.remainder)),
            Function::Sqrt => with_slope(&|x| scale(power(x, -0.5), 0.5)),
            Function::Exp => with_slope(&|x| x.call(Function::Exp)),
            Function::Ln => with_slope(&|x| power(x, -1.0)),
            Function::Log10 => with_slope(&|x| scale(power(x, -1.0), 1.0 / LN_10)),
            Function::Sin => with_slope(&|x| x.call(Function::Cos)),
            Function::Cos => with_slope(&|x| scale(x.call(Function::Sin), -1.0)),
            Function::Tan if self.bounds.call(function) == Interval::UNKNOWN => {
                (self.terms, f64::INFINITY)
            }
            Function::Tan => with_slope(&|x| one_plus(square_of(x))),
            Function::Tanh => with_slope(&|x| one_plus(scale(square_of(x), -1.0))),
        }
    }
}

impl Number for Enclosure {
    fn exactly(value: f64) -> Self {
        Self { terms: constant(value), remainder: 0.0, bounds: Interval::exactly(value) }
    }

    fn apply(op: Op, [a, b, c]: [&Self; 3], arrays: &[Vec<f64>]) -> Self {
        let bounds = Interval::apply(op, [&a.bounds, &b.bounds, &c.bounds], arrays);
        let (terms, remainder) = match op {
            Op::Select | Op::Pick if a.bounds.low > 0.0 => return *b,
            Op::Select | Op::Pick if a.bounds.high <= 0.0 => return *c,
            Op::Add => a.plus(b, 1.0),
            Op::Sub => a.plus(b, -1.0),
            Op::Mul if a.bounds.is_point() => b.scaled(a.bounds.low),
            Op::Mul if b.bounds.is_point() => a.scaled(b.bounds.low),
            Op::Mul => a.times((b.terms, b.remainder)),
            Op::Div if b.bounds.is_point() => {
                (a.terms.map(|term| term / b.bounds.low), a.remainder / b.bounds.low.abs())
            }
            Op::Div => a.times(b.power(-1.0)),
            Op::Pow if b.bounds.is_point() => a.power(b.bounds.low),
            Op::Call(function) => a.call(function),
            _ => return Self::within(bounds),
        };
        let interval_is_tighter = remainder > bounds.radius();
        let remainder = remainder + rounding(&terms);
        let range = range(&terms, remainder);
        if interval_is_tighter || !(range.high - range.low).is_finite() || bounds.is_nan() {
            return Self::within(bounds);
        }
        let both = Interval { low: range.low.max(bounds.low), high: range.high.min(bounds.high) };
        Self { terms, remainder, bounds: if both.low <= both.high { both } else { range } }
    }
}

fn constant(value: f64) -> Coefficients {
    std::array::from_fn(|k| if k == 0 { value } else { 0.0 })
}

/// An upper bound of the absolute value of a polynomial, for s from −1 to 1.
fn magnitude(terms: &[f64]) -> f64 {
    terms.iter().map(|term| term.abs()).sum()
}

/// Without room for rounding, a value that is only touched could fall between two spans.
fn rounding(terms: &[f64]) -> f64 {
    f64::EPSILON * magnitude(terms)
}

fn scale(x: Interval, factor: f64) -> Interval {
    Interval::spanning([x.low * factor, x.high * factor])
}

/// Bounds of a polynomial and its remainder, for s from −1 to 1.
fn range([c0, c1, c2, c3, c4]: &Coefficients, remainder: f64) -> Interval {
    // An even power of s is never negative, so it widens only one side.
    let odd = c1.abs() + c3.abs() + remainder;
    Interval {
        low: c0 + (c2.min(0.0) + c4.min(0.0) - odd),
        high: c0 + (c2.max(0.0) + c4.max(0.0) + odd),
    }
}
