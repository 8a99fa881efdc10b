//! The time column.

use super::date::{self, DateOrder, Stamp};
use super::number::{self, EXACT_UP_TO, Numbers};
use crate::formats::trace_file::Remark;
use crate::trace::TimeUnit;
use crate::trace::{BILLION, TimeBase};
use crate::words::{exact, quoted};

pub fn is_time(cell: &str) -> bool {
    number::any(cell).is_some_and(f64::is_finite)
        || Stamp::parse(cell).is_some()
        || date::time_of_day(cell).is_some()
}

/// The first row sets the form of all.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Form {
    Number,
    /// A whole number that a float would round.
    Ticks,
    Date,
    TimeOfDay,
}

pub struct Clock {
    times: Vec<f64>,
    form: Option<Form>,
    zero: i128,
    order: Option<DateOrder>,
    /// Dates, with their lines, that wait for a later one to show which number is the day.
    waiting: Vec<(u64, Stamp)>,
}

impl Clock {
    pub fn new(order: Option<DateOrder>) -> Self {
        Self { times: Vec::new(), form: None, zero: 0, order, waiting: Vec::new() }
    }

    /// Takes a number if it needs no closer look.
    pub fn push_plain(&mut self, time: f64) -> bool {
        let follows = self.times.last().is_some_and(|&last| last <= time);
        let is_plain = follows && self.form == Some(Form::Number);
        self.times.extend(is_plain.then_some(time));
        is_plain
    }

    pub fn read(&mut self, cell: &str, line: u64, numbers: &mut Numbers) -> Result<(), Remark> {
        let wrong = |cause: &str| Remark::at(line, format!("the time {} {cause}", quoted(cell)));
        let ticks = cell.parse::<i128>().ok().filter(|ticks| ticks.unsigned_abs() < 1 << 80);
        let number = numbers.read(cell, line).map_err(|cause| Remark::at(line, cause))?;
        let number = number.filter(|time| time.is_finite());
        let form = *self.form.get_or_insert_with(|| match number {
            Some(time) if ticks.is_some() && time.abs() >= EXACT_UP_TO => Form::Ticks,
            None if Stamp::parse(cell).is_some() => Form::Date,
            None if date::time_of_day(cell).is_some() => Form::TimeOfDay,
            _ => Form::Number,
        });
        match form {
            _ if cell.is_empty() => Err(Remark::at(line, "the row has no time")),
            Form::Number => {
                let time = number.ok_or_else(|| wrong("is not a number"))?;
                if ticks.is_some_and(|ticks| ticks != time as i128) {
                    return Err(wrong("has more digits than can be kept"));
                }
                self.push(time, line)
            }
            Form::Ticks => {
                let ticks = ticks.ok_or_else(|| wrong("is not a whole number, as the first is"))?;
                self.push_exact(ticks * BILLION, line)
            }
            Form::TimeOfDay => {
                let time = date::time_of_day(cell).ok_or_else(|| wrong("is not a time of day"))?;
                self.push(time as f64 / 1e9, line)
            }
            Form::Date => {
                self.push_date(Stamp::parse(cell).ok_or_else(|| wrong("is not a date"))?, line)
            }
        }
    }

    fn push_date(&mut self, stamp: Stamp, line: u64) -> Result<(), Remark> {
        self.order = self.order.or(stamp.order());
        if let Some(time) = stamp.in_any_order().filter(|_| self.waiting.is_empty()) {
            return self.push_exact(time, line);
        }
        self.waiting.push((line, stamp));
        let Some(order) = self.order else { return Ok(()) };
        for (line, stamp) in std::mem::take(&mut self.waiting) {
            let cause = "the day and the month are the other way round in this date";
            self.push_exact(stamp.in_order(order).ok_or_else(|| Remark::at(line, cause))?, line)?;
        }
        Ok(())
    }

    fn push_exact(&mut self, billionths: i128, line: u64) -> Result<(), Remark> {
        if self.times.is_empty() {
            self.zero = billionths;
        }
        let since = billionths - self.zero;
        let time = if since % BILLION == 0 { (since / BILLION) as f64 } else { since as f64 / 1e9 };
        self.push(time, line)
    }

    fn push(&mut self, time: f64, line: u64) -> Result<(), Remark> {
        if let Some(&last) = self.times.last().filter(|&&last| time < last) {
            let step = match self.form {
                Some(Form::Number) => format!("from {} to {}", exact(last), exact(time)),
                Some(Form::Ticks) => format!("by {}", exact(last - time)),
                _ => format!("by {} s", crate::words::brief(last - time)),
            };
            return Err(Remark::at(line, format!("time runs backwards, {step}")));
        }
        self.times.push(time);
        Ok(())
    }

    /// `unit` is what the header says.
    pub fn finish(self, unit: Option<TimeUnit>) -> Result<(Vec<f64>, TimeBase), Remark> {
        if let Some(&(line, _)) = self.waiting.first() {
            let cause = "no date shows whether the day or the month comes first; give --dates day-first or --dates month-first";
            return Err(Remark::at(line, cause));
        }
        let has_dates = matches!(self.form, Some(Form::Date | Form::TimeOfDay));
        let unit = if has_dates { Some(TimeUnit::SECOND) } else { unit };
        Ok((self.times, TimeBase { unit, zero: self.zero, has_dates }))
    }
}
