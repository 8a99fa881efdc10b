//! Which states still matter in a mode. One that is always reset before it is read does not.

use std::collections::{BTreeSet, HashMap};

use super::automaton::Model;
use super::transition::Assignments;
use crate::expr::Id;

impl Model {
    /// The indices of the states whose values in a mode can affect an output or a transition, in
    /// order.
    pub(crate) fn live_states(&self, mode: usize) -> &[usize] {
        &self.live_states.get_or_init(|| live_states(self))[mode]
    }
}

/// The live states of each mode. Liveness starts at what a mode reads directly, and spreads
/// backwards through flows and resets.
fn live_states(model: &Model) -> Vec<Vec<usize>> {
    let indices: HashMap<Id, usize> =
        model.variables.states.iter().map(|&(_, state)| state).zip(0..).collect();
    let states_read = |mode: usize, roots: &[Id]| {
        let nodes = model.graph.needed(roots, |_| false).into_iter();
        nodes.filter(|id| indices.contains_key(id)).map(move |state| (mode, state))
    };
    let mut pending = Vec::new();
    // For each mode, the source and the reset of each edge that enters it.
    let mut entries: Vec<Vec<(usize, &Assignments)>> = vec![Vec::new(); model.modes.len()];
    for (index, mode) in model.modes.iter().enumerate() {
        let mut roots = [&model.columns[..], &[mode.invariant]].concat();
        roots.extend(model.delays.iter().map(|delay| delay.argument));
        for edge in mode.all_edges() {
            roots.push(edge.enabled);
            entries[edge.target].push((index, &model.transitions[edge.transition].reset));
        }
        pending.extend(states_read(index, &roots));
    }

    let mut live = vec![BTreeSet::new(); model.modes.len()];
    while let Some((mode, state)) = pending.pop() {
        if live[mode].insert(indices[&state]) {
            pending.extend(states_read(mode, &[expression_of(state, &model.modes[mode].flows)]));
            for &(source, reset) in &entries[mode] {
                pending.extend(states_read(source, &[expression_of(state, &reset.pairs)]));
            }
        }
    }
    live.into_iter().map(Vec::from_iter).collect()
}

/// The node that `pairs` gives for `state` or, if they leave it out, the state itself.
fn expression_of(state: Id, pairs: &[(Id, Id)]) -> Id {
    pairs.iter().find(|(other, _)| *other == state).map_or(state, |&(_, node)| node)
}

#[test]
fn a_state_is_live_until_it_is_last_read() {
    let model = Model::parse(
        "states: { clock: 0, held: 0, shown: 0, pace: 1, unused: 0 }\noutputs: [shown]\n\
         modes: { a: { flow: { clock: pace, unused: 1 } }, b: , c: }\n\
         transitions:\n\
         - { from: a, to: b, guard: clock >= 1, reset: { held: clock } }\n\
         - { from: b, to: c, guard: time >= 2, reset: { shown: held } }",
    );
    assert_eq!(live_states(&model.unwrap()), [vec![0, 2, 3], vec![1, 2], vec![2]]);
}
