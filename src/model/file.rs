//! The model file, as it is written. `docs/models.md` says what each key means.

use std::path::PathBuf;

use indexmap::IndexMap;
use serde::Deserialize;
use serde::de::IgnoredAny;

use crate::expr::TableFile;
use crate::formats::yaml::{Form, Format, OneOrMore, Text};
use crate::formats::{ActionsFile, VariableFile};
use crate::trace::Kind;
use crate::words;

#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct ModelFile {
    #[serde(default, rename = "format")]
    _format: Format,
    #[serde(rename = "name")]
    _name: Option<String>,
    #[serde(default)]
    pub parameters: IndexMap<String, Form<Text, VariableFile<Text>>>,
    #[serde(default)]
    pub inputs: IndexMap<String, VariableFile<Text>>,
    #[serde(default)]
    pub states: IndexMap<String, Text>,
    #[serde(default)]
    pub definitions: IndexMap<String, Text>,
    #[serde(default)]
    pub tables: IndexMap<String, TableFile>,
    #[serde(default)]
    pub transfer: IndexMap<String, TransferFile>,
    pub outputs: Form<Vec<String>, IndexMap<String, Form<Text, OutputFile>>>,
    #[serde(default)]
    pub actions: ActionsFile,
    pub initial: Option<String>,
    #[serde(default)]
    pub modes: IndexMap<String, ModeFile>,
    #[serde(default)]
    pub transitions: Vec<TransitionFile>,
    #[serde(default)]
    pub parts: IndexMap<String, PartFile>,
    #[serde(default)]
    pub solver: SolverFile,
}

/// A transfer function, whose response starts from rest.
#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct TransferFile {
    pub input: Text,
    /// In falling powers of s or, with `every`, in rising powers of 1/z.
    pub numerator: Vec<Text>,
    pub denominator: Vec<Text>,
    pub every: Option<Text>,
    pub offset: Option<Text>,
}

/// A system inside a model, and how it is wired.
#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct PartFile {
    /// Where another model was put in this part's place, as a note for errors.
    #[serde(skip)]
    pub replacement: Option<String>,
    /// A model file, relative to this one.
    pub model: Option<PathBuf>,
    #[serde(default)]
    pub parameters: IndexMap<String, Text>,
    #[serde(default)]
    pub inputs: IndexMap<String, Text>,
    /// The keys of a part that is not a model. They are for whoever runs it to read.
    #[serde(flatten)]
    #[cfg_attr(test, schemars(skip))]
    pub other_keys: IndexMap<String, IgnoredAny>,
}

#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct OutputFile {
    pub value: Text,
    #[serde(rename = "type")]
    pub kind: Option<Kind>,
    /// In a specification: the output is free while this condition is false.
    pub judged: Option<Text>,
    /// In a specification: one more part of the output's ε.
    pub tolerance: Option<Text>,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct ModeFile {
    #[serde(default)]
    pub flow: IndexMap<String, Text>,
    pub invariant: Option<Text>,
    /// The expressions that outputs have in this mode, in place of their own.
    #[serde(default)]
    pub outputs: IndexMap<String, Text>,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct TransitionFile {
    pub from: Option<OneOrMore>,
    pub to: Option<String>,
    pub action: Option<String>,
    pub guard: Option<Text>,
    #[serde(default)]
    pub reset: IndexMap<String, Text>,
    pub urgent: Option<bool>,
    /// It is tried only at the ticks `offset + k × every`.
    pub every: Option<Text>,
    pub offset: Option<Text>,
    /// The transfer function that it was made for, if it was not written.
    #[serde(skip)]
    pub transfer: Option<String>,
    #[serde(skip)]
    pub place: TickPlace,
}

/// When in a tick a transition is tried.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum TickPlace {
    /// Before, or after, those of all automata.
    First,
    Last,
    /// Before those that are written in its file.
    BeforeOwn,
    #[default]
    InOrder,
}

#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub struct SolverFile {
    /// By default 1e-9. Of a model and its parts, the finest that is given holds.
    pub tolerance: Option<f64>,
}

/// An output, in whichever form it was written.
#[derive(Clone, Copy)]
pub struct OutputEntry<'a> {
    pub name: &'a str,
    pub value: &'a str,
    pub kind: Option<Kind>,
}

impl ModelFile {
    /// A file with nothing in it, which is not yet a valid model.
    pub(super) fn empty() -> Self {
        Self {
            _format: Format,
            _name: None,
            parameters: IndexMap::new(),
            inputs: IndexMap::new(),
            states: IndexMap::new(),
            definitions: IndexMap::new(),
            tables: IndexMap::new(),
            transfer: IndexMap::new(),
            outputs: Form::Short(Vec::new()),
            actions: ActionsFile::default(),
            initial: None,
            modes: IndexMap::new(),
            transitions: Vec::new(),
            parts: IndexMap::new(),
            solver: SolverFile::default(),
        }
    }

    /// The names of its parameters, inputs, states, definitions and tables.
    pub(super) fn declared(&self) -> impl Iterator<Item = &String> {
        let variables = self.parameters.keys().chain(self.inputs.keys()).chain(self.states.keys());
        variables.chain(self.definitions.keys()).chain(self.tables.keys())
    }

    pub(super) fn declares(&self, name: &str) -> bool {
        self.parameters.contains_key(name)
            || self.inputs.contains_key(name)
            || self.states.contains_key(name)
            || self.definitions.contains_key(name)
            || self.tables.contains_key(name)
    }

    /// An output's entry, if it is written in the long form.
    pub(super) fn output_entry(&self, name: &str) -> Option<&OutputFile> {
        let Form::Full(outputs) = &self.outputs else { return None };
        let Form::Full(entry) = outputs.get(name)? else { return None };
        Some(entry)
    }

    /// The outputs in order. A list of names is short for outputs that show the values of those
    /// names.
    pub(super) fn outputs(&self) -> Vec<OutputEntry<'_>> {
        match &self.outputs {
            Form::Short(names) => {
                names.iter().map(|name| OutputEntry { name, value: name, kind: None }).collect()
            }
            Form::Full(outputs) => outputs
                .iter()
                .map(|(name, output)| match output {
                    Form::Short(value) => OutputEntry { name, value: &value.0, kind: None },
                    Form::Full(OutputFile { value, kind, .. }) => {
                        OutputEntry { name, value: &value.0, kind: *kind }
                    }
                })
                .collect(),
        }
    }
}

impl TransitionFile {
    /// How messages name the transition at this index: "#1 heating → cooling on OFF".
    pub fn label(&self, index: usize) -> String {
        if let Some(name) = &self.transfer {
            let part = if self.place == TickPlace::Last { "input" } else { "response" };
            return format!("#{} the {part} of {name}", index + 1);
        }
        let from = self.from.as_ref().map_or("any mode".to_owned(), |names| words::list(&names.0));
        let to = self.to.as_ref().map_or(String::new(), |name| format!(" → {name}"));
        let action = self.action.as_ref().map_or(String::new(), |name| format!(" on {name}"));
        let every = self.every.as_ref().map_or(String::new(), |time| format!(" every {}", time.0));
        words::printable(&format!("#{} {from}{to}{action}{every}", index + 1))
    }
}
