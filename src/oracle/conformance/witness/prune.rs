//! Keeps the number of candidates within bounds.

use std::collections::{BTreeMap, BinaryHeap, HashSet};

use super::candidate::Candidate;
use crate::expr::Interval;

/// States are the same if they differ only in this many of their last bits: by 1e-9 of their size.
const LOOSE_BITS: u32 = 22;
const SAME: f64 = (1 << LOOSE_BITS) as f64 * f64::EPSILON;
/// A spread below this fraction of a state's size is the solver's error, and no variety.
const NOISE: f64 = 1e-7;

/// Drops each candidate that has the same future as a better one. Candidates that have jumped
/// since `judged_until` are kept, since those jumps may yet tell them apart. They must be ranked.
pub fn merge_twins(candidates: &mut Vec<Candidate<'_>>, judged_until: f64) {
    let rounded = |(_, value): (usize, f64)| {
        value.to_bits().wrapping_add(1 << (LOOSE_BITS - 1)) >> LOOSE_BITS
    };
    let mut futures = HashSet::new();
    candidates.retain(|candidate| {
        let Candidate { run, .. } = candidate;
        candidate.last_hop() >= judged_until
            || futures.insert((run.mode(), run.live_states().map(rounded).collect::<Vec<_>>()))
    });
}

pub fn same_state(a: &Candidate<'_>, b: &Candidate<'_>) -> bool {
    a.run.is_like(&b.run, SAME)
}

/// Keeps the best third of `width`. Then it halves the widest group of like candidates again and
/// again, and keeps the best of each. A choice that does not show yet, such as a hidden timer's start,
/// thus stays spread out. They must be ranked.
pub fn keep_varied(candidates: &mut Vec<Candidate<'_>>, width: usize) {
    let mut modes = BTreeMap::<usize, Vec<usize>>::new();
    for (index, candidate) in candidates.iter().enumerate() {
        modes.entry(candidate.run.mode()).or_default().push(index);
    }
    let spreads = spreads(candidates);
    let group = |members| Group::new(members, candidates, &spreads);
    let mut kept: HashSet<usize> =
        (0..width / 3).chain(modes.values().map(|members| members[0])).take(width).collect();
    let mut groups: BinaryHeap<Group> = modes.into_values().filter_map(group).collect();
    while kept.len() < width
        && let Some(Group { members, state, middle, .. }) = groups.pop()
    {
        let is_low =
            |&member: &usize| candidates[member].run.states()[state] < f64::from_bits(middle);
        let halves: (Vec<_>, Vec<_>) = members.into_iter().partition(is_low);
        for half in <[_; 2]>::from(halves) {
            kept.extend(half.first());
            groups.extend(group(half));
        }
    }
    let (mut index, mut spare) = (0, width - kept.len());
    candidates.retain(|_| {
        index += 1;
        kept.contains(&(index - 1)) || spare.checked_sub(1).map(|less| spare = less).is_some()
    });
}

/// For each state, how far apart the candidates are in it.
fn spreads(candidates: &[Candidate<'_>]) -> Vec<f64> {
    let mut ranges = vec![(f64::INFINITY, f64::NEG_INFINITY); candidates[0].run.states().len()];
    for (place, value) in candidates.iter().flat_map(|candidate| candidate.run.live_states()) {
        ranges[place] = (ranges[place].0.min(value), ranges[place].1.max(value));
    }
    ranges.into_iter().map(|(low, high)| high - low).collect()
}

/// Ranked candidates in one mode, and where to halve them. Numbers are bits, so that groups have an order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Group {
    share_of_spread: u64,
    state: usize,
    middle: u64,
    members: Vec<usize>,
}

impl Group {
    /// `None` if they are all alike.
    fn new(members: Vec<usize>, candidates: &[Candidate<'_>], spreads: &[f64]) -> Option<Self> {
        let cut = |(state, _): (usize, f64)| {
            let range = Interval::spanning(
                members.iter().map(|&member| candidates[member].run.states()[state]),
            );
            let (middle, share) = (range.middle(), range.radius() / spreads[state]);
            (range.radius() > NOISE * middle.abs() && share > 0.0).then_some((
                share.to_bits(),
                state,
                middle.to_bits(),
            ))
        };
        let (share_of_spread, state, middle) =
            candidates[*members.first()?].run.live_states().filter_map(cut).max()?;
        Some(Self { share_of_spread, state, middle, members })
    }
}
