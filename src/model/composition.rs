//! Joins automata into one compiled mode, whose size is the sum of theirs and not the product.
//!
//! Each automaton's mode is a variable, which its transitions reset. Each rate, invariant and guard
//! selects by that variable, so the simulator searches only the guards of the present modes.

use indexmap::IndexMap;

use super::budget::Budget;
use super::mode::LoweredMode;
use super::scope::Scope;
use super::transition::Edge;
use crate::error::Problem;
use crate::expr::{Id, Program};

/// A mode in which nothing moves, and which nothing ends.
pub fn empty_mode(scope: &mut Scope) -> LoweredMode {
    let invariant = scope.graph.constant(1.0);
    LoweredMode { index: 0, flows: Vec::new(), invariant, edges: Vec::new() }
}

/// Adds the `modes` of an instance to `whole`. Returns the invariant of whichever it is in.
pub fn include(
    whole: &mut LoweredMode,
    instance: usize,
    modes: &[LoweredMode],
    scope: &mut Scope,
    budget: &mut Budget,
) -> Result<Id, Problem> {
    let zero = scope.graph.constant(0.0);
    let mut invariant = zero;
    let mut rates: IndexMap<Id, Id> = IndexMap::new();
    let mut guards: IndexMap<usize, Id> = IndexMap::new();
    for mode in modes {
        let is_in = scope.in_mode(instance, mode.index);
        let graph = &mut scope.graph;
        invariant = graph.select(is_in, mode.invariant, invariant);
        for &(state, rate) in &mode.flows {
            if graph.value(rate) != Some(0.0) {
                let so_far = rates.entry(state).or_insert(zero);
                *so_far = graph.select(is_in, rate, *so_far);
            }
        }
        for edge in &mode.edges {
            let so_far = guards.entry(edge.transition).or_insert(zero);
            *so_far = graph.select(is_in, edge.enabled, *so_far);
        }
    }
    guards.sort_keys();
    for (transition, enabled) in guards {
        let program = budget.charge(Program::new(&scope.graph, &[enabled]))?;
        whole.edges.push(Edge { transition, target: whole.index, enabled, program });
    }
    whole.flows.extend(rates);
    whole.invariant = scope.graph.and(whole.invariant, invariant);
    Ok(invariant)
}
