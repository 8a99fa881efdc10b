//! Records the coverage of one run, sample by sample.

use super::feature::{Feature, FeatureKind, action_sequences, hash};
use super::layout::Layout;
use super::run_coverage::Coverage;
use crate::sim::Path;
use crate::trace::Trace;

/// How many regions a quantity's usual range is cut into.
const REGIONS: f64 = 8.0;
/// Outside that range, there are so many regions for each factor of e in the distance, up to a
/// distance of `FARTHEST` ranges. So a quantity that runs away does not give features without end.
const REGIONS_PER_E_FOLD: f64 = 4.0;
const FARTHEST: f64 = 1e9;
/// Within a mode, regions are looked at only every so many samples, since that is the costly part.
const REGION_INTERVAL: f64 = 4.0;
/// Only the first so many quantities are taken in pairs, whose number grows with the square.
const PAIRED_QUANTITIES: usize = 8;
/// A mode with more switches than this has too many patterns for a new one to mean anything.
const MOST_SWITCHES_IN_PATTERN: usize = 12;
/// A switch such as `floor` has values without end. Those beyond this size count as one.
const LARGEST_SWITCH_VALUE: f64 = 99.0;
/// Each count of firings up to this is a feature, and above it each power of two.
const EXACT_COUNTS: u32 = 8;

/// Builds the [`Coverage`] of a run.
pub struct Watcher<'a> {
    layout: &'a Layout,
    features: Vec<Feature>,
    peaks: Vec<f64>,
    counts: Vec<u32>,
    /// The mode of the last sample, and how many samples in a row have had it.
    mode: usize,
    stay: f64,
    /// The last region of each quantity.
    regions: Vec<i32>,
    /// The last value of each switch.
    switch_values: Vec<f64>,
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
            switch_values: vec![f64::NAN; layout.switch_count],
        }
    }

    /// Records the next sample. `switches` has the value and the argument of each of the mode's.
    pub fn see(&mut self, mode: usize, quantities: &[f64], switches: &[(f64, f64)]) {
        self.stay = if mode == self.mode { self.stay + 1.0 } else { 1.0 };
        self.mode = mode;
        self.record_peaks(quantities, switches);
        self.record_switches(switches);
        if self.has_just_entered() || self.stay % REGION_INTERVAL == 0.0 {
            self.record_regions(quantities);
        }
    }

    /// Whether the last sample is the first of a stay in its mode.
    fn has_just_entered(&self) -> bool {
        self.stay == 1.0
    }

    fn record_peaks(&mut self, quantities: &[f64], switches: &[(f64, f64)]) {
        let peaks = &mut self.peaks[self.layout.goals[self.mode]..];
        peaks[0] = peaks[0].max(self.stay);
        let observed = quantities[..self.layout.observed].iter().copied();
        let arguments = switches.iter().map(|&(_, argument)| argument);
        for (pair, value) in peaks[1..].chunks_exact_mut(2).zip(observed.chain(arguments)) {
            if value > pair[0] {
                pair[0] = value;
            }
            if -value > pair[1] {
                pair[1] = -value;
            }
        }
    }

    fn record_switches(&mut self, switches: &[(f64, f64)]) {
        let mode = self.mode as u64;
        let key = |value: f64| value.clamp(-LARGEST_SWITCH_VALUE, LARGEST_SWITCH_VALUE).to_bits();
        let mut is_new_pattern = false;
        for (&switch, &(value, _)) in self.layout.switches[self.mode].iter().zip(switches) {
            let previous = std::mem::replace(&mut self.switch_values[switch], value);
            let has_changed = value.to_bits() != previous.to_bits();
            if has_changed {
                let history = &mut self.counts[self.layout.transitions + switch];
                *history = hash([(*history).into(), value.to_bits() >> 32]) as u32;
            }
            if has_changed || self.has_just_entered() {
                self.features.push(FeatureKind::SwitchValue.feature([
                    mode,
                    switch as u64,
                    key(value),
                ]));
                is_new_pattern = true;
            }
        }
        if is_new_pattern && switches.len() <= MOST_SWITCHES_IN_PATTERN {
            let pattern = switches.iter().map(|&(value, _)| key(value));
            self.features
                .push(FeatureKind::SwitchPattern.feature([mode].into_iter().chain(pattern)));
        }
    }

    fn record_regions(&mut self, quantities: &[f64]) {
        let has_entered = self.has_just_entered();
        // One bit for each paired quantity whose coarse region is new.
        let mut moved = 0_u32;
        for (index, (&value, &(low, high))) in
            quantities.iter().zip(&self.layout.ranges).enumerate()
        {
            let region = region((value - low) / (high - low));
            let previous = std::mem::replace(&mut self.regions[index], region);
            if has_entered || region != previous {
                let parts = [self.mode as u64, index as u64, region as u64];
                self.features.push(FeatureKind::Region.feature(parts));
                if index < PAIRED_QUANTITIES && (has_entered || coarse(region) != coarse(previous))
                {
                    moved |= 1 << index;
                }
            }
        }
        if moved != 0 {
            self.record_region_pairs(moved);
        }
    }

    /// Records each pair of quantities of which at least one has its bit set in `moved`.
    fn record_region_pairs(&mut self, moved: u32) {
        for second in 0..self.regions.len().min(PAIRED_QUANTITIES) {
            for first in (0..second).filter(|first| moved & (1 << first | 1 << second) != 0) {
                self.features.push(FeatureKind::RegionPair.feature([
                    self.mode as u64,
                    first as u64,
                    second as u64,
                    coarse(self.regions[first]),
                    coarse(self.regions[second]),
                ]));
            }
        }
    }

    fn record_firings(&mut self, path: &Path) {
        let mut mode = path.initial_mode;
        let mut previous = None;
        for firing in &path.firings {
            let transition = firing.transition as u64;
            self.counts[firing.transition] += 1;
            let count = self.counts[firing.transition];
            self.features.push(FeatureKind::Transition.feature([mode as u64, transition]));
            if let Some(previous) = previous {
                self.features.push(FeatureKind::TransitionPair.feature([previous, transition]));
            }
            if count <= EXACT_COUNTS || count.is_power_of_two() {
                self.features.push(FeatureKind::FiringCount.feature([transition, count.into()]));
            }
            mode = firing.target;
            previous = Some(transition);
        }
        // The transitions' goals are the last ones.
        let counts = &self.counts[..self.layout.transitions];
        for (peak, &count) in self.peaks.iter_mut().rev().zip(counts.iter().rev()) {
            if count > 0 {
                *peak = count.into();
            }
        }
    }

    /// The coverage of the whole run. `sent` are the input actions that were really sent.
    pub fn finish(mut self, path: &Path, sent: &[usize], trace: Trace) -> Coverage {
        self.record_firings(path);
        self.features.extend(action_sequences(sent));
        self.features.sort_unstable();
        self.features.dedup();
        Coverage { features: self.features, peaks: self.peaks, counts: self.counts, trace }
    }
}

/// The region of a position, where the quantity's usual range is from 0 to 1.
fn region(position: f64) -> i32 {
    let outside = |distance: f64| REGIONS_PER_E_FOLD * distance.min(FARTHEST).ln();
    let region = match position {
        0.0..=1.0 => (REGIONS * position).min(REGIONS - 1.0),
        _ if position > 1.0 => REGIONS + outside(position),
        _ => -1.0 - outside(1.0 - position),
    };
    region as i32
}

/// Joins the regions two by two.
fn coarse(region: i32) -> u64 {
    (region >> 1) as u64
}
