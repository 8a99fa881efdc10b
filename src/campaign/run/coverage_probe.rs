//! Tells the search what a case reaches: in the specification if that is a model, and else in the outputs.

use indexmap::IndexSet;

use crate::adapter::ModelAdapter;
use crate::campaign::plan::Plan;
use crate::case::Case;
use crate::closeness::{Conformance, Judge};
use crate::expr::{Id, Program};
use crate::model::{Mode, Model};
use crate::oracle::Outcome;
use crate::oracle::conformance::{ReferenceRun, run_watched};
use crate::search::{self, Coverage, CoverageProbe, Layout, Watcher};
use crate::sim::{Firing, Path, Run};
use crate::trace::{Action, Origin, Trace};

/// So many random runs of a model give each quantity's usual range.
const SAMPLE_RUNS: u64 = 24;
/// The most switches that are watched in one mode, which bounds the cost of a step.
const MOST_SWITCHES: usize = 256;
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
    modes: Vec<WatchedMode>,
    cancelled: &'a (dyn Fn() -> bool + Sync),
}

struct WatchedMode {
    /// Each switch with its argument.
    switches: Vec<(Id, Id)>,
    /// Computes those and the quantities.
    program: Program,
}

impl<'a> Probe<'a> {
    /// One that sees nothing, for a search that does not ask.
    pub fn blind(plan: &'a Plan) -> Self {
        Self { plan, layout: Layout::default(), model: None }
    }

    pub fn new(plan: &'a Plan, cancelled: &'a (dyn Fn() -> bool + Sync)) -> Self {
        let spec = plan.conformance.as_ref().and_then(|conformance| conformance.spec.model());
        let model = spec.map(|spec| WatchedModel::new(plan, spec, cancelled));
        let mut layout =
            model.as_ref().map_or_else(|| layout_of_outputs(plan), WatchedModel::layout);
        layout.number_goals();
        Self { plan, layout, model }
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
        let mut watcher = Watcher::new(&self.layout);
        let run = model
            .run(case, |mode, quantities, switches| watcher.see(mode, quantities, switches))?;
        let mut path = run.path?;
        path.firings.retain(|firing| firing.time <= case.duration);
        let sent: Vec<usize> = run.sent.iter().map(|sending| sending.action).collect();
        Some(watcher.finish(&path, &sent, run.trace))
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
    ) -> Self {
        let model = &*spec.model;
        let mut quantities = states_and_outputs(model);
        quantities.extend(model.variables.inputs.iter().chain(&model.variables.parameters));
        let quantities: Vec<Id> = quantities.into_iter().collect();
        let watch = |mode| {
            let switches = switches(model, mode);
            let roots: Vec<Id> = switches
                .iter()
                .map(|&(switch, _)| switch)
                .chain(quantities.iter().copied())
                .collect();
            WatchedMode { program: Program::new(&model.graph, &roots), switches }
        };
        let modes = model.modes.iter().map(watch).collect();
        Self { plan, spec, quantities, modes, cancelled }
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
        for number in 0..SAMPLE_RUNS {
            let case = search::random_case(&self.plan.space, &mut search::stream(0, number));
            self.run(&case, |_, quantities, _| {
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

    /// At each step boundary, `see` is given the mode, the quantities, and the value and the argument
    /// of each of the mode's switches. `None` if the model cannot start.
    fn run(
        &self,
        case: &Case,
        mut see: impl FnMut(usize, &[f64], &[(f64, f64)]),
    ) -> Option<ReferenceRun> {
        let graph = &self.spec.model.graph;
        let last_boundary = self.plan.setup.grid.index_until(case.duration);
        let mut registers = graph.registers::<f64>();
        let mut quantities = Vec::new();
        let mut switches = Vec::new();
        let mut watch = |boundary: usize, run: &mut Run<'_>| {
            if boundary > last_boundary {
                return;
            }
            let mode = &self.modes[run.compiled_mode()];
            registers[..run.variables().len()].copy_from_slice(run.variables());
            mode.program.run(graph, &mut registers);
            quantities.clear();
            quantities.extend(self.quantities.iter().map(|&id| registers[id]));
            switches.clear();
            switches.extend(
                mode.switches
                    .iter()
                    .map(|&(switch, argument)| (registers[switch], registers[argument])),
            );
            see(run.compiled_mode(), &quantities, &switches);
        };
        run_watched(
            &self.plan.setup,
            self.spec,
            self.spec.choices,
            case,
            self.cancelled,
            &mut watch,
        )
        .ok()
    }
}

fn states_and_outputs(model: &Model) -> IndexSet<Id> {
    let states = model.variables.states.iter().map(|state| state.1);
    states.chain(model.outputs.iter().copied()).collect()
}

/// The switches that matter in a mode, each with its argument: in its guards, resets, flows and outputs.
fn switches(model: &Model, mode: &Mode) -> Vec<(Id, Id)> {
    let edges = || mode.all_edges();
    let resets = edges().flat_map(|edge| &model.transitions[edge.transition].reset.pairs);
    let roots: Vec<Id> = edges()
        .map(|edge| edge.enabled)
        .chain(resets.map(|&(_, value)| value))
        .chain(mode.switches.iter().chain(&model.outputs).copied())
        .collect();
    let nodes =
        model.graph.needed(&roots, |_| false).into_iter().map(|id| (id, model.graph.node(id)));
    let switches = nodes.filter(|(_, node)| node.op.is_switch());
    switches.map(|(id, node)| (id, node.args()[0])).take(MOST_SWITCHES).collect()
}
