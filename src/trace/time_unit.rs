//! Units of time, and their spellings.

use std::fmt::{self, Display};
use std::str::FromStr;

use crate::words::exact;

/// A unit of `seconds / per` seconds. It is kept as a fraction because dividing by 1000 rounds better
/// than multiplying by 0.001.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TimeUnit {
    pub(super) seconds: f64,
    pub(super) per: f64,
}

/// Each unit with its spellings. The first spelling is the one that we print.
const UNITS: [(TimeUnit, &[&str]); 8] = [
    (TimeUnit::SECOND, &["s", "sec", "secs", "second", "seconds", "sek"]),
    (TimeUnit { seconds: 1.0, per: 1e3 }, &["ms", "msec", "millis", "millisecond", "milliseconds"]),
    (TimeUnit { seconds: 1.0, per: 1e6 }, &["us", "µs", "μs", "usec", "micros", "microseconds"]),
    (TimeUnit { seconds: 1.0, per: 1e9 }, &["ns", "nsec", "nanos", "nanoseconds"]),
    (TimeUnit { seconds: 1.0, per: 1e12 }, &["ps"]),
    (TimeUnit { seconds: 60.0, per: 1.0 }, &["min", "minute", "minutes"]),
    (TimeUnit { seconds: 3600.0, per: 1.0 }, &["h", "hr", "hour", "hours"]),
    (TimeUnit { seconds: 86_400.0, per: 1.0 }, &["d", "day", "days"]),
];

impl TimeUnit {
    pub const SECOND: Self = Self { seconds: 1.0, per: 1.0 };

    /// The length of the unit in seconds.
    pub fn length(self) -> f64 {
        self.seconds / self.per
    }

    /// The unit of this name, in any letter case and with or without brackets.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim_matches(['[', ']', '(', ')', ' ']).to_lowercase();
        UNITS.iter().find(|(_, names)| names.contains(&&*name)).map(|(unit, _)| *unit)
    }
}

/// Reads a unit such as `ms`, or the length of a tick: `10ms`, `0.25`.
impl FromStr for TimeUnit {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (count, name) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
        let count = if count.is_empty() { Some(1.0) } else { count.trim().parse().ok() };
        let unit = if name.is_empty() { Some(Self::SECOND) } else { Self::named(name) };
        match (count, unit) {
            (Some(count), Some(unit)) if f64::is_normal(count) && count > 0.0 => {
                Ok(Self { seconds: count * unit.seconds, ..unit })
            }
            _ => Err("expected s, ms, us, ns, ps, min, h or d, or a length such as 10ms".into()),
        }
    }
}

impl Display for TimeUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match UNITS.iter().find(|(unit, _)| unit == self) {
            Some((_, names)) => f.write_str(names[0]),
            None => write!(f, "{}s", exact(self.length())),
        }
    }
}
