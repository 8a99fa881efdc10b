//! The campaign file, as it is written.

use std::num::NonZero;
use std::path::PathBuf;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::adapter::{FmuKind, NamesFile, ReadFile};
use crate::case::GenerateFile;
use crate::closeness::ConformanceFile;
use crate::formats::yaml::{Form, Format, Span};
use crate::report::Required;
use crate::search::Strategy;
use crate::sim::Choices;
use crate::trace::{InterfaceFile, VariableFile};

#[derive(Debug, Clone, Deserialize, JsonSchema)]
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
    #[serde(default)]
    pub require: Required,
}

/// One side of a campaign. It has exactly one of the first six keys.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SideFile {
    /// A model file.
    pub model: Option<PathBuf>,
    /// A Rust adapter that is registered under this name.
    pub builtin: Option<String>,
    /// A process that speaks the protocol.
    pub command: Option<Vec<String>>,
    /// A program that is run once for each test, on the files `{input}` and `{output}`.
    pub batch: Option<Vec<String>>,
    /// A shared library with the interface of `hyconform.h`.
    pub library: Option<PathBuf>,
    /// An FMI 2 or FMI 3 unit.
    pub fmu: Option<PathBuf>,
    /// A command that is run first, to make the system.
    pub build: Option<Vec<String>>,
    /// The longest wait for one reply, or for one run of a batch program.
    pub timeout: Option<Span>,
    /// How to read a batch program's file, where it does not tell.
    pub read: Option<ReadFile>,
    /// Whether a library or an FMU runs in a child process. By default it does.
    pub isolate: Option<bool>,
    pub kind: Option<FmuKind>,
    /// The relative tolerance of an FMU's solver.
    pub tolerance: Option<f64>,
    /// Whether an FMU is asked for its debug log.
    pub logging: Option<bool>,
    pub choices: Option<Choices>,
    #[serde(default)]
    pub parameters: IndexMap<String, Form<f64, VariableFile>>,
    /// For a name of the specification, the system's own.
    #[serde(default)]
    pub names: NamesFile,
}

#[derive(Debug, Clone, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct SearchFile {
    pub strategy: Strategy,
    pub tests: Option<u64>,
    pub time: Option<Span>,
    pub seed: Option<u64>,
    /// How many tests an adaptive strategy may run at once.
    pub width: Option<NonZero<u64>>,
    /// The most runs of a specification with choices that are kept in the search for one that fits.
    pub candidates: Option<usize>,
    /// A folder of cases that have reached something new, kept between runs.
    pub corpus: Option<PathBuf>,
    /// A folder of cases that are run first. Shrunk failures are added to it.
    pub regressions: Option<PathBuf>,
}

impl SearchFile {
    pub fn most_tests(&self) -> Option<u64> {
        self.tests.or(self.time.is_none().then_some(1000))
    }
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct ShrinkFile {
    pub runs: u64,
    pub time: Span,
}

impl Default for ShrinkFile {
    fn default() -> Self {
        Self { runs: 500, time: Span(std::time::Duration::from_secs(60)) }
    }
}
