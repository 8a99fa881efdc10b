//! A model before it is compiled.

use std::path::Path;

use super::file::ModelFile;
use super::mutants;
use crate::error::{Error, Problem, Result};
use crate::formats::VariableFile;
use crate::formats::yaml::{Document, Form, Text};
use crate::trace::Variable;
use crate::words;

/// What messages call a model that was built in code.
const NAME_IN_CODE: &str = "model";

/// A model as it was written, whose parameters can still be overridden.
#[derive(Debug, Clone)]
pub struct ModelSource {
    /// Gives messages their lines. A model that was built in code has none.
    document: Option<Document>,
    pub(super) file: ModelFile,
}

impl ModelSource {
    pub fn load(path: &Path) -> Result<Self> {
        Self::new(Document::load(path)?)
    }

    /// Checks the document's keys and types. Names and expressions are checked by [`Self::build`].
    pub fn new(document: Document) -> Result<Self> {
        if document.has_key("spec") {
            let cause = "this is a campaign; a model is needed here";
            return Err(Error::in_file(document.path(), cause));
        }
        Ok(Self { file: document.read()?, document: Some(document) })
    }

    pub(super) fn in_code(file: ModelFile) -> Self {
        Self { document: None, file }
    }

    /// The names of all parameters, fixed or ranged.
    pub fn parameters(&self) -> impl Iterator<Item = &str> {
        self.file.parameters.keys().map(String::as_str)
    }

    /// Makes a parameter a constant, in place of what the model says of it.
    pub fn fix_parameter(&mut self, name: &str, value: f64) {
        self.file.parameters.insert(name.to_owned(), Form::Short(Text(words::exact(value))));
    }

    /// Makes a parameter one that each test chooses, in place of what the model says of it.
    pub fn range_parameter(&mut self, variable: &Variable) {
        let Variable { low, high, nominal, kind, .. } = *variable;
        let declared = VariableFile { range: Some((low, high)), nominal: Some(nominal), kind };
        self.file.parameters.insert(variable.name.clone(), Form::Full(declared));
    }

    /// Each mutant's kind, a description of its change, and its source. `delay` is how late a
    /// delayed transition comes.
    pub fn mutants(&self, delay: f64) -> impl Iterator<Item = (&'static str, String, Self)> {
        mutants::mutants(&self.file, delay).into_iter().map(|mutant| {
            let source = Self { document: self.document.clone(), file: mutant.file };
            (mutant.kind, mutant.change, source)
        })
    }

    pub(super) fn path(&self) -> &Path {
        self.document.as_ref().map_or(Path::new(NAME_IN_CODE), Document::path)
    }

    /// The error for a mistake in the model. It names the key and, if there is a file, the line.
    pub(super) fn error(&self, problem: Problem) -> Error {
        match &self.document {
            Some(document) => document.error(problem),
            None => problem.into_error(),
        }
    }
}
