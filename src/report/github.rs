//! A report as the workflow commands that GitHub Actions turns into annotations.

use super::{Report, Verdict};

/// The runner shows no more than this many of each level for a step.
const MOST_OF_A_LEVEL: usize = 10;

impl Report {
    /// A line for each failure, error and warning.
    pub(crate) fn github_annotations(&self) -> String {
        let failures = self.failures.iter().map(|failure| {
            let lines = [failure.headline()].into_iter().chain(failure.explanation());
            lines.chain(failure.replay_hint()).collect::<Vec<_>>().join("\n")
        });
        let unreadable = self.files.iter().filter_map(|file| file.error.clone());
        let no_verdict = (self.verdict == Verdict::Inconclusive)
            .then(|| format!("no verdict: {}", self.notes.join("\n")));
        let errors = unreadable.chain(failures).chain(no_verdict).take(MOST_OF_A_LEVEL);
        let warnings = self.warnings.iter().take(MOST_OF_A_LEVEL).cloned();
        let subject = self.subject.as_deref();
        let title =
            escape_property(&subject.map_or("hyconform".into(), |s| format!("hyconform: {s}")));
        // A campaign's subject is its file.
        let file = subject.filter(|_| self.tests.is_some());
        let file = file.map_or(String::new(), |file| format!("file={},", escape_property(file)));
        let line = |level: &str, text: String| {
            format!("::{level} {file}title={title}::{}\n", escape_message(&text))
        };
        let errors = errors.map(|text| line("error", text));
        errors.chain(warnings.map(|text| line("warning", text))).collect()
    }
}

fn escape_message(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn escape_property(text: &str) -> String {
    escape_message(text).replace(':', "%3A").replace(',', "%2C")
}
