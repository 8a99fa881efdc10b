//! Finds the definitions of one instance: those in its own file, and the wires from its owner.

use super::definition::{Body, Definition, Formula, Role};
use crate::error::Problem;
use crate::expr;
use crate::formats::yaml::Form;
use crate::model::file::{ModelFile, OutputEntry};
use crate::model::instance::Instance;
use crate::words::{self, quoted};

/// Whether a part's parameter takes its value from the part's owner.
pub fn is_wired(instances: &[Instance<'_>], part: usize, parameter: &str) -> bool {
    let Some((owner, entry)) = instances[part].owner else { return false };
    let is_ranged = matches!(instances[part].file.parameters[parameter], Form::Full(_));
    entry.parameters.contains_key(parameter)
        || (is_ranged && instances[owner].file.parameters.contains_key(parameter))
}

/// Adds the fixed parameters, the definitions, and the outputs: for the instance itself if they
/// bring a new name, and for its owner.
pub fn add_own<'a>(
    index: usize,
    instance: &Instance<'a>,
    definitions: &mut Vec<Definition<'a>>,
) -> Result<(), Problem> {
    let file = instance.file;
    for (name, parameter) in &file.parameters {
        let is_given = instance.owner.is_some_and(|(_, entry)| entry.parameters.contains_key(name));
        if let (Form::Short(text), false) = (parameter, is_given) {
            let value = Formula::parse(&["parameters", name], &text.0)?;
            definitions.push(Definition::own(index, name, value, Role::Parameter));
        }
    }
    for (name, text) in &file.definitions {
        let value = Formula::parse(&["definitions", name], &text.0)?;
        definitions.push(Definition::own(index, name, value, Role::Signal));
    }
    let outputs = file.outputs();
    check_outputs_of_modes(file, &outputs)?;
    for output in outputs {
        let OutputEntry { name, value, kind } = output;
        // An output can be read like a definition, unless its name means something already.
        let is_new = !file.declares(name) && !expr::is_reserved(name);
        let lacking = file.modes.iter().filter(|(_, mode)| !mode.outputs.contains_key(name));
        let lacking: Vec<&String> = lacking.map(|(mode, _)| mode).collect();
        let is_by_mode = lacking.len() < file.modes.len();
        if is_new && is_by_mode && !lacking.is_empty() && name == value.trim() {
            let cause = format!("{} has no value in: {}", quoted(name), words::list(lacking));
            return Err(Problem::at(&["outputs", name], cause));
        }
        if is_new && (is_by_mode || name != value.trim()) {
            definitions.push(Definition::output(index, file, output)?);
        }
        if let Some((owner, _)) = instance.owner {
            definitions.push(Definition {
                known_in: owner,
                name: format!("{}.{name}", instance.name),
                role: Role::PartOutput(kind),
                ..Definition::output(index, file, output)?
            });
        }
    }
    Ok(())
}

fn check_outputs_of_modes(file: &ModelFile, outputs: &[OutputEntry<'_>]) -> Result<(), Problem> {
    let known = || outputs.iter().map(|output| output.name);
    for (mode, entry) in &file.modes {
        if let Some(name) = entry.outputs.keys().find(|name| !known().any(|own| own == *name)) {
            let cause = words::unknown("output", name, known()) + " (declare it under `outputs`)";
            return Err(Problem::at(&["modes", mode, "outputs", name], cause));
        }
    }
    Ok(())
}

/// Adds the inputs and parameters that a part takes from its owner.
pub fn add_wires<'a>(
    instances: &[Instance<'a>],
    index: usize,
    definitions: &mut Vec<Definition<'a>>,
) -> Result<(), Problem> {
    let part = &instances[index];
    let Some((owner, entry)) = part.owner else { return Ok(()) };
    let mut add = |name: &str, value, role| {
        definitions
            .push(Definition { written_in: owner, ..Definition::own(index, name, value, role) });
    };
    let implied = |name| Formula { keys: vec!["parts", part.name], body: Body::Implied(name) };
    for name in part.file.parameters.keys().filter(|name| is_wired(instances, index, name)) {
        let value = match entry.parameters.get(name) {
            Some(text) => Formula::parse(&["parts", part.name, "parameters", name], &text.0)?,
            None => implied(name.clone()),
        };
        add(name, value, Role::Parameter);
    }
    for name in part.file.inputs.keys() {
        let value = match entry.inputs.get(name) {
            Some(text) => Formula::parse(&["parts", part.name, "inputs", name], &text.0)?,
            None => implied(
                implied_source(instances, owner, index, name)
                    .map_err(|cause| Problem::at(&["parts", part.name], cause))?,
            ),
        };
        add(name, value, Role::Signal);
    }
    Ok(())
}

/// The name, in its owner, of what drives an input that a part's entry leaves out.
fn implied_source(
    instances: &[Instance<'_>],
    owner: usize,
    part: usize,
    input: &str,
) -> Result<String, String> {
    let owner = &instances[owner];
    let has_output = |file: &ModelFile| file.outputs().iter().any(|output| output.name == input);
    if owner.file.inputs.contains_key(input) {
        return Ok(input.to_owned());
    }
    let others = owner.parts.iter().filter(|&&other| other != part).map(|&other| &instances[other]);
    let givers = others.filter(|other| has_output(other.file));
    let outputs: Vec<String> = givers.map(|other| format!("{}.{input}", other.name)).collect();
    let name = quoted(input);
    match &outputs[..] {
        [only] => Ok(only.clone()),
        [] if has_output(owner.file) => Ok(input.to_owned()),
        [] => Err(format!(
            "nothing drives the input {name}: no outer input and no output has that name; give it under `inputs`"
        )),
        _ => Err(format!(
            "the input {name} is ambiguous: it may be {}; give it under `inputs`",
            words::list(&outputs)
        )),
    }
}
