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

/// The ticks and delayed jumps of one instant inside a step, with the outputs on both sides of
/// them. It is no jump of the trace.
#[derive(Debug, Clone, Copy)]
pub struct Change<'a> {
    pub time: f64,
    pub before: &'a [f64],
    pub after: &'a [f64],
}

impl Change<'_> {
    /// Whether it changes any of these columns of the model.
    pub fn affects(&self, columns: impl IntoIterator<Item = usize>) -> bool {
        let differ = |a: f64, b: f64| a != b && !(a.is_nan() && b.is_nan());
        columns.into_iter().any(|column| differ(self.before[column], self.after[column]))
    }
}

/// Is told of each jump of a run, in order.
pub trait Recorder {
    fn jump(&mut self, jump: Jump<'_>);

    /// A change inside a step has affected an output, which the next step's end may no longer show.
    fn change(&mut self, change: Change<'_>);

    /// Whether it makes a trace. If not, it is told of no changes.
    fn keeps_rows(&self) -> bool {
        true
    }

    /// A transition has fired that is no jump: as the partner of another, or at a tick.
    fn firing_without_rows(&mut self, _: Firing) {}

    /// Whether its owner must act on what has fired before time passes. The run then returns early.
    fn holds_time(&self) -> bool {
        false
    }
}

/// Keeps nothing.
impl Recorder for () {
    fn jump(&mut self, _: Jump<'_>) {}

    fn change(&mut self, _: Change<'_>) {}

    fn keeps_rows(&self) -> bool {
        false
    }
}

impl Recorder for Trace {
    fn jump(&mut self, jump: Jump<'_>) {
        self.push_before_event(jump.time, jump.before);
        self.push_event(jump.time, jump.after, jump.transition.action.as_ref());
    }

    fn change(&mut self, change: Change<'_>) {
        self.push_before_event(change.time, change.before);
        self.push_change(change.time, change.after);
    }
}

/// The way that a run took through the automaton.
#[derive(Debug, Clone, Default)]
pub struct Path {
    pub initial_mode: usize,
    /// Of a sampled transition without an action, only the first firing is here, and those that
    /// change the mode.
    pub firings: Vec<Firing>,
}

/// A jump on a [`Path`], with its transition by index, and its target by [`Model::mode_names`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Firing {
    pub time: f64,
    pub transition: usize,
    pub target: usize,
}

impl Path {
    /// The name of the mode before any jump at `time`. See [`Model::name_modes`].
    pub fn mode_before(&self, model: &Model, time: f64) -> String {
        self.mode_reached(model, self.firings.partition_point(|firing| firing.time < time))
    }

    /// The name of the mode after all jumps at `time`.
    pub fn mode_after(&self, model: &Model, time: f64) -> String {
        self.mode_reached(model, self.firings.partition_point(|firing| firing.time <= time))
    }

    /// The name of the mode that is left by the first firing that `matches`.
    pub fn mode_left(&self, model: &Model, matches: impl Fn(&Firing) -> bool) -> Option<String> {
        Some(self.mode_reached(model, self.firings.iter().position(matches)?))
    }

    /// The start and the name of each stay in a mode. A tick that keeps the mode starts none.
    pub fn stays(&self, model: &Model) -> Vec<(f64, String)> {
        let mut modes = model.initial_modes();
        let mut stays = vec![(0.0, model.name_modes(&modes))];
        for firing in &self.firings {
            let transition = &model.transitions[firing.transition];
            let left = std::mem::replace(&mut modes[transition.automaton], firing.target);
            if left != firing.target || (modes.len() == 1 && !transition.is_sampled()) {
                stays.push((firing.time, model.name_modes(&modes)));
            }
        }
        stays
    }

    /// The name of the mode after this many firings.
    fn mode_reached(&self, model: &Model, firings: usize) -> String {
        let mut modes = model.initial_modes();
        for firing in &self.firings[..firings] {
            modes[model.transitions[firing.transition].automaton] = firing.target;
        }
        model.name_modes(&modes)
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
        Self { trace: model.reference_trace(), path }
    }
}

impl Recorder for Recording {
    fn change(&mut self, change: Change<'_>) {
        self.trace.change(change);
    }

    fn firing_without_rows(&mut self, firing: Firing) {
        self.path.firings.push(firing);
    }

    fn jump(&mut self, jump: Jump<'_>) {
        self.trace.jump(jump);
        self.path.firings.push(Firing {
            time: jump.time,
            transition: jump.index,
            target: jump.target,
        });
    }
}
