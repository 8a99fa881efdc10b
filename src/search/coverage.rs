//! What one run of the specification reaches.

use crate::case::Case;
use crate::sim::Path;
use crate::trace::Trace;

/// Features are hashed into this many places, so their memory is fixed.
pub const PLACES: usize = 1 << 19;
/// How many parts a quantity's usual range is cut into, and how many quantities are taken in pairs.
const REGIONS: f64 = 8.0;
const PAIRED: usize = 8;
/// The most switches of a mode whose joint pattern is a feature.
const JOINT: usize = 12;
/// The longest sequence of actions that is a feature.
const SEQUENCE: usize = 6;

/// Runs the specification alone, if that is cheap.
pub trait CoverageProbe: Sync {
    fn layout(&self) -> &Layout;

    /// Whether it can look at cases without a test.
    fn is_cheap(&self) -> bool;

    /// `None` if the specification is not a model, or breaks down.
    fn look(&self, case: &Case) -> Option<Coverage>;

    /// Whether a SUT that gave one trace in place of the other would fail.
    fn differ(&self, a: &Trace, b: &Trace) -> bool;
}

/// What is watched in a specification.
#[derive(Debug, Clone, Default)]
pub struct Layout {
    /// The usual range of each quantity: states and outputs, and after them inputs and parameters.
    pub ranges: Vec<(f64, f64)>,
    /// How many of the quantities are states and outputs.
    pub observed: usize,
    /// For each mode, the numbers of its switches.
    pub switches: Vec<Vec<usize>>,
    pub switch_count: usize,
    pub transitions: usize,
    /// Where each mode's goals start, and where the transitions' do.
    pub goals: Vec<usize>,
}

/// A goal is something to make as large as can be, in one mode: the time spent in it, then each
/// observed quantity and its negative, then each switch's argument and its negative. After all
/// modes come the numbers of times that each transition fires.
impl Layout {
    pub fn number_goals(&mut self) {
        self.goals = vec![0];
        for (mode, switches) in self.switches.iter().enumerate() {
            self.goals.push(self.goals[mode] + 1 + 2 * (self.observed + switches.len()));
        }
    }

    pub fn goal_count(&self) -> usize {
        self.goals.last().map_or(0, |of_modes| of_modes + self.transitions)
    }

    pub fn is_switch_goal(&self, goal: usize) -> bool {
        let mode = self.goals.partition_point(|&start| start <= goal) - 1;
        mode < self.switches.len() && goal - self.goals[mode] > 2 * self.observed
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Feature {
    pub place: u32,
    /// How much it is worth to reach it first.
    pub worth: u32,
}

#[derive(Debug, Clone)]
pub struct Coverage {
    pub features: Vec<Feature>,
    /// For each goal, the most that was reached.
    pub peaks: Vec<f64>,
    /// For each transition and then each switch, a number that changes with what it did.
    pub counts: Vec<u32>,
    pub trace: Trace,
}

/// Builds a [`Coverage`] from one moment of a run after another.
pub struct Watcher<'a> {
    layout: &'a Layout,
    features: Vec<Feature>,
    peaks: Vec<f64>,
    counts: Vec<u32>,
    mode: usize,
    stay: f64,
    regions: Vec<i32>,
    /// The last value of each switch.
    switched: Vec<f64>,
}

fn hash(parts: impl IntoIterator<Item = u64>) -> u64 {
    parts.into_iter().fold(0, |hash: u64, part| {
        (hash.rotate_left(23) ^ part).wrapping_add(1).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    })
}

/// The first of the `parts` says what kind of feature it is.
fn feature(worth: u32, parts: impl IntoIterator<Item = u64>) -> Feature {
    Feature { place: (hash(parts) >> (64 - PLACES.ilog2())) as u32, worth }
}

/// The sequences of input actions in a case. A SUT may remember them even if the specification does not.
pub fn sequences(actions: &[usize]) -> impl Iterator<Item = Feature> {
    let runs = (2..=SEQUENCE).flat_map(|length| actions.windows(length));
    runs.map(|run| feature(1, [0].into_iter().chain(run.iter().map(|&action| action as u64))))
}

impl<'a> Watcher<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        Self {
            layout,
            features: Vec::new(),
            peaks: vec![f64::NEG_INFINITY; layout.goal_count()],
            counts: vec![0; layout.transitions + layout.switch_count],
            mode: usize::MAX,
            stay: 0.0,
            regions: vec![0; layout.ranges.len()],
            switched: vec![f64::NAN; layout.switch_count],
        }
    }

    /// `switches` are the value and the argument of each of the mode's.
    pub fn see(&mut self, mode: usize, quantities: &[f64], switches: &[(f64, f64)]) {
        let (layout, is_entered) = (self.layout, mode != self.mode);
        (self.mode, self.stay) = (mode, if is_entered { 1.0 } else { self.stay + 1.0 });
        let (stay, peaks) = self.peaks[layout.goals[mode]..].split_at_mut(1);
        stay[0] = stay[0].max(self.stay);
        let values = quantities[..layout.observed]
            .iter()
            .copied()
            .chain(switches.iter().map(|switch| switch.1));
        for (peaks, value) in peaks.chunks_exact_mut(2).zip(values) {
            if value > peaks[0] {
                peaks[0] = value;
            }
            if -value > peaks[1] {
                peaks[1] = -value;
            }
        }
        let mut has_switched = false;
        for (&number, &(value, _)) in layout.switches[mode].iter().zip(switches) {
            let has_changed =
                value.to_bits() != std::mem::replace(&mut self.switched[number], value).to_bits();
            if has_changed {
                let count = &mut self.counts[layout.transitions + number];
                *count = hash([(*count).into(), value.to_bits() >> 32]) as u32;
            }
            if has_changed || is_entered {
                self.features.push(feature(
                    100,
                    [1, mode as u64, number as u64, value.clamp(-99.0, 99.0).to_bits()],
                ));
                has_switched = true;
            }
        }
        if has_switched && switches.len() <= JOINT {
            let pattern = switches.iter().map(|switch| switch.0.clamp(-99.0, 99.0).to_bits());
            self.features.push(feature(30, [2, mode as u64].into_iter().chain(pattern)));
        }
        if is_entered || self.stay % 4.0 == 0.0 {
            self.see_regions(quantities, is_entered);
        }
    }

    fn see_regions(&mut self, quantities: &[f64], is_entered: bool) {
        let mut moved = 0_u32;
        for (index, (&value, &(low, high))) in
            quantities.iter().zip(&self.layout.ranges).enumerate()
        {
            let share = (value - low) / (high - low);
            // Outside the usual range, regions grow with the distance.
            let region = match share {
                0.0..=1.0 => (REGIONS * share).min(REGIONS - 1.0),
                _ if share > 1.0 => REGIONS + 4.0 * share.min(1e9).ln(),
                _ => -1.0 - 4.0 * (1.0 - share).min(1e9).ln(),
            } as i32;
            let before = std::mem::replace(&mut self.regions[index], region);
            if is_entered || region != before {
                self.features.push(feature(10, [3, self.mode as u64, index as u64, region as u64]));
                moved |= u32::from(index < PAIRED && (is_entered || region >> 1 != before >> 1))
                    << (index % PAIRED);
            }
        }
        let paired = if moved == 0 { 0 } else { self.regions.len().min(PAIRED) };
        for (a, b) in (0..paired)
            .flat_map(|b| (0..b).map(move |a| (a, b)))
            .filter(|(a, b)| moved & (1 << a | 1 << b) != 0)
        {
            let place = [self.regions[a] >> 1, self.regions[b] >> 1].map(|region| region as u64);
            self.features
                .push(feature(3, [4, self.mode as u64, a as u64, b as u64, place[0], place[1]]));
        }
    }

    /// `sent` are the input actions that were really sent.
    pub fn finish(mut self, path: &Path, sent: &[usize], trace: Trace) -> Coverage {
        let (mut mode, mut previous) = (path.initial_mode, None);
        for firing in &path.firings {
            let (transition, count) =
                (firing.transition as u64, &mut self.counts[firing.transition]);
            *count += 1;
            self.features.push(feature(1000, [5, mode as u64, transition]));
            self.features.extend(previous.map(|previous| feature(100, [6, previous, transition])));
            if *count <= 8 || count.is_power_of_two() {
                self.features.push(feature(30, [7, transition, (*count).into()]));
            }
            (mode, previous) = (firing.target, Some(transition));
        }
        for (peak, &count) in
            self.peaks.iter_mut().rev().zip(self.counts[..self.layout.transitions].iter().rev())
        {
            *peak = if count > 0 { count.into() } else { *peak };
        }
        self.features.extend(sequences(sent));
        self.features.sort_unstable();
        self.features.dedup();
        Coverage { features: self.features, peaks: self.peaks, counts: self.counts, trace }
    }
}
