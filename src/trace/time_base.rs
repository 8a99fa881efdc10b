//! The unit and the zero of a file's times.

use std::fmt::{self, Display};
use std::str::FromStr;

use super::Trace;
use crate::words::exact;

/// So many seconds, as a fraction: dividing by 1000 rounds better than multiplying by 0.001.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TimeUnit {
    seconds: f64,
    per: f64,
}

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

    /// In seconds.
    pub fn length(self) -> f64 {
        self.seconds / self.per
    }

    /// In any letter case, and with or without brackets.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.trim_matches(['[', ']', '(', ')', ' ']).to_lowercase();
        UNITS.iter().find(|(_, names)| names.contains(&&*name)).map(|(unit, _)| *unit)
    }
}

/// `ms`, or the length of a tick: `10ms`, `0.25`.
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

/// Parts of a unit in which [`TimeBase::zero`] is counted.
pub const BILLION: i128 = 1_000_000_000;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct TimeBase {
    /// If the file says.
    pub unit: Option<TimeUnit>,
    /// What the file's clock reads at time 0, in billionths. Dates and nanoseconds since 1970 have
    /// more digits than a float, so they are counted from the first row.
    pub zero: i128,
    pub has_dates: bool,
}

impl Trace {
    fn time_base(&self) -> TimeBase {
        self.source.as_ref().map(|source| source.time_base).unwrap_or_default()
    }

    /// The times of the first and the last row.
    pub(crate) fn ends(&self) -> (f64, f64) {
        let time = |row: Option<&f64>| row.copied().unwrap_or(0.0);
        (time(self.times.first()), time(self.times.last()))
    }

    /// The unit of the times, if the file or the user gave it.
    pub(crate) fn time_unit(&self) -> Option<TimeUnit> {
        self.time_base().unit
    }

    /// What time 0 stands for in the file, unless that is 0.
    pub(crate) fn zero(&self) -> Option<String> {
        let TimeBase { zero, has_dates, .. } = self.time_base();
        match jiff::Timestamp::from_nanosecond(zero) {
            _ if zero == 0 => None,
            Ok(date) if has_dates => Some(date.to_string()),
            _ if zero % BILLION == 0 => Some((zero / BILLION).to_string()),
            _ => Some(exact(zero as f64 / 1e9)),
        }
    }

    /// Dates are in seconds already, and give false.
    pub(crate) fn convert_to_seconds(&mut self, TimeUnit { seconds, per }: TimeUnit) -> bool {
        let base = &mut self.source_mut().time_base;
        if base.has_dates {
            return false;
        }
        base.unit = Some(TimeUnit::SECOND);
        base.zero = match base.zero.checked_mul(seconds as i128) {
            Some(scaled) if seconds.fract() == 0.0 => scaled / per as i128,
            _ => (base.zero as f64 * seconds / per) as i128,
        };
        self.times.iter_mut().for_each(|time| *time = *time * seconds / per);
        true
    }

    /// Counts the times from the same moment as `other` does.
    pub(crate) fn share_zero_with(&mut self, other: &Self) {
        let (own, theirs) = (self.time_base(), other.time_base());
        if own.zero != theirs.zero {
            let gap = theirs.zero.saturating_sub(own.zero);
            self.count_from((gap / BILLION) as f64, (gap % BILLION) as f64 / 1e9);
            self.source_mut().time_base = TimeBase { unit: own.unit, ..theirs };
        }
    }

    /// Counts the times from the first row.
    pub(crate) fn start_at_zero(&mut self) {
        self.count_from(self.ends().0, 0.0);
        self.source_mut().time_base = TimeBase { unit: self.time_unit(), ..TimeBase::default() };
    }

    /// Subtracting a late start lays bare the rounding of the old times, which the judge would no
    /// longer forgive: 1700000000.1 − 1700000000 is 0.0999999046. The digits that the old times
    /// never had are therefore rounded away.
    fn count_from(&mut self, whole: f64, fraction: f64) {
        let largest = 1.25 * whole.abs();
        let scale = 10_f64.powf(-(2.0 * (largest.next_up() - largest)).log10().ceil());
        let mut last = f64::NEG_INFINITY;
        for time in &mut self.times {
            let moved = *time - whole;
            let loses_digits = moved.abs() < 0.25 * whole.abs() && (1.0..=1e22).contains(&scale);
            let moved = if loses_digits { (moved * scale).round() / scale } else { moved };
            last = last.max(moved - fraction);
            *time = last;
        }
    }
}
