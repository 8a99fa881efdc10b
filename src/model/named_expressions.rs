//! The names that stand for expressions, including the wires between a model and its parts.

use std::collections::{HashMap, HashSet};

use super::delay::DelayStart;
use super::file::{ModelFile, OutputEntry};
use super::instance::Instance;
use crate::error::{Error, Problem, Result};
use crate::expr::{self, DelayCall, Expression, order};
use crate::formats::yaml::Form;
use crate::trace::Kind;
use crate::words::{self, quoted};

/// A name that stands for an expression.
pub struct Definition<'a> {
    /// The instance that knows it by this name.
    pub known_in: usize,
    pub name: String,
    /// The instance whose file has the expression, and whose names that reads.
    pub written_in: usize,
    pub value: Formula<'a>,
    /// For an output: the modes in which it has another value.
    pub by_mode: Vec<(&'a str, Formula<'a>)>,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It may not change in a run.
    Parameter,
    Signal,
    /// A part's output as its owner sees it, with its declared type.
    PartOutput(Option<Kind>),
}

/// An expression, and the keys that it stands under in its file.
#[derive(Clone)]
pub struct Formula<'a> {
    pub keys: Vec<&'a str>,
    pub body: Body<'a>,
}

#[derive(Clone)]
pub enum Body<'a> {
    Written(Expression<'a>),
    /// The name that an input or a parameter is wired to because its part's entry leaves it out.
    Implied(String),
    Delay(DelayCall<'a>, DelayStart),
}

impl<'a> Formula<'a> {
    fn parse(keys: &[&'a str], text: &'a str) -> Result<Self, Problem> {
        let expression = Expression::parse(text).map_err(|cause| Problem::at(keys, cause))?;
        Ok(Self { keys: keys.to_vec(), body: Body::Written(expression) })
    }

    fn names(&self) -> Vec<&str> {
        match &self.body {
            Body::Written(expression) => expression.names().collect(),
            Body::Implied(name) => vec![name],
            Body::Delay(call, DelayStart::Zero) => call.time.names().collect(),
            Body::Delay(call, _) => call.argument.names().chain(call.time.names()).collect(),
        }
    }
}

impl<'a> Definition<'a> {
    fn own(instance: usize, name: &str, value: Formula<'a>, role: Role) -> Self {
        let name = name.to_owned();
        Self { known_in: instance, name, written_in: instance, value, by_mode: Vec::new(), role }
    }

    /// An output of the instance, which has this file.
    pub fn output(
        instance: usize,
        file: &'a ModelFile,
        output: OutputEntry<'a>,
    ) -> Result<Self, Problem> {
        let name = output.name;
        let mut by_mode = Vec::new();
        for (mode, entry) in &file.modes {
            if let Some(text) = entry.outputs.get(name) {
                by_mode
                    .push((&**mode, Formula::parse(&["modes", mode, "outputs", name], &text.0)?));
            }
        }
        // If every mode gives a value, the output's own is never read.
        let value = match by_mode.first() {
            Some((_, first)) if by_mode.len() == file.modes.len() => first.clone(),
            _ => Formula::parse(&["outputs", name], output.value)?,
        };
        Ok(Self { by_mode, ..Self::own(instance, name, value, Role::Signal) })
    }

    fn formulas(&self) -> impl Iterator<Item = &Formula<'a>> {
        self.by_mode.iter().map(|(_, formula)| formula).chain([&self.value])
    }

    /// The names that it reads, in the instance `written_in`.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.formulas().flat_map(Formula::names)
    }

    pub fn reads_mode(&self) -> bool {
        !self.by_mode.is_empty()
            || matches!(&self.value.body, Body::Written(expression) if expression.reads_mode())
    }

    /// If it is a delay, makes it start without its argument. Returns whether that is a change.
    fn break_loop(&mut self, instances: &[Instance<'_>]) -> bool {
        let is_table = instances[self.written_in].file.tables.contains_key("delay");
        match &mut self.value.body {
            Body::Delay(_, start) if !is_table => {
                std::mem::replace(start, DelayStart::Zero) != DelayStart::Zero
            }
            _ => false,
        }
    }

    pub fn error(&self, instances: &[Instance<'_>], cause: String) -> Error {
        instances[self.written_in].error(Problem::at(&self.value.keys, cause))
    }
}

/// The definitions of all instances, each after those that it uses. It refuses a cycle that
/// has no delay in it.
pub fn in_order<'a>(instances: &[Instance<'a>]) -> Result<Vec<Definition<'a>>> {
    let mut definitions = Vec::new();
    for (index, instance) in instances.iter().enumerate() {
        add_own(index, instance, &mut definitions).map_err(|problem| instance.error(problem))?;
        if let Some((owner, _)) = instance.owner {
            add_wires(instances, index, &mut definitions).map_err(|p| instances[owner].error(p))?;
        }
    }
    definitions.extend(delays_within(&definitions));
    let mut indices = HashMap::new();
    for (index, definition) in definitions.iter().enumerate() {
        let Definition { known_in, ref name, role, .. } = *definition;
        let owner = &instances[known_in];
        let is_repeated = indices.insert((known_in, name.clone()), index).is_some();
        if is_repeated || (matches!(role, Role::PartOutput(_)) && owner.file.declares(name)) {
            let cause = format!(
                "{} is ambiguous: it is declared here, and is a part's output",
                quoted(name)
            );
            return Err(
                owner.error(Problem::at(&["parts", instances[definition.written_in].name], cause))
            );
        }
    }
    let used_by = |definition: &Definition<'_>| {
        let index_of = |name: &str| indices.get(&(definition.written_in, name.to_owned())).copied();
        definition.names().filter_map(index_of).collect()
    };
    let mut dependencies: Vec<Vec<usize>> = definitions.iter().map(used_by).collect();
    let order = loop {
        let cycle = match order::topological(&dependencies) {
            Ok(order) => break order,
            Err(cycle) => cycle,
        };
        let mut is_broken = false;
        for &index in cycle.items() {
            if definitions[index].break_loop(instances) {
                dependencies[index] = used_by(&definitions[index]);
                is_broken = true;
            }
        }
        if !is_broken {
            return Err(cycle_error(instances, &definitions, &cycle));
        }
    };
    let mut unplaced: Vec<_> = definitions.into_iter().map(Some).collect();
    Ok(order.into_iter().filter_map(|index| unplaced[index].take()).collect())
}

/// A definition for each different delay within these, which they read as a name.
fn delays_within<'a>(definitions: &[Definition<'a>]) -> Vec<Definition<'a>> {
    let mut seen = HashSet::new();
    let mut delays = Vec::new();
    for definition in definitions {
        let instance = definition.written_in;
        for Formula { keys, body } in definition.formulas() {
            let Body::Written(expression) = body else { continue };
            for call in expression.delays().iter().filter(|call| seen.insert((instance, call.text)))
            {
                let body = Body::Delay(call.clone(), DelayStart::FirstValue);
                let value = Formula { keys: keys.clone(), body };
                delays.push(Definition::own(instance, call.text, value, Role::Signal));
            }
        }
    }
    delays
}

fn cycle_error(
    instances: &[Instance<'_>],
    definitions: &[Definition<'_>],
    cycle: &order::Cycle,
) -> Error {
    let qualified =
        |definition: &Definition<'_>| instances[definition.known_in].qualified(&definition.name);
    let names: Vec<String> = definitions.iter().map(qualified).collect();
    let described = cycle.describe(|index| &names[index]);
    // A wire into a part is the likeliest mistake.
    let mut members = cycle.items().iter().map(|&index| &definitions[index]);
    match members.find(|definition| definition.written_in < definition.known_in) {
        Some(wire) => wire.error(instances, format!("algebraic loop: {described}")),
        None => definitions[cycle.first()]
            .error(instances, format!("the definitions are circular: {described}")),
    }
}

/// Whether a part's parameter takes its value from the part's owner.
pub fn is_wired(instances: &[Instance<'_>], part: usize, parameter: &str) -> bool {
    let Some((owner, entry)) = instances[part].owner else { return false };
    let is_ranged = matches!(instances[part].file.parameters[parameter], Form::Full(_));
    entry.parameters.contains_key(parameter)
        || (is_ranged && instances[owner].file.parameters.contains_key(parameter))
}

/// Adds the fixed parameters, the definitions, and the outputs: for the instance itself if they
/// bring a new name, and for its owner.
fn add_own<'a>(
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
fn add_wires<'a>(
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
