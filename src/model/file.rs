//! The model file, as it is written.

use std::path::Path;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;

use super::Model;
use crate::error::Result;
use crate::expr::TableFile;
use crate::formats::yaml::{Document, Form, Format, OneOrMore, Text};
use crate::trace::{ActionsFile, Kind, Variable, VariableFile};
use crate::words;

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ModelFile {
    #[serde(default, rename = "format")]
    _format: Format,
    #[serde(rename = "name")]
    _name: Option<String>,
    #[serde(default)]
    pub parameters: IndexMap<String, Form<Text, VariableFile>>,
    #[serde(default)]
    pub inputs: IndexMap<String, VariableFile>,
    #[serde(default)]
    pub states: IndexMap<String, Text>,
    #[serde(default)]
    pub definitions: IndexMap<String, Text>,
    #[serde(default)]
    pub tables: IndexMap<String, TableFile>,
    pub outputs: Form<Vec<String>, IndexMap<String, Form<Text, OutputFile>>>,
    #[serde(default)]
    pub actions: ActionsFile,
    pub initial: Option<String>,
    pub modes: IndexMap<String, ModeFile>,
    #[serde(default)]
    pub transitions: Vec<TransitionFile>,
    #[serde(default)]
    pub solver: SolverFile,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct OutputFile {
    pub value: Text,
    #[serde(rename = "type")]
    pub kind: Option<Kind>,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ModeFile {
    #[serde(default)]
    pub flow: IndexMap<String, Text>,
    pub invariant: Option<Text>,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TransitionFile {
    pub from: Option<OneOrMore>,
    pub to: Option<String>,
    pub action: Option<String>,
    pub guard: Option<Text>,
    #[serde(default)]
    pub reset: IndexMap<String, Text>,
    pub urgent: Option<bool>,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct SolverFile {
    pub tolerance: f64,
}

impl Default for SolverFile {
    fn default() -> Self {
        Self { tolerance: 1e-9 }
    }
}

impl ModelFile {
    /// A list of names is short for outputs that show the values of those names.
    pub fn outputs(&self) -> Vec<(&str, &str, Option<Kind>)> {
        match &self.outputs {
            Form::Short(names) => {
                names.iter().map(|name| (name.as_str(), name.as_str(), None)).collect()
            }
            Form::Full(outputs) => outputs
                .iter()
                .map(|(name, output)| match output {
                    Form::Short(value) => (name.as_str(), value.0.as_str(), None),
                    Form::Full(OutputFile { value, kind }) => {
                        (name.as_str(), value.0.as_str(), *kind)
                    }
                })
                .collect(),
        }
    }
}

/// A model file that has been read, and whose parameters can still be overridden.
#[derive(Debug, Clone)]
pub struct ModelSource {
    document: Document,
    file: ModelFile,
}

impl ModelSource {
    pub fn load(path: &Path) -> Result<Self> {
        Self::new(Document::load(path)?)
    }

    pub fn new(document: Document) -> Result<Self> {
        if document.has_key("spec") {
            return Err(crate::error::Error::in_file(
                document.path(),
                "this is a campaign; a model is needed here",
            ));
        }
        Ok(Self { file: document.read()?, document })
    }

    pub fn parameters(&self) -> impl Iterator<Item = &str> {
        self.file.parameters.keys().map(String::as_str)
    }

    pub fn fix_parameter(&mut self, name: &str, value: f64) {
        self.file.parameters.insert(name.to_owned(), Form::Short(Text(words::exact(value))));
    }

    pub fn range_parameter(&mut self, variable: &Variable) {
        let Variable { low, high, nominal, kind, .. } = *variable;
        let declared = VariableFile { range: Some((low, high)), nominal: Some(nominal), kind };
        self.file.parameters.insert(variable.name.clone(), Form::Full(declared));
    }

    /// Each faulty variant's kind, its change, and its source.
    pub fn mutants(&self, delay: f64) -> impl Iterator<Item = (&'static str, String, Self)> {
        let mutants = super::mutants::mutants(&self.file, delay).into_iter();
        mutants.map(|mutant| {
            (
                mutant.kind,
                mutant.change,
                Self { document: self.document.clone(), file: mutant.file },
            )
        })
    }

    pub fn build(&self) -> Result<Model> {
        super::build::build(&self.file, self.document.path(), self)
            .map_err(|problem| self.document.error(problem))
    }
}
