//! Reads the file that a batch program has written.

use std::path::Path;

use schemars::JsonSchema;
use serde::Deserialize;

use crate::adapter::Io;
use crate::formats::text::code_page;
use crate::formats::yaml::Problem;
use crate::formats::{DateOrder, Decimal, Reading};
use crate::trace::{Grid, Namesakes, Origin, Output, Pattern, TimeUnit, Trace};
use crate::words::{self, brief, quoted};

/// What a batch program's file leaves open.
#[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct ReadFile {
    /// A name, or a position counted from 1.
    time_column: Option<String>,
    /// Such as `ms` or `10us`. The times are turned into seconds.
    time_unit: Option<String>,
    decimal: Option<Decimal>,
    dates: Option<DateOrder>,
    /// The code page of text that is not Unicode.
    encoding: Option<String>,
    /// The names of the columns, for a file without a header.
    columns: Vec<String>,
}

impl ReadFile {
    pub fn build(&self) -> Result<Reading<'static>, Problem> {
        let time_unit = self.time_unit.as_deref().map(str::parse::<TimeUnit>).transpose();
        let code_page = self.encoding.as_deref().map(code_page).transpose();
        Ok(Reading {
            time_column: self.time_column.clone(),
            time_unit: time_unit.map_err(|cause| Problem::at(&["time_unit"], cause))?,
            decimal: self.decimal,
            dates: self.dates,
            code_page: code_page.map_err(|cause| Problem::at(&["encoding"], cause))?,
            columns: self.columns.clone(),
            ..Reading::default()
        })
    }
}

/// Leaves the rows in `io`'s trace, and returns the reader's warnings. `given` is the program's input.
pub fn read(
    path: &Path,
    reading: &Reading<'_>,
    given: &Trace,
    grid: Grid,
    io: &mut Io,
) -> Result<Vec<String>, String> {
    if !path.is_file() {
        return Err("it wrote no file at {output}".to_owned());
    }
    let wanted: Vec<Pattern> =
        io.interface.outputs.iter().map(|output| output.name.as_str().into()).collect();
    let skip = |name: &str| !wanted.iter().any(|output| output.may_match(name));
    let mut written = Trace::read(path, &Reading { skip: Some(&skip), ..reading.clone() })
        .map_err(|e| reworded(&e.to_string(), path))?;
    if reading.time_unit.is_none() {
        settle_unit(&mut written, given)?;
    }
    let names = Namesakes::new(written.names());
    let column = |output: &Output| {
        let missing = || {
            let others = written.names().chain(written.skipped().iter().map(String::as_str));
            format!(
                "it left out the output {}; its file has: {}",
                quoted(&output.name),
                words::list(others)
            )
        };
        let column = names.find(&output.name).ok_or_else(missing)?;
        match written.states(column) {
            Some(states) => Err(format!(
                "its output {} is text, and not a number: {}",
                quoted(&output.name),
                words::list(states)
            )),
            None => Ok(column),
        }
    };
    let columns = io.interface.outputs.iter().map(column).collect::<Result<Vec<_>, _>>()?;
    copy_rows(&written, &columns, grid, io);
    Ok(written.warnings().iter().map(|warning| reworded(warning, path)).collect())
}

/// The reader's advice names flags, where a campaign has keys.
fn reworded(message: &str, path: &Path) -> String {
    let message = message.replace(&*path.to_string_lossy(), "{output}");
    let without_text = message.rsplit_once("; ").filter(|parts| parts.1.contains("--text"));
    let message = without_text.map_or(&*message, |parts| parts.0).to_owned();
    ["time-column", "decimal", "dates", "encoding", "columns"].iter().fold(
        message,
        |message, flag| {
            message.replace(&format!("--{flag}"), &format!("`read.{}`", flag.replace('-', "_")))
        },
    )
}

/// A campaign's times have no unit, so one in the header is applied only if it brings the end of the
/// record nearer to that of the input.
fn settle_unit(written: &mut Trace, given: &Trace) -> Result<(), String> {
    let (end, asked) = (written.ends().1, given.ends().1);
    let off = |end: f64| (end / asked).log10().abs();
    if let Some(unit) = written.time_unit() {
        if off(end * unit.length()) < off(end) {
            written.convert_to_seconds(unit);
        }
    } else if written.times().len() <= 2 * given.times().len()
        && given.times().len() > 10
        && [1e3, 1e6, 1e9].iter().any(|factor| off(end / factor) < 0.01)
    {
        let (end, asked) = (brief(end), brief(asked));
        return Err(format!(
            "its times run to {end}, and its input's to {asked}; `read.time_unit` gives their unit"
        ));
    }
    Ok(())
}

fn copy_rows(written: &Trace, columns: &[usize], grid: Grid, io: &mut Io) {
    // An empty cell is filled in from its neighbours, if it has any.
    let is_observed = |row: usize| {
        let is_sampled = |&column: &usize| written.is_sampled(column, row);
        let is_known =
            |column: &usize| is_sampled(column) || !written.column(*column)[row].is_nan();
        written.action_at(row).is_some()
            || (columns.iter().all(is_known)
                && (columns.is_empty() || columns.iter().any(is_sampled)))
    };
    let mut previous = f64::NEG_INFINITY;
    for (row, &time) in written.times().iter().enumerate().filter(|(row, _)| is_observed(*row)) {
        // A time that was summed up, or written with few digits, is meant to be a step boundary.
        let is_boundary = (grid.nearest(time) - time).abs() <= 1e-6 * grid.step();
        previous = previous.max(if is_boundary { grid.nearest(time) } else { time });
        let action = written
            .action_at(row)
            .map(|a| io.interface.action(&a.name).unwrap_or((a.name.clone(), Origin::System)));
        io.outputs
            .iter_mut()
            .zip(columns)
            .for_each(|(value, &column)| *value = written.column(column)[row]);
        io.trace.push_jump(previous, &io.outputs, action.as_ref());
    }
}
