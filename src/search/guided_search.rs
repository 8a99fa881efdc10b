//! Climbs the score, which says how near the SUT comes to failing, with two climbers at a time.

use std::sync::Arc;

use rand::rngs::ChaCha8Rng;

use super::climber::{Climber, Start};
use super::job::{Feedback, Source, Task};
use super::random::random_case;
use super::rng::weighted;
use crate::case::{Case, Space};

/// A score below this is the solvers' own noise, and no slope to climb.
const FLAT: f64 = 1e-5;
/// The best score has risen if it grows by this factor. Less is the creep of a finished climb.
const RISE: f64 = 1.02;
/// It counts as rising for so many results afterwards, which leaves time for a round or two.
const RISING_FOR: u64 = 150;
/// How each climber starts. A coarse start finds broad faults soon; the other keeps the detail.
const STARTS: [Start; 2] = [Start::Coarse, Start::AsGiven];
/// The climbers' shares of the tests. The second earns an equal one only while it is ahead.
const USUAL_SHARES: [f64; 2] = [0.9, 0.1];
const EQUAL_SHARES: [f64; 2] = [0.5, 0.5];

pub struct GuidedSearch<'a> {
    space: &'a Space,
    /// One for each of `STARTS`. `None` between two climbs.
    climbers: [Option<Climber>; 2],
    best_score: f64,
    /// How many results were in when the best score last rose.
    last_rise: u64,
    /// The best case that no climber proposed, until a climber starts from it as it is.
    next_start: Option<ScoredCase>,
}

#[derive(Clone)]
struct ScoredCase {
    case: Arc<Case>,
    score: f64,
}

impl<'a> GuidedSearch<'a> {
    pub fn new(space: &'a Space) -> Self {
        Self { space, climbers: [None, None], best_score: 0.0, last_rise: 0, next_start: None }
    }

    /// Whether no test has shown anything to climb.
    pub fn is_flat(&self) -> bool {
        self.best_score < FLAT
    }

    /// Whether the best score has risen lately, now that so many `results` are in.
    pub fn is_rising(&self, results: u64) -> bool {
        results < self.last_rise + RISING_FOR
    }

    /// A climber's next trial. `None` if both wait for results.
    pub fn propose(&mut self, rng: &mut ChaCha8Rng) -> Option<Task> {
        for (index, start) in STARTS.into_iter().enumerate() {
            if self.climbers[index].is_none() {
                self.climbers[index] = Some(self.new_climber(start, rng));
            }
        }
        let climber = self.choose_climber(rng)?;
        let proposal = self.climbers[climber].as_mut()?.propose(self.space)?;
        Some(Task::Run(proposal.case.into(), Source::Guided { climber, trial: proposal.trial }))
    }

    fn new_climber(&mut self, start: Start, rng: &mut ChaCha8Rng) -> Climber {
        // A coarse start throws the detail away, so the case is still new to the other climber.
        let best = match start {
            Start::Coarse => self.next_start.clone(),
            Start::AsGiven => self.next_start.take(),
        };
        let case = match best {
            Some(best) => self.space.fitted(Case::clone(&best.case)),
            None => random_case(self.space, rng),
        };
        Climber::new(case, start, self.space, rng)
    }

    /// One of the climbers that have a trial ready.
    fn choose_climber(&self, rng: &mut ChaCha8Rng) -> Option<usize> {
        let best_score = |index: usize| self.climbers[index].as_ref().map_or(0.0, Climber::peak);
        let shares = if best_score(1) > best_score(0) { EQUAL_SHARES } else { USUAL_SHARES };
        let weights = shares.into_iter().zip(&self.climbers).map(|(share, climber)| {
            if climber.as_ref().is_some_and(Climber::is_ready) { share } else { 0.0 }
        });
        weighted(rng, weights)
    }

    /// Takes in any test's result. `results` counts this one too.
    pub fn learn(&mut self, feedback: &Feedback, results: u64, rng: &mut ChaCha8Rng) {
        let score = feedback.score;
        if score.is_finite() && score > self.best_score {
            if score > RISE * self.best_score {
                self.last_rise = results;
            }
            self.best_score = score;
        }
        if let Source::Guided { climber, trial } = feedback.source {
            let slot = &mut self.climbers[climber];
            if let Some(climber) = slot {
                climber.learn(trial, score, self.space, rng);
            }
            slot.take_if(|climber| climber.is_done());
        } else if score.is_finite() && self.next_start.as_ref().is_none_or(|old| score > old.score)
        {
            self.next_start = Some(ScoredCase { case: feedback.case.clone(), score });
        }
    }
}
