//! Which signals the user wants compared, and under which names.

use indexmap::IndexSet;

use super::Comparison;
use crate::error::{Error, Result};
use crate::trace::{Pattern, Trace};
use crate::words::{self, quoted};

/// Each pair has a pattern for the reference and one for the test.
#[derive(Debug, Clone, Default)]
pub struct Selection {
    /// Empty for all.
    pub chosen: Vec<(Pattern, Pattern)>,
    pub renamed: Vec<(Pattern, Pattern)>,
    pub ignored: Vec<Pattern>,
}

impl Selection {
    fn pairs(&self) -> impl Iterator<Item = &(Pattern, Pattern)> {
        self.chosen.iter().chain(&self.renamed)
    }

    pub fn check(&self) -> Result<()> {
        match self.pairs().find(|(from, to)| to.wildcards() > from.wildcards()) {
            Some((from, to)) => Err(Error::input(format!(
                "{} has more wildcards than {} can fill in",
                quoted(to.as_str()),
                quoted(from.as_str())
            ))),
            None => Ok(()),
        }
    }

    pub fn names_any(&self) -> bool {
        self.pairs().next().is_some()
    }

    pub fn ignores(&self, name: &str) -> bool {
        self.ignored.iter().any(|pattern| pattern.matches(name))
    }

    /// The names in the test that a signal of the reference is compared with.
    pub fn partners(&self, name: &str) -> IndexSet<String> {
        let is_chosen = self.chosen.is_empty() || self.chosen.iter().any(|c| c.0.matches(name));
        if !is_chosen || self.ignores(name) {
            return IndexSet::new();
        }
        let rename = |(from, to): &(Pattern, Pattern)| from.rename(name, to);
        let chosen = self.chosen.iter().filter(|(from, to)| from != to).filter_map(rename);
        let others: IndexSet<String> = chosen.collect();
        if others.is_empty() {
            [self.renamed.iter().find_map(rename).unwrap_or_else(|| name.to_owned())].into()
        } else {
            others
        }
    }

    /// Whether a column of the reference need not be read.
    pub fn skips_in_reference(&self, name: &str) -> bool {
        self.ignores(name)
            || !(self.chosen.is_empty() || self.chosen.iter().any(|c| c.0.may_match(name)))
    }

    pub fn skips_in_test(&self, name: &str) -> bool {
        let is_renamed_to = self.pairs().any(|(from, to)| from != to && to.may_match(name));
        !is_renamed_to && self.skips_in_reference(name)
    }
}

/// The user's patterns that have not matched a signal yet. A misspelt one must not go unnoticed.
pub struct Unmatched<'a> {
    comparison: &'a Comparison,
    named: Vec<&'a Pattern>,
    ignored: Vec<&'a Pattern>,
    tolerances: Vec<&'a Pattern>,
    /// The signals of the references so far.
    known: IndexSet<String>,
}

impl<'a> Unmatched<'a> {
    pub fn new(comparison: &'a Comparison) -> Self {
        Self {
            comparison,
            named: comparison.selection.pairs().map(|pair| &pair.0).collect(),
            ignored: comparison.selection.ignored.iter().collect(),
            tolerances: comparison.tolerances.patterns().collect(),
            known: IndexSet::new(),
        }
    }

    pub fn strike_off(&mut self, reference: &Trace, test: &Trace) {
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
        } else if let Some(name) = self.tolerances.iter().find(|key| key.wildcards() == 0) {
            return Err(self.comparison.tolerances.error(&[name.as_str()], unknown(name)));
        }
        let idle = self.tolerances.iter().chain(&self.ignored);
        Ok(idle.map(|pattern| format!("no signal matches {}", quoted(pattern.as_str()))).collect())
    }
}
