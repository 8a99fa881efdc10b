//! Compiled transitions.

use std::sync::Arc;

use super::file::TickPlace;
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

/// Stands for the transitions of one automaton that wait for one action.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Listener(pub(super) usize);

/// The ticks `offset + k × every`. Both nodes are fixed in a run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Clock {
    pub every: Id,
    pub offset: Id,
}

/// When a transition is tried.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Trigger {
    /// At all times.
    Guard,
    /// When its action comes, from the tester or from another part.
    Action(Listener),
    /// At the ticks of the model's clock with this index.
    Tick(usize),
}

/// What a transition is, whichever mode it leaves.
#[derive(Debug)]
pub struct Transition {
    /// How messages name it.
    pub label: String,
    /// As the trace has it: `None` for a hidden transition, or an action that stays among parts.
    pub action: Option<(Arc<str>, Origin)>,
    /// The action and the guard as they are written, for messages and drawings.
    pub written_action: Option<String>,
    pub guard: Option<String>,
    pub urgent: bool,
    pub reset: Assignments,
    pub trigger: Trigger,
    pub(super) place: TickPlace,
    /// The index of its automaton.
    pub automaton: usize,
    /// From which mode to which, and the mode that its `to` names, by [`super::Model::mode_names`].
    pub arrows: Vec<(usize, usize)>,
    pub target: Option<usize>,
    /// The other parts that hear its action, each with its listeners. A part takes the action if
    /// all of its listeners enable it, and else ignores it.
    pub audience: Vec<Vec<Listener>>,
}

impl Transition {
    pub fn is_input(&self) -> bool {
        matches!(self.trigger, Trigger::Action(_))
    }

    /// Whether the model may fire it, of its own accord, at any time while it is enabled.
    pub fn is_choice(&self) -> bool {
        !self.urgent && !self.is_input()
    }

    pub fn is_sampled(&self) -> bool {
        matches!(self.trigger, Trigger::Tick(_))
    }

    pub fn action_name(&self) -> Option<&str> {
        self.action.as_ref().map(|(name, _)| &**name)
    }
}

/// The order in which transitions are tried at a tick: by automaton, those without `to` first.
/// Only those of transfer functions may come sooner or later.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct TickOrder {
    stage: Stage,
    automaton: usize,
    follows_transfers: bool,
    has_target: bool,
    transition: usize,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    #[default]
    First,
    Automata,
    Last,
}

impl TickOrder {
    pub fn of(edge: &Edge, transitions: &[Transition]) -> Self {
        let Transition { automaton, target, place, .. } = transitions[edge.transition];
        let stage = match place {
            TickPlace::First => Stage::First,
            TickPlace::BeforeOwn | TickPlace::InOrder => Stage::Automata,
            TickPlace::Last => Stage::Last,
        };
        let follows_transfers = place != TickPlace::BeforeOwn;
        Self {
            stage,
            automaton,
            follows_transfers,
            has_target: target.is_some(),
            transition: edge.transition,
        }
    }

    /// Where an automaton's turn starts.
    pub fn first_of(automaton: usize) -> Self {
        Self { stage: Stage::Automata, automaton, ..Self::default() }
    }

    /// Where a tick goes on once this one has fired. One with `to` ends its automaton's turn.
    pub fn after_firing(self) -> Self {
        if self.has_target {
            Self::first_of(self.automaton + 1)
        } else {
            Self { transition: self.transition + 1, ..self }
        }
    }
}

/// A transition, as it leaves one compiled mode.
#[derive(Debug)]
pub struct Edge {
    /// The indices of the transition, and of the compiled mode that it enters.
    pub transition: usize,
    pub target: usize,
    /// The guard holds, and so does the target's invariant after the reset.
    pub enabled: Id,
    /// Computes `enabled` from the variables.
    pub program: Program,
}
