//! A mode, compiled into the programs that the simulator runs while it is in it.

use super::budget::Budget;
use super::delay::DelayedSignal;
use super::event_function::EventFunction;
use super::moving_nodes::Moving;
use super::rates::Rates;
use super::relevance::{self, Relevance};
use super::scope::Scope;
use super::switch_updates::{FullUpdate, Updates};
use super::transition::{Edge, TickOrder, Transition};
use crate::error::Problem;
use crate::expr::{Graph, Id, Op, Program};

#[derive(Debug)]
pub struct Mode {
    /// The states that move, each with its rate.
    pub flows: Vec<(Id, Id)>,
    pub rates: Rates,
    pub invariant: Id,
    pub invariant_program: Program,
    /// The output and hidden transitions that are not sampled, in the order of the file.
    pub edges: Vec<Edge>,
    /// The input transitions, in the order of the file.
    pub input_edges: Vec<Edge>,
    /// The sampled transitions, in [`TickOrder`].
    pub tick_edges: Vec<Edge>,
    /// Whether any of `edges` has `urgent: false`.
    pub has_choices: bool,

    /// The switches of the rates, the invariant, `edges` and the delays' arguments, in order.
    pub switches: Vec<Id>,
    /// Computes `switches` from the variables.
    pub switch_program: Program,
    /// Computes the rates, the invariant and the guards from the variables and the frozen switches.
    pub frozen_program: Program,
    /// Shorter forms of those two programs, if they pay.
    pub updates: Option<Updates>,
    pub event_functions: Vec<EventFunction>,
    /// `None` if every event function always matters.
    pub relevance: Option<Relevance>,
    /// One for each of the model's columns, if none of them needs computing.
    pub direct_outputs: Option<Vec<DirectOutput>>,
    /// One for each of the model's delays.
    pub delayed_signals: Vec<DelayedSignal>,
}

impl Mode {
    /// Its edges of every kind.
    pub fn all_edges(&self) -> impl Iterator<Item = &Edge> {
        self.edges.iter().chain(&self.input_edges).chain(&self.tick_edges)
    }
}

/// An output that is just a constant, a parameter, an input or a state.
#[derive(Debug, Clone, Copy)]
pub enum DirectOutput {
    /// The state at this position among the flows.
    Moving(usize),
    /// A register that time does not change.
    Constant(Id),
}

/// A mode whose expressions are in the graph, but which has no programs yet.
pub struct LoweredMode {
    pub index: usize,
    pub flows: Vec<(Id, Id)>,
    pub invariant: Id,
    pub edges: Vec<Edge>,
}

impl LoweredMode {
    /// The nodes of its rates, invariant, guards and resets.
    pub fn expressions(&self, transitions: &[Transition]) -> Vec<Id> {
        let resets = self.edges.iter().flat_map(|edge| &transitions[edge.transition].reset.pairs);
        let values = self.flows.iter().chain(resets).map(|&(_, value)| value);
        let guards = self.edges.iter().map(|edge| edge.enabled);
        values.chain(guards).chain([self.invariant]).collect()
    }

    /// Cuts the mode's programs from the graph. It fails only if they exceed the budget.
    pub fn compile(
        self,
        transitions: &[Transition],
        scope: &Scope,
        budget: &mut Budget,
    ) -> Result<Mode, Problem> {
        let Self { index, mut flows, invariant, edges } = self;
        let graph = &scope.graph;
        let time = scope.variables.time;
        flows.retain(|&(_, rate)| graph.value(rate) != Some(0.0));
        let (input_edges, edges): (Vec<_>, Vec<_>) =
            edges.into_iter().partition(|edge| transitions[edge.transition].is_input());
        let (mut tick_edges, edges): (Vec<_>, Vec<_>) =
            edges.into_iter().partition(|edge| transitions[edge.transition].is_sampled());
        tick_edges.sort_by_key(|edge| TickOrder::of(edge, transitions));

        let (mut moving_variables, rates): (Vec<Id>, Vec<Id>) = flows.iter().copied().unzip();
        moving_variables.push(time);
        let guards = edges.iter().map(|edge| edge.enabled);
        let mut roots: Vec<Id> = rates.iter().copied().chain([invariant]).chain(guards).collect();
        roots.extend(scope.delays.iter().map(|delay| delay.argument));
        let nodes = graph.needed(&roots, |_| false);
        let moving = Moving::new(graph, time, &flows, &nodes);
        let event_functions = EventFunction::find_all(&nodes, &moving, budget)?;
        let dependents = relevance::dependents(graph, &nodes, &event_functions);

        let switches: Vec<Id> =
            nodes.into_iter().filter(|&id| graph.node(id).op.is_switch()).collect();
        let switch_program = budget.charge(Program::new(graph, &switches))?;
        let frozen_program = budget.charge(frozen_program(graph, &roots, &dependents))?;
        let full = FullUpdate {
            switches: &switches,
            switch_program: &switch_program,
            frozen_program: &frozen_program,
        };
        let delayed = scope.delays.iter().map(|delay| DelayedSignal::new(delay, &moving, budget));
        Ok(Mode {
            delayed_signals: delayed.collect::<Result<_, _>>()?,
            rates: Rates::new(&rates, &moving, budget)?,
            invariant_program: budget.charge(Program::new(graph, &[invariant]))?,
            has_choices: edges.iter().any(|edge| !transitions[edge.transition].urgent),
            updates: full.split(index, &moving_variables, &edges, transitions),
            relevance: Relevance::new(graph, &dependents, &roots),
            direct_outputs: scope.columns.iter().map(|&id| direct_output(id, &moving)).collect(),
            flows,
            invariant,
            edges,
            input_edges,
            tick_edges,
            switches,
            switch_program,
            frozen_program,
            event_functions,
        })
    }
}

/// Computes `roots` from the frozen switches. It also computes the argument of each switch among
/// `dependents`, since the search for events reads the parts of those that do not move.
fn frozen_program(graph: &Graph, roots: &[Id], dependents: &[Id]) -> Program {
    let is_switch = |id: Id| graph.node(id).op.is_switch();
    let switches = dependents.iter().filter(|&&id| is_switch(id));
    let arguments = switches.flat_map(|&id| graph.node(id).args());
    let roots: Vec<Id> = roots.iter().chain(arguments).copied().collect();
    Program::given(graph, &roots, is_switch)
}

fn direct_output(id: Id, moving: &Moving<'_>) -> Option<DirectOutput> {
    if moving.graph.node(id).op != Op::Leaf || id == moving.time {
        return None;
    }
    Some(moving.state_index(id).map_or(DirectOutput::Constant(id), DirectOutput::Moving))
}
