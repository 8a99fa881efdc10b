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

impl<'m> HybridState<'m> {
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
        let before = self.frozen_switches();
        self.set(state, Approximate::rounded(self.values[state] + amount));
        self.ahead = Ahead::Restart;
        self.freeze_switches(None);
        self.frozen_switches() != before
    }

    /// The bits of each of the mode's switches.
    pub(super) fn frozen_switches(&self) -> Vec<u64> {
        self.mode().switches.iter().map(|&switch| self.registers.frozen[switch].to_bits()).collect()
    }

    /// Makes the moving states count as still being on the limit of a guard that has just closed,
    /// for whatever reads them next.
    pub fn stay_on_guard_limit(&mut self) {
        for &(state, _) in &self.mode().flows {
            self.errors[state] *= CLOSING_ERROR;
        }
    }

    /// Applies the resets of an edge and its partners, and enters its target. It halts if a new
    /// value is not finite.
    pub fn fire(&mut self, edge: &Edge, partners: &[&Edge]) -> Result<(), Halt> {
        self.evaluate_resets(edge, partners)?;
        self.apply_resets(edge, partners);
        Ok(())
    }

    /// As [`Self::fire`], but if nothing would change it spares the solver a restart. Returns
    /// whether anything changed.
    pub fn fire_if_it_changes(&mut self, edge: &Edge, partners: &[&Edge]) -> Result<bool, Halt> {
        self.evaluate_resets(edge, partners)?;
        let mut pairs = self.resets(edge, partners).flat_map(|reset| &reset.pairs);
        let changes = edge.target != self.mode
            || pairs
                .any(|&(state, new)| self.values[state] != self.registers.approximate[new].value);
        if changes {
            self.apply_resets(edge, partners);
        }
        Ok(changes)
    }

    /// The values that an edge without partners would leave in the live states of its target.
    pub fn live_states_after(&mut self, edge: &Edge) -> impl Iterator<Item = f64> {
        let model = self.model;
        let reset = &model.transitions[edge.transition].reset;
        let registers = self.evaluate(&reset.program);
        model.live_states(edge.target).iter().map(move |&place| {
            let (_, state) = model.variables.states[place];
            let assigned = reset.pairs.iter().find(|&&(own, _)| own == state);
            registers[assigned.map_or(state, |&(_, new)| new)].value
        })
    }

    fn resets<'e>(
        &self,
        edge: &'e Edge,
        partners: &'e [&'e Edge],
    ) -> impl Iterator<Item = &'m Assignments> + use<'m, 'e> {
        let transitions = &self.model.transitions;
        let edges = [edge].into_iter().chain(partners.iter().copied());
        edges.map(move |edge| &transitions[edge.transition].reset)
    }

    fn evaluate_resets(&mut self, edge: &Edge, partners: &[&Edge]) -> Result<(), Halt> {
        self.resets(edge, partners)
            .try_for_each(|reset| self.evaluate_new_values(reset, "the reset"))
    }

    fn apply_resets(&mut self, edge: &Edge, partners: &[&Edge]) {
        self.resets(edge, partners).for_each(|reset| self.store_new_values(reset));
        let can_update = self.registers_are_current && partners.is_empty();
        let updates = self.mode().updates.as_ref().filter(|_| can_update);
        let update = updates.and_then(|updates| updates.after_jump(edge.transition));
        self.mode = edge.target;
        self.ahead = Ahead::Restart;
        self.freeze_switches(update);
    }

    /// Computes the new values into the registers. It halts if one is not finite; `source` is for
    /// that message.
    pub(super) fn evaluate_new_values(
        &mut self,
        assignments: &Assignments,
        source: &str,
    ) -> Result<(), Halt> {
        self.evaluate(&assignments.program);
        for &(state, result) in &assignments.pairs {
            let value = self.registers.approximate[result].value;
            if !value.is_finite() {
                let name = quoted(self.model.variables.state_name(state));
                let why = format!("{source} of {name} is {value}");
                return Err(self.halt(HaltCause::Numerical, "no value", &why));
            }
        }
        Ok(())
    }

    /// Sets the states to the values that [`Self::evaluate_new_values`] has computed.
    pub(super) fn store_new_values(&mut self, assignments: &Assignments) {
        for &(state, result) in &assignments.pairs {
            let Approximate { value, error } = self.registers.approximate[result];
            let size = value.abs().max(self.values[state].abs());
            let cap = self.errors[state].max(MAX_RESET_ERROR * size);
            self.set(state, Approximate { value, error: error.min(cap) });
        }
    }
}
