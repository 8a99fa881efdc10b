//! Tries a campaign's systems: do they start, give every output, and repeat themselves?

use super::findings::{Findings, Level};
use crate::campaign::{Control, Plan, Role};
use crate::case::Case;
use crate::closeness::{ActionMatching, Conformance, Judge, Tolerance};
use crate::error::Result;
use crate::oracle::{Abort, Outcome};
use crate::search;
use crate::trace::Trace;
use crate::words::{brief, quoted};

/// Each of so many cases is run on a new instance, and again after the others.
const CASES: usize = 3;
/// Two runs of one case may differ by this share, as sums may be taken in another order.
const ROUNDING: f64 = 1e-9;

/// Runs a few cases twice each. The error is that of a system which cannot be started.
pub fn check_systems(plan: &Plan, control: &Control<'_>, findings: &mut Findings) -> Result<()> {
    let cases: Vec<Case> = search::sample_cases(&plan.space).take(CASES).collect();
    let cancelled = || control.is_stopped();
    let mut used = plan.tester();
    let on_new = cases.iter().map(|case| plan.tester().run(case, &cancelled));
    let on_used = cases.iter().map(|case| used.run(case, &cancelled));
    let mut outcomes = Vec::new();
    for result in on_new.chain(on_used) {
        let outcome = match result {
            Ok(outcome) => outcome,
            Err(Abort::Cancelled) => return Ok(()),
            // The exploration has reported what is wrong with a model.
            Err(Abort::Specification(_)) if findings.worst() == Some(Level::Error) => return Ok(()),
            Err(Abort::Setup(error) | Abort::Specification(error)) => return Err(error),
        };
        if let Some(violation) =
            outcome.violations().find(|violation| violation.kind.is_breakdown())
        {
            let case = outcome.run.case.describe(&plan.setup.interface);
            findings.add(
                Level::Failure,
                "adapter",
                format!("{}\nwith {case}\n{}", violation.headline, violation.detail),
            );
            return Ok(());
        }
        outcomes.push(outcome);
    }
    check_traces(plan, Role::Sut, &outcomes, findings);
    // A specification that follows the SUT is only as steady as that.
    if plan.conformance.as_ref().is_some_and(|oracle| oracle.following.is_none()) {
        check_traces(plan, Role::Spec, &outcomes, findings);
    }
    Ok(())
}

/// The first half of the `outcomes` is of new instances, and the second of the same cases on a used one.
fn check_traces(plan: &Plan, role: Role, outcomes: &[Outcome], findings: &mut Findings) {
    let runs: Vec<(&Case, &Trace)> = outcomes
        .iter()
        .filter_map(|outcome| Some((&outcome.run.case, trace_of(role, outcome)?)))
        .collect();
    let (fresh, again) = runs.split_at(runs.len() / 2);
    let describe = |case: &Case| case.describe(&plan.setup.interface);
    let parting = fresh
        .iter()
        .zip(again)
        .find_map(|(&(case, a), &(_, b))| Some((case, first_difference(a, b)?)));
    if let Some((case, time)) = parting {
        let message = format!(
            "the {role} does not repeat itself after a reset: two runs of one case part at t = {}\n\
             with {}\n\
             does it keep state across a reset, or use chance or a clock?",
            brief(time),
            describe(case),
        );
        findings.add(Level::Failure, "repeat", message);
    }
    for (signal, output) in plan.setup.interface.outputs.iter().enumerate() {
        let first_nan = |&(case, trace): &(_, &Trace)| {
            let row = trace.column(signal).iter().position(|value| value.is_nan())?;
            Some((case, trace.times()[row]))
        };
        if let Some((case, time)) = fresh.iter().find_map(first_nan) {
            let message = format!(
                "the {role} gives NaN for {} at t = {}\nwith {}",
                quoted(&output.name),
                brief(time),
                describe(case)
            );
            findings.add(Level::Failure, "nan", message);
        }
    }
}

fn trace_of(role: Role, outcome: &Outcome) -> Option<&Trace> {
    match role {
        Role::Spec => outcome.expected(),
        Role::Sut => Some(&outcome.run.trace),
    }
}

fn first_difference(a: &Trace, b: &Trace) -> Option<f64> {
    let tolerance = Tolerance { relative: ROUNDING, of_range: ROUNDING, ..Tolerance::default() };
    let exact = Conformance::new(0.0, vec![tolerance; a.signals().len()]);
    let conformance = Conformance { actions: ActionMatching::Ordered, ..exact };
    Judge::new(a, b, &conformance).first_violation().map(|mismatch| mismatch.time)
}
