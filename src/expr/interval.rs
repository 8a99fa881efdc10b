//! Interval arithmetic. It does not round outwards, so a point gives what plain numbers give.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::op::{Function, Number, Op};

/// A closed range of values. Both ends are NaN if the value is NaN throughout.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    /// Any value, NaN included.
    pub const UNKNOWN: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    pub fn around(centre: f64, radius: f64) -> Self {
        Self { low: centre - radius, high: centre + radius }
    }

    pub fn is_nan(self) -> bool {
        self.low.is_nan()
    }

    /// Whether it is one value, which may be NaN.
    pub fn is_point(self) -> bool {
        self.low == self.high || self.is_nan()
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn middle(self) -> f64 {
        0.5 * self.low + 0.5 * self.high
    }

    pub fn radius(self) -> f64 {
        0.5 * self.high - 0.5 * self.low
    }

    /// The least interval that holds all of `values`. It is unknown if only some are NaN.
    pub fn spanning(values: impl IntoIterator<Item = f64>) -> Self {
        let mut low = f64::INFINITY;
        let mut high = f64::NEG_INFINITY;
        let mut has_nan = false;
        for value in values {
            low = low.min(value);
            high = high.max(value);
            has_nan = has_nan || value.is_nan();
        }
        match (has_nan, low <= high) {
            (false, _) => Self { low, high },
            (true, true) => Self::UNKNOWN,
            (true, false) => Self::exactly(f64::NAN),
        }
    }

    fn hull(self, other: Self) -> Self {
        Self::spanning([self.low, self.high, other.low, other.high])
    }

    /// Bounds of `f` over two intervals, if `f` is monotonic in each argument.
    fn corners(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        Self::spanning([
            f(self.low, other.low),
            f(self.low, other.high),
            f(self.high, other.low),
            f(self.high, other.high),
        ])
    }

    /// Whether `phase` plus some multiple of `period` lies inside.
    fn contains_phase(self, phase: f64, period: f64) -> bool {
        ((self.low - phase) / period).ceil() * period + phase <= self.high
    }

    /// Bounds of `function` over the interval.
    pub fn call(self, function: Function) -> Self {
        let ends = Self::spanning([function.of(self.low), function.of(self.high)]);
        let wave = |crest: f64| Self {
            low: if self.contains_phase(crest + PI, TAU) { -1.0 } else { ends.low },
            high: if self.contains_phase(crest, TAU) { 1.0 } else { ends.high },
        };
        match function {
            _ if self.is_point() => ends,
            _ if self == Self::UNKNOWN => self,
            Function::Square if self.contains(0.0) => Self { low: 0.0, ..ends },
            Function::Sin => wave(FRAC_PI_2),
            Function::Cos => wave(0.0),
            Function::Tan if self.contains_phase(FRAC_PI_2, PI) => Self::UNKNOWN,
            _ => ends,
        }
    }

    /// Bounds of `self ^ exponent`. They are unknown where a negative base may give a pole or NaN.
    pub fn power(self, exponent: Self) -> Self {
        let corners = self.corners(exponent, f64::powf);
        let whole = exponent.is_point() && exponent.low.fract() == 0.0;
        if self.low >= 0.0 || self.is_nan() || (exponent.is_point() && self.high < 0.0) {
            corners
        } else if whole && exponent.low > 0.0 {
            corners.hull(Self::exactly(0.0))
        } else {
            Self::UNKNOWN
        }
    }
}

impl Number for Interval {
    fn exactly(value: f64) -> Self {
        Self { low: value, high: value }
    }

    fn apply(op: Op, [&a, &b, &c]: [&Self; 3], arrays: &[Vec<f64>]) -> Self {
        let plain = |x: f64, y: f64| f64::apply(op, [&x, &y, &c.low], arrays);
        match op {
            Op::Leaf => a,
            _ if [a, b, c][..op.arity()].iter().all(|arg| arg.is_point()) => {
                Self::exactly(plain(a.low, b.low))
            }
            Op::Add => Self::spanning([a.low + b.low, a.high + b.high]),
            Op::Sub => Self::spanning([a.low - b.high, a.high - b.low]),
            Op::Div if b.contains(0.0) && !a.is_nan() => Self::UNKNOWN,
            Op::Mul | Op::Div if a.is_nan() || b.is_nan() => Self::exactly(f64::NAN),
            Op::Mul | Op::Div if a == Self::UNKNOWN || b == Self::UNKNOWN => Self::UNKNOWN,
            Op::Atan2 if a.contains(0.0) && b.low <= 0.0 => Self::around(0.0, PI),
            Op::Mul => a.corners(b, |x, y| x * y),
            Op::Div | Op::Atan2 => a.corners(b, plain),
            Op::Pow => a.power(b),
            Op::Call(function) => a.call(function),
            Op::Switch(switch) => {
                Self { low: switch.of(a.low, arrays), high: switch.of(a.high, arrays) }
            }
            // A sign is −1, 0 or 1, so the ends and the middle are all its values.
            Op::Test(signs) => Self::spanning(
                [a.low, a.middle().trunc(), a.high].map(|s| f64::from(signs.contains(s))),
            ),
            Op::Select | Op::Pick if a.is_nan() => a,
            Op::Select | Op::Pick if a.low > 0.0 => b,
            Op::Select | Op::Pick if a.high <= 0.0 => c,
            Op::Select | Op::Pick => b.hull(c),
            Op::Fetch(array) => {
                match arrays[array as usize].get(a.low as usize..=a.high as usize) {
                    Some(values) => Self::spanning(values.iter().copied()),
                    None => Self::UNKNOWN,
                }
            }
        }
    }
}
