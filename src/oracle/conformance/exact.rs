//! Failures of hioco: whether one can be trusted, and how it reads in that relation's terms.

use std::sync::Arc;

use super::{Outcome, TestSetup};
use crate::adapter::{Adapter, System};
use crate::case::{Case, Sending};
use crate::closeness::{EXACT, Judge, Relation};
use crate::oracle::conformance::hioco::{self, Out, Step, Trajectory};
use crate::report::{FailureKind, Violation};
use crate::trace::Trace;
use crate::words::{self, brief};

/// How many parts of a long trace are shown.
const SHOWN: usize = 9;

/// The solver's tolerance under hioco, and a looser one to see how much it matters.
pub const EXACT_SOLVER: f64 = 1e-13;
const ROUGH_SOLVER: f64 = 1e-9;

/// Each jump can magnify the solver's error. If by the time of a failure the SUT no longer agrees
/// even with itself, this gives the duration that can still be judged, and why.
pub fn trusted_until(
    rig: &TestSetup,
    outcome: &Outcome,
    cancelled: &dyn Fn() -> bool,
) -> Option<(f64, String)> {
    let is_exact = rig.conformance.relation == Relation::Hioco;
    let symptom = outcome.symptom.as_ref().filter(|s| is_exact && !s.kind.is_breakdown())?;
    let (case, adapter) = (&outcome.case, rig.sut.model()?);
    let sending = |r: &crate::case::Request| Sending {
        boundary: rig.grid.index_from(r.time),
        action: r.action,
    };
    let sent: Vec<Sending> = case.actions.iter().map(sending).collect();
    let [fine, rough] = [EXACT_SOLVER, ROUGH_SOLVER].map(|tolerance| {
        let mut adapter = adapter.clone();
        adapter.limits.tolerance = Some(tolerance);
        let adapter = Adapter::Model(Arc::new(adapter));
        let mut system = System::new(&adapter, rig.interface.clone(), rig.grid);
        let _ = system.play(case, &sent, rig.steps(case), cancelled);
        system.take_trace()
    });
    let time = Judge::new(&fine, &rough, &outcome.conformance).first_violation()?.time;
    let why = format!(
        "from t = {} the run is too sensitive to rounding to be judged exactly",
        brief(time)
    );
    (time <= symptom.time).then(|| ((time - 2.0 * rig.grid.step()).max(0.0), why))
}

/// Puts the trace so far, what was allowed and what was seen in place of the symptom's detail.
pub fn explain(symptom: &mut Violation, rig: &TestSetup, case: &Case, test: &Trace) -> Option<()> {
    let unexpected =
        symptom.action.as_deref().filter(|_| symptom.kind == FailureKind::UnexpectedAction);
    let near = test.rows_between(symptom.time * (1.0 - EXACT), symptom.time * (1.0 + EXACT));
    // Values part somewhere in the step before their row.
    let (rows, time) = match (symptom.kind, unexpected) {
        (FailureKind::Value, _) => {
            (near.start, test.times()[..near.start].last().copied().unwrap_or(0.0))
        }
        (_, Some(name)) => (
            near.clone().rfind(|&row| test.action_at(row).is_some_and(|a| *a.name == *name))?,
            symptom.time,
        ),
        _ => (near.start, symptom.time),
    };
    let steps = steps(rig, case, test, rows, time);
    let names = rig.interface.parameters.iter().map(|parameter| parameter.name.as_str());
    let parameters: Vec<(&str, f64)> = names.zip(case.parameters.iter().copied()).collect();
    let states = hioco::after(&rig.spec.model()?.model, &parameters, &steps).ok()?;
    let allowed = format!("{{{}}}", words::list(hioco::out(&states).iter().map(Out::to_string)));
    let instead =
        near.filter_map(|row| test.action_at(row)).next().map(|a| Out::Action(a.name.to_string()));
    let (allowed, seen) = match (symptom.kind, unexpected) {
        (FailureKind::Value, _) => {
            ("the specification's trajectories".to_owned(), format!("another: {}", symptom.detail))
        }
        (_, Some(name)) => (allowed, Out::Action(name.to_owned()).to_string()),
        _ => (allowed, instead.unwrap_or(Out::Xi).to_string()),
    };
    symptom.detail = format!("after:   {}\nallowed: {allowed}\nseen:    {seen}", describe(&steps));
    Some(())
}

/// The first `rows` of a trace and the time after them up to `end`, with the inputs.
fn steps(rig: &TestSetup, case: &Case, trace: &Trace, rows: usize, end: f64) -> Vec<Step> {
    let (mut steps, mut boundary, mut first_row, mut start) = (Vec::new(), 0, 0, 0.0);
    let actions = trace.action_rows().iter().take_while(|action| action.row < rows);
    for action in actions.map(Some).chain([None]) {
        let (last_row, until) =
            action.map_or((rows, end.max(start)), |a| (a.row, trace.times()[a.row]));
        let mut trajectory = Trajectory::new(until - start);
        for row in first_row..last_row {
            for (signal, name) in trace.names().enumerate() {
                trajectory =
                    trajectory.output(trace.times()[row] - start, name, trace.column(signal)[row]);
            }
        }
        while boundary == 0 || rig.grid.time(boundary) < until {
            let time = rig.grid.time(boundary);
            for (input, signal) in rig.interface.inputs.iter().zip(&case.signals) {
                trajectory = trajectory.input(time - start, &input.name, signal.at(time));
            }
            boundary += 1;
        }
        steps.push(Step::Trajectory(trajectory));
        steps.extend(action.map(|action| Step::Action(action.name.to_string())));
        (first_row, start) = (last_row, until);
    }
    steps
}

/// "to t = 2.01 (y = 18), OFF, to t = 3 (y = 6.7)".
fn describe(steps: &[Step]) -> String {
    let (mut time, mut parts) = (0.0, Vec::new());
    for step in steps {
        match step {
            Step::Action(name) => parts.push(words::printable(name)),
            Step::Trajectory(trajectory) if trajectory.duration() > 0.0 => {
                time += trajectory.duration();
                let mut last = indexmap::IndexMap::new();
                last.extend(
                    trajectory
                        .outputs()
                        .filter(|o| o.0 == trajectory.duration())
                        .map(|o| (o.1, o.2)),
                );
                let values = words::list(
                    last.iter().map(|(name, &value)| format!("{name} = {}", brief(value))),
                );
                let values = if last.is_empty() { values } else { format!(" ({values})") };
                parts.push(format!("flow to t = {}{values}", brief(time)));
            }
            Step::Trajectory(_) => {}
        }
    }
    match parts.len() {
        0 => "the start".to_owned(),
        count if count <= SHOWN => parts.join(", "),
        count => format!("…, {}", parts[count - SHOWN..].join(", ")),
    }
}
