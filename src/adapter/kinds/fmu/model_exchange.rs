//! Model exchange: the FMU gives rates and event indicators, and our solver integrates it.

use super::api::{Arrival, Attempt, Discard, EventUpdate, FmiInstance, Vector};
use super::description::{LONGEST_VECTOR, Sizes};
use super::setup::Setup;
use crate::adapter::fault::Fault;
use crate::sim::{Dynamics, Piece, Solver};

/// The solver's relative tolerance, so that its error is far below any usual ε.
pub const DEFAULT_TOLERANCE: f64 = 1e-8;
/// Event indicators are read this often in each solver step, to catch one that crosses and returns.
const SAMPLES: u32 = 4;
/// A crossing is located to this fraction of its time.
const CROSSING_PRECISION: f64 = 1e-14;
/// A solver step that falls short of its goal by this fraction, a few roundings, has reached it.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The continuous state of one instance, and the solver that advances it.
pub struct Integrator {
    solver: Solver,
    piece: Piece,
    tolerance: f64,
    /// At the end of the last step that was accepted.
    states: Vec<f64>,
    /// At the point that was last tried.
    trial_states: Vec<f64>,
    indicators: Vec<f64>,
    /// Which indicators were above 0 after the last event.
    signs: Vec<bool>,
}

/// The FMU as the solver's right-hand side. It keeps what the solver cannot return.
struct Rates<'a> {
    api: &'a mut dyn FmiInstance,
    tolerance: f64,
    fault: Option<Fault>,
    discard: Option<Discard>,
}

impl<'a> Rates<'a> {
    fn new(api: &'a mut dyn FmiInstance, tolerance: f64) -> Self {
        Self { api, tolerance, fault: None, discard: None }
    }
}

impl Dynamics for Rates<'_> {
    fn rates(&mut self, time: f64, states: &[f64], rates: &mut [f64]) {
        if self.fault.is_none() && states.iter().all(|state| state.is_finite()) {
            match read_at(self.api, time, states, Vector::Rates, rates) {
                Ok(Ok(())) => return,
                Ok(Err(discard)) => self.discard = Some(discard),
                Err(fault) => self.fault = Some(fault),
            }
        }
        // The solver answers this with a shorter step.
        rates.fill(f64::NAN);
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }
}

fn read_at(
    api: &mut dyn FmiInstance,
    time: f64,
    states: &[f64],
    vector: Vector,
    values: &mut [f64],
) -> Attempt {
    match api.set_point(time, states)? {
        Ok(()) => api.read(vector, values),
        discard => Ok(discard),
    }
}

impl Integrator {
    /// It is ready once it has been told to [`resume`](Self::resume).
    pub fn new(Sizes { states, indicators }: Sizes, setup: &Setup) -> Result<Self, Fault> {
        if states.max(indicators) > LONGEST_VECTOR {
            let cause = format!("it has over {LONGEST_VECTOR} states or event indicators");
            return Err(Fault::unavailable(cause));
        }
        Ok(Self {
            solver: Solver::new(states, setup.step),
            piece: Piece::default(),
            tolerance: setup.tolerance.unwrap_or(DEFAULT_TOLERANCE),
            states: vec![0.0; states],
            trial_states: Vec::new(),
            indicators: vec![0.0; indicators],
            signs: Vec::new(),
        })
    }

    /// Takes the sizes of the states, against which the solver measures its errors.
    pub fn read_nominals(&mut self, api: &mut dyn FmiInstance) -> Result<(), Fault> {
        let _ = api.read(Vector::Nominals, &mut self.solver.peaks)?;
        for peak in &mut self.solver.peaks {
            *peak = if peak.is_normal() { peak.abs() } else { 1.0 };
        }
        Ok(())
    }

    /// Takes the instance out of event mode, and starts the solver from where that has left it.
    pub fn resume(&mut self, api: &mut dyn FmiInstance, time: f64) -> Result<(), Fault> {
        api.enter_continuous_mode()?;
        api.read(Vector::States, &mut self.states)?.map_err(Discard::into_fault)?;
        api.read(Vector::Indicators, &mut self.indicators)?.map_err(Discard::into_fault)?;
        self.signs.clear();
        self.signs.extend(self.indicators.iter().map(|&indicator| indicator > 0.0));
        self.restart(api, time)
    }

    /// Moves `time` on to `goal`, or to the first event or end before that.
    pub fn advance(
        &mut self,
        api: &mut dyn FmiInstance,
        setup: &Setup,
        time: &mut f64,
        goal: f64,
    ) -> Result<Arrival, Fault> {
        let mut longest = f64::INFINITY;
        while *time < goal {
            let reached = self.try_step(api, *time, goal.min(*time + longest))?;
            let (end, has_crossed) = match self.end_of_step(api, *time, reached)? {
                Ok(end) => end,
                Err(discard) => {
                    longest = 0.5 * (reached - *time);
                    if longest <= setup.slack(*time) {
                        return Err(discard.into_fault());
                    }
                    self.restart(api, *time)?;
                    continue;
                }
            };
            *time = end;
            longest *= 2.0;
            std::mem::swap(&mut self.states, &mut self.trial_states);
            let needs_telling = setup.capabilities.needs_completed_step;
            let step = if needs_telling { api.complete_step()? } else { EventUpdate::default() };
            if step.terminate {
                return Ok(Arrival::End);
            } else if has_crossed || step.needs_update {
                return Ok(Arrival::Event);
            }
        }
        Ok(Arrival::Plain)
    }

    fn restart(&mut self, api: &mut dyn FmiInstance, time: f64) -> Result<(), Fault> {
        let mut rates = Rates::new(api, self.tolerance);
        self.solver.restart(&mut rates, time, self.states.iter().copied());
        rates.fault.map_or(Ok(()), Err)
    }

    /// Takes one solver step towards `goal`, and returns the time at its end.
    fn try_step(&mut self, api: &mut dyn FmiInstance, time: f64, goal: f64) -> Result<f64, Fault> {
        let mut rates = Rates::new(api, self.tolerance);
        let advanced = self.solver.advance(&mut rates, time, goal - time, &mut self.piece);
        rates.fault.map_or(Ok(()), Err)?;
        advanced.map_err(|collapse| match rates.discard {
            Some(discard) => discard.into_fault(),
            None => {
                let number = collapse.state + 1;
                Fault::crash(format!("its state number {number} cannot be integrated any further"))
            }
        })?;
        let is_there = self.piece.end >= goal - ROUNDING * goal.abs().max(time.abs());
        Ok(if is_there { goal } else { self.piece.end })
    }

    /// Puts the FMU just past the first change of sign in the last solver step, or else at its
    /// `end`. Returns that time, and whether there is such a change. It samples, and then bisects.
    fn end_of_step(
        &mut self,
        api: &mut dyn FmiInstance,
        start: f64,
        end: f64,
    ) -> Attempt<(f64, bool)> {
        macro_rules! has_crossed {
            ($time:expr) => {
                match self.move_to(api, $time)? {
                    Ok(has_crossed) => has_crossed,
                    Err(discard) => return Ok(Err(discard)),
                }
            };
        }
        let length = end - start;
        let samples = if self.signs.is_empty() { 1 } else { SAMPLES };
        let mut before = start;
        for sample in 1..=samples {
            let share = f64::from(sample) / f64::from(samples);
            let mut past = if sample == samples { end } else { start + length * share };
            if has_crossed!(past) {
                while past - before > CROSSING_PRECISION * past.abs().max(length) {
                    let middle = 0.5 * (before + past);
                    if has_crossed!(middle) { past = middle } else { before = middle }
                }
                return Ok(self.move_to(api, past)?.map(|_| (past, true)));
            }
            before = past;
        }
        Ok(Ok((end, false)))
    }

    /// Puts the FMU at a time inside the last solver step. Returns whether an indicator has another
    /// sign there than after the last event.
    fn move_to(&mut self, api: &mut dyn FmiInstance, time: f64) -> Attempt<bool> {
        self.trial_states.clear();
        self.trial_states.extend(self.piece.at(time));
        let read =
            read_at(api, time, &self.trial_states, Vector::Indicators, &mut self.indicators)?;
        let mut pairs = self.indicators.iter().zip(&self.signs);
        Ok(read.map(|()| pairs.any(|(&indicator, &sign)| (indicator > 0.0) != sign)))
    }
}
