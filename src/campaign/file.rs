//! The campaign file, as it is written.

use std::path::PathBuf;

use indexmap::IndexMap;
use serde::Deserialize;

use crate::case::GenerateFile;
use crate::file::yaml::{Form, Format, Span};
use crate::judge::ConformanceFile;
use crate::search::Strategy;
use crate::sim::Choices;
use crate::trace::{InterfaceFile, VariableFile};

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CampaignFile {
    #[serde(default, rename = "format")]
    _format: Format,
    #[serde(rename = "name")]
    _name: Option<String>,
    pub spec: SideFile,
    /// May be left to the code that runs the campaign.
    pub sut: Option<SideFile>,
    pub interface: Option<InterfaceFile>,
    pub step: f64,
    pub conformance: ConformanceFile,
    #[serde(default)]
    pub generate: GenerateFile,
    #[serde(default)]
    pub search: SearchFile,
    #[serde(default)]
    pub shrink: ShrinkFile,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SideFile {
    pub model: Option<PathBuf>,
    pub builtin: Option<String>,
    pub choices: Option<Choices>,
    #[serde(default)]
    pub parameters: IndexMap<String, Form<f64, VariableFile>>,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct SearchFile {
    pub strategy: Strategy,
    pub tests: Option<u64>,
    pub time: Option<Span>,
    pub seed: Option<u64>,
}

impl SearchFile {
    pub fn most_tests(&self) -> Option<u64> {
        self.tests.or(self.time.is_none().then_some(1000))
    }
}

#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct ShrinkFile {
    pub runs: u64,
}

impl Default for ShrinkFile {
    fn default() -> Self {
        Self { runs: 500 }
    }
}
