//! Dates and times of day, in the forms that loggers and spreadsheets write.

use jiff::civil;

use crate::formats::read_options::DateOrder;
use crate::trace::BILLION;

/// In nanoseconds.
pub const DAY: i128 = 86_400 * BILLION;
pub const OTHER_ORDER: &str = "the day and the month are the other way round in this date";
/// As in POSIX, a two-digit year below this is in the 2000s, and any other in the 1900s.
const CENTURY_PIVOT: i16 = 69;

/// A date with a time, in nanoseconds since 1970, under each order in which it is a date.
#[derive(Debug, Clone, Copy)]
pub struct Timestamp {
    day_first: Option<i128>,
    month_first: Option<i128>,
    /// Its three numbers, if each has two digits, so that any of them could be the year.
    short_numbers: Option<[u8; 3]>,
}

impl Timestamp {
    /// Reads a date with or without a time. A time without a zone is taken as UTC, so that the
    /// machine's zone plays no part.
    pub fn parse(cell: &str) -> Option<Self> {
        Self::in_zone(cell, 0)
    }

    /// As [`Self::parse`], but a time without a zone is this many nanoseconds ahead of UTC.
    pub fn in_zone(cell: &str, zone: i128) -> Option<Self> {
        let (first, rest) = field(cell)?;
        let mark = rest.chars().next()?;
        let is_mark = |c| matches!(c, '-' | '/' | '.' | ' ' | ',');
        let (second, rest) = field(rest.trim_start_matches(is_mark))?;
        let (third, rest) = field(rest.trim_start_matches(is_mark))?;
        let time = match rest.trim_start_matches(['T', 't', ' ', '_', ',']) {
            "" => -zone,
            time => time_in_zone(time, zone)?,
        };
        let stamp = |year: &str, month_text: &str, day: &str| {
            let year = match (year.len(), year.parse::<i16>().ok()?) {
                (4, year) => year,
                // Without a time, `1.2.34` is more likely a version.
                (2, year) if !rest.is_empty() => {
                    year + if year < CENTURY_PIVOT { 2000 } else { 1900 }
                }
                _ => return None,
            };
            let date = civil::Date::new(year, month(month_text)?, day.parse().ok()?).ok()?;
            Some(date.duration_since(civil::date(1970, 1, 1)).as_nanos() + time)
        };
        let (day_first, month_first) = if first.len() == 4 && first.parse::<u16>().is_ok() {
            let year_first = stamp(first, second, third);
            (year_first, year_first)
        } else if mark == '.' || first.parse::<u8>().is_err() || second.parse::<u8>().is_err() {
            // With dots or a named month the day comes first, unless that gives no date.
            let only = stamp(third, second, first).or_else(|| stamp(third, first, second));
            (only, only)
        } else {
            (stamp(third, second, first), stamp(third, first, second))
        };
        let short = |text: &str| text.parse().ok().filter(|_| text.len() == 2);
        let short_numbers = match [first, second, third].map(short) {
            [Some(first), Some(second), Some(third)] => Some([first, second, third]),
            _ => None,
        };
        day_first.or(month_first).map(|_| Self { day_first, month_first, short_numbers })
    }

    /// Whether only the last of its numbers differs from an earlier date's, as from `24-01-30` to
    /// `24-01-31`. That number is read as the year, but is then more likely the day.
    pub fn may_start_with_year(self, earlier: Self) -> bool {
        let both = self.short_numbers.zip(earlier.short_numbers);
        both.is_some_and(|(own, other)| own[..2] == other[..2] && own[2] != other[2])
    }

    /// Its value, if it is a date in this order.
    pub fn in_order(self, order: DateOrder) -> Option<i128> {
        if order == DateOrder::DayFirst { self.day_first } else { self.month_first }
    }

    /// The order, if it is a date in only one.
    pub fn order(self) -> Option<DateOrder> {
        match (self.day_first, self.month_first) {
            (Some(_), None) => Some(DateOrder::DayFirst),
            (None, Some(_)) => Some(DateOrder::MonthFirst),
            _ => None,
        }
    }

    /// Its value, if the order makes no difference.
    pub fn in_any_order(self) -> Option<i128> {
        self.day_first.filter(|_| self.day_first == self.month_first)
    }
}

/// A run of digits or of letters, and what follows it.
pub fn field(text: &str) -> Option<(&str, &str)> {
    let rest = match text.chars().next()? {
        '0'..='9' => text.trim_start_matches(|c: char| c.is_ascii_digit()),
        _ => text.trim_start_matches(|c: char| c.is_ascii_alphabetic()),
    };
    (rest.len() < text.len()).then(|| text.split_at(text.len() - rest.len()))
}

/// The number of a month that is given by its number or its English name.
pub fn month(text: &str) -> Option<i8> {
    const MONTHS: [&str; 12] =
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let start = text.get(..3).unwrap_or(text);
    let named = MONTHS.iter().zip(1..).find(|(name, _)| name.eq_ignore_ascii_case(start));
    named.map(|(_, number)| number).or_else(|| text.parse().ok())
}

/// The time that follows a date, in nanoseconds since midnight UTC.
pub fn time_after_date(text: &str) -> Option<i128> {
    time_in_zone(text, 0)
}

/// The same, where a time that names no zone is `zone` ahead of UTC.
fn time_in_zone(text: &str, zone: i128) -> Option<i128> {
    let (named, signed) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
    let time = named.trim_end().trim_end_matches(['Z', 'z']);
    let time = time.trim_end_matches("UTC").trim_end_matches("GMT").trim_end();
    let has_zone = time.len() < text.trim_end().len();
    Some(clock_time(time, Context::AfterDate)? - if has_zone { offset(signed)? } else { zone })
}

/// An offset from UTC such as `+01:00`, in nanoseconds. Nothing at all is 0.
pub fn offset(text: &str) -> Option<i128> {
    let digits = text.get(1..).unwrap_or("").replace(':', "");
    let minutes = match digits.len() {
        0 => 0,
        1 | 2 => 60 * whole(&digits)?,
        3 | 4 => 60 * (whole(&digits)? / 100) + whole(&digits)? % 100,
        _ => return None,
    };
    let sign = if text.starts_with('-') { -1 } else { 1 };
    Some(sign * minutes * 60 * BILLION)
}

/// `10:00:01.5`, `03:20.5` or pandas' `2 days 10:00:00`, in nanoseconds. Alone, `10:00` could be hours
/// or minutes.
pub fn time_of_day(cell: &str) -> Option<i128> {
    let (days, time) = cell.split_once(" days ").unwrap_or(("0", cell));
    Some(whole(days)? * DAY + clock_time(time, Context::Alone)?)
}

/// Where a time stands, which settles what one of only two parts means.
#[derive(Clone, Copy, PartialEq)]
enum Context {
    AfterDate,
    Alone,
}

/// A time such as `10:00:01.5` or `10:00 PM`, in nanoseconds since midnight.
fn clock_time(text: &str, context: Context) -> Option<i128> {
    let follows_date = context == Context::AfterDate;
    let (text, am_pm) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let (text, fraction) = text.trim_end().split_once(['.', ',']).unwrap_or((text.trim_end(), ""));
    let parts: Vec<i128> = text.split(':').map(whole).collect::<Option<_>>()?;
    let (hours, minutes, seconds) = match parts[..] {
        [hours, minutes, seconds] => (hours, minutes, seconds),
        [hours, minutes] if fraction.is_empty() && (follows_date || !am_pm.is_empty()) => {
            (hours, minutes, 0)
        }
        [minutes, seconds] if !fraction.is_empty() && !follows_date => (0, minutes, seconds),
        _ => return None,
    };
    let hours = match am_pm.to_ascii_lowercase().as_str() {
        "" => hours,
        "am" if hours <= 12 => hours % 12,
        "pm" if hours <= 12 => hours % 12 + 12,
        _ => return None,
    };
    let nanoseconds = whole(&format!("{fraction:0<9.9}"))?;
    (minutes < 60 && seconds <= 60)
        .then_some(((hours * 60 + minutes) * 60 + seconds) * BILLION + nanoseconds)
}

fn whole(digits: &str) -> Option<i128> {
    digits.parse::<u32>().ok().map(i128::from)
}
