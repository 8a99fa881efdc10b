//! Numbers that know their rounding error, so that `x == 1` can hold at the instant x passes 1.

use super::interval::Interval;
use super::op::{Number, Op, Switch};

/// A function's slope is measured over this many times its argument's error, so that a pole close
/// by is noticed.
const MAGNIFICATION: f64 = 1024.0;
/// 2⁵². Every float from here on is whole, so adding it rounds to a whole number.
const ALL_WHOLE_FROM: f64 = 1.0 / f64::EPSILON;

/// A value with an estimate of its rounding error.
#[derive(Debug, Clone, Copy)]
pub struct Approximate {
    pub value: f64,
    /// Values within this distance cannot be told from `value`.
    pub error: f64,
}

impl Approximate {
    /// A number that was rounded once. Whole numbers are taken as exact, so that counters stay so.
    #[inline]
    pub fn rounded(value: f64) -> Self {
        let size = value.abs();
        let exact = size + ALL_WHOLE_FROM - ALL_WHOLE_FROM == size
            || size >= ALL_WHOLE_FROM
            || size.is_nan();
        Self { value, error: if exact { 0.0 } else { f64::EPSILON * value.abs() } }
    }

    /// The value of `switch` for this argument. An argument within its error of a step of the
    /// switch counts as being on that step.
    #[inline]
    fn switch_value(self, switch: Switch, arrays: &[Vec<f64>]) -> f64 {
        match switch {
            Switch::Sign if self.value.abs() <= self.error => 0.0,
            Switch::Sign => switch.of(self.value, arrays),
            Switch::Floor | Switch::Cell(_) => switch.of(self.value + self.error, arrays),
        }
    }

    /// The range in which this argument can move without flipping `switch`.
    pub fn stable_range(self, switch: Switch, arrays: &[Vec<f64>]) -> StableRange {
        // Leaving a step takes twice the error, so that the switch is sure to have flipped.
        let margin = (2.0 * self.error).max(f64::MIN_POSITIVE);
        let below = |step: f64| (step - margin).min(step.next_down());
        let level = self.switch_value(switch, arrays);
        let (low, high) = match switch {
            _ if level.is_nan() => (level, level),
            Switch::Sign if level > 0.0 => (0.0, f64::INFINITY),
            Switch::Sign if level < 0.0 => (f64::NEG_INFINITY, 0.0),
            Switch::Sign => (-margin, margin),
            Switch::Floor => (below(level), (level + 1.0).max(level.next_up())),
            Switch::Cell(axis) => {
                let (passed, ahead) = arrays[axis as usize].split_at(level as usize);
                (
                    passed.last().map_or(f64::NEG_INFINITY, |&step| below(step)),
                    ahead.first().copied().unwrap_or(f64::INFINITY),
                )
            }
        };
        StableRange { low, high }
    }
}

impl Number for Approximate {
    fn exactly(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    #[inline(always)]
    fn apply(op: Op, [a, b, c]: [&Self; 3], arrays: &[Vec<f64>]) -> Self {
        match op {
            Op::Switch(switch) => Self::exactly(a.switch_value(switch, arrays)),
            Op::Sub => Self::rounded(a.value - b.value).with_propagated(a.error + b.error),
            _ => Self::apply_general(op, [a, b, c], arrays),
        }
    }
}

impl Approximate {
    /// Adds the error that comes from the arguments. Near a pole or the edge of a domain that has
    /// no finite bound, and is left out.
    #[inline]
    fn with_propagated(self, propagated: f64) -> Self {
        Self {
            error: self.error
                + if propagated > 0.0 && propagated < f64::INFINITY { propagated } else { 0.0 },
            ..self
        }
    }

    /// Any operation but the two that every comparison is made of, which are inlined.
    #[inline(never)]
    fn apply_general(op: Op, [a, b, c]: [&Self; 3], arrays: &[Vec<f64>]) -> Self {
        let value = f64::apply(op, [&a.value, &b.value, &c.value], arrays);
        let propagated = match op {
            Op::Test(_) | Op::Fetch(_) => return Self::exactly(value),
            Op::Select | Op::Pick => return Self { value, ..if a.value > 0.0 { *b } else { *c } },
            Op::Add => a.error + b.error,
            Op::Mul => a.error * b.value.abs() + b.error * a.value.abs(),
            _ => {
                let wide =
                    [a, b, c].map(|arg| Interval::around(arg.value, MAGNIFICATION * arg.error));
                let reach = Interval::apply(op, wide.each_ref(), arrays);
                // The jump of `atan2` from π to −π is no rounding error.
                let at_branch_cut = op == Op::Atan2 && reach.radius() >= 1.0;
                if at_branch_cut {
                    0.0
                } else {
                    (reach.high - value).max(value - reach.low) / MAGNIFICATION
                }
            }
        };
        Self::rounded(value).with_propagated(propagated)
    }
}

/// The open range within which a switch's argument leaves the switch as it is. Both ends are NaN
/// if the argument is NaN.
#[derive(Debug, Clone, Copy, Default)]
pub struct StableRange {
    pub low: f64,
    pub high: f64,
}

impl StableRange {
    /// Whether `value` is inside. An infinite end is included, and NaN is inside only the NaN
    /// range.
    pub fn contains(self, value: f64) -> bool {
        if self.low.is_nan() || value.is_nan() {
            return self.low.is_nan() && value.is_nan();
        }
        (self.low < value || self.low == f64::NEG_INFINITY)
            && (value < self.high || self.high == f64::INFINITY)
    }

    pub fn contains_all(self, values: Interval) -> bool {
        self.contains(values.low) && self.contains(values.high)
    }
}
