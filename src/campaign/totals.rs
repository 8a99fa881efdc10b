//! Adds up the results of tests.

use crate::case::Case;
use crate::closeness::Degree;
use crate::oracle::conformance::{Abort, Outcome, TestSetup};
use crate::report::{Automaton, Report, Verdict};
use crate::sim::Path;
use crate::words::{count, quoted};

/// The most different failures that are kept.
const MOST_GROUPS: usize = 50;

/// What is kept of one test.
pub struct TestSummary {
    deviation: f64,
    is_judged: bool,
    cut_short: Option<String>,
    /// A signal that passed by being NaN on both sides.
    nan: Option<String>,
    path: Option<Path>,
    degree: Option<Degree>,
    pub failure: Option<Box<Outcome>>,
}

impl TestSummary {
    pub fn of(mut outcome: Outcome, rig: &TestSetup) -> Self {
        Self {
            deviation: outcome.deviation,
            is_judged: outcome.is_judged,
            degree: outcome.degree(rig),
            nan: outcome
                .reference
                .first_nan()
                .filter(|_| outcome.symptom.is_none())
                .map(|nan| nan.0.to_owned()),
            cut_short: outcome.cut_short.take(),
            path: if outcome.symptom.is_some() {
                outcome.path.clone()
            } else {
                outcome.path.take()
            },
            failure: outcome.symptom.is_some().then(|| Box::new(outcome)),
        }
    }
}

/// The tests that failed in one way: with one kind, signal or action, and mode.
pub struct Group {
    pub first: Box<Outcome>,
    pub found_at_test: u64,
    pub tests: u64,
}

#[derive(Default)]
pub struct Totals {
    pub tests: u64,
    judged: u64,
    cut_short: u64,
    first_cut: Option<String>,
    first_nan: Option<(String, u64)>,
    deviation: f64,
    automaton: Option<Automaton>,
    degree: Option<Degree>,
    pub groups: Vec<Group>,
    ungrouped: u64,
    /// What ended the campaign, if it was not a result.
    pub abort: Option<(Abort, Case)>,
}

impl Totals {
    pub fn new(rig: &TestSetup) -> Self {
        Self {
            automaton: rig.spec.model().map(|spec| Automaton::new(&spec.model)),
            ..Self::default()
        }
    }

    /// Returns whether it failed in a new way.
    pub fn count(&mut self, tally: TestSummary) -> bool {
        self.tests += 1;
        self.judged += u64::from(tally.is_judged);
        self.deviation = self.deviation.max(tally.deviation);
        self.cut_short += u64::from(tally.cut_short.is_some());
        self.first_cut = self.first_cut.take().or(tally.cut_short);
        self.first_nan = self.first_nan.take().or(tally.nan.map(|name| (name, self.tests)));
        if let (Some(automaton), Some(path), true) =
            (&mut self.automaton, &tally.path, tally.is_judged)
        {
            automaton.count(path);
        }
        match (&mut self.degree, tally.degree) {
            (Some(degree), Some(more)) => degree.include(&more),
            (degree, more) => *degree = degree.take().or(more),
        }
        let Some(outcome) = tally.failure else { return false };
        let is_like = |group: &&mut Group| {
            group
                .first
                .symptom
                .as_ref()
                .zip(outcome.symptom.as_ref())
                .is_some_and(|(a, b)| a.is_like(b) && a.mode == b.mode)
        };
        if let Some(group) = self.groups.iter_mut().find(is_like) {
            group.tests += 1;
        } else if self.groups.len() == MOST_GROUPS {
            self.ungrouped += 1;
        } else {
            self.groups.push(Group { first: outcome, found_at_test: self.tests, tests: 1 });
            return true;
        }
        false
    }

    /// The report so far, without its failures.
    pub fn report(&self) -> Report {
        let cut = self.first_cut.iter().map(|why| {
            format!(
                "the specification cut {} short; the first by: {why}",
                count(self.cut_short, "test")
            )
        });
        let nan = self.first_nan.iter().map(|(name, test)| {
            format!(
                "{} is NaN on both sides, which counts as equal; first in test {test}",
                quoted(name)
            )
        });
        let more = (self.ungrouped > 0).then(|| {
            format!(
                "{} failed in yet other ways than these {MOST_GROUPS}",
                count(self.ungrouped, "test")
            )
        });
        Report {
            tests: Some(self.tests),
            cut_short: Some(self.cut_short),
            unreached: self.automaton.as_ref().map(Automaton::unreached),
            automaton: self.automaton.clone(),
            degree: self.degree.clone(),
            notes: cut
                .chain(nan)
                .chain(more)
                .chain((self.judged == 0).then(|| "nothing was judged".to_owned()))
                .collect(),
            ..Report::new(Verdict::of(!self.groups.is_empty(), self.judged > 0), self.deviation)
        }
    }
}
