//! Finds the user's signal names and patterns that match nothing.

use indexmap::IndexSet;

use super::comparison::Comparison;
use crate::error::{Error, Result};
use crate::trace::{Pattern, Trace};
use crate::words::{self, quoted};

/// The user's patterns that have not matched a signal yet. A misspelt one must not go unnoticed.
pub struct UnmatchedPatterns<'a> {
    comparison: &'a Comparison,
    /// Those that pick or rename a signal.
    named: Vec<&'a Pattern>,
    ignored: Vec<&'a Pattern>,
    tolerances: Vec<&'a Pattern>,
    /// The signals of the references so far.
    known: IndexSet<String>,
}

impl<'a> UnmatchedPatterns<'a> {
    pub fn new(comparison: &'a Comparison) -> Self {
        Self {
            comparison,
            named: comparison.selection.pairs().map(|pair| &pair.in_reference).collect(),
            ignored: comparison.selection.ignored.iter().collect(),
            tolerances: comparison.tolerances.patterns().collect(),
            known: IndexSet::new(),
        }
    }

    /// Forgets the patterns that match a signal of these traces, or a column that was not read.
    pub fn remove_matched(&mut self, reference: &Trace, test: &Trace) {
        let is_in = |trace: &Trace, pattern: &Pattern| {
            trace.names().any(|name| pattern.matches(name))
                || trace.skipped().iter().any(|name| pattern.may_match(name))
        };
        self.named.retain(|pattern| !is_in(reference, pattern));
        self.tolerances.retain(|pattern| !is_in(reference, pattern));
        self.ignored.retain(|pattern| !is_in(reference, pattern) && !is_in(test, pattern));
        if !(self.named.is_empty() && self.tolerances.is_empty()) {
            self.known.extend(reference.names().map(str::to_owned));
            self.known.extend(reference.skipped().iter().cloned());
        }
    }

    /// An error for a name that is wrong, and warnings for patterns that may just not apply.
    pub fn finish(self) -> Result<Vec<String>> {
        let unknown = |pattern: &Pattern| words::unknown("signal", pattern.as_str(), &self.known);
        if let Some(pattern) = self.named.first() {
            return Err(Error::input(format!("in the reference: {}", unknown(pattern))));
        }
        if let Some(name) = self.tolerances.iter().find(|key| key.wildcards() == 0) {
            return Err(self.comparison.tolerances.error(&[name.as_str()], unknown(name)));
        }
        let unused = self.tolerances.iter().chain(&self.ignored);
        Ok(unused
            .map(|pattern| format!("no signal matches {}", quoted(pattern.as_str())))
            .collect())
    }
}
