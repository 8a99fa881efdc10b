//! Traces from tables, as loggers, simulators and spreadsheets save them.
//!
//! A table is a list of [`Record`]s: lines of text that were split at a separator, or the rows of a
//! sheet. The first of them, its head, give the [`Layout`] and the [`Header`]. The rest is streamed
//! through a [`RowReader`].

mod breaks;
mod column;
mod date;
mod header;
mod layout;
mod line;
mod lines;
mod number;
mod quantities;
mod record;
mod right_settings;
mod row_width;
mod rows;
mod sampling;
mod separator;
mod setting;
mod side_settings;
mod signal_unit;
#[cfg(test)]
mod tests;
mod time_column;
pub mod time_name;
mod time_source;
mod yearless;

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::Encoding;

use super::diagnostic::Diagnostic;
use super::read_options::ReadOptions;
use super::text;
use crate::trace::Trace;
use header::Header;
use layout::Layout;
use lines::LineReader;
use record::Record;
use rows::RowReader;

/// The head has at most this many lines, which leaves room for a logger's long list of settings.
const HEAD_LINES: usize = 2000;
/// The head ends once this many lines start with a digit, which is enough rows to tell the layout.
const HEAD_ROWS: usize = 32;

/// Reads a table from bytes that are UTF-8 or in a code page.
pub fn read(
    input: impl Read,
    options: &ReadOptions<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Trace, Diagnostic> {
    let mut lines = LineReader::new(input, options.skip_lines.clone());
    let mut decoder = LineDecoder { code_page: options.code_page, first_guess: None };
    let mut head = Head::new(options);
    while !head.is_full()
        && let Some((number, line)) = lines.next()?
    {
        let text = decoder.decode(number, line);
        head.push(number, Look::of([&*text]), text.into_owned());
    }
    let (separator, layout) = separator::find(&head.lines, options)?;
    let mut rows = RowReader::new(Header::new(&layout, options, warnings)?, &layout, options);
    for (number, text) in &head.lines {
        rows.read(Record::of_text(*number, text, separator))?;
    }
    let mut takes_plain = rows.takes_plain();
    while let Some((number, line)) = lines.next()? {
        if !(takes_plain && rows.read_plain(line, separator)) {
            rows.read(Record::of_text(number, &decoder.decode(number, line), separator))?;
            takes_plain = rows.takes_plain();
        }
    }
    if let Some(line) = decoder.first_guess {
        let text = "the text is not UTF-8, and is read as Windows-1252; --encoding names another code page";
        warnings.push(Diagnostic::at(line, text));
    }
    rows.finish(warnings)
}

/// Reads a table that is already in cells, such as a sheet, by the same rules as one of text.
///
/// Each row comes with its number, from 1. Numbers must be written with a decimal point, and dates
/// as in `2024-01-31T10:00:00`. All rows should be as wide as the sheet.
#[cfg_attr(not(feature = "excel"), allow(dead_code))]
pub fn read_cells(
    rows: &mut dyn Iterator<Item = Result<(u64, Vec<String>), Diagnostic>>,
    options: &ReadOptions<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Trace, Diagnostic> {
    let mut rows =
        rows.filter(|row| !row.as_ref().is_ok_and(|row| options.skip_lines.contains(row.0)));
    let mut head = Head::new(options);
    while !head.is_full()
        && let Some((number, cells)) = rows.next().transpose()?
    {
        head.push(number, Look::of(cells.iter().map(String::as_str)), cells);
    }
    let records = head.lines.iter().map(|(number, cells)| Record::of_cells(*number, cells));
    let layout = Layout::new(records.collect(), None, options).ok_or(
        "no row starts with a number or a date; if the time is in another column, give --time-column",
    )?;
    let mut reader = RowReader::new(Header::new(&layout, options, warnings)?, &layout, options);
    for row in head.lines.into_iter().map(Ok).chain(rows) {
        let (number, cells) = row?;
        reader.read(Record::of_cells(number, &cells))?;
    }
    reader.finish(warnings)
}

/// What a line looks like before its separator is known.
#[derive(Clone, Copy, PartialEq)]
enum Look {
    Blank,
    Row,
    Text,
}

impl Look {
    fn of<'a>(cells: impl IntoIterator<Item = &'a str>) -> Self {
        let Some(first) = cells.into_iter().find(|cell| !lines::trim(cell).is_empty()) else {
            return Self::Blank;
        };
        let start = first.trim_start_matches([' ', '"', '-', '+', ',', ';', '\t']);
        if start.starts_with(|c: char| c.is_ascii_digit()) { Self::Row } else { Self::Text }
    }
}

/// The first lines, with their numbers. Of a run of blank ones it keeps the last.
struct Head<T> {
    lines: Vec<(u64, T)>,
    /// The line that the user has named as the header, or 0.
    header_line: u64,
    likely_rows: usize,
    last: Look,
    /// How many lines are not blank.
    filled: usize,
}

impl<T> Head<T> {
    fn new(options: &ReadOptions<'_>) -> Self {
        let header_line = options.header_line.unwrap_or(0);
        Self { lines: Vec::new(), header_line, likely_rows: 0, last: Look::Text, filled: 0 }
    }

    fn is_full(&self) -> bool {
        self.filled >= HEAD_LINES || self.likely_rows >= HEAD_ROWS
    }

    fn push(&mut self, number: u64, look: Look, line: T) {
        // However long the preamble of a named header is, half the head is left for rows.
        if number < self.header_line && self.filled >= HEAD_LINES / 2 {
            return;
        }
        if look == Look::Blank && self.last == Look::Blank {
            self.lines.pop();
        }
        self.lines.push((number, line));
        self.likely_rows += usize::from(look == Look::Row && number > self.header_line);
        self.filled += usize::from(look != Look::Blank);
        self.last = look;
    }
}

struct LineDecoder {
    code_page: Option<&'static Encoding>,
    /// The first line whose code page had to be guessed.
    first_guess: Option<u64>,
}

impl LineDecoder {
    fn decode<'a>(&mut self, number: u64, line: &'a [u8]) -> Cow<'a, str> {
        let text = text::decode(line, self.code_page);
        if matches!(text, Cow::Owned(_)) && self.code_page.is_none() {
            self.first_guess.get_or_insert(number);
        }
        text
    }
}
