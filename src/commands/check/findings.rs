//! What `check` has found, and how it is printed.

use std::fmt::{self, Display};

use serde::Serialize;

use crate::words::{self, printable};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Note,
    Warning,
    /// A system misbehaves.
    Failure,
    /// A file is wrong.
    Error,
}

#[derive(Debug, Clone, Serialize)]
pub struct Finding {
    level: Level,
    kind: &'static str,
    message: String,
}

#[derive(Debug, Default, Serialize)]
pub struct Findings(Vec<Finding>);

impl Findings {
    pub(super) fn add(&mut self, level: Level, kind: &'static str, message: impl Display) {
        self.0.push(Finding { level, kind, message: message.to_string() });
    }

    pub fn worst(&self) -> Option<Level> {
        self.0.iter().map(|finding| finding.level).max()
    }
}

impl Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Finding { level, message, .. } in &self.0 {
            let lines: Vec<String> = message.lines().map(printable).collect();
            writeln!(f, "{}: {}", format!("{level:?}").to_lowercase(), lines.join("\n  "))?;
        }
        let count = |levels: &[Level]| {
            self.0.iter().filter(|finding| levels.contains(&finding.level)).count()
        };
        match (count(&[Level::Error, Level::Failure]), count(&[Level::Warning])) {
            (0, 0) => writeln!(f, "OK"),
            (0, warnings) => writeln!(f, "OK, with {}", words::count(warnings, "warning")),
            (problems, _) => writeln!(f, "{} found", words::count(problems, "problem")),
        }
    }
}
