//! Changes that take no time: new inputs, and transitions.

use super::{Ahead, HybridState};
use crate::expr::Approximate;
use crate::model::{Assignments, Edge};
use crate::sim::halt::{Halt, HaltCause};
use crate::words::quoted;

/// A reset raises a state's rounding error to at most this fraction of its size. Without a cap the
/// estimate would grow with every jump.
const MAX_RESET_ERROR: f64 = 1e-12;
/// A guard is seen to close at twice its argument's error past the limit. Errors that are this many
/// times as large reach back to the limit.
const CLOSING_ERROR: f64 = 4.0;

impl HybridState<'_> {
    /// Holds the inputs at these values from now on. Returns whether any changed.
    pub fn set_inputs(&mut self, inputs: &[f64]) -> bool {
        let ids = &self.model.variables.inputs;
        let changed = ids.iter().zip(inputs).any(|(&id, &value)| self.values[id] != value);
        if changed {
            self.set_all(ids, inputs);
            self.ahead = Ahead::Restart;
            self.freeze_switches(None);
        }
        changed
    }

    /// Adds to a state from outside the model. Returns whether that flipped a switch of the mode.
    pub fn add_to_state(&mut self, place: usize, amount: f64) -> bool {
        let (_, state) = self.model.variables.states[place];
        let switches = |state: &Self| -> Vec<u64> {
            state
                .mode()
                .switches
                .iter()
                .map(|&switch| state.registers.frozen[switch].to_bits())
                .collect()
        };
        let before = switches(self);
        self.set(state, Approximate::rounded(self.values[state] + amount));
        self.ahead = Ahead::Restart;
        self.freeze_switches(None);
        switches(self) != before
    }

    /// Makes the moving states count as still being on the limit of a guard that has just closed,
    /// for whatever reads them next.
    pub fn stay_on_guard_limit(&mut self) {
        for &(state, _) in &self.mode().flows {
            self.errors[state] *= CLOSING_ERROR;
        }
    }

    /// Applies the transition's reset, and enters its target. It halts if a new value is not
    /// finite.
    pub fn fire(&mut self, edge: &Edge) -> Result<(), Halt> {
        self.assign(&self.model.transitions[edge.transition].reset, "the reset")?;
        let updates = self.mode().updates.as_ref().filter(|_| self.registers_are_current);
        let update = updates.and_then(|updates| updates.after_jump(edge.transition));
        self.mode = edge.target;
        self.ahead = Ahead::Restart;
        self.freeze_switches(update);
        Ok(())
    }

    /// Sets all the states at once, or none if a value is not finite. `source` is for that message.
    pub(super) fn assign(&mut self, assignments: &Assignments, source: &str) -> Result<(), Halt> {
        self.evaluate(&assignments.program);
        for &(state, result) in &assignments.pairs {
            let value = self.registers.approximate[result].value;
            if !value.is_finite() {
                let name = quoted(self.model.variables.state_name(state));
                let why = format!("{source} of {name} is {value}");
                return Err(self.halt(HaltCause::Numerical, "no value", &why));
            }
        }
        for &(state, result) in &assignments.pairs {
            let Approximate { value, error } = self.registers.approximate[result];
            let size = value.abs().max(self.values[state].abs());
            let cap = self.errors[state].max(MAX_RESET_ERROR * size);
            self.set(state, Approximate { value, error: error.min(cap) });
        }
        Ok(())
    }
}
