//! Which nodes change as time passes in a mode, while its switches are frozen.

use std::collections::{HashMap, HashSet};

use crate::expr::{Graph, Id, Program};

pub struct Moving<'a> {
    pub graph: &'a Graph,
    pub time: Id,
    nodes: HashSet<Id>,
    /// The position of each moving state among the mode's flows.
    states: HashMap<Id, usize>,
}

impl<'a> Moving<'a> {
    /// `flows` has each moving state with its rate, and `needed` all the mode's nodes in order.
    pub fn new(graph: &'a Graph, time: Id, flows: &[(Id, Id)], needed: &[Id]) -> Self {
        let states: HashMap<Id, usize> = flows.iter().map(|&(state, _)| state).zip(0..).collect();
        let mut nodes: HashSet<Id> = states.keys().copied().chain([time]).collect();
        for &id in needed {
            let node = graph.node(id);
            if !node.op.is_switch() && node.args().iter().any(|arg| nodes.contains(arg)) {
                nodes.insert(id);
            }
        }
        Self { graph, time, nodes, states }
    }

    pub fn contains(&self, id: Id) -> bool {
        self.nodes.contains(&id)
    }

    /// The node's position among the mode's flows, if it is a moving state.
    pub fn state_index(&self, id: Id) -> Option<usize> {
        self.states.get(&id).copied()
    }

    /// Computes `roots`, taking all that does not move from the registers.
    pub fn program(&self, roots: &[Id]) -> Program {
        Program::given(self.graph, roots, |id| !self.contains(id))
    }
}
