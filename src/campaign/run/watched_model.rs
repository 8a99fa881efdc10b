//! Runs a specification that is a model, and reads its quantities and switches at every step.

use std::cell::Cell;

use indexmap::IndexSet;

use super::deadline::Deadline;
use crate::adapter::ModelAdapter;
use crate::campaign::plan::Plan;
use crate::case::Case;
use crate::expr::{Id, Program};
use crate::model::Model;
use crate::oracle::conformance::{ReferenceRun, run_watched};
use crate::search::{self, Course, Layout};
use crate::sim::Run;

/// So many random runs of a model give each quantity's usual range.
const SAMPLE_RUNS: usize = 24;
/// Long tests get fewer of them, to stay within so many steps, but at least two.
const SAMPLE_STEPS: usize = 5_000_000;
/// The clock is read once in so many steps of a run, which makes its cost vanish.
const STEPS_PER_CLOCK_READING: usize = 256;
/// The most switches that are watched in one mode, which bounds the cost of a step.
const MOST_SWITCHES: usize = 256;
/// With more automata than this, a model is watched as a whole and not mode by mode. Each costs a
/// pass over all the quantities at every step.
const MOST_AUTOMATA: usize = 8;

/// A specification that is run alone, with what is read off it at each step.
pub struct WatchedModel<'a> {
    plan: &'a Plan,
    spec: &'a ModelAdapter,
    /// The states and outputs, and after them the inputs and parameters.
    quantities: Vec<Id>,
    /// Computes the quantities.
    program: Program,
    modes: Vec<WatchedMode>,
    cancelled: &'a (dyn Fn() -> bool + Sync),
    /// No run goes on past this.
    deadline: Deadline,
}

struct WatchedMode {
    /// Each switch with its argument.
    switches: Vec<(Id, Id)>,
    /// Computes those.
    program: Program,
}

impl<'a> WatchedModel<'a> {
    pub fn new(
        plan: &'a Plan,
        spec: &'a ModelAdapter,
        cancelled: &'a (dyn Fn() -> bool + Sync),
        deadline: Deadline,
    ) -> Self {
        let model = &*spec.model;
        let mut quantities = states_and_outputs(model);
        quantities.extend(model.variables.inputs.iter().chain(&model.variables.parameters));
        let quantities: Vec<Id> = quantities.into_iter().collect();
        let watch = |expressions: &Vec<Id>| {
            let switches = switches(model, expressions);
            let roots: Vec<Id> = switches.iter().map(|&(switch, _)| switch).collect();
            WatchedMode { program: Program::new(&model.graph, &roots), switches }
        };
        let modes = if is_watched_by_mode(model) {
            model.mode_expressions.iter().map(watch).collect()
        } else {
            vec![watch(&model.mode_expressions.concat())]
        };
        let program = Program::new(&model.graph, &quantities);
        Self { plan, spec, quantities, program, modes, cancelled, deadline }
    }

    /// The same, with another deadline.
    pub fn until(self, deadline: Deadline) -> Self {
        Self { deadline, ..self }
    }

    pub fn is_stopped(&self) -> bool {
        self.deadline.has_passed() || (self.cancelled)()
    }

    /// What tours of it are made on, given its own layout.
    pub fn course(&self, layout: &Layout) -> Course<'a> {
        let tau = self.plan.conformance.as_ref().map_or(0.0, |own| own.conformance.widest_tau());
        let ranges = self.quantities.iter().copied().zip(layout.ranges.iter().copied());
        Course::new(self.spec, &self.plan.space, tau, ranges)
    }

    /// How many modes it is in at a time.
    pub fn automata(&self) -> usize {
        let model = &self.spec.model;
        if is_watched_by_mode(model) { model.automata.len() } else { 1 }
    }

    pub fn layout(&self) -> Layout {
        // A switch has one number in all the modes that share it.
        let mut numbers = IndexSet::new();
        let mut number = |&(switch, _): &(Id, Id)| numbers.insert_full(switch).0;
        let switches =
            self.modes.iter().map(|mode| mode.switches.iter().map(&mut number).collect()).collect();
        Layout {
            ranges: self.usual_ranges(),
            observed: states_and_outputs(&self.spec.model).len(),
            switches,
            switch_count: numbers.len(),
            transitions: self.spec.model.transitions.len(),
            ..Layout::default()
        }
    }

    /// Each quantity's range over some random runs. One that does not move gets a width of 1.
    fn usual_ranges(&self) -> Vec<(f64, f64)> {
        let mut ranges = vec![(f64::INFINITY, f64::NEG_INFINITY); self.quantities.len()];
        let runs = (SAMPLE_STEPS / self.plan.space.last_step().max(1)).clamp(2, SAMPLE_RUNS);
        for case in search::sample_cases(&self.plan.space).take(runs) {
            self.run(&case, |_, _, quantities, _| {
                for ((low, high), &value) in ranges.iter_mut().zip(quantities) {
                    if value.is_finite() {
                        *low = low.min(value);
                        *high = high.max(value);
                    }
                }
            });
        }
        for (low, high) in ranges.iter_mut().filter(|(low, high)| low >= high) {
            *low = low.min(f64::MAX);
            *high = *low + 1.0;
        }
        ranges
    }

    /// At each step boundary, `see` is given each automaton's index and mode, the quantities, and the value
    /// and the argument of each of the mode's switches. `None` if the model cannot start, or time is up.
    pub fn run(
        &self,
        case: &Case,
        mut see: impl FnMut(usize, usize, &[f64], &[(f64, f64)]),
    ) -> Option<ReferenceRun> {
        if self.deadline.has_passed() {
            return None;
        }
        let is_late = Cell::new(false);
        let graph = &self.spec.model.graph;
        let last_boundary = self.plan.setup.grid.index_until(case.duration);
        let mut registers = graph.registers::<f64>();
        let mut quantities = Vec::new();
        let mut switches = Vec::new();
        let mut watch = |boundary: usize, run: &mut Run<'_>| {
            if boundary.is_multiple_of(STEPS_PER_CLOCK_READING) {
                is_late.set(self.deadline.has_passed());
            }
            if boundary > last_boundary {
                return;
            }
            registers[..run.variables().len()].copy_from_slice(run.variables());
            self.program.run(graph, &mut registers);
            quantities.clear();
            quantities.extend(self.quantities.iter().map(|&id| registers[id]));
            for (automaton, mode) in run.modes().enumerate().take(self.automata()) {
                let mode = if is_watched_by_mode(run.model()) { mode } else { 0 };
                let watched = &self.modes[mode];
                watched.program.run(graph, &mut registers);
                let values =
                    |&(switch, argument): &(Id, Id)| (registers[switch], registers[argument]);
                switches.clear();
                switches.extend(watched.switches.iter().map(values));
                see(automaton, mode, &quantities, &switches);
            }
        };
        run_watched(
            &self.plan.setup,
            self.spec,
            self.spec.choices,
            case,
            &|| is_late.get() || (self.cancelled)(),
            &mut watch,
        )
        .ok()
        .filter(|_| !is_late.get())
    }
}

fn states_and_outputs(model: &Model) -> IndexSet<Id> {
    let states = model.variables.states.iter().map(|state| state.1);
    states.chain(model.outputs.iter().copied()).collect()
}

fn is_watched_by_mode(model: &Model) -> bool {
    model.automata.len() <= MOST_AUTOMATA
}

/// The switches in a mode's expressions and in the outputs, each with its argument.
fn switches(model: &Model, expressions: &[Id]) -> Vec<(Id, Id)> {
    let roots = [expressions, &model.outputs].concat();
    let nodes =
        model.graph.needed(&roots, |_| false).into_iter().map(|id| (id, model.graph.node(id)));
    let switches = nodes.filter(|(_, node)| node.op.is_switch());
    switches.map(|(id, node)| (id, node.args()[0])).take(MOST_SWITCHES).collect()
}
