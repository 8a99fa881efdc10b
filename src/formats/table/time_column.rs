//! The time column.

use super::date::{self, OTHER_ORDER, Timestamp};
use super::number::{self, EXACT_UP_TO, NumberReader};
use super::yearless::{self, Yearless};
use crate::formats::diagnostic::Diagnostic;
use crate::formats::read_options::DateOrder;
use crate::trace::{BILLION, TimeBase, TimeUnit};
use crate::words::{brief, exact, quoted};

/// Whole numbers below this can be counted in billionths, and subtracted, without overflow.
const MAX_TICKS: u128 = 1 << 80;

/// Whether a cell is a finite number, a date, a time of day or a duration.
pub fn is_time(cell: &str) -> bool {
    number::any(cell).is_some_and(f64::is_finite)
        || Timestamp::parse(cell).is_some()
        || date::time_of_day(cell).is_some()
        || Yearless::parse(cell).is_some()
        || duration(cell).is_some()
}

/// The number and the unit of a cell such as `0.1 sec`.
fn duration(cell: &str) -> Option<(&str, TimeUnit)> {
    let (number, unit) = number::with_unit(cell)?;
    // `3D` is no three days.
    let is_label = unit.len() == 1 && unit.starts_with(char::is_uppercase);
    let singular = || TimeUnit::named(unit.strip_suffix('s').filter(|unit| unit.len() > 1)?);
    Some((number, TimeUnit::named(unit).or_else(singular).filter(|_| !is_label)?))
}

/// How times are written. The first row settles it for all.
#[derive(Debug, Clone, Copy, PartialEq)]
enum TimeFormat {
    Number,
    /// A whole number that a float would round.
    Ticks,
    Date,
    Yearless,
    TimeOfDay,
    /// A number with a unit, which may differ from row to row.
    Duration,
}

/// The times read so far, which never decrease.
pub struct TimeColumn {
    times: Vec<f64>,
    format: Option<TimeFormat>,
    /// For ticks and dates: the first time in billionths. The others are counted from it.
    zero: i128,
    order: Option<DateOrder>,
    /// Whether the user has given the order, and with it that the year comes last.
    is_order_given: bool,
    last_date: Option<Timestamp>,
    /// Dates, with their lines, that wait for a later one to show which number is the day.
    waiting: Vec<(u64, Timestamp)>,
    /// Dates without a year, with their lines. They get their times once all are known.
    yearless: Vec<(u64, Yearless)>,
    /// How many nanoseconds a date without a zone is ahead of UTC.
    zone: i128,
}

impl TimeColumn {
    pub fn new(order: Option<DateOrder>, zone: i128) -> Self {
        Self {
            times: Vec::new(),
            format: None,
            zero: 0,
            order,
            is_order_given: order.is_some(),
            last_date: None,
            waiting: Vec::new(),
            yearless: Vec::new(),
            zone,
        }
    }

    /// The fast path: adds a time if the column holds plain numbers and it is in order. Returns
    /// whether it did.
    pub fn push_plain(&mut self, time: f64) -> bool {
        let follows = self.times.last().is_some_and(|&last| last <= time);
        let is_plain = follows && self.format == Some(TimeFormat::Number);
        self.times.extend(is_plain.then_some(time));
        is_plain
    }

    /// Adds the time in a cell.
    pub fn read(
        &mut self,
        cell: &str,
        line: u64,
        numbers: &mut NumberReader,
    ) -> Result<(), Diagnostic> {
        let wrong = |cause: &str| {
            let advice = format!("if the line is no row, give `--skip-lines {line}`");
            Diagnostic::at(line, format!("the time {} {cause}; {advice}", quoted(cell)))
        };
        let ticks = cell.parse::<i128>().ok().filter(|ticks| ticks.unsigned_abs() < MAX_TICKS);
        let number = numbers.read(cell, line).map_err(|cause| Diagnostic::at(line, cause))?;
        let number = number.filter(|time| time.is_finite());
        let format = *self.format.get_or_insert_with(|| match number {
            Some(time) if ticks.is_some() && time.abs() >= EXACT_UP_TO => TimeFormat::Ticks,
            None if Timestamp::parse(cell).is_some() => TimeFormat::Date,
            None if date::time_of_day(cell).is_some() => TimeFormat::TimeOfDay,
            None if Yearless::parse(cell).is_some() => TimeFormat::Yearless,
            None if duration(cell).is_some() => TimeFormat::Duration,
            _ => TimeFormat::Number,
        });
        match format {
            _ if cell.is_empty() => Err(Diagnostic::at(line, "the row has no time")),
            TimeFormat::Number => {
                let time = number.ok_or_else(|| wrong("is not a number"))?;
                if ticks.is_some_and(|ticks| ticks != time as i128) {
                    return Err(wrong("has more digits than can be kept"));
                }
                self.push(time, line)
            }
            TimeFormat::Ticks => {
                let ticks = ticks.ok_or_else(|| wrong("is not a whole number, as the first is"))?;
                self.push_exact(ticks * BILLION, line)
            }
            TimeFormat::TimeOfDay => {
                let time = date::time_of_day(cell).ok_or_else(|| wrong("is not a time of day"))?;
                self.push(time as f64 / BILLION as f64, line)
            }
            TimeFormat::Date => {
                let date = Timestamp::in_zone(cell, self.zone);
                self.push_date(date.ok_or_else(|| wrong("is not a date"))?, line)
            }
            TimeFormat::Yearless => {
                let date =
                    Yearless::parse(cell).ok_or_else(|| wrong("is not a date without a year"))?;
                self.yearless.push((line, date));
                Ok(())
            }
            TimeFormat::Duration => {
                let lacks_unit = || wrong("is not a number with a unit of time, as the first is");
                let (count, unit) = duration(cell).ok_or_else(lacks_unit)?;
                let count = numbers.read(count, line)?.ok_or_else(lacks_unit)?;
                // A thousandth is no float, so dividing rounds better.
                let length = unit.length();
                self.push(
                    if length < 1.0 { count / length.recip().round() } else { count * length },
                    line,
                )
            }
        }
    }

    /// Adds a date, or keeps it waiting as long as the order of day and month is unknown.
    fn push_date(&mut self, stamp: Timestamp, line: u64) -> Result<(), Diagnostic> {
        let last = self.last_date.replace(stamp).filter(|_| !self.is_order_given);
        if last.is_some_and(|last| stamp.may_start_with_year(last)) {
            let cause = "the year may come first or last in these dates; if it is first, write it with four digits, and otherwise give --dates";
            return Err(Diagnostic::at(line, cause));
        }
        self.order = self.order.or(stamp.order());
        if let Some(time) = stamp.in_any_order().filter(|_| self.waiting.is_empty()) {
            return self.push_exact(time, line);
        }
        self.waiting.push((line, stamp));
        let Some(order) = self.order else { return Ok(()) };
        for (line, stamp) in std::mem::take(&mut self.waiting) {
            let time = stamp.in_order(order).ok_or_else(|| Diagnostic::at(line, OTHER_ORDER))?;
            self.push_exact(time, line)?;
        }
        Ok(())
    }

    /// Adds a time that has more digits than a float, counted from the first row.
    fn push_exact(&mut self, billionths: i128, line: u64) -> Result<(), Diagnostic> {
        if self.times.is_empty() {
            self.zero = billionths;
        }
        let since = billionths - self.zero;
        let time = if since % BILLION == 0 {
            (since / BILLION) as f64
        } else {
            since as f64 / BILLION as f64
        };
        self.push(time, line)
    }

    fn push(&mut self, time: f64, line: u64) -> Result<(), Diagnostic> {
        if let Some(&last) = self.times.last().filter(|&&last| time < last) {
            let step = match self.format {
                Some(TimeFormat::Number) => format!("from {} to {}", exact(last), exact(time)),
                Some(TimeFormat::Ticks) => format!("by {}", exact(last - time)),
                Some(TimeFormat::Yearless) => format!(
                    "by {} s; if another period starts here, --skip-lines leaves out all but one",
                    brief(last - time)
                ),
                _ => format!("by {} s", brief(last - time)),
            };
            return Err(Diagnostic::at(line, format!("time runs backwards, {step}")));
        }
        self.times.push(time);
        Ok(())
    }

    /// All times, and what they are counted in. `unit` is what the header says.
    pub fn finish(
        mut self,
        unit: Option<TimeUnit>,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<(Vec<f64>, TimeBase), Diagnostic> {
        if let Some(&(line, _)) = self.waiting.first() {
            let cause = "no date shows whether the day or the month comes first; give --dates day-first or --dates month-first";
            return Err(Diagnostic::at(line, cause));
        }
        let lacks_year = self.format == Some(TimeFormat::Yearless);
        for (line, time) in yearless::resolve(&self.yearless, self.order, warnings)? {
            self.push_exact(time, line)?;
        }
        let has_dates = !matches!(self.format, None | Some(TimeFormat::Number | TimeFormat::Ticks));
        let unit = if has_dates { Some(TimeUnit::SECOND) } else { unit };
        Ok((self.times, TimeBase { unit, zero: self.zero, has_dates, lacks_year }))
    }
}
