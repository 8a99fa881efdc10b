//! The signals that must find a near point at one shared time.

use std::borrow::Cow;
use std::ops::Range;

use super::conformance::{Between, Conformance, Norm};
use super::mismatch::Side;
use super::nearest_point::{Column, Curve};
use crate::trace::{Kind, Trace};

pub struct SignalGroup<'a> {
    pub signals: Range<usize>,
    pub tau: f64,
    /// The trace that is searched, and these signals in it.
    pub side: Side,
    pub curve: Curve<'a>,
}

impl<'a> SignalGroup<'a> {
    /// One group for each signal under `norm: each`, and otherwise one for all. There is a group even
    /// if there is no signal, since a row still needs the other trace to reach into its window.
    pub fn all(other: &'a Trace, side: Side, conformance: &Conformance) -> Vec<Self> {
        let tolerances = &conformance.tolerances;
        if conformance.norm != Norm::Each || tolerances.is_empty() {
            return vec![Self::new(
                other,
                side,
                0..tolerances.len(),
                conformance.tau,
                conformance.between,
            )];
        }
        let groups = tolerances.iter().enumerate().map(|(signal, tolerance)| {
            let tau = tolerance.tau.unwrap_or(conformance.tau);
            Self::new(other, side, signal..signal + 1, tau, conformance.between)
        });
        groups.collect()
    }

    /// `side` is that of `other`.
    pub fn new(
        other: &'a Trace,
        side: Side,
        signals: Range<usize>,
        tau: f64,
        between: Between,
    ) -> Self {
        let columns = signals.clone().map(|signal| Column {
            values: Cow::Borrowed(other.column(signal)),
            allowances: side.allowances(other, signal).map(Cow::Borrowed),
            is_held: is_held(other, signal, between),
        });
        let curve = Curve::new(other.times().into(), columns.collect(), between);
        Self { signals, tau, side, curve }
    }
}

/// Whether a signal keeps its value from one row until the next.
pub fn is_held(trace: &Trace, signal: usize, between: Between) -> bool {
    between == Between::Hold || trace.signals()[signal].kind != Kind::Real
}
