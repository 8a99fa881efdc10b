//! The sliding flow as a differential equation, and the events along it.

use std::mem;
use std::ops::Range;

use super::gradient::Gradient;
use super::slide::Slide;
use super::surface::{Side, Surface};
use super::weights::{CANCELLED, Flows};
use crate::expr::{Enclosure, Interval, StableRange};
use crate::model::{Mode, Model};
use crate::sim::dynamics::Dynamics;
use crate::sim::frozen_flow::FrozenFlow;
use crate::sim::locate::{self, MAX_FALSE_EVENTS, Monitor, Watched};
use crate::sim::piece::Piece;
use crate::sim::registers::Registers;

/// The state leaves a surface when the weight is this far past 0 or 1, so that rounding cannot
/// bring it back.
const WEIGHT_MARGIN: f64 = 1e-10;
/// A speed counts only if it is this many times its rounding error.
const SIGNIFICANT: f64 = 4.0;
/// Two jumps of a rate are the same if they differ by this fraction of the rates.
const SAME_JUMP: f64 = 1e-6;

/// Whether the sides that a [`Slide`] gives its surfaces agree with the flows. A surface is given
/// by its position.
pub enum Verdict {
    Consistent,
    /// The flows do not push towards this surface more from one side than from the other.
    NoSurface(usize),
    WrongSide {
        surface: usize,
        right: Side,
    },
}

pub struct SlidingFlow<'a> {
    pub model: &'a Model,
    pub mode: &'a Mode,
    pub tolerance: f64,
    /// With the switches frozen as they are on the surfaces.
    pub registers: &'a mut Registers,
    pub slide: &'a mut Slide,
}

impl SlidingFlow<'_> {
    /// The first surface that has the wrong side, if any has.
    pub fn verdict(&mut self, time: f64, states: &[f64]) -> Verdict {
        let flows = self.flows(time, states);
        let errors = self.slide.rate_errors.clone();
        let noise = |gradient: &Gradient<f64>| SIGNIFICANT * gradient.reach(|state| errors[state]);
        let surfaces = self.slide.surfaces.clone();
        let sliding = || (0..surfaces.len()).filter(|&at| surfaces[at].side == Side::On);
        for ((surface, gradient), jump) in sliding().zip(&flows.gradients).zip(&flows.jumps) {
            let attracts = gradient.along(jump) < -noise(gradient);
            if !attracts {
                return Verdict::NoSurface(surface);
            }
        }
        let rates = flows.sliding_rates();
        let mut weights = flows.weights().into_iter();
        for (surface, own) in surfaces.iter().enumerate() {
            let right = if own.side == Side::On {
                side_at(weights.next().unwrap_or(f64::NAN))
            } else {
                let gradient = self.gradient(own);
                let comes_back = own.side.sign() * gradient.speed(&rates) < -noise(&gradient);
                if comes_back { Side::On } else { own.side }
            };
            if right != own.side {
                return Verdict::WrongSide { surface, right };
            }
        }
        Verdict::Consistent
    }

    /// The event functions of the surfaces along which the flow is not decided. The flows beside one
    /// may have no value on it, as `v / abs(v)` has none, or its jump may depend on the sides of the
    /// others.
    pub fn undecided(&mut self, time: f64, states: &[f64]) -> Vec<usize> {
        let functions: Vec<usize> = self.slide.sliding().map(|own| own.function).collect();
        let count = functions.len();
        let on_surfaces = self.projected(time, states);
        let flows = self.flows(time, &on_surfaces);
        let has_no_weight = flows.weights().iter().any(|weight| !weight.is_finite());
        if has_no_weight && flows.below.iter().all(|rate| rate.is_finite()) {
            return functions;
        }
        if count < 2 {
            return Vec::new();
        }
        let rates = self.rates_in(0..2 * (count + 1), time, states);
        let (from_below, from_above) = rates.split_at(count + 1);
        let differs = |alone: usize, state: usize| {
            let terms = [&from_below[alone], &from_below[0], &from_above[0], &from_above[alone]];
            let terms @ [a, b, c, d] = terms.map(|rates| rates[state]);
            let size: f64 = terms.iter().map(|term| term.abs()).sum();
            let noise = SIGNIFICANT * self.slide.rate_errors[state];
            ((a - b) - (c - d)).abs() > SAME_JUMP * size + noise
        };
        let interferes = |&at: &usize| (0..states.len()).any(|state| differs(at + 1, state));
        (0..count).filter(interferes).map(|at| functions[at]).collect()
    }

    /// The states moved onto the surfaces along the jumps, as the chattering would move them.
    pub fn projected(&mut self, time: f64, states: &[f64]) -> Vec<f64> {
        let flows = self.flows(time, states);
        let surfaces = self.slide.sliding().zip(&flows.gradients);
        let excess = surfaces.map(|(surface, gradient)| gradient.value - surface.level).collect();
        let mut projected = states.to_vec();
        flows.add_jumps(&flows.cancel(excess), &mut projected);
        projected
    }

    /// The time and the event function of the first event from `now` on: a flip in any region, or a
    /// weight that reaches 0 or 1.
    pub fn first_event(
        &mut self,
        piece: &Piece,
        now: f64,
        monitors: &[Monitor],
        output_step: f64,
    ) -> Option<(f64, usize)> {
        let mut first: Option<(f64, usize)> = None;
        let span = |first: Option<(f64, usize)>| now..first.map_or(piece.end, |(time, _)| time);
        for watch in self.slide.watches.clone() {
            let function = &self.mode.event_functions[watch.function];
            let monitor = Monitor { range: watch.range, ..monitors[watch.function] };
            let time = self.in_region(watch.region, |flow| {
                if monitor.range.contains_all(flow.bounds(function, piece)) {
                    return None;
                }
                locate::first_event(flow, function, monitor, piece, span(first), output_step)
            });
            first = time.map(|time| (time, watch.function)).or(first);
        }
        // A weight that only touches its limit changes nothing, and needs no event.
        let range = StableRange { low: -WEIGHT_MARGIN, high: 1.0 + WEIGHT_MARGIN };
        let monitor = Monitor { range, false_events: MAX_FALSE_EVENTS };
        let functions: Vec<usize> = self.slide.sliding().map(|own| own.function).collect();
        for (surface, function) in functions.into_iter().enumerate() {
            let mut weight = Weight { flow: self, surface };
            let time = locate::first_exit(&mut weight, monitor, piece, span(first), output_step);
            first = time.map(|time| (time, function)).or(first);
        }
        first
    }

    fn frozen_flow(&mut self) -> FrozenFlow<'_> {
        FrozenFlow::new(self.model, self.mode, self.tolerance, self.registers)
    }

    fn in_region<T>(&mut self, region: usize, work: impl FnOnce(&mut FrozenFlow<'_>) -> T) -> T {
        mem::swap(&mut self.registers.frozen, &mut self.slide.regions[region]);
        let result = work(&mut self.frozen_flow());
        mem::swap(&mut self.registers.frozen, &mut self.slide.regions[region]);
        result
    }

    fn rates_in(&mut self, regions: Range<usize>, time: f64, states: &[f64]) -> Vec<Vec<f64>> {
        let rates_in = |region| {
            let mut rates = vec![0.0; states.len()];
            self.in_region(region, |flow| flow.rates(time, states, &mut rates));
            rates
        };
        regions.map(rates_in).collect()
    }

    /// At the point that was last given to [`Self::flows`].
    fn gradient(&self, surface: &Surface) -> Gradient<f64> {
        let function = &self.mode.event_functions[surface.function];
        Gradient::of(self.model, self.mode, function, |id| self.registers.frozen[id])
    }

    fn flows(&mut self, time: f64, states: &[f64]) -> Flows<f64> {
        let rates = self.rates_in(0..self.slide.sliding().count() + 1, time, states);
        self.frozen_flow().load(time, states.iter().copied());
        Flows::new(rates, self.slide.sliding().map(|surface| self.gradient(surface)).collect())
    }

    fn enclosed_flows(&mut self, piece: &Piece, span: Range<f64>) -> Flows<Enclosure> {
        let Self { model, mode, .. } = *self;
        let functions: Vec<usize> = self.slide.sliding().map(|own| own.function).collect();
        let enclose_rates = |flow: &mut FrozenFlow<'_>| -> Vec<Enclosure> {
            let all = flow.enclose(&mode.rates.frozen, 0..mode.flows.len(), piece, span.clone());
            mode.flows.iter().map(|&(_, rate)| all[rate]).collect()
        };
        let rates = (0..=functions.len()).map(|own| self.in_region(own, enclose_rates)).collect();
        let gradient = |index: usize| {
            let function = &mode.event_functions[index];
            let reads = function.reads.iter().copied();
            let mut flow = self.frozen_flow();
            let all = flow.enclose(&function.program, reads, piece, span.clone());
            Gradient::of(model, mode, function, |id| all[id])
        };
        Flows::new(rates, functions.into_iter().map(gradient).collect())
    }
}

/// Where a surface with this weight sends the state. The event for that comes at twice the margin.
fn side_at(weight: f64) -> Side {
    if weight > 1.0 + 0.5 * WEIGHT_MARGIN {
        Side::Above
    } else if weight >= -0.5 * WEIGHT_MARGIN {
        Side::On
    } else {
        Side::Below
    }
}

impl Dynamics for SlidingFlow<'_> {
    fn rates(&mut self, time: f64, states: &[f64], rates: &mut [f64]) {
        let flows = self.flows(time, states);
        for (state, has_jump) in self.slide.has_jump.iter_mut().enumerate() {
            *has_jump |= flows.jumps.iter().any(|jump| jump[state] != 0.0);
        }
        rates[..states.len()].copy_from_slice(&flows.sliding_rates());
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }

    fn slot(&self, state: usize) -> usize {
        self.mode.flows[state].0.index()
    }

    fn noise(&mut self, time: f64, states: &[f64], noise: &mut [f64]) {
        self.in_region(0, |flow| flow.noise(time, states, noise));
        let flows = self.flows(time, states);
        // The noise of a speed goes through the weights into every rate that has a jump.
        let speeds = flows.gradients.iter().map(|gradient| gradient.reach(|state| noise[state]));
        let weights = flows.cancel(speeds.collect());
        for (jump, weight) in flows.jumps.iter().zip(weights).filter(|own| own.1.is_finite()) {
            for (noise, jump) in noise.iter_mut().zip(jump) {
                *noise += (weight.abs() + CANCELLED) * jump.abs();
            }
        }
    }

    // The bounds of a combined rate are too wide to tell a bump, since its terms cancel.
    fn any_rate(
        &mut self,
        piece: &Piece,
        span: Range<f64>,
        mut stands_out: impl FnMut(usize, Interval) -> bool,
    ) -> bool {
        let has_jump = self.slide.has_jump.clone();
        let stands_out = |state: usize, rate| !has_jump[state] && stands_out(state, rate);
        self.in_region(0, |flow| flow.any_rate(piece, span, stands_out))
    }
}

/// The weight of one of the surfaces that the state slides on.
struct Weight<'a, 'f> {
    flow: &'a mut SlidingFlow<'f>,
    surface: usize,
}

impl Watched for Weight<'_, '_> {
    fn value(&mut self, piece: &Piece, time: f64) -> f64 {
        self.flow.flows(time, &Vec::from_iter(piece.at(time))).weights()[self.surface]
    }

    fn enclosure(&mut self, piece: &Piece, span: Range<f64>) -> Enclosure {
        self.flow.enclosed_flows(piece, span).weights()[self.surface]
    }
}
