//! Reads the file that a batch program has written.

use std::path::Path;

use super::gaps;
use crate::adapter::io::Io;
use crate::formats::{Gaps, ReadOptions};
use crate::trace::{Grid, Kind, Namesakes, Origin, Output, Pattern, Trace};
use crate::words::{self, brief, quoted};

/// Times that are this many times too large look like milli-, micro- or nanoseconds.
const UNIT_FACTORS: [f64; 3] = [1e3, 1e6, 1e9];
/// How near to such a factor they must be, in decades: about 2%.
const UNIT_MATCH: f64 = 0.01;
/// An input of no more rows than this is too short to guess a unit from.
const TOO_FEW_ROWS: usize = 10;
/// A time within this fraction of a step from a boundary is on it.
const BOUNDARY_SLACK: f64 = 1e-6;
/// The flags that have a key under `read`.
const READING_FLAGS: [&str; 10] = [
    "sheet",
    "time-column",
    "time-unit",
    "decimal",
    "dates",
    "encoding",
    "columns",
    "header-line",
    "skip-lines",
    "sample-interval",
];

/// Leaves the rows in `io`'s trace, and returns the reader's warnings. `input` is the program's input.
pub fn read(
    path: &Path,
    reading: &ReadOptions<'_>,
    gaps: Gaps,
    input: &Trace,
    grid: Grid,
    io: &mut Io,
) -> Result<Vec<String>, String> {
    if !path.is_file() {
        return Err("it wrote no file at {output}".to_owned());
    }
    let wanted: Vec<Pattern> =
        io.interface.outputs.iter().map(|output| output.name.as_str().into()).collect();
    let skip = |name: &str| !wanted.iter().any(|output| output.may_match(name));
    let mut written = Trace::read(path, &ReadOptions { skip: Some(&skip), ..reading.clone() })
        .map_err(|e| reworded(&e.to_string(), path))?;
    if reading.time_unit.is_none() {
        resolve_time_unit(&mut written, input)?;
    }
    let are_nan = |column, kind| gaps::are_nan(gaps, &written, column, kind, input);
    record(&written, "its file", &are_nan, grid, io)?;
    Ok(written.warnings().iter().map(|warning| reworded(warning, path)).collect())
}

/// Leaves the outputs that a system has `written` in `io`'s trace. Messages call them its `source`.
/// `gaps_are_nan` says that of a column, given its output's kind.
pub fn record(
    written: &Trace,
    source: &str,
    gaps_are_nan: &dyn Fn(usize, Kind) -> bool,
    grid: Grid,
    io: &mut Io,
) -> Result<(), String> {
    let names = Namesakes::new(written.names());
    let column = |output: &Output| {
        let missing = || {
            let others = written.names().chain(written.skipped().iter().map(String::as_str));
            format!(
                "it left out the output {}; {source} has: {}",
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
    let mut has_nans = vec![false; written.signals().len()];
    for (&column, output) in columns.iter().zip(io.interface.outputs.iter()) {
        has_nans[column] = gaps_are_nan(column, output.kind);
    }
    copy_rows(written, &columns, &has_nans, grid, io);
    Ok(())
}

/// Rewrites a message of the table reader, which names flags, in the keys of a campaign file.
fn reworded(message: &str, path: &Path) -> String {
    let message = message.replace(&*path.to_string_lossy(), "{output}");
    let without_text = message.rsplit_once("; ").filter(|parts| parts.1.contains("--text"));
    let message = without_text.map_or(&*message, |parts| parts.0).to_owned();
    READING_FLAGS.iter().fold(message, |message, flag| {
        let key = format!("read.{}", flag.replace('-', "_"));
        let message = message.replace(&format!("`--{flag} "), &format!("`{key}: "));
        message.replace(&format!("--{flag}"), &format!("`{key}`"))
    })
}

/// A campaign's times have no unit, so one in the header is applied only if it brings the end of the
/// record nearer to that of the input. Times that plainly have a unit which no header names are an error.
fn resolve_time_unit(written: &mut Trace, input: &Trace) -> Result<(), String> {
    let end = written.ends().1;
    let asked = input.ends().1;
    let decades_off = |end: f64| (end / asked).log10().abs();
    if let Some(unit) = written.time_unit() {
        if decades_off(end * unit.length()) < decades_off(end) {
            written.convert_to_seconds(unit);
        }
    } else if written.times().len() <= 2 * input.times().len()
        && input.times().len() > TOO_FEW_ROWS
        && UNIT_FACTORS.iter().any(|factor| decades_off(end / factor) < UNIT_MATCH)
    {
        return Err(format!(
            "its times run to {}, and its input's to {}; `read.time_unit` gives their unit",
            brief(end),
            brief(asked)
        ));
    }
    Ok(())
}

/// Copies the rows that observe something into `io`'s trace. `columns` has one entry for each output,
/// and `has_nans` says of each of the file's columns whether its empty cells are NaN.
fn copy_rows(written: &Trace, columns: &[usize], has_nans: &[bool], grid: Grid, io: &mut Io) {
    let is_nan = |column: usize, row: usize| {
        has_nans[column] && !written.is_sampled(column, row) && written.action_at(row).is_none()
    };
    // Any other empty cell is filled in from its neighbours, if it has any.
    let is_observed = |row: usize| {
        let is_sampled = |&column: &usize| written.is_sampled(column, row) || is_nan(column, row);
        let is_known =
            |column: &usize| is_sampled(column) || !written.column(*column)[row].is_nan();
        written.action_at(row).is_some()
            || (columns.iter().all(is_known)
                && (columns.is_empty() || columns.iter().any(is_sampled)))
    };
    let mut previous = f64::NEG_INFINITY;
    for (row, &time) in written.times().iter().enumerate().filter(|(row, _)| is_observed(*row)) {
        // A time that was summed up, or written with few digits, is meant to be a step boundary.
        let is_boundary = (grid.nearest(time) - time).abs() <= BOUNDARY_SLACK * grid.step();
        previous = previous.max(if is_boundary { grid.nearest(time) } else { time });
        let action = written
            .action_at(row)
            .map(|a| io.interface.action(&a.name).unwrap_or((a.name.clone(), Origin::System)));
        for (value, &column) in io.outputs.iter_mut().zip(columns) {
            *value = if is_nan(column, row) { f64::NAN } else { written.column(column)[row] };
        }
        io.trace.push_jump(previous, &io.outputs, action.as_ref());
    }
}
