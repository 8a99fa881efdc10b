//! Keeps the number of candidates within bounds.

use std::collections::{BinaryHeap, HashMap};
use std::ops::Range;

use super::candidate::Candidate;
use super::pool::Boxed;

/// States are the same if they differ only in this many of their last bits: by 1e-9 of their size.
const IGNORED_BITS: u32 = 22;
const SAME_STATE: f64 = (1 << IGNORED_BITS) as f64 * f64::EPSILON;
/// A spread below this fraction of a state's size is the solver's error, and no diversity.
const SOLVER_NOISE: f64 = 1e-7;
/// One place in so many goes by rank alone. The others go to diversity, as rank may yet mislead.
const PLACES_PER_RANKED: usize = 3;

/// A hash of some indices, and of some numbers but for their rounding.
fn fingerprint(indices: &[usize], numbers: impl Iterator<Item = f64>) -> u64 {
    let rounded =
        |value: f64| value.to_bits().wrapping_add(1 << (IGNORED_BITS - 1)) >> IGNORED_BITS;
    let words = indices.iter().map(|&index| index as u64).chain(numbers.map(rounded));
    words.fold(0, |hash, word| xxhash_rust::xxh3::xxh3_64_with_seed(&word.to_le_bytes(), hash))
}

/// For each of the ranked candidates, whether no better one has the same future. Those that have
/// jumped since `judged_until` count as distinct, since those jumps may yet tell them apart.
pub fn distinct(candidates: &[Boxed<'_>], judged_until: f64) -> Vec<bool> {
    let key = |(index, candidate): (usize, &Boxed<'_>)| {
        let states = candidate.run.live_states().map(|(_, value)| value);
        let is_settled = candidate.last_jump_time() < judged_until;
        is_settled.then(|| (fingerprint(&[candidate.run.mode()], states), index))
    };
    let mut keys: Vec<(u64, usize)> = candidates.iter().enumerate().filter_map(key).collect();
    keys.sort_unstable();
    let mut is_distinct = vec![true; candidates.len()];
    for alike in keys.chunk_by(|a, b| a.0 == b.0) {
        for (place, &(_, index)) in alike.iter().enumerate() {
            let run = &candidates[index].run;
            is_distinct[index] = !alike[..place].iter().any(|&(_, better)| {
                is_distinct[better] && candidates[better].run.has_same_past(run, SAME_STATE)
            });
        }
    }
    is_distinct
}

/// Whether two candidates are in the same state, but for rounding.
pub fn same_state(a: &Candidate<'_>, b: &Candidate<'_>) -> bool {
    a.run.is_like(&b.run, SAME_STATE)
}

/// The states that choices have led to in one step. A transition that resets all that matters takes
/// every candidate to the same one, and one run from there is enough.
#[derive(Default)]
pub struct Landings {
    /// The fewest guesses of a run that has landed there, and whose past cannot fail it.
    guesses: HashMap<u64, usize>,
}

impl Landings {
    /// Where a paused candidate would land by a transition, if that can be told.
    pub fn of(candidate: &mut Candidate<'_>, transition: usize) -> Option<u64> {
        let mode = candidate.run.mode();
        Some(fingerprint(&[mode, transition], candidate.run.landing(transition)?))
    }

    /// Whether a run that is as likely as this one has landed there.
    pub fn is_taken(&self, landing: u64, candidate: &Candidate<'_>) -> bool {
        self.guesses.get(&landing).is_some_and(|&guesses| guesses <= candidate.guesses)
    }

    pub fn take(&mut self, landing: u64, candidate: &Candidate<'_>) {
        self.guesses.insert(landing, candidate.guesses);
    }
}

/// For each of the ranked candidates, whether it is among `width` that are good and diverse.
///
/// Those are the best, and the best in each mode. Then the widest cluster is halved again and again,
/// and the best of each half is added. A choice that does not show yet, such as a hidden timer's
/// start, thus stays spread out. Any places that are left go by rank.
pub fn diverse(candidates: &[Boxed<'_>], width: usize) -> Vec<bool> {
    let mut selection = Selection { is_kept: vec![false; candidates.len()], places: width };
    (0..width / PLACES_PER_RANKED).for_each(|index| selection.keep(index));

    let mut clusters = Clusters::new(candidates);
    let mut by_width = BinaryHeap::new();
    let mut new = clusters.by_mode(candidates);
    loop {
        for members in new.drain(..) {
            selection.keep(clusters.best(members.clone()));
            by_width.extend(clusters.widest_cut(members));
        }
        match by_width.pop() {
            Some(cut) if selection.places > 0 => new.extend(clusters.halve(&cut)),
            _ => break,
        }
    }
    (0..candidates.len()).for_each(|index| selection.keep(index));
    selection.is_kept
}

struct Selection {
    is_kept: Vec<bool>,
    /// How many more may be kept.
    places: usize,
}

impl Selection {
    fn keep(&mut self, index: usize) {
        if self.places > 0 && !self.is_kept[index] {
            self.is_kept[index] = true;
            self.places -= 1;
        }
    }
}

/// The candidates' indices, in an order in which each cluster is a range.
struct Clusters {
    order: Vec<usize>,
    /// For each state, its value in each candidate: NaN where it is not live.
    values: Vec<Vec<f64>>,
    /// For each state, how far apart the candidates are in it.
    spreads: Vec<f64>,
}

/// Where to halve a cluster. The widest is the greatest. Numbers are stored as their bits, so that
/// cuts have a total order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cut {
    /// How wide the cluster is in the state, relative to all candidates.
    relative_width: u64,
    state: usize,
    middle: u64,
    start: usize,
    end: usize,
}

impl Clusters {
    fn new(candidates: &[Boxed<'_>]) -> Self {
        let mut values = vec![vec![f64::NAN; candidates.len()]; candidates[0].run.states().len()];
        for (index, candidate) in candidates.iter().enumerate() {
            for (state, value) in candidate.run.live_states() {
                values[state][index] = value;
            }
        }
        let ends = values.iter().map(|values| extremes(values.iter().copied()));
        let spreads = ends.map(|(low, high)| high - low).collect();
        Self { order: (0..candidates.len()).collect(), values, spreads }
    }

    /// One cluster for each mode.
    fn by_mode(&mut self, candidates: &[Boxed<'_>]) -> Vec<Range<usize>> {
        let modes: Vec<usize> = candidates.iter().map(|candidate| candidate.run.mode()).collect();
        self.order.sort_by_key(|&index| modes[index]);
        let mut end = 0;
        let next_range = |members: &[usize]| {
            end += members.len();
            end - members.len()..end
        };
        self.order.chunk_by(|&a, &b| modes[a] == modes[b]).map(next_range).collect()
    }

    fn best(&self, members: Range<usize>) -> usize {
        self.order[members].iter().copied().fold(usize::MAX, usize::min)
    }

    /// `None` if the members are all alike.
    fn widest_cut(&self, Range { start, end }: Range<usize>) -> Option<Cut> {
        let members = Some(&self.order[start..end]).filter(|members| members.len() > 1)?;
        let cut_in = |(state, values): (usize, &Vec<f64>)| {
            let (low, high) = extremes(members.iter().map(|&member| values[member]));
            let middle = low.midpoint(high);
            let radius = high - middle;
            let relative_width = radius / self.spreads[state];
            let is_wide =
                radius > SOLVER_NOISE * middle.abs() && relative_width > 0.0 && low < middle;
            is_wide.then_some(Cut {
                relative_width: relative_width.to_bits(),
                state,
                middle: middle.to_bits(),
                start,
                end,
            })
        };
        self.values.iter().enumerate().filter_map(cut_in).max()
    }

    /// The members below the cut, and the others. Neither is empty.
    fn halve(&mut self, cut: &Cut) -> [Range<usize>; 2] {
        let values = &self.values[cut.state];
        let mut border = cut.start;
        for place in cut.start..cut.end {
            let is_low = values[self.order[place]] < f64::from_bits(cut.middle);
            self.order.swap(border, place);
            border += usize::from(is_low);
        }
        [cut.start..border, border..cut.end]
    }
}

/// The least and the greatest of the values that are not NaN.
fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
        (if value < low { value } else { low }, if value > high { value } else { high })
    })
}
