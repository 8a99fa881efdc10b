//! Tests in which one side has choices, and resolves them to match the other.

use super::reference::{self, ReferenceRun};
use super::verdict::Runs;
use super::{Abort, Observed, TestSetup};
use crate::adapter::{Fault, ModelAdapter, System};
use crate::case::Requests;
use crate::case::{Case, Sending};
use crate::closeness::{Conformance, Judge};
use crate::oracle::conformance::witness::{Observation, SearchSetup, Tracker, Witness};
use crate::sim::{Choices, Halt, HaltCause};
use crate::trace::Trace;

/// The two run in step, because what the specification enables depends on what the SUT has done.
pub fn spec_follows_sut(
    rig: &TestSetup,
    spec: &ModelAdapter,
    sut: &mut System<'_>,
    case: &Case,
    cancelled: &dyn Fn() -> bool,
) -> Result<Runs, Abort> {
    let problem = spec_problem(rig, spec, case, cancelled)?;
    let (steps, mut requests) = (rig.steps(case), Requests::new(case, rig.grid, &rig.min_gaps));
    let mut tracker = None;
    let mut drive = || {
        sut.reset(case, steps)?;
        let tracker = tracker.insert(Tracker::new(&problem, &so_far(sut.trace(), &[], 0)));
        let mut boundary = 0;
        while !cancelled() {
            while let Some(action) = requests.send_next(boundary, |action, sent| {
                let seen = so_far(sut.trace(), sent, boundary);
                tracker.follow(&seen);
                tracker.enables(action, &seen)
            }) {
                sut.action(case, action)?;
            }
            if boundary == steps {
                break;
            }
            let mut next = requests.next_due(boundary + 1);
            // A waiting request need not be tried while neither side can move towards enabling it.
            if let quiet = sut.quiet_until()
                && next == boundary + 1
                && quiet > next
            {
                let is_waiting =
                    |name: &str| requests.is_waiting(name, &rig.interface.input_actions, boundary);
                let (seen, arrival) = (
                    so_far(sut.trace(), &requests.sent, boundary),
                    requests.next_arrival(boundary),
                );
                next = tracker.quiet_until(&seen, is_waiting).min(quiet).min(arrival).max(next);
            }
            boundary = next.min(steps);
            sut.advance(case, boundary, cancelled)?;
        }
        Ok(())
    };
    let result = drive();
    conclude(rig, &problem, tracker, Observed::new(sut, result)?, requests.sent, None)
}

/// A SUT that cannot react gets the input actions of one run of the specification. It is judged as
/// far as they are also legal in the run that follows it.
pub fn spec_follows_record(
    rig: &TestSetup,
    spec: &ModelAdapter,
    sut: &mut System<'_>,
    case: &Case,
    cancelled: &dyn Fn() -> bool,
) -> Result<Runs, Abort> {
    let problem = spec_problem(rig, spec, case, cancelled)?;
    let mut sent = reference::model(rig, spec, Choices::Earliest, case, cancelled)?.sent;
    let result = sut.play(case, &sent, rig.steps(case), cancelled);
    let observed = Observed::new(sut, result)?;
    let mut tracker = Tracker::new(&problem, &so_far(&observed.trace, &[], 0));
    let illegal = (0..sent.len()).filter(|_| observed.fault.is_none()).find(|&index| {
        let seen = so_far(&observed.trace, &sent[..index], sent[index].boundary);
        tracker.follow(&seen);
        !tracker.enables(sent[index].action, &seen)
    });
    let all = sent.clone();
    let illegal = illegal.and_then(|index| sent.drain(index..).next());
    let mut runs = conclude(
        rig,
        &problem,
        Some(tracker),
        observed,
        sent,
        illegal.map(|sending| rig.grid.time(sending.boundary)),
    )?;
    runs.lead.sent = all;
    runs.illegal = illegal;
    Ok(runs)
}

pub(super) fn spec_problem<'a>(
    rig: &'a TestSetup,
    spec: &'a ModelAdapter,
    case: &'a Case,
    cancelled: &'a dyn Fn() -> bool,
) -> Result<SearchSetup<'a>, Abort> {
    let typical = match rig.conformance.tolerances.iter().any(|tolerance| tolerance.of_range > 0.0)
    {
        true => reference::model(rig, spec, Choices::Earliest, case, cancelled)?.trace,
        false => Trace::new(rig.interface.outputs.clone()),
    };
    Ok(problem(rig, spec, case, &typical, true, cancelled))
}

/// Follows the rest of what was observed, up to where it `ends`, and picks the closest run.
pub(super) fn conclude<'a>(
    rig: &TestSetup,
    problem: &'a SearchSetup<'a>,
    tracker: Option<Tracker<'a>>,
    observed: Observed,
    sent: Vec<Sending>,
    ends: Option<f64>,
) -> Result<Runs, Abort> {
    let SearchSetup { adapter: spec, case, cancelled, .. } = *problem;
    let seen =
        whole(rig, case, &observed.trace, &sent, observed.fault.as_ref().map(Fault::time).or(ends));
    let mut tracker = tracker.unwrap_or_else(|| Tracker::new(problem, &seen));
    tracker.follow(&seen);
    let witness = closest(rig, &tracker, &seen, true)
        .map_err(|halt| halt.map_or(Abort::Cancelled, |halt| reference::broken(spec, &halt)))?;

    let Witness { recording, halt, is_legal } = witness;
    let mut lead = ReferenceRun {
        trace: recording.trace,
        path: Some(recording.path),
        sent,
        halt,
        delays_used: 0,
    };
    // Following a SUT that lets its last chance pass leads into a time lock. That is the SUT's fault
    // if the specification could have got through.
    if lead.halt.as_ref().is_some_and(|halt| halt.cause != HaltCause::Zeno) {
        let as_sent = case.as_sent(rig.grid, &lead.sent);
        for choices in [Choices::Earliest, Choices::Latest] {
            let other = reference::model(rig, spec, choices, &as_sent, cancelled)?;
            if other.halt.is_none() && other.sent == lead.sent {
                lead = other;
            }
        }
    }
    Ok(Runs {
        search_cut_off: tracker.was_cut_off(),
        may_pass: is_legal,
        ..Runs::new(observed, lead)
    })
}

pub fn sut_follows_spec(
    rig: &TestSetup,
    sut: &ModelAdapter,
    lead: ReferenceRun,
    case: &Case,
    cancelled: &dyn Fn() -> bool,
) -> Result<Runs, Abort> {
    let problem = problem(rig, sut, case, &lead.trace, false, cancelled);
    let seen = whole(rig, case, &lead.trace, &lead.sent, lead.halt.as_ref().map(|halt| halt.time));
    let mut tracker = Tracker::new(&problem, &seen);
    tracker.follow(&seen);
    let (trace, halt) = match closest(rig, &tracker, &seen, false) {
        Ok(witness) => (witness.recording.trace, witness.halt),
        Err(halt) => (Trace::new(rig.interface.outputs.clone()), halt),
    };
    let observed = Observed { trace, fault: halt.as_ref().map(Fault::halted), delays_used: 0 };
    Ok(Runs { search_cut_off: tracker.was_cut_off(), ..Runs::new(observed, lead) })
}

fn problem<'a>(
    rig: &'a TestSetup,
    adapter: &'a ModelAdapter,
    case: &'a Case,
    typical: &Trace,
    must_accept: bool,
    cancelled: &'a dyn Fn() -> bool,
) -> SearchSetup<'a> {
    let spans = (0..rig.interface.outputs.len()).map(|signal| typical.span(signal)).collect();
    SearchSetup {
        adapter,
        interface: &rig.interface,
        case,
        grid: rig.grid,
        conformance: &rig.conformance,
        spans,
        must_accept,
        most_candidates: rig.most_candidates,
        cancelled,
    }
}

fn so_far<'a>(trace: &'a Trace, sent: &'a [Sending], steps: usize) -> Observation<'a> {
    Observation { trace, sent, steps, judged_until: None }
}

/// A trace that `ends` early is still followed for τ more, in case the follower ends there too.
fn whole<'a>(
    rig: &TestSetup,
    case: &Case,
    trace: &'a Trace,
    sent: &'a [Sending],
    ends: Option<f64>,
) -> Observation<'a> {
    let (tau, ends) = (rig.conformance.widest_tau(), ends.unwrap_or(f64::INFINITY));
    let steps = rig.steps(case).min(rig.grid.index_until(ends + tau).saturating_add(1));
    Observation {
        trace,
        sent,
        steps,
        judged_until: Some(case.duration.min(ends - tau - rig.grid.step())),
    }
}

/// The first witness that passes, or else the first.
fn closest(
    rig: &TestSetup,
    tracker: &Tracker<'_>,
    seen: &Observation<'_>,
    is_reference: bool,
) -> Result<Witness, Option<Halt>> {
    let mut witnesses = tracker.witnesses()?;
    let passes = |witness: &Witness| {
        let ends = witness
            .halt
            .as_ref()
            .map_or(f64::INFINITY, |halt| halt.time - rig.conformance.widest_tau());
        let conformance = Conformance {
            duration: ends.min(seen.judged_until.unwrap_or(ends)),
            ..rig.conformance.clone()
        };
        let (own, other) = (&witness.recording.trace, seen.trace);
        let (reference, test) = if is_reference { (own, other) } else { (other, own) };
        witness.is_legal && Judge::new(reference, test, &conformance).first_violation().is_none()
    };
    let best =
        if witnesses.len() == 1 { 0 } else { witnesses.iter().position(passes).unwrap_or(0) };
    Ok(witnesses.swap_remove(best))
}
