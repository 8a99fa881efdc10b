//! A model before it is compiled.

use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;

use super::file::{ModeFile, ModelFile};
use super::mutants;
use crate::error::{Error, Problem, Result};
use crate::formats::VariableFile;
use crate::formats::yaml::{Document, Form, Text};
use crate::trace::Variable;
use crate::words;

/// What messages call a model that was built in code.
const NAME_IN_CODE: &str = "model";
/// The one mode of a model that has transitions or transfer functions, and names no modes.
pub(super) const ONLY_MODE: &str = "run";

/// A model as it was written, whose parameters can still be overridden.
#[derive(Debug, Clone)]
pub struct ModelSource {
    /// Gives messages their lines. A model that was built in code has none.
    pub(super) document: Option<Document>,
    pub(super) file: ModelFile,
    /// Those of the file's parts that are models or have been cut out.
    pub(super) parts: IndexMap<String, Arc<ModelSource>>,
    /// Whether it only stands for a part that is run from outside. See [`Self::cut_out`].
    pub(super) is_cut_out: bool,
    /// The transfer functions that have been written out in `file`.
    pub(super) transfers: Vec<String>,
}

impl ModelSource {
    /// Checks the document's keys and types, and leaves its parts unread.
    pub(super) fn without_parts(document: Document) -> Result<Self> {
        if document.has_key("spec") || document.has_key("sut") {
            let cause = "this is a campaign; a model is needed here";
            return Err(Error::in_file(document.path(), cause));
        }
        let mut file: ModelFile = document.read()?;
        let has_behaviour = !file.transitions.is_empty() || !file.transfer.is_empty();
        if has_behaviour && !document.has_key("modes") {
            file.modes.insert(ONLY_MODE.to_owned(), ModeFile::default());
        }
        Ok(Self { file, document: Some(document), ..Self::in_code(ModelFile::empty()) })
    }

    pub(super) fn in_code(file: ModelFile) -> Self {
        Self {
            document: None,
            file,
            parts: IndexMap::new(),
            is_cut_out: false,
            transfers: Vec::new(),
        }
    }

    /// The names of all parameters, fixed or ranged.
    pub fn parameters(&self) -> impl Iterator<Item = &str> {
        self.file.parameters.keys().map(String::as_str)
    }

    /// The name and the expression of each parameter that tests do not choose.
    pub fn fixed_parameters(&self) -> impl Iterator<Item = (&str, &str)> {
        self.file.parameters.iter().filter_map(|(name, value)| match value {
            Form::Short(Text(text)) => Some((name.as_str(), text.as_str())),
            Form::Full(_) => None,
        })
    }

    /// Makes a parameter one that each test chooses, in place of what the model says of it.
    pub fn range_parameter(&mut self, variable: &Variable) {
        let Variable { low, high, nominal, kind, .. } = *variable;
        let number = |value: f64| Text(words::exact(value));
        let declared = VariableFile {
            range: Some((number(low), number(high))),
            nominal: Some(number(nominal)),
            kind,
        };
        self.file.parameters.insert(variable.name.clone(), Form::Full(declared));
    }

    /// Each mutant's kind, a description of its change, and its source. `delay` is how late a
    /// delayed transition comes.
    pub fn mutants(&self, delay: f64) -> impl Iterator<Item = (&'static str, String, Self)> {
        let mut all = Vec::new();
        for mutant in mutants::mutants(&self.file, delay) {
            all.push((mutant.kind, mutant.change, Self { file: mutant.file, ..self.clone() }));
        }
        for (name, part) in self.parts.iter().filter(|(_, part)| !part.is_cut_out) {
            for (kind, change, mutant) in part.mutants(delay) {
                let mut source = self.clone();
                source.parts[name] = Arc::new(mutant);
                all.push((kind, format!("{name}: {change}"), source));
            }
        }
        all.into_iter()
    }

    pub(super) fn path(&self) -> &Path {
        self.document.as_ref().map_or(Path::new(NAME_IN_CODE), Document::path)
    }

    /// The problem at its place in the file, if it is in what a transfer function was written out as.
    fn in_transfer(&self, problem: &Problem) -> Option<Problem> {
        let keys: Vec<&str> = match problem.keys() {
            [section, name] if section == "parameters" || section == "definitions" => {
                self.transfers.iter().find_map(|transfer| {
                    let mut keys = name.strip_prefix(transfer)?.split('.');
                    (keys.next() == Some(""))
                        .then(|| [&**transfer].into_iter().chain(keys).collect())
                })?
            }
            [section, index, key] if section == "transitions" => {
                let transition = self.file.transitions.get(index.parse::<usize>().ok()?)?;
                vec![transition.transfer.as_ref()?, key]
            }
            _ => return None,
        };
        Some(Problem::at(&keys, problem.cause()).under(&["transfer"]))
    }

    /// The error for a mistake in the model. It names the key and, if there is a file, the line.
    pub(super) fn error(&self, problem: Problem) -> Error {
        let problem = self.in_transfer(&problem).unwrap_or(problem);
        match &self.document {
            Some(document) => document.error(problem),
            None => problem.into_error(),
        }
    }
}
