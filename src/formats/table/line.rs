//! The first lines of a table, and what each of them looks like.

use super::record::Record;
use super::time_column::is_time;
use super::time_name::{self, Rank};
use super::{number, setting};
use crate::formats::csv::unescape_formula;
use crate::formats::read_options::ReadOptions;
use crate::trace::{TimeUnit, Unit};

/// A line of the head that is not blank, and is no rule of dashes.
pub struct Line {
    pub number: u64,
    /// Without the empty ones at the end.
    pub cells: Vec<String>,
    /// How many cells it has with those.
    pub width: usize,
    pub is_comment: bool,
    /// Whether it has a time where one is expected.
    pub is_row: bool,
}

impl Line {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// Whether it looks like a row of units, and not like one of names.
    pub fn is_units(&self) -> bool {
        let first = self.cell(0);
        let is_bracketed = |cell: &String| cell.is_empty() || cell.starts_with(['[', '(']);
        let is_unit =
            |cell: &String| cell.is_empty() || Unit::is_known(cell) || number::is_number(cell);
        let starts_with_unit = Unit::is_known(first)
            && time_name::parse(first).is_none()
            && !time_name::is_index(first);
        TimeUnit::named(first).is_some()
            || first.eq_ignore_ascii_case("sequence")
            || (first == "-" && !self.has_value())
            || self.cells.iter().all(is_bracketed)
            || (starts_with_unit && self.cells.iter().all(is_unit))
    }

    /// Whether any cell is a number or a time.
    pub fn has_value(&self) -> bool {
        has_value(&self.cells)
    }

    /// The same, but not past a gap and a label, with which a setting beside the table starts.
    pub fn has_value_in_table(&self) -> bool {
        let starts_setting =
            |[gap, label]: &[String; 2]| gap.is_empty() && label.starts_with(char::is_alphabetic);
        let end = self.cells.array_windows().skip(1).position(starts_setting);
        has_value(&self.cells[..end.map_or(self.cells.len(), |end| end + 1)])
    }

    /// Whether it starts with text, as a setting does.
    pub fn has_label(&self) -> bool {
        !self.cell(0).is_empty() && !is_time(self.cell(0))
    }

    /// If this line were the header: the column that it names as the time.
    pub fn time_column(&self, options: &ReadOptions<'_>) -> Option<usize> {
        time_column(&self.cells, options)
    }

    /// Whether what it calls the time is more likely a unit, since a line above it has a better name
    /// there: `TS` under `TIMESTAMP`, or `sec` under `time`.
    pub fn yields_to(&self, above: &Self, options: &ReadOptions<'_>) -> bool {
        let is_weak =
            |name| TimeUnit::named(name).is_some() || time_name::rank(name) == Some(Rank::CapitalT);
        self.time_column(options).is_some_and(|column| {
            above.time_column(options) == Some(column)
                && is_weak(self.cell(column))
                && !is_weak(above.cell(column))
                && !above.has_value()
                && above.cells.len() >= self.cells.len()
        })
    }
}

fn has_value(cells: &[String]) -> bool {
    cells.iter().any(|cell| is_time(cell) || number::is_number(cell))
}

fn time_column(names: &[String], options: &ReadOptions<'_>) -> Option<usize> {
    let given = options.time_column.as_ref().and_then(|given| time_name::position(names, given));
    given.or_else(|| time_name::surest(names))
}

/// Marks the lines that look like rows. Those have a time in their first cell, or in the column that
/// an earlier line or the user names as the time. Where the time between rows is known, they may
/// leave a first column of times empty, or be one number under a header that gives that time.
pub fn classify(head: Vec<Record<'_>>, options: &ReadOptions<'_>) -> Vec<Line> {
    let position = options.time_column.as_ref().and_then(|column| column.parse::<usize>().ok());
    let mut time = position.and_then(|position| position.checked_sub(1));
    let by_columns = time_column(&options.columns, options);
    let mut knows_interval = options.sample_interval.is_some();
    let mut has_interval_column = false;
    let mut lines = Vec::new();
    for record in head.into_iter().filter(|record| !record.is_rule()) {
        let number = record.number;
        let is_comment = record.is_comment(time.or(by_columns).unwrap_or(0));
        let cells = record.after_mark.filter(|_| is_comment).unwrap_or(record.cells);
        let mut cells: Vec<String> =
            cells.iter().map(|cell| unescape_formula(cell).to_owned()).collect();
        let width = cells.len();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        let mut line = Line { number, cells, width, is_comment, is_row: false };
        let has_time = |column: usize| is_time(line.cell(column));
        let implies_time =
            knows_interval && time == Some(0) && line.cell(0).is_empty() && line.has_value();
        let is_row = (width > 1 || has_interval_column)
            && options.header_line.is_none_or(|header| number > header)
            && (has_time(0) || time.or(by_columns).is_some_and(has_time) || implies_time);
        line.is_row = is_row && !is_comment;
        let may_be_header = match options.header_line {
            Some(header) => number == header,
            None => !is_row && (!is_comment || time.is_none()),
        };
        if may_be_header && position.is_none() {
            time = line.time_column(options).or(time);
        }
        knows_interval |= setting::gives_interval(&line.cells);
        has_interval_column |=
            !is_row && line.cells.iter().skip(1).any(|name| setting::names_interval(name));
        if !line.cells.is_empty() {
            lines.push(line);
        }
    }
    lines
}
