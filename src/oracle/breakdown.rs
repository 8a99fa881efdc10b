//! The oracle that asks only that the SUT does not break down, and keeps to its interface.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::context::TestContext;
use super::judgement::{Details, Judgement};
use super::statistics::Statistics;
use super::sut_run::{Abort, SutRun};
use super::{Oracle, extent};
use crate::adapter::{Fault, FaultKind};
use crate::closeness::Degree;
use crate::report::{FailureKind, Violation};
use crate::trace::{Action, Interface, Namesakes, Trace};
use crate::words::{self, brief};

/// A warning names at most this many undeclared actions.
const MOST_NAMED_ACTIONS: usize = 5;

/// It stands first in a campaign without a specification. With one, conformance judges breakdowns,
/// since the specification may break down at the same point, and leaves the rest to [`beyond_conformance`].
pub struct BreakdownOracle;

impl Oracle for BreakdownOracle {
    fn judge<'a>(&'a self, test: &mut TestContext<'a, '_>) -> Result<Judgement, Abort> {
        let interface = &test.setup.interface;
        let run = test.sut_run()?;
        let violation = match run.breakdown() {
            Some(fault) => Some(violation_of(fault)),
            None => partial_record(run).or_else(|| misspelt_action(&run.trace, interface)),
        };
        let margin = if violation.is_some() { f64::NEG_INFINITY } else { f64::INFINITY };
        let early_end = |time| format!("the SUT ended the simulation at t = {}", brief(time));
        let warning = warning(&run.trace, interface).or(run.early_end().map(early_end));
        let warning = warning.filter(|_| violation.is_none());
        let details = Box::new(BreakdownDetails { warning, conformance: None });
        Ok(Judgement { details, ..Judgement::new(margin, violation) })
    }
}

/// Turns a pass of conformance into a failure if the run breaks down where only the other oracles
/// look. They would take it for a short run, and would not see a misspelt action at all.
///
/// `later` is the time that only they judge, if there is any.
pub fn beyond_conformance(
    pass: Judgement,
    run: &SutRun,
    interface: &Interface,
    later: Option<RangeInclusive<f64>>,
) -> Judgement {
    let in_later_part = later.and_then(|later| match run.breakdown() {
        Some(fault) => later.contains(&fault.time()).then(|| violation_of(fault)),
        None => partial_record(run),
    });
    let violation = in_later_part.or_else(|| misspelt_action(&run.trace, interface));
    if violation.is_none() {
        return pass;
    }
    let details = Box::new(BreakdownDetails { warning: None, conformance: Some(pass.details) });
    Judgement { margin: f64::NEG_INFINITY, violation, details, ..pass }
}

struct BreakdownDetails {
    warning: Option<String>,
    /// Of the pass that a breakdown has overruled. What it reached of the specification still counts.
    conformance: Option<Box<dyn Details>>,
}

impl Details for BreakdownDetails {
    fn evident_after(&self, run: &SutRun, violation: &Violation, _: f64) -> Option<f64> {
        // A shorter test would ask less of a record.
        let is_of_record = run.fault.is_none() && violation.kind == FailureKind::Protocol;
        Some(if is_of_record { run.case.duration } else { violation.time.min(run.case.duration) })
    }

    fn measure(&self, run: &SutRun, statistics: &mut Statistics) {
        if let Some(conformance) = &self.conformance {
            conformance.measure(run, statistics);
            statistics.deviation = f64::INFINITY;
            statistics.degree.iter_mut().for_each(Degree::make_infinite);
        }
        statistics.warning.clone_from(&self.warning);
    }
}

fn partial_record(run: &SutRun) -> Option<Violation> {
    let shortfall =
        extent::shortfall(&run.trace, run.early_end().unwrap_or(run.case.duration), 0.0)?;
    let (first, last) = run.trace.ends();
    let time = if first > run.case.duration - last { 0.0 } else { last.max(0.0) };
    let headline = format!("the SUT's record {shortfall}");
    let detail = "a row counts only if each output has a value in it, or on both sides of it";
    Some(Violation::new(FailureKind::Protocol, time, headline, detail.to_owned()))
}

fn undeclared<'a>(trace: &'a Trace, interface: &Interface) -> impl Iterator<Item = &'a Action> {
    let actions = trace.action_rows().iter();
    actions.filter(|action| action.is_output() && !interface.output_actions.contains(&action.name))
}

fn unknown(name: &str, interface: &Interface) -> String {
    words::unknown("output action", name, &interface.output_actions)
}

/// An action that differs from a declared one only in its spelling would slip past every requirement.
fn misspelt_action(trace: &Trace, interface: &Interface) -> Option<Violation> {
    let mut actions = undeclared(trace, interface).peekable();
    actions.peek()?;
    let declared = Namesakes::new(interface.output_actions.iter().map(|name| &**name));
    let action = actions.find(|action| declared.find(&action.name).is_some())?;
    let time = trace.times()[action.row].max(0.0);
    let headline =
        format!("at t = {} the SUT took an {}", brief(time), unknown(&action.name, interface));
    let detail = "requirements see only the actions of the interface".to_owned();
    Some(Violation {
        action: Some(action.name.to_string()),
        ..Violation::new(FailureKind::UnexpectedAction, time, headline, detail)
    })
}

/// Any other undeclared action may just be of no interest.
fn warning(trace: &Trace, interface: &Interface) -> Option<String> {
    let names: BTreeSet<&str> = undeclared(trace, interface).map(|action| &*action.name).collect();
    let each = names.iter().take(MOST_NAMED_ACTIONS).map(|name| unknown(name, interface));
    let all = each.collect::<Vec<_>>().join(", and an ");
    (!names.is_empty()).then(|| format!("no requirement can see that the SUT took an {all}"))
}

pub fn violation_of(fault: &Fault) -> Violation {
    let (kind, what) = match fault.kind() {
        FaultKind::Timeout => (FailureKind::Timeout, "did not answer in time"),
        _ if fault.is_at_jump_bound() => (FailureKind::Timeout, "goes past `max_jumps`"),
        FaultKind::Zeno => (FailureKind::Timeout, "jumps without end"),
        FaultKind::Protocol => (FailureKind::Protocol, "broke the protocol"),
        _ => (FailureKind::Crash, "crashed"),
    };
    let headline = format!("the SUT {what} at t = {}", brief(fault.time()));
    Violation::new(kind, fault.time(), headline, fault.to_string())
}
