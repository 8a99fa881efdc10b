//! What the tests have reached, and the cases that reached it. Its size is bounded.

use std::collections::BTreeMap;
use std::sync::Arc;

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::feature::{Feature, SLOTS};
use super::layout::Layout;
use super::run_coverage::Coverage;
use crate::case::Case;
use crate::search::coordinate::Subject;
use crate::search::rng::{below, pick, weighted};

/// The most cases that are kept for their features. It bounds the corpus on disk too.
const POOL_SIZE: usize = 200;
/// Half of the parents from the pool are among its newest so many, which are at the frontier.
const NEWEST: usize = 8;
/// The chance that a parent holds a record. Records give each mode its share, however rare it is.
const RECORD_PARENT_CHANCE: f64 = 0.4;
/// How many goals are drawn in search of one that has a record. Unreached modes have none.
const RECORD_DRAWS: usize = 8;
/// A record is worth a test if it has moved by this share of the span of its goal's peaks.
const LEAST_PROGRESS: f64 = 0.01;
/// A goal whose first so many peaks are all equal is taken to be constant.
const PEAKS_TO_CALL_CONSTANT: u32 = 8;
/// A switch that has never flipped hides behaviour, so its goal weighs this much more than others.
const UNFLIPPED_SWITCH_WEIGHT: f64 = 8.0;

/// Identifies a boundary between two behaviours.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Crossing {
    /// Which of [`Coverage::counts`] differs across it.
    pub counter: usize,
    /// What is moved to cross it.
    pub subject: Subject,
}

/// What is known of one goal.
#[derive(Clone)]
pub struct Record {
    /// The case whose peak is `best`.
    pub case: Option<Arc<Case>>,
    pub best: f64,
    /// The lowest peak of any case.
    pub worst: f64,
    /// The highest peak of a case that the SUT has been run on.
    best_tested: f64,
    /// How many peaks have been entered.
    entries: u32,
    /// How often it has been climbed in vain since it last moved.
    stalls: u32,
}

/// Where a case's peaks are known from.
#[derive(Clone, Copy, PartialEq)]
enum KnownFrom {
    Test,
    Probe,
}

/// A case that was the first to reach some features.
#[derive(Clone)]
struct PoolEntry {
    case: Arc<Case>,
    novelty: u32,
}

/// A clone is cheap: each part is shared with the plans in progress, and copied only when it changes.
#[derive(Clone)]
pub struct Archive {
    /// One bit for each slot of a feature.
    reached: Arc<Vec<u64>>,
    /// Oldest first.
    pool: Arc<Vec<PoolEntry>>,
    /// One for each goal.
    records: Arc<Vec<Record>>,
    /// How often each boundary has been tried.
    crossings: Arc<BTreeMap<Crossing, u32>>,
}

impl Record {
    const NONE: Self = Self {
        case: None,
        best: f64::NEG_INFINITY,
        worst: f64::INFINITY,
        best_tested: f64::NEG_INFINITY,
        entries: 0,
        stalls: 0,
    };

    /// Whether a peak is clearly above all that the SUT has been run on.
    pub fn is_worth_a_test(&self, peak: f64) -> bool {
        peak > self.best_tested
            && (self.best_tested == f64::NEG_INFINITY
                || peak - self.best_tested >= LEAST_PROGRESS * (peak - self.worst))
    }

    fn is_changed_by(&self, peak: f64, known_from: KnownFrom) -> bool {
        peak > self.best
            || peak < self.worst
            || self.entries < PEAKS_TO_CALL_CONSTANT
            || (known_from == KnownFrom::Test && peak > self.best_tested)
    }

    /// Enters a case's peak. Returns whether it is a new record that is worth a test.
    fn enter(&mut self, case: &Arc<Case>, peak: f64, known_from: KnownFrom) -> bool {
        let has_moved = peak > self.best && self.is_worth_a_test(peak);
        if has_moved {
            self.stalls = 0;
        }
        if peak > self.best {
            self.best = peak;
            self.case = Some(case.clone());
        }
        if known_from == KnownFrom::Test {
            self.best_tested = self.best_tested.max(peak);
        }
        self.worst = self.worst.min(peak);
        self.entries += 1;
        has_moved
    }

    /// Whether it has a case to start from, and is not known to be constant.
    fn can_be_climbed(&self) -> bool {
        self.case.is_some() && (self.worst < self.best || self.entries < PEAKS_TO_CALL_CONSTANT)
    }
}

impl Archive {
    pub fn new(layout: &Layout) -> Self {
        Self {
            reached: vec![0; SLOTS / 64].into(),
            pool: Arc::default(),
            records: vec![Record::NONE; layout.goal_count()].into(),
            crossings: Arc::default(),
        }
    }

    /// The total worth of those features that no test has reached.
    pub fn novelty(&self, features: impl IntoIterator<Item = Feature>) -> u32 {
        let is_new = |feature: &Feature| {
            self.reached[feature.slot as usize / 64] & (1 << (feature.slot % 64)) == 0
        };
        let new = features.into_iter().filter(is_new);
        new.fold(0, |sum, feature| sum.saturating_add(feature.worth))
    }

    pub fn record(&self, goal: usize) -> &Record {
        &self.records[goal]
    }

    /// How often a boundary has been tried.
    pub fn tries(&self, crossing: Crossing) -> u32 {
        self.crossings.get(&crossing).copied().unwrap_or(0)
    }

    /// How often the least tried of the known boundaries has been.
    pub fn fewest_tries(&self) -> u32 {
        self.crossings.values().min().copied().unwrap_or(0)
    }

    /// All its cases, with repeats.
    pub fn cases(&self) -> impl Iterator<Item = &Arc<Case>> {
        let record_cases = self.records.iter().filter_map(|record| record.case.as_ref());
        self.pool.iter().map(|entry| &entry.case).chain(record_cases)
    }

    /// Adds what a test reached. Returns whether that is a new feature or a clearly better record.
    pub fn add_tested(&mut self, case: &Arc<Case>, coverage: &Coverage) -> bool {
        let novelty = self.novelty(coverage.features.iter().copied());
        if novelty > 0 {
            let reached = Arc::make_mut(&mut self.reached);
            for feature in &coverage.features {
                reached[feature.slot as usize / 64] |= 1 << (feature.slot % 64);
            }
            self.add_to_pool(PoolEntry { case: case.clone(), novelty });
        }
        let has_new_record = self.add_peaks(case, &coverage.peaks, KnownFrom::Test);
        has_new_record || novelty > 0
    }

    /// Adds the peaks of a case that only the probe has run, so that later climbs start from it.
    pub fn add_untested(&mut self, case: &Arc<Case>, peaks: &[f64]) {
        self.add_peaks(case, peaks, KnownFrom::Probe);
    }

    /// Notes that a goal has been climbed in vain, which makes it less likely to be chosen.
    pub fn add_stall(&mut self, goal: usize) {
        Arc::make_mut(&mut self.records)[goal].stalls += 1;
    }

    /// Notes one more try of a boundary.
    pub fn add_crossing(&mut self, crossing: Crossing) {
        *Arc::make_mut(&mut self.crossings).entry(crossing).or_default() += 1;
    }

    /// In a full pool, the entry with the least novelty makes room.
    fn add_to_pool(&mut self, entry: PoolEntry) {
        let pool = Arc::make_mut(&mut self.pool);
        if pool.len() == POOL_SIZE
            && let Some(least) = (0..pool.len()).min_by_key(|&index| pool[index].novelty)
        {
            pool.remove(least);
        }
        pool.push(entry);
    }

    /// Returns whether any record has moved by enough to be worth a test.
    fn add_peaks(&mut self, case: &Arc<Case>, peaks: &[f64], known_from: KnownFrom) -> bool {
        let mut has_moved = false;
        for (goal, &peak) in peaks.iter().enumerate() {
            // Asking first saves the copy of shared records.
            if peak.is_finite() && self.records[goal].is_changed_by(peak, known_from) {
                has_moved |= Arc::make_mut(&mut self.records)[goal].enter(case, peak, known_from);
            }
        }
        has_moved
    }

    /// A random case to vary, from the records or the pool.
    pub fn choose_parent(&self, rng: &mut ChaCha8Rng) -> Option<&Arc<Case>> {
        let from_records = (0..RECORD_DRAWS).find_map(|_| pick(rng, &self.records)?.case.as_ref());
        let among = if rng.random() { self.pool.len() } else { self.pool.len().min(NEWEST) };
        let from_pool = self.pool.iter().rev().nth(below(rng, among)).map(|entry| &entry.case);
        if rng.random_bool(RECORD_PARENT_CHANCE) {
            from_records.or(from_pool)
        } else {
            from_pool.or(from_records)
        }
    }

    /// A random goal that is worth climbing. A switch's is so only until its argument has reached 0.
    pub fn choose_goal(&self, layout: &Layout, rng: &mut ChaCha8Rng) -> Option<usize> {
        let weight = |(goal, record): (usize, &Record)| {
            let importance = if !record.can_be_climbed() {
                0.0
            } else if !layout.is_switch_goal(goal) {
                1.0
            } else if record.best < 0.0 {
                UNFLIPPED_SWITCH_WEIGHT
            } else {
                0.0
            };
            importance / f64::from(1 + record.stalls).powi(2)
        };
        weighted(rng, self.records.iter().enumerate().map(weight))
    }
}
