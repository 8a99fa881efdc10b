//! What each state of a model is, as its flows tell.

use super::automaton::Model;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum StateKind {
    /// Only resets change it: a flag, a counter or a held sample.
    Discrete,
    /// Wherever it moves, it does so at this one rate, or its opposite.
    Timer {
        rate: f64,
    },
    Continuous,
}

impl Model {
    /// The kind of each state, in the order of the states.
    pub(crate) fn state_kinds(&self) -> Vec<StateKind> {
        let kind = |state| {
            let flows = self.modes.iter().flat_map(|mode| &mode.flows);
            let mut rates = flows
                .filter(|flow| flow.0 == state)
                .map(|flow| self.graph.value(flow.1).map(f64::abs));
            match rates.next() {
                None => StateKind::Discrete,
                Some(Some(rate)) if rates.all(|other| other == Some(rate)) => {
                    StateKind::Timer { rate }
                }
                Some(_) => StateKind::Continuous,
            }
        };
        self.variables.states.iter().map(|&(_, state)| kind(state)).collect()
    }
}
