//! The ways to get the next case from the runs so far.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::convolution::fit_convolution;
use super::domain::Domain;
use super::history::{Ranking, Run};
use super::margin_model::MarginModel;
use super::moves::Mover;
use super::opening::fresh;
use super::push::pushed;
use super::response_model::{Fit, ResponseModel};
use super::varying_lag::fit_varying_lag;
use crate::case::Case;
use crate::oracle::Objective;
use crate::search::rng::{below, pick};

/// So many of the best runs are moved, and give parts to one another.
const PARENTS: usize = 5;
/// A surrogate judges so many generations of candidates, each made from the best few so far.
const GENERATIONS: usize = 4;
const CANDIDATES_PER_GENERATION: usize = 40;
const SURVIVORS: usize = 4;
/// The shares of its margins that a step may aim to take off. A high one explores, and a low one refines.
const AMBITIONS: [f64; 3] = [0.7, 0.25, 0.05];
/// What each point and request takes off the logarithm of a candidate's chance, so that few long
/// stretches are tried first.
const COST_OF_POINT: f64 = 0.02;
/// The response model aims this many spreads past a threshold, as its guess is rough.
const OVERSHOOT: f64 = 0.05;
/// What a margin that is past that still counts for: enough to choose among cases that all seem to fail.
const TIE_BREAK: f64 = 0.01;
/// A uniform draw is raised to this power to give a parent's rank. Two in three are then the best run.
const GREED: i32 = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tactic {
    /// The move that the margin model finds most promising.
    Margins,
    /// The case that is expected to come nearest, by one or the other model of the response.
    Convolution,
    VaryingLag,
    /// Any move of a good run. It works where all models are wrong.
    Move,
    /// A switching case that owes nothing to the runs so far.
    Fresh,
}

/// What a tactic works from.
pub struct Situation<'a> {
    pub domain: &'a Domain,
    pub objective: &'a dyn Objective,
    pub ranking: Ranking<'a>,
}

/// A case, with what a surrogate thinks of it. More is better.
struct Candidate {
    case: Case,
    merit: f64,
}

impl Tactic {
    pub const ALL: [Self; 5] =
        [Self::Margins, Self::Convolution, Self::VaryingLag, Self::Move, Self::Fresh];

    pub fn fits_a_model(self) -> bool {
        matches!(self, Self::Margins | Self::Convolution | Self::VaryingLag)
    }

    /// Cases to choose from, the most promising first. There are none if its model cannot be fitted.
    pub fn candidates(self, situation: &Situation<'_>, rng: &mut ChaCha8Rng) -> Vec<Case> {
        let candidates = match self {
            Self::Margins => situation.by_margins(rng),
            Self::Convolution => situation.by_response(fit_convolution, rng),
            Self::VaryingLag => situation.by_response(fit_varying_lag, rng),
            Self::Move => {
                let parent = situation.draw_parent(rng);
                let mover = situation.mover(parent);
                Some((0..SURVIVORS).map(|_| mover.moved(&parent.case, rng)).collect())
            }
            Self::Fresh => Some(vec![fresh(situation.domain, rng)]),
        };
        candidates.unwrap_or_default()
    }
}

impl<'a> Situation<'a> {
    /// The best run, or less often one of the next.
    fn draw_parent(&self, rng: &mut ChaCha8Rng) -> &'a Run {
        self.ranking.run((PARENTS as f64 * rng.random::<f64>().powi(GREED)) as usize)
    }

    fn mover(&self, parent: &Run) -> Mover<'a> {
        Mover {
            domain: self.domain,
            donors: (0..2 * PARENTS).map(|rank| &*self.ranking.run(rank).case).collect(),
            horizons: self
                .ranking
                .margins(parent)
                .iter()
                .flat_map(|own| [own.horizon, own.settled_at])
                .collect(),
        }
    }

    /// The moves that a model of the margins finds most promising.
    fn by_margins(&self, rng: &mut ChaCha8Rng) -> Option<Vec<Case>> {
        let parent = self.draw_parent(rng);
        let model = MarginModel::fit(self.domain, &self.ranking, parent, *pick(rng, &AMBITIONS)?)?;
        let mover = self.mover(parent);
        let first = (0..CANDIDATES_PER_GENERATION).map(|_| {
            let from = if rng.random() { parent } else { self.ranking.run(below(rng, PARENTS)) };
            mover.moved(&from.case, rng)
        });
        let merit = |case: &Case| model.promise(case) - COST_OF_POINT * case.times().count() as f64;
        let best = evolve(first.collect(), &mover, &merit, rng);
        Some(best.into_iter().map(|candidate| candidate.case).collect())
    }

    /// The cases that a model of the response expects to come nearer than the run that it is fitted around.
    fn by_response(&self, fit: Fit, rng: &mut ChaCha8Rng) -> Option<Vec<Case>> {
        let ranking = &self.ranking;
        let anchor = self.draw_parent(rng);
        let model = ResponseModel::fit(self.domain, ranking.runs, anchor, fit)?;
        let mover = self.mover(anchor);
        // The rows miss peaks and events, so only the change in a margin is taken from them.
        let sampled =
            self.objective.margins(ranking.goal, &anchor.case, &anchor.reading.outputs)?;
        let merit = |case: &Case| {
            let Some(predicted) = self.objective.margins(ranking.goal, case, &model.predict(case))
            else {
                return f64::NEG_INFINITY;
            };
            let shortfall = |condition: usize| {
                let change = predicted[condition].value - sampled[condition].value;
                let margin =
                    ranking.scaled(condition, ranking.margins(anchor)[condition].value + change);
                (margin + OVERSHOOT).max(0.0) + TIE_BREAK * margin
            };
            -(0..predicted.len()).map(shortfall).sum::<f64>()
        };
        let mut first = Vec::new();
        for _ in 0..CANDIDATES_PER_GENERATION / 2 {
            let horizon = *pick(rng, &mover.horizons)?;
            first.extend(pushed(&anchor.case, &model, horizon, self.domain, rng));
            first.push(mover.moved(&anchor.case, rng));
        }
        let to_beat = merit(&anchor.case);
        let best = evolve(first, &mover, &merit, rng);
        let better = best.into_iter().filter(|candidate| candidate.merit > to_beat);
        Some(better.map(|candidate| candidate.case).collect())
    }
}

/// Improves cases by moves, as judged by `merit`. Returns the best few, in order.
fn evolve(
    mut cases: Vec<Case>,
    mover: &Mover<'_>,
    merit: &dyn Fn(&Case) -> f64,
    rng: &mut ChaCha8Rng,
) -> Vec<Candidate> {
    let mut best: Vec<Candidate> = Vec::new();
    for generation in 1..=GENERATIONS {
        best.extend(cases.drain(..).map(|case| Candidate { merit: merit(&case), case }));
        best.retain(|candidate| candidate.merit.is_finite());
        best.sort_by(|a, b| b.merit.total_cmp(&a.merit));
        best.dedup_by(|a, b| a.case == b.case);
        best.truncate(SURVIVORS);
        if generation < GENERATIONS {
            let parents = best.iter().cycle().take(CANDIDATES_PER_GENERATION);
            cases.extend(parents.map(|parent| mover.moved(&parent.case, rng)));
        }
    }
    best
}
