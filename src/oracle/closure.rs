//! An oracle that a user writes as a closure.

use std::sync::Arc;

use super::Oracle;
use super::context::TestContext;
use super::judgement::{Details, Judgement};
use super::statistics::Statistics;
use super::sut_run::{Abort, SutRun};
use crate::case::named;
use crate::report::{FailureKind, RequirementResult, Verdict, Violation};
use crate::trace::Trace;
use crate::words::{brief, printable};

/// What a user's oracle says of a run: how far it is from failing.
///
/// A number converts into one. It passes from 0 up, and fails if it is negative or NaN. The search
/// seeks the least margin, so a number finds failures sooner than a `bool`, which converts too.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Margin {
    value: f64,
    time: Option<f64>,
}

impl Margin {
    /// A margin that is reached at `time`. A failing case can then be cut off there.
    pub fn at(time: f64, value: f64) -> Self {
        Self { value, time: Some(time) }
    }
}

impl From<f64> for Margin {
    fn from(value: f64) -> Self {
        Self { value, time: None }
    }
}

impl From<bool> for Margin {
    fn from(holds: bool) -> Self {
        if holds { 1.0 } else { -1.0 }.into()
    }
}

type Closure = dyn Fn(&named::Case, &Trace) -> Margin + Send + Sync;

#[derive(Clone)]
pub struct ClosureOracle {
    pub name: String,
    pub closure: Arc<Closure>,
}

impl Oracle for ClosureOracle {
    fn judge<'a>(&'a self, test: &mut TestContext<'a, '_>) -> Result<Judgement, Abort> {
        let interface = test.setup.interface.clone();
        let end = test.setup.grid.time(test.setup.grid.index_until(test.case.duration));
        let run = test.sut_run()?;
        let judged = run.early_end().map_or(1.0, |end| end / run.case.duration);
        let end = run.early_end().map_or(end, |early| early.min(end));
        // A closure takes the trace for whole, so it is not shown one that breaks off.
        if run.breakdown().is_some() || run.trace.times().last().is_none_or(|&last| last < end) {
            return Ok(Judgement::abstention());
        }
        let margin = (self.closure)(&named::Case::of(run.case.clone(), interface), &run.trace);
        let fails = margin.value < 0.0 || margin.value.is_nan();
        let robustness = if margin.value.is_nan() { f64::NEG_INFINITY } else { margin.value };
        let result = RequirementResult::new(&self.name, Verdict::of(fails, true), robustness);
        let violation = fails.then(|| self.violation(margin, run.case.duration));
        let judgement = Judgement::new(result.robustness, violation);
        Ok(Judgement { judged, details: Box::new(result), ..judgement })
    }
}

impl ClosureOracle {
    fn violation(&self, margin: Margin, duration: f64) -> Violation {
        let time =
            margin.time.filter(|time| time.is_finite()).map(|time| time.clamp(0.0, duration));
        let when = time.map_or(String::new(), |time| format!(" at t = {}", brief(time)));
        let headline = format!("{} is violated{when}", printable(&self.name));
        let detail = format!("its margin is {}", brief(margin.value));
        Violation {
            requirement: Some(self.name.clone()),
            ..Violation::new(FailureKind::Requirement, time.unwrap_or(duration), headline, detail)
        }
    }
}

impl Details for RequirementResult {
    fn measure(&self, _: &SutRun, statistics: &mut Statistics) {
        statistics.requirements.push(self.clone());
    }
}
