//! A program that is run once for each test, on files.

mod output;

pub use output::ReadFile;

use std::ffi::OsString;

use super::command::CommandLine;
use super::process::Process;
use super::{Fault, Io};
use crate::formats::{Reading, csv};
use crate::trace::{Grid, Origin, Output, Trace};
use crate::words::exact;

pub struct Batch {
    pub program: CommandLine,
    pub reading: Reading<'static>,
}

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
pub fn run(
    Batch { program, reading }: &Batch,
    script: &Script,
    grid: Grid,
    io: &mut Io,
) -> Result<String, Fault> {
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
    let warnings = output::read(&output, reading, &script.trace, grid, io)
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
