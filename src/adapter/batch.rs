//! A program that is run once for each test, on files.

use std::ffi::OsString;
use std::path::Path;

use super::command::Program;
use super::process::Process;
use super::{Fault, Io};
use crate::trace::{Grid, Namesakes, Origin, Output, Trace, csv};
use crate::words::{self, exact, quoted};

/// The rows of a test's input file.
pub struct Script {
    trace: Trace,
    row: Vec<f64>,
}

impl Script {
    pub fn new(io: &Io) -> Self {
        let variables = io.interface.inputs.iter().chain(&io.interface.parameters);
        Self {
            trace: Trace::new(variables.map(|variable| Output::real(&variable.name)).collect()),
            row: Vec::new(),
        }
    }

    /// A row with the inputs that `io` has now. Parameters are columns that never change.
    pub fn add(&mut self, time: f64, action: Option<usize>, io: &Io) {
        self.row.clear();
        self.row.extend(io.inputs.iter().chain(&io.parameters));
        let action =
            action.map(|action| (io.interface.input_actions[action].clone(), Origin::Tester));
        self.trace.push_jump(time, &self.row, action.as_ref());
    }
}

/// Leaves the program's rows in `io`'s trace, and returns the end of its log.
pub fn run(program: &Program, script: &Script, grid: Grid, io: &mut Io) -> Result<String, Fault> {
    let unavailable = |e| Fault::unavailable(format!("cannot write its input: {e}"));
    let folder = tempfile::TempDir::with_prefix("hyconform-").map_err(unavailable)?;
    let (input, output) = (folder.path().join("input.csv"), folder.path().join("output.csv"));
    let has_actions = !io.interface.input_actions.is_empty();
    std::fs::File::create(&input)
        .and_then(|file| csv::write(&script.trace, has_actions, file))
        .map_err(unavailable)?;

    let duration = script.trace.times().last().copied().unwrap_or(0.0);
    let value = |name: &str| -> Option<OsString> {
        Some(match name {
            "input" => input.clone().into(),
            "output" => output.clone().into(),
            "duration" => exact(duration).into(),
            "step" => exact(grid.step()).into(),
            _ => exact(io.parameters().find(|parameter| parameter.0 == name)?.1).into(),
        })
    };
    let log = Process::run(&mut program.command(|argument| fill(argument, value)), program.timeout);
    // All that is known is that it happened by the end.
    let log = log.map_err(|fault| fault.or_at(duration))?;
    let warnings = read(&output, grid, io)
        .map_err(|why| Fault::protocol(why).with_log(&log).or_at(duration))?;
    Ok([vec![log], warnings].concat().join("\n").trim().to_owned())
}

/// Replaces each `{name}` that has a value. Other braces stay as they are.
fn fill(mut rest: &str, value: impl Fn(&str) -> Option<OsString>) -> OsString {
    let mut filled = OsString::new();
    while let Some((before, after)) = rest.split_once('{') {
        let known = after.split_once('}').and_then(|(name, after)| Some((value(name)?, after)));
        let (text, after) = known.unwrap_or(("{".into(), after));
        filled.extend([before.into(), text]);
        rest = after;
    }
    filled.push(rest);
    filled
}

/// Returns the reader's warnings.
fn read(path: &Path, grid: Grid, io: &mut Io) -> Result<Vec<String>, String> {
    if !path.is_file() {
        return Err("it wrote no file at {output}".to_owned());
    }
    // The reader's advice names flags, which a campaign does not have.
    let reworded = |message: &str| {
        let message = message.replace(&*path.to_string_lossy(), "{output}");
        message
            .rsplit_once("; ")
            .filter(|parts| parts.1.contains("--"))
            .map_or(&*message, |parts| parts.0)
            .to_owned()
    };
    let written = Trace::load(path).map_err(|e| reworded(&e.to_string()))?;
    let names = Namesakes::new(written.names());
    let column = |output: &Output| {
        let missing = || {
            format!(
                "it left out the output {}; its file has: {}",
                quoted(&output.name),
                words::list(written.names())
            )
        };
        names.find(&output.name).ok_or_else(missing)
    };
    let columns = io.interface.outputs.iter().map(column).collect::<Result<Vec<_>, _>>()?;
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
            .zip(&columns)
            .for_each(|(value, &column)| *value = written.column(column)[row]);
        io.trace.push_jump(previous, &io.outputs, action.as_ref());
    }
    Ok(written.warnings().iter().map(|warning| reworded(warning)).collect())
}
