//! The judgement of a conformance test, with all that the search, the shrinker and the report ask of it.

use std::sync::Arc;

use super::runs::Runs;
use super::score::score;
use super::setup::ConformanceTest;
use super::verdict::Decision;
use crate::closeness::{Conformance, Degree, Judge};
use crate::model::Model;
use crate::oracle::{Details, Judgement, Statistics, SutRun};
use crate::report::{Evidence, Expected, FailureKind, Violation};
use crate::sim::Path;
use crate::trace::Trace;

const CUT_OFF: &str = "the search for a run with other choices was cut off by its budget, so one that fits may have been missed (`search.candidates` raises it)";

struct ConformanceDetails {
    reference: Trace,
    /// The specification, and its way through its modes as far as it was judged.
    path: Option<(Arc<Model>, Path)>,
    /// With the duration that was compared.
    conformance: Conformance,
    deviation: f64,
    failure: Option<FailureKind>,
    is_judged: bool,
    degree_taus: Vec<f64>,
    lookahead: f64,
}

/// Puts a decision into the terms that all oracles share.
pub fn conclude(test: ConformanceTest<'_>, runs: Runs, decision: Decision) -> (SutRun, Judgement) {
    let Runs { observed, reference, search_cut_off, may_pass, .. } = runs;
    let Decision { violation, deviation, conformance, specified_until, cut_short } = decision;
    let oracle = test.oracle;

    let mut case = test.case.as_sent(oracle.setup.grid, &reference.sent);
    case.delays.truncate(observed.delays_used.max(reference.delays_used));
    let run = SutRun { case, trace: observed.trace, fault: observed.fault };

    let is_cut_to_nothing = cut_short.is_some() && specified_until <= 0.0;
    let is_judged = violation.is_some() || (may_pass && !is_cut_to_nothing);
    let path = oracle.spec.model().zip(reference.path).map(|(spec, mut path)| {
        path.firings.retain(|firing| firing.time <= specified_until);
        (spec.model.clone(), path)
    });
    let details = ConformanceDetails {
        reference: reference.trace,
        path,
        conformance,
        deviation,
        failure: violation.as_ref().map(|violation| violation.kind),
        is_judged,
        degree_taus: oracle.degree_taus.clone(),
        lookahead: oracle.setup.lookahead,
    };
    let judgement = Judgement {
        margin: 1.0 - deviation,
        doubt: (search_cut_off && violation.is_some()).then(|| CUT_OFF.to_owned()),
        violation,
        judged: f64::from(is_judged),
        cut_short,
        details: Box::new(details),
    };
    (run, judgement)
}

impl ConformanceDetails {
    fn degree(&self, run: &SutRun) -> Degree {
        let mut degree = Degree::of(
            &self.reference,
            &run.trace,
            &self.conformance,
            &self.degree_taus,
            self.lookahead,
        );
        if self.failure.is_some_and(FailureKind::is_breakdown) {
            degree.make_infinite();
        }
        degree
    }
}

impl Details for ConformanceDetails {
    fn score(&self, run: &SutRun) -> Option<f64> {
        Some(score(&self.reference, &run.trace, &self.conformance, self.deviation))
    }

    /// The severity is a factor on the tolerance: on ε for a value, and on τ for an action.
    fn evident_after(&self, run: &SutRun, violation: &Violation, severity: f64) -> Option<f64> {
        let judge = Judge::new(&self.reference, &run.trace, &self.conformance);
        let tau = self.conformance.tau;
        let time = match violation.kind {
            FailureKind::Value => judge.first_value_beyond(severity)?.time,
            FailureKind::MissingAction | FailureKind::UnexpectedAction => {
                // The partner must be seen to stay away for the whole of the wider window.
                let time = judge.first_unpartnered(severity * tau)?.time + (severity - 1.0) * tau;
                Some(time).filter(|&time| time <= run.case.duration * (1.0 + 1e-12))?
            }
            _ => violation.time,
        };
        Some(time.min(run.case.duration))
    }

    fn expected(&self) -> Option<&Trace> {
        Some(&self.reference)
    }

    fn deviation(&self) -> f64 {
        self.deviation
    }

    fn illustrate(&self, evidence: &mut Evidence) {
        evidence.expected =
            Some(Expected { trace: self.reference.clone(), conformance: self.conformance.clone() });
        evidence.judged_until = self.conformance.duration;
        if let Some((model, path)) = &self.path {
            evidence.modes = path.stays(model);
        }
    }

    fn measure(&self, run: &SutRun, statistics: &mut Statistics) {
        statistics.deviation = self.deviation;
        if self.failure.is_none() {
            statistics.nan = self.reference.first_nan().map(|(name, _)| name.to_owned());
        }
        if self.is_judged {
            statistics.path = self.path.as_ref().map(|(_, path)| path.clone());
            statistics.degree = (!self.degree_taus.is_empty()).then(|| self.degree(run));
        }
    }
}
