//! Finds the table in the first lines of a file: its separator, its header and its first row.

use std::ops::Range;

use super::lines::{self, SEPARATORS};
use super::record::Record;
use super::time_column::is_time;
use super::{number, time_name};
use crate::formats::csv::unescape_formula;
use crate::formats::diagnostic::Diagnostic;
use crate::formats::read_options::ReadOptions;
use crate::trace::TimeUnit;
use crate::words::quoted;

/// How many lines above the first row the header may be.
const HEADER_REACH: usize = 5;
/// Up to this many lines that look like rows may really be part of the preamble, such as the dates on
/// which a recording started and ended.
const MAX_FALSE_ROWS: usize = 2;

/// A line of the head, split at one separator.
pub struct Line {
    pub number: u64,
    /// Without the empty ones at the end.
    pub cells: Vec<String>,
    is_comment: bool,
    /// Whether it has a time where one is expected.
    is_row: bool,
}

impl Line {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// Whether it looks like a row of units.
    fn is_units(&self) -> bool {
        let is_bracketed = |cell: &String| cell.is_empty() || cell.starts_with(['[', '(']);
        TimeUnit::named(self.cell(0)).is_some()
            || self.cell(0).eq_ignore_ascii_case("sequence")
            || self.cells.iter().all(is_bracketed)
    }

    /// Whether any cell is a number or a time.
    fn has_value(&self) -> bool {
        self.cells.iter().any(|cell| is_time(cell) || number::is_number(cell))
    }

    /// If this line were the header: the column that it names as the time.
    fn time_column(&self, options: &ReadOptions<'_>) -> Option<usize> {
        let named = |name: &String| self.cells.iter().position(|cell| cell == name);
        let ranks = self.cells.iter().enumerate();
        let ranks = ranks.filter_map(|(column, cell)| Some((time_name::parse(cell)?.0, column)));
        options.time_column.as_ref().and_then(named).or_else(|| Some(ranks.min()?.1))
    }
}

pub struct Layout {
    /// `None` for a sheet.
    pub separator: Option<u8>,
    lines: Vec<Line>,
    /// Indices into `lines`.
    header: Option<usize>,
    first_row: usize,
}

impl Layout {
    /// Tries each separator, and takes the one that gives a header and the most rows that fit it.
    /// `head` has the first lines that are not blank, with their numbers.
    pub fn find(head: &[(u64, String)], options: &ReadOptions<'_>) -> Result<Self, Diagnostic> {
        let layouts = SEPARATORS.iter().rev().filter_map(|&mark| {
            let records = head.iter().map(|(number, text)| Record::of_text(*number, text, mark));
            Self::new(records.collect(), Some(mark), options)
        });
        let score = |layout: &Self| {
            let width = layout.header().map(|header| header.cells.len());
            let rows = layout.rows().filter(|line| line.is_row);
            let fitting = rows.filter(|row| width.is_none_or(|width| row.cells.len() <= width));
            // Spaces also turn up in titles, dates and arrays.
            (width.is_some(), layout.separator != Some(b' '), fitting.count())
        };
        // A single column of dates with times is no table with spaces between its cells.
        let is_table = |layout: &Self| {
            layout.separator != Some(b' ') || layout.header.is_some() || layout.first_row == 0
        };
        layouts.filter(is_table).max_by_key(score).ok_or_else(|| why_no_table(head))
    }

    /// The layout under one separator, if any line then looks like a row.
    pub fn new(
        head: Vec<Record<'_>>,
        separator: Option<u8>,
        options: &ReadOptions<'_>,
    ) -> Option<Self> {
        let lines = split(head, options);
        let mut starts = (0..lines.len())
            .filter(|&index| lines[index].is_row && (index == 0 || !lines[index - 1].is_row));
        let first_row = starts.next()?;
        let header = header_in(&lines, 0..first_row, options);
        let second = starts.next();
        let mut layout = Self { separator, lines, header, first_row };
        // A line of the preamble can look like a row: a date and a time, say.
        if let Some(second) = second.filter(|_| !layout.names_time(options))
            && layout.lines[..second].iter().filter(|line| line.is_row).count() <= MAX_FALSE_ROWS
            && let Some(header) = header_in(&layout.lines, first_row + 1..second, options)
            && layout.lines[header].time_column(options).is_some()
        {
            layout.header = Some(header);
            layout.first_row = second;
        }
        Some(layout)
    }

    fn names_time(&self, options: &ReadOptions<'_>) -> bool {
        self.header().is_some_and(|header| header.time_column(options).is_some())
    }

    pub fn header(&self) -> Option<&Line> {
        self.header.map(|index| &self.lines[index])
    }

    /// The lines above the header.
    pub fn preamble(&self) -> &[Line] {
        &self.lines[..self.header.unwrap_or(self.first_row)]
    }

    /// The lines between the header and the first that looks like a row.
    pub fn below_header(&self) -> impl Iterator<Item = &Line> {
        let from = self.header.map_or(self.first_row, |header| header + 1);
        self.lines[from..self.first_row].iter().filter(|line| !line.is_comment)
    }

    /// The lines of the head from the first row on, without the comments.
    pub fn rows(&self) -> impl Iterator<Item = &Line> {
        self.lines[self.first_row..].iter().filter(|line| !line.is_comment)
    }

    /// The number of the line at which the data starts. A line under the header that has values is
    /// data even if its time is wrong, so that it is not passed over as a row of units.
    pub fn start(&self, time: usize, warnings: &mut Vec<Diagnostic>) -> u64 {
        self.warn_of_preamble(time, warnings);
        for line in self.below_header() {
            if line.is_units() || TimeUnit::named(line.cell(time)).is_some() {
                continue;
            } else if line.has_value() {
                return line.number;
            }
            let text = "the line under the header has no time or number, and is taken for units";
            warnings.push(Diagnostic::at(line.number, text));
        }
        self.lines[self.first_row].number
    }

    /// Warns of lines above the header that could be rows, or the header itself.
    fn warn_of_preamble(&self, time: usize, warnings: &mut Vec<Diagnostic>) {
        for line in self.preamble().iter().filter(|line| line.is_row) {
            let text = "the line is above the header, and is not read as a row";
            warnings.push(Diagnostic::at(line.number, text));
        }
        if let Some(line) = self.preamble().last()
            && self.header().is_some_and(|header| header.cells.len() == line.cells.len())
            && !line.is_comment
            && !line.has_value()
            && time_name::parse(line.cell(time)).is_some()
        {
            let text = "this line could be the header too; the names are taken from the next";
            warnings.push(Diagnostic::at(line.number, text));
        }
    }
}

/// Splits the head into cells, and marks the lines that look like rows. Those have a time in their
/// first cell, or in the column that an earlier line or the user names as the time.
fn split(head: Vec<Record<'_>>, options: &ReadOptions<'_>) -> Vec<Line> {
    let position = options.time_column.as_ref().and_then(|column| column.parse::<usize>().ok());
    let mut time_column = position.and_then(|position| position.checked_sub(1));
    let lines = head.into_iter().map(|record| {
        let is_comment = record.is_comment(time_column.unwrap_or(0));
        let cells = record.after_mark.filter(|_| is_comment).unwrap_or(record.cells);
        let mut cells: Vec<String> =
            cells.iter().map(|cell| unescape_formula(cell).to_owned()).collect();
        let is_split = cells.len() > 1;
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        let mut line = Line { number: record.number, cells, is_comment, is_row: false };
        let has_time = |column: usize| is_time(line.cell(column));
        let is_row = is_split && (has_time(0) || time_column.is_some_and(has_time));
        line.is_row = is_row && !line.is_comment;
        if !is_row && position.is_none() && (!is_comment || time_column.is_none()) {
            time_column = line.time_column(options).or(time_column);
        }
        line
    });
    lines.filter(|line| !line.cells.is_empty()).collect()
}

/// The header among some lines, which the first row follows.
fn header_in(lines: &[Line], indices: Range<usize>, options: &ReadOptions<'_>) -> Option<usize> {
    let width = lines[indices.end].cells.len();
    let upwards = || indices.clone().rev().filter(|&index| lines[index].cells.len() > 1);
    let uncommented = || upwards().filter(|&index| !lines[index].is_comment).take(HEADER_REACH);
    // NumPy and ROS write their header as a comment.
    let commented = || {
        let comments = upwards().filter(|&index| lines[index].is_comment).take(HEADER_REACH);
        comments.filter(|&index| lines[index].cells.len() >= width)
    };
    let nearest = uncommented().next();
    let has_names = |&index: &usize| {
        let line = &lines[index];
        // Above a row of units, `x,1,2` names channels. Further up, `Points,1000` is a setting.
        let is_setting = line.has_value() && !time_name::is_index(line.cell(0));
        let fits = Some(index) == nearest || (line.cells.len() >= width && !is_setting);
        fits && !line.is_units()
    };
    let names_time = |&index: &usize| lines[index].time_column(options).is_some();
    // Best is a line that names the time. Next is the nearest line, or the one above it if the nearest
    // has units. A comment that does not name the time must be exactly as wide as the rows.
    (uncommented().filter(has_names).find(names_time))
        .or_else(|| commented().find(names_time).filter(|_| !nearest.iter().any(has_names)))
        .or_else(|| uncommented().take(2).find(has_names))
        .or(nearest)
        .or_else(|| commented().next().filter(|&index| lines[index].cells.len() == width))
}

/// The likeliest reason why no separator gives a table.
fn why_no_table(head: &[(u64, String)]) -> Diagnostic {
    let mut lines = head.iter().filter(|(_, text)| lines::comment_mark(text.as_bytes()).is_none());
    let Some((_, first)) = lines.next() else {
        return "the file is empty".into();
    };
    let separator = SEPARATORS.into_iter().find(|&mark| lines::cells(first, mark).len() > 1);
    match (separator, lines.next()) {
        _ if head.iter().any(|(_, text)| text.contains('\0')) => {
            "this is not text, nor a MAT v4 file".into()
        }
        (_, None) => "the file has a header but no rows".into(),
        (None, _) => format!(
            "{} is the only column; columns are separated by commas, semicolons or tabs",
            quoted(first)
        )
        .into(),
        (Some(separator), Some((number, text))) => Diagnostic::at(
            *number,
            format!(
                "{} is not a number or a date, and no later row starts with one; if the time is in another column, give --time-column",
                quoted(&lines::cells(text, separator)[0])
            ),
        ),
    }
}
