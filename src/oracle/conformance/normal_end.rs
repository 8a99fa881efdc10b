//! A system may ask to end the simulation, as an FMU does. Like an action, that needs a partner within τ.

use super::run_pair::Runs;
use crate::report::{FailureKind, Violation};
use crate::words::brief;

/// Two ends may be further apart than τ by this share of their time, for rounding.
const ROUNDING: f64 = 1e-12;

/// The first request of either side to end.
pub struct NormalEnd {
    pub time: f64,
    /// The side that made it and the one that went on, unless both ended.
    sides: Option<[&'static str; 2]>,
}

impl NormalEnd {
    pub fn of(runs: &Runs, tau: f64) -> Option<Self> {
        let sut = runs.observed.fault.as_ref().filter(|fault| fault.is_normal_end());
        let [spec, sut] = [runs.reference.ended_at, sut.map(|end| end.time())]
            .map(|time| time.unwrap_or(f64::INFINITY));
        let time = Some(spec.min(sut)).filter(|time| time.is_finite())?;
        let is_one_sided = (spec - sut).abs() > tau + ROUNDING * time;
        let sides = if spec < sut { ["specification", "SUT"] } else { ["SUT", "specification"] };
        Some(Self { time, sides: is_one_sided.then_some(sides) })
    }

    /// `None` if both sides have ended.
    pub fn violation(&self, tau: f64) -> Option<Violation> {
        let [ended, other] = self.sides?;
        let headline = format!("only the {ended} ended the simulation at t = {}", brief(self.time));
        let detail = format!("the {other} was still running τ = {} later", brief(tau));
        Some(Violation::new(FailureKind::Termination, self.time, headline, detail))
    }
}
