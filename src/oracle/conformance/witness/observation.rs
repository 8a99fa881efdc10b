//! What the search is given: the test, and what has been observed of it so far.

use std::ops::Range;
use std::sync::Arc;

use crate::adapter::ModelAdapter;
use crate::case::{Case, Sending};
use crate::closeness::{ActionMatching, Conformance, Relation, Tolerance};
use crate::trace::{Grid, Interface, Origin, Trace};

pub struct SearchSetup<'a> {
    pub adapter: &'a ModelAdapter,
    pub interface: &'a Interface,
    pub case: &'a Case,
    pub grid: Grid,
    pub conformance: &'a Conformance,
    /// For tolerances relative to a signal's range: how wide that range is likely to be.
    pub spans: Vec<f64>,
    /// A specification must enable each input action that was sent. A SUT ignores those that it does not.
    pub must_accept: bool,
    /// Replaces the default limit.
    pub most_candidates: Option<usize>,
    pub cancelled: &'a dyn Fn() -> bool,
}

pub struct Observation<'a> {
    pub trace: &'a Trace,
    pub sent: &'a [Sending],
    /// The step boundary that the trace has reached.
    pub steps: usize,
    /// Set when no more will be seen: the time up to which rows are judged.
    pub judged_until: Option<f64>,
}

impl SearchSetup<'_> {
    pub fn tau(&self) -> f64 {
        self.conformance.widest_tau()
    }

    pub fn is_cancelled(&self) -> bool {
        (self.cancelled)()
    }

    /// The action by which a transition can be observed, if any.
    pub fn visible_action(&self, transition: usize) -> Option<&str> {
        self.adapter.model.transitions[transition].action_name().filter(|_| self.sees_actions())
    }

    pub fn sees_actions(&self) -> bool {
        self.conformance.relation != Relation::Hconf
    }

    pub fn is_ordered(&self) -> bool {
        self.sees_actions() && self.conformance.actions == ActionMatching::Ordered
    }

    /// Whether two times are one, but for the errors of two separate simulations.
    pub fn coincide(&self, a: f64, b: f64) -> bool {
        (a - b).abs() <= 1e-9 * self.grid.step() + 1e-12 * a
    }

    /// The relation for a stretch cut out of both traces, without what depends on the whole.
    pub fn for_stretch(&self, seen: &Observation<'_>, start: f64, duration: f64) -> Conformance {
        let slack = 32.0 * f64::EPSILON * (duration + self.tau());
        let tolerances =
            self.conformance.tolerances.iter().enumerate().map(|(signal, tolerance)| {
                let span = if tolerance.of_range > 0.0 {
                    self.spans[signal].max(seen.trace.span(signal))
                } else {
                    0.0
                };
                let absolute = tolerance.absolute.max(tolerance.of_range * span);
                Tolerance {
                    absolute,
                    of_range: 0.0,
                    tau: tolerance.tau.map(|tau| tau + slack),
                    ..*tolerance
                }
            });
        let (tau, tolerances) = (self.conformance.tau + slack, tolerances.collect());
        Conformance {
            tau,
            tolerances,
            start,
            duration,
            max_jumps: None,
            actions: ActionMatching::Any,
            ..*self.conformance
        }
    }
}

/// The observed trace during one step, both ends included.
#[derive(Default)]
pub struct Stretch {
    /// The system's own jumps, each with its action if it has one.
    pub jumps: Vec<(f64, Option<Arc<str>>)>,
    pub rows_at_end: Range<usize>,
}

impl Observation<'_> {
    /// The rows after `boundary` and before `end`, for as long as each boundary has one and no jump.
    pub fn plain_rows(&self, grid: Grid, boundary: usize, end: usize) -> Range<usize> {
        if end <= boundary + 1 {
            return 0..0;
        }
        let (times, here) =
            (self.trace.times(), self.trace.rows_between(grid.time(boundary), grid.time(boundary)));
        let action = self.trace.action_rows().partition_point(|action| action.row < here.start);
        let last = self.trace.action_rows().get(action).map_or(times.len(), |action| action.row);
        let is_plain = |&(row, boundary): &(usize, usize)| {
            times[row] == grid.time(boundary) && times.get(row + 1) != Some(&times[row])
        };
        let count = (here.end..last).zip(boundary + 1..end).take_while(is_plain).count();
        here.end..here.end + if here.len() == 1 { count } else { 0 }
    }

    pub fn stretch(&self, from: f64, to: f64, stretch: &mut Stretch) {
        let (times, rows) = (self.trace.times(), self.trace.rows_between(from, to));
        stretch.jumps.clear();
        for row in rows.clone() {
            match self.trace.action_at(row) {
                Some(action) if action.origin == Origin::System => {
                    stretch.jumps.push((times[row], Some(action.name.clone())))
                }
                None if row > 0 && times[row - 1] == times[row] => {
                    stretch.jumps.push((times[row], None))
                }
                _ => {}
            }
        }
        stretch.rows_at_end =
            rows.start + times[rows.clone()].partition_point(|&time| time < to)..rows.end;
    }
}
