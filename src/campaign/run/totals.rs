//! Adds up the results of tests, and sorts their failures into groups.

use std::path::PathBuf;

use crate::case::Case;
use crate::oracle::{Abort, FailedTest, Outcome, Statistics, Summary};
use crate::report::{Report, Verdict};
use crate::words::count;

/// The most different failures that are kept. Each is shrunk, and nobody reads more.
const MOST_GROUPS: usize = 50;

/// What is kept of one test.
pub struct TestResult {
    statistics: Statistics,
    failures: Vec<FailedTest>,
    /// Whether it was a saved case that had to be run for longer to be judged.
    pub is_lengthened: bool,
    /// The file of its case, if that is a regression.
    pub file: Option<PathBuf>,
}

impl TestResult {
    pub fn of(case: &Case, outcome: Outcome) -> Self {
        Self {
            statistics: outcome.statistics(case),
            failures: outcome.into_failures(),
            is_lengthened: false,
            file: None,
        }
    }

    pub fn has_failed(&self) -> bool {
        !self.failures.is_empty()
    }

    /// Whether it has a failure that is not marginal.
    pub fn has_failed_plainly(&self) -> bool {
        self.failures.iter().any(|failure| failure.violation.marginal.is_none())
    }
}

/// The tests that failed in one way: with one kind, signal, action or requirement, and mode.
pub struct FailureGroup {
    pub first: FailedTest,
    pub found_at_test: u64,
    /// The file of that test's case, if it is a regression.
    pub found_in: Option<PathBuf>,
    pub tests: u64,
}

impl FailureGroup {
    fn is_marginal(&self) -> bool {
        self.first.violation.marginal.is_some()
    }
}

#[derive(Default)]
pub struct Totals {
    summary: Summary,
    pub groups: Vec<FailureGroup>,
    ungrouped: u64,
    lengthened: u64,
    /// What ended the campaign, if it was not a result.
    pub abort: Option<(Abort, Case)>,
}

impl Totals {
    pub fn new(summary: Summary) -> Self {
        Self { summary, ..Self::default() }
    }

    pub fn tests(&self) -> u64 {
        self.summary.tests
    }

    /// Returns whether the test failed in a new way.
    pub fn add(&mut self, result: TestResult) -> bool {
        self.summary.add(result.statistics);
        self.lengthened += u64::from(result.is_lengthened);
        let known_groups = self.groups.len();
        for failure in result.failures {
            let is_like = |group: &&mut FailureGroup| {
                let known = &group.first.violation;
                known.is_like(&failure.violation) && known.mode == failure.violation.mode
            };
            if let Some(group) = self.groups.iter_mut().find(is_like) {
                group.tests += 1;
            } else if self.groups.len() == MOST_GROUPS {
                self.ungrouped += 1;
            } else {
                self.groups.push(FailureGroup {
                    first: failure,
                    found_at_test: self.tests(),
                    found_in: result.file.clone(),
                    tests: 1,
                });
            }
        }
        self.groups.len() > known_groups
    }

    /// The groups that are reported: all if the campaign keeps going, and else the first that is
    /// marginal and the first that is not. They are in the order in which they were found.
    pub fn reported_groups(&self, keeps_going: bool) -> Vec<&FailureGroup> {
        let mut reported: Vec<&FailureGroup> = Vec::new();
        for group in &self.groups {
            if keeps_going
                || reported.iter().all(|known| known.is_marginal() != group.is_marginal())
            {
                reported.push(group);
            }
        }
        reported
    }

    /// The report so far, but for its list of failures.
    pub fn report(&self) -> Report {
        let mut report = self.summary.report();
        if !self.groups.is_empty() {
            report.verdict = Verdict::Fail;
        }
        if self.lengthened > 0 {
            let cases = count(self.lengthened, "saved case");
            report.notes.push(format!(
                "{cases} ended too soon to decide the requirements, and ran again for the campaign's duration"
            ));
        }
        if self.ungrouped > 0 {
            let tests = count(self.ungrouped, "test");
            report.notes.push(format!("{tests} failed in yet other ways than these {MOST_GROUPS}"));
        }
        report
    }
}
