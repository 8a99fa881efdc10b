//! Places in dense time, and their order.

use std::cmp::Ordering;

/// How many rounding errors, each relative to the time elapsed, a time may have gathered. It is what
/// the judge of conformance allows.
const ROUNDING_ERRORS: f64 = 16.0;

/// A place in a trace. Several rows may have one time, and they come one after the other.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Position {
    /// Counted from the first row.
    pub time: f64,
    /// Which of the rows at that time, from 0, or [`Position::JUST_AFTER`].
    pub rank: u32,
}

impl Position {
    /// Later than every row at a time, and earlier than any later time.
    pub const JUST_AFTER: u32 = u32::MAX;
    pub const START: Self = Self::at(0.0);
    pub const NEVER: Self = Self::at(f64::INFINITY);

    pub const fn at(time: f64) -> Self {
        Self { time, rank: 0 }
    }

    pub const fn after(time: f64) -> Self {
        Self { time, rank: Self::JUST_AFTER }
    }

    pub fn is_just_after(self) -> bool {
        self.rank == Self::JUST_AFTER
    }
}

/// Compares times, and takes those for equal that differ only by rounding.
#[derive(Debug, Clone, Copy)]
pub struct Clock {
    least_slack: f64,
}

impl Clock {
    /// `origin` is the trace's first time, and `reach` the most by which bounds move a time.
    pub fn new(origin: f64, reach: f64) -> Self {
        Self { least_slack: f64::EPSILON * (origin.abs() + ROUNDING_ERRORS * reach) }
    }

    #[inline]
    pub fn slack(self, time: f64) -> f64 {
        self.least_slack + (ROUNDING_ERRORS + 1.0) * f64::EPSILON * time.abs().min(f64::MAX)
    }

    #[inline]
    pub fn is_same_time(self, a: f64, b: f64) -> bool {
        (a - b).abs() <= self.slack(a)
    }

    #[inline]
    pub fn order(self, a: Position, b: Position) -> Ordering {
        let gap = b.time - a.time;
        let slack = self.slack(a.time);
        if gap > slack {
            Ordering::Less
        } else if gap < -slack {
            Ordering::Greater
        } else {
            a.rank.cmp(&b.rank)
        }
    }

    #[inline]
    pub fn is_before(self, a: Position, b: Position) -> bool {
        self.order(a, b).is_lt()
    }
}
