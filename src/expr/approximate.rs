//! Numbers that know their rounding error, so that `x == 1` can hold at the instant x passes 1.

use super::interval::Interval;
use super::op::{Number, Op, Switch};

/// A function's slope is measured over this many blurs, so that a pole close by is noticed.
const MAGNIFIED: f64 = 1024.0;

#[derive(Debug, Clone, Copy)]
pub struct Approximate {
    pub value: f64,
    /// Values within this distance cannot be told from `value`.
    pub blur: f64,
}

impl Approximate {
    /// A number that was rounded once. Whole numbers are taken as exact, so that counters stay so.
    #[inline]
    pub fn rounded(value: f64) -> Self {
        // Adding 2⁵² rounds to a whole number, and all numbers from there on are whole.
        let (size, whole_from) = (value.abs(), 1.0 / f64::EPSILON);
        let exact = size + whole_from - whole_from == size || size >= whole_from || size.is_nan();
        Self { value, blur: if exact { 0.0 } else { f64::EPSILON * value.abs() } }
    }

    /// A switch's value. An argument within its blur of a step counts as being on the step.
    #[inline]
    fn decide(self, switch: Switch, arrays: &[Vec<f64>]) -> f64 {
        match switch {
            Switch::Sign if self.value.abs() <= self.blur => 0.0,
            Switch::Sign => switch.of(self.value, arrays),
            Switch::Floor | Switch::Cell(_) => switch.of(self.value + self.blur, arrays),
        }
    }

    /// How far this argument can move before its switch must be decided again.
    pub fn zone(self, switch: Switch, arrays: &[Vec<f64>]) -> Zone {
        // Leaving a step takes twice the blur, so that the next decision is sure to differ.
        let margin = (2.0 * self.blur).max(f64::MIN_POSITIVE);
        let below = |step: f64| (step - margin).min(step.next_down());
        let level = self.decide(switch, arrays);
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
        Zone { low, high }
    }
}

impl Number for Approximate {
    fn exactly(value: f64) -> Self {
        Self { value, blur: 0.0 }
    }

    #[inline(always)]
    fn apply(op: Op, [a, b, c]: [&Self; 3], arrays: &[Vec<f64>]) -> Self {
        match op {
            Op::Switch(switch) => Self::exactly(a.decide(switch, arrays)),
            Op::Sub => Self::rounded(a.value - b.value).carrying(a.blur + b.blur),
            _ => Self::apply_any(op, [a, b, c], arrays),
        }
    }
}

impl Approximate {
    /// Near a pole or the edge of a domain nothing bounds the error: the value has to serve.
    #[inline]
    fn carrying(self, carried: f64) -> Self {
        Self {
            blur: self.blur + if carried > 0.0 && carried < f64::INFINITY { carried } else { 0.0 },
            ..self
        }
    }

    /// Apart from the two that every comparison is made of.
    #[inline(never)]
    fn apply_any(op: Op, [a, b, c]: [&Self; 3], arrays: &[Vec<f64>]) -> Self {
        let value = f64::apply(op, [&a.value, &b.value, &c.value], arrays);
        let carried = match op {
            Op::Test(_) | Op::Fetch(_) => return Self::exactly(value),
            Op::Select | Op::Pick => return Self { value, ..if a.value > 0.0 { *b } else { *c } },
            Op::Add => a.blur + b.blur,
            Op::Mul => a.blur * b.value.abs() + b.blur * a.value.abs(),
            _ => {
                let wide = [a, b, c].map(|arg| Interval::around(arg.value, MAGNIFIED * arg.blur));
                let reach = Interval::apply(op, wide.each_ref(), arrays);
                let at_cut = op == Op::Atan2 && reach.radius() >= 1.0;
                if at_cut { 0.0 } else { (reach.high - value).max(value - reach.low) / MAGNIFIED }
            }
        };
        Self::rounded(value).carrying(carried)
    }
}

/// The open range within which a switch's argument leaves the switch as it is. Both ends are NaN
/// if the argument is NaN.
#[derive(Debug, Clone, Copy, Default)]
pub struct Zone {
    pub low: f64,
    pub high: f64,
}

impl Zone {
    pub fn holds(self, value: f64) -> bool {
        if self.low.is_nan() || value.is_nan() {
            return self.low.is_nan() && value.is_nan();
        }
        (self.low < value || self.low == f64::NEG_INFINITY)
            && (value < self.high || self.high == f64::INFINITY)
    }

    pub fn holds_all(self, values: Interval) -> bool {
        self.holds(values.low) && self.holds(values.high)
    }
}
