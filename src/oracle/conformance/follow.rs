//! Tests in which one side has choices, and resolves them to match the other.

use std::cell::Cell;

use super::batch_actions::{BatchRun, run_with_legal_actions};
use super::reference::{self, ReferenceRun, run_model};
use super::run_pair::{EarlyEnd, Observed, Runs};
use super::setup::ConformanceTest;
use super::unguided_runs::{ends_of_itself, full_length_run};
use super::witness::{Observation, SearchSetup, Witness, WitnessSearch};
use crate::adapter::{Fault, ModelAdapter, System};
use crate::case::{Requests, Sending};
use crate::closeness::{Conformance, Direction, Judge};
use crate::oracle::Abort;
use crate::sim::{Choices, Halt};
use crate::trace::Trace;
use crate::words::brief;

/// Runs the SUT, and finds the run of the specification that is closest to it.
pub fn spec_follows_sut(
    test: ConformanceTest<'_>,
    spec: &ModelAdapter,
    sut: &mut System<'_>,
) -> Result<Runs, Abort> {
    let search = spec_search(test, spec)?;
    if !test.oracle.setup.sut.can_react() {
        return follow_record(test, &search, sut);
    }
    let mut requests = test.oracle.setup.requests(test.case);
    let mut tracker = None;
    let result = sut.reset(test.case, test.oracle.setup.steps(test.case)).and_then(|()| {
        let tracker =
            tracker.insert(WitnessSearch::new(&search, &Observation::so_far(sut.trace(), &[], 0)));
        run_in_lockstep(test, sut, tracker, &mut requests)
    });
    conclude(test, &search, tracker, Observed::new(sut, result)?, requests.sent, None)
}

/// The two advance together, because what the specification enables depends on what the SUT has done.
fn run_in_lockstep(
    test: ConformanceTest<'_>,
    sut: &mut System<'_>,
    tracker: &mut WitnessSearch<'_>,
    requests: &mut Requests,
) -> Result<(), Fault> {
    let setup = &test.oracle.setup;
    let steps = setup.steps(test.case);
    let mut boundary = 0;
    while !(test.cancelled)() {
        while let Some(action) = requests.send_next(boundary, |action, sent| {
            let observation = Observation::so_far(sut.trace(), sent, boundary);
            tracker.follow(&observation);
            tracker.enables(action, &observation)
        }) {
            sut.action(test.case, action)?;
        }
        if boundary == steps {
            break;
        }
        let mut next = requests.next_due(boundary + 1);
        // A waiting request need not be tried while neither side can move towards enabling it.
        let sut_quiet_until = sut.quiet_until();
        if next == boundary + 1 && sut_quiet_until > next {
            let is_waiting =
                |name: &str| requests.is_waiting(name, &setup.interface.input_actions, boundary);
            let observation = Observation::so_far(sut.trace(), &requests.sent, boundary);
            let quiet_until = tracker.quiet_until(&observation, is_waiting).min(sut_quiet_until);
            next = quiet_until.min(requests.next_arrival(boundary)).max(next);
        }
        boundary = next.min(steps);
        sut.advance(test.case, boundary, test.cancelled)?;
    }
    Ok(())
}

/// Judges a SUT that cannot react, as far as its input actions were legal.
fn follow_record<'a>(
    test: ConformanceTest<'_>,
    search: &'a SearchSetup<'a>,
    sut: &mut System<'_>,
) -> Result<Runs, Abort> {
    let setup = &test.oracle.setup;
    let BatchRun { observed, sent, legal, tracker } = run_with_legal_actions(test, search, sut)?;
    let illegal = sent.get(legal).copied();
    let end = illegal.map(|sending| setup.grid.time(sending.boundary));
    let mut runs = conclude(test, search, Some(tracker), observed, sent[..legal].to_vec(), end)?;
    runs.reference.sent = sent;
    runs.unspecified_from = illegal.map(|sending| {
        let name = &setup.interface.input_actions[sending.action];
        let time = setup.grid.time(sending.boundary);
        let why = format!(
            "the SUT cannot react, and was sent {name} at t = {} where that was not enabled",
            brief(time)
        );
        EarlyEnd { time: time - setup.grid.step(), why }
    });
    Ok(runs)
}

/// Sets up the search among the runs of the specification.
pub(super) fn spec_search<'a>(
    test: ConformanceTest<'a>,
    spec: &'a ModelAdapter,
) -> Result<SearchSetup<'a>, Abort> {
    let oracle = test.oracle;
    // A tolerance that is a share of the reference's range needs that range before there is a reference.
    let needs_range =
        oracle.conformance.tolerances.iter().any(|tolerance| tolerance.of_range > 0.0);
    let typical = if needs_range {
        run_model(&oracle.setup, spec, Choices::Earliest, test.case, test.cancelled)?.trace
    } else {
        Trace::new(oracle.setup.interface.outputs.clone())
    };
    Ok(search_setup(test, spec, &typical, Direction::SutInSpec))
}

/// Follows the rest of what was observed, up to its early `end` if it has one, and picks the closest run.
pub(super) fn conclude<'a>(
    test: ConformanceTest<'_>,
    search: &'a SearchSetup<'a>,
    tracker: Option<WitnessSearch<'a>>,
    observed: Observed,
    sent: Vec<Sending>,
    end: Option<f64>,
) -> Result<Runs, Abort> {
    let spec = search.adapter;
    let end = observed.fault.as_ref().map(Fault::time).or(end);
    let observation = whole(test, &observed.trace, &sent, end);
    let mut tracker = tracker.unwrap_or_else(|| WitnessSearch::new(search, &observation));
    tracker.follow(&observation);
    let Witness { recording, halt, is_legal } =
        closest(test, &tracker, &observation, Direction::SutInSpec)
            .map_err(|halt| halt.map_or(Abort::Cancelled, |halt| reference::broken(spec, &halt)))?;
    let witness = ReferenceRun {
        trace: recording.trace,
        path: Some(recording.path),
        sent,
        halt,
        ended_at: None,
        delays_used: 0,
        ignored_an_input: !is_legal,
    };
    // Following a SUT that lets its last chance pass may lead into a time lock or into Zeno behaviour.
    // That is the SUT's fault if the specification could have got through.
    let is_stuck = witness
        .path
        .as_ref()
        .is_some_and(|path| ends_of_itself(witness.halt.as_ref(), path, &test.oracle.conformance));
    let through = if is_stuck { full_length_run(test, spec, &witness.sent)? } else { None };
    let reference = through.unwrap_or(witness);
    Ok(Runs {
        search_cut_off: tracker.was_cut_off(),
        search_was_costly: tracker.was_costly(),
        may_pass: is_legal,
        ..Runs::new(observed, reference)
    })
}

/// Finds the run of a SUT that is a model which is closest to the reference.
pub fn sut_follows_spec(
    test: ConformanceTest<'_>,
    sut: &ModelAdapter,
    reference: ReferenceRun,
) -> Runs {
    let search = search_setup(test, sut, &reference.trace, Direction::SpecInSut);
    let end = reference.halt.as_ref().map(|halt| halt.time);
    let observation = whole(test, &reference.trace, &reference.sent, end);
    let mut tracker = WitnessSearch::new(&search, &observation);
    tracker.follow(&observation);
    let (trace, halt) = match closest(test, &tracker, &observation, Direction::SpecInSut) {
        Ok(witness) => (witness.recording.trace, witness.halt),
        Err(halt) => (Trace::new(test.oracle.setup.interface.outputs.clone()), halt),
    };
    let observed = Observed { trace, fault: halt.as_ref().map(Fault::halted), delays_used: 0 };
    Runs {
        search_cut_off: tracker.was_cut_off(),
        search_was_costly: tracker.was_costly(),
        ..Runs::new(observed, reference)
    }
}

/// `typical` is a trace whose signals span about as much as the reference's will.
fn search_setup<'a>(
    test: ConformanceTest<'a>,
    follower: &'a ModelAdapter,
    typical: &Trace,
    direction: Direction,
) -> SearchSetup<'a> {
    let setup = &test.oracle.setup;
    SearchSetup {
        adapter: follower,
        interface: &setup.interface,
        case: test.case,
        grid: setup.grid,
        conformance: &test.oracle.conformance,
        spans: (0..setup.interface.outputs.len()).map(|signal| typical.span(signal)).collect(),
        must_accept: direction == Direction::SutInSpec,
        most_candidates: test.oracle.most_candidates,
        effort: test.effort,
        work: Cell::new(0),
        cancelled: test.cancelled,
    }
}

/// A trace with an early `end` is still followed for τ more, in case the follower ends there too.
fn whole<'a>(
    test: ConformanceTest<'_>,
    trace: &'a Trace,
    sent: &'a [Sending],
    end: Option<f64>,
) -> Observation<'a> {
    let setup = &test.oracle.setup;
    let tau = test.oracle.tau();
    let end = end.unwrap_or(f64::INFINITY);
    let steps = setup.steps(test.case).min(setup.grid.index_until(end + tau).saturating_add(1));
    let judged_until = test.duration().min(end - tau - setup.grid.step());
    Observation { trace, sent, steps, judged_until: Some(judged_until) }
}

/// The first witness that passes, or else the first. The error is why the follower has no run at all.
fn closest(
    test: ConformanceTest<'_>,
    tracker: &WitnessSearch<'_>,
    observation: &Observation<'_>,
    direction: Direction,
) -> Result<Witness, Option<Halt>> {
    let mut witnesses = tracker.witnesses()?;
    // A run that ends early is a witness only if no run of full length exists.
    let ends_early = |witness: &Witness| {
        ends_of_itself(witness.halt.as_ref(), &witness.recording.path, &test.oracle.conformance)
    };
    if direction == Direction::SutInSpec && !witnesses.iter().all(ends_early) {
        witnesses.retain(|witness| !ends_early(witness));
    }
    let passes = |witness: &Witness| {
        let end = witness.halt.as_ref().map_or(f64::INFINITY, |halt| halt.time - test.oracle.tau());
        let duration = end.min(observation.judged_until.unwrap_or(end));
        let conformance = Conformance { duration, ..test.oracle.conformance.clone() };
        let judge = match direction {
            Direction::SutInSpec => {
                Judge::new(&witness.recording.trace, observation.trace, &conformance)
            }
            Direction::SpecInSut => {
                Judge::new(observation.trace, &witness.recording.trace, &conformance)
            }
        };
        witness.is_legal && judge.first_violation().is_none()
    };
    let best =
        if witnesses.len() == 1 { 0 } else { witnesses.iter().position(passes).unwrap_or(0) };
    Ok(witnesses.swap_remove(best))
}
