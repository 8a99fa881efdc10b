//! Each signal's tolerance, from flags and from a file with a campaign's `conformance` keys.

use std::path::Path;

use indexmap::IndexMap;
use serde::Deserialize;

use super::Comparison;
use crate::closeness::{
    ActionMatching, Between, Direction, Norm, Relation, Tolerance, not_negative,
};
use crate::error::{Error, Result};
use crate::formats::yaml::{Document, Form, Problem};
use crate::trace::Pattern;
use crate::words::quoted;

/// The key of a campaign that has the tolerances.
const SECTION: &str = "conformance";

#[derive(Debug, Clone, Default)]
pub struct Tolerances {
    /// For every signal without an entry.
    shared: Option<Tolerance>,
    entries: Vec<(Pattern, Tolerance)>,
    document: Option<Document>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct TolerancesFile {
    tau: Option<f64>,
    epsilon: Option<Epsilon>,
    duration: Option<f64>,
    max_jumps: Option<usize>,
    #[serde(default)]
    relation: Relation,
    #[serde(default)]
    norm: Norm,
    #[serde(default)]
    between: Between,
    #[serde(default)]
    actions: ActionMatching,
    /// Recorded traces leave no choices, so both directions mean the same.
    #[serde(default, rename = "direction")]
    _direction: Direction,
}

type Epsilon = Form<f64, IndexMap<String, Form<f64, Tolerance>>>;

#[derive(Deserialize)]
struct Campaign {
    conformance: TolerancesFile,
}

impl Comparison {
    /// The file is a campaign, or has just the keys of its `conformance` section.
    pub(crate) fn of_file(path: &Path, needs_tau: bool) -> Result<Self> {
        let document = Document::load(path)?;
        let file: TolerancesFile = match document.has_key(SECTION) {
            true => document.read::<Campaign>()?.conformance,
            false => document.read()?,
        };
        let tau = match file.tau {
            Some(tau) => not_negative(tau).map(|()| tau).map_err(|p| p.under(&["tau"])),
            None if needs_tau => Err(Problem::new("the key `tau` is missing; or give --tau")),
            None => Ok(0.0),
        };
        let mut comparison = Self::blank().tau(tau.map_err(|problem| located(&document, problem))?);
        comparison = comparison.relation(file.relation).norm(file.norm).between(file.between);
        comparison = comparison.actions(file.actions);
        comparison.conformance.duration = file.duration.unwrap_or(f64::INFINITY);
        comparison.conformance.max_jumps = file.max_jumps;
        comparison.tolerances.document = Some(document);
        file.epsilon.into_iter().try_for_each(|epsilon| comparison.tolerances.add(epsilon))?;
        Ok(comparison)
    }
}

fn located(document: &Document, problem: Problem) -> Error {
    document.error(if document.has_key(SECTION) { problem.under(&[SECTION]) } else { problem })
}

impl Tolerances {
    fn add(&mut self, epsilon: Epsilon) -> Result<()> {
        match epsilon {
            Form::Short(epsilon) => self.shared().absolute = epsilon,
            Form::Full(entries) => {
                for (key, entry) in entries {
                    let tolerance = match entry {
                        Form::Short(epsilon) => Tolerance::absolute(epsilon),
                        Form::Full(tolerance) => tolerance,
                    };
                    match (key.as_str(), entry) {
                        ("absolute", Form::Short(part)) => self.shared().absolute = part,
                        ("relative", Form::Short(part)) => self.shared().relative = part,
                        ("of_range", Form::Short(part)) => self.shared().of_range = part,
                        ("*", _) if self.shared.is_none() => self.shared = Some(tolerance),
                        ("*", _) => return Err(self.error(&["*"], "the others have a tolerance")),
                        (name, _) => self.entries.push((name.into(), tolerance)),
                    }
                }
            }
        }
        // A flag may yet set the norm that a signal's own τ needs.
        self.check(Norm::Each)
    }

    pub fn shared(&mut self) -> &mut Tolerance {
        self.shared.get_or_insert_default()
    }

    /// The parts of the shared tolerance, under the names of their flags.
    pub fn settings(&self) -> [(&'static str, f64); 3] {
        let Tolerance { absolute, relative, of_range, .. } = self.shared.unwrap_or_default();
        [("epsilon", absolute), ("relative", relative), ("of-range", of_range)]
    }

    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.entries.iter().map(|entry| &entry.0)
    }

    pub fn check(&self, norm: Norm) -> Result<()> {
        let entries = self.entries.iter().map(|(key, tolerance)| (vec![key.as_str()], tolerance));
        for (keys, tolerance) in entries.chain(self.shared.iter().map(|shared| (vec![], shared))) {
            tolerance.check(norm).map_err(|problem| self.error(&keys, problem.cause()))?;
        }
        Ok(())
    }

    /// Its own entry, else the first that matches, else the shared one.
    pub fn of(&self, name: &str) -> Result<Tolerance> {
        let own = self.entries.iter().find(|(key, _)| key.as_str() == name);
        let entry = own.or_else(|| self.entries.iter().find(|(key, _)| key.matches(name)));
        entry.map(|entry| entry.1).or(self.shared).ok_or_else(|| {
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
            Some(document) => located(document, Problem::at(keys, cause).under(&["epsilon"])),
            None => Error::input(cause),
        }
    }
}
