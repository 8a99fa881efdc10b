//! Adds up tests in the order of their numbers, whatever order they finish in. That is what makes
//! a seed give one report with any number of workers.

use std::collections::BTreeMap;

use crate::case::Case;
use crate::drive::{Abort, Outcome, Rig};
use crate::report::{Report, Unreached, Verdict};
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
}

pub enum Ending {
    Failed(Box<Outcome>),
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
    modes: Vec<bool>,
    transitions: Vec<bool>,
    ending: Option<Ending>,
}

impl Ledger {
    pub fn new(rig: &Rig) -> Self {
        let (modes, transitions) = rig
            .spec
            .model()
            .map_or((0, 0), |spec| (spec.model.modes.len(), spec.model.transitions.len()));
        Self { modes: vec![false; modes], transitions: vec![false; transitions], ..Self::default() }
    }

    pub fn entry(result: Result<Outcome, Abort>, case: Case) -> Entry {
        match result {
            Ok(outcome) => {
                let Outcome { deviation, is_judged, ref cut_short, ref path, .. } = outcome;
                let tally = Tally {
                    deviation,
                    is_judged,
                    cut_short: cut_short.clone(),
                    path: path.clone(),
                };
                Entry {
                    tally: Some(tally),
                    ending: outcome.symptom.is_some().then(|| Ending::Failed(Box::new(outcome))),
                }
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
        if let Some(path) = tally.path.filter(|_| tally.is_judged) {
            self.modes[path.initial_mode] = true;
            for hop in path.hops {
                (self.modes[hop.target], self.transitions[hop.transition]) = (true, true);
            }
        }
    }

    /// What ended the campaign. If Ctrl-C cut a test off, a later one may have failed meanwhile.
    pub fn take_ending(&mut self) -> Option<Ending> {
        if matches!(self.ending, None | Some(Ending::Aborted(Abort::Cancelled, _)))
            && let Some(entry) = std::mem::take(&mut self.early)
                .into_values()
                .find(|entry| matches!(entry.ending, Some(Ending::Failed(_))))
        {
            self.count(entry);
        }
        self.ending.take()
    }

    /// The report so far, without any failure.
    pub fn report(&self, rig: &Rig) -> Report {
        let unreached = rig.spec.model().map(|spec| Unreached {
            modes: missed(spec.model.modes.iter().map(|mode| &mode.name), &self.modes),
            transitions: missed(
                spec.model.transitions.iter().map(|transition| &transition.label),
                &self.transitions,
            ),
        });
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
            unreached,
            notes,
            ..Report::new(verdict, self.deviation)
        }
    }
}

fn missed<'a>(names: impl Iterator<Item = &'a String>, reached: &[bool]) -> Vec<String> {
    names.zip(reached).filter(|(_, reached)| !**reached).map(|(name, _)| name.clone()).collect()
}
