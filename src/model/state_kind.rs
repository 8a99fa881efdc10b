//! What each state of a model is, as its flows tell.

use crate::expr::{Graph, Id};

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

impl StateKind {
    /// The kind of a state that has these rates in the modes of its automaton.
    pub(super) fn of(rates: &[Id], graph: &Graph) -> Self {
        let speeds = rates.iter().map(|&rate| graph.value(rate).map(f64::abs));
        let mut speeds = speeds.filter(|&speed| speed != Some(0.0));
        match speeds.next() {
            None => Self::Discrete,
            Some(Some(rate)) if speeds.all(|other| other == Some(rate)) => Self::Timer { rate },
            Some(_) => Self::Continuous,
        }
    }
}
