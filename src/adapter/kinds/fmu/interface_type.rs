//! The two ways to run an FMU.

use serde::{Deserialize, Serialize};

/// Whether an FMU moves itself on, or our solver does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum FmuKind {
    CoSimulation,
    ModelExchange,
}
