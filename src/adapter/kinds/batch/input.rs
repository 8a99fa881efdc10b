//! The input file of a batch program.

use std::path::Path;

use crate::adapter::io::Io;
use crate::formats::csv;
use crate::trace::{Origin, Output, Trace};

/// The rows of a test's input file.
pub struct InputTable {
    pub(super) trace: Trace,
    row: Vec<f64>,
}

impl InputTable {
    /// An empty table, with a column for each input and parameter.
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

    /// Writes it as CSV, with a column of actions if the interface has input actions.
    pub(super) fn write(&self, path: &Path, io: &Io) -> std::io::Result<()> {
        let has_actions = !io.interface.input_actions.is_empty();
        csv::write(&self.trace, has_actions, std::fs::File::create(path)?)
    }
}
