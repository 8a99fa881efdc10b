//! Violations by a signal or a file that cannot be compared at all.

use crate::report::{FailureKind, Violation};
use crate::trace::Trace;
use crate::words::printable;

impl Violation {
    pub fn of_missing_signal(name: &str, time: f64, test: &Trace) -> Self {
        let headline = format!("{} is missing from the test", printable(name));
        let names = test.names().chain(test.skipped().iter().map(String::as_str));
        let detail = format!("the test has: {}", crate::words::list(names));
        Self::of_whole(Some(name), time, headline, detail)
    }

    /// Of a signal or a file that cannot be compared at all.
    pub fn of_whole(signal: Option<&str>, time: f64, headline: String, detail: String) -> Self {
        Self {
            signal: signal.map(str::to_owned),
            ..Self::new(FailureKind::Value, time, headline, detail)
        }
    }
}
