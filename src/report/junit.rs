//! A report as JUnit XML: a suite for each file, and a test for each signal or failure.

use std::collections::HashMap;
use std::io::{self, Write};

use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};

use super::{Failure, Report, RequirementResult, SignalResult, Verdict, text};
use crate::words::printable;

/// What one suite reports: a comparison of two files, or a campaign.
struct SuiteResults<'a> {
    name: &'a str,
    verdict: Verdict,
    signals: &'a [SignalResult],
    requirements: &'a [RequirementResult],
    failures: Vec<&'a Failure>,
    error: Option<String>,
}

impl Report {
    pub(super) fn write_junit(&self, out: impl Write) -> io::Result<()> {
        let mut xml = quick_junit::Report::new("hyconform");
        if self.files.is_empty() {
            xml.add_test_suite(only_suite(self));
        } else {
            xml.add_test_suites(suites_of_files(self));
            // A file with no verdict is only skipped, which a CI server takes for a pass.
            if self.verdict == Verdict::Inconclusive && xml.errors == 0 {
                xml.add_test_suite(only_suite(self));
            }
        }
        xml.serialize(out).map_err(io::Error::other)
    }
}

/// The suite of a campaign, or of a comparison of two files. Its output has the summary and notes.
fn only_suite(report: &Report) -> TestSuite {
    let no_verdict = (report.verdict == Verdict::Inconclusive)
        .then(|| format!("no verdict: {}", report.notes.join("; ")));
    let results = SuiteResults {
        name: report.subject.as_deref().unwrap_or("hyconform"),
        verdict: report.verdict,
        signals: &report.signals,
        requirements: &report.requirements,
        failures: report.failures.iter().collect(),
        error: report.error.clone().or(no_verdict),
    };
    let mut suite = results.into_suite();
    let remarks = report.notes.iter().chain(&report.warnings).cloned();
    suite.set_system_out(xml_lines([report.summary()].into_iter().chain(remarks)));
    suite
}

fn suites_of_files(report: &Report) -> Vec<TestSuite> {
    let mut by_file: HashMap<_, Vec<_>> = HashMap::new();
    for failure in &report.failures {
        by_file.entry(failure.file.as_ref()).or_default().push(failure);
    }
    let results = report.files.iter().map(|file| SuiteResults {
        name: &file.path,
        verdict: file.verdict,
        signals: &file.signals,
        requirements: &file.requirements,
        failures: by_file.remove(&Some(&file.path)).unwrap_or_default(),
        error: file.error.clone(),
    });
    results.map(SuiteResults::into_suite).collect()
}

impl SuiteResults<'_> {
    /// A test for each failure, each other signal or requirement, and any error. There is always at least one.
    fn into_suite(self) -> TestSuite {
        let mut suite = TestSuite::new(xml_text(self.name));
        let test = |name: &str, status| {
            let mut case = TestCase::new(xml_text(name), status);
            case.set_classname(xml_text(self.name));
            case
        };
        let mut add = |case| {
            suite.add_test_case(case);
        };
        // How often each name has failed. Tests of one name would be shown as one.
        let mut failed: HashMap<&str, usize> = HashMap::new();
        for failure in &self.failures {
            let names = [&failure.requirement, &failure.signal, &failure.action];
            let name = names.into_iter().flatten().next().map_or("conformance", String::as_str);
            match *failed.entry(name).and_modify(|count| *count += 1).or_insert(1) {
                1 => add(test(name, failure_status(failure))),
                count => add(test(&format!("{name} ({count})"), failure_status(failure))),
            }
        }
        for signal in self.signals.iter().filter(|signal| !failed.contains_key(&*signal.name)) {
            add(test(&signal.name, verdict_status(signal.verdict, signal.deviation)));
        }
        for result in self.requirements.iter().filter(|result| !failed.contains_key(&*result.name))
        {
            let mut case = test(&result.name, requirement_status(result));
            if let Some(warning) = result.warning() {
                case.set_system_out(xml_text(&format!("warning: {warning}")));
            }
            add(case);
        }
        if let Some(error) = &self.error {
            let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
            status.set_message(xml_text(error));
            add(test("verdict", status));
        } else if self.signals.is_empty()
            && self.requirements.is_empty()
            && self.failures.is_empty()
        {
            add(test("conformance", verdict_status(self.verdict, f64::INFINITY)));
        }
        suite
    }
}

fn verdict_status(verdict: Verdict, deviation: f64) -> TestCaseStatus {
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

/// For a requirement that has no failure of its own in the report.
fn requirement_status(result: &RequirementResult) -> TestCaseStatus {
    let kind = match result.verdict {
        Verdict::Pass => return TestCaseStatus::success(),
        Verdict::Fail => NonSuccessKind::Failure,
        Verdict::Inconclusive => NonSuccessKind::Error,
    };
    let violated = || format!("{} is violated", result.name);
    let mut status = TestCaseStatus::non_success(kind);
    status.set_message(xml_text(&result.objection().unwrap_or_else(violated)));
    status
}

fn failure_status(failure: &Failure) -> TestCaseStatus {
    let lines = failure.explanation().into_iter().chain(failure.replay_hint());
    let kind = serde_json::to_value(failure.kind).unwrap_or_default();
    let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
    status.set_message(xml_text(&failure.headline())).set_type(kind.as_str().unwrap_or("failure"));
    status.set_description(xml_lines(lines));
    status
}

/// XML cannot hold control characters or these two, not even escaped.
fn xml_text(text: &str) -> String {
    printable(text).replace(['\u{FFFE}', '\u{FFFF}'], "\u{FFFD}")
}

fn xml_lines(lines: impl Iterator<Item = String>) -> String {
    lines.map(|line| xml_text(&line)).collect::<Vec<_>>().join("\n")
}

#[cfg(test)]
mod tests {
    use crate::report::{FileResult, Report, Verdict};

    #[test]
    fn a_folder_with_no_verdict_has_an_error() {
        let file = |verdict| FileResult {
            path: "a.csv".into(),
            verdict,
            deviation: 0.0,
            signals: Vec::new(),
            requirements: Vec::new(),
            error: None,
        };
        for (verdict, errors) in [(Verdict::Inconclusive, 1), (Verdict::Pass, 0)] {
            let files = [Verdict::Pass, Verdict::Inconclusive].map(file).into();
            let mut xml = Vec::new();
            Report { files, ..Report::new(verdict, 0.0) }.write_junit(&mut xml).unwrap();
            assert_eq!(String::from_utf8(xml).unwrap().matches("<error").count(), errors);
        }
    }

    #[test]
    fn a_test_is_named_after_its_requirement_rather_than_its_signal() {
        let mut report = crate::report::test_fixture::report();
        report.failures[0].signal = Some("speed".into());
        report.failures[0].requirement = Some("never too fast".into());
        let mut xml = Vec::new();
        report.write_junit(&mut xml).unwrap();
        assert!(String::from_utf8(xml).unwrap().contains(r#"<testcase name="never too fast""#));
    }
}
