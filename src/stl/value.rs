//! What a part of a formula is worth at one time.

use std::ops::Not;

/// A robustness together with its exact verdict.
///
/// It is the size of the margin and whether the part holds, so there are two zeros: `x >= 1` holds
/// at x = 1, and `x > 1` does not. Whatever holds is greater than whatever does not. Taking the least
/// or the greatest therefore gives the verdict of plain logic along with the standard robustness.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Robustness(i64);

impl Robustness {
    pub const TRUE: Self = Self(f64::INFINITY.to_bits() as i64);
    pub const FALSE: Self = Self(!Self::TRUE.0);

    /// `size` is not NaN. The bits of a float that is not negative are in the order of its values.
    pub fn new(holds: bool, size: f64) -> Self {
        let bits = size.abs().to_bits() as i64;
        Self(if holds { bits } else { !bits })
    }

    pub fn holds(self) -> bool {
        self.0 >= 0
    }

    pub fn number(self) -> f64 {
        if self.holds() { f64::from_bits(self.0 as u64) } else { 0.0 - (!self).number() }
    }
}

impl Not for Robustness {
    type Output = Self;

    fn not(self) -> Self {
        Self(!self.0)
    }
}

/// Either of the two in one word. An index takes the bits of a NaN, which no robustness has.
#[derive(Debug, Clone, Copy)]
pub struct RobustnessOrIndex(i64);

impl RobustnessOrIndex {
    const FIRST_INDEX: i64 = Robustness::TRUE.0 + 1;

    pub fn robustness(robustness: Robustness) -> Self {
        Self(robustness.0)
    }

    pub fn index(index: usize) -> Self {
        Self(Self::FIRST_INDEX + index as i64)
    }

    pub fn as_index(self) -> Option<usize> {
        (self.0 >= Self::FIRST_INDEX).then(|| (self.0 - Self::FIRST_INDEX) as usize)
    }

    /// For one that is no index.
    pub fn as_robustness(self) -> Robustness {
        Robustness(self.0)
    }
}

/// The least and the greatest robustness that any continuation of the trace could give.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Value {
    pub low: Robustness,
    pub high: Robustness,
}

impl Value {
    pub const TRUE: Self = Self::exactly(Robustness::TRUE);
    pub const FALSE: Self = Self::exactly(Robustness::FALSE);
    pub const UNKNOWN: Self = Self { low: Robustness::FALSE, high: Robustness::TRUE };

    pub const fn exactly(robustness: Robustness) -> Self {
        Self { low: robustness, high: robustness }
    }

    pub fn and(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.min(other.high) }
    }

    pub fn or(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    pub fn holds(self) -> bool {
        self.low.holds()
    }

    pub fn fails(self) -> bool {
        !self.high.holds()
    }

    /// The one robustness to report: the bound that decides, or else the one that the trace has set.
    pub fn number(self) -> f64 {
        let takes_low = self.holds() || (self.high == Robustness::TRUE && self != Self::UNKNOWN);
        if takes_low { self.low.number() } else { self.high.number() }
    }
}

impl Not for Value {
    type Output = Self;

    fn not(self) -> Self {
        Self { low: !self.high, high: !self.low }
    }
}
