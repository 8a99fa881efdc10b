//! Runs the specification for the search, and says what each run reached.

use indexmap::IndexSet;

use crate::adapter::ModelAdapter;
use crate::case::{Case, Space};
use crate::closeness::{Conformance, Judge};
use crate::expr::{Id, Program};
use crate::model::{Mode, Model};
use crate::oracle::conformance::{self, Outcome, TestSetup};
use crate::search::{self, Coverage, CoverageProbe, Layout, Watcher};
use crate::sim::{Firing, Path, Run};
use crate::trace::{Origin, Trace};

/// So many random runs give each quantity's usual range.
const PILOTS: u64 = 24;
/// The most switches that are watched in one mode.
const MOST_SWITCHES: usize = 256;

pub struct SpecProbe<'a> {
    rig: &'a TestSetup,
    layout: Layout,
    quantities: Vec<Id>,
    /// For each mode: its switches with their arguments, and what computes those and the quantities.
    modes: Vec<(Vec<(Id, Id)>, Program)>,
    cancelled: &'a (dyn Fn() -> bool + Sync),
}

fn switches(model: &Model, mode: &Mode) -> Vec<(Id, Id)> {
    let edges = || mode.edges.iter().chain(&mode.input_edges);
    let resets =
        edges().flat_map(|edge| &model.transitions[edge.transition].reset.pairs).map(|pair| pair.1);
    let roots: Vec<Id> = edges()
        .map(|edge| edge.enabled)
        .chain(resets)
        .chain(mode.switches.iter().chain(&model.outputs).copied())
        .collect();
    let nodes =
        model.graph.needed(&roots, |_| false).into_iter().map(|id| (id, model.graph.node(id)));
    nodes
        .filter(|(_, node)| node.op.is_switch())
        .map(|(id, node)| (id, node.args()[0]))
        .take(MOST_SWITCHES)
        .collect()
}

impl<'a> SpecProbe<'a> {
    /// One that sees nothing, for a search that does not ask.
    pub fn blind(rig: &'a TestSetup) -> Self {
        Self {
            rig,
            layout: Layout::default(),
            quantities: Vec::new(),
            modes: Vec::new(),
            cancelled: &|| false,
        }
    }

    pub fn new(
        rig: &'a TestSetup,
        space: &Space,
        cancelled: &'a (dyn Fn() -> bool + Sync),
    ) -> Self {
        let mut scout = Self { cancelled, ..Self::blind(rig) };
        match rig.spec.model() {
            Some(spec) => scout.watch_model(spec, space),
            None => {
                // Nothing is known of the outputs' sizes but their tolerances.
                let size = |tolerance: &crate::closeness::Tolerance| {
                    16.0 * Some(tolerance.absolute).filter(|&size| size > 0.0).unwrap_or(1e-3)
                };
                scout.layout.ranges = rig
                    .conformance
                    .tolerances
                    .iter()
                    .map(|tolerance| (-size(tolerance), size(tolerance)))
                    .collect();
                scout.layout.observed = rig.interface.outputs.len();
                (scout.layout.switches, scout.layout.transitions) =
                    (vec![Vec::new()], rig.interface.output_actions.len());
            }
        }
        scout.layout.number_goals();
        scout
    }

    fn watch_model(&mut self, spec: &ModelAdapter, space: &Space) {
        let (model, mut numbers) = (&*spec.model, IndexSet::new());
        let mut quantities: IndexSet<Id> = model
            .variables
            .states
            .iter()
            .map(|state| state.1)
            .chain(model.outputs.iter().copied())
            .collect();
        self.layout.observed = quantities.len();
        quantities.extend(model.variables.inputs.iter().chain(&model.variables.parameters));
        self.quantities = quantities.into_iter().collect();
        for mode in &model.modes {
            let switches = switches(model, mode);
            let roots: Vec<Id> = switches
                .iter()
                .map(|switch| switch.0)
                .chain(self.quantities.iter().copied())
                .collect();
            self.layout
                .switches
                .push(switches.iter().map(|switch| numbers.insert_full(switch.0).0).collect());
            self.modes.push((switches, Program::new(&model.graph, &roots)));
        }
        (self.layout.switch_count, self.layout.transitions) =
            (numbers.len(), model.transitions.len());
        let mut ranges = vec![(f64::INFINITY, f64::NEG_INFINITY); self.quantities.len()];
        for pilot in 0..PILOTS {
            self.run(
                spec,
                &search::random_case(space, &mut search::stream(0, pilot)),
                |_, quantities, _| {
                    for (range, &value) in
                        ranges.iter_mut().zip(quantities).filter(|(_, value)| value.is_finite())
                    {
                        *range = (range.0.min(value), range.1.max(value));
                    }
                },
            );
        }
        let widened = |(low, high): (f64, f64)| {
            if low < high { (low, high) } else { (low.min(f64::MAX), low.min(f64::MAX) + 1.0) }
        };
        self.layout.ranges = ranges.into_iter().map(widened).collect();
    }

    fn run(
        &self,
        spec: &ModelAdapter,
        case: &Case,
        mut see: impl FnMut(usize, &[f64], &[(f64, f64)]),
    ) -> Option<conformance::ReferenceRun> {
        let (graph, last) = (&spec.model.graph, self.rig.grid.index_until(case.duration));
        let (mut registers, mut quantities, mut switched) =
            (graph.registers::<f64>(), Vec::new(), Vec::new());
        let watch = |boundary: usize, run: &mut Run<'_>| {
            let (switches, program) = &self.modes[run.mode()];
            registers[..run.variables().len()].copy_from_slice(run.variables());
            program.run(graph, &mut registers);
            quantities.clear();
            quantities.extend(self.quantities.iter().map(|&id| registers[id]));
            switched.clear();
            switched.extend(
                switches.iter().map(|&(switch, argument)| (registers[switch], registers[argument])),
            );
            if boundary <= last {
                see(run.mode(), &quantities, &switched);
            }
        };
        conformance::watched(self.rig, spec, spec.choices, case, self.cancelled, watch).ok()
    }

    /// What a test reached: by the model, or else by the specification's outputs.
    pub fn after(&self, case: &Case, outcome: &Outcome) -> Option<Coverage> {
        if self.rig.spec.model().is_some() || self.layout.goals.is_empty() {
            return self
                .look(case)
                .map(|sight| Coverage { trace: sight.trace.slice(0..0), ..sight });
        }
        let (trace, mut watcher, mut row) =
            (&outcome.reference, Watcher::new(&self.layout), Vec::new());
        for index in 0..trace.times().len() {
            row.clear();
            row.extend((0..self.layout.observed).map(|signal| trace.column(signal)[index]));
            watcher.see(0, &row, &[]);
        }
        let firings =
            trace.action_rows().iter().filter(|action| action.origin == Origin::System).filter_map(
                |action| {
                    let transition = self
                        .rig
                        .interface
                        .output_actions
                        .iter()
                        .position(|name| *name == action.name)?;
                    Some(Firing { time: trace.times()[action.row], transition, target: 0 })
                },
            );
        let sent: Vec<usize> = outcome.case.actions.iter().map(|request| request.action).collect();
        Some(watcher.finish(
            &Path { initial_mode: 0, firings: firings.collect() },
            &sent,
            trace.slice(0..0),
        ))
    }
}

impl CoverageProbe for SpecProbe<'_> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn is_cheap(&self) -> bool {
        !self.modes.is_empty()
    }

    fn look(&self, case: &Case) -> Option<Coverage> {
        let (spec, mut watcher) =
            (self.rig.spec.model().filter(|_| self.is_cheap())?, Watcher::new(&self.layout));
        let lead = self.run(spec, case, |mode, quantities, switches| {
            watcher.see(mode, quantities, switches)
        })?;
        let mut path = lead.path?;
        path.firings.retain(|firing| firing.time <= case.duration);
        let sent: Vec<usize> = lead.sent.iter().map(|sending| sending.action).collect();
        Some(watcher.finish(&path, &sent, lead.trace))
    }

    fn differ(&self, a: &Trace, b: &Trace) -> bool {
        Judge::new(a, b, &Conformance { max_jumps: None, ..self.rig.conformance.clone() })
            .first_violation()
            .is_some()
    }
}
