//! (τ, ε)-closeness of two traces, as `docs/verdicts.md` defines it.

#[cfg(any(test, fuzzing))]
pub mod brute_force;
mod compose;
mod conformance;
mod curve;
mod degree;
mod directed_distance;
mod fast_path;
mod probe;
#[cfg(test)]
mod tests;

pub use conformance::{
    ActionMatching, Between, Conformance, ConformanceFile, Direction, EXACT, Norm, Relation,
    Tolerance, not_negative,
};
pub use degree::{Degree, DegreePoint};

use std::ops::ControlFlow;
use std::sync::Arc;

use directed_distance::{DirectedDistance, Finding};

use crate::trace::Trace;

/// The specification's trace is the reference, and the SUT's is the test.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Reference,
    Test,
}

/// A row that the other trace does not come close to.
#[derive(Debug, Clone, PartialEq)]
pub struct Mismatch {
    pub accused: Side,
    pub time: f64,
    pub tau: f64,
    pub cause: Cause,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Cause {
    Value {
        signal: usize,
        expected: f64,
        got: f64,
        epsilon: f64,
    },
    /// The other trace has nothing within τ.
    NoData,
    /// `nearest` is when the other trace does have the action.
    NoPartner {
        action: Arc<str>,
        nearest: Option<f64>,
    },
    /// `instead` is what the other trace has at the same position in its sequence of actions.
    OutOfOrder {
        action: Arc<str>,
        instead: Option<(Arc<str>, f64)>,
    },
}

/// Two traces with the same signals, ready to be compared.
pub struct Judge<'a> {
    accusers: [DirectedDistance<'a>; 2],
    conformance: &'a Conformance,
    /// Where each record starts and ends.
    edges: Vec<f64>,
}

impl<'a> Judge<'a> {
    pub fn new(reference: &'a Trace, test: &'a Trace, conformance: &'a Conformance) -> Self {
        let accusers = [Side::Test, Side::Reference]
            .map(|side| DirectedDistance::new(side, reference, test, conformance));
        let edges = [reference, test]
            .into_iter()
            .flat_map(|trace| [trace.times().first(), trace.times().last()]);
        Self { accusers, conformance, edges: edges.flatten().copied().collect() }
    }

    /// Whether any row is accused. If none is, a deviation of 0 means nothing.
    pub fn judges_anything(&self) -> bool {
        self.accusers.iter().any(|accuser| accuser.rows() > 0)
    }

    /// The largest distance of any row, in units of ε. The traces are close if it is at most 1.
    pub fn deviation(&self) -> f64 {
        if self.first_unpartnered(self.conformance.tau).is_some() {
            return f64::INFINITY;
        }
        let mut worst = 0.0;
        let raise = |worst: &mut f64, finding: Finding<'_>| {
            *worst = finding.distance();
            if worst.is_finite() { ControlFlow::Continue(*worst) } else { ControlFlow::Break(()) }
        };
        // Only a row that raises the deviation needs a full search. Going from coarse to fine
        // keeps those few, even where the distance grows with every row.
        let rows = self.accusers.iter().map(DirectedDistance::rows).fold(1, usize::max);
        for stride in (0..=rows.ilog(64)).rev().map(|power| 64_usize.pow(power)) {
            for accuser in &self.accusers {
                if worst < f64::INFINITY {
                    accuser.scan_rows(stride, worst, |finding| raise(&mut worst, finding));
                }
            }
        }
        for accuser in &self.accusers {
            accuser.scan_partners(worst, |finding| raise(&mut worst, finding));
        }
        worst
    }

    /// Where the traces first part. At one time, an action is blamed before a value.
    pub fn first_violation(&self) -> Option<Mismatch> {
        earliest(
            self.first_unpartnered(self.conformance.tau)
                .into_iter()
                .chain(self.first_value_beyond(1.0)),
        )
    }

    /// The first action that has no partner within `tau`.
    pub fn first_unpartnered(&self, tau: f64) -> Option<Mismatch> {
        earliest(self.accusers.iter().filter_map(|accuser| accuser.unpartnered(tau).next()))
    }

    /// The first row whose values are further off than `distance`.
    pub fn first_value_beyond(&self, distance: f64) -> Option<Mismatch> {
        self.first_value_where(distance, |_| true)
    }

    /// Whether every violation lies within τ of a record's start or end.
    pub fn fails_only_at_edges(&self) -> bool {
        let tau = self.conformance.widest_tau();
        let windows: Vec<_> =
            self.edges.iter().map(|&edge| self.accusers[0].window(edge, tau)).collect();
        let inside = |time: f64| !windows.iter().any(|window| window.contains(time));
        let mut unpartnered =
            self.accusers.iter().flat_map(|accuser| accuser.unpartnered(self.conformance.tau));
        !unpartnered.any(|violation| inside(violation.time))
            && self.first_value_where(1.0, inside).is_none()
    }

    fn first_value_where(&self, distance: f64, counts: impl Fn(f64) -> bool) -> Option<Mismatch> {
        let mut found = Vec::new();
        for accuser in &self.accusers {
            let mut take = |finding: Finding<'_>| {
                if !counts(accuser.time(finding.row)) {
                    return ControlFlow::Continue(distance);
                }
                found.push(accuser.describe(finding));
                ControlFlow::Break(())
            };
            accuser.scan_rows(1, distance, &mut take);
            accuser.scan_partners(distance, &mut take);
        }
        earliest(found)
    }
}

fn earliest(violations: impl IntoIterator<Item = Mismatch>) -> Option<Mismatch> {
    violations.into_iter().min_by(|a, b| a.time.total_cmp(&b.time))
}
