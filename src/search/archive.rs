//! What the tests have reached, and the cases that reached it. Its size is bounded.

use std::collections::BTreeMap;
use std::sync::Arc;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::coverage::{Coverage, Feature, Layout, PLACES};
use super::{below, pick, weighted};
use crate::case::Case;

const POOL: usize = 200;
/// A record is worth a test if it has moved by this share of what its goal has been seen to span.
const PROGRESS: f64 = 0.01;

/// A boundary between two behaviours: what differs across it, and what kind of change crosses it.
pub type Crossing = (usize, usize);

#[derive(Clone)]
pub struct Record {
    pub case: Option<Arc<Case>>,
    pub best: f64,
    /// The best that the SUT has been run on, and the worst that any case has had.
    tested: f64,
    pub worst: f64,
    sightings: u32,
    /// How often it has been climbed in vain.
    stalls: u32,
}

/// Each part is shared with the plans that are being made, and copied only when it changes.
#[derive(Clone)]
pub struct Archive {
    reached: Arc<Vec<u64>>,
    /// Cases that reached something first, each with what that was worth.
    pool: Arc<Vec<(u32, Arc<Case>)>>,
    pub records: Arc<Vec<Record>>,
    pub crossings: Arc<BTreeMap<Crossing, u32>>,
}

impl Record {
    pub fn is_worth_a_test(&self, value: f64) -> bool {
        value > self.tested
            && (self.tested == f64::NEG_INFINITY
                || value - self.tested >= PROGRESS * (value - self.worst))
    }
}

impl Archive {
    pub fn new(layout: &Layout) -> Self {
        let (best, goals) = (f64::NEG_INFINITY, layout.goal_count());
        let record = Record {
            case: None,
            best,
            tested: best,
            worst: f64::INFINITY,
            sightings: 0,
            stalls: 0,
        };
        Self {
            reached: vec![0; PLACES / 64].into(),
            pool: Arc::default(),
            records: vec![record; goals].into(),
            crossings: Arc::default(),
        }
    }

    /// What the features that no test has reached are worth.
    pub fn novelty(&self, features: impl IntoIterator<Item = Feature>) -> u32 {
        let is_new = |feature: &Feature| {
            self.reached[feature.place as usize / 64] >> (feature.place % 64) & 1 == 0
        };
        features
            .into_iter()
            .filter(is_new)
            .fold(0, |sum, feature| sum.saturating_add(feature.worth))
    }

    /// Returns whether the case has earned a place.
    pub fn add_tested(&mut self, case: &Arc<Case>, sight: &Coverage) -> bool {
        let worth = self.novelty(sight.features.iter().copied());
        if worth > 0 {
            let reached = Arc::make_mut(&mut self.reached);
            sight.features.iter().for_each(|feature| {
                reached[feature.place as usize / 64] |= 1 << (feature.place % 64)
            });
            self.keep(case, worth);
        }
        self.add_peaks(case, &sight.peaks, true) || worth > 0
    }

    fn keep(&mut self, case: &Arc<Case>, worth: u32) {
        let pool = Arc::make_mut(&mut self.pool);
        if let Some(least) =
            (0..pool.len()).min_by_key(|&index| pool[index].0).filter(|_| pool.len() == POOL)
        {
            pool.remove(least);
        }
        pool.push((worth, case.clone()));
    }

    /// Returns whether a record has moved by a fair amount.
    pub fn add_peaks(&mut self, case: &Arc<Case>, peaks: &[f64], is_tested: bool) -> bool {
        let mut has_moved = false;
        for (goal, &peak) in peaks.iter().enumerate().filter(|(_, peak)| peak.is_finite()) {
            let old = &self.records[goal];
            if peak > old.best
                || peak < old.worst
                || old.sightings < 8
                || (is_tested && peak > old.tested)
            {
                let record = &mut Arc::make_mut(&mut self.records)[goal];
                if record.is_worth_a_test(peak) && peak > record.best {
                    (has_moved, record.stalls) = (true, 0);
                }
                if peak > record.best {
                    (record.best, record.case) = (peak, Some(case.clone()));
                }
                record.tested = if is_tested { record.tested.max(peak) } else { record.tested };
                (record.worst, record.sightings) = (record.worst.min(peak), record.sightings + 1);
            }
        }
        has_moved
    }

    pub fn add_stall(&mut self, goal: usize) {
        Arc::make_mut(&mut self.records)[goal].stalls += 1;
    }

    /// A case to vary. Records give each mode its share, however rare it is.
    pub fn parent(&self, rng: &mut ChaCha8Rng) -> Option<&Arc<Case>> {
        let record = (0..8).find_map(|_| pick(rng, &self.records)?.case.as_ref());
        let among = if rng.random() { self.pool.len() } else { self.pool.len().min(8) };
        let kept = self.pool.iter().rev().nth(below(rng, among)).map(|entry| &entry.1);
        if rng.random_bool(0.4) { record.or(kept) } else { kept.or(record) }
    }

    /// A goal that is worth climbing. A switch is one only until it has been got to flip.
    pub fn goal(&self, layout: &Layout, rng: &mut ChaCha8Rng) -> Option<usize> {
        let weight = |(goal, record): (usize, &Record)| {
            let can_move =
                record.case.is_some() && (record.worst < record.best || record.sightings < 8);
            let urgency = if !layout.is_switch_goal(goal) {
                1.0
            } else if record.best < 0.0 {
                8.0
            } else {
                0.0
            };
            f64::from(can_move) * urgency / f64::from(1 + record.stalls).powi(2)
        };
        weighted(rng, self.records.iter().enumerate().map(weight))
    }

    /// With repeats.
    pub fn cases(&self) -> impl Iterator<Item = &Arc<Case>> {
        self.pool
            .iter()
            .map(|entry| &entry.1)
            .chain(self.records.iter().filter_map(|record| record.case.as_ref()))
    }
}
