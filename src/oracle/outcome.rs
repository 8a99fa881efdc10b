//! A test that has been judged.

use std::borrow::Cow;
use std::sync::Arc;

use super::context::TestSetup;
use super::judgement::{Details, Judgement};
use super::statistics::Statistics;
use super::sut_run::SutRun;
use crate::case::{Case, named};
use crate::report::{Evidence, Failure, Violation};
use crate::trace::Trace;

pub struct Outcome {
    pub run: SutRun,
    /// One for each oracle.
    pub judgements: Vec<Judgement>,
}

impl Outcome {
    pub fn violations(&self) -> impl Iterator<Item = &Violation> {
        self.judgements.iter().filter_map(|judgement| judgement.violation.as_ref())
    }

    /// The score of the oracle that came nearest to failing the test.
    pub fn score(&self) -> f64 {
        self.judgements.iter().map(|judgement| judgement.score(&self.run)).fold(0.0, f64::max)
    }

    /// The trace that an oracle expected, if one has any.
    pub fn expected(&self) -> Option<&Trace> {
        self.judgements.iter().find_map(|judgement| judgement.details.expected())
    }

    /// As [`Details::expected_states`].
    pub fn expected_states(&self) -> Option<Trace> {
        self.judgements.iter().find_map(|judgement| judgement.details.expected_states(&self.run))
    }

    /// The SUT's trace as it is saved: to be compared with the expected one, or else to be monitored.
    pub fn sut_trace(&self) -> Cow<'_, Trace> {
        let judgements = self.judgements.iter().filter(|_| self.expected().is_none());
        let mut observed = judgements.filter_map(|own| own.details.observed(&self.run));
        observed.next().map_or(Cow::Borrowed(&self.run.trace), Cow::Owned)
    }

    /// `requested` is the case as it was given to the test.
    pub fn statistics(&self, requested: &Case) -> Statistics {
        let actions = |case: &Case| case.actions.iter().map(|request| request.action).collect();
        let least_judged =
            self.judgements.iter().map(|judgement| judgement.judged).fold(1.0, f64::min);
        let mut statistics = Statistics {
            duration: requested.duration,
            // A failure settles its test, however little of it was seen.
            judged: if self.violations().next().is_some() { 1.0 } else { least_judged },
            requested: actions(requested),
            sent: actions(&self.run.case),
            cut_short: self.judgements.iter().find_map(|judgement| judgement.cut_short.clone()),
            ..Statistics::default()
        };
        for judgement in &self.judgements {
            judgement.details.measure(&self.run, &mut statistics);
        }
        statistics
    }

    /// One for each violation, in the order of the oracles.
    pub fn into_failures(self) -> Vec<FailedTest> {
        let run = Arc::new(self.run);
        let failure = |Judgement { violation, doubt, details, .. }| {
            Some(FailedTest { run: run.clone(), violation: violation?, doubt, details })
        };
        self.judgements.into_iter().filter_map(failure).collect()
    }
}

/// A run, with one oracle's complaint about it.
pub struct FailedTest {
    pub run: Arc<SutRun>,
    pub violation: Violation,
    /// As in [`Judgement`].
    pub doubt: Option<String>,
    details: Box<dyn Details>,
}

impl FailedTest {
    /// As [`Details::evident_after`].
    pub fn evident_after(&self, severity: f64) -> Option<f64> {
        self.details.evident_after(&self.run, &self.violation, severity)
    }

    /// As [`Details::is_costly`].
    pub fn is_costly(&self) -> bool {
        self.details.is_costly()
    }

    pub fn expected(&self) -> Option<&Trace> {
        self.details.expected()
    }

    /// As [`Details::expected_states`].
    pub fn expected_states(&self) -> Option<Trace> {
        self.details.expected_states(&self.run)
    }

    /// The SUT's trace as the oracle saw it.
    pub fn sut_trace(&self) -> Cow<'_, Trace> {
        self.details.observed(&self.run).map_or(Cow::Borrowed(&self.run.trace), Cow::Owned)
    }

    /// The failure as a report holds it.
    pub fn describe(&self, setup: &TestSetup) -> Failure {
        let case = &self.run.case;
        let inputs = case.describe(&setup.interface);
        let mut evidence = Evidence::new(self.run.trace.clone(), self.violation.time);
        evidence.inputs = Some(case.sampled(&setup.interface, setup.grid, setup.steps(case)));
        evidence.case = Some(inputs.clone());
        self.details.illustrate(&mut evidence);
        Failure {
            inputs: Some(inputs),
            named_case: Some(named::Case::of(case.clone(), setup.interface.clone())),
            evidence: Some(evidence.into()),
            ..Failure::new(&self.violation, self.details.deviation())
        }
    }
}
