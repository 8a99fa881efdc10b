//! Traces from tables of text, as loggers, simulators and spreadsheets save them.
//!
//! The first lines of a file, its head, give the [`Layout`] and the [`Header`]. The rest is streamed
//! through a [`RowReader`].

mod column;
mod date;
mod header;
mod layout;
mod lines;
mod number;
mod record;
mod rows;
#[cfg(test)]
mod tests;
mod time_column;
mod time_name;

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
    let mut lines = LineReader::new(input);
    let mut decoder = LineDecoder { code_page: options.code_page, first_guess: None };
    let head = read_head(&mut lines, &mut decoder)?;
    let layout = Layout::find(&head, options)?;
    let header = Header::new(&layout, options, warnings)?;
    let start = layout.start(header.time, warnings);
    let separator = layout.separator.unwrap_or(b',');
    let mut rows = RowReader::new(header, layout.separator, options);
    for (number, text) in head.iter().filter(|(number, _)| *number >= start) {
        rows.read(&Record::of_text(*number, text, separator))?;
    }
    while let Some((number, line)) = lines.next()? {
        if !rows.read_plain(line) {
            rows.read(&Record::of_text(number, &decoder.decode(number, line), separator))?;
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
#[allow(dead_code, reason = "for the readers of workbooks")]
pub fn read_cells(
    rows: &mut dyn Iterator<Item = Result<(u64, Vec<String>), Diagnostic>>,
    options: &ReadOptions<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Trace, Diagnostic> {
    let head: Vec<_> = (&mut *rows).take(HEAD_LINES).collect::<Result<_, _>>()?;
    let records = head.iter().map(|(number, cells)| Record::of_cells(*number, cells));
    let layout = Layout::new(records.collect(), None, options).ok_or(
        "no row starts with a number or a date; if the time is in another column, give --time-column",
    )?;
    let header = Header::new(&layout, options, warnings)?;
    let start = layout.start(header.time, warnings);
    let mut reader = RowReader::new(header, None, options);
    for row in head.into_iter().filter(|(number, _)| *number >= start).map(Ok).chain(rows) {
        let (number, cells) = row?;
        reader.read(&Record::of_cells(number, &cells))?;
    }
    reader.finish(warnings)
}

/// The first lines that are not blank, with their numbers.
fn read_head(
    lines: &mut LineReader<impl Read>,
    decoder: &mut LineDecoder,
) -> Result<Vec<(u64, String)>, Diagnostic> {
    let mut head = Vec::new();
    let mut likely_rows = 0;
    while head.len() < HEAD_LINES
        && likely_rows < HEAD_ROWS
        && let Some((number, line)) = lines.next()?
    {
        let text = decoder.decode(number, line);
        let start = text.trim_start_matches([' ', '"', '-', ',', ';', '\t']);
        if start.starts_with(|c: char| c.is_ascii_digit()) {
            likely_rows += 1;
        }
        if !lines::trim(&text).is_empty() {
            head.push((number, text.into_owned()));
        }
    }
    Ok(head)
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
