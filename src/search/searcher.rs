//! Shares the tests out among the ways of choosing a case, and learns from their results.
//!
//! Test n is chosen from the lessons of exactly the first `n - width` tests. So it is the same
//! whichever of the others happen to have finished, and with any number of workers.

use std::collections::VecDeque;
use std::sync::Arc;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::archive::Archive;
use super::coverage::{Coverage, CoverageProbe, Layout};
use super::extremes::ExtremeSearch;
use super::guided::Climber;
use super::planner::{Aim, Found, Planner};
use super::{Strategy, random_case, stream, weighted};
use crate::case::{Case, Space};

/// So many tests are random, to have something to start from.
const OPENING: u64 = 8;
/// A score below this is the solvers' own noise, and no slope to climb.
const FLAT: f64 = 1e-5;
/// Climbing keeps its large share for so many tests after its last gain.
const MOMENTUM: u64 = 150;
const AIMS: [Aim; 3] = [Aim::Novelty, Aim::Extreme, Aim::Boundary];

pub struct Searcher<'a> {
    space: &'a Space,
    strategy: Strategy,
    /// For choices that are not any one test's.
    rng: ChaCha8Rng,
    seed: u64,
    archive: Archive,
    layout: Layout,
    can_plan: bool,
    /// For each aim: how much it has lately come to, from 0 to 1.
    promise: [f64; 3],
    planning_runs: u64,
    /// Cases that are known to be worth a run: from the corpus, and from plans.
    seeds: VecDeque<Arc<Case>>,
    queue: VecDeque<Case>,
    climbers: [Option<Climber>; 2],
    pusher: ExtremeSearch,
    /// The best score, the test that last raised it by much, and the best case that is yet to be climbed from.
    top: (f64, u64),
    start: Option<(f64, Arc<Case>)>,
    learnt: u64,
}

/// The making of one test's case, which may take a while and is done by its worker.
pub struct Job {
    rng: ChaCha8Rng,
    task: Task,
    trial: Option<Trial>,
}

enum Task {
    Run(Arc<Case>),
    Random,
    Guess(Archive),
    Plan(Aim, Archive),
}

/// A case that somebody waits to hear of, by the number that they gave it.
#[derive(Clone, Copy)]
enum Trial {
    Climb { climber: usize, number: usize },
    Push { number: usize },
}

pub struct Feedback {
    pub case: Arc<Case>,
    pub sight: Option<Coverage>,
    /// How near the SUT came to failing. Infinite if it did.
    pub score: f64,
    trial: Option<Trial>,
    plan: Option<(Aim, Found)>,
}

impl Job {
    pub fn given(case: Arc<Case>) -> Self {
        Self { rng: stream(0, 0), task: Task::Run(case), trial: None }
    }

    pub(super) fn random(rng: ChaCha8Rng) -> Self {
        Self { rng, task: Task::Random, trial: None }
    }

    /// The lesson still lacks what the test will show.
    pub fn prepare(self, space: &Space, scout: &dyn CoverageProbe) -> Feedback {
        let Self { mut rng, task, trial } = self;
        let planner =
            |archive, rng| Planner { space, scout, archive, rng, found: Found::default() };
        let (case, plan) = match &task {
            Task::Run(case) => (case.clone(), None),
            Task::Random => (random_case(space, &mut rng).into(), None),
            Task::Guess(archive) => (planner(archive, rng).guess().into(), None),
            Task::Plan(aim, archive) => {
                let mut planner = planner(archive, rng);
                (planner.plan(*aim).into(), Some((*aim, planner.found)))
            }
        };
        Feedback { case, sight: None, score: 0.0, trial, plan }
    }
}

impl<'a> Searcher<'a> {
    /// It is shard `part` of `parts`, counted from 0. The `corpus` is pruned to the cases that add something.
    pub fn new(
        space: &'a Space,
        scout: &dyn CoverageProbe,
        strategy: Strategy,
        (seed, part, parts): (u64, u64, u64),
        corpus: Vec<Arc<Case>>,
    ) -> Self {
        let mut archive = Archive::new(scout.layout());
        let mut seeds = corpus;
        if matches!(strategy, Strategy::Auto | Strategy::Coverage) {
            seeds.retain(|case| {
                scout.look(case).is_none_or(|sight| archive.add_tested(case, &sight))
            });
        }
        // The archive has all that a scout has seen, so those cases need be run by only one shard.
        if scout.is_cheap() {
            seeds = seeds.into_iter().skip(part as usize).step_by(parts as usize).collect();
        }
        Self {
            space,
            strategy,
            rng: stream(seed, u64::MAX - part),
            seed,
            archive,
            layout: scout.layout().clone(),
            can_plan: scout.is_cheap(),
            promise: [1.0; 3],
            planning_runs: 0,
            seeds: seeds.into(),
            queue: VecDeque::new(),
            climbers: [None, None],
            pusher: ExtremeSearch::default(),
            top: (0.0, 0),
            start: None,
            learnt: 0,
        }
    }

    /// The cases that are worth keeping for the next run, with repeats.
    pub fn corpus(&self) -> impl Iterator<Item = &Arc<Case>> {
        self.archive.cases().chain(&self.seeds)
    }

    /// `number` picks the test's stream of random numbers.
    pub fn propose(&mut self, number: u64) -> Job {
        let mut rng = stream(self.seed, number);
        let run = |(trial, case): (Trial, Case)| (Task::Run(case.into()), Some(trial));
        let (task, trial) = if self.strategy == Strategy::Random {
            (Task::Random, None)
        } else if let Some(case) = self.seeds.pop_front_if(|_| rng.random()) {
            (Task::Run(case), None)
        } else if self.learnt < OPENING / 2 {
            (Task::Random, None)
        } else if let Some(climb) =
            rng.random_bool(self.climbing_share()).then(|| self.climb()).flatten()
        {
            run(climb)
        } else if self.strategy == Strategy::Guided {
            (Task::Random, None)
        } else if let Some(case) = self.queue.pop_front() {
            (Task::Run(case.into()), None)
        } else {
            self.push(&mut rng).map_or_else(|| (self.cover(&mut rng), None), run)
        };
        Job { rng, task, trial }
    }

    fn climbing_share(&self) -> f64 {
        let is_rising = self.learnt < self.top.1 + MOMENTUM;
        match self.strategy {
            _ if self.top.0 < FLAT || self.learnt < OPENING => 0.0,
            Strategy::Guided => 0.9,
            Strategy::Auto if is_rising => 0.7,
            Strategy::Auto => 0.25,
            _ => 0.0,
        }
    }

    /// One climber starts coarse, and the other from a case as it was found.
    fn climb(&mut self) -> Option<(Trial, Case)> {
        for (index, climber) in
            self.climbers.iter_mut().enumerate().filter(|(_, climber)| climber.is_none())
        {
            let start = if index == 0 { self.start.clone() } else { self.start.take() };
            let start = start.map_or_else(
                || random_case(self.space, &mut self.rng),
                |start| self.space.fitted(Case::clone(&start.1)),
            );
            *climber = Some(Climber::new(start, index == 0, self.space, &mut self.rng));
        }
        // The one that is higher up goes first.
        let score =
            |index: usize| self.climbers[index].as_ref().map_or(0.0, |climber| climber.height);
        let shares = if score(1) > score(0) { [0.5, 0.5] } else { [0.9, 0.1] }
            .into_iter()
            .zip(&self.climbers);
        let index = weighted(
            &mut self.rng,
            shares.map(|(share, climber)| {
                share * f64::from(climber.as_ref().is_some_and(Climber::is_ready))
            }),
        )?;
        let (number, case) = self.climbers[index].as_mut()?.next(self.space)?;
        Some((Trial::Climb { climber: index, number }, case))
    }

    /// Where no plan can seek extremes, up to half of the tests that are left do.
    fn push(&mut self, rng: &mut ChaCha8Rng) -> Option<(Trial, Case)> {
        let weight = self.pusher.weight(&self.layout);
        if self.can_plan || self.learnt < 2 * OPENING || !rng.random_bool(weight / (1.0 + weight)) {
            return None;
        }
        let (number, case) =
            self.pusher.next(&self.archive, &self.layout, self.space, &mut self.rng)?;
        Some((Trial::Push { number }, case))
    }

    fn cover(&mut self, rng: &mut ChaCha8Rng) -> Task {
        // Planning gets ever rarer, so that a long campaign on a fast SUT is not held up by it.
        let allowance = 3000.0 + 600.0 * (self.learnt as f64).sqrt();
        let may_plan = f64::from(self.can_plan && (self.planning_runs as f64) < allowance);
        let least = 4.0 / (40.0 + self.learnt as f64);
        let weights = self
            .promise
            .map(|promise| may_plan * promise.max(least))
            .into_iter()
            .chain([0.25, 0.25]);
        match weighted(rng, weights) {
            Some(aim @ 0..3) => Task::Plan(AIMS[aim], self.archive.clone()),
            Some(3) => Task::Guess(self.archive.clone()),
            _ => Task::Random,
        }
    }

    /// Lessons must come in the order of their tests.
    pub fn learn(&mut self, Feedback { case, sight, score, trial, plan }: Feedback) {
        self.learnt += 1;
        if let Some(sight) = &sight {
            self.archive.add_tested(&case, sight);
        }
        if let Some(Trial::Push { number }) = trial
            && let Some(goal) = self.pusher.learn(number, sight.as_ref(), self.space, &mut self.rng)
        {
            self.archive.add_stall(goal);
        }
        if score.is_finite() && score > self.top.0 {
            self.top = (score, if score > 1.02 * self.top.0 { self.learnt } else { self.top.1 });
        }
        if let Some(Trial::Climb { climber: index, number }) = trial {
            self.climbers[index]
                .iter_mut()
                .for_each(|climber| climber.learn(number, score, self.space, &mut self.rng));
            self.climbers[index].take_if(|climber| climber.is_done());
        } else if score.is_finite() && self.start.as_ref().is_none_or(|start| score > start.0) {
            self.start = Some((score, case));
        }
        let Some((aim, found)) = plan else { return };
        let promise = &mut self.promise[aim as usize];
        *promise = 0.8 * *promise + 0.2 * f64::from(found.is_news);
        self.planning_runs += u64::from(found.runs);
        self.queue.extend(found.more);
        for crossing in found.crossings {
            *Arc::make_mut(&mut self.archive.crossings).entry(crossing).or_default() += 1;
        }
        if let Some((case, peaks)) = found.record {
            self.archive.add_peaks(&case, &peaks, false);
        }
        if let Some(goal) = found.stalled {
            self.archive.add_stall(goal);
        }
    }
}
