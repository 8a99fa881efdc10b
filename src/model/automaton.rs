//! A compiled model.

use std::path::PathBuf;
use std::sync::OnceLock;

use super::delay::Delay;
use super::mode::Mode;
use super::scope::ModeOutput;
use super::source::ModelSource;
use super::state_kind::StateKind;
use super::transition::{Assignments, Clock, Listener, Transition};
use super::variables::Variables;
use crate::expr::{Graph, Id, Program};
use crate::trace::{Allowances, Interface, Trace};
use crate::words;

/// A hybrid I/O automaton, checked and compiled.
///
/// Get one from a file with [`Model::load`], from text with [`Model::parse`], or from code with
/// [`Model::builder`]. `docs/models.md` describes what it can hold.
#[derive(Debug)]
pub struct Model {
    /// How messages name the model. Unless it was loaded, there is no such file.
    pub(crate) path: PathBuf,
    pub(crate) interface: Interface,
    pub(crate) graph: Graph,
    pub(crate) variables: Variables,
    /// In an order in which each depends only on earlier ones.
    pub(crate) initial_values: Vec<Assignments>,
    pub(crate) outputs: Vec<Id>,
    /// What a run gives at each instant: the outputs and then, if it has any, their `allowances`.
    pub(crate) columns: Vec<Id>,
    pub(crate) allowances: Allowances,
    /// The index of each column, for recording them all.
    pub(crate) all_columns: Vec<usize>,
    /// Empty unless it was built to show its states.
    pub(super) mode_outputs: Vec<ModeOutput>,
    /// Computes the columns.
    pub(crate) output_program: Program,
    /// The compiled modes, and the index of the first to be in. A model with parts has just one.
    pub(crate) modes: Vec<Mode>,
    pub(crate) initial_mode: usize,
    /// The model itself and its parts, in the order of the files, as far as they have modes.
    pub(crate) automata: Vec<Automaton>,
    /// The modes as they are written, of one automaton after another: "control.saturated".
    pub(crate) mode_names: Vec<String>,
    /// For each of those, the nodes of its rates, invariant, guards and resets.
    pub(crate) mode_expressions: Vec<Vec<Id>>,
    pub(crate) clocks: Vec<Clock>,
    /// Each after those whose first values it reads.
    pub(crate) delays: Vec<Delay>,
    /// For each input action, all that must enable it.
    pub(crate) input_listeners: Vec<Vec<Listener>>,
    pub(super) state_kinds: Vec<StateKind>,
    pub(crate) transitions: Vec<Transition>,
    /// The solver's relative tolerance.
    pub(crate) tolerance: f64,
    pub(super) source: ModelSource,
    /// For each mode. Few runs need them, so they are found when first asked for.
    pub(super) live_states: OnceLock<Vec<Vec<usize>>>,
}

/// The modes of one model file, as one part or the outermost model has them.
#[derive(Debug)]
pub struct Automaton {
    /// "car.engine", or "" for the outermost model.
    pub part: String,
    /// Its modes and its initial one, by [`Model::mode_names`].
    pub modes: std::ops::Range<usize>,
    pub initial: usize,
    /// Holds the number of its mode, counted from its first. Without one it has only one mode, or
    /// its modes are the compiled ones.
    pub variable: Option<Id>,
    /// In a model with parts: the invariant of whichever mode it is in.
    pub invariant: Option<Id>,
}

impl Model {
    /// A trace with no rows yet, for a run of it as a specification.
    pub(crate) fn reference_trace(&self) -> Trace {
        Trace::with_allowances(self.interface.outputs.clone(), self.allowances)
    }

    /// One of its traces, in which the outputs that show modes hold their names as text.
    pub(crate) fn with_mode_names(&self, trace: Trace) -> Trace {
        let (times, mut series, actions) = trace.into_series();
        for mode in &self.mode_outputs {
            series[mode.output].states = Some(mode.names.clone());
        }
        Trace::of_series(times, series, actions)
    }

    /// The kind of each state, in the order of the states.
    pub(crate) fn state_kinds(&self) -> Vec<StateKind> {
        self.state_kinds.clone()
    }

    /// The initial mode of each automaton.
    pub(crate) fn initial_modes(&self) -> Vec<usize> {
        self.automata.iter().map(|automaton| automaton.initial).collect()
    }

    /// "control.saturated, valve.open", given the mode of each automaton. Those with only one mode
    /// are left out, unless all are such.
    pub(crate) fn name_modes(&self, modes: &[usize]) -> String {
        let can_change = |automaton: &Automaton| automaton.modes.len() > 1;
        let shows_all = !self.automata.iter().any(can_change);
        let shown = self.automata.iter().zip(modes).filter(|(own, _)| shows_all || can_change(own));
        let names: Vec<&str> = shown.map(|(_, &mode)| self.mode_names[mode].as_str()).collect();
        if let [only] = names[..] { only.to_owned() } else { words::list(names) }
    }

    /// What it was compiled from. A copy can have its parameters changed, and be compiled again.
    pub(crate) fn source(&self) -> &ModelSource {
        &self.source
    }

    /// The least time between the ticks of any clock, of those that no test can change.
    pub(crate) fn shortest_period(&self) -> Option<f64> {
        self.clocks.iter().filter_map(|clock| self.graph.value(clock.every)).reduce(f64::min)
    }

    /// Whether it has ticks, and its states change only at those and at input actions.
    pub(crate) fn is_discrete(&self) -> bool {
        self.shortest_period().is_some()
            && self.modes.iter().all(|mode| mode.flows.is_empty())
            && self.transitions.iter().all(|own| own.is_sampled() || own.is_input())
    }

    /// Whether any transition has `urgent: false`.
    pub(crate) fn has_choices(&self) -> bool {
        self.transitions.iter().any(|transition| !transition.urgent)
    }
}
