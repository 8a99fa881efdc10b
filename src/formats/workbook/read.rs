//! Chooses the sheet of a workbook that has the trace, and reads it.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::archive;
use super::cell_text::{Epoch, Speller};
use super::rows::{Cells, Sheet, damaged};
use crate::formats::budget::Budget;
use crate::formats::diagnostic::Diagnostic;
use crate::formats::read_options::ReadOptions;
use crate::formats::table;
use crate::trace::Trace;
use crate::words;

/// So many cells of each sheet are looked at to choose among the sheets.
const PROBED_CELLS: usize = 1 << 16;
/// Any number of sheets may share one part of the archive, so their count needs a limit of its own.
const MAX_PROBED_SHEETS: usize = 256;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// What a sheet's first cells show it to be, from the least to the most likely to be the trace.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Nothing,
    Hidden,
    Notes,
    /// Two rows or more have a number, a date or a time that another cell follows.
    Table,
}

pub fn read(
    bytes: &[u8],
    options: &ReadOptions<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Trace, Diagnostic> {
    let mut budget = Budget::for_file(bytes);
    archive::check(bytes, &mut budget)?;
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let name = match &options.sheet {
        Some(given) => given_sheet(&workbook.sheet_names(), given)?,
        None => only_table(&mut workbook, warnings)?,
    };
    let epoch = if workbook.has_1904_epoch() { Epoch::Year1904 } else { Epoch::Year1900 };
    let cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
    let mut sheet = Sheet::open(cells, Speller::new(epoch, options.decimal), &mut budget)?;
    table::read_cells(&mut sheet, options, warnings)
}

/// The sheet that the user named, in any letter case as in Excel, or else by its position.
fn given_sheet(names: &[String], given: &str) -> Result<String, String> {
    let by_position = || names.get(given.parse::<usize>().ok()?.checked_sub(1)?);
    let named = names.iter().find(|name| name.to_lowercase() == given.to_lowercase());
    (named.or_else(by_position).cloned())
        .ok_or_else(|| format!("--sheet: {}", words::unknown("sheet", given, names)))
}

/// The one sheet that is likelier than all others to have the trace. Refuses a tie, since a pass on
/// the wrong sheet would look like any other.
fn only_table(
    workbook: &mut Workbook<'_>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<String, Diagnostic> {
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    if sheets.len() > MAX_PROBED_SHEETS {
        return Err(
            format!("the workbook has {} sheets; choose one with --sheet", sheets.len()).into()
        );
    }
    let mut found = Vec::new();
    for sheet in sheets {
        let content = match probe(workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?)? {
            Content::Nothing => continue,
            _ if sheet.visible != SheetVisible::Visible => Content::Hidden,
            content => content,
        };
        found.push((content, sheet.name));
    }
    let best = found.iter().map(|(content, _)| *content).max().ok_or("the workbook is empty")?;
    let names = |is_best: bool| {
        found.iter().filter(move |(content, _)| (*content == best) == is_best).map(|(_, name)| name)
    };
    let [chosen] = names(true).collect::<Vec<_>>()[..] else {
        let names = words::list(names(true));
        return Err(format!(
            "several sheets could have the trace; choose one with --sheet: {names}"
        )
        .into());
    };
    if found.len() > 1 {
        let chosen = words::quoted(chosen);
        let others = words::list(names(false));
        warnings.push(
            format!("the sheet {chosen} is read, unless --sheet names another: {others}").into(),
        );
    }
    Ok(chosen.clone())
}

fn probe(mut cells: Cells<'_, '_>) -> Result<Content, Diagnostic> {
    // Numbers and dates may be stored as text.
    let is_numeric =
        |text: &str| text.trim_start_matches(['-', '+']).starts_with(|c: char| c.is_ascii_digit());
    let mut content = Content::Nothing;
    // The row and whether it is a value, of the cell before.
    let mut previous = None;
    let mut first_data_row = None;
    for _ in 0..PROBED_CELLS {
        let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? else {
            return Ok(content);
        };
        let is_value = match &cell.value {
            DataRef::Empty if cell.formula.is_none() => continue,
            DataRef::SharedString(text) => is_numeric(text),
            DataRef::String(text) => is_numeric(text),
            _ => true,
        };
        content = Content::Notes;
        let row = cell.pos.0;
        // A setting such as "Gain, 2" has its value last. A row of data has a cell after a value.
        if previous == Some((row, true)) && *first_data_row.get_or_insert(row) != row {
            return Ok(Content::Table);
        }
        previous = Some((row, is_value));
    }
    // A table may yet follow.
    Ok(Content::Table)
}
