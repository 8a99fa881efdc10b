//! The value of a cell, as the text that a table would have for it.

use std::collections::BTreeMap;

use calamine::{DataRef, ExcelDateTime};
use jiff::{SignedDuration, civil};

use crate::formats::read_options::Decimal;
use crate::words::exact;

const MICROS_PER_SECOND: i64 = 1_000_000;
const MICROS_PER_DAY: i64 = 86_400 * MICROS_PER_SECOND;
/// A date is stored in days with 15 digits or more, so it may be this many microseconds off.
const DATE_ERROR: i64 = 10;
/// Excel counts a 29 February 1900, which never was. From this day on its dates are one ahead.
const AFTER_FALSE_LEAP_DAY: f64 = 61.0;
/// The day after 31 December 9999, where Excel's dates end.
const END_OF_DATES: f64 = 2_958_466.0;

/// The year in which a workbook's dates start.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Epoch {
    Year1900,
    Year1904,
}

/// What the cells of a column mean that are formatted as a date or a time.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Calendar {
    Dates,
    /// Times of day, which go on past midnight as 24:00, 25:00 and so on.
    Clock,
}

pub struct Speller {
    epoch: Epoch,
    /// The mark that the user has given for numbers in text. Other numbers must then have it too.
    decimal: Option<Decimal>,
    /// For each column, what its latest date or time was.
    calendars: BTreeMap<u32, Calendar>,
}

impl Speller {
    pub fn new(epoch: Epoch, decimal: Option<Decimal>) -> Self {
        Self { epoch, decimal, calendars: BTreeMap::new() }
    }

    /// The text of a cell. A number has all its digits, however few the sheet shows.
    pub fn text(&mut self, value: DataRef<'_>, column: u32) -> String {
        match value {
            DataRef::Empty => String::new(),
            DataRef::Int(number) => number.to_string(),
            DataRef::Float(number) => self.number(number),
            DataRef::Bool(truth) => truth.to_string(),
            DataRef::DateTime(time) => self.time(time, column),
            DataRef::Error(error) => error.to_string(),
            DataRef::SharedString(text) => text.to_owned(),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text,
        }
    }

    fn number(&self, number: f64) -> String {
        let text = exact(number);
        if self.decimal == Some(Decimal::Comma) { text.replace('.', ",") } else { text }
    }

    fn time(&mut self, time: ExcelDateTime, column: u32) -> String {
        let days = time.as_f64();
        if !(-END_OF_DATES..END_OF_DATES).contains(&days) {
            // Excel shows no date for it, and the table's reader takes no such text for a time.
            return format!("#DATE({})", exact(days));
        }
        let micros = (days * MICROS_PER_DAY as f64).round() as i64;
        let was_clock = self.calendars.get(&column) == Some(&Calendar::Clock);
        if time.is_duration() || days < 1.0 || (was_clock && days < AFTER_FALSE_LEAP_DAY) {
            self.calendars.insert(column, Calendar::Clock);
            return clock(micros);
        }
        self.calendars.insert(column, Calendar::Dates);
        let whole_millis = (micros + 500) / 1000 * 1000;
        let micros =
            if (micros - whole_millis).abs() <= DATE_ERROR { whole_millis } else { micros };
        let day_zero = match self.epoch {
            Epoch::Year1904 => civil::date(1904, 1, 1),
            Epoch::Year1900 if days < AFTER_FALSE_LEAP_DAY => civil::date(1899, 12, 31),
            Epoch::Year1900 => civil::date(1899, 12, 30),
        };
        let date =
            day_zero.saturating_add(SignedDuration::from_hours(24 * (micros / MICROS_PER_DAY)));
        // A date alone may be joined with a column of times of day.
        match micros % MICROS_PER_DAY {
            0 => date.to_string(),
            of_day => format!("{date}T{}", clock(of_day)),
        }
    }
}

/// `10:00:01.5`, with as many hours as it takes.
fn clock(micros: i64) -> String {
    let sign = if micros < 0 { "-" } else { "" };
    let seconds = micros.abs() / MICROS_PER_SECOND;
    let fraction = format!(".{:06}", micros.abs() % MICROS_PER_SECOND);
    let fraction = fraction.trim_end_matches(['0', '.']);
    format!("{sign}{:02}:{:02}:{:02}{fraction}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}
