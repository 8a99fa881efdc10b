//! One run of a model: which transitions can fire, and firing them.
//!
//! A run pauses wherever it has a choice, so that its owner can make it, or clone the run and
//! try each way.

use std::ops::Range;

use super::halt::{Halt, HaltCause};
use super::limits::Limits;
use super::machine::Machine;
use super::recording::{Jump, Recorder};
use super::zeno::JumpCounter;
use crate::model::{Edge, Model};
use crate::trace::{Grid, Trace};

/// An output or hidden transition that can fire now.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Opening {
    pub transition: usize,
    pub urgent: bool,
    /// This is the first instant at which it can, or the last.
    pub fresh: bool,
    pub closing: bool,
}

/// An instant at which a run has paused.
#[derive(Debug, Clone, Copy)]
pub struct Moment<'a> {
    pub time: f64,
    /// In the order of the file. Of the urgent transitions, only the first is here.
    pub openings: &'a [Opening],
    /// The invariant lets no more time pass.
    pub blocked: bool,
}

impl Moment<'_> {
    pub fn choices(&self) -> impl Iterator<Item = &Opening> {
        self.openings.iter().filter(|opening| !opening.urgent)
    }

    pub fn urgent(&self) -> Option<usize> {
        self.openings.iter().find(|opening| opening.urgent).map(|opening| opening.transition)
    }

    /// What fires if nothing is chosen.
    pub fn default_transition(&self) -> Option<usize> {
        self.urgent().or(self
            .openings
            .first()
            .filter(|_| self.blocked)
            .map(|opening| opening.transition))
    }
}

#[derive(Debug, Clone)]
pub struct Run<'m> {
    machine: Machine<'m>,
    counter: JumpCounter,
    /// Something may have been enabled since the transitions were last considered.
    unsettled: bool,
    /// Inputs have changed, so what they disabled gets no last chance.
    abrupt: bool,
    blocked: bool,
    /// Whether it pauses in modes without choices too.
    always_pauses: bool,
    /// Why the flow cannot go on. A transition may yet save the run, as when a tank runs empty.
    stuck: Option<Halt>,
    openings: Vec<Opening>,
    before: Vec<f64>,
    outputs: Vec<f64>,
}

impl<'m> Run<'m> {
    /// The run at time 0, before anything has fired.
    pub fn new(
        model: &'m Model,
        parameters: &[f64],
        inputs: &[f64],
        limits: Limits,
    ) -> Result<Self, Halt> {
        Ok(Self {
            machine: Machine::new(model, parameters, inputs, limits)?,
            counter: JumpCounter::new(limits.max_jumps, model.transitions.len()),
            unsettled: true,
            abrupt: false,
            blocked: false,
            always_pauses: false,
            stuck: None,
            openings: Vec::new(),
            before: Vec::new(),
            outputs: Vec::new(),
        })
    }

    pub fn time(&self) -> f64 {
        self.machine.time()
    }

    pub fn mode(&self) -> usize {
        self.machine.mode_index()
    }

    pub fn states(&self) -> &[f64] {
        self.machine.states()
    }

    /// The states that its future hangs on, each with its place.
    pub fn live_states(&self) -> impl Iterator<Item = (usize, f64)> {
        let places = self.machine.model.live_states(self.mode());
        places.iter().map(|&place| (place, self.states()[place]))
    }

    /// The values of the graph's first nodes.
    pub fn variables(&self) -> &[f64] {
        self.machine.variables()
    }

    pub fn outputs(&mut self) -> &[f64] {
        self.machine.outputs(&mut self.outputs);
        &self.outputs
    }

    pub fn set_inputs(&mut self, inputs: &[f64]) {
        if self.machine.set_inputs(inputs) {
            (self.unsettled, self.abrupt) = (true, true);
        }
    }

    /// Lets time pass and urgent transitions fire, up to `until`. Returns `true` if it has paused
    /// in a mode with choices: where something opens or closes, or at `wake`. It must then be resolved.
    pub fn proceed(
        &mut self,
        until: f64,
        wake: f64,
        recorder: &mut dyn Recorder,
    ) -> Result<bool, Halt> {
        loop {
            if self.unsettled {
                self.find_openings();
                if self.always_pauses || self.machine.mode().has_choices {
                    return Ok(true);
                }
                self.resolve(None, recorder)?;
            } else if self.time() >= until {
                return Ok(false);
            } else {
                let wake = if wake > self.time() && !self.openings.is_empty() {
                    wake
                } else {
                    f64::INFINITY
                };
                match self.machine.flow(wake.min(until)) {
                    Ok(stopped) => self.unsettled = stopped || self.time() >= wake,
                    Err(halt) => (self.unsettled, self.stuck) = (true, Some(halt)),
                }
            }
        }
    }

    /// Pauses here, and from now on wherever anything opens or closes, urgent or not.
    pub fn pause(&mut self) {
        (self.always_pauses, self.unsettled) = (true, true);
        self.find_openings();
    }

    /// Whether it has the same future as another run, but for a fraction `slack` of each value.
    pub fn is_like(&self, other: &Self, slack: f64) -> bool {
        let same =
            |(place, own): (usize, f64)| (own - other.states()[place]).abs() <= slack * own.abs();
        self.mode() == other.mode() && self.live_states().all(same)
    }

    /// "t = 2 in mode heating with x = 18".
    pub fn describe(&self) -> String {
        self.machine.describe()
    }

    /// The time before which it surely neither pauses nor jumps, if its inputs stay as they are, and
    /// enables no input action that `is_waiting`.
    pub fn quiet_until(&mut self, is_waiting: impl Fn(&str) -> bool) -> f64 {
        let (model, clear) =
            (self.machine.model, if self.unsettled { 0.0 } else { self.machine.clear_until() });
        let mut waiting = self.machine.mode().input_edges.iter().filter(|edge| {
            model.transitions[edge.transition].action_name().is_some_and(&is_waiting)
        });
        if clear > 0.0 && waiting.any(|edge| self.machine.may_accept(edge)) { 0.0 } else { clear }
    }

    /// Adds the rows at as many of these boundaries as are quiet, and returns the first that is not.
    pub fn dense_output(
        &mut self,
        grid: Grid,
        Range { mut start, end }: Range<usize>,
        is_waiting: impl Fn(&str) -> bool,
        shown: &[usize],
        trace: &mut Trace,
    ) -> usize {
        while start < end {
            let quiet = self.quiet_until(&is_waiting);
            let reached = grid.end_before(quiet).clamp(start, end);
            if reached > start {
                self.write_rows(
                    grid,
                    std::mem::replace(&mut start, reached)..reached,
                    shown,
                    trace,
                );
            }
            // Past the last boundary its owner may have plans.
            let may_roll = quiet > 0.0 && start < end;
            match if may_roll { self.machine.roll_on(grid.time(start)) } else { Ok(false) } {
                Ok(true) => {}
                Ok(false) => break,
                Err(halt) => (self.unsettled, self.stuck) = (true, Some(halt)),
            }
        }
        start
    }

    /// Adds the rows at boundaries that lie in a quiet time, without moving on.
    pub fn write_rows(
        &mut self,
        grid: Grid,
        boundaries: Range<usize>,
        shown: &[usize],
        trace: &mut Trace,
    ) {
        self.machine.write_rows(grid, boundaries, shown, trace);
    }

    pub fn moment(&self) -> Moment<'_> {
        Moment { time: self.time(), openings: &self.openings, blocked: self.blocked }
    }

    /// Ends a pause by firing one of the openings, or with `None` the default, if there is one.
    /// Returns whether anything fired.
    pub fn resolve(
        &mut self,
        chosen: Option<usize>,
        recorder: &mut dyn Recorder,
    ) -> Result<bool, Halt> {
        let (transition, mode) =
            (chosen.or(self.moment().default_transition()), self.machine.mode());
        if let Some(edge) = mode.edges.iter().find(|edge| Some(edge.transition) == transition) {
            if self
                .openings
                .iter()
                .any(|opening| opening.transition == edge.transition && opening.closing)
            {
                self.machine.stay_on_edge();
            }
            return self.fire(edge, recorder).map(|()| true);
        } else if self.blocked {
            let inputs = if mode.input_edges.is_empty() {
                ""
            } else {
                " (an input action cannot be forced)"
            };
            let why =
                format!("the invariant lets no time pass, and no transition is enabled{inputs}");
            return Err(self
                .stuck
                .take()
                .unwrap_or_else(|| self.machine.halt(HaltCause::TimeLock, "time lock", &why)));
        }
        self.openings.retain(|opening| !opening.closing);
        self.unsettled = false;
        Ok(false)
    }

    /// `openings` comes in as those of the previous pause.
    fn find_openings(&mut self) {
        self.blocked = self.stuck.is_some() || self.machine.is_blocked();
        let (model, mode, previous) =
            (self.machine.model, self.machine.mode(), self.openings.len());
        let mut urgent_found = false;
        for edge in &mode.edges {
            let (transition, urgent) = (edge.transition, model.transitions[edge.transition].urgent);
            let enabled = self.machine.is_enabled(edge);
            let fresh =
                !self.openings[..previous].iter().any(|opening| opening.transition == transition);
            let open = if urgent {
                enabled && !urgent_found
            } else {
                enabled
                    || !(fresh || self.abrupt)
                    || (self.blocked && self.machine.is_nearly_enabled(edge))
            };
            if open {
                urgent_found |= urgent;
                self.openings.push(Opening { transition, urgent, fresh, closing: !enabled });
            }
        }
        self.openings.drain(..previous);
        self.abrupt = false;
        // `h < 0` against the invariant `h >= 0` is meant to fire, though it never quite can.
        if self.blocked && self.openings.is_empty() {
            let nearly = mode.edges.iter().find(|edge| self.machine.is_nearly_enabled(edge));
            let opening = |edge: &Edge| Opening {
                transition: edge.transition,
                urgent: true,
                fresh: true,
                closing: true,
            };
            self.openings.extend(nearly.map(opening));
        }
    }

    /// The transitions that an input action may fire now: the first that is enabled and, while
    /// they have `urgent: false`, the next.
    pub fn input_edges(&mut self, action: &str) -> Vec<&'m Edge> {
        let mut edges = Vec::new();
        for edge in &self.machine.mode().input_edges {
            let transition = &self.machine.model.transitions[edge.transition];
            if transition.action_name() == Some(action) && self.machine.accepts(edge) {
                edges.push(edge);
                if transition.urgent {
                    break;
                }
            }
        }
        edges
    }

    pub fn fire(&mut self, edge: &Edge, recorder: &mut dyn Recorder) -> Result<(), Halt> {
        let (index, transition) =
            (edge.transition, &self.machine.model.transitions[edge.transition]);
        if let Err(why) = self.counter.count(index, self.time(), self.machine.limits.step) {
            return Err(self.machine.halt(
                HaltCause::Zeno,
                "Zeno behaviour",
                &format!("transition {} {why}", transition.label),
            ));
        }
        self.machine.outputs(&mut self.before);
        self.machine.fire(edge)?;
        self.machine.outputs(&mut self.outputs);
        self.openings.clear();
        (self.unsettled, self.stuck) = (true, None);
        let (before, after) = (&self.before, &self.outputs);
        recorder.jump(Jump {
            time: self.machine.stamp(),
            index,
            transition,
            target: edge.target,
            before,
            after,
        });
        Ok(())
    }
}
