//! Settings that stand to the right of the data, and start in the line of the header:
//!
//! ```text
//! time,y,,Gain,5
//! 0.0,1.5,,Offset,2
//! 0.5,-2
//! ```
//!
//! Those that start further down have no name above them, and `row_width` passes over them.

use std::collections::HashSet;

use super::number;
use super::time_column::is_time;
use super::time_source::Columns;
use crate::formats::read_options::ReadOptions;
use crate::words::quoted;

/// How many of the columns belong to the table, and not to settings beside it.
///
/// Refuses columns that may as well be settings as signals with few samples, until the user leaves
/// out the first of them or says that it holds text.
pub fn table_width(table: Columns<'_>, options: &ReadOptions<'_>) -> Result<usize, String> {
    let names = table.names;
    let Some(labels) = (2..names.len()).find(|&column| has_labels(table, column)) else {
        return Ok(names.len());
    };
    let label = &names[labels];
    let is_setting = match names.get(labels + 1) {
        Some(value) => label.ends_with([':', '=']) || is_no_name(value),
        None => !table.is_empty(labels + 1),
    };
    if is_setting {
        return Ok(names[..labels].iter().rposition(|name| !name.is_empty()).unwrap_or(0) + 1);
    }
    let listed = table.cells(labels).take_while(|cell| !cell.is_empty()).count();
    let is_short_list = (1..table.rows.len()).contains(&listed)
        && table.cells(labels).skip(listed).all(str::is_empty)
        && !table.is_empty(labels + 1);
    if is_short_list && !options.skips(label) && !options.holds_text(label) {
        let label = quoted(label);
        return Err(format!(
            "{label} and the columns after it may be settings or signals; leave them out with --ignore, or name {label} with --text"
        ));
    }
    Ok(names.len())
}

/// Whether a column follows an empty one, has only labels, each once, and has one in each row that
/// goes on past it.
fn has_labels(table: Columns<'_>, column: usize) -> bool {
    let is_label = |cell: &str| cell.starts_with(char::is_alphabetic) && !number::is_value(cell);
    let mut seen = HashSet::new();
    table.names[column - 1].is_empty()
        && table.is_empty(column - 1)
        && is_label(&table.names[column])
        && table.rows.iter().all(|row| match row.cell(column) {
            "" => row.cells.len() <= column,
            cell => is_label(cell) && seen.insert(cell),
        })
}

/// Whether a cell of the header is a number, a date or a quantity. `12V` may well be a name.
fn is_no_name(cell: &str) -> bool {
    is_time(cell) || (cell.contains(' ') && number::with_unit(cell).is_some())
}
