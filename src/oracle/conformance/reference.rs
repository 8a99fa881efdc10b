//! Runs the specification on its own, which fixes when the input actions are sent.

use super::setup::ConformanceOracle;
use crate::adapter::{ModelAdapter, System};
use crate::case::{Case, Requests, Sending};
use crate::error::Error;
use crate::oracle::sut_run::fault_of_test;
use crate::oracle::{Abort, TestSetup, extent};
use crate::sim::{Choices, Halt, Path, Plan, Recording, Run, Simulation};
use crate::trace::Trace;
use crate::words::{brief, rounded};

/// Room for the rows of a few jumps, so that most traces are allocated once.
const SPARE_ROWS: usize = 16;

/// What the specification did in one test.
pub struct ReferenceRun {
    pub trace: Trace,
    /// Known if the specification is a model.
    pub path: Option<Path>,
    pub sent: Vec<Sending>,
    pub halt: Option<Halt>,
    /// When it asked to end the simulation, as an FMU may.
    pub ended_at: Option<f64>,
    pub delays_used: usize,
    /// Whether it was sent an input action that it did not enable, after which it specifies nothing.
    pub ignored_an_input: bool,
}

impl ReferenceRun {
    /// Of a specification that is no model.
    pub fn of_system(trace: Trace, sent: Vec<Sending>, ended_at: Option<f64>) -> Self {
        Self {
            trace,
            path: None,
            sent,
            halt: None,
            ended_at,
            delays_used: 0,
            ignored_an_input: false,
        }
    }
}

/// How a run of a model departs from what its case alone would give.
#[derive(Debug, Clone, Default)]
pub struct Variation {
    pub nudges: Vec<Nudge>,
    /// Whether the inputs are read in single precision.
    pub rounds_inputs: bool,
    /// Takes the place of the model's policy for its choices.
    pub schedule: Option<Vec<Plan>>,
    /// The run stops at this boundary, if its case goes further.
    pub last_boundary: Option<usize>,
}

/// Adds to the state at `place`, after all else that happens at a step boundary.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Nudge {
    pub place: usize,
    pub boundary: usize,
    pub amount: f64,
}

/// Is shown a model's run at each step boundary, before any action is sent there.
pub type Watch<'a, 'm> = &'a mut dyn FnMut(usize, &mut Run<'m>);

/// Runs a specification of any kind. `instance` serves one that is no model.
pub fn run_alone(
    oracle: &ConformanceOracle,
    instance: &mut System<'_>,
    case: &Case,
    cancelled: &dyn Fn() -> bool,
) -> Result<ReferenceRun, Abort> {
    match oracle.spec.model() {
        Some(spec) => run_model(&oracle.setup, spec, spec.choices, case, cancelled),
        None => run_system(oracle, instance, case, cancelled),
    }
}

pub fn run_model(
    setup: &TestSetup,
    spec: &ModelAdapter,
    choices: Choices,
    case: &Case,
    cancelled: &dyn Fn() -> bool,
) -> Result<ReferenceRun, Abort> {
    Ok(ModelRun::start(setup, spec, choices, case)?.finish(cancelled, None))
}

/// As [`run_model`], but slower, as it stops at every step boundary to call `watch`.
pub fn run_watched<'m>(
    setup: &TestSetup,
    spec: &'m ModelAdapter,
    choices: Choices,
    case: &Case,
    cancelled: &dyn Fn() -> bool,
    watch: Watch<'_, 'm>,
) -> Result<ReferenceRun, Abort> {
    Ok(ModelRun::start(setup, spec, choices, case)?.finish(cancelled, Some(watch)))
}

/// Runs a model with a variation, on a case that a SUT has run. So its input actions come at their
/// times whether or not they are enabled.
pub fn run_varied<'m>(
    setup: &TestSetup,
    spec: &'m ModelAdapter,
    case: &Case,
    variation: &Variation,
    watch: Option<Watch<'_, 'm>>,
) -> Result<ReferenceRun, Abort> {
    let mut run = ModelRun::start(setup, spec, spec.choices, case)?;
    run.requests = Requests::new(case, setup.grid, &vec![0.0; setup.min_gaps.len()]);
    run.waits_until_enabled = false;
    run.nudges = &variation.nudges;
    run.rounds_inputs = variation.rounds_inputs;
    run.steps = run.steps.min(variation.last_boundary.unwrap_or(usize::MAX));
    if let Some(schedule) = &variation.schedule {
        run.simulation.follow_schedule(schedule.clone());
    }
    Ok(run.finish(&|| false, watch))
}

/// A model on its way through a case.
struct ModelRun<'a, 'm> {
    setup: &'a TestSetup,
    spec: &'m ModelAdapter,
    case: &'a Case,
    simulation: Simulation<'m>,
    requests: Requests,
    recording: Recording,
    inputs: Vec<f64>,
    steps: usize,
    nudges: &'a [Nudge],
    rounds_inputs: bool,
    waits_until_enabled: bool,
    ignored_an_input: bool,
}

impl<'a, 'm> ModelRun<'a, 'm> {
    fn start(
        setup: &'a TestSetup,
        spec: &'m ModelAdapter,
        choices: Choices,
        case: &'a Case,
    ) -> Result<Self, Abort> {
        let mut inputs = Vec::new();
        case.inputs_at(0.0, &mut inputs);
        let run = spec.begin(&case.parameters, &inputs).map_err(|halt| broken(spec, &halt))?;
        let mut recording = Recording::new(&spec.model);
        recording.trace.reserve(setup.steps(case) + SPARE_ROWS);
        let simulation = Simulation::new(run, choices, &case.delays);
        Ok(Self {
            setup,
            spec,
            case,
            simulation,
            requests: setup.requests(case),
            recording,
            inputs,
            steps: setup.steps(case),
            nudges: &[],
            rounds_inputs: false,
            waits_until_enabled: true,
            ignored_an_input: false,
        })
    }

    fn finish(
        mut self,
        cancelled: &dyn Fn() -> bool,
        watch: Option<Watch<'_, 'm>>,
    ) -> ReferenceRun {
        let halt = self.run_to_end(cancelled, watch).err();
        ReferenceRun {
            trace: self.recording.trace,
            path: Some(self.recording.path),
            sent: self.requests.sent,
            halt,
            ended_at: None,
            delays_used: self.simulation.delays_used(),
            ignored_an_input: self.ignored_an_input,
        }
    }

    fn run_to_end(
        &mut self,
        cancelled: &dyn Fn() -> bool,
        mut watch: Option<Watch<'_, 'm>>,
    ) -> Result<(), Halt> {
        let grid = self.setup.grid;
        let steps = self.steps;
        let mut boundary = 0;
        let mut next_input_change = 0;
        self.simulation.settle(&mut self.recording)?;
        while !cancelled() {
            self.recording.trace.sample(grid.time(boundary), self.simulation.run.outputs());
            if let Some(watch) = &mut watch {
                watch(boundary, &mut self.simulation.run);
            }
            self.send_actions(boundary)?;
            if boundary == steps {
                break;
            }
            if boundary >= next_input_change {
                self.case.inputs_at(grid.time(boundary), &mut self.inputs);
                if self.rounds_inputs {
                    self.inputs.iter_mut().for_each(|value| *value = in_single_precision(*value));
                }
                self.simulation.run.set_inputs(&self.inputs);
                next_input_change = self.case.next_change(grid, boundary);
            }
            self.apply_nudges(boundary)?;
            boundary = match watch {
                Some(_) => boundary + 1,
                None => self.record_quiet_rows(boundary, steps.min(next_input_change)),
            };
            self.simulation.advance(grid.time(boundary), &mut self.recording)?;
        }
        Ok(())
    }

    fn send_actions(&mut self, boundary: usize) -> Result<(), Halt> {
        let names = &self.setup.interface.input_actions;
        while let Some(action) = self.requests.send_next(boundary, |action, _| {
            !self.waits_until_enabled || !self.simulation.run.input_edges(&names[action]).is_empty()
        }) {
            let is_taken = self.simulation.send(&names[action], &mut self.recording)?;
            self.ignored_an_input |= !is_taken;
        }
        Ok(())
    }

    fn apply_nudges(&mut self, boundary: usize) -> Result<(), Halt> {
        for nudge in self.nudges.iter().filter(|nudge| nudge.boundary == boundary) {
            self.simulation.settle(&mut self.recording)?;
            self.simulation.nudge(nudge.place, nudge.amount, &mut self.recording)?;
        }
        Ok(())
    }

    /// Records in bulk the rows after `now` and before `end` at which nothing can happen. Returns the
    /// first boundary that is left.
    fn record_quiet_rows(&mut self, now: usize, end: usize) -> usize {
        let grid = self.setup.grid;
        let end = end
            .min(self.requests.next_arrival(now))
            .min(self.simulation.next_planned_boundary(grid));
        let nudged_at = self.nudges.iter().map(|nudge| nudge.boundary);
        let end = nudged_at.filter(|&boundary| boundary > now).fold(end, usize::min);
        let is_waiting =
            |name: &str| self.requests.is_waiting(name, &self.setup.interface.input_actions, now);
        self.simulation.run.dense_output(
            grid,
            now + 1..end,
            is_waiting,
            &self.spec.model.all_columns,
            &mut self.recording.trace,
        )
    }
}

/// A number of few digits stays as it is: it may be a threshold, which such code rounds in the same way.
fn in_single_precision(value: f64) -> f64 {
    let is_short = rounded(value, f32::DIGITS as usize) == value;
    if is_short { value } else { f64::from(value as f32) }
}

/// A specification that is not a model cannot say what it enables, so it is taken to enable all.
fn run_system(
    oracle: &ConformanceOracle,
    spec: &mut System<'_>,
    case: &Case,
    cancelled: &dyn Fn() -> bool,
) -> Result<ReferenceRun, Abort> {
    let sent = oracle.setup.unconditional_sendings(case);
    let result = spec.play(case, &sent, oracle.setup.steps(case), cancelled);
    let fault = fault_of_test(result, "specification")?;
    if let Some(fault) = fault.as_ref().filter(|fault| !fault.is_normal_end()) {
        let message =
            format!("the specification broke down at t = {}: {fault}", brief(fault.time()));
        return Err(Abort::Specification(Error::unavailable(message)));
    }
    let trace = spec.take_trace();
    let ended_at = fault.map(|end| end.time());
    check_extent(&trace, case.duration.min(ended_at.unwrap_or(f64::INFINITY)), oracle.tau())?;
    Ok(ReferenceRun::of_system(trace, sent, ended_at))
}

/// The record must span the test, as two that both leave out a part of it would pass.
fn check_extent(trace: &Trace, duration: f64, tau: f64) -> Result<(), Abort> {
    let Some(shortfall) = extent::shortfall(trace, duration, tau) else { return Ok(()) };
    Err(Abort::Specification(Error::unavailable(format!("the specification's record {shortfall}"))))
}

/// The error for a specification that has halted where it must not.
pub fn broken(spec: &ModelAdapter, halt: &Halt) -> Abort {
    Abort::Specification(Error::in_file(&spec.model.path, halt))
}
