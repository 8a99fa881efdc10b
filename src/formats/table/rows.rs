//! Reads the rows of a table whose layout and header are known.

use std::borrow::Cow;
use std::collections::HashSet;

use super::header::{Header, Role};
use super::number::{EXACT_UP_TO, NumberReader};
use super::record::Record;
use super::time_column::TimeColumn;
use crate::formats::csv::unescape_formula;
use crate::formats::diagnostic::Diagnostic;
use crate::formats::read_options::{ReadOptions, check_size};
use crate::trace::{Action, Origin, Trace};
use crate::words::{count, quoted};

pub struct RowReader {
    header: Header,
    separator: Option<u8>,
    times: TimeColumn,
    numbers: NumberReader,
    actions: Vec<Action>,
    /// How many rows have been read.
    rows: usize,
    /// The numbers of one plain row, by column.
    values: Vec<f64>,
}

impl RowReader {
    pub fn new(header: Header, separator: Option<u8>, options: &ReadOptions<'_>) -> Self {
        Self {
            values: vec![0.0; header.roles.len()],
            header,
            separator,
            times: TimeColumn::new(options.dates),
            numbers: NumberReader::new(options.decimal),
            actions: Vec::new(),
            rows: 0,
        }
    }

    /// The fast path, for a row of nothing but plain numbers. For any other line it adds nothing and
    /// returns false, and the line must go to [`read`](Self::read).
    #[inline]
    pub fn read_plain(&mut self, line: &[u8]) -> bool {
        let is_plain = self.numbers.takes_plain(line)
            && self.parse_plain(line)
            && self.times.push_plain(self.values[self.header.time]);
        if !is_plain {
            return false;
        }
        for (role, &value) in self.header.roles.iter_mut().zip(&self.values) {
            if let Role::Signal(column) = role {
                column.push(value);
            }
        }
        self.rows += 1;
        true
    }

    /// Fills `values` from a line. False unless it has a plain number wherever one is expected, and
    /// nothing else.
    #[inline]
    fn parse_plain(&mut self, line: &[u8]) -> bool {
        let mut rest = Some(line);
        for (role, value) in self.header.roles.iter().zip(&mut self.values) {
            let Some(cell) = rest else { return false };
            let length = match role {
                Role::Action | Role::Unnamed | Role::Date => 0,
                Role::Signal(column) if !column.holds_numbers() => return false,
                _ => match fast_float2::parse_partial::<f64, _>(cell) {
                    Ok((number, length)) if number.abs() < EXACT_UP_TO => {
                        *value = number;
                        length
                    }
                    _ => return false,
                },
            };
            rest = match cell[length..].split_first() {
                None => None,
                Some((&mark, [b' ', more @ ..] | more)) if Some(mark) == self.separator => {
                    Some(more)
                }
                Some(_) => return false,
            };
        }
        rest.is_none_or(<[u8]>::is_empty)
    }

    /// Reads any line of the table. Comments and lines of empty cells are passed over.
    pub fn read(&mut self, record: &Record<'_>) -> Result<(), Diagnostic> {
        if record.is_blank() || record.is_comment(self.header.time) {
            return Ok(());
        }
        let line = record.number;
        self.read_cells(&record.cells, line).map_err(|diagnostic| diagnostic.or_at(line))
    }

    fn read_cells(&mut self, cells: &[Cow<'_, str>], line: u64) -> Result<(), Diagnostic> {
        let Header { roles, time, .. } = &mut self.header;
        check_width(roles, cells)?;
        let cell = |column: usize| cells.get(column).map_or("", |cell| &**cell);
        let time = match roles.iter().position(|role| matches!(role, Role::Date)) {
            Some(date) => format!("{} {}", cell(date), cell(*time)).into(),
            None => Cow::from(cell(*time)),
        };
        self.times.read(&time, line, &mut self.numbers)?;
        // Cells that the row leaves out take time to read too, so they count towards the limit.
        let mut width = 1 + roles.len().saturating_sub(cells.len());
        for (index, role) in roles.iter_mut().enumerate() {
            match (role, cell(index)) {
                (Role::Signal(column), cell) => {
                    column.read(cell, line, &mut self.numbers)?;
                    width += column.width();
                }
                (_, "") => {}
                // A stray quote takes in every row up to the next one.
                (Role::Action, name) if name.contains(['\n', '\r']) => {
                    return Err("a quote in the action column is not closed".into());
                }
                (Role::Action, name) => {
                    let name = unescape_formula(name).into();
                    self.actions.push(Action { row: self.rows, name, origin: Origin::System });
                }
                (Role::Unnamed, _) => {
                    return Err(format!("column {} has a value but no name", index + 1).into());
                }
                _ => {}
            }
        }
        check_size(self.rows, width)?;
        self.rows += 1;
        Ok(())
    }

    /// The trace of all rows, once what was left open about the numbers and dates is settled.
    pub fn finish(self, warnings: &mut Vec<Diagnostic>) -> Result<Trace, Diagnostic> {
        self.numbers.finish(self.separator, warnings)?;
        let (mut times, time_base) = self.times.finish(self.header.unit)?;
        if times.is_empty() {
            return Err("the file has a header but no rows".into());
        }
        if let Some((start, increment)) = self.header.scale {
            for time in &mut times {
                *time = start + *time * increment;
            }
        }
        let mut series = Vec::new();
        let mut skipped = Vec::new();
        let mut has_empty_action_column = false;
        for role in self.header.roles {
            match role {
                Role::Action => has_empty_action_column = self.actions.is_empty(),
                Role::Signal(column) => series.extend(column.finish(&times, warnings)?),
                Role::Skipped(name) => skipped.push(name),
                _ => {}
            }
        }
        let mut seen = HashSet::new();
        if let Some(twice) = series.iter().find(|series| !seen.insert(&series.signal.name)) {
            let name = quoted(&twice.signal.name);
            return Err(format!("{name} is both a column and an element of an array").into());
        }
        let mut trace = Trace::of_series(times, series, self.actions);
        let metadata = trace.metadata_mut();
        metadata.time_base = time_base;
        metadata.skipped = skipped;
        metadata.has_empty_action_column = has_empty_action_column;
        Ok(trace)
    }
}

/// A row may leave out its action, and may end in separators. Any other misfit could shift a value
/// into the wrong column, or hide that the file was cut off.
fn check_width(roles: &[Role], cells: &[Cow<'_, str>]) -> Result<(), String> {
    let may_be_absent = |role: &Role| matches!(role, Role::Action | Role::Unused | Role::Unnamed);
    if roles.iter().skip(cells.len()).all(may_be_absent)
        && cells.iter().skip(roles.len()).all(|cell| cell.is_empty())
    {
        return Ok(());
    }
    Err(format!("the row has {}, but the header has {}", count(cells.len(), "cell"), roles.len()))
}
