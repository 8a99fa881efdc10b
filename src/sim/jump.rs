//! What fires in one jump.

use crate::model::Edge;

/// Transitions of different automata that fire as one jump.
#[derive(Debug, Clone)]
pub struct Move<'m> {
    pub(super) first: &'m Edge,
    pub(super) others: Vec<&'m Edge>,
}

impl<'m> Move<'m> {
    pub(super) fn alone(edge: &'m Edge) -> Self {
        Self { first: edge, others: Vec::new() }
    }

    pub fn transitions(&self) -> impl Iterator<Item = usize> {
        [self.first].into_iter().chain(self.others.iter().copied()).map(|edge| edge.transition)
    }

    pub(super) fn with(&self, edge: &'m Edge) -> Self {
        Self { first: self.first, others: [&self.others[..], &[edge]].concat() }
    }
}
