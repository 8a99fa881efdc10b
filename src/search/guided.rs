//! Climbs the score of a case: how near the SUT comes to failing.
//!
//! It works in rounds, whose tests can run side by side. One round turns each knob both ways; the
//! next tries all the turns that helped together. It goes from few points to many, and from the
//! ends of the ranges to ever smaller turns.

use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::coordinate::Coordinate;
use super::vary::regrid;
use crate::case::{Case, Signal, Space};

const MOST_KNOBS: usize = 64;
/// Each stage has this many times the points of the one before.
const REFINEMENT: usize = 4;
/// A round that gains less than this share of the score has stalled.
const GAIN: f64 = 0.01;

pub struct Climber {
    /// Not yet fitted to the space, so that its knobs stay the same.
    best: Case,
    score: f64,
    /// The best score of all its stages.
    pub height: f64,
    /// How many times the signals' points are yet to be multiplied. `None` to keep them as they are.
    stages: Option<u32>,
    /// How far a value is turned, as a share of its range, and a time as a share of that.
    reach: f64,
    time_share: f64,
    stalls: u32,
    knobs: Vec<Coordinate>,
    trials: Vec<Trial>,
    handed_out: usize,
    is_probing: bool,
    /// The score before the last round of turns.
    before: f64,
}

struct Trial {
    case: Case,
    /// Which of the knobs was turned, and to what position.
    turn: Option<(usize, f64)>,
    score: Option<f64>,
}

impl Climber {
    /// `is_coarse` starts from the case as a few evenly spaced points.
    pub fn new(start: Case, is_coarse: bool, space: &Space, rng: &mut ChaCha8Rng) -> Self {
        let most = most_points(space).filter(|_| is_coarse);
        let mut climber = Self {
            best: start,
            score: f64::NEG_INFINITY,
            height: 0.0,
            stages: most.map(|most| (most / 2).max(1).ilog(REFINEMENT)),
            reach: if is_coarse { 1.0 } else { 0.5 },
            time_share: 0.2,
            stalls: 0,
            knobs: Vec::new(),
            trials: Vec::new(),
            handed_out: 0,
            is_probing: false,
            before: 0.0,
        };
        climber.regrid(space);
        climber.probe(space, rng);
        climber
    }

    /// The next case of this round and its number, unless all are out.
    pub fn next(&mut self, space: &Space) -> Option<(usize, Case)> {
        let trial = self.trials.get(self.handed_out)?;
        self.handed_out += 1;
        Some((self.handed_out - 1, space.fitted(trial.case.clone())))
    }

    pub fn is_ready(&self) -> bool {
        self.handed_out < self.trials.len()
    }

    pub fn is_done(&self) -> bool {
        self.trials.is_empty()
    }

    pub fn learn(&mut self, number: usize, score: f64, space: &Space, rng: &mut ChaCha8Rng) {
        (self.trials[number].score, self.height) = (Some(score), self.height.max(score));
        if self.trials.iter().any(|trial| trial.score.is_none()) {
            return;
        }
        let trials = std::mem::take(&mut self.trials);
        self.handed_out = 0;
        let was_probing = std::mem::take(&mut self.is_probing);
        if was_probing {
            self.before = trials
                .iter()
                .find(|trial| trial.turn.is_none())
                .and_then(|base| base.score)
                .unwrap_or(self.score);
            self.combine(&trials, space);
        }
        for Trial { case, score, .. } in trials {
            if let Some(score) = score.filter(|&score| score > self.score) {
                (self.best, self.score) = (case, score);
            }
        }
        // Past a failure there is nothing more to climb.
        if !self.score.is_finite() {
            self.trials.clear();
        } else if self.trials.is_empty() {
            self.go_on(space, rng);
        }
    }

    fn go_on(&mut self, space: &Space, rng: &mut ChaCha8Rng) {
        let has_gained = self.score > self.before * (1.0 + GAIN);
        if let Some(stages) = self.stages.as_mut().filter(|stages| **stages > 0) {
            *stages -= 1;
            self.regrid(space);
        } else {
            self.stalls = if has_gained { 0 } else { self.stalls + 1 };
            self.reach *= if has_gained { 0.5 } else { 0.25 };
            if self.stages.is_some() && (!has_gained || self.is_at_range_ends(space)) {
                self.free_times(space);
            }
        }
        if self.stalls < 2 && self.reach > 1e-4 {
            self.probe(space, rng);
        }
    }

    fn is_at_range_ends(&self, space: &Space) -> bool {
        let mut levels = self.knobs.iter().filter(|knob| matches!(knob, Coordinate::Level { .. }));
        levels.all(|knob| [0.0, 1.0].contains(&knob.get(&self.best, space)))
    }

    /// Even points have given what they can. What is left lies in when the signals change.
    fn free_times(&mut self, space: &Space) {
        self.best.signals.iter_mut().for_each(Signal::tidy);
        let most = most_points(space).unwrap_or(1);
        // The first turn is half the way to the next point.
        (self.stages, self.stalls, self.time_share) = (None, 0, 0.5 / (most as f64 * self.reach));
    }

    fn regrid(&mut self, space: &Space) {
        let Some(stages) = self.stages else { return };
        for (signal, limits) in self.best.signals.iter_mut().zip(&space.signals) {
            signal.shape = limits.shapes[0];
            *signal = regrid(signal, (limits.max_points / REFINEMENT.pow(stages)).max(1), space);
        }
        self.score = f64::NEG_INFINITY;
    }

    fn add(&mut self, case: Case, turn: Option<(usize, f64)>) {
        self.trials.push(Trial { case, turn, score: None });
    }

    fn probe(&mut self, space: &Space, rng: &mut ChaCha8Rng) {
        self.knobs = Coordinate::all(&self.best, space, false);
        self.knobs
            .retain(|knob| self.stages.is_none() || !matches!(knob, Coordinate::PointTime { .. }));
        self.knobs.shuffle(rng);
        self.knobs.truncate(MOST_KNOBS);
        self.is_probing = true;
        if self.score == f64::NEG_INFINITY {
            self.add(self.best.clone(), None);
        }
        for (index, knob) in self.knobs.clone().into_iter().enumerate() {
            let here = knob.get(&self.best, space);
            let reach = if knob.variable(space).is_some() {
                self.reach
            } else {
                self.time_share * self.reach
            };
            for position in [here - reach, here + reach].map(|position| position.clamp(0.0, 1.0)) {
                if knob.at(position, space) != knob.at(here, space) {
                    let mut case = self.best.clone();
                    knob.set(&mut case, knob.at(position, space));
                    self.add(case, Some((index, position)));
                }
            }
        }
    }

    /// Adds the cases that take all the helpful turns at once: in full, by half, and twice over.
    fn combine(&mut self, trials: &[Trial], space: &Space) {
        let helpful = |(index, &knob): (usize, &Coordinate)| {
            let here = (knob.get(&self.best, space), self.before);
            let tried: Vec<(f64, f64)> = trials
                .iter()
                .filter_map(|trial| {
                    Some((trial.turn.filter(|turn| turn.0 == index)?.1, trial.score?))
                })
                .collect();
            let best = tried
                .iter()
                .copied()
                .fold(here, |best, next| if next.1 > best.1 { next } else { best });
            let top = if let [low, high] = tried[..] { summit(low, here, high) } else { None };
            Some((knob, here.0, top.unwrap_or(best.0))).filter(|turn| turn.1 != turn.2)
        };
        let turns: Vec<(Coordinate, f64, f64)> =
            self.knobs.iter().enumerate().filter_map(helpful).collect();
        for share in [1.0, 0.5, 2.0] {
            let mut case = self.best.clone();
            turns.iter().for_each(|&(knob, from, to)| {
                knob.set(&mut case, knob.at(from + share * (to - from), space))
            });
            if case != self.best
                && trials.iter().chain(&self.trials).all(|trial| trial.case != case)
            {
                self.add(case, None);
            }
        }
    }
}

fn most_points(space: &Space) -> Option<usize> {
    space.signals.iter().map(|signal| signal.max_points).max()
}

/// The top of the parabola through three points, if it has one between them.
fn summit((a, at_a): (f64, f64), (b, at_b): (f64, f64), (c, at_c): (f64, f64)) -> Option<f64> {
    let (rise, fall) = ((at_b - at_a) / (b - a), (at_c - at_b) / (c - b));
    let top = 0.5 * (a + b) + 0.5 * (c - a) * rise / (rise - fall);
    (rise > fall && a < top && top < c).then_some(top)
}
