//! A model and all its parts as one list.

use super::file::{ModelFile, PartFile};
use super::source::ModelSource;
use crate::error::{Error, Problem, Result};
use crate::expr;
use crate::words::{self, quoted};

/// The index of the outermost model.
pub const ROOT: usize = 0;

/// One use of a model file: the outermost model, or a part at any level.
pub struct Instance<'a> {
    /// Its key among its owner's parts.
    pub name: &'a str,
    /// What its names start with when seen from the outermost model: "car.engine.", or "".
    pub prefix: String,
    pub source: &'a ModelSource,
    pub file: &'a ModelFile,
    /// The instance that it is a part of, and its entry there.
    pub owner: Option<(usize, &'a PartFile)>,
    pub parts: Vec<usize>,
}

impl Instance<'_> {
    /// "car.engine", or "" for the outermost model.
    pub fn path(&self) -> &str {
        self.prefix.trim_end_matches('.')
    }

    /// One of its names, as seen from the outermost model.
    pub fn qualified(&self, name: &str) -> String {
        format!("{}{name}", self.prefix)
    }

    /// The error for a mistake in its file. It names the part, since a file may be used many times.
    pub fn error(&self, problem: Problem) -> Error {
        let error = self.source.error(problem);
        match self.owner {
            Some(_) => error.with_note(format!("in the part {}", quoted(self.path()))),
            None => error,
        }
    }
}

/// All instances, each before its parts, in the order of the files.
pub fn flatten(source: &ModelSource) -> Result<Vec<Instance<'_>>> {
    let file = &source.file;
    let root =
        Instance { name: "", prefix: String::new(), source, file, owner: None, parts: Vec::new() };
    let mut instances = vec![root];
    add_parts(&mut instances, ROOT)?;
    Ok(instances)
}

fn add_parts(instances: &mut Vec<Instance<'_>>, owner: usize) -> Result<()> {
    let owner_source = instances[owner].source;
    for (name, entry) in &owner_source.file.parts {
        let source = checked_part(owner_source, name, entry)
            .map_err(|problem| instances[owner].error(problem.under(&["parts", name])))?;
        let index = instances.len();
        instances[owner].parts.push(index);
        instances.push(Instance {
            name,
            prefix: instances[owner].qualified(name) + ".",
            source,
            file: &source.file,
            owner: Some((owner, entry)),
            parts: Vec::new(),
        });
        add_parts(instances, index)?;
    }
    Ok(())
}

/// The part's model, once its entry is seen to fit it.
fn checked_part<'a>(
    owner: &'a ModelSource,
    name: &str,
    entry: &PartFile,
) -> Result<&'a ModelSource, Problem> {
    if !expr::is_name(name) || name.contains('.') {
        return Err(Problem::new(
            "a part's name is letters, digits and `_`, and starts with a letter",
        ));
    }
    let is_system =
        |key: &&String| ["builtin", "python", "command", "library", "fmu"].contains(&key.as_str());
    if let (None, Some(key)) = (&entry.model, entry.other_keys.keys().find(is_system)) {
        let cause = "this part is not a model, so give the file to a campaign, which can run it";
        return Err(Problem::at(&[key], cause));
    }
    if let Some(key) = entry.other_keys.keys().next() {
        let cause = words::unknown("key", key, ["model", "parameters", "inputs"]);
        return Err(Problem::at(&[key], cause));
    }
    let part = owner.parts.get(name).ok_or_else(|| Problem::new("the key `model` is missing"))?;
    let ModelFile { parameters, inputs, .. } = &part.file;
    if let Some(name) = entry.parameters.keys().find(|name| !parameters.contains_key(*name)) {
        let cause = words::unknown("parameter", name, parameters.keys());
        return Err(Problem::at(&["parameters", name], cause));
    }
    if let Some(name) = entry.inputs.keys().find(|name| !inputs.contains_key(*name)) {
        return Err(Problem::at(&["inputs", name], words::unknown("input", name, inputs.keys())));
    }
    Ok(part)
}
