//! One line of a text file or one row of a sheet, as cells. All rules for tables start from these.

use std::borrow::Cow;

use super::lines;
use super::time_column::is_time;

/// What spreadsheets put in a cell whose formula failed.
const SPREADSHEET_ERRORS: [&str; 6] = ["#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NUM!", "#NAME?"];

pub struct Record<'a> {
    /// The number that messages give it, from 1.
    pub number: u64,
    /// Trimmed. There is at least one.
    pub cells: Vec<Cow<'a, str>>,
    /// If it starts with the mark of a comment, its cells without that mark.
    pub after_mark: Option<Vec<Cow<'a, str>>>,
}

impl<'a> Record<'a> {
    pub fn of_text(number: u64, text: &'a str, separator: u8) -> Self {
        let mark = lines::comment_mark(text.as_bytes());
        let after_mark = mark.map(|mark| lines::cells(&text[mark..], separator));
        Self { number, cells: lines::cells(text, separator), after_mark }
    }

    pub fn of_cells(number: u64, cells: &'a [String]) -> Self {
        let first = cells.first().map_or("", String::as_str);
        let with_first = |first: &'a str| {
            let others = cells.iter().skip(1).map(String::as_str);
            [first].into_iter().chain(others).map(|cell| lines::trim(cell).into()).collect()
        };
        let mark = lines::comment_mark(first.as_bytes());
        let after_mark = mark.map(|mark| with_first(&first[mark..]));
        Self { number, cells: with_first(first), after_mark }
    }

    /// Empty past the last cell.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    pub fn is_blank(&self) -> bool {
        self.cells.iter().all(|cell| cell.is_empty())
    }

    /// Whether it is a line of dashes or the like, which sets parts of a table apart.
    pub fn is_rule(&self) -> bool {
        // Fortran fills a cell with stars if its number does not fit.
        let marks: &[u8] = if self.cells.len() == 1 { b"-=_+|: *" } else { b"-=_+|: " };
        let is_drawn = |cell: &str| cell.bytes().all(|byte| marks.contains(&byte));
        self.cells.iter().all(|cell| is_drawn(cell))
            && self.cells.iter().any(|cell| cell.len() >= 3)
    }

    /// A row can start with the mark of a comment. It is a row if its first cell is a spreadsheet's
    /// error such as `#N/A`, or if it has a time in the time column.
    pub fn is_comment(&self, time_column: usize) -> bool {
        self.after_mark.is_some()
            && !is_spreadsheet_error(self.cell(0))
            && !is_time(self.cell(time_column))
    }
}

pub fn is_spreadsheet_error(cell: &str) -> bool {
    SPREADSHEET_ERRORS.contains(&cell)
}
