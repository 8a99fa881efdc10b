//! Tells whether a failure comes only from a file's being stored in 32-bit floats.

use std::collections::HashSet;
use std::fmt::LowerExp;

use super::signal_group::SignalGroup;
use crate::closeness::{Conformance, Judge, Tolerance};
use crate::words;

/// How many values of a column are looked at to tell whether it was stored in 32 bits.
const SAMPLE: usize = 500;
/// A number of this many digits is seldom a 32-bit float by chance, and this many such hardly ever.
const LONG_DIGITS: usize = 7;
const LONG_VALUES: usize = 3;
const RELATIVE_ROUNDING: f64 = f32::EPSILON as f64;

/// Two ways to widen a tolerance by rounding.
///
/// A tolerance is the largest of its parts, so it cannot be given a value's rounding on top. The
/// traces must instead pass under both of these, of which one is tight for each value.
#[derive(Clone, Copy)]
enum Widening {
    /// Adds the rounding of the column's largest value, which is tight for large values.
    ByLargestValue,
    /// Doubles the fixed part and allows a few roundings of each value, which is tight for small ones.
    ByEachValue,
}

impl Widening {
    /// `span` is the signal's range, and `rounding` that of its largest value.
    fn apply(self, given: Tolerance, span: f64, rounding: f64) -> Tolerance {
        let fixed = given.absolute.max(given.of_range * span);
        let (absolute, roundings) = match self {
            Self::ByLargestValue => (fixed + rounding, 1.0),
            Self::ByEachValue => (2.0 * fixed, 4.0),
        };
        let relative = given.relative + roundings * RELATIVE_ROUNDING;
        Tolerance { absolute, relative, of_range: 0.0, ..given }
    }
}

/// Whether some column holds 32-bit floats, and the group passes once their rounding is allowed.
pub fn fails_only_by_rounding(group: &SignalGroup) -> bool {
    let SignalGroup { reference, test, conformance, .. } = group;
    let of_times = largest_rounding([reference.times(), test.times()]);
    let of_signals: Vec<f64> = (0..conformance.tolerances.len())
        .map(|signal| largest_rounding([reference.column(signal), test.column(signal)]))
        .collect();
    let passes = |widening: Widening| {
        let tolerances = conformance.tolerances.iter().enumerate().map(|(signal, given)| {
            let given = Tolerance { tau: given.tau.map(|tau| tau + of_times), ..*given };
            match of_signals[signal] {
                0.0 => given,
                rounding => widening.apply(given, reference.span(signal), rounding),
            }
        });
        let tau = conformance.tau + of_times;
        let wider = Conformance { tau, tolerances: tolerances.collect(), ..*conformance };
        Judge::new(reference, test, &wider).first_violation().is_none()
    };
    of_signals.iter().chain([&of_times]).any(|&rounding| rounding > 0.0)
        && passes(Widening::ByLargestValue)
        && passes(Widening::ByEachValue)
}

/// How far apart 32 bits can put two values of these columns. 0 if neither was stored so.
fn largest_rounding(columns: [&[f64]; 2]) -> f64 {
    let largest = |values: &[f64]| {
        values
            .iter()
            .filter(|value| value.is_finite())
            .fold(0.0, |most, value| value.abs().max(most))
    };
    let single = columns.into_iter().filter(|values| is_single_precision(values));
    single.map(largest).fold(0.0, f64::max) * RELATIVE_ROUNDING
}

/// Whether every value is a 32-bit float, or one printed in fewer digits.
///
/// Short decimals such as 0.25 always are, so it also takes several long ones, or one with the
/// noise of 0.100000001.
fn is_single_precision(values: &[f64]) -> bool {
    let sample = values.iter().step_by(values.len().div_ceil(SAMPLE).max(1));
    let mut long = HashSet::new();
    let mut has_noise = false;
    for &value in sample.filter(|value| value.is_finite()) {
        let single = value as f32;
        let digits = digits_of(value);
        if f64::from(single) != value && words::rounded(single.into(), digits) != value {
            return false;
        }
        has_noise |= digits > digits_of(single);
        long.extend((digits >= LONG_DIGITS).then_some(single.to_bits()));
    }
    has_noise || long.len() >= LONG_VALUES
}

/// The fewest digits that read back as the value.
fn digits_of(value: impl LowerExp) -> usize {
    format!("{value:e}").bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count()
}
