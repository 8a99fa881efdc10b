//! A surrogate of each margin of a goal, as a function of the case.
//!
//! It assumes nothing of the system but that near cases give near margins. So it finds the narrow band
//! between two conditions, and the peak over a few parameters.

use super::domain::Domain;
use super::features::{Channel, squared_distance};
use super::history::{Ranking, Run};
use super::kriging::{Kriging, Prediction};
use crate::case::Case;

/// It is fitted to so many runs, those nearest to the one that is to be bettered.
const MOST_RUNS: usize = 32;
/// The time up to a condition's horizon is cut into so many blocks, or fewer if there would be more
/// features than `MOST_FEATURES`.
const BLOCKS: usize = 12;
const MOST_FEATURES: usize = 64;
/// A count of requests is a feature as the root of its share of this, so that it is of the order of 1.
const USUAL_REQUESTS: f64 = 4.0;
/// With this factor the logistic function is within 0.01 of the normal distribution.
const LOGISTIC_SCALE: f64 = 1.7;

pub struct MarginModel<'a> {
    domain: &'a Domain,
    conditions: Vec<Condition>,
}

struct Condition {
    horizon: f64,
    model: Kriging,
    /// What the margin is to be brought below.
    target: f64,
}

/// How many features each channel has.
fn group_sizes(domain: &Domain) -> impl Iterator<Item = usize> {
    let blocks = (MOST_FEATURES / domain.channels.len().max(1)).clamp(1, BLOCKS);
    domain
        .channels
        .iter()
        .map(move |own| if matches!(own, Channel::Parameter(_)) { 1 } else { blocks })
}

fn features(case: &Case, horizon: f64, domain: &Domain) -> Vec<f64> {
    let mut features = Vec::with_capacity(MOST_FEATURES);
    for (channel, size) in domain.channels.iter().zip(group_sizes(domain)) {
        let first = features.len();
        features.resize(first + size, 0.0);
        let own = &mut features[first..];
        channel.sample(case, &domain.space, horizon, own);
        if matches!(channel, Channel::Action(_)) {
            own.iter_mut().for_each(|count| *count = (*count / USUAL_REQUESTS).sqrt());
        }
    }
    features
}

impl<'a> MarginModel<'a> {
    /// Fits the runs around `parent`. The aim is to take the share `ambition` off each margin that the
    /// best run has left, and to keep the others negative. `None` if no margin varies.
    pub fn fit<'r>(
        domain: &'a Domain,
        ranking: &Ranking<'r>,
        parent: &'r Run,
        ambition: f64,
    ) -> Option<Self> {
        let groups: Vec<usize> = group_sizes(domain).collect();
        let fit = |condition: usize| {
            let horizon = ranking.margins(parent)[condition].horizon;
            // Far from the threshold only the order of size matters.
            let value =
                |run| ranking.scaled(condition, ranking.margins(run)[condition].value).asinh();
            let centre = features(&parent.case, horizon, domain);
            let sample = |run: &'r Run| (run, features(&run.case, horizon, domain));
            let mut samples: Vec<(&Run, Vec<f64>)> = ranking.runs.iter().map(sample).collect();
            samples.sort_by_cached_key(|(_, point)| squared_distance(point, &centre).to_bits());
            samples.truncate(MOST_RUNS);
            let (values, points): (Vec<f64>, _) =
                samples.into_iter().map(|(run, point)| (value(run), point)).unzip();
            let target = (1.0 - ambition) * value(ranking.run(0)).max(0.0);
            Some(Condition { horizon, model: Kriging::fit(points, &values, &groups)?, target })
        };
        let conditions: Vec<Condition> =
            (0..ranking.margins(parent).len()).filter_map(fit).collect();
        (!conditions.is_empty()).then_some(Self { domain, conditions })
    }

    /// The logarithm of the chance that a case meets all the targets.
    pub fn promise(&self, case: &Case) -> f64 {
        let log_chance = |Condition { horizon, model, target }: &Condition| {
            let Prediction { mean, deviation } =
                model.predict(&features(case, *horizon, self.domain));
            let excess = LOGISTIC_SCALE * (mean - target) / deviation;
            -(excess.max(0.0) + (-excess.abs()).exp().ln_1p())
        };
        self.conditions.iter().map(log_chance).sum()
    }
}
