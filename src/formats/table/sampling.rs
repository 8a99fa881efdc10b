//! The start and the interval that give evenly spaced rows their times.

use super::layout::Layout;
use super::line::Line;
use super::number;
use super::setting::{Key, Setting};
use crate::formats::diagnostic::Diagnostic;
use crate::formats::read_options::{Decimal, ReadOptions};
use crate::trace::{TimeUnit, Unit};

/// Where a file gives its interval.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Place {
    Header,
    AboveHeader,
}

#[derive(Debug, Clone)]
pub struct Sampling {
    pub start: Option<f64>,
    /// The interval is `length / per`, so that a rate of 10 gives exact tenths.
    length: f64,
    per: f64,
    /// Seconds, if the interval came with a unit.
    pub unit: Option<TimeUnit>,
    pub place: Place,
    /// The columns that hold only these settings.
    pub columns: Vec<usize>,
    /// The line that gives each signal a start or an interval of its own, if they differ.
    conflict: Option<u64>,
}

/// A setting, with where it was found.
struct Found {
    setting: Setting,
    line: u64,
    /// Its column, if it is in the header.
    column: Option<usize>,
}

impl Sampling {
    /// Rows that start at 0, and are as far apart as the user says.
    pub fn given(interval: TimeUnit) -> Self {
        Self {
            start: None,
            length: interval.length(),
            per: 1.0,
            unit: Some(TimeUnit::SECOND),
            place: Place::Header,
            columns: Vec::new(),
            conflict: None,
        }
    }

    /// What the file says, in its header or above it. `None` without an interval or a rate.
    pub fn find(layout: &Layout, rows: &[&Line], options: &ReadOptions<'_>) -> Option<Self> {
        let has_commas = rows.iter().flat_map(|row| &row.cells).any(|cell| cell.contains(','));
        let likely = if has_commas { Decimal::Comma } else { Decimal::Point };
        let decimal = options.decimal.unwrap_or(likely);
        let settings = settings(layout, rows);
        let first = |is_wanted: fn(&Setting) -> bool| {
            let mut wanted = settings.iter().filter(|found| is_wanted(&found.setting));
            wanted.find_map(|found| {
                Some((found, value(&found.setting, &found.setting.values[0], decimal)?))
            })
        };
        let (interval, (size, unit)) =
            first(Setting::is_interval).filter(|(_, (size, _))| *size > 0.0)?;
        let start = first(|setting| setting.key == Key::Start);
        let used = || [interval].into_iter().chain(start.map(|(found, _)| found));
        let differs = |found: &&Found| {
            let values = found.setting.values.iter();
            let mut values = values.filter_map(|cell| value(&found.setting, cell, decimal));
            values.next().is_some_and(|first| values.any(|other| other != first))
        };
        let is_rate = interval.setting.key == Key::Rate;
        Some(Self {
            start: start.map(|(_, (start, _))| start),
            length: if is_rate { 1.0 } else { size },
            per: if is_rate { size } else { 1.0 },
            unit,
            place: if interval.column.is_some() { Place::Header } else { Place::AboveHeader },
            columns: used().filter_map(|found| found.column).collect(),
            conflict: used().find(differs).map(|found| found.line),
        })
    }

    pub fn interval(&self) -> f64 {
        self.length / self.per
    }

    /// The time of the row with this index.
    pub fn time(&self, index: f64) -> f64 {
        self.start.unwrap_or(0.0) + index * self.length / self.per
    }

    /// Refuses settings that do not give all signals the same times.
    pub fn check(&self) -> Result<(), Diagnostic> {
        let cause = "the signals have different starts or intervals, and the file has no times; export it with a time column";
        self.conflict.map_or(Ok(()), |line| Err(Diagnostic::at(line, cause)))
    }
}

/// The settings in the header, and then those above it. A column is a setting if it has at most
/// one value: in its name, under the header or in the first row.
fn settings(layout: &Layout, rows: &[&Line]) -> Vec<Found> {
    let mut found = Vec::new();
    if let Some(header) = layout.header() {
        for (column, name) in header.cells.iter().enumerate() {
            if rows[1..].iter().any(|row| !row.cell(column).is_empty()) {
                continue;
            }
            let mut cells = layout.below_header().chain([rows[0]]).map(|line| line.cell(column));
            let setting = match cells.find(|cell| !cell.is_empty()) {
                Some(cell) => Setting::new(name, &[cell.to_owned()]),
                None => Setting::of_text(name),
            };
            let line = header.number;
            found.extend(setting.map(|setting| Found { setting, line, column: Some(column) }));
        }
    }
    for above in layout.preamble() {
        let settings = Setting::all_in(&above.cells).into_iter();
        found.extend(settings.map(|setting| Found { setting, line: above.number, column: None }));
    }
    found
}

/// The number in one of a setting's cells, in seconds or hertz if it has a unit. `None` if it is
/// no finite number, or if its unit is not one that we know for it.
fn value(setting: &Setting, cell: &str, decimal: Decimal) -> Option<(f64, Option<TimeUnit>)> {
    let (text, unit) = setting.quantity(cell)?;
    let value = number::with_mark(text, decimal).or_else(|| number::any(text))?;
    let seconds = Some(TimeUnit::SECOND);
    let converted = match setting.key {
        Key::Rate if unit.is_empty() => (value, seconds),
        Key::Rate => {
            let unit = unit.replace("Sa/s", "Hz").replace("S/s", "Hz").replace("hz", "Hz");
            (Unit::conversion(&unit, "Hz")?.apply(value), seconds)
        }
        _ if unit.is_empty() => (value, None),
        _ => (value * TimeUnit::named(unit)?.length(), seconds),
    };
    converted.0.is_finite().then_some(converted)
}
