//! Decides whether two traces are close, by taking the distance in both directions.

use std::ops::ControlFlow;

use super::conformance::Conformance;
use super::directed_distance::{DirectedDistance, RowDistance};
use super::mismatch::{Blame, Cause, Mismatch, Side};
use crate::trace::Trace;

/// Each pass of [`Judge::deviation`] looks at this many times more rows than the one before, so that
/// the coarse passes together add only a sixtieth to the rows.
const REFINEMENT: usize = 64;

/// Two traces with the same signals, ready to be compared.
pub struct Judge<'a> {
    directions: [DirectedDistance<'a>; 2],
    conformance: &'a Conformance,
    /// The times at which the traces start and end.
    edges: Vec<f64>,
}

impl<'a> Judge<'a> {
    pub fn new(reference: &'a Trace, test: &'a Trace, conformance: &'a Conformance) -> Self {
        let directions = [Side::Test, Side::Reference]
            .map(|side| DirectedDistance::new(side, reference, test, conformance));
        let edges = [reference, test]
            .into_iter()
            .flat_map(|trace| [trace.times().first(), trace.times().last()]);
        Self { directions, conformance, edges: edges.flatten().copied().collect() }
    }

    /// Whether any row is accused. If none is, a deviation of 0 means nothing.
    pub fn judges_anything(&self) -> bool {
        self.directions.iter().any(|direction| direction.row_count() > 0)
    }

    /// The largest distance of any row, in units of ε. The traces are close if it is at most 1. It is
    /// infinite if an action has no partner.
    pub fn deviation(&self) -> f64 {
        if self.first_unpartnered(self.conformance.tau).is_some() {
            return f64::INFINITY;
        }
        let mut worst = 0.0;
        let raise = |worst: &mut f64, found: RowDistance<'_>| {
            *worst = found.distance();
            if worst.is_finite() { ControlFlow::Continue(*worst) } else { ControlFlow::Break(()) }
        };
        // Only a row that raises the deviation needs a full search. Going from coarse to fine
        // keeps those few, even where the distance grows with every row.
        let rows = self.directions.iter().map(DirectedDistance::row_count).fold(1, usize::max);
        for stride in (0..=rows.ilog(REFINEMENT)).rev().map(|power| REFINEMENT.pow(power)) {
            for direction in &self.directions {
                if worst < f64::INFINITY {
                    direction.scan_rows(stride, worst, |found| raise(&mut worst, found));
                }
            }
        }
        for direction in &self.directions {
            direction.scan_partners(worst, |found| raise(&mut worst, found));
        }
        worst
    }

    /// The earliest mismatch of any kind. At one time, an action comes before a value.
    pub fn first_violation(&self) -> Option<Mismatch> {
        let action = self.first_unpartnered(self.conformance.tau);
        let value = self.first_value_beyond(1.0);
        earliest(action.into_iter().chain(value))
    }

    /// The first action that has no partner within `tau`.
    pub fn first_unpartnered(&self, tau: f64) -> Option<Mismatch> {
        earliest(self.directions.iter().filter_map(|direction| direction.unpartnered(tau).next()))
    }

    /// The first row whose values are further off than `distance`.
    pub fn first_value_beyond(&self, distance: f64) -> Option<Mismatch> {
        self.first_value_where(distance, |_| true)
    }

    /// Whether every mismatch lies within τ of the start or the end of a trace.
    pub fn fails_only_at_edges(&self) -> bool {
        let tau = self.conformance.widest_tau();
        let edges: Vec<_> =
            self.edges.iter().map(|&edge| self.directions[0].window(edge, tau)).collect();
        let is_interior = |time: f64| !edges.iter().any(|edge| edge.contains(time));
        let mut unpartnered = self
            .directions
            .iter()
            .flat_map(|direction| direction.unpartnered(self.conformance.tau));
        !unpartnered.any(|mismatch| is_interior(mismatch.time))
            && self.first_value_where(1.0, is_interior).is_none()
    }

    /// As [`Self::first_value_beyond`], among the rows at whose time `counts` is true.
    fn first_value_where(&self, distance: f64, counts: impl Fn(f64) -> bool) -> Option<Mismatch> {
        let mut mismatches = Vec::new();
        for direction in &self.directions {
            let mut keep_first = |found: RowDistance<'_>| {
                if !counts(direction.time(found.row)) {
                    return ControlFlow::Continue(distance);
                }
                mismatches.push(direction.mismatch(found));
                ControlFlow::Break(())
            };
            direction.scan_rows(1, distance, &mut keep_first);
            direction.scan_partners(distance, &mut keep_first);
        }
        // At one time, a signal that is off in itself says more than its value at an action.
        mismatches.sort_by_key(|mismatch| {
            matches!(mismatch.cause, Cause::Value { blame: Blame::ValuesAtAction(_), .. })
        });
        earliest(mismatches)
    }
}

/// Of several at the earliest time, it gives the first.
fn earliest(mismatches: impl IntoIterator<Item = Mismatch>) -> Option<Mismatch> {
    mismatches.into_iter().min_by(|a, b| a.time.total_cmp(&b.time))
}
