//! How near a test came to failing, as a slope for a search to climb.

use crate::closeness::{Conformance, Relation};
use crate::trace::{Action, Origin, Trace};

/// What the plain gap between the traces counts for. It only has to order tests that τ makes look alike.
const GAP_WEIGHT: f64 = 1e-3;
/// In units of ε. Without a cap, the rows beside a jump that is a little late would outweigh all others.
const LARGEST_GAP: f64 = 10.0;

/// The larger of the deviation and the lag of actions, each of which fails above 1.
pub fn score(reference: &Trace, sut: &Trace, conformance: &Conformance, deviation: f64) -> f64 {
    let lag = action_lag(reference, sut, conformance).max(action_lag(sut, reference, conformance));
    deviation.max(lag) + GAP_WEIGHT * mean_gap(reference, sut, conformance)
}

/// The furthest that an action of `own` is from its nearest partner, in units of τ.
fn action_lag(own: &Trace, other: &Trace, conformance: &Conformance) -> f64 {
    let tau = conformance.tau;
    if conformance.relation == Relation::Hconf || tau == 0.0 {
        return 0.0;
    }
    let is_judged = |action: &&Action| {
        action.origin == Origin::System && own.times()[action.row] <= conformance.duration
    };
    let lag = |action: &Action| {
        let time = own.times()[action.row];
        let is_partner =
            |&row: &usize| other.action_at(row).is_some_and(|partner| partner.name == action.name);
        let partners = other.rows_between(time - tau, time + tau).filter(is_partner);
        partners.map(|row| (other.times()[row] - time).abs()).fold(tau, f64::min)
    };
    own.action_rows().iter().filter(is_judged).map(lag).fold(0.0, f64::max) / tau
}

/// The mean difference at equal times, in units of ε.
fn mean_gap(reference: &Trace, sut: &Trace, conformance: &Conformance) -> f64 {
    let tolerances = conformance.tolerances.iter().enumerate();
    let spans: Vec<f64> = tolerances
        .clone()
        .map(
            |(signal, tolerance)| {
                if tolerance.of_range > 0.0 { reference.span(signal) } else { 0.0 }
            },
        )
        .collect();
    let mut sut_row = 0;
    let mut sum = 0.0;
    for (row, &time) in reference.times().iter().enumerate() {
        while sut.times().get(sut_row).is_some_and(|&other| other < time) {
            sut_row += 1;
        }
        if sut.times().get(sut_row) != Some(&time) {
            continue;
        }
        for (signal, tolerance) in tolerances.clone() {
            let value = reference.column(signal)[row];
            let epsilon = tolerance.at(value, spans[signal]).max(reference.allowance(signal, row));
            let gap = (value - sut.column(signal)[sut_row]).abs() / epsilon;
            // This also passes over NaN.
            sum += if gap > 0.0 { gap.min(LARGEST_GAP) } else { 0.0 };
        }
        sut_row += 1;
    }
    sum / reference.times().len().max(1) as f64
}
