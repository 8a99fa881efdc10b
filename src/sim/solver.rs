//! Integrates a flow step by step, with step control.
//!
//! The tolerance is relative to each state's own size, so no unit of measure is favoured. Steps are
//! explicit (`taylor` for an affine flow, `dormand_prince` for any other) until stability and not
//! accuracy keeps them short (`stiffness`). Then an implicit method takes over (`implicit`), until
//! the next restart.

use super::clone_by_field::clone_by_field;
use super::dormand_prince::{self, STAGES, StageRates};
use super::dynamics::Dynamics;
use super::piece::{Piece, TIME_ERROR, horner};
use super::small_matrix::SmallMatrix;
use super::stiffness::StiffnessDetector;
use super::{bumps, explicit, implicit, taylor};
use crate::expr::Interval;

/// A state that has decayed to this fraction of its peak is held to no finer a tolerance.
pub const SIZE_FLOOR: f64 = 1e-6;

/// The next step aims this far below the tolerance, so that few are rejected.
const SAFETY: f64 = 0.88;
/// The usual limits of the factor between one step and the next.
const MIN_FACTOR: f64 = 0.2;
const MAX_FACTOR: f64 = 5.0;

/// A step is negligible below this fraction of the output step, or `NEGLIGIBLE_TIME` of the time.
const NEGLIGIBLE_STEP: f64 = 1e-14;
const NEGLIGIBLE_TIME: f64 = 1e4 * f64::EPSILON;
/// Near time 0, where floats set no limit, the shortest step is this fraction of a negligible one.
const SHORTEST_STEP: f64 = 1e-6;

/// The error that a step with a missed bump is given. It is 2⁵, which about halves the step.
const BUMP_ERROR: f64 = 32.0;

/// The first implicit step is this many times the last explicit one.
const FIRST_IMPLICIT_STEP: f64 = 8.0;
/// At this fraction of the last explicit step the implicit method gains nothing, and hands back.
const SHORTEST_IMPLICIT_STEP: f64 = 0.25;

/// Even the shortest step missed the tolerance.
#[derive(Debug, Clone, Copy)]
pub struct StepFailure {
    /// The moving state with the largest error.
    pub state: usize,
    /// A rate of that state: one that is not finite, if there was any.
    pub rate: f64,
}

#[derive(Debug, Clone, Copy)]
enum Method {
    Explicit,
    Implicit { last_explicit_step: f64 },
}

#[derive(Debug)]
pub struct Solver {
    /// The step to try next.
    step: f64,
    negligible_step: f64,
    method: Method,
    stiffness: StiffnessDetector,
    matrix: Option<SmallMatrix>,
    /// For each variable, the largest size that it has had. [`Dynamics::slot`] gives the index.
    pub peaks: Vec<f64>,
    /// For each moving state: its value at the start of the step, its rates, their rounding error,
    /// the error that the trial step has made, and the one that it may make.
    states: Vec<f64>,
    stages: Vec<StageRates>,
    noise: Vec<f64>,
    errors: Vec<f64>,
    allowed: Vec<f64>,
    scratch: Vec<f64>,
}

clone_by_field!(Solver:
    step, negligible_step, method, stiffness, matrix, peaks, states, stages, noise, errors,
    allowed, scratch,
);

impl Solver {
    /// A solver that keeps the peaks of this many variables. It must be restarted before its first
    /// step.
    pub fn new(variables: usize, output_step: f64) -> Self {
        Self {
            step: output_step,
            negligible_step: NEGLIGIBLE_STEP * output_step,
            method: Method::Explicit,
            stiffness: StiffnessDetector::new(),
            matrix: None,
            peaks: vec![0.0; variables],
            states: Vec::new(),
            stages: Vec::new(),
            noise: Vec::new(),
            errors: Vec::new(),
            allowed: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// Starts afresh from `states`, since they or the flow have changed. The peaks are kept.
    pub fn restart(
        &mut self,
        flow: &mut impl Dynamics,
        time: f64,
        states: impl Iterator<Item = f64>,
    ) {
        // A change sets off a fast transient, which explicit steps cross more cheaply.
        if let Method::Implicit { last_explicit_step } = self.method {
            self.method = Method::Explicit;
            self.step = last_explicit_step;
        }
        self.states.clear();
        self.states.extend(states);
        let moving = self.states.len();
        self.noise.clear();
        for buffer in [&mut self.noise, &mut self.errors, &mut self.allowed] {
            buffer.resize(moving, 0.0);
        }
        self.scratch.resize(2 * moving, 0.0);
        let rates = &mut self.scratch[..moving];
        flow.rates(time, &self.states, rates);
        self.matrix = SmallMatrix::of(flow, time, &self.states, rates);
        self.stages.clear();
        self.stages.extend(rates.iter().map(|&rate| [rate; STAGES]));
    }

    /// Goes on from states that differ from the end of the last step only by its error.
    pub fn correct(&mut self, states: &[f64]) {
        self.states.copy_from_slice(states);
    }

    /// Takes one step within the tolerance, and writes it to `piece`. It starts at `time`, where
    /// the last one ended, and is at most `longest`.
    pub fn advance(
        &mut self,
        flow: &mut impl Dynamics,
        time: f64,
        longest: f64,
        piece: &mut Piece,
    ) -> Result<(), StepFailure> {
        if let Method::Implicit { last_explicit_step } = self.method {
            let shortest = SHORTEST_IMPLICIT_STEP * last_explicit_step;
            if self.advance_implicitly(flow, time, shortest, longest, piece) {
                return Ok(());
            }
        }
        self.advance_explicitly(flow, time, longest, piece)
    }

    fn advance_explicitly(
        &mut self,
        flow: &mut impl Dynamics,
        time: f64,
        longest: f64,
        piece: &mut Piece,
    ) -> Result<(), StepFailure> {
        let shortest = (TIME_ERROR * time).max(SHORTEST_STEP * self.negligible_step);
        let mut was_rejected = false;
        loop {
            piece.start = time;
            piece.end = time + self.step.min(longest).max(shortest);
            let step = piece.length();
            let (mut error, worst) = self.try_step(flow, piece);
            if error <= 1.0 && step > 2.0 * shortest && self.missed_a_bump(flow, piece) {
                error = BUMP_ERROR;
            }
            let max_factor = if was_rejected { 1.0 } else { MAX_FACTOR };
            let factor = (SAFETY * inverse_fifth_root(error)).clamp(MIN_FACTOR, max_factor);
            if error <= 1.0 {
                self.plan_next_step(flow, step, factor, longest);
                self.accept(flow, piece);
                return Ok(());
            }
            if step <= 2.0 * shortest {
                return Err(self.failure(worst));
            }
            if !was_rejected {
                // The error may be rounding, which no shorter step cures.
                flow.noise(time, &self.states, &mut self.noise);
            }
            self.step = step * factor;
            was_rejected = true;
        }
    }

    /// Sets the length and the method of the step after an accepted explicit one.
    fn plan_next_step(&mut self, flow: &impl Dynamics, step: f64, factor: f64, longest: f64) {
        // A step that was cut short by `longest` is no reason to lower the plan.
        let was_cut_short = self.step > longest && factor >= 1.0;
        self.step = if was_cut_short { self.step.max(step * factor) } else { step * factor };
        let apart = self.stages.iter().zip(&self.allowed).map(|(rates, allowed)| {
            let (rates, states) = if flow.is_affine() {
                taylor::last_stages_apart(rates)
            } else {
                dormand_prince::last_stages_apart(rates)
            };
            (rates / allowed, states / allowed)
        });
        if self.stiffness.observe(step, longest, apart) {
            self.method = Method::Implicit { last_explicit_step: step };
            self.step = FIRST_IMPLICIT_STEP * step;
        }
    }

    fn failure(&self, state: usize) -> StepFailure {
        let rates = self.stages[state];
        let rate = rates.into_iter().find(|rate| !rate.is_finite()).unwrap_or(rates[0]);
        StepFailure { state, rate }
    }

    /// Returns whether it took a step. If not, the solver is back on the explicit method.
    fn advance_implicitly(
        &mut self,
        flow: &mut impl Dynamics,
        time: f64,
        shortest: f64,
        longest: f64,
        piece: &mut Piece,
    ) -> bool {
        let floor = |state| SIZE_FLOOR * self.peaks[flow.slot(state)];
        let floors: Vec<f64> = (0..self.states.len()).map(floor).collect();
        let start = implicit::Start { time, states: &self.states, floors: &floors };
        let Some(next) = implicit::step(flow, &start, self.step.min(longest), shortest, piece)
        else {
            self.stiffness.back_off();
            self.restart(flow, time, self.states.clone().into_iter());
            return false;
        };
        self.step = next;
        self.accept(flow, piece);
        true
    }

    /// Computes an explicit step over the times of `piece`, and fills in its polynomials. Returns its
    /// largest error in units of what is allowed, and the state that has it.
    fn try_step(&mut self, flow: &mut impl Dynamics, piece: &mut Piece) -> (f64, usize) {
        let Self { states, matrix, stages, scratch, errors, .. } = self;
        explicit::Trial { states, matrix: matrix.as_ref(), stages, scratch, piece, errors }
            .compute(flow);
        let step = piece.length();
        let is_negligible = step <= self.negligible_step || step <= NEGLIGIBLE_TIME * piece.start;
        let mut largest = (0.0, 0);
        for (index, (&start, polynomial)) in self.states.iter().zip(&piece.states).enumerate() {
            let end = horner(polynomial, 1.0);
            let size = start.abs().max(end.abs()).max(SIZE_FLOOR * self.peaks[flow.slot(index)]);
            let allowed = flow.tolerance() * size + step * self.noise[index] + f64::MIN_POSITIVE;
            self.allowed[index] = allowed;
            let error = self.errors[index] / allowed;
            // A state that leaves 0 like t^6 has the same relative error at any step.
            let is_excused = is_negligible && start == 0.0;
            if !(error.is_finite() && end.is_finite()) {
                return (f64::INFINITY, index);
            } else if error > largest.0 && !is_excused {
                largest = (error, index);
            }
        }
        largest
    }

    /// Whether a rate may go far beyond what the stages saw, as a narrow smooth pulse does.
    fn missed_a_bump(&self, flow: &mut impl Dynamics, piece: &Piece) -> bool {
        flow.any_rate(piece, piece.start..piece.end, |index, possible| {
            let seen = Interval::spanning(self.stages[index]);
            bumps::height(seen, possible, bumps::RATE_NOISE * self.noise[index])
                .is_some_and(|height| height * piece.length() > self.allowed[index])
        })
    }

    /// Makes the end of `piece` the start of the next step.
    fn accept(&mut self, flow: &impl Dynamics, piece: &Piece) {
        for index in 0..self.states.len() {
            let end = horner(&piece.states[index], 1.0);
            let peak = &mut self.peaks[flow.slot(index)];
            *peak = peak.max(self.states[index].abs()).max(end.abs());
            self.states[index] = end;
            // Dormand and Prince's last stage is at the end of the step, so it is the next one's first.
            self.stages[index][0] = self.stages[index][STAGES - 1];
        }
    }
}

/// To within 7 %, which is all that step control needs. A float's bits are nearly its logarithm.
fn inverse_fifth_root(x: f64) -> f64 {
    let one = 1.0_f64.to_bits() as i64;
    f64::from_bits((one + (one - x.to_bits() as i64) / 5) as u64)
}
