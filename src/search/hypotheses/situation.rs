//! The hypotheses that an event goes wrong in the state and at the moment in which it comes.

use super::bins;
use super::facets::{FacetKind, Facets};
use super::history::History;
use super::hypothesis::{FaultKind, Hypothesis};
use super::lengths::Lengths;
use super::sites::{Role, Sites};

/// How many parts a quantity's range is cut into: alone, and in a pair.
const FINE_CUT: f64 = 32.0;
const PAIR_CUT: f64 = 5.0;
/// A side condition is that a quantity is within this share of an end of its range, or is not.
const END_OF_RANGE: f64 = 0.1;
/// Against 1 for an end of an input's range: how likely it is to be an end of a state's, or a middle.
const STATE_LIKELIHOOD: f32 = 0.4;
const MIDDLE_LIKELIHOOD: f32 = 0.3;
/// The largest value of a counter that is a side condition by itself.
const LARGEST_CONDITION: i64 = 12;
/// Only the first so many quantities are taken in pairs, or beside another condition.
const PAIRED_QUANTITIES: usize = 10;
/// A window may open at any of so many of the latest events.
const OPENING_EVENTS: usize = 3;

const EVENT_WORTH: f32 = 20.0;
const FACET_WORTH: f32 = 0.6;
const PATTERN_WORTH: f32 = 1.0;
const FINE_WORTH: f32 = 0.2;
const PAIR_WORTH: f32 = 0.1;
const CONDITION_PAIR_WORTH: f32 = 2.0;
/// For a window just after the entry or just before a flip, and for one after any other event.
const WINDOW_WORTH: f32 = 10.0;
const MINOR_WINDOW_WORTH: f32 = 1.5;
/// For each part of a test that a stay in a mode has lasted, and a stay on a side of a comparison.
const MODE_STAY_WORTH: f32 = 3.0;
const SWITCH_STAY_WORTH: f32 = 0.2;
/// The share of a window's or a stay's worth that it has together with a side condition.
const NARROWED_SHARE: f32 = 0.4;

/// An event, with the state just before it.
pub struct Situation<'a> {
    pub sites: &'a Sites<'a>,
    pub lengths: &'a Lengths,
    pub facets: &'a Facets,
    pub history: &'a History,
    /// Each quantity's position in its usual range.
    pub positions: &'a [f64],
    /// See [`side_conditions`].
    pub conditions: &'a [(u64, f32)],
    /// For each switch, the time in steps at which it is expected to flip.
    pub flip_times: &'a [f64],
    pub event: u16,
    pub boundary: usize,
}

impl Situation<'_> {
    fn hypothesis(&self, kind: FaultKind) -> Hypothesis {
        Hypothesis::new(kind, Some(self.event)).within(self.facets.mode)
    }

    pub fn region(&self, place: usize, cut: f64) -> u64 {
        bins::pair(place, bins::of_position(self.positions[place], cut))
    }

    /// The hypotheses about the region of each quantity on its own.
    pub fn test_regions(&self, test: &mut impl FnMut(Hypothesis)) {
        let here = self.hypothesis(FaultKind::Event);
        test(here.worth(EVENT_WORTH));
        let fine = here.within(FINE_CUT.to_bits()).worth(FINE_WORTH);
        (0..self.positions.len()).for_each(|place| test(fine.within(self.region(place, FINE_CUT))));
    }

    /// The hypotheses about the facets, and about two quantities at once.
    pub fn test_combinations(&self, test: &mut impl FnMut(Hypothesis)) {
        let here = self.hypothesis(FaultKind::Event);
        test(here.within(self.facets.pattern()).worth(PATTERN_WORTH));
        self.facets.all.iter().for_each(|facet| test(here.within(facet.key).worth(FACET_WORTH)));
        for (count, &(first, likelihood)) in self.conditions.iter().enumerate() {
            let first = here.within(!first).worth(CONDITION_PAIR_WORTH * likelihood);
            for &(second, likelihood) in &self.conditions[..count] {
                test(first.within(second).worth(likelihood * first.worth));
            }
        }
        let mut regions = [0; PAIRED_QUANTITIES];
        for place in 0..self.positions.len().min(PAIRED_QUANTITIES) {
            regions[place] = self.region(place, PAIR_CUT);
            let here = here.within(regions[place]).worth(PAIR_WORTH);
            regions[..place].iter().for_each(|&other| test(here.within(other)));
        }
    }

    /// The hypotheses about short windows: just after another event, and just before a switch flips.
    pub fn test_windows(&self, test: &mut impl FnMut(Hypothesis)) {
        let timing = self.hypothesis(FaultKind::Timing);
        let window = |detail: u64, steps: usize| {
            Some(timing.within(detail).within(self.lengths.window(steps)?))
        };
        let entry = self.entry();
        for past in self.history.latest().take(OPENING_EVENTS) {
            if Some(past.event) != entry.map(|(event, _)| event)
                && let Some(window) =
                    window(past.event.into(), self.boundary.saturating_sub(past.boundary))
            {
                test(window.worth(MINOR_WINDOW_WORTH));
            }
        }
        let mut test_major = |detail: u64, steps: usize| {
            if let Some(window) = window(detail, steps) {
                let window = window.worth(WINDOW_WORTH);
                test(window);
                self.narrow(window, test);
            }
        };
        if let Some((event, steps)) = entry {
            test_major(event.into(), steps);
        }
        for (switch, &time) in self.flip_times.iter().enumerate() {
            if time.is_finite() && time >= self.boundary as f64 {
                test_major(bins::pair(switch + 1, 0), time as usize - self.boundary);
            }
        }
    }

    /// The latest transition that changed a mode or had an output action, and the steps since.
    pub fn entry(&self) -> Option<(u16, usize)> {
        let past = self.history.entry(self.sites)?;
        Some((past.event, self.boundary.saturating_sub(past.boundary)))
    }

    /// The hypotheses about how long a mode, or the side of a comparison, has lasted. A stay tests
    /// all the shorter ones too.
    pub fn test_stays(&self, test: &mut impl FnMut(Hypothesis)) {
        for facet in &self.facets.all {
            let worth = match facet.kind {
                FacetKind::Mode => MODE_STAY_WORTH,
                FacetKind::Comparison if self.sites.is_transition(self.event) => SWITCH_STAY_WORTH,
                _ => continue,
            };
            let stay = Hypothesis::new(FaultKind::Stay, Some(self.event)).within(facet.key);
            for parts in 1..=self.lengths.parts(self.boundary.saturating_sub(facet.since)) {
                let stay = stay.within(parts).worth(parts as f32 * worth);
                test(stay);
                if facet.kind == FacetKind::Mode {
                    self.narrow(stay, test);
                }
            }
        }
    }

    /// Tests a hypothesis together with each side condition.
    pub fn narrow(&self, hypothesis: Hypothesis, test: &mut impl FnMut(Hypothesis)) {
        let worth = NARROWED_SHARE * hypothesis.worth;
        for &(condition, likelihood) in self.conditions {
            test(hypothesis.within(condition).worth(likelihood * worth));
        }
    }
}

/// The side conditions that hold, each with how likely a fault is to depend on it.
///
/// Such a condition is mostly that a quantity is above or below some limit. Then the ends of its
/// range test all the limits at once. A counter or a flag has each value for a condition.
pub fn side_conditions(sites: &Sites<'_>, positions: &[f64]) -> Vec<(u64, f32)> {
    // The bins of a range's parts come after those of a counter's values.
    const LOW: u64 = LARGEST_CONDITION as u64 + 1;
    let quantities = sites.quantities.iter().zip(positions).enumerate();
    quantities
        .take(PAIRED_QUANTITIES)
        .filter_map(|(place, (quantity, &position))| {
            let whole =
                quantity.whole_value(position).filter(|value| value.abs() <= LARGEST_CONDITION);
            let (bin, likelihood) = match (quantity.role, whole) {
                (Role::Timer, _) => return None,
                (Role::Discrete, Some(value)) => (value as u64, 1.0),
                (role, _) => {
                    let is_set = matches!(role, Role::Input | Role::Parameter);
                    let likelihood = if is_set { 1.0 } else { STATE_LIKELIHOOD };
                    match position {
                        ..=END_OF_RANGE => (LOW, likelihood),
                        _ if position >= 1.0 - END_OF_RANGE => (LOW + 1, likelihood),
                        _ => (LOW + 2, MIDDLE_LIKELIHOOD),
                    }
                }
            };
            Some((bins::pair(place, bin), likelihood))
        })
        .collect()
}
