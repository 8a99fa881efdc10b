//! Whether the record that a system wrote spans its test.

use crate::trace::Trace;
use crate::words::brief;

/// Lets the rows' times be rounded in their file.
const ROUNDING: f64 = 1.001;

/// What is wrong with a record that leaves out a part of its test, to follow "the record". It may be
/// as coarse as it likes, so each end may lack `slack` and as much as lies between two of its rows.
pub fn shortfall(trace: &Trace, duration: f64, slack: f64) -> Option<String> {
    let (first, last) = trace.ends();
    let covers =
        |slack: f64| !trace.times().is_empty() && first <= slack && duration - last <= slack;
    let widest_gap = || trace.times().windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max);
    if trace.signals().is_empty() || covers(slack) || covers(slack + ROUNDING * widest_gap()) {
        return None;
    }
    let extent = match trace.times() {
        [] => "has no values".to_owned(),
        _ => format!("runs only from t = {} to {}", brief(first), brief(last)),
    };
    Some(format!("{extent}, and the test lasts until {}", brief(duration)))
}
