//! Dates without a year, as in `01/31 23:00:00`, `31.01. 23:00`, `Jan 31 23:00:00` or `January`.
//!
//! They are placed in 1970, and January after December is in the next year. February has 29 days
//! only if a date says so.

use jiff::civil;

use super::date::{self, DAY, OTHER_ORDER};
use crate::formats::diagnostic::Diagnostic;
use crate::formats::read_options::DateOrder;

/// A leap year, in which every day of a month is a date.
const LEAP_YEAR: i16 = 1972;
/// The number of the 29th of February in it, counted from 0.
const LEAP_DAY: i128 = 59;
/// Monthly results have just these. Short forms such as `Mar` or `Dec` are as often labels.
const MONTHS: &str =
    "January February March April May June July August September October November December";

#[derive(Debug, Clone, Copy)]
pub struct Yearless {
    /// The date under each order in which it is one.
    day_first: Option<civil::Date>,
    month_first: Option<civil::Date>,
    /// In nanoseconds since midnight.
    time: i128,
}

impl Yearless {
    pub fn parse(cell: &str) -> Option<Self> {
        let (first, rest) = date::field(cell)?;
        if rest.is_empty() && MONTHS.split(' ').any(|month| month == first) {
            let date = civil::Date::new(LEAP_YEAR, date::month(first)?, 1).ok();
            return Some(Self { day_first: date, month_first: date, time: 0 });
        }
        let mark = rest.chars().next().filter(|mark| matches!(mark, '/' | '-' | '.' | ' '))?;
        let (second, rest) = date::field(rest[1..].trim_start())?;
        let is_named = first.parse::<u8>().is_err() || second.parse::<u8>().is_err();
        // Without its second dot, `31.01` is a number. Without a time, `1/2` may be a fraction.
        let rest = if mark == '.' { rest.strip_prefix('.')? } else { rest };
        let time = match rest {
            _ if mark == ' ' && !is_named => return None,
            "" if mark == '/' && first.len() == 2 && second.len() == 2 => 0,
            rest => date::time_after_date(rest.strip_prefix(' ')?.trim_start())?,
        };
        let date = |month, day: &str| {
            civil::Date::new(LEAP_YEAR, date::month(month)?, day.parse().ok()?).ok()
        };
        let mut day_first = date(second, first);
        let mut month_first = date(first, second);
        if is_named || mark == '.' {
            day_first = day_first.or(month_first);
            month_first = day_first;
        }
        day_first.or(month_first).map(|_| Self { day_first, month_first, time })
    }

    fn in_order(self, order: DateOrder) -> Option<civil::Date> {
        if order == DateOrder::DayFirst { self.day_first } else { self.month_first }
    }
}

/// The time of each date with its line, in nanoseconds since the start of the first year.
///
/// If no date shows whether the day comes first, the order that keeps the rows closer together is
/// taken, with a warning.
pub fn resolve(
    dates: &[(u64, Yearless)],
    given: Option<DateOrder>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<(u64, i128)>, Diagnostic> {
    if let Some(order) = given {
        return in_order(dates, order);
    }
    let (day_first, month_first) =
        match (in_order(dates, DateOrder::DayFirst), in_order(dates, DateOrder::MonthFirst)) {
            (Ok(day_first), Ok(month_first)) if day_first != month_first => {
                (day_first, month_first)
            }
            (Ok(only), _) => return Ok(only),
            (Err(_), other) => return other,
        };
    let travel = |times: &[(u64, i128)]| -> i128 {
        times.windows(2).map(|pair| (pair[1].1 - pair[0].1).abs()).sum()
    };
    let (times, first, other) = if travel(&day_first) < travel(&month_first) {
        (day_first, "day", "month-first")
    } else {
        (month_first, "month", "day-first")
    };
    let text = format!(
        "the dates have no year, and are read with the {first} first; if that is wrong, give --dates {other}"
    );
    warnings.push(Diagnostic::at(dates[0].0, text));
    Ok(times)
}

fn in_order(dates: &[(u64, Yearless)], order: DateOrder) -> Result<Vec<(u64, i128)>, Diagnostic> {
    let mut times = Vec::new();
    let mut days_before_year = 0;
    let mut is_leap_year = false;
    let mut last_month = 0;
    for &(line, stamp) in dates {
        let date = stamp.in_order(order).ok_or_else(|| Diagnostic::at(line, OTHER_ORDER))?;
        if last_month == 12 && date.month() == 1 {
            days_before_year += 365 + i128::from(is_leap_year);
            is_leap_year = false;
        }
        last_month = date.month();
        let day = i128::from(date.day_of_year()) - 1;
        is_leap_year |= day == LEAP_DAY;
        let day = day - i128::from(day > LEAP_DAY && !is_leap_year);
        times.push((line, (days_before_year + day) * DAY + stamp.time));
    }
    Ok(times)
}
