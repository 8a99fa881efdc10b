//! Describes, replaces and cuts out the parts of a model before it is compiled.

use std::path::PathBuf;
use std::sync::Arc;

use indexmap::IndexMap;

use super::file::{ModeFile, ModelFile, OutputFile, PartFile, TransitionFile};
use super::source::{ModelSource, ONLY_MODE};
use crate::error::{Error, Result};
use crate::expr::Expression;
use crate::formats::VariableFile;
use crate::formats::yaml::{Document, Form, Text};
use crate::trace::{Interface, Output, Variable};
use crate::words;

type Parameters = IndexMap<String, Form<Text, VariableFile<Text>>>;

/// What a model says of one of its parts, for a system that is to run in that place.
pub struct PartOutline {
    /// The file that has the part's entry, and the part's key there.
    pub document: Option<Document>,
    pub key: String,
    /// Of a model, all but the parameters that it fixes itself. Of any other part, only the
    /// parameters and inputs that its entry gives.
    pub interface: Interface,
    pub is_model: bool,
    /// Whether it is a model with sampled transitions or transfer functions.
    pub is_sampled: bool,
}

impl ModelSource {
    /// The files of all its parts, at every level.
    pub fn part_files(&self) -> Vec<PathBuf> {
        let files = |part: &Arc<Self>| [vec![part.path().to_owned()], part.part_files()].concat();
        self.parts.values().filter(|part| !part.is_cut_out).flat_map(files).collect()
    }

    /// The paths of the parts, at every level, that are not models and have not been cut out.
    pub fn other_parts(&self) -> Vec<String> {
        let within = |name: &String| match self.parts.get(name) {
            Some(part) => part.other_parts().iter().map(|path| format!("{name}.{path}")).collect(),
            None => vec![name.clone()],
        };
        self.file.parts.keys().flat_map(within).collect()
    }

    /// The paths of the parts, at every level, that are within the one at `path`.
    pub fn parts_within(&self, path: &str) -> Vec<String> {
        let prefix = format!("{path}.");
        self.part_paths().into_iter().filter(|own| own.starts_with(&prefix)).collect()
    }

    fn part_paths(&self) -> Vec<String> {
        let mut paths: Vec<String> = self.file.parts.keys().cloned().collect();
        for (name, part) in &self.parts {
            paths.extend(part.part_paths().iter().map(|path| format!("{name}.{path}")));
        }
        paths
    }

    /// The outline of the part at `path`. The error says that there is no such part.
    pub fn outline(&mut self, path: &str) -> Result<PartOutline, String> {
        let (owner, name) = self.owner_of(path)?;
        let entry = &owner.file.parts[name];
        let model = owner.parts.get(name).map(|part| &part.file);
        let variable = |name: &String| Variable::unbounded(name.clone());
        let mut interface = Interface {
            parameters: passed_parameters(entry, model).keys().map(variable).collect(),
            inputs: entry.inputs.keys().map(variable).collect(),
            ..Interface::default()
        };
        if let Some(file) = model {
            let outputs = file.outputs().into_iter().map(|output| Output {
                name: output.name.to_owned(),
                kind: output.kind.unwrap_or_default(),
            });
            interface.outputs = outputs.collect();
            interface.inputs = file.inputs.keys().map(variable).collect();
            file.actions.add_to(&mut interface).map_err(|problem| problem.cause().to_owned())?;
        }
        let mut transitions = model.into_iter().flat_map(|file| &file.transitions);
        let mut transfers = model.into_iter().flat_map(|file| file.transfer.values());
        Ok(PartOutline {
            document: owner.document.clone(),
            key: name.to_owned(),
            interface,
            is_model: model.is_some(),
            is_sampled: transitions.any(|transition| transition.every.is_some())
                || transfers.any(|transfer| transfer.every.is_some()),
        })
    }

    /// The model that has the part at a path such as `car.engine`, and the part's own name.
    fn owner_of<'a>(&mut self, path: &'a str) -> Result<(&mut Self, &'a str), String> {
        let inner = path.split_once('.').filter(|(first, _)| self.parts.contains_key(*first));
        match inner {
            Some((first, rest)) => Arc::make_mut(&mut self.parts[first]).owner_of(rest),
            None if self.file.parts.contains_key(path) => Ok((self, path)),
            None => Err(words::unknown("part", path, self.file.parts.keys())),
        }
    }

    /// Puts another model in a part's place. It keeps the wiring of each input and parameter that
    /// it has.
    pub fn replace_part(&mut self, path: &str, model: Self) -> Result<(), String> {
        let (owner, name) = self.owner_of(path)?;
        let entry = &mut owner.file.parts[name];
        entry.inputs.retain(|input, _| model.file.inputs.contains_key(input));
        entry.parameters.retain(|parameter, _| model.file.parameters.contains_key(parameter));
        entry.other_keys.clear();
        owner.parts.insert(name.to_owned(), Arc::new(model));
        Ok(())
    }

    /// As [`Self::replace_part`], for a replacement that is written in a file. `locate` puts a
    /// message at that place, which any error in compiling the model then names too.
    pub fn replace_part_at(
        &mut self,
        path: &str,
        model: Self,
        locate: impl Fn(String) -> Error,
    ) -> Result<()> {
        let outputs = words::list(model.file.outputs().iter().map(|output| output.name));
        let note = locate(format!(
            "the part {} is replaced here, by a model with the outputs: {outputs}",
            words::quoted(path)
        ));
        self.replace_part(path, model).map_err(&locate)?;
        let (owner, name) = self.owner_of(path).map_err(&locate)?;
        owner.file.parts[name].replacement = Some(note.to_string());
        Ok(())
    }

    /// Adds to an error the place of each replacement, at every level.
    pub(super) fn note_replacements(&self, error: Error) -> Error {
        let notes = self.file.parts.values().filter_map(|entry| entry.replacement.as_ref());
        let error = notes.fold(error, Error::with_note);
        self.parts.values().fold(error, |error, part| part.note_replacements(error))
    }

    /// Makes a parameter a constant, in place of what the model says of it. A part's is named as
    /// `cart.mass`. The error says that there is no such parameter.
    pub fn fix_parameter(&mut self, name: &str, value: f64) -> Result<(), String> {
        if let Some(own) = self.file.parameters.get_mut(name) {
            *own = Form::Short(Text(words::exact(value)));
            return Ok(());
        }
        match name.rsplit_once('.') {
            Some((path, own)) if !self.file.parts.is_empty() => {
                self.fix_part_parameter(path, own, value)
            }
            _ => Err(words::unknown("parameter", name, self.parameter_paths())),
        }
    }

    /// The names of its parameters and of its parts', at every level.
    fn parameter_paths(&self) -> Vec<String> {
        let mut paths: Vec<String> = self.parameters().map(str::to_owned).collect();
        for (name, part) in &self.parts {
            paths.extend(part.parameter_paths().iter().map(|path| format!("{name}.{path}")));
        }
        paths
    }

    /// Makes a part's parameter a constant, in place of what the model says of it.
    pub fn fix_part_parameter(&mut self, path: &str, name: &str, value: f64) -> Result<(), String> {
        let (owner, part) = self.owner_of(path)?;
        if let Some(model) = owner.parts.get(part)
            && !model.is_cut_out
            && !model.file.parameters.contains_key(name)
        {
            return Err(words::unknown("parameter", name, model.parameters()));
        }
        owner.file.parts[part].parameters.insert(name.to_owned(), Text(words::exact(value)));
        Ok(())
    }

    /// Leaves a part with this interface to be run from outside. The compiled model then has, after
    /// its own and under names such as `control.out`:
    ///
    /// - an input for each of the part's outputs;
    /// - an output for each of the part's inputs, and for each parameter of its [`PartOutline`];
    /// - an input action for each of the part's output actions. It reaches the other parts, and
    ///   shows in the trace, as that output action would.
    ///
    /// The part keeps one transition for each of its input actions, in their order, which fires
    /// whenever that action reaches it. It also keeps a clock of this `period`.
    pub fn cut_out(
        &mut self,
        path: &str,
        interface: &Interface,
        period: f64,
    ) -> Result<(), String> {
        let (owner, name) = self.owner_of(path)?;
        let model = owner.parts.get(name).map(|part| &part.file);
        let parameters = passed_parameters(&owner.file.parts[name], model);
        let mut file = stand_in(interface, period);
        file.definitions =
            model.map(|model| read_by_ranges(model, &parameters)).unwrap_or_default();
        file.parameters = parameters;
        self.replace_part(path, Self { is_cut_out: true, ..Self::in_code(file) })
    }
}

/// The name that an output of a part that is cut out has inside that part. It differs from the
/// output's own, which an input may have too.
pub(super) fn held_name(output: &str) -> String {
    format!("held.{output}")
}

/// The parameters that a part is given from outside: by its entry, or because its `model` has a
/// range for them.
fn passed_parameters(entry: &PartFile, model: Option<&ModelFile>) -> Parameters {
    let mut parameters = model.map(|file| file.parameters.clone()).unwrap_or_default();
    parameters.retain(|_, parameter| matches!(parameter, Form::Full(_)));
    for name in entry.parameters.keys() {
        parameters.insert(name.clone(), Form::Short(Text("0".to_owned())));
    }
    parameters
}

/// The fixed parameters of `model` that are not `passed`, and that the ranges of those read.
fn read_by_ranges(model: &ModelFile, passed: &Parameters) -> IndexMap<String, Text> {
    let mut waiting: Vec<&Text> = Vec::new();
    for parameter in passed.values() {
        if let Form::Full(VariableFile { range, nominal, .. }) = parameter {
            waiting.extend(range.iter().flat_map(|(low, high)| [low, high]).chain(nominal));
        }
    }
    let mut read = IndexMap::new();
    while let Some(text) = waiting.pop() {
        for name in Expression::parse(&text.0).iter().flat_map(Expression::names) {
            if let Some(Form::Short(value)) = model.parameters.get(name)
                && !passed.contains_key(name)
                && read.insert(name.to_owned(), value.clone()).is_none()
            {
                waiting.push(value);
            }
        }
    }
    read
}

/// A model with the signals and actions of a part that is cut out, and no behaviour.
fn stand_in(interface: &Interface, period: f64) -> ModelFile {
    let mut file = ModelFile::empty();
    for input in &interface.inputs {
        file.inputs.insert(input.name.clone(), VariableFile::default());
    }
    let outputs = interface.outputs.iter().map(|output| {
        let value = Text(held_name(&output.name));
        (
            output.name.clone(),
            Form::Full(OutputFile {
                value,
                kind: Some(output.kind),
                judged: None,
                tolerance: None,
            }),
        )
    });
    file.outputs = Form::Full(outputs.collect());
    file.actions.inputs = interface.input_actions.iter().map(ToString::to_string).collect();
    file.actions.outputs = interface.output_actions.iter().map(ToString::to_string).collect();
    for action in file.actions.inputs.iter().chain(&file.actions.outputs) {
        file.transitions
            .push(TransitionFile { action: Some(action.clone()), ..Default::default() });
    }
    // This never fires. With its clock, a run that cannot go on waits for the part's tick to save it.
    file.transitions.push(TransitionFile {
        every: Some(Text(words::exact(period))),
        guard: Some(Text("false".to_owned())),
        ..Default::default()
    });
    file.modes.insert(ONLY_MODE.to_owned(), ModeFile::default());
    file
}
