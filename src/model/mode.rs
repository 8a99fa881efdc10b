//! A mode, compiled into the programs that the simulator runs while it is in it.

use std::collections::{HashMap, HashSet};

use super::Transition;
use super::build::Size;
use super::revision::Revisions;
use super::scope::Scope;
use crate::expr::{Function, Fused, Graph, Id, Op, Program, Switch};
use crate::formats::yaml::Problem;

#[derive(Debug)]
pub struct Mode {
    pub name: String,
    /// The states that move, each with its rate.
    pub flows: Vec<(Id, Id)>,
    pub invariant: Id,
    pub invariant_program: Program,
    /// Output and hidden transitions, and input transitions, in the order of the file.
    pub edges: Vec<Edge>,
    pub input_edges: Vec<Edge>,
    /// Whether any of `edges` has `urgent: false`.
    pub has_choices: bool,

    /// The switches of the flows, the invariant and `edges`, and the program that decides them.
    pub switches: Vec<Id>,
    pub decide: Program,
    /// Computes all the rest, once the switches are frozen.
    pub settle: Program,
    pub revisions: Option<Revisions>,
    /// The switches that time can flip.
    pub watches: Vec<Watch>,
    /// The nodes that some watch has a say in, last first, and those of them that the mode needs for
    /// their own sake. Both are empty if every watch always matters.
    pub watched: Vec<Sway>,
    pub watched_roots: Vec<Id>,

    /// The rates with the switches frozen: only what changes with time is computed.
    pub rates: Program,
    pub fused_rates: Fused,
    pub unfrozen_rates: Program,
    pub rate_switches: Vec<Id>,
    pub has_curved_rates: bool,
    /// If every output is just a constant, an input or a state: its place among the flows, if it moves.
    pub shown_states: Option<Vec<Option<usize>>>,
}

/// A transition, as it leaves one mode.
#[derive(Debug)]
pub struct Edge {
    pub transition: usize,
    pub target: usize,
    /// The guard holds, and so does the target's invariant after the reset.
    pub enabled: Id,
    pub program: Program,
}

/// A node and its arguments, padded by repeating the first.
#[derive(Debug)]
pub struct Sway {
    node: Id,
    args: [Id; 3],
    /// Whether the first argument picks one of the others.
    picks: bool,
}

#[derive(Debug)]
pub struct Watch {
    pub node: Id,
    pub switch: Switch,
    pub argument: Id,
    /// Computes the argument with the other switches frozen.
    pub program: Program,
    /// A state and a level, if the switch just compares the two.
    pub level: Option<(Id, Option<Id>)>,
    /// The moving states that it reads, by their places among the flows.
    pub reads: Vec<usize>,
}

impl Mode {
    /// Marks the watches that can change anything while the switches are `frozen` as they are. In
    /// `a && b`, those of `b` cannot until `a` holds.
    pub fn mark_relevant(&self, frozen: &[f64], marks: &mut [bool]) {
        self.watched.iter().for_each(|sway| marks[sway.node.index()] = false);
        self.watched_roots.iter().for_each(|id| marks[id.index()] = true);
        for Sway { node, args: [first, second, third], picks } in &self.watched {
            if marks[node.index()] {
                let holds = frozen[first.index()] > 0.0;
                marks[first.index()] = true;
                marks[second.index()] |= holds || !picks;
                marks[third.index()] |= !(holds && *picks);
            }
        }
    }

    pub(super) fn new(
        name: &str,
        mut flows: Vec<(Id, Id)>,
        invariant: Id,
        edges: Vec<Edge>,
        transitions: &[Transition],
        scope: &Scope,
        size: &mut Size,
    ) -> Result<Self, Problem> {
        let graph = &scope.graph;
        flows.retain(|&(_, rate)| graph.value(rate) != Some(0.0));
        let (input_edges, edges): (Vec<_>, Vec<_>) =
            edges.into_iter().partition(|e| transitions[e.transition].is_input());
        let is_switch = |id: Id| graph.node(id).op.is_switch();
        let rates: Vec<Id> = flows.iter().map(|flow| flow.1).collect();
        let mut roots: Vec<Id> = rates
            .iter()
            .copied()
            .chain([invariant])
            .chain(edges.iter().map(|e| e.enabled))
            .collect();
        let (nodes, mut watched_roots) = (graph.needed(&roots, |_| false), roots.clone());

        let mut moving: HashSet<Id> =
            flows.iter().map(|flow| flow.0).chain([scope.variables.time]).collect();
        for &id in &nodes {
            if !is_switch(id) && graph.node(id).args().iter().any(|arg| moving.contains(arg)) {
                moving.insert(id);
            }
        }
        let frozen = |roots: &[Id]| Program::given(graph, roots, |id| !moving.contains(&id));
        let places: HashMap<Id, usize> = flows.iter().map(|flow| flow.0).zip(0..).collect();
        let mut watches = Vec::new();
        for &node in &nodes {
            if let (Op::Switch(switch), &[argument]) =
                (graph.node(node).op, graph.node(node).args())
                && moving.contains(&argument)
            {
                let level = compared_level(graph, argument, &moving)
                    .filter(|l| switch == Switch::Sign && l.0 != scope.variables.time);
                let program = size.add(frozen(&[argument]))?;
                let reads =
                    program.leaves().iter().filter_map(|leaf| places.get(leaf).copied()).collect();
                watches.push(Watch { node, switch, argument, program, level, reads });
            }
        }
        let mut swayed: HashSet<Id> = watches.iter().map(|watch| watch.node).collect();
        let mut watched = Vec::new();
        for (id, node) in nodes.iter().map(|&id| (id, *graph.node(id))) {
            if swayed.contains(&id) || node.args().iter().any(|arg| swayed.contains(arg)) {
                swayed.insert(id);
                let args =
                    [0, 1, 2].map(|place| *node.args().get(place).unwrap_or(&node.args()[0]));
                watched.push(Sway {
                    node: id,
                    args,
                    picks: matches!(node.op, Op::Select | Op::Pick),
                });
                roots.extend(node.args().iter().filter(|_| is_switch(id)));
            }
        }
        watched.reverse();
        if !watched.iter().any(|sway| sway.picks) {
            watched.clear();
        }
        watched_roots.retain(|root| !watched.is_empty() && swayed.contains(root));
        let switches: Vec<Id> = nodes.into_iter().filter(|&id| is_switch(id)).collect();
        let is_curved = |op| {
            use Function::{Cos, Exp, Sin, Tanh};
            matches!(op, Op::Pow | Op::Div | Op::Call(Exp | Tanh | Sin | Cos))
        };
        Ok(Self {
            fused_rates: Fused::new(&frozen(&rates), &rates),
            watched,
            watched_roots,
            shown_states: scope
                .outputs
                .iter()
                .map(|&id| {
                    (graph.node(id).op == Op::Leaf && id != scope.variables.time)
                        .then(|| places.get(&id).copied())
                })
                .collect(),
            revisions: None,
            has_curved_rates: frozen(&rates).ops().any(is_curved),
            name: name.to_owned(),
            has_choices: edges.iter().any(|edge| !transitions[edge.transition].urgent),
            invariant_program: size.add(Program::new(graph, &[invariant]))?,
            decide: size.add(Program::new(graph, &switches))?,
            settle: size.add(Program::given(graph, &roots, is_switch))?,
            rates: size.add(frozen(&rates))?,
            unfrozen_rates: size.add(Program::new(graph, &rates))?,
            rate_switches: graph
                .needed(&rates, is_switch)
                .into_iter()
                .filter(|&id| is_switch(id))
                .collect(),
            flows,
            invariant,
            edges,
            input_edges,
            switches,
            watches,
        })
    }
}

/// Recognises `x` and `x - level`, either way round, where only the variable `x` moves.
fn compared_level(graph: &Graph, argument: Id, moving: &HashSet<Id>) -> Option<(Id, Option<Id>)> {
    let node = graph.node(argument);
    match (node.op, node.args()) {
        (Op::Leaf, _) => Some((argument, None)),
        (Op::Sub, &[a, b]) => [(a, b), (b, a)]
            .into_iter()
            .find(|(x, level)| graph.node(*x).op == Op::Leaf && !moving.contains(level))
            .map(|(x, level)| (x, Some(level))),
        _ => None,
    }
}
