//! Tells the search what a case reaches: in the specification if that is a model, and else in the outputs.

use std::cell::Cell;

use indexmap::IndexSet;

use super::deadline::Deadline;
use crate::adapter::ModelAdapter;
use crate::campaign::plan::Plan;
use crate::case::Case;
use crate::closeness::{Conformance, Judge};
use crate::expr::{Id, Program};
use crate::model::Model;
use crate::oracle::Outcome;
use crate::oracle::conformance::{ReferenceRun, run_watched};
use crate::search::{self, Coverage, CoverageProbe, Layout, Watcher};
use crate::sim::{Firing, Path, Run};
use crate::trace::{Action, Origin, Trace};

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
/// Without a model, an output's usual range is taken to be this many times its ε on either side of 0.
const EPSILONS_IN_RANGE: f64 = 16.0;
/// Stands for an ε that is not known. The regions outside the usual range grow, so any size will do.
const UNKNOWN_EPSILON: f64 = 1e-3;

pub struct Probe<'a> {
    plan: &'a Plan,
    layout: Layout,
    model: Option<WatchedModel<'a>>,
}

/// A specification that is run alone, with what is read off it at each step.
struct WatchedModel<'a> {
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

impl<'a> Probe<'a> {
    /// One that sees nothing, for a search that does not ask.
    pub fn blind(plan: &'a Plan) -> Self {
        Self { plan, layout: Layout::default(), model: None }
    }

    /// It sees nothing once the deadline has passed.
    pub fn new(
        plan: &'a Plan,
        cancelled: &'a (dyn Fn() -> bool + Sync),
        deadline: Deadline,
    ) -> Self {
        let spec = plan.conformance.as_ref().and_then(|conformance| conformance.spec.model());
        let model = spec.map(|spec| WatchedModel::new(plan, spec, cancelled, deadline));
        let mut layout =
            model.as_ref().map_or_else(|| layout_of_outputs(plan), WatchedModel::layout);
        layout.number_goals();
        Self { plan, layout, model }
    }

    /// The same probe, with another deadline.
    pub fn until(self, deadline: Deadline) -> Self {
        Self { model: self.model.map(|model| WatchedModel { deadline, ..model }), ..self }
    }

    /// What a test reached. It holds no trace, as it may wait long for the generator.
    pub fn of_test(&self, case: &Case, outcome: &Outcome) -> Option<Coverage> {
        if self.model.is_some() {
            return self
                .look(case)
                .map(|coverage| Coverage { trace: coverage.trace.slice(0..0), ..coverage });
        }
        let is_blind = self.layout.goals.is_empty();
        (!is_blind).then(|| {
            self.of_trace(outcome.expected().unwrap_or(&outcome.run.trace), &outcome.run.case)
        })
    }

    /// A trace counts as the run of a model with one mode, whose transitions are the output actions.
    fn of_trace(&self, trace: &Trace, as_sent: &Case) -> Coverage {
        let mut watcher = Watcher::new(&self.layout);
        let mut values = Vec::new();
        for row in 0..trace.times().len() {
            values.clear();
            values.extend((0..self.layout.observed).map(|signal| trace.column(signal)[row]));
            watcher.see(0, &values, &[]);
        }
        let firing = |action: &Action| {
            let transition = self
                .plan
                .setup
                .interface
                .output_actions
                .iter()
                .position(|name| *name == action.name)?;
            Some(Firing { time: trace.times()[action.row], transition, target: 0 })
        };
        let outputs = trace.action_rows().iter().filter(|action| action.origin == Origin::System);
        let path = Path { initial_mode: 0, firings: outputs.filter_map(firing).collect() };
        let sent: Vec<usize> = as_sent.actions.iter().map(|request| request.action).collect();
        watcher.finish(&path, &sent, trace.slice(0..0))
    }
}

fn layout_of_outputs(plan: &Plan) -> Layout {
    let interface = &plan.setup.interface;
    let range = |signal: usize| {
        let epsilon =
            plan.conformance.as_ref().map(|oracle| oracle.conformance.tolerances[signal].absolute);
        let size =
            EPSILONS_IN_RANGE * epsilon.filter(|&epsilon| epsilon > 0.0).unwrap_or(UNKNOWN_EPSILON);
        (-size, size)
    };
    Layout {
        ranges: (0..interface.outputs.len()).map(range).collect(),
        observed: interface.outputs.len(),
        switches: vec![Vec::new()],
        transitions: interface.output_actions.len(),
        ..Layout::default()
    }
}

impl CoverageProbe for Probe<'_> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn is_cheap(&self) -> bool {
        self.model.is_some()
    }

    fn look(&self, case: &Case) -> Option<Coverage> {
        let model = self.model.as_ref()?;
        let mut watchers =
            Vec::from_iter((0..model.automata()).map(|_| Watcher::new(&self.layout)));
        let run = model.run(case, |automaton, mode, quantities, switches| {
            watchers[automaton].see(mode, quantities, switches);
        })?;
        let mut path = run.path?;
        path.firings.retain(|firing| firing.time <= case.duration);
        let sent: Vec<usize> = run.sent.iter().map(|sending| sending.action).collect();
        let no_trace = run.trace.slice(0..0);
        let whole = watchers.pop()?.finish(&path, &sent, run.trace);
        let others = watchers.into_iter();
        Some(
            others
                .map(|other| other.finish(&Path::default(), &[], no_trace.clone()))
                .fold(whole, join),
        )
    }

    fn differ(&self, a: &Trace, b: &Trace) -> bool {
        self.plan.conformance.as_ref().is_some_and(|oracle| {
            let conformance = Conformance { max_jumps: None, ..oracle.conformance.clone() };
            Judge::new(a, b, &conformance).first_violation().is_some()
        })
    }
}

impl<'a> WatchedModel<'a> {
    fn new(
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

    /// How many modes it is in at a time.
    fn automata(&self) -> usize {
        let model = &self.spec.model;
        if is_watched_by_mode(model) { model.automata.len() } else { 1 }
    }

    fn layout(&self) -> Layout {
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
        for number in 0..runs as u64 {
            let case = search::random_case(&self.plan.space, &mut search::stream(0, number));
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
    fn run(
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

/// Adds what another automaton reached in the same run.
fn join(mut whole: Coverage, other: Coverage) -> Coverage {
    whole.features.extend(other.features);
    whole.features.sort_unstable();
    whole.features.dedup();
    for (peak, other) in whole.peaks.iter_mut().zip(other.peaks) {
        *peak = peak.max(other);
    }
    for (count, other) in whole.counts.iter_mut().zip(other.counts) {
        *count = count.wrapping_add(other);
    }
    whole
}

/// The switches in a mode's expressions and in the outputs, each with its argument.
fn switches(model: &Model, expressions: &[Id]) -> Vec<(Id, Id)> {
    let roots = [expressions, &model.outputs].concat();
    let nodes =
        model.graph.needed(&roots, |_| false).into_iter().map(|id| (id, model.graph.node(id)));
    let switches = nodes.filter(|(_, node)| node.op.is_switch());
    switches.map(|(id, node)| (id, node.args()[0])).take(MOST_SWITCHES).collect()
}
