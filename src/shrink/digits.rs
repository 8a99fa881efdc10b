//! How round a number is, and which rounder ones are near it.

use crate::trace::{Grid, Variable};
use crate::words;

/// A time with this many significant digits is round enough to give way to a shorter case.
pub const TIME_DIGITS: usize = 2;
/// A quotient is right to so many digits. Rounding it to them keeps 0.3 / 0.1 from falling below 3.
const EXACT_DIGITS: usize = 13;
/// The width of a range is a difference, and is right to fewer digits.
const WIDTH_DIGITS: usize = 6;

/// How many significant digits a number has. 0 has none.
pub fn digits(value: f64) -> usize {
    if value == 0.0 {
        return 0;
    }
    let text = format!("{:e}", value.abs());
    text.bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count()
}

/// The least size of a plain value of a variable: 1, or the greatest power of ten that fits into
/// a narrower range. A smaller value reads like noise.
pub fn plain_unit(variable: &Variable) -> f64 {
    // 17.4 - 17.3 falls just short of 0.1.
    let width = words::rounded(variable.high - variable.low, WIDTH_DIGITS);
    if width > 0.0 && width < 1.0 { last_digit_unit(width, 1) } else { 1.0 }
}

/// How many digits a person reads in a value. The zeros that lead up to a value below the plain unit
/// count, so 0.05 has three where 1 is in range. The nominal value has none, and an end of the range
/// is round however it is written.
pub fn value_digits(variable: &Variable, value: f64) -> usize {
    if value == variable.nominal {
        return 0;
    }
    if value == 0.0 {
        return 1;
    }
    // The quotient of the two may overflow.
    let leading_zeros =
        (plain_unit(variable).log10().round() - value.abs().log10().floor()).max(0.0);
    let is_end = value == variable.low || value == variable.high;
    leading_zeros as usize + if is_end { 1 } else { digits(value) }
}

/// The values just below and just above `value` that have at most so many [`value_digits`].
pub fn value_neighbours(variable: &Variable, value: f64, digits: usize) -> [f64; 2] {
    multiples(value, last_digit_unit(value.abs().max(plain_unit(variable)), digits), digits)
}

/// Whichever of two numbers is nearer to `value`.
pub fn nearer([below, above]: [f64; 2], value: f64) -> f64 {
    if value - below < above - value { below } else { above }
}

/// The end of the range on the side of nominal that `value` is on. A nominal value stays.
pub fn far_end(variable: &Variable, value: f64) -> f64 {
    let end = if value > variable.nominal { variable.high } else { variable.low };
    if value == variable.nominal || end.is_infinite() { value } else { end }
}

/// What the last of so many significant digits of `value` counts in: 0.1 for two digits of 4.31.
pub fn last_digit_unit(value: f64, digits: usize) -> f64 {
    10_f64.powf(value.abs().log10().floor() + 1.0 - digits as f64)
}

/// The numbers of so many significant digits just below and just above `value`.
pub fn neighbours(value: f64, digits: usize) -> [f64; 2] {
    multiples(value, last_digit_unit(value, digits), digits)
}

/// The multiples of `unit` just below and just above `value`, which have at most so many digits.
fn multiples(value: f64, unit: f64, digits: usize) -> [f64; 2] {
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
