//! Runs a batch program on one test.

use std::ffi::OsString;

use super::input::InputTable;
use super::output;
use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::adapter::process::{CommandLine, Process};
use crate::formats::{Gaps, ReadOptions};
use crate::trace::Grid;
use crate::words::exact;

/// A system that gets all the inputs of a test at once.
pub trait BatchSystem: Send + Sync {
    /// Leaves its rows in `io`'s trace, and returns the end of its log. A fault is dated at the end
    /// of the test, since no more is known.
    fn run(&self, table: &InputTable, grid: Grid, io: &mut Io) -> Result<String, Fault>;

    fn is_in_process(&self) -> bool;
}

/// A program that reads a test's inputs from one file and writes its outputs to another.
pub struct Batch {
    pub program: CommandLine,
    pub reading: ReadOptions<'static>,
    pub gaps: Gaps,
}

impl BatchSystem for Batch {
    fn run(&self, table: &InputTable, grid: Grid, io: &mut Io) -> Result<String, Fault> {
        let unavailable = |e| Fault::unavailable(format!("cannot write its input: {e}"));
        let folder = tempfile::TempDir::with_prefix("hyconform-").map_err(unavailable)?;
        let input_path = folder.path().join("input.csv");
        let output_path = folder.path().join("output.csv");
        table.write(&input_path, io).map_err(unavailable)?;

        let duration = table.trace.ends().1;
        let value = |name: &str| -> Option<OsString> {
            Some(match name {
                "input" => input_path.clone().into(),
                "output" => output_path.clone().into(),
                "duration" => exact(duration).into(),
                "step" => exact(grid.step()).into(),
                _ => exact(io.parameters().find(|(known, _)| *known == name)?.1).into(),
            })
        };
        let mut command = self.program.command(|argument| fill(argument, value));
        let log = Process::run(&mut command, self.program.timeout)
            .map_err(|fault| fault.or_at(duration))?;
        let warnings = output::read(&output_path, &self.reading, self.gaps, &table.trace, grid, io)
            .map_err(|why| Fault::protocol(why).with_log(&log).or_at(duration))?;
        Ok([vec![log], warnings].concat().join("\n").trim().to_owned())
    }

    fn is_in_process(&self) -> bool {
        false
    }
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
