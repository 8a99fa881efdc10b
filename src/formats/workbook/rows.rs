//! The rows of a sheet, as they are parsed. A sheet is never laid out whole, since one cell in its far
//! corner would make that 17 billion cells.

use std::collections::VecDeque;
use std::io::Cursor;

use calamine::{DataRef, XlsxCellReader, XlsxError};

use super::cell_text::Speller;
use crate::formats::budget::Budget;
use crate::formats::diagnostic::Diagnostic;

/// So many rows show which columns a sheet's table takes. The header must be among them anyway.
const HEAD_ROWS: usize = 2000;
/// The head ends sooner once it has this many cells, so that a wide sheet is not held in memory.
const HEAD_CELLS: usize = 1 << 16;
/// The limit on the empty cells between those of the first rows, which the table's reader keeps.
const MAX_HEAD_GAPS: usize = 1 << 21;
/// The size of Excel's sheets.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;

pub type Cells<'a, 'b> = XlsxCellReader<'a, Cursor<&'b [u8]>>;

/// A row with something in it.
struct Row {
    /// From 1.
    number: u32,
    /// The cells that are not empty, with their columns from 0.
    cells: Vec<(u32, String)>,
}

/// Reads the cells of a sheet row by row.
pub struct Sheet<'a, 'b> {
    cells: Cells<'a, 'b>,
    speller: Speller,
    budget: &'a mut Budget,
    /// The row whose first cell has been read. `None` before the first row and after the last.
    started: Option<Row>,
    has_ended: bool,
    /// The rows that have been read ahead.
    head: VecDeque<Row>,
    /// The columns that rows are given out with.
    columns: std::ops::Range<u32>,
    /// The number of the latest row that was given out, and the count of those that were not blank.
    last_number: u32,
    rows_given: usize,
    /// The empty cells in the first of them.
    head_gaps: usize,
}

impl<'a, 'b> Sheet<'a, 'b> {
    /// Reads the first rows.
    pub fn open(
        cells: Cells<'a, 'b>,
        speller: Speller,
        budget: &'a mut Budget,
    ) -> Result<Self, Diagnostic> {
        let mut sheet = Self {
            cells,
            speller,
            budget,
            started: None,
            has_ended: false,
            head: VecDeque::new(),
            columns: 0..0,
            last_number: 0,
            rows_given: 0,
            head_gaps: 0,
        };
        let mut count = 0;
        while sheet.head.len() < HEAD_ROWS
            && count < HEAD_CELLS
            && let Some(row) = sheet.read_row()?
        {
            count += row.cells.len();
            sheet.head.push_back(row);
        }
        let first = sheet.head.iter().map(|row| row.cells[0].0).min().unwrap_or(0);
        // With fewer than two cells, the table's reader would take a row for a title.
        sheet.columns = first..first + 2;
        Ok(sheet)
    }

    /// The next row that is not empty.
    fn read_row(&mut self) -> Result<Option<Row>, Diagnostic> {
        while !self.has_ended {
            let Some(cell) = self.cells.next_cell_with_formula_metadata().map_err(damaged)? else {
                self.has_ended = true;
                break;
            };
            let (row, column) = cell.pos;
            if row >= MAX_ROWS || column >= MAX_COLUMNS {
                return Err("the workbook is damaged: a cell is outside the sheet".into());
            }
            let number = row + 1;
            let refusal = |cause: &str| at_cell(number, column, cause);
            if cell.formula.is_some() && cell.value == DataRef::Empty {
                return Err(refusal(
                    "has a formula that was never calculated; open the workbook in Excel or LibreOffice, and save it",
                ));
            }
            // Any number of cells may share one long text.
            if let DataRef::SharedString(text) = cell.value {
                self.budget.spend(text.len() as u64)?;
            }
            let text = self.speller.text(cell.value, column);
            match &mut self.started {
                _ if text.trim().is_empty() => {}
                Some(started) if (number, column) <= started.last_position() => {
                    return Err(refusal("is out of order, so the workbook is damaged"));
                }
                Some(started) if started.number == number => started.cells.push((column, text)),
                started => {
                    if let Some(row) = started.replace(Row { number, cells: vec![(column, text)] })
                    {
                        return Ok(Some(row));
                    }
                }
            }
        }
        Ok(self.started.take())
    }

    /// A row with its empty cells. It starts at the table's first column, and is as wide as any row
    /// before it, so that it has a cell under each name of the header.
    fn filled(&mut self, row: Row) -> Result<(u64, Vec<String>), Diagnostic> {
        let (number, last) = row.last_position();
        if row.cells[0].0 < self.columns.start {
            return Err(at_cell(number, row.cells[0].0, "has a value, but its column has no name"));
        }
        self.columns.end = self.columns.end.max(last + 1);
        let gaps = self.columns.len() - row.cells.len();
        self.budget.spend(gaps as u64)?;
        self.rows_given += 1;
        if self.rows_given <= HEAD_ROWS {
            self.head_gaps += gaps;
            if self.head_gaps > MAX_HEAD_GAPS {
                let far = column_letters(self.columns.end - 1);
                return Err(format!(
                    "the first rows are over the limit of {MAX_HEAD_GAPS} empty cells; is there a stray cell in column {far}?"
                )
                .into());
            }
        }
        let mut cells = vec![String::new(); self.columns.len()];
        for (column, text) in row.cells {
            cells[(column - self.columns.start) as usize] = text;
        }
        Ok((number.into(), cells))
    }
}

impl Iterator for Sheet<'_, '_> {
    type Item = Result<(u64, Vec<String>), Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        let row = match self.head.pop_front().map(Ok).or_else(|| self.read_row().transpose())? {
            Ok(row) => row,
            Err(error) => return Some(Err(error)),
        };
        let follows_gap = row.number > self.last_number + 1;
        self.last_number = row.number;
        if follows_gap {
            // A blank row may end a table, so one stands for each run of them.
            let number = row.number - 1;
            self.head.push_front(row);
            return Some(Ok((number.into(), vec![String::new(); 2])));
        }
        Some(self.filled(row))
    }
}

impl Row {
    /// Its number, and the column of its last cell.
    fn last_position(&self) -> (u32, u32) {
        (self.number, self.cells.last().map_or(0, |(column, _)| *column))
    }
}

pub fn damaged(error: XlsxError) -> Diagnostic {
    format!("the workbook is damaged: {}", crate::words::printable(&error.to_string())).into()
}

fn at_cell(row: u32, column: u32, cause: &str) -> Diagnostic {
    Diagnostic::at(row.into(), format!("the cell {}{row} {cause}", column_letters(column)))
}

/// `A` for column 0, and `AA` for column 26.
fn column_letters(column: u32) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    let others = (column / 26).checked_sub(1).map(column_letters).unwrap_or_default();
    format!("{others}{last}")
}
