//! The judgement of a conformance test, with all that the search, the shrinker and the report ask of it.

use std::sync::Arc;

use super::reference::ReferenceRun;
use super::run_pair::Runs;
use super::score::score;
use super::setup::ConformanceTest;
use super::states::Rerun;
use super::unguided_runs::{is_at_jump_bound, is_out_of_reach};
use super::verdict::Decision;
use crate::closeness::{ActionMatching, Cause, Conformance, Degree, Direction, Judge};
use crate::model::Model;
use crate::oracle::{Details, Judgement, Statistics, SutRun};
use crate::report::{Evidence, Expected, FailureKind, Violation};
use crate::sim::Path;
use crate::trace::Trace;
use crate::words::{brief, printable};

const CUT_OFF: &str = "the search for a run with other choices was cut off by its budget, so one that fits may have been missed (`search.candidates` raises it)";
/// Lets a time that is the end of the case, but for rounding, count as within it.
const ROUNDING: f64 = 1.0 + 1e-12;

struct ConformanceDetails {
    reference: Trace,
    /// The specification, and its way through its modes as far as it was judged.
    path: Option<(Arc<Model>, Path)>,
    /// With the duration that was compared.
    conformance: Conformance,
    deviation: f64,
    failure: Option<FailureKind>,
    is_judged: bool,
    /// The share of the case that lies past the campaign's bound on jumps.
    past_max_jumps: f64,
    /// When both sides ended the simulation early, and the share of the case that was left.
    early_end: Option<(f64, f64)>,
    /// If a mismatch was marginal, the share of the margin that it took.
    margin_used: Option<f64>,
    is_costly: bool,
    degree_taus: Vec<f64>,
    lookahead: f64,
    /// Kept only for a failure.
    rerun: Option<Rerun>,
}

/// Puts a decision into the terms that all oracles share.
pub fn conclude(
    test: ConformanceTest<'_>,
    runs: Runs,
    decision: Decision,
    margin_used: Option<f64>,
) -> (SutRun, Judgement) {
    let oracle = test.oracle;
    let Decision {
        violation, deviation, conformance, specified_until, cut_short, ended_at, ..
    } = decision;
    let search_cut_off = runs.search_cut_off && violation.is_some();
    let is_costly = runs.search_was_costly && violation.is_some();
    let follower = oracle.follower(Direction::SutInSpec);
    let is_in_doubt =
        search_cut_off && !follower.is_some_and(|spec| is_out_of_reach(test, spec, &runs));

    let judged = if runs.may_pass { share_until(specified_until, test) } else { 0.0 };
    let past_max_jumps = time_at_jump_bound(&runs.reference, &oracle.conformance)
        .map_or(0.0, |time| 1.0 - share_until(time - oracle.tau(), test));
    let early_end = ended_at.map(|time| (time, (judged - time / test.duration()).max(0.0)));
    let judged = judged - early_end.map_or(0.0, |(_, share)| share);
    let judged = judged * runs.reference.trace.least_judged_share(specified_until);

    let Runs { observed, reference, .. } = runs;
    let mut case = test.case.as_sent(oracle.setup.grid, &reference.sent);
    case.delays.truncate(observed.delays_used.max(reference.delays_used));
    let run = SutRun { case, trace: observed.trace, fault: observed.fault };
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
        is_judged: violation.is_some() || judged > 0.0,
        past_max_jumps,
        early_end,
        margin_used,
        is_costly,
        degree_taus: oracle.degree_taus.clone(),
        rerun: violation.as_ref().map(|_| Rerun::new(oracle)),
        lookahead: oracle.setup.lookahead,
    };
    let doubt = is_in_doubt.then(|| CUT_OFF.to_owned());
    (
        run,
        Judgement {
            margin: 1.0 - deviation,
            violation,
            judged,
            cut_short,
            doubt,
            details: Box::new(details),
        },
    )
}

/// The share of the test that lies before a time. A test of no duration lies all on one side.
fn share_until(time: f64, test: ConformanceTest<'_>) -> f64 {
    if time >= test.duration() { 1.0 } else { (time / test.duration()).max(0.0) }
}

/// When the reference passes the campaign's bound on jumps, or halts there.
fn time_at_jump_bound(reference: &ReferenceRun, conformance: &Conformance) -> Option<f64> {
    let row = reference.trace.row_past_jumps(conformance.max_jumps?);
    let halt = reference.halt.as_ref().filter(|halt| is_at_jump_bound(halt, conformance));
    row.map(|row| reference.trace.times()[row]).or(halt.map(|halt| halt.time))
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
        if self.failure.is_some_and(|kind| kind.is_breakdown() || kind == FailureKind::Termination)
        {
            degree.make_infinite();
        }
        degree
    }

    /// Under `actions: any` one action may serve as the partner of many. This says so if that is why a test passed.
    fn unequal_counts(&self, run: &SutRun) -> Option<String> {
        let count = |trace: &Trace, name: &str| {
            trace
                .actions()
                .filter(|&(time, own)| own == name && time <= self.conformance.duration)
                .count()
        };
        let has_repeats = |trace: &Trace| trace.action_rows().len() > 1;
        if self.conformance.actions != ActionMatching::Any
            || !(has_repeats(&self.reference) || has_repeats(&run.trace))
        {
            return None;
        }
        let paired = Conformance { actions: ActionMatching::Paired, ..self.conformance.clone() };
        let mismatch =
            Judge::new(&self.reference, &run.trace, &paired).first_unpartnered(paired.tau)?;
        let Cause::Unpaired { action, .. } = mismatch.cause else { return None };
        Some(format!(
            "the SUT has {} {} for the specification's {}, and they cannot be paired off; that passes under `actions: any`, and fails under `actions: paired`",
            count(&run.trace, &action),
            printable(&action),
            count(&self.reference, &action),
        ))
    }
}

impl Details for ConformanceDetails {
    fn score(&self, run: &SutRun) -> Option<f64> {
        // Climbing the margin that a test takes leads to the failures just outside it.
        self.margin_used
            .or_else(|| Some(score(&self.reference, &run.trace, &self.conformance, self.deviation)))
    }

    /// The severity is a factor on the tolerance: on ε for a value, and on τ for an action.
    fn evident_after(&self, run: &SutRun, violation: &Violation, severity: f64) -> Option<f64> {
        let judge = Judge::new(&self.reference, &run.trace, &self.conformance);
        let tau = self.conformance.tau;
        let time = match violation.kind {
            FailureKind::Value => {
                let mismatch = judge.first_value_beyond(severity)?;
                // A NaN that comes later does not make a finite miss any plainer.
                (mismatch.is_of_non_finite_value() == violation.is_of_non_finite_value)
                    .then_some(mismatch.time)?
            }
            FailureKind::MissingAction | FailureKind::UnexpectedAction => {
                // The partner must be seen to stay away for the whole of the wider window.
                let time = judge.first_unpartnered(severity * tau)?.time + (severity - 1.0) * tau;
                Some(time).filter(|&time| time <= run.case.duration * ROUNDING)?
            }
            _ => violation.time,
        };
        Some(time.min(run.case.duration))
    }

    fn is_costly(&self) -> bool {
        self.is_costly
    }

    fn expected(&self) -> Option<&Trace> {
        Some(&self.reference)
    }

    fn expected_states(&self, run: &SutRun) -> Option<Trace> {
        let (_, path) = self.path.as_ref()?;
        self.rerun.as_ref()?.states(&run.case, &self.reference, path)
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
        statistics.past_max_jumps = self.past_max_jumps;
        statistics.is_marginal = self.margin_used.is_some();
        if self.failure.is_none() {
            let ended =
                |(time, _)| format!("both sides ended the simulation at t = {}", brief(time));
            statistics.warning = self.unequal_counts(run).or(self.early_end.map(ended));
            statistics.after_end = self.early_end.map_or(0.0, |(_, share)| share);
            statistics.nan = self.reference.first_nan().map(|(name, _)| name.to_owned());
        }
        if self.is_judged {
            statistics.path = self.path.as_ref().map(|(_, path)| path.clone());
            statistics.degree = (!self.degree_taus.is_empty()).then(|| self.degree(run));
        }
    }
}
