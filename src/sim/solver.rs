//! The Dormand–Prince 5(4) method, with step control and dense output.
//!
//! The tolerance is relative to each state's own size, so no unit of measure is favoured. Where
//! stability and not accuracy keeps the steps short, an implicit method takes over.

use super::dynamics::Dynamics;
use super::implicit;
use super::piece::{Piece, horner};
use crate::expr::Interval;

const STAGES: usize = 7;
const NODES: [f64; STAGES] = [0.0, 0.2, 0.3, 0.8, 8.0 / 9.0, 1.0, 1.0];
/// The weights of stages 2 onwards. They multiply differences from stage 1, whose own weight then
/// follows from the rest; a constant rate is so integrated exactly.
const WEIGHTS: [&[f64]; STAGES] = [
    &[],
    &[],
    &[9.0 / 40.0],
    &[-56.0 / 15.0, 32.0 / 9.0],
    &[-25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0],
    &[-355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0],
    &[0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
];
const ERROR: [f64; STAGES - 1] =
    [0.0, -71.0 / 16695.0, 71.0 / 1920.0, -17253.0 / 339_200.0, 22.0 / 525.0, -1.0 / 40.0];
const DENSE: [f64; STAGES - 1] = [
    0.0,
    87_487_479_700.0 / 32_700_410_799.0,
    -10_690_763_975.0 / 1_880_347_072.0,
    701_980_252_875.0 / 199_316_789_632.0,
    -1_453_857_185.0 / 822_651_844.0,
    69_997_945.0 / 29_380_423.0,
];

/// A state that has decayed to this fraction of its peak is held to no finer a tolerance.
pub const FADED: f64 = 1e-6;

/// The implicit method takes over after this many unstable steps, if it can go `GAIN` times as far.
const PATIENCE: u32 = 12;
const GAIN: f64 = 30.0;

/// No step was short enough, for the sake of this moving state.
#[derive(Debug, Clone, Copy)]
pub struct Collapse {
    pub state: usize,
    pub rate: f64,
}

#[derive(Debug, Clone)]
pub struct Solver {
    /// The step to try next.
    step: f64,
    /// Steps shorter than this are of no interest in themselves.
    negligible: f64,
    /// While the implicit method is in use: the step that the explicit one was down to.
    stiff: Option<f64>,
    /// How many recent steps were held down by stability, and how many it takes to change over.
    unstable_steps: u32,
    patience: u32,
    steps: u64,
    /// For each variable, the largest size that it has had.
    pub peaks: Vec<f64>,
    /// For each moving state: its value, its rate at each stage, and the noise in that rate.
    states: Vec<f64>,
    stages: Vec<[f64; STAGES]>,
    noise: Vec<f64>,
    allowances: Vec<f64>,
    trial: Vec<f64>,
    scratch: Vec<f64>,
}

impl Solver {
    pub fn new(variables: usize, output_step: f64) -> Self {
        let (states, stages, noise, allowances, trial, scratch) = Default::default();
        Self {
            step: output_step,
            negligible: 1e-14 * output_step,
            peaks: vec![0.0; variables],
            states,
            stages,
            noise,
            allowances,
            stiff: None,
            unstable_steps: 0,
            patience: PATIENCE,
            steps: 0,
            trial,
            scratch,
        }
    }

    /// Starts afresh, since the flow or the state has changed.
    pub fn restart(
        &mut self,
        flow: &mut impl Dynamics,
        time: f64,
        states: impl Iterator<Item = f64>,
    ) {
        // A change sets off a fast transient, which explicit steps cross more cheaply.
        if let Some(explicit_step) = self.stiff.take() {
            self.step = explicit_step;
        }
        self.states.clear();
        self.states.extend(states);
        let moving = self.states.len();
        for scratch in [&mut self.noise, &mut self.allowances, &mut self.trial] {
            scratch.clear();
            scratch.resize(moving, 0.0);
        }
        self.scratch.resize(2 * moving, 0.0);
        flow.rates(time, &self.states, &mut self.trial);
        self.stages.clear();
        self.stages.extend(self.trial.iter().map(|&rate| [rate; STAGES]));
    }

    /// Takes one step from `time`, where the last one ended, of at most `longest`.
    pub fn advance(
        &mut self,
        flow: &mut impl Dynamics,
        time: f64,
        longest: f64,
        piece: &mut Piece,
    ) -> Result<(), Collapse> {
        if self.stiff.is_some() && self.advance_implicitly(flow, time, longest, piece) {
            return Ok(());
        }
        let shortest = (4.0 * f64::EPSILON * time).max(1e-6 * self.negligible);
        let mut rejected = false;
        loop {
            (piece.start, piece.end) = (time, time + self.step.min(longest).max(shortest));
            let step = piece.length();
            self.try_step(flow, piece);
            self.allow(flow, step);
            let (mut error, worst) = self.error(piece);
            if error <= 1.0 && step > 2.0 * shortest && self.missed_a_bump(flow, piece) {
                error = 32.0;
            }
            let factor =
                (0.88 * inverse_fifth_root(error)).clamp(0.2, if rejected { 1.0 } else { 5.0 });
            if error <= 1.0 {
                self.step = if self.step > longest && factor >= 1.0 {
                    self.step.max(step * factor)
                } else {
                    step * factor
                };
                self.watch_stiffness(step, longest);
                self.accept(flow, piece);
                return Ok(());
            } else if step <= 2.0 * shortest {
                let rate = self.stages[worst]
                    .into_iter()
                    .find(|rate| !rate.is_finite())
                    .unwrap_or(self.stages[worst][0]);
                return Err(Collapse { state: worst, rate });
            } else if !rejected {
                flow.noise(time, &self.states, &mut self.noise);
            }
            (self.step, rejected) = (step * factor, true);
        }
    }

    /// Returns whether it took a step. If not, the explicit method is ready to.
    fn advance_implicitly(
        &mut self,
        flow: &mut impl Dynamics,
        time: f64,
        longest: f64,
        piece: &mut Piece,
    ) -> bool {
        let floors: Vec<f64> =
            (0..self.states.len()).map(|state| FADED * self.peaks[flow.slot(state)]).collect();
        let shortest = 0.25 * self.stiff.unwrap_or(0.0);
        let start = implicit::Start { time, states: &self.states, floors: &floors };
        match implicit::step(flow, &start, self.step.min(longest), shortest, piece) {
            Some(next) => {
                self.step = next;
                self.accept(flow, piece);
                true
            }
            None => {
                self.patience = self.patience.saturating_mul(2).min(64 * PATIENCE);
                self.restart(flow, time, self.states.clone().into_iter());
                false
            }
        }
    }

    /// The last two stages are at one time, so they show how fast the flow pulls states together.
    fn watch_stiffness(&mut self, step: f64, longest: f64) {
        self.steps += 1;
        if GAIN * step > longest || (self.unstable_steps == 0 && !self.steps.is_multiple_of(8)) {
            return;
        }
        let (mut rates_apart, mut states_apart) = (0.0, 0.0);
        for (rates, allowance) in self.stages.iter().zip(&self.allowances) {
            let apart = weighted(WEIGHTS[STAGES - 1], rates) - weighted(WEIGHTS[STAGES - 2], rates);
            rates_apart += ((rates[STAGES - 1] - rates[STAGES - 2]) / allowance).powi(2);
            states_apart += (apart / allowance).powi(2);
        }
        self.unstable_steps = match rates_apart > 0.25 * states_apart {
            true => self.unstable_steps + 1,
            false => self.unstable_steps.saturating_sub(1),
        };
        if self.unstable_steps >= self.patience {
            (self.stiff, self.step, self.unstable_steps) = (Some(step), 8.0 * step, 0);
        }
    }

    /// With the stage a constant, its sum is unrolled.
    #[inline(always)]
    fn stage<const STAGE: usize>(&mut self, flow: &mut impl Dynamics, piece: &Piece) {
        let (step, states) = (piece.length(), &self.states);
        // The newest rate comes in last, so that the rest need not wait for it.
        let (newest, older) = WEIGHTS[STAGE]
            .split_last()
            .map_or((0.0, &[][..]), |(newest, older)| (step * newest, older));
        let state = |index: usize, rates: &[f64; STAGES]| match STAGE {
            1 => states[index] + step * NODES[1] * rates[0],
            _ => {
                states[index]
                    + step * (NODES[STAGE] * rates[0] + weighted(older, rates))
                    + newest * (rates[STAGE - 1] - rates[0])
            }
        };
        flow.stage(
            piece.start + NODES[STAGE] * step,
            &mut self.stages,
            &mut self.scratch,
            state,
            |rates, rate| rates[STAGE] = rate,
        );
    }

    fn try_step(&mut self, flow: &mut impl Dynamics, piece: &mut Piece) {
        let step = piece.length();
        self.stage::<1>(flow, piece);
        self.stage::<2>(flow, piece);
        self.stage::<3>(flow, piece);
        self.stage::<4>(flow, piece);
        self.stage::<5>(flow, piece);
        self.stage::<6>(flow, piece);
        piece.states.clear();
        piece.states.extend(self.states.iter().zip(&self.stages).map(|(&state, rates)| {
            let (bend, turn) = (
                step * weighted(WEIGHTS[STAGES - 1], rates),
                step * (rates[STAGES - 1] - rates[0]),
            );
            let quartic = step * weighted(&DENSE, rates);
            [
                state,
                step * rates[0],
                3.0 * bend - turn + quartic,
                turn - 2.0 * (bend + quartic),
                quartic,
            ]
        }));
        self.trial.iter_mut().zip(&piece.states).for_each(|(end, terms)| *end = horner(terms, 1.0));
    }

    /// The error that each moving state may make in this step.
    fn allow(&mut self, flow: &impl Dynamics, step: f64) {
        for (index, allowance) in self.allowances.iter_mut().enumerate() {
            let peak = self.peaks[flow.slot(index)];
            let size = self.states[index].abs().max(self.trial[index].abs()).max(FADED * peak);
            *allowance = flow.tolerance() * size + step * self.noise[index] + f64::MIN_POSITIVE;
        }
    }

    /// The largest error in units of what is allowed, and the state that has it.
    fn error(&self, piece: &Piece) -> (f64, usize) {
        let step = piece.length();
        let tiny = step <= self.negligible.max(1e4 * f64::EPSILON * piece.start);
        let errors = self.stages.iter().enumerate().map(|(index, rates)| {
            let error = (step * weighted(&ERROR, rates)).abs() / self.allowances[index];
            if !(error.is_finite() && self.trial[index].is_finite()) {
                f64::INFINITY
            } else if tiny && self.states[index] == 0.0 {
                // A state that leaves 0 like t^6 has the same relative error at any step.
                0.0
            } else {
                error
            }
        });
        errors.zip(0..).fold((0.0, 0), |worst, next| if next.0 > worst.0 { next } else { worst })
    }

    /// Whether a rate may go far beyond what the stages saw, as a narrow smooth pulse does.
    fn missed_a_bump(&self, flow: &mut impl Dynamics, piece: &Piece) -> bool {
        flow.any_rate(piece, |index, possible| {
            let seen = Interval::spanning(self.stages[index]);
            let beyond = (possible.high - seen.high).max(seen.low - possible.low);
            // Against terms that cancel, an enclosure is always too wide by a fraction of their size.
            let stands_out = beyond > 4.0 * seen.radius() + 1e9 * self.noise[index];
            beyond.is_finite() && stands_out && beyond * piece.length() > self.allowances[index]
        })
    }

    fn accept(&mut self, flow: &impl Dynamics, piece: &Piece) {
        for index in 0..self.states.len() {
            let state = flow.slot(index);
            let start =
                std::mem::replace(&mut self.states[index], horner(&piece.states[index], 1.0));
            self.peaks[state] = self.peaks[state].max(start.abs()).max(self.states[index].abs());
            self.stages[index][0] = self.stages[index][STAGES - 1];
        }
    }
}

/// To within 7 %, which is all that step control needs. A float's bits are nearly its logarithm.
fn inverse_fifth_root(x: f64) -> f64 {
    let one = 1.0_f64.to_bits() as i64;
    f64::from_bits((one + (one - x.to_bits() as i64) / 5) as u64)
}

#[inline(always)]
fn weighted(weights: &[f64], rates: &[f64; STAGES]) -> f64 {
    weights.iter().zip(&rates[1..]).map(|(weight, rate)| weight * (rate - rates[0])).sum()
}
