//! Reads a comparison's settings from a file with a campaign's `conformance` keys.

use std::path::Path;

use serde::Deserialize;

use crate::closeness::{ConformanceFile, not_negative};
use crate::commands::compare::comparison::Comparison;
use crate::commands::compare::tolerances::{SECTION, Tolerances, locate};
use crate::error::{Problem, Result};
use crate::formats::yaml::Document;

/// Where a comparison's τ comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum TauSource {
    /// The file must have it.
    File,
    /// A flag will set it, so the file need not.
    Flag,
}

#[derive(Deserialize)]
struct Campaign {
    conformance: ConformanceFile,
}

impl Comparison {
    /// The file is a campaign, or has just the keys of its `conformance` section. Recorded traces leave
    /// no choices and have no nearby runs, so its `direction` and its `margin` change nothing.
    pub(crate) fn from_file(path: &Path, tau_source: TauSource) -> Result<Self> {
        let document = Document::load(path)?;
        let file: ConformanceFile = if document.has_key(SECTION) {
            document.read::<Campaign>()?.conformance
        } else {
            document.read()?
        };
        let tau = match (file.tau, tau_source) {
            (Some(tau), _) => not_negative(tau).map(|()| tau).map_err(|p| p.under(&["tau"])),
            (None, TauSource::File) => Err(Problem::new("the key `tau` is missing; or give --tau")),
            (None, TauSource::Flag) => Ok(0.0),
        };
        let tau = tau.map_err(|problem| locate(&document, problem))?;
        let conformance = file.options(file.duration.unwrap_or(f64::INFINITY));
        let mut comparison = Self { conformance, ..Self::without_tolerances() }.tau(tau);
        comparison.tolerances = Tolerances::from_file(document, file.epsilon)?;
        Ok(comparison)
    }
}
