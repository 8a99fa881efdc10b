//! The state of a running model, and how it changes at a stop.
//!
//! A stop is an instant at which a switch of the mode may have flipped. Between stops nothing is
//! enabled or disabled, so transitions need only be considered at stops.

mod dense_output;
mod motion;

use super::flow::Registers;
use super::halt::{self, Halt, HaltCause};
use super::limits::Limits;
use super::locate::Lookout;
use super::piece::{Piece, TIME_BLUR};
use super::solver::{FADED, Solver};
use crate::expr::{Approximate, Id, Interval, Number, Program};
use crate::model::{Assignments, Edge, Mode, Model, Revision};
use crate::words::quoted;
use motion::PAST_BOUNDARY;

/// The solver's error over a run, as a multiple of its tolerance for one step.
const GATHERED_ERROR: f64 = 100.0;
/// The most that a reset may blur a state, so that the blur cannot feed on itself.
const RESET_BLUR: f64 = 1e-12;
/// What is known of the way ahead.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Ahead {
    /// The piece no longer holds.
    Restart,
    /// The piece holds, but its stops have not been located.
    Search,
    /// There is no stop before the piece ends.
    Clear,
    Stop {
        time: f64,
        watch: usize,
    },
}

#[derive(Debug, Clone)]
pub struct Machine<'m> {
    pub model: &'m Model,
    pub limits: Limits,
    tolerance: f64,
    mode: usize,
    /// For each variable, time included: its value, and the rounding error in it.
    values: Vec<f64>,
    blurs: Vec<f64>,
    /// The time to record for the present instant.
    stamp: f64,
    registers: Registers,
    lookouts: Vec<Lookout>,
    /// The watches that matter now.
    on_watch: Vec<usize>,
    solver: Solver,
    piece: Piece,
    fractions: Vec<f64>,
    ahead: Ahead,
    /// Whether the registers are still as this instant's decision left them.
    is_decided: bool,
    restarted_at: f64,
    /// Steps and stops since the pace was last checked, and when that was.
    work: (usize, f64),
}

impl<'m> Machine<'m> {
    pub fn new(
        model: &'m Model,
        parameters: &[f64],
        inputs: &[f64],
        limits: Limits,
    ) -> Result<Self, Halt> {
        let variables = &model.variables;
        let mut machine = Self {
            model,
            limits,
            tolerance: limits.tolerance.unwrap_or(model.tolerance),
            mode: model.initial_mode,
            values: vec![0.0; variables.count()],
            blurs: vec![0.0; variables.count()],
            stamp: 0.0,
            registers: Registers::new(&model.graph),
            lookouts: Vec::new(),
            on_watch: Vec::new(),
            solver: Solver::new(variables.count(), PAST_BOUNDARY * limits.step),
            piece: Piece::default(),
            fractions: Vec::new(),
            ahead: Ahead::Restart,
            is_decided: false,
            restarted_at: 0.0,
            work: (0, 0.0),
        };
        for (&id, &value) in
            variables.parameters.iter().zip(parameters).chain(variables.inputs.iter().zip(inputs))
        {
            machine.set(id, Approximate::rounded(value));
        }
        for assignments in &model.initial_values {
            machine.assign(assignments, "the initial value")?;
        }
        machine.decide(true, None);
        Ok(machine)
    }

    pub fn time(&self) -> f64 {
        self.values[self.model.variables.time]
    }

    pub fn stamp(&self) -> f64 {
        self.stamp
    }

    pub fn states(&self) -> &[f64] {
        &self.values[self.values.len() - self.model.variables.states.len()..]
    }

    pub fn variables(&self) -> &[f64] {
        &self.values
    }

    pub fn mode_index(&self) -> usize {
        self.mode
    }

    pub fn mode(&self) -> &'m Mode {
        &self.model.modes[self.mode]
    }

    pub fn halt(&self, cause: HaltCause, what: &str, why: &str) -> Halt {
        Halt::new(cause, self.time(), format!("{what} at {}: {why}", self.describe()))
    }

    pub fn describe(&self) -> String {
        halt::describe(self.model, self.mode, &self.values)
    }

    fn set(&mut self, id: Id, number: Approximate) {
        (self.values[id], self.blurs[id]) = (number.value, number.blur);
    }

    /// Returns whether any input changed.
    pub fn set_inputs(&mut self, inputs: &[f64]) -> bool {
        let ids = &self.model.variables.inputs;
        let changed = ids.iter().zip(inputs).any(|(&id, &value)| self.values[id] != value);
        if changed {
            ids.iter()
                .zip(inputs)
                .for_each(|(&id, &value)| self.set(id, Approximate::rounded(value)));
            self.decide(true, None);
        }
        changed
    }

    pub fn outputs(&mut self, outputs: &mut Vec<f64>) {
        let plain = &mut self.registers.plain;
        plain.iter_mut().zip(&self.values).for_each(|(register, &value)| *register = value);
        self.model.output_program.run(&self.model.graph, plain);
        outputs.clear();
        outputs.extend(self.model.outputs.iter().map(|&id| plain[id]));
    }

    fn run_blurred(&mut self, program: &Program) -> &Vec<Approximate> {
        for (register, (&value, &blur)) in
            self.registers.blurred.iter_mut().zip(self.values.iter().zip(&self.blurs))
        {
            *register = Approximate { value, blur };
        }
        program.run(&self.model.graph, &mut self.registers.blurred);
        &self.registers.blurred
    }

    /// Freezes the mode's switches as they are at this instant. A `revision` does so for just what
    /// has changed.
    fn decide(&mut self, restart: bool, revision: Option<&Revision>) {
        let (mode, graph) = (self.mode(), &self.model.graph);
        self.run_blurred(revision.map_or(&mode.decide, |revision| &revision.decide));
        let Registers { frozen, blurred, relevant, .. } = &mut self.registers;
        let flipped = |id: Id| frozen[id].to_bits() != blurred[id].value.to_bits();
        let restart = restart
            || self.ahead == Ahead::Restart
            || mode.rate_switches.iter().any(|&id| flipped(id));
        self.lookouts.resize(mode.watches.len(), Lookout::default());
        for (lookout, watch) in self.lookouts.iter_mut().zip(&mode.watches) {
            if lookout.false_stops > 0 && (restart || flipped(watch.node)) {
                lookout.false_stops = 0;
            }
        }
        frozen[..self.values.len()].copy_from_slice(&self.values);
        if let Some((revision, revisions)) = revision.zip(mode.revisions.as_ref()) {
            revision.settle.run(graph, frozen);
            for (place, id) in revision.switches.iter().map(|&place| (place, mode.switches[place]))
            {
                if std::mem::replace(&mut frozen[id], blurred[id].value).to_bits()
                    != blurred[id].value.to_bits()
                {
                    revisions.after_flip[place].run(graph, frozen);
                }
            }
        } else {
            mode.switches.iter().for_each(|&id| frozen[id] = blurred[id].value);
            mode.settle.run(graph, frozen);
        }
        mode.mark_relevant(frozen, relevant);
        self.is_decided = true;
        self.on_watch.clear();
        for (index, watch) in mode.watches.iter().enumerate() {
            if mode.watched.is_empty() || relevant[watch.node] {
                self.lookouts[index].zone =
                    blurred[watch.argument].zone(watch.switch, graph.arrays());
                self.on_watch.push(index);
            }
        }
        self.ahead = if restart { Ahead::Restart } else { Ahead::Search };
    }

    /// For one of the mode's output or hidden transitions.
    pub fn is_enabled(&self, edge: &Edge) -> bool {
        self.registers.frozen[edge.enabled] != 0.0
    }

    /// For an input transition, whose guard is not watched.
    pub fn accepts(&mut self, edge: &Edge) -> bool {
        self.run_blurred(&edge.program)[edge.enabled].value != 0.0
    }

    /// Whether a transition is enabled to within the solver's error.
    pub fn is_nearly_enabled(&mut self, edge: &Edge) -> bool {
        self.may_hold(&edge.program, edge.enabled, self.time())
    }

    /// Whether a condition can hold, at this instant or later in the piece, given the solver's error.
    fn may_hold(&mut self, program: &Program, condition: Id, time: f64) -> bool {
        let (later, flows) = (time > self.time(), &self.mode().flows);
        let intervals = &mut self.registers.intervals;
        for (register, (&value, &blur)) in
            intervals.iter_mut().zip(self.values.iter().zip(&self.blurs))
        {
            *register = Interval::around(value, blur);
        }
        intervals[self.model.variables.time] = Interval::around(time, 4.0 * TIME_BLUR * time);
        let mut ahead = self.piece.at(time).filter(|_| later);
        for &(state, _) in flows {
            let value = ahead.next().unwrap_or(self.values[state]);
            let error =
                GATHERED_ERROR * self.tolerance * value.abs().max(FADED * self.solver.peaks[state]);
            intervals[state] = Interval::around(value, error + 4.0 * self.blurs[state]);
        }
        program.run(&self.model.graph, intervals);
        intervals[condition] != Interval::exactly(0.0)
    }

    fn invariant_holds(&self) -> bool {
        self.registers.frozen[self.mode().invariant] != 0.0
    }

    /// Whether the invariant keeps time from passing. A state that only tends to the invariant's
    /// edge can stray over it by the solver's error, and that does not count.
    pub fn is_blocked(&mut self) -> bool {
        if self.invariant_holds() {
            return false;
        }
        let (mode, now) = (self.mode(), self.time());
        let Ok(next) = self.look_ahead() else { return true };
        ![now, 0.5 * (now + next), next]
            .into_iter()
            .all(|time| self.may_hold(&mode.invariant_program, mode.invariant, time))
    }

    /// A guard is seen to close a few rounding errors after its last instant. This makes the states
    /// count as still being on its edge, for whatever reads them next.
    pub fn stay_on_edge(&mut self) {
        self.mode().flows.iter().for_each(|flow| self.blurs[flow.0] *= 4.0);
    }

    pub fn fire(&mut self, edge: &Edge) -> Result<(), Halt> {
        self.assign(&self.model.transitions[edge.transition].reset, "the reset")?;
        let revisions = self.mode().revisions.as_ref().filter(|_| self.is_decided);
        self.mode = edge.target;
        self.decide(true, revisions.and_then(|revisions| revisions.after_jump(edge.transition)));
        Ok(())
    }

    fn assign(&mut self, assignments: &Assignments, source: &str) -> Result<(), Halt> {
        self.run_blurred(&assignments.program);
        if let Some(&(state, id)) =
            assignments.pairs.iter().find(|pair| !self.registers.blurred[pair.1].value.is_finite())
        {
            let (name, value) =
                (self.model.variables.state_name(state), self.registers.blurred[id].value);
            return Err(self.halt(
                HaltCause::Numerical,
                "no value",
                &format!("{source} of {} is {value}", quoted(name)),
            ));
        }
        for &(state, id) in &assignments.pairs {
            let Approximate { value, blur } = self.registers.blurred[id];
            let most =
                self.blurs[state].max(RESET_BLUR * value.abs().max(self.values[state].abs()));
            self.set(state, Approximate { value, blur: blur.min(most) });
        }
        Ok(())
    }
}
