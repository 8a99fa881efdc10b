//! The conformance degree: how close two traces are, whatever tolerances were asked for.

use serde::{Deserialize, Serialize};

use super::{Conformance, Judge, Tolerance};
use crate::formats::infinite_as_null;
use crate::trace::Trace;
use crate::words;

/// The least τ is given to this many digits, rounded up.
const DIGITS: usize = 6;

/// The least tolerances that would pass.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Degree {
    /// The least ε at each of several τ, in order of τ.
    pub curve: Vec<DegreePoint>,
    /// The least τ that passes at the given ε. Infinite if none up to `searched_tau` does.
    #[serde(with = "infinite_as_null")]
    pub least_tau: f64,
    /// The largest τ that was tried.
    pub searched_tau: f64,
    /// Whether all signals share one absolute ε. If not, each point's `epsilon` is a factor on the
    /// given tolerances.
    pub is_absolute: bool,
}

/// One point of the τ–ε curve.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DegreePoint {
    /// A time tolerance.
    pub tau: f64,
    /// The least value tolerance that passes with it.
    #[serde(with = "infinite_as_null")]
    pub epsilon: f64,
}

impl Degree {
    /// The taus that were `asked` for in order, or else some around `tau`. `step` serves for a τ of 0.
    pub(crate) fn taus(asked: &[f64], tau: f64, step: f64) -> Vec<f64> {
        let unit = if tau > 0.0 { tau } else { 4.0 * step };
        let around = [0.0, 0.25, 0.5, 1.0, 2.0, 4.0].map(|factor| factor * unit);
        let mut taus = if asked.is_empty() { around.to_vec() } else { asked.to_vec() };
        taus.sort_by(f64::total_cmp);
        taus.dedup();
        taus
    }

    /// In absolute terms if all signals share one absolute ε.
    pub(crate) fn of(
        reference: &Trace,
        test: &Trace,
        conformance: &Conformance,
        taus: &[f64],
        searched_tau: f64,
    ) -> Self {
        let is_absolute = Self::can_be_absolute(&conformance.tolerances);
        Self::in_terms(is_absolute, |_| false, [reference, test], conformance, taus, searched_tau)
    }

    pub(crate) fn can_be_absolute<'a>(tolerances: impl IntoIterator<Item = &'a Tolerance>) -> bool {
        let mut tolerances = tolerances.into_iter().peekable();
        let shared = Tolerance::absolute(tolerances.peek().map_or(0.0, |first| first.absolute));
        tolerances.all(|t| Tolerance { tau: None, ..*t } == shared)
    }

    /// No ε helps a signal that `must_be_equal`. A signal's own τ plays no part: each τ applies to all.
    pub(crate) fn in_terms(
        is_absolute: bool,
        must_be_equal: impl Fn(usize) -> bool,
        [reference, test]: [&Trace; 2],
        conformance: &Conformance,
        taus: &[f64],
        searched_tau: f64,
    ) -> Self {
        let given: Vec<Tolerance> =
            conformance.tolerances.iter().map(|t| Tolerance { tau: None, ..*t }).collect();
        let unit = |(signal, &given)| match signal {
            _ if must_be_equal(signal) => Tolerance::absolute(0.0),
            _ if is_absolute => Tolerance::absolute(1.0),
            _ => given,
        };
        let unit: Vec<Tolerance> = given.iter().enumerate().map(unit).collect();
        let at = |tau, tolerances: &[Tolerance]| Conformance {
            tau,
            tolerances: tolerances.to_vec(),
            ..*conformance
        };
        let point = |&tau: &f64| DegreePoint {
            tau,
            epsilon: Judge::new(reference, test, &at(tau, &unit)).deviation(),
        };
        let passes =
            |tau| Judge::new(reference, test, &at(tau, &given)).first_violation().is_none();
        Self {
            curve: taus.iter().map(point).collect(),
            least_tau: least(passes, searched_tau),
            searched_tau,
            is_absolute,
        }
    }

    /// No tolerance passes, as when the SUT has crashed.
    pub(crate) fn make_infinite(&mut self) {
        self.curve.iter_mut().for_each(|point| point.epsilon = f64::INFINITY);
        self.least_tau = f64::INFINITY;
    }

    /// Widens it to cover another test, measured at the same taus.
    pub(crate) fn include(&mut self, other: &Self) {
        for (own, other) in self.curve.iter_mut().zip(&other.curve) {
            own.epsilon = own.epsilon.max(other.epsilon);
        }
        self.least_tau = self.least_tau.max(other.least_tau);
    }
}

/// The least round number up to `most` that passes. Whatever is above one that passes must pass too.
fn least(passes: impl Fn(f64) -> bool, most: f64) -> f64 {
    if passes(0.0) {
        return 0.0;
    } else if !passes(most) {
        return f64::INFINITY;
    }
    let (mut low, mut high) = (0.0, most);
    loop {
        let middle =
            words::rounded(if low > 0.0 { 0.5 * (low + high) } else { high / 16.0 }, DIGITS);
        if middle <= low || middle >= high || high < 1e-15 * most {
            return high;
        }
        *if passes(middle) { &mut high } else { &mut low } = middle;
    }
}
