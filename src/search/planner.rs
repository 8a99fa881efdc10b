//! Looks for a case that is worth a run of the SUT, by running the specification alone.

use std::sync::Arc;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::archive::{Archive, Crossing};
use super::coverage::{self, Coverage, CoverageProbe};
use super::random_case;
use super::vary::vary;
use crate::case::{Case, Space};

/// About how many runs of the specification one plan may take.
const RUNS: u32 = 48;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// Modes, transitions, regions and sequences that no test has reached.
    Novelty,
    /// A record for one goal.
    Extreme,
    Boundary,
}

/// What planning has turned up, besides the case to run.
#[derive(Default)]
pub struct Found {
    pub runs: u32,
    /// Whether the plan came to what it was after.
    pub is_news: bool,
    /// More cases that are worth a run.
    pub more: Vec<Case>,
    pub crossings: Vec<Crossing>,
    pub stalled: Option<usize>,
    /// A new record that is too small a step to be worth a run, with its peaks.
    pub record: Option<(Arc<Case>, Vec<f64>)>,
}

pub struct Planner<'a> {
    pub space: &'a Space,
    pub scout: &'a dyn CoverageProbe,
    pub archive: &'a Archive,
    pub rng: ChaCha8Rng,
    pub found: Found,
}

impl Planner<'_> {
    pub fn plan(&mut self, aim: Aim) -> Case {
        let planned = match aim {
            Aim::Novelty => self.explore(),
            Aim::Extreme => self.climb(),
            Aim::Boundary => {
                self.found.more = self.cross();
                self.found.more.pop()
            }
        };
        planned.unwrap_or_else(|| self.guess())
    }

    /// A variation, chosen without a run: the one with the most new sequences of actions.
    pub fn guess(&mut self) -> Case {
        let (archive, tries) = (self.archive, if self.space.actions.len() > 1 { 12 } else { 1 });
        let novelty = |case: &Case| {
            archive.novelty(coverage::sequences(&Vec::from_iter(
                case.actions.iter().map(|request| request.action),
            )))
        };
        let cases = (0..tries).map(|_| vary(&self.parent(), self.space, &mut self.rng));
        cases.max_by_key(novelty).unwrap_or_else(|| self.space.nominal())
    }

    pub(super) fn has_runs(&self) -> bool {
        self.found.runs < RUNS
    }

    pub(super) fn look(&mut self, case: &Case) -> Option<Coverage> {
        self.found.runs += 1;
        self.scout.look(case)
    }

    pub(super) fn parent(&mut self) -> Case {
        match self.archive.parent(&mut self.rng).filter(|_| self.rng.random_bool(0.8)) {
            Some(case) => self.space.fitted(Case::clone(case)),
            None => random_case(self.space, &mut self.rng),
        }
    }

    fn explore(&mut self) -> Option<Case> {
        let mut best: Option<(u32, Case)> = None;
        while self.has_runs() {
            let case = match &best {
                Some((_, case)) if self.rng.random_bool(0.7) => {
                    vary(case, self.space, &mut self.rng)
                }
                _ => vary(&self.parent(), self.space, &mut self.rng),
            };
            let novelty = self.look(&case).map_or(0, |sight| self.archive.novelty(sight.features));
            if novelty >= best.as_ref().map_or(1, |best| best.0) {
                best = Some((novelty, case));
            }
        }
        self.found.is_news = best.as_ref().is_some_and(|best| best.0 >= 10);
        best.map(|best| best.1)
    }

    fn climb(&mut self) -> Option<Case> {
        let goal = self.archive.goal(self.scout.layout(), &mut self.rng)?;
        let record = &self.archive.records[goal];
        let (mut case, mut peaks) = (Case::clone(record.case.as_ref()?), None::<Vec<f64>>);
        while self.has_runs() {
            let tried = vary(&case, self.space, &mut self.rng);
            let Some(sight) = self.look(&tried) else { continue };
            // Whatever the goal, a new transition is better.
            if self
                .archive
                .novelty(sight.features.iter().copied().filter(|feature| feature.worth >= 1000))
                > 0
            {
                self.found.is_news = true;
                return Some(tried);
            } else if sight.peaks[goal] >= peaks.as_ref().map_or(record.best, |peaks| peaks[goal]) {
                (case, peaks) = (tried, Some(sight.peaks));
            }
        }
        self.found.is_news =
            peaks.as_ref().is_some_and(|peaks| record.is_worth_a_test(peaks[goal]));
        if self.found.is_news {
            return Some(case);
        }
        (self.found.stalled, self.found.record) =
            (Some(goal), peaks.map(|peaks| (Arc::new(case), peaks)));
        None
    }
}
