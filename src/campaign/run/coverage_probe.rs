//! Tells the search what a case reaches: in the specification if that is a model, and else in the outputs.

use super::deadline::Deadline;
use super::watched_model::WatchedModel;
use crate::adapter::Adapter;
use crate::campaign::plan::Plan;
use crate::case::Case;
use crate::closeness::{Conformance, Judge};
use crate::oracle::Outcome;
use crate::search::{Course, Coverage, CoverageProbe, Layout, Watcher};
use crate::sim::{Firing, Path};
use crate::trace::{Action, Origin, Trace};

/// Without a model, an output's usual range is taken to be this many times its ε on either side of 0.
const EPSILONS_IN_RANGE: f64 = 16.0;
/// Stands for an ε that is not known. The regions outside the usual range grow, so any size will do.
const UNKNOWN_EPSILON: f64 = 1e-3;
/// A run of a program of its own is taken to cost so many of a model. It is mostly far more, but
/// still more planning gains little.
const PROCESS_COST: f64 = 4.0;

pub struct Probe<'a> {
    plan: &'a Plan,
    layout: Layout,
    model: Option<WatchedModel<'a>>,
    course: Option<Course<'a>>,
}

impl<'a> Probe<'a> {
    /// One that sees nothing, for a search that does not ask.
    pub fn blind(plan: &'a Plan) -> Self {
        Self { plan, layout: Layout::default(), model: None, course: None }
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
        let course = model.as_ref().map(|model| model.course(&layout));
        Self { plan, layout, model, course: course.filter(Course::can_be_steered) }
    }

    /// The same probe, with another deadline.
    pub fn until(self, deadline: Deadline) -> Self {
        Self { model: self.model.map(|model| model.until(deadline)), ..self }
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

/// Compiled code is taken to cost what a model does.
fn cost(system: &Adapter) -> f64 {
    match system.split_wiring().0 {
        Adapter::Command(_) | Adapter::Batch(_) | Adapter::Python(..) => PROCESS_COST,
        Adapter::Loop(_, parts) => parts.iter().map(cost).fold(1.0, f64::max),
        _ => 1.0,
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

    fn course(&self) -> Option<&Course<'_>> {
        self.course.as_ref()
    }

    fn sut_cost(&self) -> f64 {
        cost(&self.plan.setup.sut)
    }

    fn is_stopped(&self) -> bool {
        self.model.as_ref().is_some_and(WatchedModel::is_stopped)
    }

    fn differ(&self, a: &Trace, b: &Trace) -> bool {
        self.plan.conformance.as_ref().is_some_and(|oracle| {
            let conformance = Conformance { max_jumps: None, ..oracle.conformance.clone() };
            Judge::new(a, b, &conformance).first_violation().is_some()
        })
    }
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

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::campaign::definition::Campaign;

    #[test]
    fn the_specification_is_not_run_once_time_is_up() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/campaigns/thermostat.yaml");
        let plan = Plan::new(&Campaign::load(path).unwrap()).unwrap();
        let case = Case::nominal(&plan.setup.interface, 1.0);
        let probe = Probe::new(&plan, &|| false, Deadline::after(None));
        assert!(probe.look(&case).is_some() && !probe.is_stopped());
        let probe = probe.until(Deadline::after(Some(Duration::ZERO)));
        assert!(probe.look(&case).is_none() && probe.is_stopped());
    }
}
