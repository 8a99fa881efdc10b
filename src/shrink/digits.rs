//! How round a number is, and which rounder ones are near it.

use crate::trace::{Grid, Variable};
use crate::words;

/// A time with this many significant digits is round enough to give way to a shorter case.
pub const TIME_DIGITS: usize = 2;
/// A quotient is right to so many digits. Rounding it to them keeps 0.3 / 0.1 from falling below 3.
const EXACT_DIGITS: usize = 13;

/// How many significant digits a number has. 0 has none.
pub fn digits(value: f64) -> usize {
    if value == 0.0 {
        return 0;
    }
    let text = format!("{:e}", value.abs());
    text.bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count()
}

/// As [`digits`], but the values that the specification names are round however they are written.
pub fn value_digits(variable: &Variable, value: f64) -> usize {
    if value == variable.nominal {
        0
    } else if value == variable.low || value == variable.high {
        1
    } else {
        digits(value).max(1)
    }
}

/// What the last of so many significant digits of `value` counts in: 0.1 for two digits of 4.31.
pub fn last_digit_unit(value: f64, digits: usize) -> f64 {
    10_f64.powf(value.abs().log10().floor() + 1.0 - digits as f64)
}

/// The numbers of so many significant digits just below and just above `value`.
pub fn neighbours(value: f64, digits: usize) -> [f64; 2] {
    let unit = last_digit_unit(value, digits);
    let units = words::rounded(value / unit, EXACT_DIGITS);
    if units.is_finite() {
        [units.floor(), units.ceil()].map(|count| words::rounded(count * unit, digits))
    } else {
        [value; 2]
    }
}

/// A round duration that is at least `time`, and at least one step.
pub fn round_duration(time: f64, grid: Grid) -> f64 {
    let [_, above] = neighbours(time.max(grid.step()), TIME_DIGITS);
    above
}
