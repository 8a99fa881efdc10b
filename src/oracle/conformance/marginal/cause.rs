//! Says why a failure is marginal: which guard or tie decides it, and by how much.

use std::collections::BTreeMap;

use super::moves::{Inputs, Move};
use super::nearby::NearbyRuns;
use super::search::Explanation;
use crate::closeness::Mismatch;
use crate::model::{Model, StateKind};
use crate::oracle::conformance::nearness::TIME;
use crate::oracle::conformance::reference::{Nudge, ReferenceRun};
use crate::report::Marginal;
use crate::sim::Firing;
use crate::words::{brief, exact, quoted, rounded};

/// The margin that is suggested is this many times what the failure needs, as the next may need more.
const HEADROOM: f64 = 1.5;
/// A timer that is moved by less than this share of a step has only had a tie broken.
const HAIR: f64 = 0.01;

/// The cause of a marginal failure in words, and the least margin that accepts it.
pub fn describe(
    nearby: &NearbyRuns<'_, '_>,
    unmoved: &ReferenceRun,
    explanation: &Explanation,
    mismatch: &Mismatch,
) -> Marginal {
    let (condition, name, needed) = match explanation.least {
        Move::Shift { inputs, steps } => {
            let time = nearby.test.oracle.setup.grid.time(steps.unsigned_abs());
            let direction = if steps > 0 { "later" } else { "earlier" };
            (
                format!("{} {} {direction}", shifted_inputs(nearby, inputs), exact(time)),
                TIME.to_owned(),
                time,
            )
        }
        Move::Nudge(nudge) => describe_nudge(nearby, nudge),
        Move::SinglePrecision => {
            ("its inputs are rounded to single precision".to_owned(), TIME.to_owned(), 0.0)
        }
    };
    let subject = nearby.model().and_then(|spec| {
        deciding_transition(&spec.model, nearby, unmoved, &explanation.run, mismatch)
    });
    let subject = subject.unwrap_or_else(|| match name.as_str() {
        TIME => "it turns on a tie in time".to_owned(),
        _ => "the flow is near a watershed".to_owned(),
    });
    Marginal {
        cause: format!("{subject}; the specification agrees with the SUT if {condition}"),
        margin: BTreeMap::from([(name, needed)]),
    }
}

/// "the change of `u` at t = 1 comes".
fn shifted_inputs(nearby: &NearbyRuns<'_, '_>, inputs: Inputs) -> String {
    let interface = &nearby.test.oracle.setup.interface;
    let signal_name = |signal: usize| quoted(&interface.inputs[signal].name);
    match inputs {
        Inputs::All => "all inputs come".to_owned(),
        Inputs::Signal(signal) => format!("the changes of {} come", signal_name(signal)),
        Inputs::Rises(signal) => format!("the rises of {} come", signal_name(signal)),
        Inputs::Falls(signal) => format!("the falls of {} come", signal_name(signal)),
        Inputs::Point { signal, point } => {
            let (time, _) = nearby.case.signals[signal].points[point];
            format!("the change of {} at t = {} comes", signal_name(signal), brief(time))
        }
        Inputs::Action(action) => format!("each {} comes", interface.input_actions[action]),
        Inputs::Sending(place) => {
            let request = nearby.case.actions[place];
            format!(
                "the {} at t = {} comes",
                interface.input_actions[request.action],
                brief(request.time)
            )
        }
    }
}

/// The nudge in words, and the key and the value of a margin that allows it.
fn describe_nudge(
    nearby: &NearbyRuns<'_, '_>,
    Nudge { place, boundary, amount }: Nudge,
) -> (String, String, f64) {
    let grid = nearby.test.oracle.setup.grid;
    let Some(spec) = nearby.model() else { return Default::default() };
    let (name, _) = &spec.model.variables.states[place];
    let at = brief(grid.time(boundary));
    let direction = if amount > 0.0 { "higher" } else { "lower" };
    let size = exact(rounded(amount.abs(), 2));
    match spec.model.state_kinds()[place] {
        StateKind::Timer { rate } => {
            let steps = amount.abs() / rate / grid.step();
            let size = if steps < HAIR { "a hair" } else { &size };
            let words = format!("the timer {} is {size} {direction} from t = {at}", quoted(name));
            (words, TIME.to_owned(), grid.time(steps.ceil() as usize))
        }
        _ => {
            let words = format!("{} is {size} {direction} at t = {at}", quoted(name));
            (words, name.clone(), rounded(HEADROOM * amount.abs(), 2))
        }
    }
}

/// The first firing that the two runs do not share or, failing that, one at the mismatch.
fn deciding_transition(
    model: &Model,
    nearby: &NearbyRuns<'_, '_>,
    unmoved: &ReferenceRun,
    moved: &ReferenceRun,
    mismatch: &Mismatch,
) -> Option<String> {
    let oracle = nearby.test.oracle;
    let slack = oracle.tau().max(nearby.margins.time + oracle.setup.grid.step());
    let until = mismatch.time + slack;
    let unmoved = &unmoved.path.as_ref()?.firings;
    let moved = &moved.path.as_ref()?.firings;
    let is_shared = |(a, b): &(&Firing, &Firing)| {
        a.transition == b.transition && (a.time - b.time).abs() <= slack
    };
    let shared = unmoved.iter().zip(moved).take_while(is_shared).count();
    let named = |firing: &Firing| {
        let transition = &model.transitions[firing.transition];
        let guard = transition
            .guard
            .as_ref()
            .map_or(String::new(), |guard| format!(" (guard {})", quoted(guard)));
        format!("transition {}{guard}", transition.label)
    };
    let first_of =
        |firings: &[Firing]| firings.get(shared).copied().filter(|firing| firing.time <= until);
    Some(match (first_of(unmoved), first_of(moved)) {
        (Some(own), other) if other.is_none_or(|other| own.time <= other.time) => {
            format!("{} only just fires at t = {}", named(&own), brief(own.time))
        }
        (_, Some(other)) => {
            format!("{} only just fails to fire at t = {}", named(&other), brief(other.time))
        }
        (_, None) => {
            let is_near = |firing: &&Firing| (firing.time - mismatch.time).abs() <= slack;
            let firing = unmoved.iter().find(is_near)?;
            format!(
                "{} fires at t = {}, just as what it reads changes",
                named(firing),
                brief(firing.time)
            )
        }
    })
}
