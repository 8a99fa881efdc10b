//! Model exchange: the FMU gives rates and event indicators, and our solver integrates it.

use super::api::{self, FmiInstance, Vector};
use super::description::Sizes;
use super::setup::Setup;
use crate::adapter::fault::{Fault, FaultKind};
use crate::sim::{Dynamics, Piece, Solver};

/// Event indicators are read this often in each solver step, to catch one that crosses and returns.
const SAMPLES: u32 = 4;
/// The most rounds of one event, and the most events in one output step. More is Zeno behaviour.
const MOST_ROUNDS: usize = 1000;
const MOST_EVENTS: usize = 10_000;
/// Times that differ by this fraction are one.
const INSTANT: f64 = 1e-12;
/// A crossing is located to this fraction of its time, well within an instant.
const CROSSING_PRECISION: f64 = 0.01 * INSTANT;
/// A solver step that falls short of its goal by this fraction, a few roundings, has reached it.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

/// The continuous state of one instance, and the solver that advances it.
pub struct Integrator {
    solver: Solver,
    piece: Piece,
    tolerance: f64,
    needs_completed_step: bool,
    pub time: f64,
    states: Vec<f64>,
    indicators: Vec<f64>,
    /// Which indicators were above 0 after the last event.
    signs: Vec<bool>,
    next_time: Option<f64>,
    pub events_in_step: usize,
}

/// The FMU as the solver's right-hand side. It keeps the first fault, which the solver cannot return.
struct Rates<'a> {
    api: &'a mut dyn FmiInstance,
    tolerance: f64,
    fault: Option<Fault>,
}

impl Dynamics for Rates<'_> {
    fn rates(&mut self, time: f64, states: &[f64], rates: &mut [f64]) {
        if self.fault.is_none() && states.iter().all(|state| state.is_finite()) {
            match self
                .api
                .set_point(time, states)
                .and_then(|()| self.api.read(Vector::Rates, rates))
            {
                Ok(true) => return,
                Ok(false) => {}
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

impl Integrator {
    /// Takes over an instance that has just left its initialisation, and so is in event mode.
    pub fn start(
        api: &mut dyn FmiInstance,
        sizes: Sizes,
        setup: &Setup,
        tolerance: f64,
    ) -> Result<Self, Fault> {
        let mut integrator = Self {
            solver: Solver::new(sizes.states, setup.step),
            piece: Piece::default(),
            tolerance,
            needs_completed_step: setup.capabilities.needs_completed_step,
            time: 0.0,
            states: vec![0.0; sizes.states],
            indicators: vec![0.0; sizes.indicators],
            signs: Vec::new(),
            next_time: None,
            events_in_step: 0,
        };
        integrator.finish_event(api)?;
        api.read(Vector::Nominals, &mut integrator.solver.peaks)?;
        for peak in &mut integrator.solver.peaks {
            *peak = if peak.is_normal() { peak.abs() } else { 1.0 };
        }
        Ok(integrator)
    }

    /// Runs the event that the instance has entered to its end, and leaves event mode.
    pub fn finish_event(&mut self, api: &mut dyn FmiInstance) -> Result<(), Fault> {
        self.events_in_step += 1;
        for round in 1.. {
            let update = api.update()?;
            self.next_time = update.next_time.filter(|&time| time > self.time);
            if update.terminate {
                return Err(api::ended());
            } else if round > MOST_ROUNDS || self.events_in_step > MOST_EVENTS {
                return Err(Fault::new(FaultKind::Zeno, "the FMU's events do not end"));
            } else if !update.needs_update {
                break;
            }
        }
        api.enter_continuous_mode()?;
        api.read(Vector::States, &mut self.states)?;
        self.record_signs(api)?;
        let mut rates = Rates { api, tolerance: self.tolerance, fault: None };
        self.solver.restart(&mut rates, self.time, self.states.iter().copied());
        rates.fault.map_or(Ok(()), Err)
    }

    /// Lets time pass until `end` or the next event. Returns whether there is an event.
    pub fn flow(&mut self, api: &mut dyn FmiInstance, end: f64) -> Result<bool, Fault> {
        let time_event = self.next_time.filter(|&time| time <= end * (1.0 + INSTANT));
        let goal = time_event.unwrap_or(end);
        while self.time < goal {
            let mut rates = Rates { api, tolerance: self.tolerance, fault: None };
            let advanced =
                self.solver.advance(&mut rates, self.time, goal - self.time, &mut self.piece);
            rates.fault.map_or(Ok(()), Err)?;
            advanced.map_err(|collapse| {
                Fault::crash(format!(
                    "its state number {} cannot be integrated any further",
                    collapse.state + 1
                ))
            })?;
            let reached =
                if self.piece.end >= goal * (1.0 - ROUNDING) { goal } else { self.piece.end };
            let crossing = self.first_crossing(api, reached)?;
            self.time = crossing.unwrap_or(reached);
            self.move_to(api, self.time)?;
            let step = if self.needs_completed_step {
                api.complete_step()?
            } else {
                api::EventUpdate::default()
            };
            if step.terminate {
                return Err(api::ended());
            } else if crossing.is_some() || step.needs_update {
                return Ok(true);
            }
        }
        Ok(time_event.is_some())
    }

    /// Puts the FMU at a time inside the last solver step.
    fn move_to(&mut self, api: &mut dyn FmiInstance, time: f64) -> Result<(), Fault> {
        self.states.clear();
        self.states.extend(self.piece.at(time));
        api.set_point(time, &self.states)
    }

    fn record_signs(&mut self, api: &mut dyn FmiInstance) -> Result<(), Fault> {
        api.read(Vector::Indicators, &mut self.indicators)?;
        self.signs.clear();
        self.signs.extend(self.indicators.iter().map(|&indicator| indicator > 0.0));
        Ok(())
    }

    /// Whether an indicator has, at `time`, another sign than after the last event.
    fn has_crossed(&mut self, api: &mut dyn FmiInstance, time: f64) -> Result<bool, Fault> {
        self.move_to(api, time)?;
        api.read(Vector::Indicators, &mut self.indicators)?;
        Ok(self
            .indicators
            .iter()
            .zip(&self.signs)
            .any(|(&indicator, &sign)| (indicator > 0.0) != sign))
    }

    /// The first time, up to `end`, that is just past a change of sign. It samples, and then bisects.
    fn first_crossing(
        &mut self,
        api: &mut dyn FmiInstance,
        end: f64,
    ) -> Result<Option<f64>, Fault> {
        if self.signs.is_empty() {
            return Ok(None);
        }
        let start = self.time;
        let length = end - start;
        let mut before = start;
        for sample in 1..=SAMPLES {
            let mut past = match sample {
                SAMPLES => end,
                _ => start + length * f64::from(sample) / f64::from(SAMPLES),
            };
            if self.has_crossed(api, past)? {
                while past - before > CROSSING_PRECISION * past.max(length) {
                    let middle = 0.5 * (before + past);
                    if self.has_crossed(api, middle)? {
                        past = middle;
                    } else {
                        before = middle;
                    }
                }
                return Ok(Some(past));
            }
            before = past;
        }
        Ok(None)
    }
}
