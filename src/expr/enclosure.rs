//! Everything that an expression can be over a span of time.
//!
//! Intervals alone forget that two states move together, so they can never show that `x - y`
//! stays just above 0. A polynomial in time remembers it.

use std::f64::consts::LN_10;

use super::interval::Interval;
use super::op::{Function, Number, Op};

/// The degree of the solver's dense output, which is therefore held exactly.
pub const DEGREE: usize = 4;

type Terms = [f64; DEGREE + 1];

/// At each s from −1 to 1 the value is within `rest` of the polynomial in s, and within `bounds`.
#[derive(Debug, Clone, Copy)]
pub struct Enclosure {
    terms: Terms,
    rest: f64,
    bounds: Interval,
}

impl Enclosure {
    pub fn polynomial(terms: Terms) -> Self {
        let rest = rounding(&terms);
        Self { terms, rest, bounds: range(&terms, rest) }
    }

    pub fn bounds(&self) -> Interval {
        self.bounds
    }

    /// A line in s that the value stays near: its middle, its slope, and how near.
    pub fn line(&self) -> (f64, f64, f64) {
        (self.terms[0], self.terms[1], size(&self.terms[2..]) + self.rest)
    }

    fn within(bounds: Interval) -> Self {
        let rest = bounds.radius() + rounding(&[bounds.low, bounds.high]);
        Self { terms: constant(bounds.middle()), rest, bounds }
    }

    fn scaled(&self, factor: f64) -> (Terms, f64) {
        (self.terms.map(|term| term * factor), self.rest * factor.abs())
    }

    fn plus(&self, other: &Self, sign: f64) -> (Terms, f64) {
        (std::array::from_fn(|k| self.terms[k] + sign * other.terms[k]), self.rest + other.rest)
    }

    fn times(&self, (terms, rest): (Terms, f64)) -> (Terms, f64) {
        let mut product = [0.0; 2 * DEGREE + 1];
        for (i, a) in self.terms.iter().enumerate() {
            for (j, b) in terms.iter().enumerate() {
                product[i + j] += a * b;
            }
        }
        let dropped = size(&product[DEGREE + 1..]);
        let rest = dropped + self.rest * (size(&terms) + rest) + rest * size(&self.terms);
        (std::array::from_fn(|k| product[k]), rest)
    }

    /// `f` of this value, by the mean value theorem. `slope` bounds the derivative of `f`.
    fn through(
        &self,
        f: impl Fn(f64) -> f64,
        slope: impl Fn(Interval) -> Interval,
    ) -> (Terms, f64) {
        let centre = self.terms[0];
        let slope = slope(Interval::spanning([self.bounds.low, centre, self.bounds.high]));
        let (mut terms, rest) = self.scaled(slope.middle());
        terms[0] = f(centre);
        (terms, rest + slope.radius() * (size(&self.terms[1..]) + self.rest))
    }

    fn power(&self, exponent: f64) -> (Terms, f64) {
        self.through(
            |x| x.powf(exponent),
            |x| scale(x.power(Interval::exactly(exponent - 1.0)), exponent),
        )
    }

    fn call(&self, function: Function) -> (Terms, f64) {
        let power = |x: Interval, exponent| x.power(Interval::exactly(exponent));
        let square_of = |x: Interval| x.call(function).call(Function::Square);
        let one_plus = |x: Interval| Interval { low: 1.0 + x.low, high: 1.0 + x.high };
        let with_slope =
            |slope: &dyn Fn(Interval) -> Interval| self.through(|x| function.of(x), slope);
        match function {
            Function::Neg => self.scaled(-1.0),
            Function::Square => self.times((self.terms, self.rest)),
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
        Self { terms: constant(value), rest: 0.0, bounds: Interval::exactly(value) }
    }

    fn apply(op: Op, [a, b, c]: [&Self; 3], arrays: &[Vec<f64>]) -> Self {
        let bounds = Interval::apply(op, [&a.bounds, &b.bounds, &c.bounds], arrays);
        let (terms, rest) = match op {
            Op::Select | Op::Pick if a.bounds.low > 0.0 => return *b,
            Op::Select | Op::Pick if a.bounds.high <= 0.0 => return *c,
            Op::Add => a.plus(b, 1.0),
            Op::Sub => a.plus(b, -1.0),
            Op::Mul if a.bounds.is_point() => b.scaled(a.bounds.low),
            Op::Mul if b.bounds.is_point() => a.scaled(b.bounds.low),
            Op::Mul => a.times((b.terms, b.rest)),
            Op::Div if b.bounds.is_point() => {
                (a.terms.map(|term| term / b.bounds.low), a.rest / b.bounds.low.abs())
            }
            Op::Div => a.times(b.power(-1.0)),
            Op::Pow if b.bounds.is_point() => a.power(b.bounds.low),
            Op::Call(function) => a.call(function),
            _ => return Self::within(bounds),
        };
        let (loose, rest) = (rest > bounds.radius(), rest + rounding(&terms));
        let range = range(&terms, rest);
        if loose || !(range.high - range.low).is_finite() || bounds.is_nan() {
            return Self::within(bounds);
        }
        let both = Interval { low: range.low.max(bounds.low), high: range.high.min(bounds.high) };
        Self { terms, rest, bounds: if both.low <= both.high { both } else { range } }
    }
}

fn constant(value: f64) -> Terms {
    std::array::from_fn(|k| if k == 0 { value } else { 0.0 })
}

fn size(terms: &[f64]) -> f64 {
    terms.iter().map(|term| term.abs()).sum()
}

/// Without room for rounding, a value that is only touched could fall between two spans.
fn rounding(terms: &[f64]) -> f64 {
    f64::EPSILON * size(terms)
}

fn scale(x: Interval, factor: f64) -> Interval {
    Interval::spanning([x.low * factor, x.high * factor])
}

fn range([c0, c1, c2, c3, c4]: &Terms, rest: f64) -> Interval {
    // Even powers pull one way only.
    let odd = c1.abs() + c3.abs() + rest;
    Interval {
        low: c0 + (c2.min(0.0) + c4.min(0.0) - odd),
        high: c0 + (c2.max(0.0) + c4.max(0.0) + odd),
    }
}
