//! A mode's expressions between two events, while its switches are frozen.

use std::ops::Range;

use super::dynamics::Dynamics;
use super::piece::{Piece, TIME_ERROR};
use super::registers::Registers;
use crate::expr::{Enclosure, Id, Interval, Number, Program};
use crate::model::{EventFunction, Mode, Model};

/// The differential equation of a mode's moving states, and its event functions along a piece.
pub struct FrozenFlow<'a> {
    model: &'a Model,
    mode: &'a Mode,
    tolerance: f64,
    registers: &'a mut Registers,
}

impl Dynamics for FrozenFlow<'_> {
    fn rates(&mut self, time: f64, states: &[f64], rates: &mut [f64]) {
        self.load(time, states.iter().copied());
        let Self { model, mode, registers: Registers { frozen, .. }, .. } = self;
        mode.rates.fused.run(&model.graph, frozen);
        read_rates(&mode.flows, frozen, rates);
        if self.has_undefined_rate() {
            self.unfrozen_rates(rates);
        }
    }

    // A solver's step is one long chain of dependent values, so each copy that is spared counts.
    #[inline(always)]
    fn stage<T>(
        &mut self,
        time: f64,
        stages: &mut [T],
        scratch: &mut [f64],
        state: impl Fn(usize, &T) -> f64,
        keep: impl Fn(&mut T, f64),
    ) {
        let flows = &self.mode.flows[..stages.len()];
        let frozen = &mut self.registers.frozen[..];
        frozen[self.model.variables.time.index()] = time;
        for (index, (&(id, _), entry)) in flows.iter().zip(&*stages).enumerate() {
            frozen[id.index()] = state(index, entry);
        }
        self.mode.rates.fused.run(&self.model.graph, frozen);
        for (&(_, rate), entry) in flows.iter().zip(&mut *stages) {
            keep(entry, frozen[rate.index()]);
        }
        if self.has_undefined_rate() {
            self.unfrozen_rates(scratch);
            for (entry, rate) in stages.iter_mut().zip(scratch) {
                keep(entry, *rate);
            }
        }
    }

    fn noise(&mut self, time: f64, states: &[f64], noise: &mut [f64]) {
        self.load(time, states.iter().copied());
        let Registers { frozen, approximate, .. } = self.registers;
        for &leaf in self.mode.rates.frozen.leaves() {
            approximate[leaf].value = frozen[leaf];
        }
        for &(state, _) in &self.mode.flows {
            approximate[state].error = f64::EPSILON * frozen[state].abs();
        }
        approximate[self.model.variables.time].error = TIME_ERROR * time;
        self.mode.rates.frozen.run(&self.model.graph, approximate);
        for (&(_, rate), noise) in self.mode.flows.iter().zip(noise) {
            *noise = approximate[rate].error;
        }
    }

    fn is_affine(&self) -> bool {
        self.mode.rates.is_affine
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }

    fn slot(&self, state: usize) -> usize {
        self.mode.flows[state].0.index()
    }

    fn any_rate(
        &mut self,
        piece: &Piece,
        span: Range<f64>,
        mut stands_out: impl FnMut(usize, Interval) -> bool,
    ) -> bool {
        let mode = self.mode;
        if !mode.rates.may_hide_bumps {
            return false;
        }
        let enclosures = self.enclose(&mode.rates.frozen, 0..mode.flows.len(), piece, span);
        mode.flows
            .iter()
            .enumerate()
            .any(|(state, flow)| stands_out(state, enclosures[flow.1].bounds()))
    }
}

impl<'a> FrozenFlow<'a> {
    /// The switches of `mode` must have been frozen in `registers`.
    pub fn new(
        model: &'a Model,
        mode: &'a Mode,
        tolerance: f64,
        registers: &'a mut Registers,
    ) -> Self {
        Self { model, mode, tolerance, registers }
    }

    /// Puts the time and the moving states in the frozen registers.
    pub fn load(&mut self, time: f64, states: impl Iterator<Item = f64>) {
        self.registers.frozen[self.model.variables.time] = time;
        for (&(state, _), value) in self.mode.flows.iter().zip(states) {
            self.registers.frozen[state] = value;
        }
    }

    /// Whether a rate is not finite, perhaps only because a switch is frozen: past its switch a
    /// branch may have no value, as in `sqrt(max(h, 0))`.
    #[inline(always)]
    fn has_undefined_rate(&self) -> bool {
        !self.mode.rates.switches.is_empty()
            && self.mode.flows.iter().any(|flow| !self.registers.frozen[flow.1].is_finite())
    }

    /// The rates at the loaded states, with the switches evaluated there.
    #[cold]
    fn unfrozen_rates(&mut self, rates: &mut [f64]) {
        let Registers { frozen, plain, .. } = self.registers;
        let variables = self.model.variables.count();
        plain[..variables].copy_from_slice(&frozen[..variables]);
        self.mode.rates.unfrozen.run(&self.model.graph, plain);
        read_rates(&self.mode.flows, plain, rates);
    }

    /// Rough bounds of an event function over a whole piece. They cost little, and mostly suffice
    /// to rule out an event.
    #[inline]
    pub fn bounds(&mut self, function: &EventFunction, piece: &Piece) -> Interval {
        let (Some(threshold), &[moving]) = (function.threshold, &function.reads[..]) else {
            return self.computed_bounds(function, piece);
        };
        let Interval { low, high } = piece.bounds(moving);
        let level = threshold.level_in(&self.registers.frozen);
        match self.model.graph.node(function.argument).args() {
            &[_, second] if second == threshold.state => {
                Interval { low: level - high, high: level - low }
            }
            _ => Interval { low: low - level, high: high - level },
        }
    }

    fn computed_bounds(&mut self, function: &EventFunction, piece: &Piece) -> Interval {
        let Registers { frozen, intervals, .. } = self.registers;
        for &leaf in function.program.leaves() {
            intervals[leaf] = Interval::exactly(frozen[leaf]);
        }
        intervals[self.model.variables.time] = piece.times();
        for &state in &function.reads {
            intervals[self.mode.flows[state].0] = piece.bounds(state);
        }
        function.program.run(&self.model.graph, intervals);
        intervals[function.argument]
    }

    /// An event function's value at a time in the piece.
    pub fn value(&mut self, function: &EventFunction, piece: &Piece, time: f64) -> f64 {
        self.load(time, piece.at(time));
        function.program.run(&self.model.graph, &mut self.registers.frozen);
        self.registers.frozen[function.argument]
    }

    /// An event function's enclosure over a span of the piece.
    pub fn enclosure(
        &mut self,
        function: &EventFunction,
        piece: &Piece,
        span: Range<f64>,
    ) -> Enclosure {
        self.enclose(&function.program, function.reads.iter().copied(), piece, span)
            [function.argument]
    }

    /// Runs `program`, which `reads` these moving states, over a span of the piece. Returns the
    /// registers.
    pub fn enclose(
        &mut self,
        program: &Program,
        reads: impl Iterator<Item = usize>,
        piece: &Piece,
        span: Range<f64>,
    ) -> &Vec<Enclosure> {
        let Registers { frozen, enclosures, .. } = self.registers;
        for &leaf in program.leaves() {
            enclosures[leaf] = Enclosure::exactly(frozen[leaf]);
        }
        let half = 0.5 * (span.end - span.start);
        enclosures[self.model.variables.time] =
            Enclosure::polynomial([span.start + half, half, 0.0, 0.0, 0.0]);
        for state in reads {
            enclosures[self.mode.flows[state].0] = piece.enclosure(state, &span);
        }
        program.run(&self.model.graph, enclosures);
        enclosures
    }
}

fn read_rates(flows: &[(Id, Id)], registers: &[f64], rates: &mut [f64]) {
    for (&(_, node), rate) in flows.iter().zip(rates) {
        *rate = registers[node.index()];
    }
}
