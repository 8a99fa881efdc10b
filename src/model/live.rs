//! Which states still matter in a mode. One that is always reset before it is read does not.

use std::collections::{HashMap, HashSet};

use super::Model;
use crate::expr::Id;

/// For each mode, the places of the states that can have a say in an output or a transition.
pub fn live_states(model: &Model) -> Vec<Vec<usize>> {
    let places: HashMap<Id, usize> =
        model.variables.states.iter().map(|state| state.1).zip(0..).collect();
    let read_by = |mode: usize, roots: &[Id]| {
        let nodes = model.graph.needed(roots, |_| false).into_iter();
        nodes.filter(|id| places.contains_key(id)).map(move |id| (mode, id))
    };
    let (mut waiting, mut entries) = (Vec::new(), vec![Vec::new(); model.modes.len()]);
    for (index, mode) in model.modes.iter().enumerate() {
        let mut roots = [&model.outputs[..], &[mode.invariant]].concat();
        for edge in mode.edges.iter().chain(&mode.input_edges) {
            roots.push(edge.enabled);
            entries[edge.target].push((index, &model.transitions[edge.transition].reset.pairs));
        }
        waiting.extend(read_by(index, &roots));
    }

    let mut live = vec![HashSet::new(); model.modes.len()];
    while let Some((mode, state)) = waiting.pop() {
        if live[mode].insert(places[&state]) {
            let value_in = |pairs: &[(Id, Id)]| {
                pairs.iter().find(|pair| pair.0 == state).map_or(state, |pair| pair.1)
            };
            waiting.extend(read_by(mode, &[value_in(&model.modes[mode].flows)]));
            for &(from, reset) in &entries[mode] {
                waiting.extend(read_by(from, &[value_in(reset)]));
            }
        }
    }
    let in_order =
        |live: HashSet<usize>| (0..places.len()).filter(|place| live.contains(place)).collect();
    live.into_iter().map(in_order).collect()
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
