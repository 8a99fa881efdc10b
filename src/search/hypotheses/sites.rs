//! The places in a model at which a SUT may differ from it, as far as they can be read off its equations.

use std::collections::HashMap;

use indexmap::IndexSet;

use crate::expr::{Id, Op, Program, Switch};
use crate::model::{Model, StateKind};
use crate::sim::Run;
use crate::trace::Origin;

/// The most of each that are watched, which bounds the cost of a step. Switches are the bits of a word.
const MOST_SWITCHES: usize = 128;
const MOST_QUANTITIES: usize = 48;
const MOST_AUTOMATA: usize = 8;
/// The hidden states are the bits of a word.
const MOST_HIDDEN_STATES: usize = 64;
/// Events are numbered in 16 bits. The transitions and inputs past this many share numbers.
const MOST_OF_AN_EVENT: usize = 4096;
/// More than a value changes on the way to its position and back.
const ROUNDING: f64 = 1e-9;

pub struct Sites<'m> {
    pub model: &'m Model,
    /// In the order of their roles.
    pub(super) quantities: Vec<Quantity>,
    pub switches: Vec<WatchedSwitch>,
    /// Computes the quantities and the switches.
    pub(super) program: Program,
    /// The states that are no outputs, by their places among the quantities.
    pub(super) hidden_states: Vec<usize>,
    /// For each transition.
    pub(super) accesses: Vec<Access>,
    /// For each mode, a bit for each switch that it reads.
    switches_of_modes: Vec<u128>,
    /// How many automata have their modes watched.
    pub(super) automata: usize,
}

pub(super) struct Quantity {
    pub node: Id,
    pub role: Role,
    low: f64,
    inverse_width: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Input,
    /// A state that only resets change.
    Discrete,
    /// Any other state but a timer, or an output.
    Continuous,
    Parameter,
    Timer,
}

pub struct WatchedSwitch {
    pub node: Id,
    pub kind: Switch,
    pub argument: Id,
    /// Computes it. The leaves say what it reads.
    pub program: Program,
    /// Whether it reads only inputs and parameters, which a SUT knows exactly.
    pub is_exact: bool,
    /// Whether it reads time, or a state that has a flow.
    pub(super) can_move: bool,
    /// The hidden states that it reads, a bit for each.
    pub(super) reads: u64,
}

/// What a transition does with the hidden states, a bit for each.
#[derive(Clone, Copy, Default)]
pub(super) struct Access {
    /// Those that decide whether it fires, or go into other states.
    pub reads: u64,
    /// Those that matter in the mode that it enters.
    pub uncovers: u64,
    /// Those whose old values it forgets.
    pub overwrites: u64,
}

impl Quantity {
    /// Where in its usual range, from 0 to 1, a value is.
    pub fn position(&self, value: f64) -> f64 {
        (value - self.low) * self.inverse_width
    }

    /// The value at a position, if that is a whole number.
    pub fn whole_value(&self, position: f64) -> Option<i64> {
        let value = self.low + position / self.inverse_width;
        ((value - value.round()).abs() < ROUNDING).then(|| value.round() as i64)
    }
}

impl<'m> Sites<'m> {
    /// `ranges` has the usual range of each state, output, input and parameter.
    pub fn new(model: &'m Model, ranges: impl IntoIterator<Item = (Id, (f64, f64))>) -> Self {
        let quantities = quantities(model, ranges);
        let is_hidden = |node: Id| !is_set(model, node) && !model.outputs.contains(&node);
        let hidden_states: Vec<usize> = (0..quantities.len())
            .filter(|&place| is_hidden(quantities[place].node))
            .take(MOST_HIDDEN_STATES)
            .collect();
        let hidden = HiddenStates {
            model,
            nodes: hidden_states.iter().map(|&place| quantities[place].node).collect(),
        };
        let switches = switches(model, &hidden);

        let bits_of = |roots: &Vec<Id>| {
            let nodes = model.graph.needed(&[&roots[..], &model.outputs].concat(), |_| false);
            let is_read = switches.iter().map(|switch| nodes.binary_search(&switch.node).is_ok());
            is_read.enumerate().fold(0, |bits, (bit, is_read)| bits | u128::from(is_read) << bit)
        };
        let switches_of_modes = model.mode_expressions.iter().map(bits_of).collect();

        let nodes = quantities.iter().map(|quantity| quantity.node);
        let roots: Vec<Id> = nodes.chain(switches.iter().map(|switch| switch.node)).collect();
        Self {
            model,
            program: Program::new(&model.graph, &roots),
            quantities,
            switches,
            switches_of_modes,
            hidden_states,
            accesses: hidden.accesses(),
            automata: model.automata.len().min(MOST_AUTOMATA),
        }
    }

    /// The events are numbered in this order: the transitions, two for each switch, and two for each input.
    pub fn event_count(&self) -> usize {
        self.first_input_event() + 2 * self.model.variables.inputs.len().min(MOST_OF_AN_EVENT)
    }

    pub(super) fn first_flip_event(&self) -> usize {
        self.model.transitions.len().min(MOST_OF_AN_EVENT)
    }

    fn first_input_event(&self) -> usize {
        self.first_flip_event() + 2 * self.switches.len()
    }

    pub(super) fn transition_event(&self, transition: usize) -> u16 {
        (transition % MOST_OF_AN_EVENT) as u16
    }

    /// The event of a switch whose value changes by `rise`.
    pub(super) fn flip_event(&self, switch: usize, rise: f64) -> u16 {
        (self.first_flip_event() + 2 * switch + usize::from(rise > 0.0)) as u16
    }

    pub(super) fn input_event(&self, input: usize, rise: f64) -> u16 {
        (self.first_input_event() + 2 * (input % MOST_OF_AN_EVENT) + usize::from(rise > 0.0)) as u16
    }

    /// A bit for each switch that matters in the modes of a run.
    pub(super) fn switches_in(&self, run: &Run<'_>) -> u128 {
        run.modes().fold(0, |bits, mode| bits | self.switches_of_modes[mode])
    }

    /// Whether an event is a transition that changes the mode, or has an output action.
    pub(super) fn is_landmark(&self, event: u16) -> bool {
        self.is_transition(event) && {
            let transition = &self.model.transitions[usize::from(event)];
            transition.target.is_some() || matches!(transition.action, Some((_, Origin::System)))
        }
    }

    pub fn is_landmark_transition(&self, transition: usize) -> bool {
        self.is_landmark(self.transition_event(transition))
    }

    /// Whether a transition only lets an input action be sent, and does nothing with it.
    pub(super) fn is_idle(&self, transition: usize) -> bool {
        let transition = &self.model.transitions[transition];
        transition.is_input() && transition.target.is_none() && transition.reset.pairs.is_empty()
    }

    pub(super) fn is_transition(&self, event: u16) -> bool {
        usize::from(event) < self.first_flip_event()
    }
}

/// Whether the tester sets a node: it is an input or a parameter.
fn is_set(model: &Model, node: Id) -> bool {
    model.variables.inputs.contains(&node) || model.variables.parameters.contains(&node)
}

/// The quantities that are not constant, in the order of their roles.
fn quantities(model: &Model, ranges: impl IntoIterator<Item = (Id, (f64, f64))>) -> Vec<Quantity> {
    let variables = &model.variables;
    let states = variables.states.iter().map(|state| state.1);
    let kinds: HashMap<Id, StateKind> = states.zip(model.state_kinds()).collect();
    let role = |node: Id| match kinds.get(&node) {
        Some(StateKind::Discrete) => Role::Discrete,
        Some(StateKind::Timer { .. }) if !model.outputs.contains(&node) => Role::Timer,
        None if variables.inputs.contains(&node) => Role::Input,
        None if variables.parameters.contains(&node) => Role::Parameter,
        _ => Role::Continuous,
    };
    let varying = ranges.into_iter().filter(|&(node, _)| model.graph.value(node).is_none());
    let mut quantities: Vec<Quantity> = varying
        .map(|(node, (low, high))| Quantity {
            node,
            role: role(node),
            low,
            inverse_width: 1.0 / (high - low),
        })
        .collect();
    quantities.sort_by_key(|quantity| quantity.role);
    quantities.truncate(MOST_QUANTITIES);
    quantities
}

/// The switches of all modes and outputs, with the comparisons last.
fn switches(model: &Model, hidden: &HiddenStates<'_>) -> Vec<WatchedSwitch> {
    let variables = &model.variables;
    let flows = model.modes.iter().flat_map(|mode| &mode.flows);
    let moving: IndexSet<Id> = flows.map(|&(state, _)| state).chain([variables.time]).collect();
    let watch = |node: Id| {
        let Op::Switch(kind) = model.graph.node(node).op else { return None };
        let program = Program::new(&model.graph, &[node]);
        let read = || program.leaves().iter().filter(|&&id| model.graph.value(id).is_none());
        // A test of a part's mode says no more than the part's transitions do.
        if read().all(|id| variables.modes.contains(id)) {
            return None;
        }
        let is_exact = read().all(|&id| is_set(model, id));
        let can_move = read().any(|id| moving.contains(id));
        let argument = model.graph.node(node).args()[0];
        Some(WatchedSwitch {
            node,
            kind,
            argument,
            is_exact,
            can_move,
            reads: hidden.read_by(&[node]),
            program,
        })
    };
    let roots = [model.mode_expressions.concat(), model.outputs.clone()].concat();
    let nodes = model.graph.needed(&roots, |_| false).into_iter();
    let mut switches: Vec<_> = nodes.filter_map(watch).take(MOST_SWITCHES).collect();
    switches.sort_by_key(|switch| switch.kind == Switch::Sign);
    switches
}

struct HiddenStates<'m> {
    model: &'m Model,
    nodes: IndexSet<Id>,
}

impl HiddenStates<'_> {
    fn bit(&self, node: Id) -> u64 {
        self.nodes.get_index_of(&node).map_or(0, |index| 1 << index)
    }

    fn read_by(&self, roots: &[Id]) -> u64 {
        let nodes = self.model.graph.needed(roots, |_| false);
        nodes.into_iter().fold(0, |bits, node| bits | self.bit(node))
    }

    fn accesses(&self) -> Vec<Access> {
        let model = self.model;
        let of_outputs = self.read_by(&model.outputs);
        let of_modes: Vec<u64> =
            model.mode_expressions.iter().map(|roots| self.read_by(roots)).collect();
        let mut accesses = vec![Access::default(); model.transitions.len()];
        for mode in &model.modes {
            // An action takes a transition only because the guards before it do not hold.
            let mut of_actions: HashMap<&str, u64> = HashMap::new();
            for edge in mode.all_edges() {
                let leaves = edge.program.leaves().iter();
                let mut reads = leaves.fold(0, |bits, &leaf| bits | self.bit(leaf));
                let transition = &model.transitions[edge.transition];
                if let Some(action) = transition.action_name().filter(|_| transition.is_input()) {
                    let so_far = of_actions.entry(action).or_default();
                    *so_far |= reads;
                    reads = *so_far;
                }
                accesses[edge.transition].reads |= reads;
            }
        }
        for (access, transition) in accesses.iter_mut().zip(&model.transitions) {
            access.uncovers = transition.target.map_or(0, |mode| of_modes[mode] | of_outputs);
            for &(state, value) in &transition.reset.pairs {
                let read = self.read_by(&[value]);
                access.reads |= read & !self.bit(state);
                access.overwrites |= self.bit(state) & !read;
            }
        }
        accesses
    }
}
