//! The ways in which a run can end before its time.

use std::fmt;

use crate::expr::Id;
use crate::model::Model;
use crate::words::{self, exact, printable, rounded};

/// Further digits of a state would show the error of the solver.
const SHOWN_DIGITS: usize = 7;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HaltCause {
    /// Jumps without end, or more of them than the bound: see [`Halt::is_at_jump_bound`].
    Zeno,
    /// Time cannot pass, and nothing can fire.
    TimeLock,
    /// The flow or a reset cannot be computed.
    Numerical,
}

/// The early end of a run. It is displayed with its time, mode and states.
#[derive(Debug, Clone, PartialEq)]
pub struct Halt {
    pub cause: HaltCause,
    pub time: f64,
    message: String,
    is_at_jump_bound: bool,
}

impl Halt {
    pub(super) fn new(cause: HaltCause, time: f64, message: String) -> Self {
        Self { cause, time, message, is_at_jump_bound: false }
    }

    pub(super) fn at_jump_bound(self) -> Self {
        Self { is_at_jump_bound: true, ..self }
    }

    /// Whether the run has only used up the `max_jumps` that it was given, which is no sign that the
    /// model jumps without end.
    pub fn is_at_jump_bound(&self) -> bool {
        self.is_at_jump_bound
    }
}

/// "t = 2 in mode heating with x = 18". `values` holds all the variables.
pub fn describe(model: &Model, modes: &[usize], values: &[f64]) -> String {
    let shown = |id: Id| exact(rounded(values[id.index()], SHOWN_DIGITS));
    let states = &model.variables.states;
    let listed = words::list(states.iter().map(|(name, id)| format!("{name} = {}", shown(*id))));
    let with = if states.is_empty() { String::new() } else { format!(" with {listed}") };
    format!(
        "t = {} in mode {}{with}",
        shown(model.variables.time),
        printable(&model.name_modes(modes))
    )
}

impl fmt::Display for Halt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
