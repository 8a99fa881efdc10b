//! A mode's expressions between two stops, while its switches are frozen.

use super::dynamics::Dynamics;
use super::piece::{Piece, TIME_BLUR};
use crate::expr::{Approximate, Enclosure, Graph, Id, Interval, Number, Program};
use crate::model::{Mode, Model, Watch};

/// One register for each node of the graph, for each way of computing.
#[derive(Debug, Clone)]
pub struct Registers {
    /// Holds the mode's frozen switches, and all that follows from them.
    pub frozen: Vec<f64>,
    pub plain: Vec<f64>,
    pub blurred: Vec<Approximate>,
    pub intervals: Vec<Interval>,
    pub enclosures: Vec<Enclosure>,
    /// Whether each node matters while the switches are as they are.
    pub relevant: Vec<bool>,
}

impl Registers {
    pub fn new(graph: &Graph) -> Self {
        let frozen = graph.registers();
        Self {
            plain: frozen.clone(),
            blurred: graph.registers(),
            intervals: graph.registers(),
            enclosures: graph.registers(),
            relevant: vec![true; frozen.len()],
            frozen,
        }
    }
}

/// "States" here are the mode's moving states, in the order of its flows.
pub struct Flow<'a> {
    pub model: &'a Model,
    pub mode: &'a Mode,
    pub tolerance: f64,
    pub registers: &'a mut Registers,
}

impl Dynamics for Flow<'_> {
    fn rates(&mut self, time: f64, states: &[f64], rates: &mut [f64]) {
        self.load(time, states.iter().copied());
        let Self { model, mode, registers: Registers { frozen, .. }, .. } = self;
        mode.fused_rates.run(&model.graph, frozen);
        read(&mode.flows, frozen, rates);
        if self.has_lost_a_value() {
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
        let (flows, frozen) = (&self.mode.flows[..stages.len()], &mut self.registers.frozen[..]);
        frozen[self.model.variables.time.index()] = time;
        flows
            .iter()
            .zip(&*stages)
            .enumerate()
            .for_each(|(index, (flow, entry))| frozen[flow.0.index()] = state(index, entry));
        self.mode.fused_rates.run(&self.model.graph, frozen);
        flows
            .iter()
            .zip(&mut *stages)
            .for_each(|(flow, entry)| keep(entry, frozen[flow.1.index()]));
        if self.has_lost_a_value() {
            self.unfrozen_rates(scratch);
            stages.iter_mut().zip(scratch).for_each(|(entry, rate)| keep(entry, *rate));
        }
    }

    fn noise(&mut self, time: f64, states: &[f64], noise: &mut [f64]) {
        self.load(time, states.iter().copied());
        let Registers { frozen, blurred, .. } = self.registers;
        for &leaf in self.mode.rates.leaves() {
            blurred[leaf].value = frozen[leaf];
        }
        for &(state, _) in &self.mode.flows {
            blurred[state].blur = f64::EPSILON * frozen[state].abs();
        }
        blurred[self.model.variables.time].blur = TIME_BLUR * time;
        self.mode.rates.run(&self.model.graph, blurred);
        for (&(_, rate), noise) in self.mode.flows.iter().zip(noise) {
            *noise = blurred[rate].blur;
        }
    }

    fn tolerance(&self) -> f64 {
        self.tolerance
    }

    fn slot(&self, state: usize) -> usize {
        self.mode.flows[state].0.index()
    }

    fn any_rate(&mut self, piece: &Piece, stands_out: impl Fn(usize, Interval) -> bool) -> bool {
        let mode = self.mode;
        // The stages cannot miss much of a polynomial.
        if !mode.has_curved_rates {
            return false;
        }
        let enclosures =
            self.enclose(&mode.rates, 0..mode.flows.len(), piece, piece.start, piece.end);
        mode.flows
            .iter()
            .enumerate()
            .any(|(state, flow)| stands_out(state, enclosures[flow.1].bounds()))
    }
}

impl Flow<'_> {
    fn load(&mut self, time: f64, states: impl Iterator<Item = f64>) {
        self.registers.frozen[self.model.variables.time] = time;
        for (&(state, _), value) in self.mode.flows.iter().zip(states) {
            self.registers.frozen[state] = value;
        }
    }

    /// Past its switch a frozen branch may have no value, as in `sqrt(max(h, 0))`.
    #[inline(always)]
    fn has_lost_a_value(&self) -> bool {
        !self.mode.rate_switches.is_empty()
            && self.mode.flows.iter().any(|flow| !self.registers.frozen[flow.1].is_finite())
    }

    #[cold]
    fn unfrozen_rates(&mut self, rates: &mut [f64]) {
        let (Registers { frozen, plain, .. }, variables) =
            (&mut *self.registers, self.model.variables.count());
        plain[..variables].copy_from_slice(&frozen[..variables]);
        self.mode.unfrozen_rates.run(&self.model.graph, plain);
        read(&self.mode.flows, plain, rates);
    }

    /// Rough bounds of a watch's argument over a whole piece. They cost little, and mostly suffice.
    #[inline]
    pub fn bounds(&mut self, watch: &Watch, piece: &Piece) -> Interval {
        let (Some((state, level)), &[place]) = (watch.level, &watch.reads[..]) else {
            return self.computed_bounds(watch, piece);
        };
        let (Interval { low, high }, level) =
            (piece.bounds(place), level.map_or(0.0, |id| self.registers.frozen[id]));
        match self.model.graph.node(watch.argument).args() {
            &[_, second] if second == state => Interval { low: level - high, high: level - low },
            _ => Interval { low: low - level, high: high - level },
        }
    }

    fn computed_bounds(&mut self, watch: &Watch, piece: &Piece) -> Interval {
        let Registers { frozen, intervals, .. } = self.registers;
        for &leaf in watch.program.leaves() {
            intervals[leaf] = Interval::exactly(frozen[leaf]);
        }
        intervals[self.model.variables.time] = Interval { low: piece.start, high: piece.end };
        for &state in &watch.reads {
            intervals[self.mode.flows[state].0] = piece.bounds(state);
        }
        watch.program.run(&self.model.graph, intervals);
        intervals[watch.argument]
    }

    pub fn value(&mut self, program: &Program, root: Id, piece: &Piece, time: f64) -> f64 {
        self.load(time, piece.at(time));
        program.run(&self.model.graph, &mut self.registers.frozen);
        self.registers.frozen[root]
    }

    /// Runs `program`, which `reads` these states, over a span of a piece, and returns the registers.
    pub fn enclose(
        &mut self,
        program: &Program,
        reads: impl Iterator<Item = usize>,
        piece: &Piece,
        from: f64,
        to: f64,
    ) -> &Vec<Enclosure> {
        let Registers { frozen, enclosures, .. } = self.registers;
        for &leaf in program.leaves() {
            enclosures[leaf] = Enclosure::exactly(frozen[leaf]);
        }
        let half = 0.5 * (to - from);
        enclosures[self.model.variables.time] =
            Enclosure::polynomial([from + half, half, 0.0, 0.0, 0.0]);
        for state in reads {
            enclosures[self.mode.flows[state].0] = piece.over(state, from, to);
        }
        program.run(&self.model.graph, enclosures);
        enclosures
    }
}

fn read(flows: &[(Id, Id)], registers: &[f64], rates: &mut [f64]) {
    for (&(_, node), rate) in flows.iter().zip(rates) {
        *rate = registers[node.index()];
    }
}
