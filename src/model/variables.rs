//! The values that a model's expressions are computed from.

use super::delay::DelayVariables;
use crate::expr::Id;

/// The graph's first nodes, in this order.
#[derive(Debug)]
pub struct Variables {
    pub time: Id,
    /// Only those with a range. A fixed parameter is a constant, or defined from these.
    pub parameters: Vec<Id>,
    pub inputs: Vec<Id>,
    /// The number of an automaton's mode, for each whose mode an expression may read.
    pub modes: Vec<Id>,
    /// Enough for every delay that is written.
    pub(super) delays: Vec<DelayVariables>,
    pub states: Vec<(String, Id)>,
}

impl Variables {
    pub(super) fn new(time: Id) -> Self {
        Self {
            time,
            parameters: Vec::new(),
            inputs: Vec::new(),
            modes: Vec::new(),
            delays: Vec::new(),
            states: Vec::new(),
        }
    }

    pub fn count(&self) -> usize {
        1 + self.parameters.len()
            + self.inputs.len()
            + self.modes.len()
            + DelayVariables::COUNT * self.delays.len()
            + self.states.len()
    }

    /// The name of a state, or "" for any other node.
    pub fn state_name(&self, id: Id) -> &str {
        self.states.iter().find(|(_, state)| *state == id).map_or("", |(name, _)| name)
    }
}
