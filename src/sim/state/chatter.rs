//! Notices at an event that a flow would chatter.
//!
//! On a surface a switch has a value of its own, as `sign(0)` is 0, and the state may rest there
//! with it. So chattering is seen as the state leaves: the flow of the side that it has entered
//! points back. That is before any guard has read the flip, and however the state got there.

use super::{Ahead, HybridState};
use crate::expr::{Id, Switch};
use crate::sim::clone_by_field::clone_by_field;
use crate::sim::dynamics::Dynamics;
use crate::sim::frozen_flow::FrozenFlow;
use crate::sim::sliding::{Dual, Gradient, Surface, differentiate};

/// A state that has just left a surface is nearer to it than this fraction of its size, or of its
/// way in an output step. If it is further, the argument has jumped.
const NEAR: f64 = 1e-6;
/// Times that differ by this fraction are one instant here. Flips that chatter are far closer.
const INSTANT: f64 = 1e-9;
/// The most restarts by flips at one instant, and how many more each event function may add.
const MAX_FLIPS: usize = 256;
const FLIPS_PER_FUNCTION: usize = 4;

#[derive(Debug, Default)]
pub struct Chatter {
    /// The time of the latest instant with flips, how many it has had, and the event functions that
    /// raised the later half of the most that it may have.
    instant: f64,
    flips: usize,
    culprits: Vec<usize>,
    /// The event functions that may leave a step at this event.
    suspects: Vec<usize>,
    /// Scratch space.
    states: Vec<f64>,
    rates: Vec<f64>,
    duals: Vec<Dual<f64>>,
}

clone_by_field!(Chatter: instant, flips, culprits, suspects, states, rates, duals);

impl HybridState<'_> {
    /// Notes the switches that are on a step, before an event of `raised` freezes them again.
    pub(super) fn note_suspects(&mut self, raised: usize) {
        let functions = &self.mode().event_functions;
        let frozen = &self.registers.frozen;
        let is_on_step = |&index: &usize| {
            index != raised
                && frozen[functions[index].node] == 0.0
                && functions[index].switch == Switch::Sign
        };
        self.chatter.suspects.clear();
        self.chatter.suspects.push(raised);
        self.chatter.suspects.extend(self.active.iter().copied().filter(is_on_step));
    }

    /// Starts to slide on each surface that the state has left at this event, and is sent back to.
    /// If there is none, nothing changes.
    pub(super) fn catch_chatter(&mut self, raised: usize) {
        if self.ahead != Ahead::Restart {
            return;
        }
        let returning = self.returning_functions();
        if !returning.is_empty() {
            self.try_to_slide(&returning);
        }
        self.count_flip(raised);
    }

    /// The suspects that are beside a step, and move towards it.
    fn returning_functions(&mut self) -> Vec<usize> {
        let mode = self.mode();
        let mut returning = Vec::new();
        let mut has_rates = false;
        for at in 0..self.chatter.suspects.len() {
            let index = self.chatter.suspects[at];
            let function = &mode.event_functions[index];
            let switch = self.registers.frozen[function.node];
            let argument = self.registers.approximate[function.argument].value;
            let Some(level) = Surface::nearest_level(function, argument) else { continue };
            let side = if function.switch == Switch::Sign { switch } else { switch - level + 0.5 };
            if side == 0.0 || function.reads.is_empty() || self.is_surface(index) {
                continue;
            }
            if !has_rates {
                self.compute_rates();
                has_rates = true;
            }
            let Chatter { rates, duals, .. } = &mut self.chatter;
            let leaf = |id: Id| {
                let state = function.reads.iter().find(|&&state| mode.flows[state].0 == id);
                let of_time = (id == self.model.variables.time).then_some(1.0);
                let slope = state.map(|&state| rates[state]).or(of_time);
                Dual { value: self.registers.frozen[id], slope }
            };
            let speed = differentiate(&self.model.graph, function, duals, leaf).slope;
            if speed.is_some_and(|speed| speed * side < 0.0) {
                returning.push(index);
            }
        }
        returning
    }

    fn compute_rates(&mut self) {
        let now = self.time();
        let mode = self.mode();
        let mut states = std::mem::take(&mut self.chatter.states);
        let mut rates = std::mem::take(&mut self.chatter.rates);
        states.clear();
        states.extend(mode.flows.iter().map(|&(state, _)| self.values[state]));
        rates.resize(states.len(), 0.0);
        match self.sliding_flow() {
            Some(mut flow) => flow.rates(now, &states, &mut rates),
            None => FrozenFlow::new(self.model, mode, self.tolerance, &mut self.registers)
                .rates(now, &states, &mut rates),
        }
        self.chatter.states = states;
        self.chatter.rates = rates;
    }

    fn try_to_slide(&mut self, functions: &[usize]) {
        let values = self.values.clone();
        let errors = self.errors.clone();
        let switches: Vec<Id> =
            functions.iter().filter_map(|&function| self.move_back_to_step(function)).collect();
        if switches.is_empty() {
            return;
        }
        self.freeze_on_surfaces(&switches);
        if !functions.iter().any(|&function| self.is_surface(function)) && self.tangle.is_empty() {
            self.values = values;
            self.errors = errors;
            self.freeze_switches(None);
        }
    }

    /// Puts an argument back on its step, by the state that moves it most. Returns the switch,
    /// unless the step is too far for that.
    fn move_back_to_step(&mut self, function: usize) -> Option<Id> {
        let mode = self.mode();
        let function = &mode.event_functions[function];
        let gradient = Gradient::of(self.model, mode, function, |id| self.registers.frozen[id]);
        let rates = &self.chatter.rates;
        let share = |&(state, slope): &(usize, f64)| ((slope * rates[state]).abs(), slope.abs());
        let &(position, slope) = gradient
            .by_state
            .iter()
            .max_by(|a, b| share(a).partial_cmp(&share(b)).unwrap_or(std::cmp::Ordering::Equal))?;
        let level = Surface::nearest_level(function, gradient.value)?;
        let shift = (level - gradient.value) / slope;
        let (state, _) = mode.flows[position];
        let size = self.solver.peaks[state].max(rates[position].abs() * self.limits.step);
        let is_near = shift.abs() <= NEAR * size;
        is_near.then(|| {
            self.values[state] += shift;
            // The state must still count as being on any other surface that it was on.
            self.errors[state] += 2.0 * shift.abs();
            function.node
        })
    }

    /// Gives up on switches that keep flipping at one instant, as they do where a state spirals into
    /// the meeting of two surfaces.
    fn count_flip(&mut self, raised: usize) {
        let now = self.time();
        let most = MAX_FLIPS + FLIPS_PER_FUNCTION * self.mode().event_functions.len();
        let chatter = &mut self.chatter;
        if now - chatter.instant > INSTANT * self.limits.time_scale(now) {
            chatter.instant = now;
            chatter.flips = 0;
            chatter.culprits.clear();
        }
        chatter.flips += 1;
        if 2 * chatter.flips > most && !chatter.culprits.contains(&raised) {
            chatter.culprits.push(raised);
        }
        if chatter.flips > most {
            let functions = self.model.modes[self.mode].event_functions.len();
            let sliding = self.slide.iter().flat_map(|slide| slide.sliding());
            let culprits = chatter.culprits.iter().copied().filter(|&own| own < functions);
            self.tangle = sliding.map(|surface| surface.function).chain(culprits).collect();
        }
    }
}
