//! Which event functions can affect a mode while its switches are frozen as they are.
//!
//! In `a && b`, those of `b` cannot until `a` holds, so the simulator need not search them.

use std::collections::HashSet;

use super::event_function::EventFunction;
use crate::expr::{Graph, Id, Op};

/// The switches of `functions`, and those of `nodes` that depend on them, in the order of `nodes`.
pub fn dependents(graph: &Graph, nodes: &[Id], functions: &[EventFunction]) -> Vec<Id> {
    let mut found: HashSet<Id> = functions.iter().map(|function| function.node).collect();
    for &id in nodes {
        if graph.node(id).args().iter().any(|arg| found.contains(arg)) {
            found.insert(id);
        }
    }
    nodes.iter().copied().filter(|id| found.contains(id)).collect()
}

#[derive(Debug)]
pub struct Relevance {
    /// The nodes that depend on an event function, each before its arguments.
    nodes: Vec<Dependent>,
    /// Those of them that are a rate, the invariant or a guard, and so always matter.
    roots: Vec<Id>,
}

#[derive(Debug)]
struct Dependent {
    id: Id,
    /// Padded by repeating the first.
    args: [Id; 3],
    /// Whether the first argument selects one of the others.
    selects: bool,
}

impl Relevance {
    /// `None` if every event function always matters. `dependents` is in order.
    pub(super) fn new(graph: &Graph, dependents: &[Id], roots: &[Id]) -> Option<Self> {
        let dependent = |&id: &Id| {
            let node = graph.node(id);
            Dependent {
                id,
                args: node.padded_args(),
                selects: matches!(node.op, Op::Select | Op::Pick),
            }
        };
        let nodes: Vec<Dependent> = dependents.iter().rev().map(dependent).collect();
        let roots =
            roots.iter().copied().filter(|root| dependents.binary_search(root).is_ok()).collect();
        nodes.iter().any(|node| node.selects).then_some(Self { nodes, roots })
    }

    /// Sets `relevant` for the switch of each event function, given the `frozen` registers.
    pub fn mark(&self, frozen: &[f64], relevant: &mut [bool]) {
        for node in &self.nodes {
            relevant[node.id.index()] = false;
        }
        for root in &self.roots {
            relevant[root.index()] = true;
        }
        for &Dependent { id, args: [first, second, third], selects } in &self.nodes {
            if relevant[id.index()] {
                let first_holds = frozen[first.index()] > 0.0;
                relevant[first.index()] = true;
                relevant[second.index()] |= !selects || first_holds;
                relevant[third.index()] |= !selects || !first_holds;
            }
        }
    }
}
