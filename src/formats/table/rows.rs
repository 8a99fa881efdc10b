//! Reads the rows of a table whose layout and header are known.

use std::borrow::Cow;

use super::breaks::Breaks;
use super::header::{Header, Role};
use super::layout::Layout;
use super::number::{self, EXACT_UP_TO, NumberReader};
use super::record::Record;
use super::row_width::RowWidth;
use super::side_settings::SideSettings;
use super::time_column::TimeColumn;
use super::time_source::TimeSource;
use crate::formats::csv::unescape_formula;
use crate::formats::diagnostic::Diagnostic;
use crate::formats::read_options::{ReadOptions, check_size};
use crate::trace::{Action, Origin, Trace, first_repeated};
use crate::words::quoted;

pub struct RowReader {
    header: Header,
    /// `None` for a sheet.
    separator: Option<u8>,
    side: Option<SideSettings>,
    /// The column that has the day, if the time's has only the time of day.
    date: Option<usize>,
    /// Whether the rows have one time each and no settings, as the fast path needs.
    is_simple: bool,
    width: RowWidth,
    breaks: Breaks,
    times: TimeColumn,
    numbers: NumberReader,
    actions: Vec<Action>,
    /// How many rows have been read.
    rows: usize,
    /// The numbers of one plain row, by column.
    values: Vec<f64>,
}

impl RowReader {
    pub fn new(header: Header, layout: &Layout, options: &ReadOptions<'_>) -> Self {
        Self {
            separator: layout.separator,
            side: layout.side.clone(),
            date: header.roles.iter().position(|role| matches!(role, Role::Date)),
            is_simple: layout.side.is_none()
                && header.source.column().is_some()
                && !header.roles.iter().any(|role| matches!(role, Role::RepeatedTime)),
            width: RowWidth::new(&header, layout),
            breaks: Breaks::new(&header, layout),
            times: TimeColumn::new(options.dates, header.zone),
            numbers: NumberReader::new(options.decimal),
            actions: Vec::new(),
            rows: 0,
            values: vec![0.0; header.roles.len()],
            header,
        }
    }

    /// Whether the next line may go to [`read_plain`](Self::read_plain). Only [`read`](Self::read)
    /// changes that.
    pub fn takes_plain(&self) -> bool {
        self.is_simple && !self.breaks.is_in_text()
    }

    /// The fast path, for a row of nothing but plain numbers. For any other line it adds nothing and
    /// returns false, and the line must go to [`read`](Self::read).
    #[inline]
    pub fn read_plain(&mut self, line: &[u8], separator: u8) -> bool {
        let is_plain = self.numbers.takes_plain(line)
            && self.parse_plain(line, separator)
            && self.times.push_plain(self.values[self.header.key]);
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
    fn parse_plain(&mut self, line: &[u8], separator: u8) -> bool {
        let mut rest = Some(line);
        for (role, value) in self.header.roles.iter().zip(&mut self.values) {
            let Some(cell) = rest else { return false };
            let length = match role {
                Role::Action | Role::Unnamed | Role::Vacant | Role::Date => 0,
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
                Some((&mark, [b' ', more @ ..] | more)) if mark == separator => Some(more),
                Some(_) => return false,
            };
        }
        rest.is_none_or(<[u8]>::is_empty)
    }

    /// Reads any line of the file. Those above the data, and those that are no rows, are passed over.
    pub fn read(&mut self, mut line: Record<'_>) -> Result<(), Diagnostic> {
        if line.number < self.header.start {
            return Ok(());
        }
        if let Some(side) = &self.side {
            side.remove_from(&mut line);
        }
        let time = line.cell(self.header.key);
        let time = match self.date {
            Some(date) => format!("{} {time}", line.cell(date)).into(),
            None => Cow::from(time),
        };
        if self.breaks.passes_over(&line, &time) {
            return Ok(());
        }
        self.breaks.resume(line.number)?;
        self.read_row(&line, &time).map_err(|diagnostic| diagnostic.or_at(line.number))
    }

    fn read_row(&mut self, row: &Record<'_>, time: &str) -> Result<(), Diagnostic> {
        let line = row.number;
        self.width.check(row)?;
        let Header { roles, source, key, .. } = &mut self.header;
        if source.column().is_some() {
            self.times.read(time, line, &mut self.numbers)?;
        }
        // Cells that the row leaves out take time to read too, so they count towards the limit.
        let mut width = 1 + roles.len().saturating_sub(row.cells.len());
        for (index, role) in roles.iter_mut().enumerate() {
            match (role, row.cell(index)) {
                (Role::RepeatedTime, _) => check_repeated_time(row, index, *key)?,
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
                (Role::Vacant, _) => {
                    let column = index + 1;
                    return Err(
                        format!("column {column} has a value, but none in the first rows").into()
                    );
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
        let (mut times, time_base) = self.times.finish(self.header.unit, warnings)?;
        self.width.finish(self.rows, warnings)?;
        self.breaks.finish(warnings);
        if let TimeSource::Implied(_) = self.header.source {
            times = (0..self.rows).map(|row| row as f64).collect();
        }
        if times.is_empty() {
            return Err("the file has a header but no rows".into());
        }
        if let Some(sampling) = self.header.source.sampling() {
            for time in &mut times {
                *time = sampling.time(*time);
            }
        }
        let mut series = Vec::new();
        let mut skipped = Vec::new();
        let mut has_empty_action_column = false;
        for (index, role) in self.header.roles.into_iter().enumerate() {
            match role {
                _ if role.is_signal() && self.width.is_never_written(index) => {}
                Role::Action => has_empty_action_column = self.actions.is_empty(),
                Role::Signal(column) => series.extend(column.finish(&times, warnings)?),
                Role::Skipped(name) => skipped.push(name),
                _ => {}
            }
        }
        if let Some(name) = first_repeated(series.iter().map(|series| &series.signal.name)) {
            let name = quoted(name);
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

/// Refuses a time that differs from the row's. It may be left out with the signal that follows it.
fn check_repeated_time(row: &Record<'_>, column: usize, time: usize) -> Result<(), String> {
    let own = row.cell(column);
    let first = row.cell(time);
    let is_same =
        own == first || number::any(own).is_some_and(|own| number::any(first) == Some(own));
    if is_same || (own.is_empty() && row.cell(column + 1).is_empty()) {
        return Ok(());
    }
    Err(format!(
        "columns {} and {} are both the time, but have {} and {}; pick one with --time-column, and read only its signals",
        time + 1,
        column + 1,
        quoted(first),
        quoted(own)
    ))
}
