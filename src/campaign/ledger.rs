//! Adds up tests in the order of their numbers, whatever order they finish in. That is what makes
//! a seed give one report with any number of workers.

use std::collections::BTreeMap;

use crate::case::Case;
use crate::drive::{Abort, Outcome, Rig};
use crate::judge::Degree;
use crate::report::{Automaton, Report, Verdict};
use crate::sim::Path;
use crate::words::count;

/// What is kept of one test.
pub struct Entry {
    tally: Option<Tally>,
    ending: Option<Ending>,
}

struct Tally {
    deviation: f64,
    is_judged: bool,
    cut_short: Option<String>,
    path: Option<Path>,
    degree: Option<Degree>,
    failure: Option<Box<Outcome>>,
}

pub enum Ending {
    Failed,
    Aborted(Abort, Case),
}

impl Entry {
    pub fn ends_campaign(&self) -> bool {
        !matches!(self.ending, None | Some(Ending::Aborted(Abort::Cancelled, _)))
    }
}

#[derive(Default)]
pub struct Ledger {
    /// Tests that finished before an earlier one did.
    early: BTreeMap<u64, Entry>,
    tests: u64,
    judged: u64,
    cut_short: u64,
    first_cut: Option<String>,
    deviation: f64,
    automaton: Option<Automaton>,
    degree: Option<Degree>,
    /// With the number of its test. The campaign goes on past it if the degree is wanted.
    failure: Option<(u64, Box<Outcome>)>,
    ending: Option<Ending>,
}

impl Ledger {
    pub fn new(rig: &Rig) -> Self {
        Self {
            automaton: rig.spec.model().map(|spec| Automaton::new(&spec.model)),
            ..Self::default()
        }
    }

    pub fn entry(rig: &Rig, result: Result<Outcome, Abort>, case: Case) -> Entry {
        match result {
            Ok(outcome) => {
                let has_failed = outcome.symptom.is_some();
                let tally = Tally {
                    deviation: outcome.deviation,
                    is_judged: outcome.is_judged,
                    cut_short: outcome.cut_short.clone(),
                    path: outcome.path.clone(),
                    degree: outcome.degree(rig),
                    failure: has_failed.then(|| Box::new(outcome)),
                };
                let ends = has_failed && rig.degree_taus.is_empty();
                Entry { tally: Some(tally), ending: ends.then_some(Ending::Failed) }
            }
            Err(abort) => Entry { tally: None, ending: Some(Ending::Aborted(abort, case)) },
        }
    }

    pub fn tests(&self) -> u64 {
        self.tests
    }

    pub fn add(&mut self, test: u64, entry: Entry) {
        self.early.insert(test, entry);
        while self.ending.is_none()
            && let Some(entry) = self.early.remove(&self.tests)
        {
            self.count(entry);
        }
    }

    fn count(&mut self, Entry { tally, ending }: Entry) {
        self.ending = ending;
        let Some(tally) = tally else { return };
        self.tests += 1;
        self.judged += u64::from(tally.is_judged);
        self.deviation = self.deviation.max(tally.deviation);
        self.cut_short += u64::from(tally.cut_short.is_some());
        self.first_cut = self.first_cut.take().or(tally.cut_short);
        if let (Some(automaton), Some(path), true) =
            (&mut self.automaton, &tally.path, tally.is_judged)
        {
            automaton.count(path);
        }
        match (&mut self.degree, tally.degree) {
            (Some(degree), Some(more)) => degree.include(&more),
            (degree, more) => *degree = degree.take().or(more),
        }
        if let Some(outcome) = tally.failure {
            self.failure.get_or_insert((self.tests, outcome));
        }
    }

    /// What ended the campaign. If Ctrl-C cut a test off, a later one may have failed meanwhile.
    pub fn take_ending(&mut self) -> Option<Ending> {
        if matches!(self.ending, None | Some(Ending::Aborted(Abort::Cancelled, _)))
            && let Some(entry) = std::mem::take(&mut self.early)
                .into_values()
                .find(|entry| matches!(entry.ending, Some(Ending::Failed)))
        {
            self.count(entry);
        }
        self.ending.take()
    }

    pub fn take_failure(&mut self) -> Option<(u64, Box<Outcome>)> {
        self.failure.take()
    }

    /// The report so far, without any failure.
    pub fn report(&self) -> Report {
        let cut = self.first_cut.iter().map(|why| {
            format!(
                "the specification cut {} short; the first by: {why}",
                count(self.cut_short, "test")
            )
        });
        let notes =
            cut.chain((self.judged == 0).then(|| "nothing was judged".to_owned())).collect();
        let verdict = Verdict::of(false, self.judged > 0);
        Report {
            tests: Some(self.tests),
            cut_short: Some(self.cut_short),
            unreached: self.automaton.as_ref().map(Automaton::unreached),
            automaton: self.automaton.clone(),
            degree: self.degree.clone(),
            notes,
            ..Report::new(verdict, self.deviation)
        }
    }
}
