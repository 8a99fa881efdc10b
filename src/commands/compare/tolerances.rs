//! Each signal's value tolerance, from flags and from the `epsilon` of a file.

use indexmap::IndexMap;

use crate::closeness::{Norm, Tolerance};
use crate::error::{Error, Problem, Result};
use crate::formats::yaml::{Document, Form};
use crate::trace::Pattern;
use crate::words::quoted;

/// The key of a campaign that has the tolerances.
pub const SECTION: &str = "conformance";

/// One number for all signals, or entries by name, by pattern or by the part of a tolerance.
pub type Epsilon = Form<f64, IndexMap<String, Form<f64, Tolerance>>>;

#[derive(Debug, Clone, Default)]
pub struct Tolerances {
    /// For every signal without an entry.
    shared: Option<Tolerance>,
    /// A part of the shared tolerance: a fraction of the size of the reference's least value.
    of_minimum: f64,
    entries: Vec<(Pattern, Tolerance)>,
    /// The file that the entries are from, for errors to point into.
    document: Option<Document>,
}

/// An error at a place among the `conformance` keys, whether they are a section or the whole file.
pub fn locate(document: &Document, problem: Problem) -> Error {
    document.error(if document.has_key(SECTION) { problem.under(&[SECTION]) } else { problem })
}

impl Tolerances {
    pub fn from_file(document: Document, epsilon: Option<Epsilon>) -> Result<Self> {
        let mut tolerances = Self { document: Some(document), ..Self::default() };
        match epsilon {
            None => {}
            Some(Form::Short(epsilon)) => tolerances.shared_mut().absolute = epsilon,
            Some(Form::Full(entries)) => {
                for (key, entry) in entries {
                    tolerances.add(&key, entry)?;
                }
            }
        }
        // A flag may yet set the norm that a signal's own τ needs.
        tolerances.check(Norm::Each)?;
        Ok(tolerances)
    }

    fn add(&mut self, key: &str, entry: Form<f64, Tolerance>) -> Result<()> {
        let tolerance = match entry {
            Form::Short(epsilon) => Tolerance::absolute(epsilon),
            Form::Full(tolerance) => tolerance,
        };
        match (key, entry) {
            ("absolute", Form::Short(part)) => self.shared_mut().absolute = part,
            ("relative", Form::Short(part)) => self.shared_mut().relative = part,
            ("of_range", Form::Short(part)) => self.shared_mut().of_range = part,
            ("*", _) if self.shared.is_none() => self.shared = Some(tolerance),
            ("*", _) => return Err(self.error(&["*"], "the others have a tolerance")),
            (name, _) => self.entries.push((name.into(), tolerance)),
        }
        Ok(())
    }

    pub fn shared_mut(&mut self) -> &mut Tolerance {
        self.shared.get_or_insert_default()
    }

    #[cfg(feature = "cli")]
    pub fn set_of_minimum(&mut self, fraction: f64) {
        self.shared.get_or_insert_default();
        self.of_minimum = fraction;
    }

    /// The parts of the shared tolerance, under the names of their flags.
    pub fn settings(&self) -> [(&'static str, f64); 4] {
        let Tolerance { absolute, relative, of_range, .. } = self.shared.unwrap_or_default();
        [
            ("epsilon", absolute),
            ("relative", relative),
            ("of-range", of_range),
            ("of-minimum", self.of_minimum),
        ]
    }

    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.entries.iter().map(|(pattern, _)| pattern)
    }

    /// Refuses a tolerance that is negative, or that `norm` cannot apply.
    pub fn check(&self, norm: Norm) -> Result<()> {
        let entries = self.entries.iter().map(|(key, tolerance)| (vec![key.as_str()], tolerance));
        for (keys, tolerance) in entries.chain(self.shared.iter().map(|shared| (vec![], shared))) {
            tolerance.check(norm).map_err(|problem| self.error(&keys, problem.cause()))?;
        }
        Ok(())
    }

    /// A signal's own entry, else the first that matches, else the shared tolerance. `values` are the
    /// reference's.
    pub fn for_signal(&self, name: &str, values: &[f64]) -> Result<Tolerance> {
        let own = self.entries.iter().find(|(key, _)| key.as_str() == name);
        let entry = own.or_else(|| self.entries.iter().find(|(key, _)| key.matches(name)));
        let shared = || {
            let finite = values.iter().copied().filter(|value| value.is_finite());
            let least = (self.of_minimum > 0.0).then(|| finite.reduce(f64::min)).flatten();
            let of_minimum = self.of_minimum * least.unwrap_or(0.0).abs();
            self.shared
                .map(|shared| Tolerance { absolute: shared.absolute.max(of_minimum), ..shared })
        };
        entry.map(|&(_, tolerance)| tolerance).or_else(shared).ok_or_else(|| {
            let cause = format!(
                "the signal {} has no tolerance; give it one, or give one for all others under \"*\" or with --epsilon",
                quoted(name)
            );
            self.error(&[], cause)
        })
    }

    /// An error at some keys under `epsilon`.
    pub fn error(&self, keys: &[&str], cause: impl std::fmt::Display) -> Error {
        match &self.document {
            Some(document) => locate(document, Problem::at(keys, cause).under(&["epsilon"])),
            None => Error::input(cause),
        }
    }
}
