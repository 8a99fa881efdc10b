//! The runs that the surrogates are fitted to, and their order of merit for a goal.

use std::sync::Arc;

use crate::case::Case;
use crate::oracle::{GoalKind, Reading};
use crate::stl::Margin;

/// No more runs are kept than this, so memory and the cost of a fit stay flat.
pub const CAPACITY: usize = 96;
/// The latest runs are kept however bad they are, so that they are not tried again.
const LATEST: usize = 24;
/// Margins that differ by less than this share of their size differ only by rounding.
const ROUNDING: f64 = 1e-9;

pub struct Run {
    pub case: Arc<Case>,
    pub reading: Reading,
}

#[derive(Default)]
pub struct History {
    /// The oldest first.
    runs: Vec<Run>,
    /// One for each goal.
    orders: Vec<Order>,
}

/// The runs in their order of merit for one goal.
struct Order {
    /// The best first. Of equal runs the later is first, to drift along a plateau.
    indices: Vec<usize>,
    /// One for each condition.
    scales: Vec<Scale>,
}

impl History {
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// Adds a run. If there is no room, it forgets the one that ranks worst for the goal that it serves best.
    pub fn add(&mut self, run: Run) {
        if self.runs.len() == CAPACITY {
            let mut best_ranks = [usize::MAX; CAPACITY];
            for order in &self.orders {
                for (rank, &index) in order.indices.iter().enumerate() {
                    best_ranks[index] = best_ranks[index].min(rank);
                }
            }
            let worst = (0..CAPACITY - LATEST).max_by_key(|&index| best_ranks[index]);
            self.runs.remove(worst.unwrap_or(0));
        }
        let goals = run.reading.goals.len();
        self.runs.push(run);
        self.orders = (0..goals).map(|goal| Order::of(&self.runs, goal)).collect();
    }

    /// It must have a run.
    pub fn ranking(&self, goal: usize) -> Ranking<'_> {
        Ranking { runs: &self.runs, goal, order: &self.orders[goal] }
    }
}

impl Order {
    fn of(runs: &[Run], goal: usize) -> Self {
        let first = &runs[0].reading.goals[goal];
        let scale = |condition: usize| {
            let values = runs.iter().map(|run| run.reading.goals[goal].margins[condition].value);
            Scale::of(values.collect(), first.kind)
        };
        let scales = (0..first.margins.len()).map(scale).collect();
        let mut order = Self { indices: (0..runs.len()).rev().collect(), scales };
        let unsorted = Ranking { runs, goal, order: &order };
        let distances: Vec<f64> = runs.iter().map(|run| unsorted.distance_of(run)).collect();
        order.indices.sort_by(|&a, &b| distances[a].total_cmp(&distances[b]));
        order
    }
}

/// How near each run came to one goal.
pub struct Ranking<'a> {
    pub runs: &'a [Run],
    pub goal: usize,
    order: &'a Order,
}

/// Puts a margin into units of its spread over the runs, so that no signal hides another.
struct Scale {
    threshold: f64,
    /// `None` if the margin has been the same in all runs.
    spread: Option<f64>,
}

impl Scale {
    fn of(mut values: Vec<f64>, kind: GoalKind) -> Self {
        values.sort_by(f64::total_cmp);
        let median = values[values.len() / 2];
        let spread =
            values.iter().map(|value| (value - median).abs()).sum::<f64>() / values.len() as f64;
        let threshold = match kind {
            GoalKind::Failure => 0.0,
            GoalKind::Extreme => values[0] - spread,
        };
        let is_real = spread.is_normal() && spread > ROUNDING * median.abs();
        Self { threshold, spread: is_real.then_some(spread) }
    }
}

impl<'a> Ranking<'a> {
    /// The run of this rank, from 0.
    pub fn run(&self, rank: usize) -> &'a Run {
        &self.runs[self.order.indices[rank.min(self.runs.len() - 1)]]
    }

    pub fn is_led_by_latest_run(&self) -> bool {
        self.order.indices[0] + 1 == self.runs.len()
    }

    pub fn margins<'r>(&self, run: &'r Run) -> &'r [Margin] {
        &run.reading.goals[self.goal].margins
    }

    pub fn kind(&self) -> GoalKind {
        self.runs[0].reading.goals[self.goal].kind
    }

    /// Whether no run has differed from another.
    pub fn is_flat(&self) -> bool {
        self.order.scales.iter().all(|scale| scale.spread.is_none())
    }

    /// A condition's margin in units of its spread. It is to be brought below 0.
    pub fn scaled(&self, condition: usize, value: f64) -> f64 {
        let Scale { threshold, spread } = self.order.scales[condition];
        spread.map_or(0.0, |spread| (value - threshold) / spread)
    }

    /// How far a run is from the goal: the sum of the scaled margins that are yet to be overcome.
    pub fn distance_of(&self, run: &Run) -> f64 {
        let margins = self.margins(run).iter().enumerate();
        margins.map(|(condition, margin)| self.scaled(condition, margin.value).max(0.0)).sum()
    }
}
