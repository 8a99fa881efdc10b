//! The paper's semi-transitivity: what two links of closeness say about their ends.

use super::{ActionMatching, Between, Conformance, Norm, Relation, Tolerance};
use crate::words;

/// Sums are given as a person would write them: 0.3, not 0.30000000000000004.
fn tidy(value: f64) -> f64 {
    words::rounded(value, 15)
}

impl Conformance {
    /// If A and B are close by `self`, and B and C by `next`, then A and C are close by the result.
    /// That is exact with `between: none`; interpolation needs [`with_slack`](Self::with_slack).
    pub fn then(&self, next: &Self) -> Self {
        let (duration, max_jumps) = (
            self.duration.min(next.duration),
            [self, next].iter().filter_map(|c| c.max_jumps).min(),
        );
        match (self.relation, next.relation) {
            (_, Relation::Hioco) => return Self { duration, max_jumps, ..self.clone() },
            (Relation::Hioco, _) => return Self { duration, max_jumps, ..next.clone() },
            _ => {}
        }
        let pairs = || self.tolerances.iter().zip(&next.tolerances);
        // Ellipsoids add up to an ellipsoid only if they have one shape.
        let is_plain = |t: &Tolerance| t.relative == 0.0 && t.of_range == 0.0;
        let in_proportion = |(a, b): (&Tolerance, &Tolerance)| {
            let crossed = |(c, d): (&Tolerance, &Tolerance)| {
                tidy(a.absolute * d.absolute) == tidy(b.absolute * c.absolute)
            };
            is_plain(a) && is_plain(b) && pairs().all(crossed)
        };
        let is_joint = [self.norm, next.norm] == [Norm::Euclidean; 2]
            && (self.tolerances.len() == 1 || pairs().all(in_proportion));
        let tolerances = pairs().map(|(a, b)| Tolerance {
            tau: a
                .tau
                .or(b.tau)
                .map(|_| tidy(a.tau.unwrap_or(self.tau) + b.tau.unwrap_or(next.tau))),
            ..sum(a, b)
        });
        let both_ordered = [self.actions, next.actions] == [ActionMatching::Ordered; 2];
        Self {
            tau: tidy(self.tau + next.tau),
            tolerances: tolerances.collect(),
            // The partner of a row at T may lie past T, where the other link says nothing.
            duration: tidy(duration - self.widest_tau().max(next.widest_tau())),
            max_jumps,
            relation: if next.relation == Relation::Hconf {
                Relation::Hconf
            } else {
                self.relation
            },
            norm: if is_joint { Norm::Euclidean } else { Norm::Each },
            between: if self.between == Between::None { next.between } else { self.between },
            actions: if both_ordered { ActionMatching::Ordered } else { ActionMatching::Any },
            start: self.start.max(next.start),
        }
    }

    /// A partner may lie between two rows of the middle trace, and only rows are held close to the
    /// far end. The nearest row is at most `time` away, and differs by at most `values`.
    pub fn with_slack(&self, time: f64, values: &[f64]) -> Self {
        let slack =
            values.iter().map(|&value| Tolerance::absolute(words::rounded(value * 1.01, 3)));
        let sampling = Self { tau: time, tolerances: slack.collect(), ..self.clone() };
        let taus = sampling
            .tolerances
            .iter()
            .zip(&self.tolerances)
            .map(|(slack, own)| Tolerance { tau: own.tau.map(|_| time), ..*slack });
        let sampling = Self { tolerances: taus.collect(), ..sampling.clone() };
        Self { duration: tidy(self.duration - time), ..self.then(&sampling) }
    }
}

/// A tolerance that is at least the two in a row.
fn sum(a: &Tolerance, b: &Tolerance) -> Tolerance {
    // The second link measures by the middle trace, whose values and range may be that much larger.
    let growth = 1.0 + a.relative.max(b.relative) + 2.0 * a.of_range.max(b.of_range);
    let parts = [a.absolute + b.absolute, a.relative + b.relative, a.of_range + b.of_range];
    // The largest part applies, and it must cover the sum of them.
    let kinds = parts.iter().filter(|&&part| part > 0.0).count() as f64;
    let [absolute, relative, of_range] = parts.map(|part| tidy(part * growth * kinds));
    Tolerance { absolute, relative, of_range, tau: None }
}
