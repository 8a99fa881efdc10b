//! A coordinate search that maximises any score of a case.
//!
//! It works in rounds, whose trials can run side by side. A polling round moves each coordinate
//! both ways. The next round combines all the moves that helped. The signals go from a few evenly
//! spaced points to many, and the moves from the ends of the ranges to ever smaller ones.

use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use super::coordinate::{Coordinate, Grouping};
use super::variation::resampled;
use crate::case::{Case, Signal, Space};

/// The most coordinates that one round polls, since each costs two tests.
const MOST_COORDINATES: usize = 64;
/// Each refinement multiplies the number of points by this, so that few are needed.
const REFINEMENT: usize = 4;
/// A pair of rounds that gains less than this share of the score has stalled.
const LEAST_GAIN: f64 = 0.01;
/// The climb ends after so many stalls in a row, or when the step size is down to this.
const MOST_STALLS: u32 = 2;
const LEAST_STEP_SIZE: f64 = 1e-4;
/// The step size shrinks by these factors. A stall shows that it is far too large.
const SHRINK_AFTER_GAIN: f64 = 0.5;
const SHRINK_AFTER_STALL: f64 = 0.25;
/// Times move less than values at first, so that points and actions mostly keep their order.
const FIRST_TIME_SCALE: f64 = 0.2;
/// The combined move is tried in full, by half and twice over, as the single moves may interact.
const COMBINED_SCALES: [f64; 3] = [1.0, 0.5, 2.0];

/// How a climber takes its first case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// As a few evenly spaced points, which it first moves to the ends of their ranges.
    Coarse,
    AsGiven,
}

/// A case that a climber wants scored.
pub struct Proposal {
    /// The number to hand back with the score.
    pub trial: usize,
    pub case: Case,
}

pub struct Climber {
    /// Not yet fitted to the space, so that its coordinates stay the same.
    best: Case,
    /// The score of `best`, or −∞ while that is unknown.
    score: f64,
    /// The score before the last polling round.
    score_before_poll: f64,
    peak: f64,
    /// How many refinements are to come. `None` once the points are free to move in time.
    refinements: Option<u32>,
    /// How far a value is moved, as a share of its range.
    step_size: f64,
    /// How far a time is moved, as a multiple of the step size.
    time_scale: f64,
    stalls: u32,
    /// The coordinates of the last polling round.
    coordinates: Vec<Coordinate>,
    round: Round,
    trials: Vec<Trial>,
    /// How many of the trials have been proposed.
    proposed: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Round {
    Polling,
    Combining,
}

/// One case of a round.
struct Trial {
    case: Case,
    /// `None` for the best case itself, and for combined moves.
    single_move: Option<Move>,
    score: Option<f64>,
}

#[derive(Clone, Copy)]
struct Move {
    /// An index into the climber's coordinates.
    coordinate: usize,
    position: f64,
}

/// The score at one position of a coordinate.
#[derive(Clone, Copy)]
struct Sample {
    position: f64,
    score: f64,
}

impl Climber {
    /// A climber with its first round ready.
    pub fn new(case: Case, start: Start, space: &Space, rng: &mut ChaCha8Rng) -> Self {
        let points = most_points(space).filter(|_| start == Start::Coarse);
        let mut climber = Self {
            best: case,
            score: f64::NEG_INFINITY,
            score_before_poll: 0.0,
            peak: 0.0,
            // As many as leave at least two points to begin with.
            refinements: points.map(|points| (points / 2).max(1).ilog(REFINEMENT)),
            step_size: match start {
                Start::Coarse => 1.0,
                Start::AsGiven => 0.5,
            },
            time_scale: FIRST_TIME_SCALE,
            stalls: 0,
            coordinates: Vec::new(),
            round: Round::Polling,
            trials: Vec::new(),
            proposed: 0,
        };
        climber.resample(space);
        climber.plan_poll(space, rng);
        climber
    }

    /// The best score of any of its trials.
    pub fn peak(&self) -> f64 {
        self.peak
    }

    /// Whether it has a trial to propose.
    pub fn is_ready(&self) -> bool {
        self.proposed < self.trials.len()
    }

    pub fn is_done(&self) -> bool {
        self.trials.is_empty()
    }

    /// The next trial of this round. `None` if all have been proposed.
    pub fn propose(&mut self, space: &Space) -> Option<Proposal> {
        let trial = self.proposed;
        let case = space.fitted(self.trials.get(trial)?.case.clone());
        self.proposed += 1;
        Some(Proposal { trial, case })
    }

    /// Takes in a trial's score. The last of a round starts the next round, or ends the climb.
    pub fn learn(&mut self, trial: usize, score: f64, space: &Space, rng: &mut ChaCha8Rng) {
        self.trials[trial].score = Some(score);
        self.peak = self.peak.max(score);
        if self.trials.iter().all(|trial| trial.score.is_some()) {
            self.finish_round(space, rng);
        }
    }

    fn finish_round(&mut self, space: &Space, rng: &mut ChaCha8Rng) {
        let finished = std::mem::take(&mut self.trials);
        self.proposed = 0;
        if self.round == Round::Polling {
            let unmoved = finished.iter().find(|trial| trial.single_move.is_none());
            self.score_before_poll = unmoved.and_then(|trial| trial.score).unwrap_or(self.score);
            self.plan_combined_moves(&finished, space);
        }
        for Trial { case, score, .. } in finished {
            if let Some(score) = score.filter(|&score| score > self.score) {
                self.best = case;
                self.score = score;
            }
        }
        if !self.score.is_finite() {
            // Past a failure there is nothing more to climb.
            self.trials.clear();
        } else if self.trials.is_empty() {
            self.refine(space);
            if self.stalls < MOST_STALLS && self.step_size > LEAST_STEP_SIZE {
                self.plan_poll(space, rng);
            }
        }
    }

    /// Makes the next poll finer: with more points while there are more, then with smaller steps.
    fn refine(&mut self, space: &Space) {
        if let Some(left @ 1..) = self.refinements {
            self.refinements = Some(left - 1);
            self.resample(space);
            return;
        }
        let has_gained = self.score > self.score_before_poll * (1.0 + LEAST_GAIN);
        self.stalls = if has_gained { 0 } else { self.stalls + 1 };
        self.step_size *= if has_gained { SHRINK_AFTER_GAIN } else { SHRINK_AFTER_STALL };
        if self.refinements.is_some() && (!has_gained || self.is_at_range_ends(space)) {
            self.free_times(space);
        }
    }

    /// Whether every polled value of a signal is at an end of its range.
    fn is_at_range_ends(&self, space: &Space) -> bool {
        self.coordinates
            .iter()
            .filter(|coordinate| matches!(coordinate, Coordinate::Level { .. }))
            .all(|level| [0.0, 1.0].contains(&level.position(&self.best, space)))
    }

    /// Lets the points move in time, once evenly spaced ones have given what they can.
    fn free_times(&mut self, space: &Space) {
        self.best.signals.iter_mut().for_each(Signal::tidy);
        self.refinements = None;
        self.stalls = 0;
        // The first move is half the way to the next point.
        let points = most_points(space).unwrap_or(1);
        self.time_scale = 0.5 / (points as f64 * self.step_size);
    }

    /// Gives the signals the evenly spaced points of the present refinement, if there is one.
    fn resample(&mut self, space: &Space) {
        let Some(refinements) = self.refinements else { return };
        for (signal, limits) in self.best.signals.iter_mut().zip(&space.signals) {
            if limits.wants_wave() {
                continue;
            }
            let points = (limits.usual_points / REFINEMENT.pow(refinements)).max(1);
            signal.shape = limits.shapes[0];
            *signal = resampled(signal, points, space);
        }
        self.score = f64::NEG_INFINITY;
    }

    /// Starts a round that moves each coordinate down and up by one step.
    fn plan_poll(&mut self, space: &Space, rng: &mut ChaCha8Rng) {
        self.round = Round::Polling;
        self.coordinates = Coordinate::all(&self.best, space, Grouping::Single);
        if self.refinements.is_some() {
            self.coordinates
                .retain(|coordinate| !matches!(coordinate, Coordinate::PointTime { .. }));
        }
        self.coordinates.shuffle(rng);
        self.coordinates.truncate(MOST_COORDINATES);
        if self.score == f64::NEG_INFINITY {
            self.trials.push(Trial { case: self.best.clone(), single_move: None, score: None });
        }
        for (index, coordinate) in self.coordinates.iter().enumerate() {
            let here = coordinate.position(&self.best, space);
            let is_time = coordinate.variable(space).is_none();
            let step = if is_time { self.time_scale * self.step_size } else { self.step_size };
            for position in [here - step, here + step].map(|position| position.clamp(0.0, 1.0)) {
                let value = coordinate.value_at(position, space);
                if value != coordinate.value_at(here, space) {
                    let mut case = self.best.clone();
                    coordinate.set(&mut case, value);
                    let single_move = Some(Move { coordinate: index, position });
                    self.trials.push(Trial { case, single_move, score: None });
                }
            }
        }
    }

    /// Starts a round that makes all the helpful moves of a poll at once. It may have no trials.
    fn plan_combined_moves(&mut self, poll: &[Trial], space: &Space) {
        self.round = Round::Combining;
        let mut cases = COMBINED_SCALES.map(|_| self.best.clone());
        for (index, coordinate) in self.coordinates.iter().enumerate() {
            let from = coordinate.position(&self.best, space);
            let to = best_position(
                poll,
                index,
                Sample { position: from, score: self.score_before_poll },
            );
            if from != to {
                for (case, scale) in cases.iter_mut().zip(COMBINED_SCALES) {
                    coordinate.set(case, coordinate.value_at(from + scale * (to - from), space));
                }
            }
        }
        for case in cases {
            let is_new = poll.iter().chain(&self.trials).all(|trial| trial.case != case);
            if is_new && case != self.best {
                self.trials.push(Trial { case, single_move: None, score: None });
            }
        }
    }
}

fn most_points(space: &Space) -> Option<usize> {
    space.signals.iter().map(|signal| signal.usual_points).max()
}

/// Where a poll says that a coordinate, which is now `here`, scores best.
fn best_position(poll: &[Trial], coordinate: usize, here: Sample) -> f64 {
    let sample = |trial: &Trial| {
        let own_move = trial.single_move.filter(|moved| moved.coordinate == coordinate)?;
        Some(Sample { position: own_move.position, score: trial.score? })
    };
    let samples: Vec<Sample> = poll.iter().filter_map(sample).collect();
    if let [low, high] = samples[..]
        && let Some(top) = parabola_top(low, here, high)
    {
        return top;
    }
    let better = |best: Sample, next: Sample| if next.score > best.score { next } else { best };
    samples.into_iter().fold(here, better).position
}

/// The position of the maximum of the parabola through three samples, if it lies between them.
fn parabola_top(low: Sample, middle: Sample, high: Sample) -> Option<f64> {
    let rise = (middle.score - low.score) / (middle.position - low.position);
    let fall = (high.score - middle.score) / (high.position - middle.position);
    let top = 0.5 * (low.position + middle.position)
        + 0.5 * (high.position - low.position) * rise / (rise - fall);
    (rise > fall && low.position < top && top < high.position).then_some(top)
}
