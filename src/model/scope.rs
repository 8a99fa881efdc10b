//! The names of a model: its variables, tables, and everything that is defined from them.

use std::collections::{HashMap, HashSet};

use super::file::{ModelFile, OutputEntry};
use super::order;
use super::variables::Variables;
use crate::error::Problem;
use crate::expr::{self, Expression, Graph, Id, Names};
use crate::formats::yaml::{Form, Text};
use crate::trace::{Interface, Kind, Output};
use crate::words::quoted;

/// A model's graph, and the node that each name stands for.
pub struct Scope {
    pub graph: Graph,
    pub variables: Variables,
    pub outputs: Vec<Id>,
    names: Names,
}

/// A name that stands for an expression.
struct Definition<'a> {
    /// The key of the file that it stands under.
    section: &'static str,
    name: &'a str,
    expression: Expression<'a>,
}

impl<'a> Definition<'a> {
    fn parse(section: &'static str, name: &'a str, text: &'a str) -> Result<Self, Problem> {
        let expression =
            Expression::parse(text).map_err(|cause| Problem::at(&[section, name], cause))?;
        Ok(Self { section, name, expression })
    }
}

impl Scope {
    /// Declares all the names of `file`. It also adds the parameters and inputs to `interface`.
    pub fn new(file: &ModelFile, interface: &mut Interface) -> Result<Self, Problem> {
        let declared = check_names(file)?;
        add_parameters_and_inputs(file, interface)?;

        let mut graph = Graph::default();
        let mut names = Names::default();
        let mut declare = |name: &str| {
            let id = graph.variable();
            names.values.insert(name.to_owned(), id);
            id
        };
        let variables = Variables {
            time: declare("time"),
            parameters: interface
                .parameters
                .iter()
                .map(|variable| declare(&variable.name))
                .collect(),
            inputs: interface.inputs.iter().map(|variable| declare(&variable.name)).collect(),
            states: file.states.keys().map(|name| (name.clone(), declare(name))).collect(),
        };
        for (name, table) in &file.tables {
            let table = table.build(&mut graph).map_err(|p| p.under(&["tables", name]))?;
            names.tables.insert(name.clone(), table);
        }
        let mut scope = Self { graph, variables, outputs: Vec::new(), names };
        scope.define(file, &parse_definitions(file, &declared)?)?;
        Ok(scope)
    }

    /// Adds the definitions to the graph. It refuses a cycle, and a parameter that would change in
    /// a run.
    fn define(&mut self, file: &ModelFile, definitions: &[Definition<'_>]) -> Result<(), Problem> {
        // Time, inputs and states, and then whatever is defined from them.
        let mut changing: HashSet<&str> =
            file.inputs.keys().chain(file.states.keys()).map(String::as_str).collect();
        changing.insert("time");
        for index in dependency_order(definitions)? {
            let Definition { section, name, ref expression } = definitions[index];
            let problem = |cause| Problem::at(&[section, name], cause);
            let id = self.graph.lower(expression, &self.names).map_err(problem)?;
            if let Some(used) = expression.names().find(|used| changing.contains(used)) {
                if section == "parameters" {
                    let used = quoted(used);
                    return Err(problem(format!(
                        "a parameter is fixed, but {used} changes; move this to `definitions`"
                    )));
                }
                changing.insert(name);
            }
            self.names.values.insert(name.to_owned(), id);
        }
        Ok(())
    }

    /// Parses an expression and adds it to the graph.
    pub fn lower(&mut self, text: &str) -> Result<Id, Problem> {
        let expression = Expression::parse(text).map_err(Problem::new)?;
        self.graph.lower(&expression, &self.names).map_err(Problem::new)
    }

    /// As [`Self::lower`], with a value of 0 or 1. A condition that is left out always holds.
    pub fn lower_condition(&mut self, text: Option<&Text>) -> Result<Id, Problem> {
        let id = self.lower(text.map_or("true", |text| &text.0))?;
        Ok(self.graph.truth(id))
    }

    /// Adds the outputs to the graph and to `interface`. One without a declared type is boolean if
    /// it is a condition, and else real.
    pub fn add_outputs(
        &mut self,
        file: &ModelFile,
        interface: &mut Interface,
    ) -> Result<(), Problem> {
        let mut outputs = Vec::new();
        for OutputEntry { name, value, kind } in file.outputs() {
            let id = self.lower(value).map_err(|p| p.under(&[name]))?;
            let is_condition = self.graph.is_boolean(id) && self.graph.value(id).is_none();
            let kind = kind.unwrap_or(if is_condition { Kind::Boolean } else { Kind::Real });
            self.outputs.push(if kind == Kind::Boolean { self.graph.truth(id) } else { id });
            outputs.push(Output { name: name.to_owned(), kind });
        }
        Output::check_all(&outputs)?;
        interface.outputs = outputs.into();
        Ok(())
    }
}

fn add_parameters_and_inputs(file: &ModelFile, interface: &mut Interface) -> Result<(), Problem> {
    for (name, parameter) in &file.parameters {
        if let Form::Full(declared) = parameter {
            let variable = declared.build_bounded(name).map_err(|p| p.under(&["parameters"]))?;
            interface.parameters.push(variable);
        }
    }
    for (name, declared) in &file.inputs {
        interface.inputs.push(declared.build(name).map_err(|p| p.under(&["inputs"]))?);
    }
    Ok(())
}

/// The declared names. It refuses one that is malformed, built in or declared twice.
fn check_names(file: &ModelFile) -> Result<HashSet<&str>, Problem> {
    let sections: [(&str, Vec<&String>); 5] = [
        ("parameters", file.parameters.keys().collect()),
        ("inputs", file.inputs.keys().collect()),
        ("states", file.states.keys().collect()),
        ("definitions", file.definitions.keys().collect()),
        ("tables", file.tables.keys().collect()),
    ];
    let mut declared = HashMap::new();
    for (section, names) in sections {
        for name in names {
            let cause = if !expr::is_name(name) {
                "is not a name: use letters, digits, `_` and `.`, and start with a letter"
                    .to_owned()
            } else if expr::is_reserved(name) || (section == "tables" && Names::is_function(name)) {
                "is built in; choose another name".to_owned()
            } else if let Some(first) = declared.insert(name.as_str(), section) {
                format!("is already declared under `{first}`")
            } else {
                continue;
            };
            return Err(Problem::at(&[section, name], format!("{} {cause}", quoted(name))));
        }
    }
    Ok(declared.into_keys().collect())
}

/// The fixed parameters, the definitions, and the outputs that bring a new name.
fn parse_definitions<'a>(
    file: &'a ModelFile,
    declared: &HashSet<&str>,
) -> Result<Vec<Definition<'a>>, Problem> {
    let mut definitions = Vec::new();
    for (name, parameter) in &file.parameters {
        if let Form::Short(text) = parameter {
            definitions.push(Definition::parse("parameters", name, &text.0)?);
        }
    }
    for (name, text) in &file.definitions {
        definitions.push(Definition::parse("definitions", name, &text.0)?);
    }
    for OutputEntry { name, value, .. } in file.outputs() {
        // An output can be read like a definition, unless its name means something already.
        if !declared.contains(name) && !expr::is_reserved(name) && name != value.trim() {
            definitions.push(Definition::parse("outputs", name, value)?);
        }
    }
    Ok(definitions)
}

/// The indices of the definitions, each after those that it uses.
fn dependency_order(definitions: &[Definition<'_>]) -> Result<Vec<usize>, Problem> {
    let indices: HashMap<&str, usize> =
        definitions.iter().map(|definition| definition.name).zip(0..).collect();
    let used_by = |definition: &Definition<'_>| {
        definition.expression.names().filter_map(|name| indices.get(name).copied()).collect()
    };
    let dependencies: Vec<Vec<usize>> = definitions.iter().map(used_by).collect();
    order::topological(&dependencies).map_err(|cycle| {
        let Definition { section, name, .. } = definitions[cycle.first()];
        let cycle = cycle.describe(|index| definitions[index].name);
        Problem::at(&[section, name], format!("the definitions are circular: {cycle}"))
    })
}
