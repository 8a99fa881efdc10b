//! What an oracle says of one test.

use super::statistics::Statistics;
use super::sut_run::SutRun;
use crate::report::{Evidence, Violation};
use crate::trace::Trace;

pub struct Judgement {
    /// How far the run is from failing, in the oracle's own unit. It is negative if it fails.
    pub margin: f64,
    pub violation: Option<Violation>,
    /// The share of the case's duration that the oracle could judge. On too little, its silence is no pass.
    pub judged: f64,
    /// Why only the start of the run was judged.
    pub cut_short: Option<String>,
    /// Why the violation might not stand if the oracle tried harder.
    pub doubt: Option<String>,
    pub details: Box<dyn Details>,
}

impl Judgement {
    /// Of a whole run, with no doubt and nothing more to tell.
    pub fn new(margin: f64, violation: Option<Violation>) -> Self {
        Self { margin, violation, judged: 1.0, cut_short: None, doubt: None, details: Box::new(()) }
    }

    /// Of a run that the oracle cannot judge.
    pub fn abstention() -> Self {
        Self { judged: 0.0, ..Self::new(f64::INFINITY, None) }
    }

    /// How near the run came to failing, for a search to climb: from 0 to about 1, and infinite if it failed.
    pub fn score(&self, run: &SutRun) -> f64 {
        if self.violation.is_some() {
            return f64::INFINITY;
        }
        self.details.score(run).unwrap_or(1.0 / (1.0 + self.margin.max(0.0)))
    }
}

/// What else an oracle can tell of a test. These cost time, so they are worked out only on demand.
pub trait Details: Send + Sync {
    /// A score that leads a search better than the margin alone does.
    fn score(&self, _run: &SutRun) -> Option<f64> {
        None
    }

    /// The least duration in which the violation shows to be `severity` times what it takes to fail.
    /// `None` if it never does.
    fn evident_after(&self, run: &SutRun, violation: &Violation, _severity: f64) -> Option<f64> {
        Some(violation.time.min(run.case.duration))
    }

    /// Whether the oracle searched as hard as it may before it convicted, so that less [`Effort`](super::Effort) would be much quicker.
    fn is_costly(&self) -> bool {
        false
    }

    /// The trace that the oracle expected, if it has one.
    fn expected(&self) -> Option<&Trace> {
        None
    }

    /// For a failure against a model: the expected trace, with the model's states and modes.
    fn expected_states(&self, _run: &SutRun) -> Option<Trace> {
        None
    }

    /// The run as the oracle saw it, if that is more than the SUT's trace.
    fn observed(&self, _run: &SutRun) -> Option<Trace> {
        None
    }

    /// The report's `deviation` of a failure. It is infinite where no tolerance would help.
    fn deviation(&self) -> f64 {
        f64::INFINITY
    }

    /// Adds to the picture of a failure.
    fn illustrate(&self, _evidence: &mut Evidence) {}

    /// Adds what the report counts over all tests.
    fn measure(&self, _run: &SutRun, _statistics: &mut Statistics) {}
}

impl Details for () {}
