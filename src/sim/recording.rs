//! What a run leaves behind.

use crate::model::{Model, Transition};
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

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Firing {
    pub time: f64,
    pub transition: usize,
    pub target: usize,
}

impl Path {
    /// The mode just before `time`, or just after it.
    pub fn mode_at(&self, time: f64, after: bool) -> usize {
        let taken = self
            .firings
            .partition_point(|firing| firing.time < time || (after && firing.time == time));
        self.mode_after(taken)
    }

    /// The mode that is left by the first firing of which `is_it` holds.
    pub fn mode_left(&self, is_it: impl Fn(&Firing) -> bool) -> Option<usize> {
        Some(self.mode_after(self.firings.iter().position(is_it)?))
    }

    fn mode_after(&self, firings: usize) -> usize {
        self.firings[..firings].last().map_or(self.initial_mode, |firing| firing.target)
    }
}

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
