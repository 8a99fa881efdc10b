//! Failures of hioco: whether one can be trusted, and how it reads in that relation's terms.

use std::sync::Arc;

use indexmap::IndexMap;

use super::hioco::{self, Out, Step, Trajectory};
use super::setup::ConformanceOracle;
use crate::adapter::{Adapter, ModelAdapter};
use crate::case::Case;
use crate::closeness::{Conformance, EXACT, Judge, Relation};
use crate::oracle::TestSetup;
use crate::report::{FailureKind, Violation};
use crate::trace::Trace;
use crate::words::{self, brief};

/// How many parts of a long trace are shown.
const SHOWN: usize = 9;

/// The solver's tolerance under hioco, and a looser one to see how much it matters.
pub const EXACT_SOLVER: f64 = 1e-13;
const ROUGH_SOLVER: f64 = 1e-9;

/// Each jump can magnify the solver's error. If by the time of a violation the SUT no longer agrees
/// even with itself, this gives the duration that can still be judged, and why.
pub fn trusted_until(
    oracle: &ConformanceOracle,
    case: &Case,
    violation: Option<&Violation>,
    cancelled: &dyn Fn() -> bool,
) -> Option<(f64, String)> {
    let is_exact = oracle.conformance.relation == Relation::Hioco;
    let violation = violation.filter(|violation| is_exact && !violation.kind.is_breakdown())?;
    let setup = &oracle.setup;
    let sut = setup.sut.model()?;
    let fine = solve(setup, sut, EXACT_SOLVER, case, cancelled);
    let rough = solve(setup, sut, ROUGH_SOLVER, case, cancelled);
    let conformance = Conformance { duration: case.duration, ..oracle.conformance.clone() };
    let time = Judge::new(&fine, &rough, &conformance).first_violation()?.time;
    let why = format!(
        "from t = {} the run is too sensitive to rounding to be judged exactly",
        brief(time)
    );
    // The runs parted somewhere in the step before, and a row needs the step after it too.
    let duration = (time - 2.0 * setup.grid.step()).max(0.0);
    (time <= violation.time).then_some((duration, why))
}

/// The trace of a model on a case whose actions have their times of sending, at a solver tolerance.
fn solve(
    setup: &TestSetup,
    model: &ModelAdapter,
    tolerance: f64,
    case: &Case,
    cancelled: &dyn Fn() -> bool,
) -> Trace {
    let sent = case.sendings(setup.grid);
    let mut model = model.clone();
    model.limits.tolerance = Some(tolerance);
    let adapter = Adapter::Model(Arc::new(model));
    let mut system = setup.instance(&adapter);
    // A run that halts leaves a short trace, which the comparison then finds.
    let _ = system.play(case, &sent, setup.steps(case), cancelled);
    system.take_trace()
}

/// Puts the trace so far, what was allowed and what was seen in place of the violation's detail.
/// It leaves the detail alone if the specification cannot follow the trace.
pub fn explain(violation: &mut Violation, oracle: &ConformanceOracle, case: &Case, sut: &Trace) {
    if let Some(detail) = explanation(violation, oracle, case, sut) {
        violation.detail = detail;
    }
}

fn explanation(
    violation: &Violation,
    oracle: &ConformanceOracle,
    case: &Case,
    sut: &Trace,
) -> Option<String> {
    let unexpected =
        violation.action.as_deref().filter(|_| violation.kind == FailureKind::UnexpectedAction);
    let near = sut.rows_between(violation.time * (1.0 - EXACT), violation.time * (1.0 + EXACT));
    let rows_before = match unexpected {
        Some(name) => near
            .clone()
            .rfind(|&row| sut.action_at(row).is_some_and(|action| *action.name == *name))?,
        None => near.start,
    };
    let end = match violation.kind {
        // Values part somewhere in the step before their row.
        FailureKind::Value => sut.times()[..near.start].last().copied().unwrap_or(0.0),
        _ => violation.time,
    };
    let steps = hybrid_trace(&oracle.setup, case, sut, rows_before, end);
    let names = oracle.setup.interface.parameters.iter().map(|parameter| parameter.name.as_str());
    let parameters: Vec<(&str, f64)> = names.zip(case.parameters.iter().copied()).collect();
    let states = hioco::after(&oracle.spec.model()?.model, &parameters, &steps).ok()?;
    let after = describe(&steps);
    if violation.kind == FailureKind::Value {
        let seen = &violation.detail;
        return Some(format!(
            "after:   {after}\nallowed: the specification's trajectories\nseen:    another: {seen}"
        ));
    }
    let allowed = words::list(hioco::out(&states).iter().map(Out::to_string));
    let action =
        unexpected.or_else(|| near.clone().find_map(|row| Some(&*sut.action_at(row)?.name)));
    let seen = action.map_or(Out::Xi, |name| Out::Action(name.to_owned()));
    Some(format!("after:   {after}\nallowed: {{{allowed}}}\nseen:    {seen}"))
}

/// The first `rows` of a trace and the time after them up to `end`, with the inputs.
fn hybrid_trace(setup: &TestSetup, case: &Case, trace: &Trace, rows: usize, end: f64) -> Vec<Step> {
    let mut steps = Vec::new();
    let mut boundary = 0;
    let mut first_row = 0;
    let mut start = 0.0;
    let actions = trace.action_rows().iter().take_while(|action| action.row < rows);
    for action in actions.map(Some).chain([None]) {
        let last_row = action.map_or(rows, |action| action.row);
        let until = action.map_or(end.max(start), |action| trace.times()[action.row]);
        let mut trajectory = Trajectory::new(until - start);
        for row in first_row..last_row {
            for (signal, name) in trace.names().enumerate() {
                trajectory =
                    trajectory.output(trace.times()[row] - start, name, trace.column(signal)[row]);
            }
        }
        while boundary == 0 || setup.grid.time(boundary) < until {
            let time = setup.grid.time(boundary);
            for (input, signal) in setup.interface.inputs.iter().zip(&case.signals) {
                trajectory = trajectory.input(time - start, &input.name, signal.at(time));
            }
            boundary += 1;
        }
        steps.push(Step::Trajectory(trajectory));
        steps.extend(action.map(|action| Step::Action(action.name.to_string())));
        first_row = last_row;
        start = until;
    }
    steps
}

/// "flow to t = 2.01 (y = 18), OFF, flow to t = 3 (y = 6.7)".
fn describe(steps: &[Step]) -> String {
    let mut time = 0.0;
    let mut parts = Vec::new();
    for step in steps {
        match step {
            Step::Action(name) => parts.push(words::printable(name)),
            Step::Trajectory(trajectory) if trajectory.duration() > 0.0 => {
                time += trajectory.duration();
                parts.push(format!("flow to t = {}{}", brief(time), final_values(trajectory)));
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

/// " (y = 18)", or nothing if no output is known at the trajectory's end.
fn final_values(trajectory: &Trajectory) -> String {
    let at_end = trajectory.outputs().filter(|&(time, _, _)| time == trajectory.duration());
    let last: IndexMap<_, _> = at_end.map(|(_, name, value)| (name, value)).collect();
    let values =
        words::list(last.iter().map(|(name, &value)| format!("{name} = {}", brief(value))));
    if last.is_empty() { values } else { format!(" ({values})") }
}
