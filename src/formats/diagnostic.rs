//! What the readers of trace files have to say about a file.

use std::io;
use std::path::Path;

use super::open;
use crate::error::Error;

/// Why a file cannot be read, or a warning about it. The reader does not know the file's name.
#[derive(Debug)]
pub struct Diagnostic {
    line: Option<u64>,
    text: String,
    source: Option<io::Error>,
}

impl Diagnostic {
    pub fn at(line: u64, text: impl Into<String>) -> Self {
        Self { line: Some(line), text: text.into(), source: None }
    }

    pub fn unreadable(error: io::Error) -> Self {
        Self { line: None, text: open::unreadable(&error), source: Some(error) }
    }

    /// Gives it a line unless it has one.
    pub fn or_at(self, line: u64) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    /// "path:line: text".
    pub fn message(&self, path: &Path) -> String {
        let line = self.line.map_or(String::new(), |line| format!(":{line}"));
        format!("{}{line}: {}", path.display(), self.text)
    }

    pub fn into_error(self, path: &Path) -> Error {
        let error = Error::input(self.message(path));
        match self.source {
            Some(source) => error.caused_by(source),
            None => error,
        }
    }
}

impl<T: Into<String>> From<T> for Diagnostic {
    fn from(text: T) -> Self {
        Self { line: None, text: text.into(), source: None }
    }
}
