//! The conformance degree: how close two traces are, whatever tolerances were asked for.

use serde::{Deserialize, Serialize};

use super::conformance::{Conformance, Tolerance};
use super::judge::Judge;
use crate::formats::infinite_as_null;
use crate::trace::{Allowances, Kind, Trace};
use crate::words;

/// The least τ is given to this many digits, rounded up.
const DIGITS: usize = 6;
/// The points of the curve, as multiples of the given τ: two octaves to either side of it, and 0.
const TAU_FACTORS: [f64; 6] = [0.0, 0.25, 0.5, 1.0, 2.0, 4.0];
/// If τ is 0, the curve is drawn around this many steps, so that its first point above 0 is one step.
const STEPS_FOR_NO_TAU: f64 = 4.0;
/// Until a τ above 0 has failed, the search divides by this, since the answer may be far smaller than
/// its upper bound.
const DESCENT: f64 = 16.0;
/// The search stops at this share of its upper bound, below which a τ is lost in rounding.
const SMALLEST_SHARE: f64 = 1e-15;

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
    /// The τ of each point of a curve, in order: those that were `asked` for, or else some around
    /// `tau`.
    pub(crate) fn taus(asked: &[f64], tau: f64, step: f64) -> Vec<f64> {
        let unit = if tau > 0.0 { tau } else { STEPS_FOR_NO_TAU * step };
        let around = TAU_FACTORS.map(|factor| factor * unit);
        let mut taus = if asked.is_empty() { around.to_vec() } else { asked.to_vec() };
        taus.sort_by(f64::total_cmp);
        taus.dedup();
        taus
    }

    /// The degree of two traces, in absolute terms if all signals but booleans share one absolute ε.
    pub(crate) fn of(
        reference: &Trace,
        test: &Trace,
        conformance: &Conformance,
        taus: &[f64],
        searched_tau: f64,
    ) -> Self {
        let is_boolean = |signal: usize| reference.signals()[signal].kind == Kind::Boolean;
        let others =
            conformance.tolerances.iter().enumerate().filter(|&(signal, _)| !is_boolean(signal));
        let is_absolute = reference.allowance_kind() != Allowances::Tolerances
            && Self::can_be_absolute(others.map(|(_, tolerance)| tolerance));
        Self::in_terms(is_absolute, is_boolean, [reference, test], conformance, taus, searched_tau)
    }

    /// Whether all the tolerances are one and the same absolute ε.
    pub(crate) fn can_be_absolute<'a>(tolerances: impl IntoIterator<Item = &'a Tolerance>) -> bool {
        let mut tolerances = tolerances.into_iter().peekable();
        let shared = Tolerance::absolute(tolerances.peek().map_or(0.0, |first| first.absolute));
        tolerances.all(|t| Tolerance { tau: None, ..*t } == shared)
    }

    /// The degree of two traces, with each ε absolute or as a factor on the given tolerances.
    ///
    /// No ε helps a signal that `must_be_equal`. A signal's own τ plays no part: each τ applies to
    /// all.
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

    /// Records that no tolerance passes, as when the SUT has crashed.
    pub(crate) fn make_infinite(&mut self) {
        for point in &mut self.curve {
            point.epsilon = f64::INFINITY;
        }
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

/// The least number of [`DIGITS`] digits up to `most` that passes, by bisection, or else infinity.
/// Whatever is above one that passes must pass too.
fn least(passes: impl Fn(f64) -> bool, most: f64) -> f64 {
    if passes(0.0) {
        return 0.0;
    }
    if !passes(most) {
        return f64::INFINITY;
    }
    let mut failing = 0.0;
    let mut passing = most;
    loop {
        let middle = if failing > 0.0 { 0.5 * (failing + passing) } else { passing / DESCENT };
        let middle = words::rounded(middle, DIGITS);
        if middle <= failing || middle >= passing || passing < SMALLEST_SHARE * most {
            return passing;
        }
        if passes(middle) {
            passing = middle;
        } else {
            failing = middle;
        }
    }
}
