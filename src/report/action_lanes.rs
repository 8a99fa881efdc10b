//! The actions of a failing run, by who took them and when. The terminal and the page both draw them.

use super::Evidence;
use crate::trace::{Origin, Trace};
use crate::words::printable;

/// More names than this at one instant are a loop that ran away, and are only counted.
const MOST_NAMES: usize = 50;

/// Who took the actions of a lane.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Actor {
    Tester,
    Reference,
    Sut,
}

pub struct ActionLane<'a> {
    pub actor: Actor,
    pub title: &'static str,
    /// In order of time.
    pub instants: Vec<Simultaneous<'a>>,
}

/// The actions at one time, in the order in which they were taken.
pub struct Simultaneous<'a> {
    pub time: f64,
    pub names: Vec<&'a str>,
}

impl Simultaneous<'_> {
    /// "STOP, FLIP", or "PACE ×45".
    pub fn label(&self) -> String {
        let mut repeats = self.names.chunk_by(|a, b| a == b);
        let shown = repeats.by_ref().take(MOST_NAMES).map(|same| match same.len() {
            1 => printable(same[0]),
            times => format!("{} ×{times}", printable(same[0])),
        });
        let shown = shown.collect::<Vec<_>>().join(", ");
        match repeats.map(<[_]>::len).sum::<usize>() {
            0 => shown,
            more => format!("{shown} and {more} more"),
        }
    }

    pub fn has(&self, action: Option<&str>) -> bool {
        action.is_some_and(|name| self.names.contains(&name))
    }
}

impl Evidence {
    /// The lane of the input actions, if there are any, and then those of the two sides. If either
    /// side acts both have a lane, since an empty one may be the failure.
    pub(super) fn action_lanes(&self) -> Vec<ActionLane<'_>> {
        let expected = self.expected_trace();
        // A SUT that broke down may have recorded fewer inputs than it was to get.
        let inputs = expected.into_iter().chain([&self.sut]);
        let inputs = inputs.map(|trace| instants(trace, Origin::Tester)).max_by_key(Vec::len);
        let mut lanes = Vec::new();
        if let Some(instants) = inputs.filter(|instants| !instants.is_empty()) {
            lanes.push(ActionLane { actor: Actor::Tester, title: "sent", instants });
        }
        let expected = expected.map(|trace| (Actor::Reference, self.expected_label(), trace));
        let sides = expected.into_iter().chain([(Actor::Sut, self.sut_label(), &self.sut)]);
        let sides = sides.map(|(actor, title, trace)| ActionLane {
            actor,
            title,
            instants: instants(trace, Origin::System),
        });
        let sides: Vec<_> = sides.collect();
        if sides.iter().any(|lane| !lane.instants.is_empty()) {
            lanes.extend(sides);
        }
        lanes
    }
}

fn instants(trace: &Trace, origin: Origin) -> Vec<Simultaneous<'_>> {
    let mut instants: Vec<Simultaneous<'_>> = Vec::new();
    for action in trace.action_rows().iter().filter(|action| action.origin == origin) {
        let time = trace.times()[action.row];
        match instants.last_mut().filter(|last| last.time == time) {
            Some(last) => last.names.push(&action.name),
            None => instants.push(Simultaneous { time, names: vec![&action.name] }),
        }
    }
    instants
}

/// Up to `most` consecutive items of a list in order of time, with `time` as near to their middle as
/// can be.
pub fn nearest<T>(items: &[T], time_of: impl Fn(&T) -> f64, time: f64, most: usize) -> &[T] {
    let middle = items.partition_point(|item| time_of(item) < time);
    let end = items.len().min(middle.saturating_sub(most / 2) + most);
    &items[end.saturating_sub(most)..end]
}
