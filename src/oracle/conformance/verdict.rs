//! From the two runs of a test to its verdict.

use super::reference::{self, ReferenceRun};
use super::{Abort, Observed, TestSetup, exact};
use crate::adapter::{Fault, FaultKind};
use crate::case::{Case, Sending};
use crate::closeness::{Conformance, Degree, Judge, Relation, Side};
use crate::report::{FailureKind, Violation};
use crate::sim::{Firing, HaltCause, Path};
use crate::trace::Trace;
use crate::words;

pub struct Outcome {
    /// The case as it was run, with its actions at the times at which they were sent.
    pub case: Case,
    pub reference: Trace,
    pub test: Trace,
    /// The specification's way through its modes, as far as it was judged.
    pub path: Option<Path>,
    /// With the duration that was judged.
    pub conformance: Conformance,
    pub deviation: f64,
    pub symptom: Option<Violation>,
    /// Why the specification ended before the case did.
    pub cut_short: Option<String>,
    pub is_judged: bool,
    pub search_cut_off: bool,
}

pub struct Runs {
    pub observed: Observed,
    pub lead: ReferenceRun,
    pub search_cut_off: bool,
    /// Unset if the reference is only there to show a failure against.
    pub may_pass: bool,
    /// An input action that a SUT was sent although the specification did not enable it.
    pub illegal: Option<Sending>,
}

impl Runs {
    pub fn new(observed: Observed, lead: ReferenceRun) -> Self {
        Self { observed, lead, search_cut_off: false, may_pass: true, illegal: None }
    }

    pub fn judge(self, rig: &TestSetup, case: &Case) -> Result<Outcome, Abort> {
        let Self {
            observed: Observed { trace: test, fault, delays_used },
            mut lead,
            search_cut_off,
            may_pass,
            illegal,
        } = self;
        let (tau, max_jumps) = (rig.conformance.widest_tau(), rig.conformance.max_jumps);
        // A run that goes further, for the degree's sake, must come to the same verdict.
        let end = rig.grid.time(rig.grid.index_from(case.duration + tau));
        let fault = fault.filter(|fault| fault.time() <= end);
        lead.halt.take_if(|halt| halt.time > end);
        let past_bound = |trace: &Trace| {
            let (bound, row) =
                max_jumps.and_then(|bound| Some((bound, trace.row_past_jumps(bound)?)))?;
            let time = trace.times()[row];
            Some((
                time,
                format!("more than {} by t = {}", words::count(bound, "jump"), words::brief(time)),
            ))
        };
        let spec_end = past_bound(&lead.trace)
            .or(lead.halt.as_ref().map(|halt| (halt.time, halt.to_string())));
        let illegal = illegal.map(|Sending { boundary, action }| {
            let (name, time) = (&rig.interface.input_actions[action], rig.grid.time(boundary));
            let why = format!(
                "the SUT cannot react, and was sent {name} at t = {} where that was not enabled",
                words::brief(time)
            );
            (time - rig.grid.step(), why)
        });
        let spec_end = spec_end.into_iter().chain(illegal).min_by(|a, b| a.0.total_cmp(&b.0));
        let duration =
            spec_end.as_ref().map_or(case.duration, |end| case.duration.min(end.0 - tau));

        // A SUT that jumps without end has failed, unless the specification does so too.
        let endless = past_bound(&test)
            .filter(|_| spec_end.is_none())
            .map(|(time, why)| Fault::new(FaultKind::Zeno, why).or_at(time));
        let counts = |fault: &Fault| match fault.kind() {
            FaultKind::Zeno => fault.time() <= duration,
            _ => lead
                .halt
                .as_ref()
                .is_none_or(|halt| halt.cause == HaltCause::Zeno || fault.time() < duration),
        };
        let fault = [fault, endless]
            .into_iter()
            .flatten()
            .filter(counts)
            .min_by(|a, b| a.time().total_cmp(&b.time()));

        let judged_until = fault
            .as_ref()
            .map_or(duration, |fault| duration.min(fault.time() - tau - rig.grid.step()));
        let conformance = Conformance { duration: judged_until, ..rig.conformance.clone() };
        let judge = Judge::new(&lead.trace, &test, &conformance);
        let deviation = if fault.is_some() { f64::INFINITY } else { judge.deviation() };
        let placed = |symptom: Violation, after: bool| Violation {
            mode: lead.path.as_ref().and_then(|path| mode_of(&symptom, after, rig, path)),
            ..symptom
        };
        // A crash is the news, whatever came before it. Endless jumps may just follow from an earlier fault.
        let crashed = fault.as_ref().is_some_and(|fault| fault.kind() != FaultKind::Zeno);
        let violation = (deviation > 1.0 && !crashed).then(|| judge.first_violation()).flatten();
        let symptom = match (&violation, &fault) {
            (Some(violation), _) => {
                let mut symptom =
                    Violation::of_violation(violation, &lead.trace, ["specification", "SUT"]);
                if conformance.relation == Relation::Hioco {
                    exact::explain(&mut symptom, rig, case, &test);
                }
                let after = symptom.kind == FailureKind::Value || violation.accused == Side::Test;
                Some(placed(symptom, after))
            }
            (None, Some(fault)) => Some(placed(Violation::of_fault(fault), false)),
            (None, None) => None,
        };
        if let (None, Some(halt), Some(spec)) = (&symptom, &lead.halt, rig.spec.model())
            && halt.cause != HaltCause::Zeno
        {
            return Err(reference::broken(spec, halt));
        }

        let is_cut = duration < case.duration;
        let is_judged = symptom.is_some() || (may_pass && !(is_cut && duration <= 0.0));
        let mut case = case.as_sent(rig.grid, &lead.sent);
        case.delays.truncate(delays_used.max(lead.delays_used));
        let path = lead.path.map(|mut path| {
            path.firings.retain(|firing| firing.time <= duration);
            path
        });
        let cut_short = spec_end.filter(|_| is_cut).map(|end| end.1);
        Ok(Outcome {
            case,
            reference: lead.trace,
            test,
            path,
            conformance,
            deviation,
            symptom,
            cut_short,
            is_judged,
            search_cut_off,
        })
    }
}

/// The specification's mode just before a failure, or just `after` it.
fn mode_of(symptom: &Violation, after: bool, rig: &TestSetup, path: &Path) -> Option<String> {
    let model = &rig.spec.model()?.model;
    // A missing action may be only one of several jumps at its instant.
    let is_missing = |firing: &Firing| {
        symptom.kind == FailureKind::MissingAction
            && firing.time == symptom.time
            && model.transitions[firing.transition].action_name() == symptom.action.as_deref()
    };
    let mode = path.mode_left(is_missing).unwrap_or_else(|| path.mode_at(symptom.time, after));
    Some(model.modes[mode].name.clone())
}

impl Outcome {
    pub fn degree(&self, rig: &TestSetup) -> Option<Degree> {
        let taus = Some(&rig.degree_taus).filter(|taus| self.is_judged && !taus.is_empty())?;
        let mut degree =
            Degree::of(&self.reference, &self.test, &self.conformance, taus, rig.overrun());
        if self.symptom.as_ref().is_some_and(|symptom| symptom.kind.is_breakdown()) {
            degree.make_infinite();
        }
        Some(degree)
    }

    /// A warning for a failure that a larger search might have excused.
    pub fn search_note(&self) -> Option<String> {
        let note = "the search for a run with other choices was cut off by its budget, so one that fits may have been missed (`search.candidates` raises it)";
        (self.search_cut_off && self.symptom.is_some()).then(|| note.to_owned())
    }

    /// The least duration in which the failure shows to be `margin` times the tolerance: in value,
    /// or for an action in time. `None` if it never does.
    pub fn evident_after(&self, margin: f64) -> Option<f64> {
        let symptom = self.symptom.as_ref()?;
        let (judge, tau) =
            (Judge::new(&self.reference, &self.test, &self.conformance), self.conformance.tau);
        let time = match symptom.kind {
            FailureKind::Value => judge.first_value_beyond(margin)?.time,
            FailureKind::MissingAction | FailureKind::UnexpectedAction => {
                let time = judge.first_unpartnered(margin * tau)?.time + (margin - 1.0) * tau;
                Some(time).filter(|&time| time <= self.case.duration * (1.0 + 1e-12))?
            }
            _ => symptom.time,
        };
        Some(time.min(self.case.duration))
    }
}
