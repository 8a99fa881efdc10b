//! Reads a comparison's settings from a file with a campaign's `conformance` keys.

use std::path::Path;

use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::closeness::{ActionMatching, Between, Direction, Norm, Relation, not_negative};
use crate::commands::compare::comparison::Comparison;
use crate::commands::compare::tolerances::{Epsilon, SECTION, Tolerances, locate};
use crate::error::Result;
use crate::formats::yaml::{Document, Problem};

/// Where a comparison's τ comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TauSource {
    /// The file must have it.
    File,
    /// A flag will set it, so the file need not.
    Flag,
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
    /// A recorded reference has no nearby runs, so no failure is excused.
    #[serde(rename = "margin")]
    _margin: Option<IgnoredAny>,
}

#[derive(Deserialize)]
struct Campaign {
    conformance: TolerancesFile,
}

impl Comparison {
    /// The file is a campaign, or has just the keys of its `conformance` section.
    pub(crate) fn from_file(path: &Path, tau_source: TauSource) -> Result<Self> {
        let document = Document::load(path)?;
        let file: TolerancesFile = if document.has_key(SECTION) {
            document.read::<Campaign>()?.conformance
        } else {
            document.read()?
        };
        let tau = match (file.tau, tau_source) {
            (Some(tau), _) => not_negative(tau).map(|()| tau).map_err(|p| p.under(&["tau"])),
            (None, TauSource::File) => Err(Problem::new("the key `tau` is missing; or give --tau")),
            (None, TauSource::Flag) => Ok(0.0),
        };
        let mut comparison = Self::without_tolerances()
            .tau(tau.map_err(|problem| locate(&document, problem))?)
            .relation(file.relation)
            .norm(file.norm)
            .between(file.between)
            .actions(file.actions)
            .duration(file.duration.unwrap_or(f64::INFINITY));
        comparison.conformance.max_jumps = file.max_jumps;
        comparison.tolerances = Tolerances::from_file(document, file.epsilon)?;
        Ok(comparison)
    }
}
