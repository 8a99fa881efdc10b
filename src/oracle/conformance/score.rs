//! How near a test came to failing, as a slope for a search to climb.

use super::Outcome;
use crate::closeness::Relation;
use crate::trace::{Origin, Trace};

/// What the plain gap between the traces counts for. It only has to order tests that τ makes look alike.
const GAP: f64 = 1e-3;

impl Outcome {
    /// The larger of the deviation and the lag of actions, each of which fails above 1.
    pub fn score(&self) -> f64 {
        if self.symptom.is_some() {
            return f64::INFINITY;
        }
        self.deviation.max(self.lag()) + GAP * self.gap()
    }

    /// In units of τ.
    fn lag(&self) -> f64 {
        let tau = self.conformance.tau;
        if self.conformance.relation == Relation::Hconf || tau == 0.0 {
            return 0.0;
        }
        let lags = |own: &Trace, other: &Trace| {
            let judged = own.action_rows().iter().filter(|action| action.origin == Origin::System);
            let timed = judged
                .map(|action| (own.times()[action.row], &action.name))
                .filter(|action| action.0 <= self.conformance.duration);
            let lag = |(time, name): (f64, &std::sync::Arc<str>)| {
                let partners = other
                    .rows_between(time - tau, time + tau)
                    .filter(|&row| other.action_at(row).is_some_and(|a| a.name == *name));
                partners.map(|row| (other.times()[row] - time).abs()).fold(tau, f64::min)
            };
            timed.map(lag).fold(0.0, f64::max)
        };
        lags(&self.reference, &self.test).max(lags(&self.test, &self.reference)) / tau
    }

    /// The mean difference at equal times, in units of ε.
    fn gap(&self) -> f64 {
        let (reference, test, mut row, mut sum) = (&self.reference, &self.test, 0, 0.0);
        let spans: Vec<f64> = self
            .conformance
            .tolerances
            .iter()
            .enumerate()
            .map(|(signal, t)| if t.of_range > 0.0 { reference.span(signal) } else { 0.0 })
            .collect();
        for (own, &time) in reference.times().iter().enumerate() {
            while test.times().get(row).is_some_and(|&other| other < time) {
                row += 1;
            }
            if test.times().get(row) == Some(&time) {
                for (signal, tolerance) in self.conformance.tolerances.iter().enumerate() {
                    let value = reference.column(signal)[own];
                    let gap = (value - test.column(signal)[row]).abs()
                        / tolerance.at(value, spans[signal]);
                    sum += if gap > 0.0 { gap.min(10.0) } else { 0.0 };
                }
                row += 1;
            }
        }
        sum / reference.times().len().max(1) as f64
    }
}
