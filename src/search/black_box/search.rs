//! Chooses the goal and the tactic of each test, and starts afresh when no goal gains any more.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::rngs::ChaCha8Rng;

use super::domain::Domain;
use super::history::{History, Run};
use super::mending::mended;
use super::opening::{fresh, opening};
use super::tactic::{Situation, Tactic};
use crate::case::{Case, Space};
use crate::oracle::{GoalKind, Objective, Reading};
use crate::search::rng::weighted;

/// A run has gained if it takes this share off the best run's distance to a goal.
const LEAST_GAIN: f64 = 0.02;
/// A goal is given up after so many tests without a gain. That is sooner for an extreme, which is only
/// a guess at where a fault is, and for a goal whose margins have never moved.
const PATIENCE: u32 = 60;
const PATIENCE_FOR_GUESS: u32 = 8;
/// So many tests without a gain halve a goal's weight.
const STALLS_TO_HALVE: u32 = 4;
/// A goal whose margins have never moved counts as this many spreads away.
const FLAT_DISTANCE: f64 = 4.0;
/// The weights of the tactics, in the order of [`Tactic::ALL`], if all gain equally often.
const TACTIC_WEIGHTS: [f64; 5] = [3.0, 3.0, 1.5, 1.0, 1.0];
/// A tactic's rate of gains is a moving average, in which its latest test has this weight.
const LATEST_WEIGHT: f64 = 0.25;
/// The rate that a tactic starts with, and what is added to it so that none dies out.
const FIRST_RATE: f64 = 0.5;
const LEAST_RATE: f64 = 0.1;
/// After so many fits of a surrogate their weight falls with this power of their number. So a million
/// tests have about a thousand fits, which do not hold up a fast SUT.
const FREE_FITS: f64 = 200.0;
const THRIFT: i32 = 4;
/// So many of the latest proposals are remembered, and not made again.
const REMEMBERED: usize = 256;
/// A fresh start begins with so many switching cases.
const RESTART_CASES: usize = 6;

/// What a case was proposed for.
#[derive(Debug, Clone, Copy)]
pub struct Attempt {
    goal: usize,
    tactic: Tactic,
}

#[derive(Clone, Copy, Default)]
struct Progress {
    /// How many of its tests in a row have not gained.
    stalls: u32,
    is_reached: bool,
}

pub struct BlackBoxSearch<'a> {
    space: &'a Space,
    objective: &'a dyn Objective,
    domain: Domain,
    /// The cases that come before any tactic.
    waiting: VecDeque<Case>,
    history: History,
    /// One for each goal, once a reading has shown how many there are.
    progress: Vec<Progress>,
    gain_rates: [f64; Tactic::ALL.len()],
    fits: u32,
    restarts: u32,
    /// The fingerprints of the latest proposals.
    proposed: VecDeque<u64>,
}

impl<'a> BlackBoxSearch<'a> {
    pub fn new(space: &'a Space, objective: &'a dyn Objective, rng: &mut ChaCha8Rng) -> Self {
        let domain = Domain::new(space, objective.timing());
        Self {
            space,
            objective,
            waiting: opening(&domain, rng).into(),
            domain,
            history: History::default(),
            progress: Vec::new(),
            gain_rates: [FIRST_RATE; Tactic::ALL.len()],
            fits: 0,
            restarts: 0,
            proposed: VecDeque::new(),
        }
    }

    /// A case that the space admits and that is new, with what to hand back with its result. `None` if
    /// it has nothing to go on.
    pub fn propose(&mut self, rng: &mut ChaCha8Rng) -> Option<(Case, Option<Attempt>)> {
        while let Some(case) = self.waiting.pop_front() {
            if let Some(case) = self.first_new(vec![case]) {
                return Some((case, None));
            }
        }
        self.history.runs().first()?;
        let weights: Vec<f64> = (0..self.progress.len()).map(|goal| self.weight_of(goal)).collect();
        let Some(goal) = weighted(rng, weights.into_iter()) else {
            self.restart(rng);
            return None;
        };
        let mut weights = self.tactic_weights();
        while let Some(index) = weighted(rng, weights.into_iter()) {
            let tactic = Tactic::ALL[index];
            let ranking = self.history.ranking(goal);
            let situation = Situation { domain: &self.domain, objective: self.objective, ranking };
            let candidates = tactic.candidates(&situation, rng);
            self.fits += u32::from(tactic.fits_a_model());
            if let Some(case) = self.first_new(candidates) {
                return Some((case, Some(Attempt { goal, tactic })));
            }
            self.gain_rates[index] *= 1.0 - LATEST_WEIGHT;
            weights[index] = 0.0;
        }
        self.progress[goal].stalls += 1;
        None
    }

    /// The nearer a goal is and the later it has gained, the more tests it gets.
    fn weight_of(&self, goal: usize) -> f64 {
        let Progress { stalls, is_reached } = self.progress[goal];
        let ranking = self.history.ranking(goal);
        let is_guess = ranking.is_flat() || ranking.kind() == GoalKind::Extreme;
        if is_reached || stalls >= if is_guess { PATIENCE_FOR_GUESS } else { PATIENCE } {
            return 0.0;
        }
        let distance =
            if ranking.is_flat() { FLAT_DISTANCE } else { ranking.distance_of(ranking.run(0)) };
        1.0 / ((1.0 + distance) * f64::from(STALLS_TO_HALVE + stalls))
    }

    /// Whether its next case is one that needs no results.
    pub fn is_opening(&self) -> bool {
        self.restarts == 0 && !self.waiting.is_empty()
    }

    /// How often it has given up all goals and started afresh.
    pub fn restarts(&self) -> u32 {
        self.restarts
    }

    fn tactic_weights(&self) -> [f64; Tactic::ALL.len()] {
        let thrift = (FREE_FITS / f64::from(self.fits)).min(1.0).powi(THRIFT);
        std::array::from_fn(|index| {
            let factor = if Tactic::ALL[index].fits_a_model() { thrift } else { 1.0 };
            factor * TACTIC_WEIGHTS[index] * (self.gain_rates[index] + LEAST_RATE)
        })
    }

    /// Forgets the runs, which would only lead back to the same place.
    fn restart(&mut self, rng: &mut ChaCha8Rng) {
        self.restarts += 1;
        self.history = History::default();
        self.progress.iter_mut().for_each(|progress| progress.stalls = 0);
        self.waiting.extend((0..RESTART_CASES).map(|_| fresh(&self.domain, rng)));
    }

    /// The first of the cases that has not been proposed lately, once it keeps the assumptions.
    fn first_new(&mut self, cases: Vec<Case>) -> Option<Case> {
        let mut admitted = cases.into_iter().map(|case| mended(case, self.space));
        let case = admitted.find(|case| !self.proposed.contains(&case.fingerprint()))?;
        self.proposed.truncate(REMEMBERED - 1);
        self.proposed.push_front(case.fingerprint());
        Some(case)
    }

    /// Takes in any test's result.
    pub fn learn(&mut self, case: Arc<Case>, reading: Option<Reading>, attempt: Option<Attempt>) {
        let mut gains = Vec::new();
        if let Some(reading) = reading {
            self.progress.resize(reading.goals.len(), Progress::default());
            for (progress, goal) in self.progress.iter_mut().zip(&reading.goals) {
                progress.is_reached |= reading.has_failed && goal.is_reached();
            }
            if self.domain.contains(&case) {
                self.history.add(Run { case, reading });
                gains.extend((0..self.progress.len()).filter(|&goal| self.has_gained(goal)));
            }
        }
        if let Some(Attempt { goal, tactic }) = attempt {
            self.progress[goal].stalls += 1;
            let rate = &mut self.gain_rates[tactic as usize];
            *rate += LATEST_WEIGHT * (f64::from(gains.contains(&goal)) - *rate);
        }
        for goal in gains {
            self.progress[goal].stalls = 0;
        }
    }

    /// Whether the latest run is clearly the best for a goal.
    fn has_gained(&self, goal: usize) -> bool {
        let ranking = self.history.ranking(goal);
        let [best, next] = [0, 1].map(|rank| ranking.distance_of(ranking.run(rank)));
        ranking.is_led_by_latest_run() && best < (1.0 - LEAST_GAIN) * next
    }
}
