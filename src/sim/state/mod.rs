//! The hybrid state of a run: its mode and the values of its variables.
//!
//! `jumps` changes it at an instant, and `motion` lets time pass. `switches` freezes the switches
//! again after either. `conditions` says which guards and invariants hold, and `dense_output` reads
//! rows from the solver's polynomials. `delays` keeps the past of delayed signals.
//! `chatter` notices that the state must slide along a surface, and `sliding` keeps it there.

mod chatter;
mod conditions;
mod delays;
mod dense_output;
mod jumps;
mod motion;
mod sliding;
mod switches;

use self::chatter::Chatter;
use super::clone_by_field::clone_by_field;
use super::delay_line::DelayLine;
use super::halt::{self, Halt, HaltCause};
use super::limits::Limits;
use super::locate::Monitor;
use super::piece::{Piece, TIME_ERROR};
use super::registers::Registers;
use super::sliding::Slide;
use super::solver::Solver;
use super::stall::Progress;
use crate::expr::{Approximate, Id, Program};
use crate::model::{Mode, Model};

/// An event this near to a boundary, as a fraction of the time, is put on it.
const ON_BOUNDARY: f64 = 1e-12;
/// A first solver step is this many output steps: just over one, so that an event that belongs on
/// the boundary is found before the boundary is reached.
const FIRST_STEP: f64 = 1.001;

/// Why time stopped passing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reached {
    /// The time that was asked for, with nothing changed on the way.
    Goal,
    /// An instant at which the transitions must be considered again.
    Event,
}

/// What is known of the time ahead.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Ahead {
    /// The flow or the state has changed, so the piece is no longer valid.
    Restart,
    /// The piece is valid, but has not been searched for events.
    Search,
    /// There is no event before the piece ends.
    Clear,
    /// The next event, and which of the mode's event functions raises it.
    Event { time: f64, function: usize },
}

#[derive(Debug)]
pub struct HybridState<'m> {
    pub model: &'m Model,
    pub limits: Limits,
    tolerance: f64,
    mode: usize,
    /// For each variable, time included: its value, and the rounding error in it.
    values: Vec<f64>,
    errors: Vec<f64>,
    /// The time that a trace shows for this instant. It differs from the time only by rounding.
    recorded_time: f64,
    registers: Registers,
    /// Whether the registers are still as this instant's evaluation of the switches left them.
    registers_are_current: bool,
    /// One for each of the mode's event functions.
    monitors: Vec<Monitor>,
    /// The event functions that can affect the mode now.
    active: Vec<usize>,
    solver: Solver,
    piece: Piece,
    ahead: Ahead,
    restarted_at: f64,
    progress: Progress,
    /// Each delay whose time is above 0, by its index in the model, and their next arrival.
    delay_lines: Vec<(usize, DelayLine)>,
    next_arrival: f64,
    chatter: Chatter,
    /// Set while the state slides.
    slide: Option<Box<Slide>>,
    /// The event functions that chatter at this instant in a way that cannot be followed.
    tangle: Vec<usize>,
}

clone_by_field!(HybridState<'_>:
    model, limits, tolerance, mode, values, errors, recorded_time, registers, registers_are_current,
    monitors, active, solver, piece, ahead, restarted_at, progress, delay_lines, next_arrival,
    chatter, slide, tangle,
);

impl<'m> HybridState<'m> {
    /// The state at time 0. It halts if an initial value is not finite.
    pub fn new(
        model: &'m Model,
        parameters: &[f64],
        inputs: &[f64],
        limits: Limits,
    ) -> Result<Self, Halt> {
        let variables = &model.variables;
        let mut state = Self {
            model,
            limits,
            tolerance: limits.tolerance.unwrap_or(model.tolerance),
            mode: model.initial_mode,
            values: vec![0.0; variables.count()],
            errors: vec![0.0; variables.count()],
            recorded_time: 0.0,
            registers: Registers::new(&model.graph),
            registers_are_current: false,
            monitors: Vec::new(),
            active: Vec::new(),
            solver: Solver::new(variables.count(), FIRST_STEP * limits.step),
            piece: Piece::default(),
            ahead: Ahead::Restart,
            restarted_at: 0.0,
            progress: Progress::default(),
            delay_lines: Vec::new(),
            next_arrival: f64::INFINITY,
            chatter: Chatter::default(),
            slide: None,
            tangle: Vec::new(),
        };
        state.set_all(&variables.parameters, parameters);
        state.set_all(&variables.inputs, inputs);
        for automaton in &model.automata {
            if let Some(variable) = automaton.variable {
                state.values[variable] = (automaton.initial - automaton.modes.start) as f64;
            }
        }
        for assignments in &model.initial_values {
            state.evaluate_new_values(assignments, "the initial value")?;
            state.store_new_values(assignments);
        }
        state.start_delays()?;
        state.freeze_switches(None);
        Ok(state)
    }

    pub fn time(&self) -> f64 {
        self.values[self.model.variables.time]
    }

    pub fn recorded_time(&self) -> f64 {
        self.recorded_time
    }

    /// The values of all the model's states, moving or not.
    pub fn states(&self) -> &[f64] {
        &self.values[self.values.len() - self.model.variables.states.len()..]
    }

    pub fn variables(&self) -> &[f64] {
        &self.values
    }

    pub fn mode_index(&self) -> usize {
        self.mode
    }

    /// An automaton's mode, by [`Model::mode_names`].
    pub fn mode_of(&self, automaton: usize) -> usize {
        let automaton = &self.model.automata[automaton];
        automaton.modes.start + automaton.variable.map_or(self.mode, |id| self.values[id] as usize)
    }

    pub fn modes(&self) -> impl Iterator<Item = usize> {
        (0..self.model.automata.len()).map(|automaton| self.mode_of(automaton))
    }

    /// The compiled mode.
    pub fn mode(&self) -> &'m Mode {
        &self.model.modes[self.mode]
    }

    /// Replaces the contents of `outputs` with the model's columns at this instant.
    pub fn outputs(&mut self, outputs: &mut Vec<f64>) {
        if self.slide.is_some() {
            return self.outputs_on_surfaces(outputs);
        }
        let plain = &mut self.registers.plain;
        for (register, &value) in plain.iter_mut().zip(&self.values) {
            *register = value;
        }
        self.model.output_program.run(&self.model.graph, plain);
        outputs.clear();
        outputs.extend(self.model.columns.iter().map(|&id| plain[id]));
    }

    /// A halt at this instant, with the message "`what` at t = … in mode …: `why`".
    pub fn halt(&self, cause: HaltCause, what: &str, why: &str) -> Halt {
        Halt::new(cause, self.time(), format!("{what} at {}: {why}", self.describe()))
    }

    pub fn describe(&self) -> String {
        halt::describe(self.model, &Vec::from_iter(self.modes()), &self.values)
    }

    fn set(&mut self, id: Id, number: Approximate) {
        self.values[id] = number.value;
        self.errors[id] = number.error;
    }

    fn set_all(&mut self, ids: &[Id], values: &[f64]) {
        for (&id, &value) in ids.iter().zip(values) {
            self.set(id, Approximate::rounded(value));
        }
    }

    fn set_time(&mut self, time: f64) {
        self.set(self.model.variables.time, Approximate { value: time, error: TIME_ERROR * time });
    }

    /// Runs `program` on the variables with their rounding errors, and returns the registers.
    fn evaluate(&mut self, program: &Program) -> &Vec<Approximate> {
        let variables = self.values.iter().zip(&self.errors);
        for (register, (&value, &error)) in self.registers.approximate.iter_mut().zip(variables) {
            *register = Approximate { value, error };
        }
        program.run(&self.model.graph, &mut self.registers.approximate);
        &self.registers.approximate
    }
}
