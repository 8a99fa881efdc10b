//! Runs one model on given inputs, with nothing to compare it to.

use std::iter::Peekable;
use std::{slice, vec};

use super::halt::Halt;
use super::limits::Limits;
use super::policy::{Choices, Simulation};
use super::run::Run;
use crate::case::{Case, Request, named};
use crate::error::{Error, Result};
use crate::model::Model;
use crate::trace::{Grid, Trace};

/// Times that differ by this fraction differ only by rounding.
const ROUNDING: f64 = 1e-14;

/// When inputs change and input actions come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Timing {
    /// At step boundaries only, as in a campaign.
    AtBoundaries,
    /// Also between boundaries, at the case's own times.
    Exact,
}

/// All that decides a simulation, apart from the model.
pub struct Stimulus {
    pub case: Case,
    pub grid: Grid,
    pub timing: Timing,
    pub choices: Choices,
    pub max_jumps: Option<usize>,
}

pub struct Simulated {
    /// The outputs, as far as the run got.
    pub trace: Trace,
    pub halt: Option<Halt>,
    /// The input actions that were not enabled when they came.
    pub ignored: Vec<Request>,
}

impl Model {
    /// Runs the model on a case, and returns its outputs and actions.
    ///
    /// The trace has a row at each multiple of `step`, at the end, and on both sides of each jump.
    /// Transitions are found at their exact times whatever the step. Inputs are read at the start
    /// of each step and held. An input action is sent at the first multiple of `step` from its time
    /// on. A transition with `urgent: false` fires as soon as it can.
    ///
    /// ```
    /// use hyconform::{Case, Model};
    ///
    /// let tank = Model::builder()
    ///     .input("inflow", 0.0..=5.0)
    ///     .state("level", "0")
    ///     .output("level", "level")
    ///     .mode("filling", |mode| mode.flow("level", "inflow"))
    ///     .build()?;
    /// let trace = tank.simulate(&Case::new(2.0).constant("inflow", 3.0), 1.0)?;
    /// assert_eq!(trace.times(), [0.0, 1.0, 2.0]);
    /// assert!((trace.signal("level").unwrap()[2] - 6.0).abs() < 1e-9);
    /// # Ok::<(), hyconform::Error>(())
    /// ```
    ///
    /// An input action that is not enabled when it comes is ignored, and is not in the trace.
    ///
    /// # Errors
    /// If the case does not fit the model's names and ranges, if `step` is not above 0 or gives too
    /// many rows, or if the run ends early, as in a time lock or with Zeno behaviour.
    pub fn simulate(&self, case: &named::Case, step: f64) -> Result<Trace> {
        let case = case.fit(&self.interface)?;
        let grid = Grid::new(step).map_err(Error::input)?;
        grid.check_length(case.duration).map_err(Error::input)?;
        let stimulus = Stimulus {
            case,
            grid,
            timing: Timing::AtBoundaries,
            choices: Choices::Earliest,
            max_jumps: None,
        };
        let Simulated { trace, halt, .. } = simulate(self, &stimulus);
        match halt {
            Some(halt) => Err(Error::in_file(&self.path, halt)),
            None => Ok(trace),
        }
    }
}

/// Runs `model` to the end of the case, or until it halts. The trace has a row at each boundary, at
/// the end, and on both sides of each jump.
pub fn simulate(model: &Model, stimulus: &Stimulus) -> Simulated {
    let mut driver = Driver::new(model, stimulus);
    let halt = driver.run().err();
    Simulated { trace: driver.trace, halt, ignored: driver.ignored }
}

/// Feeds a stimulus to a simulation.
struct Driver<'a> {
    model: &'a Model,
    stimulus: &'a Stimulus,
    /// The input actions that have yet to be sent.
    requests: Peekable<slice::Iter<'a, Request>>,
    /// The times, besides the boundaries, at which anything has yet to come in.
    changes: Peekable<vec::IntoIter<f64>>,
    inputs: Vec<f64>,
    trace: Trace,
    ignored: Vec<Request>,
}

impl<'a> Driver<'a> {
    fn new(model: &'a Model, stimulus: &'a Stimulus) -> Self {
        let mut changes = Vec::new();
        if stimulus.timing == Timing::Exact {
            changes.extend(stimulus.case.times());
            changes.sort_by(f64::total_cmp);
        }
        Self {
            model,
            stimulus,
            requests: stimulus.case.actions.iter().peekable(),
            changes: changes.into_iter().peekable(),
            inputs: Vec::new(),
            trace: Trace::new(model.interface.outputs.clone()),
            ignored: Vec::new(),
        }
    }

    fn run(&mut self) -> Result<(), Halt> {
        let Stimulus { ref case, grid, choices, max_jumps, .. } = *self.stimulus;
        let limits = Limits { max_jumps, ..Limits::new(grid.step(), case.duration) };
        case.inputs_at(0.0, &mut self.inputs);
        let run = Run::new(self.model, &case.parameters, &self.inputs, limits)?;
        let mut simulation = Simulation::new(run, choices, &case.delays);
        simulation.settle(&mut self.trace)?;
        for boundary in 0..grid.index_from(case.duration) {
            self.run_to_row(&mut simulation, grid.time(boundary))?;
        }
        self.run_to_row(&mut simulation, case.duration)
    }

    /// Runs until `time`, writes the row there, and then sends the actions that are due.
    fn run_to_row(&mut self, simulation: &mut Simulation<'_>, time: f64) -> Result<(), Halt> {
        while simulation.run.time() < time {
            let now = simulation.run.time();
            self.send_due_actions(simulation)?;
            self.stimulus.case.inputs_at(now, &mut self.inputs);
            let change = self.next_change(now).filter(|&change| change < time * (1.0 - ROUNDING));
            simulation.step(&self.inputs, change.unwrap_or(time), &mut self.trace)?;
        }
        self.trace.sample(simulation.run.time(), simulation.run.outputs());
        self.send_due_actions(simulation)
    }

    fn next_change(&mut self, now: f64) -> Option<f64> {
        while self.changes.next_if(|&time| time <= now * (1.0 + ROUNDING)).is_some() {}
        self.changes.peek().copied()
    }

    fn send_due_actions(&mut self, simulation: &mut Simulation<'_>) -> Result<(), Halt> {
        let Stimulus { grid, timing, .. } = *self.stimulus;
        let now = simulation.run.time();
        let is_due = |request: &&Request| {
            let time = match timing {
                Timing::Exact => request.time,
                Timing::AtBoundaries => grid.time(grid.index_from(request.time)),
            };
            time <= now * (1.0 + ROUNDING)
        };
        while let Some(request) = self.requests.next_if(is_due) {
            let action = &self.model.interface.input_actions[request.action];
            if !simulation.send(action, &mut self.trace)? {
                self.ignored.push(Request { time: now, ..*request });
            }
        }
        Ok(())
    }
}
