//! Numbers as the page shows them. The JSON and the case files have them exactly.

use crate::words::{brief, exact, rounded};

/// A number with more digits than this was drawn at random. One with fewer was written by a user or
/// kept by the shrinker, so its digits may matter.
const MOST_CHOSEN_DIGITS: usize = 12;
/// Enough to choose a tolerance by.
const TOLERANCE_DIGITS: usize = 3;
/// A time has this many digits, or more where it takes them to show thousandths.
const TIME_DIGITS: usize = 6;
const TIME_DECIMALS: usize = 3;

/// The line that describes a case, with its random numbers rounded.
pub fn rounded_case(case: &str) -> String {
    let words = case.split(' ').map(|word| {
        let number = word.trim_end_matches([',', ';']);
        match number.parse::<f64>() {
            Ok(value) if number.contains('.') && rounded(value, MOST_CHOSEN_DIGITS) != value => {
                brief(value) + &word[number.len()..]
            }
            _ => word.to_owned(),
        }
    });
    words.collect::<Vec<_>>().join(" ")
}

/// The least tolerance that passes, rounded up so that it still does.
pub fn least_tolerance(value: f64) -> String {
    let nearest = rounded(value, TOLERANCE_DIGITS);
    if nearest >= rounded(value, MOST_CHOSEN_DIGITS) {
        return exact(nearest);
    }
    let last_digit = 10_f64.powf(value.log10().floor() + 1.0 - TOLERANCE_DIGITS as f64);
    exact(rounded(nearest + last_digit, TOLERANCE_DIGITS))
}

pub fn time(value: f64) -> String {
    let whole_digits = value.abs().log10().ceil() as usize;
    exact(rounded(value, TIME_DIGITS.max(whole_digits.saturating_add(TIME_DECIMALS))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_digits_that_nobody_chose_are_dropped() {
        let case = "x1 = 0.9244741945967265; u = 7.3000004 at 0, -1.8704099963478593 at 1.1 (hold)";
        assert_eq!(rounded_case(case), "x1 = 0.924474; u = 7.3000004 at 0, -1.87041 at 1.1 (hold)");
    }

    #[test]
    fn a_tolerance_is_rounded_up_and_a_late_time_keeps_its_fraction() {
        let tolerances = [0.0, 0.1 + 0.2, 0.123_01, 99.91].map(least_tolerance);
        assert_eq!(tolerances, ["0", "0.3", "0.124", "100"]);
        let times = [0.0, 2.014_903_020_5, 1_700_000_000.125].map(time);
        assert_eq!(times, ["0", "2.0149", "1700000000.125"]);
    }
}
