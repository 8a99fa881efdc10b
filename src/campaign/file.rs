//! The campaign file, as it is written.

use std::path::{Path, PathBuf};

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

impl SideFile {
    /// Words that are the same for the same system. `beside` resolves a path in the file.
    pub fn identity(&self, beside: impl Fn(&Path) -> PathBuf) -> String {
        let whole = |path: &PathBuf| beside(path).canonicalize().unwrap_or_else(|_| beside(path));
        let kinds = [
            self.model.as_ref().map(|path| format!("the model {}", whole(path).display())),
            self.builtin.as_ref().map(|name| format!("the builtin {name}")),
        ];
        let fixed = self.parameters.iter().filter_map(|(name, value)| match value {
            Form::Short(value) => Some(format!("with {name} = {value}")),
            Form::Full(_) => None,
        });
        let mut words: Vec<String> = fixed.collect();
        words.sort();
        kinds.into_iter().flatten().chain(words).collect::<Vec<_>>().join(" ")
    }
}

#[derive(Debug, Clone, Default, PartialEq, Deserialize)]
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
