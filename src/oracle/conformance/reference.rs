//! Runs the specification on its own.

use super::{Abort, TestSetup};
use crate::adapter::{ModelAdapter, System};
use crate::case::Requests;
use crate::case::{Case, Sending};
use crate::error::Error;
use crate::sim::{Choices, Halt, Path, Recording, Run, Simulation};
use crate::trace::Trace;
use crate::words::brief;

/// What the specification did in one test.
pub struct ReferenceRun {
    pub trace: Trace,
    /// Known if the specification is a model.
    pub path: Option<Path>,
    pub sent: Vec<Sending>,
    pub halt: Option<Halt>,
    pub delays_used: usize,
}

pub fn model(
    rig: &TestSetup,
    spec: &ModelAdapter,
    choices: Choices,
    case: &Case,
    cancelled: &dyn Fn() -> bool,
) -> Result<ReferenceRun, Abort> {
    run(rig, spec, choices, case, cancelled, None::<fn(usize, &mut Run<'_>)>)
}

/// `watch` is shown the run at each step boundary, before any action is sent.
pub fn watched<'m>(
    rig: &TestSetup,
    spec: &'m ModelAdapter,
    choices: Choices,
    case: &Case,
    cancelled: &dyn Fn() -> bool,
    watch: impl FnMut(usize, &mut Run<'m>),
) -> Result<ReferenceRun, Abort> {
    run(rig, spec, choices, case, cancelled, Some(watch))
}

fn run<'m>(
    rig: &TestSetup,
    spec: &'m ModelAdapter,
    choices: Choices,
    case: &Case,
    cancelled: &dyn Fn() -> bool,
    mut watch: Option<impl FnMut(usize, &mut Run<'m>)>,
) -> Result<ReferenceRun, Abort> {
    let (steps, mut inputs) = (rig.steps(case), Vec::new());
    let mut requests = Requests::new(case, rig.grid, &rig.min_gaps);
    let mut recording = Recording::new(&spec.model);
    recording.trace.reserve(steps + 16);
    case.inputs_at(0.0, &mut inputs);
    let mut simulation = Simulation::new(
        spec.begin(&case.parameters, &inputs).map_err(|halt| broken(spec, &halt))?,
        choices,
        &case.delays,
    );
    let mut drive = || {
        simulation.settle(&mut recording)?;
        let (grid, names, mut boundary, mut change) =
            (rig.grid, &rig.interface.input_actions, 0, 0);
        while !cancelled() {
            recording.trace.sample(grid.time(boundary), simulation.run.outputs());
            watch.iter_mut().for_each(|watch| watch(boundary, &mut simulation.run));
            while let Some(action) = requests.send_next(boundary, |action, _| {
                !simulation.run.input_edges(&names[action]).is_empty()
            }) {
                simulation.send(&names[action], &mut recording)?;
            }
            if boundary == steps {
                break;
            } else if boundary >= change {
                case.inputs_at(grid.time(boundary), &mut inputs);
                simulation.run.set_inputs(&inputs);
                change = case.next_change(grid, boundary);
            }
            let (now, end) = (boundary, steps.min(change).min(requests.next_arrival(boundary)));
            boundary += 1;
            if watch.is_none() {
                let is_waiting = |name: &str| requests.is_waiting(name, names, now);
                let boundaries = boundary..end.min(simulation.next_plan(grid));
                boundary = simulation.run.dense_output(
                    grid,
                    boundaries,
                    is_waiting,
                    &spec.outputs,
                    &mut recording.trace,
                );
            }
            simulation.advance(grid.time(boundary), &mut recording)?;
        }
        Ok(())
    };
    let halt = drive().err();
    Ok(ReferenceRun {
        trace: recording.trace,
        path: Some(recording.path),
        sent: requests.sent,
        halt,
        delays_used: simulation.delays_used(),
    })
}

/// A specification that is not a model cannot say what it enables, so it is taken to enable all.
pub fn system(
    rig: &TestSetup,
    spec: &mut System<'_>,
    case: &Case,
    cancelled: &dyn Fn() -> bool,
) -> Result<ReferenceRun, Abort> {
    let mut requests = Requests::new(case, rig.grid, &rig.min_gaps);
    for boundary in 0..=rig.steps(case) {
        while requests.send_next(boundary, |_, _| true).is_some() {}
    }
    if let Err(fault) = spec.play(case, &requests.sent, rig.steps(case), cancelled) {
        let fault = Abort::unless_in_test(fault, "specification")?;
        let message =
            format!("the specification broke down at t = {}: {fault}", brief(fault.time()));
        return Err(Abort::Specification(Error::unavailable(message)));
    }
    let trace = spec.take_trace();
    check_extent(&trace, case.duration, rig.conformance.widest_tau())?;
    Ok(ReferenceRun { trace, path: None, sent: requests.sent, halt: None, delays_used: 0 })
}

/// Two records that both leave out part of the test would pass. One may be as coarse as it likes.
fn check_extent(trace: &Trace, duration: f64, tau: f64) -> Result<(), Abort> {
    let (first, last) = trace.ends();
    let covers =
        |slack: f64| !trace.times().is_empty() && first <= slack && duration - last <= slack;
    let widest_gap = || trace.times().windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max);
    if trace.signals().is_empty() || covers(tau) || covers(tau + 1.001 * widest_gap()) {
        return Ok(());
    }
    let extent = match trace.times() {
        [] => "has no values".to_owned(),
        _ => format!("runs only from t = {} to {}", brief(first), brief(last)),
    };
    let message = format!(
        "the specification's record {extent}, and the test lasts until {}",
        brief(duration)
    );
    Err(Abort::Specification(Error::unavailable(message)))
}

pub fn broken(spec: &ModelAdapter, halt: &Halt) -> Abort {
    Abort::Specification(Error::in_file(&spec.model.path, halt))
}
