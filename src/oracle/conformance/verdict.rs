//! From the two runs of a test to its verdict.
//!
//! Three times decide how much of the runs is compared:
//!
//! 1. The *horizon* is τ after the case's duration, as the last rows need partners up to there.
//!    Whatever happens later does not count.
//! 2. The specification may end early. The test is then *specified until* τ before that end.
//! 3. The SUT may break down. The traces are then *compared until* τ and a step before it does.
//!    The same holds if only one side asks to end the simulation.

use super::hioco_failure;
use super::normal_end::NormalEnd;
use super::reference;
use super::run_pair::{EarlyEnd, Runs};
use super::setup::{ConformanceOracle, ConformanceTest};
use super::wording::Wording;
use crate::adapter::{Fault, FaultKind};
use crate::closeness::{Conformance, Judge, Mismatch, Relation, Side};
use crate::oracle::{Abort, breakdown};
use crate::report::{FailureKind, Violation};
use crate::sim::{Firing, Halt, HaltCause};
use crate::trace::Trace;
use crate::words::{brief, count};

pub struct Decision {
    pub violation: Option<Violation>,
    /// What the violation words, unless the SUT has broken down.
    pub mismatch: Option<Mismatch>,
    pub deviation: f64,
    /// The relation as it was applied, with the duration that was compared.
    pub conformance: Conformance,
    pub specified_until: f64,
    /// Why that is before the end of the case.
    pub cut_short: Option<String>,
    /// When both sides ended the simulation, if that is before the end of the case.
    pub ended_at: Option<f64>,
}

/// Compares the runs. It is an error if the specification breaks down and the SUT has not failed by then.
pub fn decide(test: ConformanceTest<'_>, runs: &Runs) -> Result<Decision, Abort> {
    let oracle = test.oracle;
    let duration = test.duration();
    let grid = oracle.setup.grid;
    let tau = oracle.tau();

    // Runs go further if the degree is asked for, and must come to the same verdict.
    let horizon = oracle.horizon(duration);
    let halt = runs.reference.halt.as_ref().filter(|halt| halt.time <= horizon);
    let spec_end = specification_end(oracle, runs, halt, horizon);
    let specified_until = spec_end.as_ref().map_or(duration, |end| duration.min(end.time - tau));

    // A SUT that jumps past the bound has failed, unless the specification ends early too.
    let sut_bound = past_jump_bound(oracle, &runs.observed.trace);
    let too_many_jumps = sut_bound
        .as_ref()
        .filter(|_| spec_end.is_none())
        .map(|end| Fault::past_jump_bound(&end.why, end.time));
    let breakdown = fault_by(horizon, test, runs)
        .into_iter()
        .chain(&too_many_jumps)
        .filter(|fault| is_held_against_sut(fault, halt, specified_until))
        .min_by(|a, b| a.time().total_cmp(&b.time()));
    let compared_until = breakdown
        .map_or(specified_until, |fault| specified_until.min(fault.time() - tau - grid.step()));
    let end =
        NormalEnd::of(runs, tau).filter(|end| end.time <= specified_until && end.time < horizon);
    let one_sided = end.as_ref().and_then(|end| end.violation(tau));
    let compared_until = one_sided
        .as_ref()
        .map_or(compared_until, |end| compared_until.min(end.time - tau - grid.step()));

    let conformance = relation_until(compared_until, oracle, spec_end.as_ref(), sut_bound.as_ref());
    let (deviation, mismatch) = compare(runs, &conformance, breakdown);
    let deviation = if one_sided.is_some() { f64::INFINITY } else { deviation };
    let violation = match (&mismatch, breakdown) {
        (Some(mismatch), _) => Some(of_mismatch(test, runs, &conformance, mismatch)),
        (None, Some(fault)) => {
            Some(with_mode(breakdown::violation_of(fault), Moment::Before, oracle, runs))
        }
        (None, None) => one_sided.map(|end| with_mode(end, Moment::Before, oracle, runs)),
    };

    if let (None, Some(halt), Some(spec)) = (&violation, halt, oracle.spec.model())
        && halt.cause != HaltCause::Zeno
    {
        return Err(reference::broken(spec, halt));
    }
    let cut_short = spec_end.filter(|_| specified_until < duration).map(|end| end.why);
    let mismatch = mismatch.filter(|_| breakdown.is_none());
    let ended_at = end.map(|end| end.time).filter(|&time| violation.is_none() && time < duration);
    Ok(Decision {
        violation,
        mismatch,
        deviation,
        conformance,
        specified_until,
        cut_short,
        ended_at,
    })
}

/// The SUT's breakdown, if it comes by the horizon. A system is shut down in its last step, so what
/// goes wrong there counts however late that is.
fn fault_by<'r>(horizon: f64, test: ConformanceTest<'_>, runs: &'r Runs) -> Option<&'r Fault> {
    let setup = &test.oracle.setup;
    let last = setup.grid.time(setup.steps(test.case));
    let counts = |fault: &&Fault| fault.time() <= horizon || fault.time() >= last;
    runs.observed.fault.as_ref().filter(|fault| !fault.is_normal_end()).filter(counts)
}

/// The relation for rows up to `duration`. `sut_bound` is where the SUT passes the bound on jumps.
///
/// If it does so well before the specification ends, the bound is lifted, or nothing that the SUT
/// does in between would be accused. The last step is then left out, as a partner may lie past that end.
fn relation_until(
    duration: f64,
    oracle: &ConformanceOracle,
    spec_end: Option<&EarlyEnd>,
    sut_bound: Option<&EarlyEnd>,
) -> Conformance {
    let bounded = Conformance { duration, ..oracle.conformance.clone() };
    let Some((spec_end, sut_bound)) = spec_end.zip(sut_bound) else { return bounded };
    let duration = duration.min(spec_end.time - oracle.tau() - oracle.setup.grid.step());
    if sut_bound.time <= duration {
        Conformance { duration, max_jumps: None, ..bounded }
    } else {
        bounded
    }
}

/// Where the specification stops saying what is right, if it does by the horizon: it passes the jump
/// bound or halts, or the runs say so.
fn specification_end(
    oracle: &ConformanceOracle,
    runs: &Runs,
    halt: Option<&Halt>,
    horizon: f64,
) -> Option<EarlyEnd> {
    let halted = halt.map(|halt| EarlyEnd { time: halt.time, why: halt.to_string() });
    let own_end =
        past_jump_bound(oracle, &runs.reference.trace).filter(|end| end.time <= horizon).or(halted);
    own_end
        .into_iter()
        .chain(runs.unspecified_from.clone())
        .min_by(|a, b| a.time.total_cmp(&b.time))
}

fn past_jump_bound(oracle: &ConformanceOracle, trace: &Trace) -> Option<EarlyEnd> {
    let bound = oracle.conformance.max_jumps?;
    let time = trace.times()[trace.row_past_jumps(bound)?];
    Some(EarlyEnd {
        time,
        why: format!("more than {} by t = {}", count(bound, "jump"), brief(time)),
    })
}

/// A SUT may do as its specification does: jump without end where that is cut short, or break down
/// where that breaks down. Any other fault counts, wherever it comes.
fn is_held_against_sut(fault: &Fault, halt: Option<&Halt>, specified_until: f64) -> bool {
    let spec_breaks_down = halt.is_some_and(|halt| halt.cause != HaltCause::Zeno);
    match fault.kind() {
        FaultKind::Zeno => fault.time() <= specified_until,
        _ => !spec_breaks_down || fault.time() < specified_until,
    }
}

/// The deviation, and the mismatch if that is what is to be reported.
fn compare(
    runs: &Runs,
    conformance: &Conformance,
    breakdown: Option<&Fault>,
) -> (f64, Option<Mismatch>) {
    let judge = Judge::new(&runs.reference.trace, &runs.observed.trace, conformance);
    match breakdown.map(Fault::kind) {
        None => {
            let deviation = judge.deviation();
            (deviation, if deviation > 1.0 { judge.first_violation() } else { None })
        }
        // Endless jumps may just follow from an earlier fault.
        Some(FaultKind::Zeno) => (f64::INFINITY, judge.first_violation()),
        // A crash is the news, whatever came before it.
        Some(_) => (f64::INFINITY, None),
    }
}

fn of_mismatch(
    test: ConformanceTest<'_>,
    runs: &Runs,
    conformance: &Conformance,
    mismatch: &Mismatch,
) -> Violation {
    let wording = Wording {
        reference: &runs.reference.trace,
        test: &runs.observed.trace,
        conformance,
        names: ["specification", "SUT"],
    };
    let mut violation = wording.violation(mismatch);
    if test.oracle.conformance.relation == Relation::Hioco {
        hioco_failure::explain(&mut violation, test.oracle, test.case, &runs.observed.trace);
    }
    // A row holds the values after its jump. A missing action belongs to the mode that it leaves.
    let is_missing_action =
        violation.kind != FailureKind::Value && mismatch.accused == Side::Reference;
    let moment = if is_missing_action { Moment::Before } else { Moment::After };
    with_mode(violation, moment, test.oracle, runs)
}

/// A side of the jumps at one instant.
#[derive(PartialEq)]
enum Moment {
    Before,
    After,
}

/// Adds the mode that the specification is in at the violation, if it is a model.
fn with_mode(
    violation: Violation,
    moment: Moment,
    oracle: &ConformanceOracle,
    runs: &Runs,
) -> Violation {
    let (Some(spec), Some(path)) = (oracle.spec.model(), &runs.reference.path) else {
        return violation;
    };
    // A missing action may be only one of several jumps at its instant.
    let is_missing = |firing: &Firing| {
        violation.kind == FailureKind::MissingAction
            && firing.time == violation.time
            && spec.model.transitions[firing.transition].action_name()
                == violation.action.as_deref()
    };
    let mode = path.mode_left(&spec.model, is_missing).unwrap_or_else(|| match moment {
        Moment::Before => path.mode_before(&spec.model, violation.time),
        Moment::After => path.mode_after(&spec.model, violation.time),
    });
    Violation { mode: Some(mode), ..violation }
}
