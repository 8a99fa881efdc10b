//! Which signals the user wants compared, and under which names.

use indexmap::IndexSet;

use super::units::without_unit;
use crate::error::{Error, Result};
use crate::trace::Pattern;
use crate::words::quoted;

#[derive(Debug, Clone, Default)]
pub struct Selection {
    /// The only signals to compare. Empty for all.
    pub chosen: Vec<NamePair>,
    pub renamed: Vec<NamePair>,
    pub ignored: Vec<Pattern>,
}

/// What some signals are called in each trace.
#[derive(Debug, Clone)]
pub struct NamePair {
    pub in_reference: Pattern,
    in_test: Pattern,
}

impl NamePair {
    pub fn new(in_reference: &str, in_test: &str) -> Self {
        Self { in_reference: in_reference.into(), in_test: in_test.into() }
    }

    fn renames(&self) -> bool {
        self.in_reference != self.in_test
    }

    /// The test's name for a signal of the reference, if this pair applies to it.
    fn name_in_test(&self, name: &str) -> Option<String> {
        self.in_reference.rename(name, &self.in_test)
    }
}

impl Selection {
    pub fn pairs(&self) -> impl Iterator<Item = &NamePair> {
        self.chosen.iter().chain(&self.renamed)
    }

    /// Refuses a pair whose name in the test cannot be made from that in the reference.
    pub fn check(&self) -> Result<()> {
        match self.pairs().find(|pair| pair.in_test.wildcards() > pair.in_reference.wildcards()) {
            Some(pair) => Err(Error::input(format!(
                "{} has more wildcards than {} can fill in",
                quoted(pair.in_test.as_str()),
                quoted(pair.in_reference.as_str())
            ))),
            None => Ok(()),
        }
    }

    pub fn ignores(&self, name: &str) -> bool {
        self.ignored.iter().any(|pattern| pattern.matches(name))
    }

    /// The names in the test that a signal of the reference is compared with. Empty if it is left out.
    pub fn partners(&self, name: &str) -> IndexSet<String> {
        let is_chosen = self.chosen.is_empty()
            || self.chosen.iter().any(|pair| pair.in_reference.matches(name));
        if !is_chosen || self.ignores(name) {
            return IndexSet::new();
        }
        let renaming = self.chosen.iter().filter(|pair| pair.renames());
        let mut partners: IndexSet<_> =
            renaming.filter_map(|pair| pair.name_in_test(name)).collect();
        if partners.is_empty() {
            let renamed = self.renamed.iter().find_map(|pair| pair.name_in_test(name));
            partners.insert(renamed.unwrap_or_else(|| name.to_owned()));
        }
        partners
    }

    /// Whether a column of the reference need not be read.
    pub fn skips_in_reference(&self, name: &str) -> bool {
        let may_be_chosen = self.chosen.is_empty()
            || self.chosen.iter().any(|pair| pair.in_reference.may_match(name));
        !may_be_chosen || self.ignores(name)
    }

    /// Whether a column of the test need not be read.
    pub fn skips_in_test(&self, name: &str) -> bool {
        let may_be_partner =
            self.pairs().any(|pair| pair.renames() && pair.in_test.may_match(name));
        let has_name_of_chosen = || {
            let name = without_unit(name);
            self.chosen.iter().any(|pair| without_unit(pair.in_test.as_str()) == name)
        };
        !may_be_partner
            && self.skips_in_reference(name)
            && (self.ignores(name) || !has_name_of_chosen())
    }
}
