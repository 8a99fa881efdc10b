//! Keeps the number of candidates within bounds.

use std::collections::{BTreeMap, BinaryHeap, HashMap, HashSet};

use super::candidate::Candidate;
use crate::expr::Interval;
use crate::sim::Run;

/// States are the same if they differ only in this many of their last bits: by 1e-9 of their size.
const IGNORED_BITS: u32 = 22;
const SAME_STATE: f64 = (1 << IGNORED_BITS) as f64 * f64::EPSILON;
/// A spread below this fraction of a state's size is the solver's error, and no diversity.
const SOLVER_NOISE: f64 = 1e-7;
/// One place in so many goes by rank alone. The others go to diversity, as rank may yet mislead.
const PLACES_PER_RANKED: usize = 3;

/// Drops each of the ranked candidates that has the same future as a better one. Those that have
/// jumped since `judged_until` are kept, since those jumps may yet tell them apart.
pub fn drop_duplicates(candidates: &mut Vec<Candidate<'_>>, judged_until: f64) {
    let rounded =
        |value: f64| value.to_bits().wrapping_add(1 << (IGNORED_BITS - 1)) >> IGNORED_BITS;
    let mut futures: HashMap<_, Vec<&Run<'_>>> = HashMap::new();
    let mut is_new = |index: usize| {
        let candidate = &candidates[index];
        if candidate.last_jump_time() >= judged_until {
            return true;
        }
        let states: Vec<u64> =
            candidate.run.live_states().map(|(_, value)| rounded(value)).collect();
        let alike = futures.entry((candidate.run.mode(), states)).or_default();
        let is_new = !alike.iter().any(|run| run.has_same_past(&candidate.run, SAME_STATE));
        alike.extend(is_new.then_some(&candidate.run));
        is_new
    };
    let mut is_kept = Vec::from_iter((0..candidates.len()).map(&mut is_new)).into_iter();
    candidates.retain(|_| is_kept.next() == Some(true));
}

/// Whether two candidates are in the same state, but for rounding.
pub fn same_state(a: &Candidate<'_>, b: &Candidate<'_>) -> bool {
    a.run.is_like(&b.run, SAME_STATE)
}

/// Cuts ranked candidates down to `width`, in the same order. Any places that are left once the
/// diverse ones have theirs go by rank.
pub fn keep_diverse(candidates: &mut Vec<Candidate<'_>>, width: usize) {
    let mut kept = diverse(candidates, width);
    let mut by_rank = 0..candidates.len();
    while kept.len() < width
        && let Some(index) = by_rank.next()
    {
        kept.insert(index);
    }
    let mut is_kept = (0..).map(|index| kept.contains(&index));
    candidates.retain(|_| is_kept.next() == Some(true));
}

/// The indices of the best candidates, and of the best in each mode. Then it halves the widest
/// cluster again and again, and adds the best of each half. A choice that does not show yet, such as
/// a hidden timer's start, thus stays spread out.
fn diverse(candidates: &[Candidate<'_>], width: usize) -> HashSet<usize> {
    let mut by_mode = BTreeMap::<usize, Vec<usize>>::new();
    for (index, candidate) in candidates.iter().enumerate() {
        by_mode.entry(candidate.run.mode()).or_default().push(index);
    }
    let best_in_modes = by_mode.values().map(|members| members[0]);
    let mut kept: HashSet<usize> =
        (0..width / PLACES_PER_RANKED).chain(best_in_modes).take(width).collect();

    let spreads = spreads(candidates);
    let cluster = |members| Cluster::new(members, candidates, &spreads);
    let mut clusters: BinaryHeap<Cluster> = by_mode.into_values().filter_map(cluster).collect();
    while kept.len() < width
        && let Some(widest) = clusters.pop()
    {
        for half in widest.halves(candidates) {
            kept.extend(half.first());
            clusters.extend(cluster(half));
        }
    }
    kept
}

/// For each state, how far apart the candidates are in it.
fn spreads(candidates: &[Candidate<'_>]) -> Vec<f64> {
    let count = candidates[0].run.states().len();
    let mut lows = vec![f64::INFINITY; count];
    let mut highs = vec![f64::NEG_INFINITY; count];
    for (state, value) in candidates.iter().flat_map(|candidate| candidate.run.live_states()) {
        lows[state] = lows[state].min(value);
        highs[state] = highs[state].max(value);
    }
    highs.into_iter().zip(lows).map(|(high, low)| high - low).collect()
}

/// Ranked candidates in one mode. The cluster with the widest cut is the greatest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cluster {
    cut: Cut,
    members: Vec<usize>,
}

/// Where to halve a cluster. Numbers are stored as their bits, so that cuts have a total order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cut {
    /// How wide the cluster is in the state, relative to all candidates.
    relative_width: u64,
    state: usize,
    middle: u64,
}

impl Cluster {
    /// `None` if the members are all alike.
    fn new(members: Vec<usize>, candidates: &[Candidate<'_>], spreads: &[f64]) -> Option<Self> {
        let cut_in = |state: usize| {
            let values = members.iter().map(|&member| candidates[member].run.states()[state]);
            let range = Interval::spanning(values);
            let middle = range.middle();
            let relative_width = range.radius() / spreads[state];
            let is_wide = range.radius() > SOLVER_NOISE * middle.abs() && relative_width > 0.0;
            is_wide.then_some(Cut {
                relative_width: relative_width.to_bits(),
                state,
                middle: middle.to_bits(),
            })
        };
        let live_states = candidates[*members.first()?].run.live_states();
        let cut = live_states.filter_map(|(state, _)| cut_in(state)).max()?;
        Some(Self { cut, members })
    }

    /// The members below the cut, and the others.
    fn halves(self, candidates: &[Candidate<'_>]) -> [Vec<usize>; 2] {
        let middle = f64::from_bits(self.cut.middle);
        let is_low = |&member: &usize| candidates[member].run.states()[self.cut.state] < middle;
        let (low, high) = self.members.into_iter().partition(is_low);
        [low, high]
    }
}
