//! The ways in which a run can end before its time.

use std::fmt;

use crate::model::Model;
use crate::words::{self, exact, printable, rounded};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HaltCause {
    /// Jumps without end, or more of them than the bound.
    Zeno,
    /// Time cannot pass, and nothing can fire.
    TimeLock,
    /// The flow or a reset cannot be computed.
    Numerical,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Halt {
    pub cause: HaltCause,
    pub time: f64,
    message: String,
}

impl Halt {
    /// `values` holds all the model's variables.
    pub(super) fn new(
        cause: HaltCause,
        what: &str,
        why: &str,
        model: &Model,
        mode: usize,
        values: &[f64],
    ) -> Self {
        let time = values[model.variables.time.index()];
        let shown = |value: f64| exact(rounded(value, 7));
        let states = model
            .variables
            .states
            .iter()
            .map(|(name, id)| format!("{name} = {}", shown(values[id.index()])));
        let with = if model.variables.states.is_empty() {
            String::new()
        } else {
            format!(" with {}", words::list(states))
        };
        let mode = printable(&model.modes[mode].name);
        Self {
            cause,
            time,
            message: format!("{what} at t = {} in mode {mode}{with}: {why}", shown(time)),
        }
    }
}

impl fmt::Display for Halt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
