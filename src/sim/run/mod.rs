//! One run of a model: which transitions can fire, and firing them.
//!
//! A run pauses wherever it has a choice, so that its owner can make it, or clone the run and
//! try each way.

mod changes;
mod cut_parts;
mod firing;
mod likeness;
mod openings;
mod quiet;
mod ticks;

use super::choice::{ChoicePoint, Opening};
use super::clocks::{Clocks, stop_at};
use super::clone_by_field::clone_by_field;
use super::halt::{Halt, HaltCause};
use super::jump::Move;
use super::limits::Limits;
use super::recording::Recorder;
use super::state::{HybridState, Reached};
use super::zeno::JumpCounter;
use crate::model::{Model, TickOrder};
use crate::words::quoted;

#[derive(Debug)]
pub struct Run<'m> {
    state: HybridState<'m>,
    counter: JumpCounter,
    clocks: Clocks,
    /// In the midst of a tick: the first transition that is still to be tried.
    tick_progress: Option<TickOrder>,
    /// Something may have been enabled since the transitions were last considered.
    must_check_transitions: bool,
    /// A transition that time disables can still fire at that instant. One that inputs disable
    /// cannot.
    inputs_changed: bool,
    /// Time cannot pass, because of the invariant or of `flow_failure`.
    blocked: bool,
    /// Whether it pauses in modes without choices too.
    always_pauses: bool,
    /// Why the flow cannot go on. A transition may yet save the run, as when a tank runs empty.
    flow_failure: Option<Halt>,
    openings: Vec<Opening>,
    /// Scratch space for the outputs before a jump, and for the present ones.
    outputs_before: Vec<f64>,
    outputs: Vec<f64>,
    /// The instant at which `outputs_before` was taken before a change that has no rows so far. A
    /// jump at that instant starts from those outputs, so that the change adds no row then either.
    changed_at: Option<f64>,
    /// How many changes have had rows of their own.
    recorded_changes: usize,
}

clone_by_field!(Run<'_>:
    state, counter, clocks, tick_progress, must_check_transitions, inputs_changed, blocked,
    always_pauses, flow_failure, openings, outputs_before, outputs, changed_at, recorded_changes,
);

impl<'m> Run<'m> {
    /// The run at time 0, before anything has fired.
    pub fn new(
        model: &'m Model,
        parameters: &[f64],
        inputs: &[f64],
        limits: Limits,
    ) -> Result<Self, Halt> {
        let state = HybridState::new(model, parameters, inputs, limits)?;
        let clocks = Clocks::new(model, state.variables(), limits.horizon)
            .map_err(|why| state.halt(HaltCause::Numerical, "no progress", &why))?;
        Ok(Self {
            state,
            clocks,
            tick_progress: None,
            counter: JumpCounter::new(model.transitions.len()),
            must_check_transitions: true,
            inputs_changed: false,
            blocked: false,
            always_pauses: false,
            flow_failure: None,
            openings: Vec::new(),
            outputs_before: Vec::new(),
            outputs: Vec::new(),
            changed_at: None,
            recorded_changes: 0,
        })
    }

    pub fn time(&self) -> f64 {
        self.state.time()
    }

    pub fn model(&self) -> &'m Model {
        self.state.model
    }

    /// The mode of each automaton, by [`Model::mode_names`].
    pub fn modes(&self) -> impl Iterator<Item = usize> {
        self.state.modes()
    }

    pub fn states(&self) -> &[f64] {
        self.state.states()
    }

    /// The values of the model's variables, which are the graph's first nodes.
    pub fn variables(&self) -> &[f64] {
        self.state.variables()
    }

    pub fn outputs(&mut self) -> &[f64] {
        self.state.outputs(&mut self.outputs);
        &self.outputs
    }

    /// Holds the inputs at these values from now on.
    pub fn set_inputs(&mut self, inputs: &[f64]) {
        if self.state.set_inputs(inputs) {
            self.must_check_transitions = true;
            self.inputs_changed = true;
        }
    }

    /// Adds to a state from outside the model. Returns whether that flipped a switch.
    pub(super) fn add_to_state(&mut self, place: usize, amount: f64) -> bool {
        self.must_check_transitions = true;
        self.state.add_to_state(place, amount)
    }

    /// Lets time pass and urgent transitions fire, up to `until`. In a mode with choices it pauses
    /// at each event, and at `wake` if a transition is open. Returns whether it has paused; if so,
    /// the caller must call [`Self::resolve`] next.
    ///
    /// A tick is taken when time is about to leave its instant, so one at `until` is left for the
    /// next call, and reads the inputs that are set before that.
    pub fn proceed(
        &mut self,
        until: f64,
        wake: f64,
        recorder: &mut dyn Recorder,
    ) -> Result<bool, Halt> {
        loop {
            if self.tick_progress.is_some() && !self.always_pauses {
                // The recorder has interrupted a tick, and nothing else may come before its rest.
                if recorder.holds_time() {
                    return Ok(false);
                }
                self.tick(recorder)?;
            } else if self.must_check_transitions {
                self.find_openings();
                if self.always_pauses || self.state.mode().has_choices {
                    return Ok(true);
                }
                self.resolve(None, recorder)?;
            } else if self.time() >= until || recorder.holds_time() {
                return Ok(false);
            } else if self.state.arrival_is_due() {
                self.take_arrivals();
            } else if self.clocks.any_is_due(self.time()) {
                if self.tick(recorder)? {
                    return Ok(true);
                }
            } else {
                self.record_change(recorder)?;
                self.flow(stop_at(self.state.next_arrival(), self.clocks.limit(until)), wake);
            }
        }
    }

    /// What comes out of a delay takes effect as a change of input does, except that a jump inside
    /// a step is recorded.
    fn take_arrivals(&mut self) {
        let jumps = self.state.begin_arrivals();
        if !jumps.is_empty() {
            if self.is_inside_step() {
                self.begin_change();
            }
            self.must_check_transitions |= self.always_pauses;
        }
        let has_flipped = self.state.finish_arrivals(jumps);
        self.inputs_changed |= has_flipped;
        self.must_check_transitions |= has_flipped || self.blocked;
        self.flow_failure = None;
    }

    /// Lets time pass until `until`, an event, or `wake` if a transition is open.
    fn flow(&mut self, until: f64, wake: f64) {
        let wakes = wake > self.time() && !self.openings.is_empty();
        let wake = if wakes { wake } else { f64::INFINITY };
        match self.state.flow(wake.min(until)) {
            Ok(reached) => {
                self.must_check_transitions = reached == Reached::Event || self.time() >= wake
            }
            Err(halt) => self.fail_flow(halt),
        }
    }

    /// Keeps a halt of the flow back, until it is known that no transition can fire instead.
    fn fail_flow(&mut self, halt: Halt) {
        self.must_check_transitions = true;
        self.flow_failure = Some(halt);
    }

    /// Pauses here, and from now on at every event, also in modes without choices.
    pub fn pause(&mut self) {
        self.always_pauses = true;
        self.must_check_transitions = true;
        self.find_openings();
    }

    /// "t = 2 in mode heating with x = 18".
    pub fn describe(&self) -> String {
        self.state.describe()
    }

    /// What can fire where the run has paused.
    pub fn choice_point(&self) -> ChoicePoint<'_> {
        ChoicePoint { time: self.time(), openings: &self.openings, blocked: self.blocked }
    }

    /// Ends a pause by firing one of the openings or, with `None`, the default if there is one.
    /// Returns whether anything fired. It halts if nothing fires and time cannot pass.
    pub fn resolve(
        &mut self,
        chosen: Option<usize>,
        recorder: &mut dyn Recorder,
    ) -> Result<bool, Halt> {
        let transition = chosen.or(self.choice_point().default_transition());
        if let Some(edge) = transition.and_then(|transition| self.edge_of(transition)) {
            let is_closing =
                |opening: &Opening| opening.transition == edge.transition && opening.closing;
            if self.openings.iter().any(is_closing) {
                self.state.stay_on_guard_limit();
            }
            self.fire(&Move::alone(edge), recorder)?;
            return Ok(true);
        }
        // A tick or an arrival that is due may yet save the run.
        if self.blocked && !self.clocks.any_is_due(self.time()) && !self.state.arrival_is_due() {
            self.record_change(recorder)?;
            return Err(self.flow_failure.take().unwrap_or_else(|| self.time_lock()));
        }
        self.openings.retain(|opening| !opening.closing);
        self.must_check_transitions = false;
        Ok(false)
    }

    fn time_lock(&self) -> Halt {
        let has_inputs = !self.state.mode().input_edges.is_empty();
        let note = if has_inputs { " (an input action cannot be forced)" } else { "" };
        let stuck = self.model().automata.iter().enumerate().find(|(index, automaton)| {
            !automaton.part.is_empty() && self.state.breaks_invariant(*index)
        });
        let whose = stuck.map_or(String::new(), |(_, own)| format!(" of {}", quoted(&own.part)));
        let why =
            format!("the invariant{whose} lets no time pass, and no transition is enabled{note}");
        self.state.halt(HaltCause::TimeLock, "time lock", &why)
    }
}
