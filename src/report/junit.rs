//! A report as JUnit XML: a suite for each file, and a test for each signal or failure.

use std::collections::HashMap;
use std::io::{self, Write};

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::{Failure, Report, SignalResult, Verdict, text};
use crate::words::printable;

/// A comparison of two files, or a campaign.
struct Suite<'a> {
    name: &'a str,
    verdict: Verdict,
    signals: &'a [SignalResult],
    failures: Vec<&'a Failure>,
    error: Option<String>,
}

impl Report {
    pub(super) fn write_junit(&self, out: impl Write) -> io::Result<()> {
        let mut xml = quick_junit::Report::new("hyconform");
        if self.files.is_empty() {
            let no_verdict = (self.verdict == Verdict::Inconclusive)
                .then(|| format!("no verdict: {}", self.notes.join("; ")));
            let suite = Suite {
                name: self.subject.as_deref().unwrap_or("hyconform"),
                verdict: self.verdict,
                signals: &self.signals,
                failures: self.failures.iter().collect(),
                error: self.error.clone().or(no_verdict),
            };
            let mut suite = suite.build();
            let remarks = self.notes.iter().chain(&self.warnings).cloned();
            let lines: Vec<_> =
                [self.summary()].into_iter().chain(remarks).map(|l| clean(&l)).collect();
            suite.set_system_out(lines.join("\n"));
            xml.add_test_suite(suite);
        }
        let mut by_file: HashMap<_, Vec<_>> = HashMap::new();
        self.failures.iter().for_each(|f| by_file.entry(f.file.as_ref()).or_default().push(f));
        for file in &self.files {
            let failures = by_file.remove(&Some(&file.path)).unwrap_or_default();
            let (verdict, signals, error) = (file.verdict, &file.signals, file.error.clone());
            xml.add_test_suite(
                Suite { name: &file.path, verdict, signals, failures, error }.build(),
            );
        }
        xml.serialize(out).map_err(io::Error::other)
    }
}

impl Suite<'_> {
    fn build(self) -> TestSuite {
        let mut suite = TestSuite::new(clean(self.name));
        let mut add = |name: &str, status| {
            let mut case = TestCase::new(clean(name), status);
            case.set_classname(clean(self.name));
            suite.add_test_case(case);
        };
        // How often each name has failed. Tests of one name would be shown as one.
        let mut failed: HashMap<&str, usize> = HashMap::new();
        for failure in &self.failures {
            let name = failure.signal.as_ref().or(failure.action.as_ref());
            let name = name.map_or("conformance", String::as_str);
            match *failed.entry(name).and_modify(|count| *count += 1).or_insert(1) {
                1 => add(name, of_failure(failure)),
                count => add(&format!("{name} ({count})"), of_failure(failure)),
            }
        }
        for signal in self.signals.iter().filter(|signal| !failed.contains_key(&*signal.name)) {
            add(&signal.name, status(signal.verdict, signal.deviation));
        }
        if let Some(error) = &self.error {
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
            status.set_message(clean(error));
            add("verdict", status);
        } else if self.signals.is_empty() && self.failures.is_empty() {
            add("conformance", status(self.verdict, f64::INFINITY));
        }
        suite
    }
}

fn status(verdict: Verdict, deviation: f64) -> TestCaseStatus {
    let (mut status, message) = match verdict {
        Verdict::Pass => return TestCaseStatus::success(),
        Verdict::Inconclusive => (TestCaseStatus::skipped(), "nothing was judged".to_owned()),
        Verdict::Fail => (
            TestCaseStatus::non_success(NonSuccessKind::Failure),
            format!("deviation {}", text::deviation(deviation)),
        ),
    };
    status.set_message(message);
    status
}

fn of_failure(failure: &Failure) -> TestCaseStatus {
    let lines = failure.explanation().into_iter().chain(failure.replay_hint());
    let kind = serde_json::to_value(failure.kind).unwrap_or_default();
    let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
    status.set_message(clean(&failure.headline())).set_type(kind.as_str().unwrap_or("failure"));
    status.set_description(lines.map(|line| clean(&line)).collect::<Vec<_>>().join("\n"));
    status
}

/// XML cannot hold control characters or these two, not even escaped.
fn clean(text: &str) -> String {
    printable(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}
