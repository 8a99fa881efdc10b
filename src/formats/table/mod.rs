//! Traces from tables of text, as loggers, simulators and spreadsheets save them.
//!
//! The first lines give the [`Layout`] and the [`Header`]. The rest is streamed.

mod clock;
mod column;
mod date;
mod header;
mod layout;
mod lines;
mod number;
#[cfg(test)]
mod tests;
mod time_name;

pub use date::DateOrder;
pub use number::Decimal;

use std::borrow::Cow;
use std::collections::HashSet;
use std::io::Read;

use clock::Clock;
use header::{Header, Role};
use layout::Layout;
use lines::Lines;
use number::{EXACT_UP_TO, Numbers};

use super::csv::restored;
use super::trace_file::{Reading, Remark, check_size};
use crate::formats::text;
use crate::trace::{Action, Origin, Trace};
use crate::words::{count, quoted};

/// The layout is found from this many lines, or fewer once enough of them start with a digit.
const HEAD_LINES: usize = 2000;
const HEAD_ROWS: usize = 32;

pub fn read(
    input: impl Read,
    reading: &Reading<'_>,
    warnings: &mut Vec<Remark>,
) -> Result<Trace, Remark> {
    let mut lines = Lines::new(input);
    let mut decoder = Decoder { reading, first_guess: None };
    let (mut head, mut rows) = (Vec::new(), 0);
    while head.len() < HEAD_LINES
        && rows < HEAD_ROWS
        && let Some((number, line)) = lines.next()?
    {
        let text = decoder.decode(number, line);
        let start = text.trim_start_matches([' ', '"', '-', ',', ';', '\t']);
        rows += usize::from(start.starts_with(|c: char| c.is_ascii_digit()));
        if !lines::trim(&text).is_empty() {
            head.push((number, text.into_owned()));
        }
    }
    let layout = Layout::find(&head, reading)?;
    let header = Header::new(&layout, reading, warnings)?;
    let start = layout.start(header.time, warnings);
    let mut table = Table::new(header, layout.separator, reading);
    for (number, text) in head.iter().filter(|(number, _)| *number >= start) {
        table.read(text, *number)?;
    }
    while let Some((number, line)) = lines.next()? {
        if !table.read_plain(line) {
            table.read(&decoder.decode(number, line), number)?;
        }
    }
    warnings.extend(decoder.first_guess.map(|line| {
        Remark::at(line, "the text is not UTF-8, and is read as Windows-1252; --encoding names another code page")
    }));
    table.finish(warnings)
}

struct Decoder<'a> {
    reading: &'a Reading<'a>,
    /// The first line whose code page had to be guessed.
    first_guess: Option<u64>,
}

impl Decoder<'_> {
    fn decode<'a>(&mut self, number: u64, line: &'a [u8]) -> Cow<'a, str> {
        let text = text::decode(line, self.reading.code_page);
        if matches!(text, Cow::Owned(_)) && self.reading.code_page.is_none() {
            self.first_guess.get_or_insert(number);
        }
        text
    }
}

struct Table {
    header: Header,
    separator: u8,
    clock: Clock,
    numbers: Numbers,
    actions: Vec<Action>,
    rows: usize,
    /// One row's numbers, by column.
    values: Vec<f64>,
}

impl Table {
    fn new(header: Header, separator: u8, reading: &Reading<'_>) -> Self {
        Self {
            values: vec![0.0; header.roles.len()],
            header,
            separator,
            clock: Clock::new(reading.dates),
            numbers: Numbers::new(reading.decimal),
            actions: Vec::new(),
            rows: 0,
        }
    }

    /// Takes a row of plain numbers in one sweep. Any other is left to [`read`](Self::read).
    fn read_plain(&mut self, line: &[u8]) -> bool {
        if !self.numbers.takes_plain(line) {
            return false;
        }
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
                Some((&mark, [b' ', more @ ..] | more)) if mark == self.separator => Some(more),
                Some(_) => return false,
            };
        }
        if rest.is_some_and(|rest| !rest.is_empty())
            || !self.clock.push_plain(self.values[self.header.time])
        {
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

    fn read(&mut self, text: &str, line: u64) -> Result<(), Remark> {
        let cells = lines::cells(text, self.separator);
        let Header { roles, time, .. } = &mut self.header;
        let cell = |column: usize| cells.get(column).map_or("", |cell| &**cell);
        if lines::is_comment(text, &cells, *time) || cells.iter().all(|cell| cell.is_empty()) {
            return Ok(());
        }
        check_width(roles, &cells).map_err(|cause| Remark::at(line, cause))?;
        let time = match roles.iter().position(|role| matches!(role, Role::Date)) {
            Some(date) => format!("{} {}", cell(date), cell(*time)).into(),
            None => Cow::from(cell(*time)),
        };
        self.clock.read(&time, line, &mut self.numbers)?;
        // Cells that the row leaves out cost time too, so they count towards the limit.
        let mut width = 1 + roles.len().saturating_sub(cells.len());
        for (place, role) in roles.iter_mut().enumerate() {
            let read = match (role, cell(place)) {
                (Role::Signal(column), cell) => {
                    column.read(cell, line, &mut self.numbers).map(|()| width += column.width())
                }
                (_, "") => Ok(()),
                // A stray quote takes in every row up to the next one.
                (Role::Action, name) if name.contains(['\n', '\r']) => {
                    Err("a quote in the action column is not closed".into())
                }
                (Role::Action, name) => {
                    let name = restored(name).into();
                    self.actions.push(Action { row: self.rows, name, origin: Origin::System });
                    Ok(())
                }
                (Role::Unnamed, _) => {
                    Err(format!("column {} has a value but no name", place + 1).into())
                }
                _ => Ok(()),
            };
            read.map_err(|remark| remark.or_at(line))?;
        }
        check_size(self.rows, width).map_err(|cause| Remark::at(line, cause))?;
        self.rows += 1;
        Ok(())
    }

    fn finish(self, warnings: &mut Vec<Remark>) -> Result<Trace, Remark> {
        self.numbers.finish(self.separator, warnings)?;
        let (mut times, time_base) = self.clock.finish(self.header.unit)?;
        if times.is_empty() {
            return Err("the file has a header but no rows".into());
        } else if let Some((start, increment)) = self.header.scale {
            times.iter_mut().for_each(|time| *time = start + *time * increment);
        }
        let (mut series, mut skipped) = (Vec::new(), Vec::new());
        for role in self.header.roles {
            match role {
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
        let source = trace.metadata_mut();
        (source.time_base, source.skipped) = (time_base, skipped);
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
