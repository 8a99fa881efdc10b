//! Decides which tests are tours and what each is for, and keeps count of what they have tested.

use std::collections::BTreeMap;

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::beam::Approach;
use super::course::Course;
use super::plan::{TourFindings, TourPlan};
use crate::search::hypotheses::{Emphasis, FaultKind, Tally};
use crate::search::rng::weighted;

/// The first tests are plain random ones, whose failures are quick to shrink.
const TESTS_BEFORE_TOURS: u64 = 2;
/// The share of the tests that are tours at first. It is less for a model without events of its own.
const FIRST_SHARE: f64 = 0.8;
const SMOOTH_MODEL_SHARE: f64 = 0.25;
/// The share has halved after so many tests, and never falls below this part of what it was.
const TESTS_TO_HALVE_SHARE: f64 = 200.0;
const LEAST_PART_OF_SHARE: f64 = 0.2;
/// Tours give way while other tests keep raising the best score by this factor. Each rise counts
/// for half as much after so many results.
const RISE: f64 = 1.02;
const RESULTS_TO_HALVE_RISE: f64 = 25.0;
/// So many recent rises come by chance, and take nothing from the tours.
const USUAL_RISES: f64 = 2.0;
/// An event's worth falls with this power of how often a tour has it.
const COMMON_EVENT_POWER: f32 = 0.25;
/// The first so many tours have all the walkers. Later ones find less, and have fewer in proportion.
const WALKERS: f64 = 24.0;
const FULL_TOURS: f64 = 48.0;
const LEAST_WALKERS: usize = 2;
/// The kind of fault that each tour is mostly for, in turn. A long stay or many repeats take up a
/// whole test, so they would never win against many small gains.
const THEMES: [Option<FaultKind>; 16] = {
    use FaultKind::{Event, Memory, Region, Repeat, Sequence, Stay, Threshold, Timing};
    [
        None,
        Some(Repeat),
        Some(Timing),
        Some(Stay),
        Some(Memory),
        Some(Threshold),
        Some(Repeat),
        Some(Stay),
        Some(Event),
        Some(Timing),
        Some(Region),
        Some(Repeat),
        Some(Stay),
        Some(Memory),
        Some(Timing),
        Some(Sequence),
    ]
};
/// What the other kinds then count for.
const OTHER_KINDS_FACTOR: f32 = 0.01;
/// The chance that a tour dwells on one transition, and that one for repeats does.
const FOCUS_CHANCE: f64 = 0.4;
const REPEAT_FOCUS_CHANCE: f64 = 0.6;
/// A transition that one tour has fired so often has been repeated enough to be left aside.
const ENOUGH_REPEATS: u32 = 10;
const REPEATED_ENOUGH_WEIGHT: f64 = 0.02;
/// A tour expects to earn this share of what the last one with its theme did, or of `FIRST_EARNINGS`.
const STAKE_SHARE: f64 = 0.5;
const FIRST_EARNINGS: f64 = 500.0;

pub struct TourSearch {
    first_share: f64,
    /// What a run of the SUT costs, as a multiple of one of the specification.
    sut_cost: f64,
    tests: u64,
    /// How many tours have been proposed, and how many have been run.
    proposed: u64,
    learnt: u64,
    best_score: f64,
    /// How many rises of the best score there have lately been.
    rises: f64,
    /// For each theme, what its latest tour earned.
    earnings: BTreeMap<Option<FaultKind>, f64>,
    tally: Tally,
    /// For each event, how often it has come in all the tours.
    event_totals: Vec<u64>,
    /// For each transition that a tour has fired.
    transitions: BTreeMap<u16, Reached>,
}

struct Reached {
    /// The cheapest that is known.
    approach: Approach,
    /// How many tours have fired it, or have been meant to.
    tours: u32,
    /// The most firings in one tour, and how many tours have been meant to repeat it.
    most_firings: u32,
    tours_to_repeat: u32,
}

impl TourSearch {
    pub fn new(course: &Course<'_>, sut_cost: f64) -> Self {
        let is_smooth =
            course.sites.switches.is_empty() && course.spec.model.transitions.is_empty();
        Self {
            first_share: if is_smooth { SMOOTH_MODEL_SHARE } else { FIRST_SHARE },
            sut_cost,
            tests: 0,
            proposed: 0,
            learnt: 0,
            best_score: 0.0,
            rises: 0.0,
            earnings: BTreeMap::new(),
            tally: Tally::new(),
            event_totals: vec![0; course.sites.event_count()],
            transitions: BTreeMap::new(),
        }
    }

    /// The plan of the next test, if that is to be a tour. `rng` is the test's own stream.
    pub fn propose(&mut self, rng: &mut ChaCha8Rng) -> Option<TourPlan> {
        self.tests += 1;
        if self.tests <= TESTS_BEFORE_TOURS || !rng.random_bool(self.share()) {
            return None;
        }
        let theme = THEMES[self.proposed as usize % THEMES.len()];
        self.proposed += 1;
        let focus = self.choose_focus(theme, rng);
        let kind_factor =
            |kind| if theme.is_none_or(|theme| theme == kind) { 1.0 } else { OTHER_KINDS_FACTOR };
        // What goes wrong at a common event is soon found by any test.
        let event_factor = |&total: &u64| {
            (1.0 + total as f32 / self.learnt.max(1) as f32).powf(-COMMON_EVENT_POWER)
        };
        let emphasis = Emphasis {
            kinds: FaultKind::ALL.map(kind_factor),
            events: self.event_totals.iter().map(event_factor).collect(),
            focus,
            theme,
        };
        Some(TourPlan {
            tally: self.tally.clone(),
            emphasis,
            approach: focus.map(|event| self.transitions[&event].approach.clone()),
            walkers: self.walkers(),
            stake: STAKE_SHARE * self.earnings.get(&theme).copied().unwrap_or(FIRST_EARNINGS),
        })
    }

    fn share(&self) -> f64 {
        let part = 1.0 / (1.0 + self.tests as f64 / TESTS_TO_HALVE_SHARE);
        self.first_share * part.max(LEAST_PART_OF_SHARE) / (self.rises / USUAL_RISES).max(1.0)
    }

    /// A costly SUT is worth more walkers, and for longer.
    fn walkers(&self) -> usize {
        let scale = self.sut_cost.sqrt();
        let part = (scale * FULL_TOURS / self.proposed as f64).min(1.0);
        ((scale * WALKERS * part) as usize).max(LEAST_WALKERS)
    }

    /// A transition that few tours have fired or, for a tour of repeats, that none has fired often.
    fn choose_focus(&mut self, theme: Option<FaultKind>, rng: &mut ChaCha8Rng) -> Option<u16> {
        let repeats = theme == Some(FaultKind::Repeat);
        if !rng.random_bool(if repeats { REPEAT_FOCUS_CHANCE } else { FOCUS_CHANCE }) {
            return None;
        }
        let weight = |reached: &Reached| match reached.most_firings {
            _ if !repeats => 1.0 / f64::from(reached.tours),
            ENOUGH_REPEATS.. => REPEATED_ENOUGH_WEIGHT,
            _ => 1.0 / f64::from(1 + reached.tours_to_repeat).powi(2),
        };
        let index = weighted(rng, self.transitions.values().map(weight))?;
        let (&event, reached) = self.transitions.iter_mut().nth(index)?;
        reached.tours += 1;
        reached.tours_to_repeat += u32::from(repeats);
        Some(event)
    }

    /// Takes in any test's score, with its findings if it was a tour.
    pub fn learn(&mut self, score: f64, findings: Option<&TourFindings>) {
        self.rises *= (-1.0 / RESULTS_TO_HALVE_RISE).exp2();
        if score.is_finite() && score > RISE * self.best_score {
            self.rises += f64::from(findings.is_none());
            self.best_score = score;
        }
        let Some(findings) = findings else { return };
        self.learnt += 1;
        self.earnings.insert(findings.theme, findings.worth);
        self.tally.add(&findings.slots);
        for (total, &count) in self.event_totals.iter_mut().zip(&findings.event_counts) {
            *total += u64::from(count);
        }
        for &(event, ref approach) in &findings.approaches {
            let new = || Reached {
                approach: approach.clone(),
                tours: 0,
                most_firings: 0,
                tours_to_repeat: 0,
            };
            let reached = self.transitions.entry(event).or_insert_with(new);
            reached.tours += 1;
            reached.most_firings =
                reached.most_firings.max(findings.event_counts[usize::from(event)]);
            if approach.cost < reached.approach.cost {
                reached.approach = approach.clone();
            }
        }
    }
}
