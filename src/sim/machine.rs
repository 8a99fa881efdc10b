//! The state of a running model, and how it moves between stops.
//!
//! A stop is an instant at which a switch of the mode may have flipped. Between stops nothing is
//! enabled or disabled, so transitions need only be considered at stops.

use super::flow::{Flow, Registers};
use super::halt::{self, Halt, HaltCause};
use super::limits::Limits;
use super::locate::{self, Lookout};
use super::piece::{Piece, TIME_BLUR};
use super::solver::{Collapse, FADED, Solver};
use crate::expr::{Blurred, Id, Interval, Number, Program, Switch};
use crate::model::{Assignments, Edge, Mode, Model};
use crate::words::{self, quoted};

/// The solver's error over a run, as a multiple of its tolerance for one step.
const GATHERED_ERROR: f64 = 100.0;
/// The most that a reset may blur a state, so that the blur cannot feed on itself.
const RESET_BLUR: f64 = 1e-12;
/// How near to a step boundary a stop is put on it, as a fraction of the time.
const ON_BOUNDARY: f64 = 1e-12;
/// Solver steps end a little past the boundaries, so that such a stop is seen in time.
const PAST_BOUNDARY: f64 = 1.001;
/// The pace is checked after each `STRETCH` of steps. It must reach the horizon in `MOST_STEPS`.
const STRETCH: usize = 100_000;
const MOST_STEPS: f64 = 1e8;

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
    solver: Solver,
    piece: Piece,
    ahead: Ahead,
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
            solver: Solver::new(variables.count(), PAST_BOUNDARY * limits.step),
            piece: Piece::default(),
            ahead: Ahead::Restart,
            restarted_at: 0.0,
            work: (0, 0.0),
        };
        for (&id, &value) in
            variables.parameters.iter().zip(parameters).chain(variables.inputs.iter().zip(inputs))
        {
            machine.set(id, Blurred::rounded(value));
        }
        for assignments in &model.initial_values {
            machine.assign(assignments, "the initial value")?;
        }
        machine.decide(true);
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

    fn set(&mut self, id: Id, number: Blurred) {
        (self.values[id], self.blurs[id]) = (number.value, number.blur);
    }

    /// Returns whether any input changed.
    pub fn set_inputs(&mut self, inputs: &[f64]) -> bool {
        let ids = &self.model.variables.inputs;
        let changed = ids.iter().zip(inputs).any(|(&id, &value)| self.values[id] != value);
        if changed {
            ids.iter().zip(inputs).for_each(|(&id, &value)| self.set(id, Blurred::rounded(value)));
            self.decide(true);
        }
        changed
    }

    pub fn outputs(&mut self, outputs: &mut Vec<f64>) {
        let plain = &mut self.registers.plain;
        plain[..self.values.len()].copy_from_slice(&self.values);
        self.model.output_program.run(&self.model.graph, plain);
        outputs.clear();
        outputs.extend(self.model.outputs.iter().map(|&id| plain[id]));
    }

    fn run_blurred(&mut self, program: &Program) -> &Vec<Blurred> {
        for (register, (&value, &blur)) in
            self.registers.blurred.iter_mut().zip(self.values.iter().zip(&self.blurs))
        {
            *register = Blurred { value, blur };
        }
        program.run(&self.model.graph, &mut self.registers.blurred);
        &self.registers.blurred
    }

    /// Freezes the mode's switches as they are at this instant.
    fn decide(&mut self, restart: bool) {
        let (mode, graph) = (self.mode(), &self.model.graph);
        self.run_blurred(&mode.decide);
        let Registers { frozen, blurred, .. } = &mut self.registers;
        let flipped = |id: Id| frozen[id].to_bits() != blurred[id].value.to_bits();
        let restart = restart
            || self.ahead == Ahead::Restart
            || mode.rate_switches.iter().any(|&id| flipped(id));
        let zones = mode
            .watches
            .iter()
            .map(|watch| blurred[watch.argument].zone(watch.switch, graph.arrays()));
        if restart {
            self.lookouts.clear();
            self.lookouts.extend(zones.map(|zone| Lookout { zone, false_stops: 0 }));
        } else {
            for ((lookout, zone), watch) in self.lookouts.iter_mut().zip(zones).zip(&mode.watches) {
                *lookout = Lookout {
                    zone,
                    false_stops: if flipped(watch.node) { 0 } else { lookout.false_stops },
                };
            }
        }
        for &id in &mode.switches {
            frozen[id] = blurred[id].value;
        }
        frozen[..self.values.len()].copy_from_slice(&self.values);
        mode.settle.run(graph, frozen);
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

    pub fn fire(&mut self, edge: &Edge) -> Result<(), Halt> {
        self.assign(&self.model.transitions[edge.transition].reset, "the reset")?;
        self.mode = edge.target;
        self.decide(true);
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
            let Blurred { value, blur } = self.registers.blurred[id];
            let most =
                self.blurs[state].max(RESET_BLUR * value.abs().max(self.values[state].abs()));
            self.set(state, Blurred { value, blur: blur.min(most) });
        }
        Ok(())
    }

    /// Lets time pass until `until` or the next stop. Returns whether it came to a stop.
    pub fn flow(&mut self, until: f64) -> Result<bool, Halt> {
        while self.time() < until {
            let next = self.look_ahead()?;
            if let Ahead::Stop { watch, .. } = self.ahead
                && self.is_on_boundary(watch, next, until)
            {
                self.move_to(next, until);
                self.set(
                    self.model.variables.time,
                    Blurred { value: until, blur: TIME_BLUR * until },
                );
                if next != until {
                    self.ahead = Ahead::Restart;
                }
                self.stop_for(watch);
                return Ok(true);
            } else if next > until {
                self.move_to(until, until);
                break;
            }
            // Leaving a limit takes a few rounding errors, which a trace need not show.
            let same_instant = next < until
                && next - self.stamp <= 256.0 * f64::EPSILON * next.max(1e-6 * self.limits.step);
            self.move_to(next, if same_instant { self.stamp } else { next });
            if let Ahead::Stop { watch, .. } = self.ahead {
                self.stop_for(watch);
                return Ok(true);
            } else if !self.invariant_holds() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A clock that reaches its limit within rounding of a step boundary is on it. Otherwise chance
    /// would decide whether it comes before or after the inputs there. Leaving a limit comes after.
    fn is_on_boundary(&self, watch: usize, time: f64, boundary: f64) -> bool {
        let watch = &self.mode().watches[watch];
        let is_leaving = watch.switch == Switch::Sign && self.registers.frozen[watch.node] == 0.0;
        (time - boundary).abs() <= ON_BOUNDARY * boundary && !is_leaving
    }

    fn move_to(&mut self, time: f64, stamp: f64) {
        for (&(state, _), new) in
            self.model.modes[self.mode].flows.iter().zip(self.piece.blurred_at(time))
        {
            // A state at rest keeps the error with which it arrived.
            let kept = self.blurs[state] - (new.value - self.values[state]).abs();
            (self.values[state], self.blurs[state]) = (new.value, new.blur.max(kept));
        }
        self.set(self.model.variables.time, Blurred { value: time, blur: TIME_BLUR * time });
        self.stamp = stamp;
    }

    fn stop_for(&mut self, watch: usize) {
        let lookout = &mut self.lookouts[watch];
        lookout.false_stops = lookout.false_stops.saturating_add(1);
        // A state that has reached a level is put exactly on it, so that `sqrt(h)` has a value at h = 0.
        if let Some((state, level)) = self.mode().watches[watch].level {
            let level = level.map_or(0.0, |id| self.registers.frozen[id]);
            if (self.values[state] - level).abs() <= self.blurs[state]
                && (self.lookouts[watch].zone.low == 0.0 || self.lookouts[watch].zone.high == 0.0)
            {
                self.values[state] = level;
            }
        }
        self.decide(false);
    }

    /// The time of the next stop or, if that is sooner, the end of the solver's step.
    fn look_ahead(&mut self) -> Result<f64, Halt> {
        let now = self.time();
        let used_up = now >= self.piece.end;
        match self.ahead {
            Ahead::Stop { time, .. } => return Ok(time),
            Ahead::Clear if !used_up => return Ok(self.piece.end),
            _ => self.check_pace()?,
        }
        let mode = self.mode();
        let mut flow = Flow {
            model: self.model,
            mode,
            tolerance: self.tolerance,
            registers: &mut self.registers,
        };
        if self.ahead == Ahead::Restart {
            let states = mode.flows.iter().map(|&(state, _)| self.values[state]);
            self.solver.restart(&mut flow, now, states);
            self.restarted_at = now;
        }
        if self.ahead == Ahead::Restart || used_up {
            // The longer the flow has been left alone, the further it is worth looking.
            let longest = PAST_BOUNDARY * self.limits.step + 4.0 * (now - self.restarted_at);
            if let Err(collapse) = self.solver.advance(&mut flow, now, longest, &mut self.piece) {
                self.ahead = Ahead::Restart;
                return Err(self.collapsed(collapse));
            }
            self.lookouts.iter_mut().for_each(|lookout| lookout.false_stops = 0);
        }
        let mut next = self.piece.end;
        self.ahead = Ahead::Clear;
        for (index, (watch, &lookout)) in mode.watches.iter().zip(&self.lookouts).enumerate() {
            if let Some(time) = locate::first_exit(
                &mut flow,
                watch,
                lookout,
                &self.piece,
                (now, next),
                self.limits.step,
            ) {
                (next, self.ahead) = (time, Ahead::Stop { time, watch: index });
            }
        }
        Ok(next)
    }

    fn collapsed(&self, Collapse { state, rate }: Collapse) -> Halt {
        let state = self.mode().flows[state].0;
        let name = quoted(self.model.variables.state_name(state));
        if rate.is_nan() && self.values[state].abs() < 1e150 {
            self.halt(
                HaltCause::Numerical,
                "no value",
                &format!("the flow of {name} is NaN from here on"),
            )
        } else {
            self.halt(
                HaltCause::Numerical,
                "blow-up",
                &format!("{name} or its rate grows without bound"),
            )
        }
    }

    fn check_pace(&mut self) -> Result<(), Halt> {
        self.work.0 += 1;
        if self.work.0 < STRETCH {
            return Ok(());
        }
        let mean_step = (self.time() - self.work.1) / STRETCH as f64;
        if self.limits.horizon - self.time() > mean_step * MOST_STEPS {
            let steps = format!(
                "the solver is down to steps of {}",
                words::exact(words::rounded(mean_step, 2))
            );
            let why = if self.mode().rate_switches.is_empty() {
                format!("{steps}; the flow is too fast for this duration")
            } else {
                format!(
                    "{steps}; if a condition in the flow chatters, give it hysteresis or a mode of its own"
                )
            };
            return Err(self.halt(HaltCause::Numerical, "no progress", &why));
        }
        self.work = (0, self.time());
        Ok(())
    }
}
