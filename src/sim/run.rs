//! One run of a model: which transitions fire, and when.

use super::choices::{Chooser, Moment, Opening};
use super::halt::{Halt, HaltCause};
use super::machine::{Limits, Machine};
use super::zeno::JumpCounter;
use crate::model::{Edge, Model, Transition};
use crate::trace::Trace;

/// A transition that has fired, with the outputs on both sides of it.
#[derive(Debug, Clone, Copy)]
pub struct Jump<'a> {
    pub time: f64,
    pub index: usize,
    pub transition: &'a Transition,
    pub target: usize,
    pub before: &'a [f64],
    pub after: &'a [f64],
}

pub trait Recorder {
    fn jump(&mut self, jump: Jump<'_>);
}

impl Recorder for Trace {
    fn jump(&mut self, jump: Jump<'_>) {
        self.sample(jump.time, jump.before);
        match &jump.transition.action {
            Some((name, origin)) => self.push_action(jump.time, jump.after, name.clone(), *origin),
            None => self.push(jump.time, jump.after),
        }
    }
}

/// A trace, and the way through the automaton that led to it.
#[derive(Debug, Clone)]
pub struct Recording {
    pub trace: Trace,
    pub initial_mode: usize,
    /// The time, the transition and the new mode of each jump.
    pub path: Vec<(f64, usize, usize)>,
}

impl Recording {
    pub fn new(model: &Model) -> Self {
        Self {
            trace: Trace::new(model.interface.outputs.clone()),
            initial_mode: model.initial_mode,
            path: Vec::new(),
        }
    }

    /// The mode just before `time`, or just after it.
    pub fn mode_at(&self, time: f64, after: bool) -> usize {
        let taken = self.path.partition_point(|jump| jump.0 < time || (after && jump.0 == time));
        self.path[..taken].last().map_or(self.initial_mode, |jump| jump.2)
    }
}

impl Recorder for Recording {
    fn jump(&mut self, jump: Jump<'_>) {
        self.trace.jump(jump);
        self.path.push((jump.time, jump.index, jump.target));
    }
}

#[derive(Debug, Clone)]
pub struct Run<'m> {
    machine: Machine<'m>,
    counter: JumpCounter,
    openings: Vec<Opening>,
    before: Vec<f64>,
    outputs: Vec<f64>,
}

impl<'m> Run<'m> {
    /// The run at time 0. Nothing fires until it is settled.
    pub fn new(
        model: &'m Model,
        parameters: &[f64],
        inputs: &[f64],
        limits: Limits,
    ) -> Result<Self, Halt> {
        Ok(Self {
            machine: Machine::new(model, parameters, inputs, limits)?,
            counter: JumpCounter::new(limits.max_jumps, model.transitions.len()),
            openings: Vec::new(),
            before: Vec::new(),
            outputs: Vec::new(),
        })
    }

    pub fn outputs(&mut self) -> &[f64] {
        self.machine.outputs(&mut self.outputs);
        &self.outputs
    }

    /// Holds the inputs at new values and lets time pass until `until`.
    pub fn step(
        &mut self,
        inputs: &[f64],
        until: f64,
        chooser: &mut dyn Chooser,
        recorder: &mut dyn Recorder,
    ) -> Result<(), Halt> {
        if self.machine.set_inputs(inputs) {
            self.openings.clear();
            self.settle(chooser, recorder)?;
        }
        loop {
            if chooser.wake_at() <= self.machine.time() {
                self.settle(chooser, recorder)?;
            }
            let (now, wake) = (self.machine.time(), chooser.wake_at());
            if now >= until {
                return Ok(());
            }
            match self.machine.flow(if wake > now { wake.min(until) } else { until }) {
                Ok(true) => self.settle(chooser, recorder)?,
                Ok(false) => {}
                // A flow may end right at a guard, as a tank's does when it runs empty.
                Err(halt) if !self.take_one(true, chooser, recorder)? => return Err(halt),
                Err(_) => self.settle(chooser, recorder)?,
            }
        }
    }

    /// Fires all that is to fire at this instant.
    pub fn settle(
        &mut self,
        chooser: &mut dyn Chooser,
        recorder: &mut dyn Recorder,
    ) -> Result<(), Halt> {
        loop {
            let blocked = self.machine.is_blocked();
            if self.take_one(blocked, chooser, recorder)? {
                continue;
            } else if !blocked {
                return Ok(());
            }
            let inputs = if self.machine.mode().input_edges.is_empty() {
                ""
            } else {
                " (an input action cannot be forced)"
            };
            let why =
                format!("the invariant lets no time pass, and no transition is enabled{inputs}");
            return Err(self.machine.halt(HaltCause::TimeLock, "time lock", &why));
        }
    }

    /// Returns whether a transition fired.
    fn take_one(
        &mut self,
        blocked: bool,
        chooser: &mut dyn Chooser,
        recorder: &mut dyn Recorder,
    ) -> Result<bool, Halt> {
        let mode = self.machine.mode();
        self.find_openings(blocked);
        let moment = Moment { time: self.machine.time(), openings: &self.openings, blocked };
        let chosen = if mode.has_choices { chooser.choose(moment) } else { None };
        let forced = self.openings.first().filter(|_| blocked).map(|opening| opening.transition);
        let transition = chosen.or(moment.urgent()).or(forced);
        let Some(edge) = mode.edges.iter().find(|edge| Some(edge.transition) == transition) else {
            self.openings.retain(|opening| !opening.closing);
            return Ok(false);
        };
        self.fire(edge, chooser, recorder).map(|()| true)
    }

    /// `openings` comes in as those of the previous stop.
    fn find_openings(&mut self, blocked: bool) {
        let (model, mode, previous) =
            (self.machine.model, self.machine.mode(), self.openings.len());
        let mut urgent_found = false;
        for edge in &mode.edges {
            let (transition, urgent) = (edge.transition, model.transitions[edge.transition].urgent);
            let enabled = self.machine.is_enabled(edge);
            let was_open =
                self.openings[..previous].iter().any(|opening| opening.transition == transition);
            let open = if urgent {
                enabled && !urgent_found
            } else {
                enabled || was_open || (blocked && self.machine.is_nearly_enabled(edge))
            };
            if open {
                urgent_found |= urgent;
                self.openings.push(Opening { transition, urgent, closing: !enabled });
            }
        }
        self.openings.drain(..previous);
        // `h < 0` against the invariant `h >= 0` is meant to fire, though it never quite can.
        if blocked && self.openings.is_empty() {
            let nearly = mode.edges.iter().find(|edge| self.machine.is_nearly_enabled(edge));
            self.openings.extend(nearly.map(|edge| Opening {
                transition: edge.transition,
                urgent: true,
                closing: true,
            }));
        }
    }

    /// The transition that an input action would fire now.
    pub fn input_edge(&mut self, action: &str) -> Option<&'m Edge> {
        let transitions = &self.machine.model.transitions;
        let mut edges = self.machine.mode().input_edges.iter();
        edges.find(|edge| {
            transitions[edge.transition].action_name() == Some(action) && self.machine.accepts(edge)
        })
    }

    /// Takes an input action. Returns whether it was enabled; if not, it is ignored.
    pub fn send(
        &mut self,
        action: &str,
        chooser: &mut dyn Chooser,
        recorder: &mut dyn Recorder,
    ) -> Result<bool, Halt> {
        let Some(edge) = self.input_edge(action) else { return Ok(false) };
        self.fire(edge, chooser, recorder)?;
        self.settle(chooser, recorder).map(|()| true)
    }

    fn fire(
        &mut self,
        edge: &Edge,
        chooser: &mut dyn Chooser,
        recorder: &mut dyn Recorder,
    ) -> Result<(), Halt> {
        let (index, time) = (edge.transition, self.machine.time());
        let transition = &self.machine.model.transitions[index];
        if let Err(why) = self.counter.count(index, time, self.machine.limits.step) {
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
        chooser.fired(time, index);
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
