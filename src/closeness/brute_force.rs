//! The definition of closeness, read literally. It shares no code with the judge.
//!
//! It has no slack, so its callers use times and tolerances that are exact in binary.

use super::conformance::{ActionMatching, Between, Conformance, Norm, Relation};
use super::mismatch::Side;
use crate::trace::{Action, Kind, Trace};

/// Each step of the ternary search keeps two thirds, so this many leave 5e-13 of the span.
const SEARCH_STEPS: usize = 70;

/// The time and distance of every accused row of both traces.
pub fn distances(reference: &Trace, test: &Trace, conformance: &Conformance) -> Vec<(f64, f64)> {
    let width = conformance.tolerances.len();
    let groups: Vec<Vec<usize>> = match conformance.norm {
        Norm::Each if width > 0 => (0..width).map(|signal| vec![signal]).collect(),
        _ => vec![(0..width).collect()],
    };
    let range = |signal| {
        let judged = (0..reference.times().len()).filter(|&row| !reference.is_free(signal, row));
        let values = judged.map(|row| reference.column(signal)[row]);
        let finite = || values.clone().filter(|v| v.is_finite());
        finite().fold(f64::MIN, f64::max) - finite().fold(f64::MAX, f64::min)
    };
    let ranges: Vec<f64> = (0..width).map(range).collect();
    let mut distances = Vec::new();
    for (side, own, other) in [(Side::Reference, reference, test), (Side::Test, test, reference)] {
        let mut jumps = 0;
        for (row, &time) in own.times().iter().enumerate() {
            let position = own.action_rows().iter().position(|action| action.row == row);
            jumps += usize::from(position.is_some() || (row > 0 && own.times()[row - 1] == time));
            if time > conformance.duration || conformance.max_jumps.is_some_and(|most| jumps > most)
            {
                continue;
            }
            let mut worst: f64 = 0.0;
            for signals in &groups {
                let accused =
                    Accused { ranges: &ranges, side, own, other, row, signals, conformance };
                worst = worst.max(accused.to_any_point());
                if let (Some(position), Relation::Extended) = (position, conformance.relation) {
                    worst = worst.max(accused.to_partner(position));
                }
            }
            distances.push((time, worst));
        }
    }
    distances
}

struct Accused<'a> {
    ranges: &'a [f64],
    side: Side,
    own: &'a Trace,
    other: &'a Trace,
    row: usize,
    signals: &'a [usize],
    conformance: &'a Conformance,
}

impl Accused<'_> {
    /// The distance to a point at or between these rows of the other trace, in units of ε.
    fn to(&self, [first, last]: [usize; 2], point: impl Fn(usize) -> f64) -> f64 {
        let mut sum = 0.0;
        for &signal in self.signals {
            let own = self.own.column(signal)[self.row];
            let other = point(signal);
            let allowance = match self.side {
                Side::Reference => self.own.allowance(signal, self.row),
                Side::Test => {
                    self.other.allowance(signal, first).min(self.other.allowance(signal, last))
                }
            };
            if allowance == f64::INFINITY || own == other || (own.is_nan() && other.is_nan()) {
                continue;
            } else if !own.is_finite() || !other.is_finite() {
                return f64::INFINITY;
            }
            let range = self.ranges[signal];
            let tolerance = self.conformance.tolerances[signal];
            let epsilon = tolerance
                .absolute
                .max(allowance)
                .max(tolerance.relative * own.abs())
                .max(tolerance.of_range * range);
            sum += ((own - other) / epsilon).powi(2);
        }
        f64::sqrt(sum)
    }

    /// The distance to the nearest partner of the action at this position.
    fn to_partner(&self, position: usize) -> f64 {
        let own = &self.own.action_rows()[position];
        let partners = self.other.action_rows().iter().enumerate().filter(|(index, action)| {
            action.name == own.name
                && (self.other.times()[action.row] - self.own.times()[self.row]).abs()
                    <= self.conformance.tau
                && (self.conformance.actions != ActionMatching::Ordered || *index == position)
        });
        if self.conformance.actions == ActionMatching::Paired && self.is_one_too_many(position) {
            return f64::INFINITY;
        }
        partners
            .map(|(_, action)| self.to([action.row; 2], |s| self.other.column(s)[action.row]))
            .fold(f64::INFINITY, f64::min)
    }

    /// Hall's condition fails: some run of actions that ends at this position has fewer partners than actions.
    fn is_one_too_many(&self, position: usize) -> bool {
        let name = &self.own.action_rows()[position].name;
        let times_in = |trace: &Trace, actions: &[Action]| -> Vec<f64> {
            actions
                .iter()
                .filter(|action| action.name == *name)
                .map(|action| trace.times()[action.row])
                .collect()
        };
        let own = times_in(self.own, &self.own.action_rows()[..=position]);
        let others = times_in(self.other, self.other.action_rows());
        (0..own.len()).any(|first| {
            let is_near = |other: &&f64| {
                own[first..].iter().any(|time| (*time - **other).abs() <= self.conformance.tau)
            };
            others.iter().filter(is_near).count() < own.len() - first
        })
    }

    /// The distance to the nearest point of the other trace within τ.
    fn to_any_point(&self) -> f64 {
        let own_tau =
            self.signals.first().and_then(|&signal| self.conformance.tolerances[signal].tau);
        let tau = own_tau.unwrap_or(self.conformance.tau);
        let time = self.own.times()[self.row];
        let times = self.other.times();
        let mut least = f64::INFINITY;
        for (row, &start) in times.iter().enumerate() {
            if (start - time).abs() <= tau {
                least = least.min(self.to([row; 2], |signal| self.other.column(signal)[row]));
            }
            let end = times.get(row + 1).copied().unwrap_or(start);
            let from = start.max(time - tau);
            let to = end.min(time + tau);
            if self.conformance.between != Between::None && from <= to && from < end {
                least = least.min(convex_minimum(from, to, |s| {
                    self.to([row, row + 1], |signal| self.between(row, signal, s))
                }));
            }
        }
        least
    }

    /// The value of the other trace at a time between `row` and the next.
    fn between(&self, row: usize, signal: usize, time: f64) -> f64 {
        let values = &self.other.column(signal)[row..];
        let times = &self.other.times()[row..];
        let held = self.conformance.between == Between::Hold
            || self.other.signals()[signal].kind != Kind::Real;
        if held || values[0] == values[1] || (values[0].is_nan() && values[1].is_nan()) {
            values[0]
        } else if values[0].is_finite() && values[1].is_finite() {
            values[0] + (values[1] - values[0]) * (time - times[0]) / (times[1] - times[0])
        } else {
            // No line leads to or from a value that is not finite. This one is near nothing.
            f64::MAX
        }
    }
}

/// The least value of a convex function, by ternary search.
fn convex_minimum(mut from: f64, mut to: f64, f: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..SEARCH_STEPS {
        let third = (to - from) / 3.0;
        if f(from + third) < f(to - third) { to -= third } else { from += third }
    }
    f(from)
}
