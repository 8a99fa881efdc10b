//! Tells which separator a text file has.

use super::layout::Layout;
use super::lines::{self, SEPARATORS};
use super::record::Record;
use crate::formats::diagnostic::Diagnostic;
use crate::formats::read_options::ReadOptions;
use crate::words::quoted;

/// For a file with one column, any separator will do that is not part of numbers.
const OF_ONE_COLUMN: u8 = b'\t';

/// Tries each separator, and takes the one that gives a header and the most rows that fit it.
/// `head` has the first lines, with their numbers.
pub fn find(head: &[(u64, String)], options: &ReadOptions<'_>) -> Result<(u8, Layout), Diagnostic> {
    let records =
        |mark| head.iter().map(move |(number, text)| Record::of_text(*number, text, mark));
    let layouts = SEPARATORS.iter().rev().filter_map(|&mark| {
        Some((mark, Layout::new(records(mark).collect(), Some(mark), options)?))
    });
    let score = |(mark, layout): &(u8, Layout)| {
        let width = layout.header().map(|header| header.cells.len());
        let rows = layout.rows().filter(|line| line.is_row);
        let fitting = rows.filter(|row| width.is_none_or(|width| row.cells.len() <= width)).count();
        // Spaces also turn up in titles, dates and arrays.
        let is_sure = *mark != b' ' || layout.names_time(options);
        let has_names = width.is_some() || layout.side.is_some();
        (has_names && fitting > 0 && is_sure, has_names, *mark != b' ', fitting)
    };
    // A single column of dates with times is no table with spaces between its cells.
    let is_table = |(mark, layout): &(u8, Layout)| {
        *mark != b' '
            || layout.header().is_some()
            || layout.preamble().is_empty()
            || !options.columns.is_empty()
    };
    let one_column = || {
        let mut records: Vec<_> = records(OF_ONE_COLUMN).collect();
        records.iter_mut().for_each(|record| record.cells.push("".into()));
        Some((OF_ONE_COLUMN, Layout::new(records, Some(OF_ONE_COLUMN), options)?))
    };
    let best = layouts.filter(is_table).max_by_key(score);
    best.or_else(one_column).ok_or_else(|| why_no_table(head, options))
}

/// The likeliest reason why no separator gives a table.
fn why_no_table(head: &[(u64, String)], options: &ReadOptions<'_>) -> Diagnostic {
    if let Some(line) = options.header_line.filter(|&line| line > 0) {
        return Diagnostic::at(
            line,
            "--header-line names this line, but it is blank or no row follows it",
        );
    }
    let mut lines = head.iter().filter(|(_, text)| {
        lines::comment_mark(text.as_bytes()).is_none() && !lines::trim(text).is_empty()
    });
    let Some((_, first)) = lines.next() else {
        return "the file is empty".into();
    };
    let separator = SEPARATORS.into_iter().find(|&mark| lines::cells(first, mark).len() > 1);
    match (separator, lines.next()) {
        _ if head.iter().any(|(_, text)| text.contains('\0')) => {
            "this is not text, nor a MAT, Excel or MDF file".into()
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
