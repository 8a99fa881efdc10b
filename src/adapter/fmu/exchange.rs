//! Model exchange: the FMU gives rates and event indicators, and our solver moves it on.

use super::api::{self, Api, Vector};
use crate::adapter::{Fault, FaultKind};
use crate::sim::{Dynamics, Piece, Solver};

/// Event indicators are looked at this often in each solver step.
const SAMPLES: u32 = 4;
/// The most rounds of one event, and the most events in one output step.
const MOST_ROUNDS: usize = 1000;
const MOST_EVENTS: usize = 10_000;
/// Times that differ by this fraction are one.
const INSTANT: f64 = 1e-12;

pub struct Exchange {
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

struct Rates<'a> {
    api: &'a mut dyn Api,
    tolerance: f64,
    fault: Option<Fault>,
}

impl Dynamics for Rates<'_> {
    fn rates(&mut self, time: f64, states: &[f64], rates: &mut [f64]) {
        let can_ask = self.fault.is_none() && states.iter().all(|state| state.is_finite());
        let read = can_ask.then(|| {
            self.api.set_point(time, states).and_then(|()| self.api.read(Vector::Rates, rates))
        });
        if read != Some(Ok(true)) {
            // The solver answers this with a shorter step.
            rates.fill(f64::NAN);
            self.fault = self.fault.take().or(read.and_then(Result::err));
        }
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }
}

impl Exchange {
    /// The instance has just left its initialisation, and so is in event mode.
    pub fn start(
        api: &mut dyn Api,
        sizes: (usize, usize),
        step: f64,
        tolerance: f64,
        needs_completed_step: bool,
    ) -> Result<Self, Fault> {
        let mut exchange = Self {
            solver: Solver::new(sizes.0, step),
            piece: Piece::default(),
            tolerance,
            needs_completed_step,
            time: 0.0,
            states: vec![0.0; sizes.0],
            indicators: vec![0.0; sizes.1],
            signs: Vec::new(),
            next_time: None,
            events_in_step: 0,
        };
        exchange.finish_event(api)?;
        api.read(Vector::Nominals, &mut exchange.solver.peaks)?;
        exchange
            .solver
            .peaks
            .iter_mut()
            .for_each(|peak| *peak = if peak.is_normal() { peak.abs() } else { 1.0 });
        Ok(exchange)
    }

    /// Runs the event that the instance has entered to its end, and leaves event mode.
    pub fn finish_event(&mut self, api: &mut dyn Api) -> Result<(), Fault> {
        self.events_in_step += 1;
        for round in 1.. {
            let update = api.update()?;
            self.next_time = update.next_time.filter(|&time| time > self.time);
            if update.terminate {
                return Err(api::ended());
            } else if round > MOST_ROUNDS || self.events_in_step > MOST_EVENTS {
                return Err(Fault::new(FaultKind::Zeno, "the FMU's events do not end"));
            } else if !update.again {
                break;
            }
        }
        api.enter_continuous_mode()?;
        api.read(Vector::States, &mut self.states)?;
        self.take_signs(api)?;
        let mut rates = Rates { api, tolerance: self.tolerance, fault: None };
        self.solver.restart(&mut rates, self.time, self.states.iter().copied());
        rates.fault.map_or(Ok(()), Err)
    }

    /// Lets time pass until `end` or the next event. Returns whether there is an event.
    pub fn flow(&mut self, api: &mut dyn Api, end: f64) -> Result<bool, Fault> {
        let timed = self.next_time.filter(|&time| time <= end * (1.0 + INSTANT));
        let goal = timed.unwrap_or(end);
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
            let reached = if self.piece.end >= goal * (1.0 - 8.0 * f64::EPSILON) {
                goal
            } else {
                self.piece.end
            };
            let crossing = self.first_crossing(api, reached)?;
            self.time = crossing.unwrap_or(reached);
            self.move_to(api, self.time)?;
            let step = if self.needs_completed_step {
                api.complete_step()?
            } else {
                api::Update::default()
            };
            if step.terminate {
                return Err(api::ended());
            } else if crossing.is_some() || step.again {
                return Ok(true);
            }
        }
        Ok(timed.is_some())
    }

    fn move_to(&mut self, api: &mut dyn Api, time: f64) -> Result<(), Fault> {
        self.states.clear();
        self.states.extend(self.piece.at(time));
        api.set_point(time, &self.states)
    }

    fn take_signs(&mut self, api: &mut dyn Api) -> Result<(), Fault> {
        api.read(Vector::Indicators, &mut self.indicators)?;
        self.signs.clear();
        self.signs.extend(self.indicators.iter().map(|&indicator| indicator > 0.0));
        Ok(())
    }

    fn has_crossed(&mut self, api: &mut dyn Api, time: f64) -> Result<bool, Fault> {
        self.move_to(api, time)?;
        api.read(Vector::Indicators, &mut self.indicators)?;
        Ok(self
            .indicators
            .iter()
            .zip(&self.signs)
            .any(|(&indicator, &sign)| (indicator > 0.0) != sign))
    }

    /// The first time, up to `end`, that is just past a change of sign.
    fn first_crossing(&mut self, api: &mut dyn Api, end: f64) -> Result<Option<f64>, Fault> {
        let (start, mut before) = (self.time, self.time);
        for sample in 1..=if self.signs.is_empty() { 0 } else { SAMPLES } {
            let mut past = if sample == SAMPLES {
                end
            } else {
                start + (end - start) * f64::from(sample) / f64::from(SAMPLES)
            };
            if self.has_crossed(api, past)? {
                while past - before > 0.01 * INSTANT * past.max(end - start) {
                    let middle = 0.5 * (before + past);
                    *if self.has_crossed(api, middle)? { &mut past } else { &mut before } = middle;
                }
                return Ok(Some(past));
            }
            before = past;
        }
        Ok(None)
    }
}
