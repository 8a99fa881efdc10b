//! Compiled transitions.

use std::sync::Arc;

use crate::expr::{Id, Program};
use crate::trace::Origin;

/// States, and the values that they take all at once.
#[derive(Debug, Default)]
pub struct Assignments {
    /// Each state with the node of its new value.
    pub pairs: Vec<(Id, Id)>,
    /// Computes the new values.
    pub program: Program,
}

/// What a transition is, whichever mode it leaves.
#[derive(Debug)]
pub struct Transition {
    /// How messages name it.
    pub label: String,
    /// `None` for a hidden transition.
    pub action: Option<(Arc<str>, Origin)>,
    /// As it is written, for messages and drawings.
    pub guard: Option<String>,
    pub urgent: bool,
    pub reset: Assignments,
}

impl Transition {
    pub fn is_input(&self) -> bool {
        matches!(self.action, Some((_, Origin::Tester)))
    }

    pub fn action_name(&self) -> Option<&str> {
        self.action.as_ref().map(|(name, _)| &**name)
    }
}

/// A transition, as it leaves one mode.
#[derive(Debug)]
pub struct Edge {
    /// The indices of the transition, and of the mode that it enters.
    pub transition: usize,
    pub target: usize,
    /// The guard holds, and so does the target's invariant after the reset.
    pub enabled: Id,
    /// Computes `enabled` from the variables.
    pub program: Program,
}
