//! Notes on the likely cause of a failure that may not be the test's fault. None changes a verdict.

use super::signal_group::SignalGroup;
use super::single_precision::fails_only_by_rounding;
use super::time_spans::Extents;
use crate::closeness::{Conformance, Judge, Relation, Tolerance};
use crate::report::{SignalResult, Verdict};
use crate::trace::Kind;
use crate::words::{self, brief, exact, printable};

/// A failure that starts more than this many τ from every edge cannot be due to the edges alone.
const EDGE_TAUS: f64 = 2.0;
/// The times that leave the edges out are printed to this share of τ.
const TIME_RESOLUTION: f64 = 1e-3;
/// Each suggested ε costs a pass over the signal, and a few make the point.
const MOST_SUGGESTIONS: usize = 3;
/// A difference of this share of a signal's range suggests that the signal is nothing but noise.
const NOISE_SHARE: f64 = 0.1;
/// Rounding a suggested ε to two digits can take 5 % off it. It must still cover the difference.
const SUGGESTION_MARGIN: f64 = 1.06;

/// A note if the whole failure is due to 32-bit floats, or to the edges of the traces.
pub fn rounding_or_edges(group: &SignalGroup, first_violation: f64) -> Option<String> {
    if group.reference.times().is_empty() || group.test.times().is_empty() {
        return None;
    }
    if fails_only_by_rounding(group) {
        return Some("a file holds 32-bit floats, and the bounds are missed only by their rounding, which is about 1e-7 of each time and value; widen tau or epsilon by that much".to_owned());
    }
    let extents = Extents::of(&group.reference, &group.test);
    let tau = group.conformance.widest_tau();
    // Most failures are far from every edge, which saves a look at all the rows.
    let is_near_edge = extents.distance_to_edge(first_violation) < EDGE_TAUS * tau;
    (is_near_edge && group.judge().fails_only_at_edges()).then(|| edge_note(group, extents, tau))?
}

/// A note if the values of a group fail, though no signal does.
pub fn only_together(signals: &[SignalResult]) -> Option<String> {
    let note = "every signal passes alone, but not all together at one time; `--norm each` judges them one by one";
    signals.iter().all(|signal| signal.verdict == Verdict::Pass).then(|| note.to_owned())
}

/// Notes that suggest an absolute tolerance, for failed signals that have only relative ones.
pub fn absolute_tolerances(group: &SignalGroup, signals: &[SignalResult]) -> Vec<String> {
    let failed = (0..signals.len()).filter(|&signal| signals[signal].verdict == Verdict::Fail);
    failed.take(MOST_SUGGESTIONS).filter_map(|signal| absolute_tolerance(group, signal)).collect()
}

/// `None` if leaving the edges out would leave nothing of these signals to judge.
fn edge_note(group: &SignalGroup, extents: Extents, tau: f64) -> Option<String> {
    let (start, end) = extents.overlap();
    let start = group.conformance.start.max(start + tau);
    let end = group.conformance.duration.min(end - tau);
    let trimmed = Conformance { start, duration: end, ..group.conformance.clone() };
    if start > end || !Judge::new(&group.reference, &group.test, &trimmed).judges_anything() {
        return None;
    }
    let shown = |time: f64| {
        if tau > 0.0 { words::resolving(time, TIME_RESOLUTION * tau) } else { words::exact(time) }
    };
    Some(format!(
        "every violation lies within tau ({}) of the start or end of a record, where its partner may be cut off; --start {} --duration {} leave the edges out",
        brief(tau),
        shown(start),
        shown(end)
    ))
}

fn absolute_tolerance(group: &SignalGroup, signal: usize) -> Option<String> {
    let given = group.conformance.tolerances[signal];
    let output = &group.reference.signals()[signal];
    if given.absolute > 0.0 || given.relative + given.of_range == 0.0 || output.kind != Kind::Real {
        return None;
    }
    let tolerances = vec![Tolerance { tau: given.tau, ..Tolerance::absolute(1.0) }];
    let unit = Conformance { tolerances, relation: Relation::Hconf, ..group.conformance };
    let [reference, test] = [&group.reference, &group.test].map(|trace| trace.only(signal));
    let least = Judge::new(&reference, &test, &unit).deviation();
    let may_be_noise = given.relative > 0.0 || least >= NOISE_SHARE * reference.span(0);
    (least.is_finite() && may_be_noise).then(|| {
        format!(
            "{} has no absolute tolerance, and a relative one vanishes near zero or, if it is of the range, on a constant; if the difference is noise, add one: --epsilon {} would cover it",
            printable(&output.name),
            exact(words::rounded(SUGGESTION_MARGIN * least, 2))
        )
    })
}
