//! The paper's semi-transitivity: what two links of closeness say about their ends.

use super::conformance::{ActionMatching, Between, Conformance, Norm, Relation, Tolerance};
use crate::words;

/// Rounding to this many digits gives sums as a person would write them: 0.3, not
/// 0.30000000000000004.
const SUM_DIGITS: usize = 15;
/// A slack is given to this many digits, so that it is easy to read.
const SLACK_DIGITS: usize = 3;
/// A slack is first raised by this factor, which is more than that rounding can take away.
const SLACK_HEADROOM: f64 = 1.01;

fn tidy(value: f64) -> f64 {
    words::rounded(value, SUM_DIGITS)
}

impl Conformance {
    /// If A and B are close by `self`, and B and C by `next`, then A and C are close by the result.
    /// That is exact with `between: none`; interpolation needs [`with_slack`](Self::with_slack).
    pub fn then(&self, next: &Self) -> Self {
        let duration = self.duration.min(next.duration);
        let max_jumps = self.max_jumps.into_iter().chain(next.max_jumps).min();
        // An exact link adds nothing to the tolerances of the other.
        if next.relation == Relation::Hioco {
            return Self { duration, max_jumps, ..self.clone() };
        }
        if self.relation == Relation::Hioco {
            return Self { duration, max_jumps, ..next.clone() };
        }
        let tolerances = self.tolerances.iter().zip(&next.tolerances).map(|(a, b)| {
            let has_own_tau = a.tau.is_some() || b.tau.is_some();
            let tau =
                has_own_tau.then(|| tidy(a.tau.unwrap_or(self.tau) + b.tau.unwrap_or(next.tau)));
            Tolerance { tau, ..sum(a, b) }
        });
        Self {
            tau: tidy(self.tau + next.tau),
            tolerances: tolerances.collect(),
            // The partner of a row at T may lie past T, where the other link says nothing.
            duration: tidy(duration - self.widest_tau().max(next.widest_tau())),
            max_jumps,
            relation: if next.relation == Relation::Hconf { next.relation } else { self.relation },
            norm: if self.stays_euclidean_with(next) { Norm::Euclidean } else { Norm::Each },
            between: if self.between == Between::None { next.between } else { self.between },
            actions: weaker(self.actions, next.actions),
            stepped: None,
            start: self.start.max(next.start),
        }
    }

    /// Euclidean tolerances are ellipsoids, and two add up to an ellipsoid only if they have one shape.
    fn stays_euclidean_with(&self, next: &Self) -> bool {
        let pairs = || self.tolerances.iter().zip(&next.tolerances);
        let is_absolute = |t: &Tolerance| t.relative == 0.0 && t.of_range == 0.0;
        let is_in_proportion = |(a, b): (&Tolerance, &Tolerance)| {
            is_absolute(a)
                && is_absolute(b)
                && pairs()
                    .all(|(c, d)| tidy(a.absolute * d.absolute) == tidy(b.absolute * c.absolute))
        };
        [self.norm, next.norm] == [Norm::Euclidean; 2]
            && (self.tolerances.len() == 1 || pairs().all(is_in_proportion))
    }

    /// Widens the tolerances to allow for the sampling of the middle trace.
    ///
    /// A partner may lie between two of its rows, and only rows are held close to the far end. The
    /// nearest row is at most `time` away, and each signal differs there by at most its entry in
    /// `values`.
    pub fn with_slack(&self, time: f64, values: &[f64]) -> Self {
        let tolerances = values.iter().zip(&self.tolerances).map(|(&value, own)| Tolerance {
            tau: own.tau.map(|_| time),
            ..Tolerance::absolute(words::rounded(value * SLACK_HEADROOM, SLACK_DIGITS))
        });
        let sampling = Self { tau: time, tolerances: tolerances.collect(), ..self.clone() };
        Self { duration: tidy(self.duration - time), ..self.then(&sampling) }
    }
}

/// A tolerance that covers a difference of `a` followed by one of `b`.
fn sum(a: &Tolerance, b: &Tolerance) -> Tolerance {
    // The second link measures by the middle trace, whose values and range may be that much larger.
    let growth = 1.0 + a.relative.max(b.relative) + 2.0 * a.of_range.max(b.of_range);
    let parts = [a.absolute + b.absolute, a.relative + b.relative, a.of_range + b.of_range];
    // Only the largest part applies, and it must cover the sum of those that are in use.
    let in_use = parts.iter().filter(|&&part| part > 0.0).count() as f64;
    let [absolute, relative, of_range] = parts.map(|part| tidy(part * growth * in_use));
    Tolerance { absolute, relative, of_range, tau: None }
}

/// The matching that both imply. Actions that are matched in order are also paired.
fn weaker(a: ActionMatching, b: ActionMatching) -> ActionMatching {
    match (a, b) {
        (ActionMatching::Any, _) | (_, ActionMatching::Any) => ActionMatching::Any,
        (ActionMatching::Ordered, ActionMatching::Ordered) => ActionMatching::Ordered,
        _ => ActionMatching::Paired,
    }
}
