//! A report as the workflow commands that GitHub Actions turns into annotations.

use super::{Report, Verdict};

/// The runner shows no more than this many of each level for a step.
const MOST: usize = 10;

impl Report {
    pub(crate) fn annotations(&self) -> String {
        let failures = self.failures.iter().map(|failure| {
            let lines = [failure.headline()].into_iter().chain(failure.explanation());
            lines.chain(failure.replay_hint()).collect::<Vec<_>>().join("\n")
        });
        let unreadable = self.files.iter().filter_map(|file| file.error.clone());
        let no_verdict = (self.verdict == Verdict::Inconclusive)
            .then(|| format!("no verdict: {}", self.notes.join("\n")));
        let errors = unreadable.chain(failures).chain(no_verdict).take(MOST);
        let warnings = self.warnings.iter().take(MOST).cloned();
        let subject = self.subject.as_deref();
        let title = property(&subject.map_or("hyconform".into(), |s| format!("hyconform: {s}")));
        // A campaign's subject is its file.
        let file = subject.filter(|_| self.tests.is_some());
        let file = file.map_or(String::new(), |file| format!("file={},", property(file)));
        let lines =
            errors.map(|text| ("error", text)).chain(warnings.map(|text| ("warning", text)));
        lines
            .map(|(level, text)| format!("::{level} {file}title={title}::{}\n", data(&text)))
            .collect()
    }
}

fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
