//! Keeps the number of candidates within bounds.

use super::candidate::Candidate;
use crate::expr::Interval;

/// States that differ by this fraction are the same.
const SAME: f64 = 1e-9;

/// Drops each candidate that has the same future as a better one. Candidates that have jumped
/// since `judged_until` are kept, since those jumps may yet tell them apart. They must be ranked.
pub fn merge_twins(candidates: &mut Vec<Candidate<'_>>, judged_until: f64) {
    let mut kept: Vec<Candidate<'_>> = Vec::with_capacity(candidates.len());
    for candidate in candidates.drain(..) {
        let is_twin = |better: &Candidate<'_>| {
            better.last_hop() < judged_until && same_state(better, &candidate)
        };
        if !(candidate.last_hop() < judged_until && kept.iter().any(is_twin)) {
            kept.push(candidate);
        }
    }
    *candidates = kept;
}

pub fn same_state(a: &Candidate<'_>, b: &Candidate<'_>) -> bool {
    a.run.is_like(&b.run, SAME)
}

/// Keeps the best third of `width`, and fills up with the candidates that are least like those
/// kept. A choice that does not show yet, such as a hidden timer's start, then stays spread out.
/// They must be ranked.
pub fn keep_varied(candidates: &mut Vec<Candidate<'_>>, width: usize) {
    let spread = |state: usize| {
        Interval::spanning(candidates.iter().map(|c| c.run.states()[state])).radius()
    };
    let weights: Vec<f64> = (0..candidates[0].run.states().len())
        .map(|state| 1.0 / spread(state).max(f64::MIN_POSITIVE))
        .collect();
    let distance = |a: &Candidate<'_>, b: &Candidate<'_>| {
        let gaps = a
            .run
            .states()
            .iter()
            .zip(b.run.states())
            .zip(&weights)
            .map(|((a, b), weight)| (a - b).abs() * weight);
        if a.run.mode() == b.run.mode() { gaps.fold(0.0, f64::max) } else { f64::MAX }
    };
    // For each candidate, its distance to the nearest that is kept, or -1 once it is kept itself.
    let mut nearest = vec![f64::INFINITY; candidates.len()];
    for count in 0..width {
        let furthest = || {
            (0..nearest.len()).rev().max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0)
        };
        let pick = if count < width / 3 { count } else { furthest() };
        for (candidate, nearest) in candidates.iter().zip(&mut nearest) {
            *nearest = nearest.min(distance(candidate, &candidates[pick]));
        }
        nearest[pick] = -1.0;
    }
    let mut nearest = nearest.into_iter();
    candidates.retain(|_| nearest.next() == Some(-1.0));
}
