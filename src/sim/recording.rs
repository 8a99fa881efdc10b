//! What is recorded of a run: its trace, and its path through the automaton.

use crate::model::{Model, Transition};
use crate::trace::Trace;

/// A transition that has fired, with the outputs on both sides of it.
#[derive(Debug, Clone, Copy)]
pub struct Jump<'a> {
    pub time: f64,
    /// The transition's position in the model.
    pub index: usize,
    pub transition: &'a Transition,
    pub target: usize,
    pub before: &'a [f64],
    pub after: &'a [f64],
}

/// Is told of each jump of a run, in order.
pub trait Recorder {
    fn jump(&mut self, jump: Jump<'_>);
}

/// Keeps nothing.
impl Recorder for () {
    fn jump(&mut self, _: Jump<'_>) {}
}

impl Recorder for Trace {
    fn jump(&mut self, jump: Jump<'_>) {
        self.sample(jump.time, jump.before);
        self.push_jump(jump.time, jump.after, jump.transition.action.as_ref());
    }
}

/// The way that a run took through the automaton.
#[derive(Debug, Clone, Default)]
pub struct Path {
    pub initial_mode: usize,
    pub firings: Vec<Firing>,
}

/// A jump on a [`Path`], with its transition and its target mode by index.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Firing {
    pub time: f64,
    pub transition: usize,
    pub target: usize,
}

impl Path {
    /// The mode before any jump at `time`.
    pub fn mode_before(&self, time: f64) -> usize {
        self.mode_reached(self.firings.partition_point(|firing| firing.time < time))
    }

    /// The mode after all jumps at `time`.
    pub fn mode_after(&self, time: f64) -> usize {
        self.mode_reached(self.firings.partition_point(|firing| firing.time <= time))
    }

    /// The mode that is left by the first firing that `matches`.
    pub fn mode_left(&self, matches: impl Fn(&Firing) -> bool) -> Option<usize> {
        Some(self.mode_reached(self.firings.iter().position(matches)?))
    }

    /// The mode after this many firings.
    fn mode_reached(&self, firings: usize) -> usize {
        self.firings[..firings].last().map_or(self.initial_mode, |firing| firing.target)
    }
}

/// A run's outputs and its path.
#[derive(Debug, Clone)]
pub struct Recording {
    pub trace: Trace,
    pub path: Path,
}

impl Recording {
    pub fn new(model: &Model) -> Self {
        let path = Path { initial_mode: model.initial_mode, firings: Vec::new() };
        Self { trace: Trace::new(model.interface.outputs.clone()), path }
    }
}

impl Recorder for Recording {
    fn jump(&mut self, jump: Jump<'_>) {
        self.trace.jump(jump);
        self.path.firings.push(Firing {
            time: jump.time,
            transition: jump.index,
            target: jump.target,
        });
    }
}
