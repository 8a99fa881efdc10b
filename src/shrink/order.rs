//! The one ordering that defines "simpler".

use crate::case::{Case, Space};
use crate::trace::{Grid, Variable};
use crate::words;

/// A time with this many significant digits is round enough to give way to a shorter case.
pub const TIME_DIGITS: usize = 2;

/// Compared field by field, from the top.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Complexity {
    /// Actions, and signals that are not nominal.
    parts: usize,
    points: usize,
    shapes: usize,
    /// Parameters that are not nominal, and delays.
    settings: usize,
    value_digits: usize,
    odd_times: usize,
    duration: f64,
    time_digits: usize,
    /// How far the values are from nominal, and the times from 0, as fractions of their ranges.
    distance: f64,
}

impl Complexity {
    pub fn of(case: &Case, space: &Space) -> Self {
        let parameters = || space.parameters.iter().zip(case.parameters.iter().copied());
        let signals = || space.signals.iter().map(|space| &space.variable).zip(&case.signals);
        let levels = || {
            signals().flat_map(|(variable, signal)| {
                signal.points.iter().map(move |point| (variable, point.1))
            })
        };
        let values = || parameters().chain(levels());
        let times = || case.times().chain(case.delays.iter().copied());
        let from_nominal = |(v, value): (&Variable, f64)| {
            if value == v.nominal { 0.0 } else { (value - v.nominal).abs() / (v.high - v.low) }
        };
        Self {
            parts: case.actions.len()
                + signals()
                    .filter(|(variable, signal)| !signal.is_constant_at(variable.nominal))
                    .count(),
            points: levels().count(),
            shapes: case.signals.iter().map(|signal| signal.shape as usize).sum(),
            settings: parameters().filter(|(variable, value)| *value != variable.nominal).count()
                + case.delays.len(),
            value_digits: values().map(|(variable, value)| value_digits(variable, value)).sum(),
            odd_times: times().filter(|&time| digits(time) > TIME_DIGITS).count(),
            duration: case.duration,
            time_digits: times().map(digits).sum(),
            distance: values().map(from_nominal).sum::<f64>()
                + times().sum::<f64>() / space.duration,
        }
    }

    /// Whether a case is worth running. Only the run tells how short it can be cut.
    pub fn may_beat(&self, other: &Self) -> bool {
        (self.parts, self.points, self.shapes, self.settings)
            <= (other.parts, other.points, other.shapes, other.settings)
    }
}

/// Significant digits; 0 has none.
pub fn digits(value: f64) -> usize {
    let text = format!("{:e}", value.abs());
    if value == 0.0 {
        0
    } else {
        text.bytes().take_while(|&b| b != b'e').filter(u8::is_ascii_digit).count()
    }
}

/// The values that the specification names are round, however they are written.
pub fn value_digits(variable: &Variable, value: f64) -> usize {
    match value {
        _ if value == variable.nominal => 0,
        _ if value == variable.low || value == variable.high => 1,
        _ => digits(value).max(1),
    }
}

/// The numbers of so many significant digits just below and just above `value`.
pub fn neighbours(value: f64, digits: usize) -> [f64; 2] {
    let unit = 10_f64.powf(value.abs().log10().floor() + 1.0 - digits as f64);
    let units = words::rounded(value / unit, 13);
    if units.is_finite() {
        [units.floor(), units.ceil()].map(|count| words::rounded(count * unit, digits))
    } else {
        [value; 2]
    }
}

/// A round duration that is at least `time`, and at least one step.
pub fn round_up(time: f64, grid: Grid) -> f64 {
    neighbours(time.max(grid.step()), TIME_DIGITS)[1]
}
