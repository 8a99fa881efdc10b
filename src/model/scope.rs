//! The names of a model: its variables, tables, and everything that is defined from them.

use std::collections::{HashMap, HashSet};

use super::file::ModelFile;
use super::{Variables, order};
use crate::expr::{self, Expression, Graph, Id, Names};
use crate::formats::yaml::{Form, Problem};
use crate::trace::{Interface, Kind, Output};
use crate::words::quoted;

pub struct Scope {
    pub graph: Graph,
    pub variables: Variables,
    pub outputs: Vec<Id>,
    names: Names,
}

/// A name that stands for an expression.
struct Definition<'a> {
    section: &'static str,
    name: &'a str,
    expression: Expression<'a>,
}

impl Scope {
    /// Also fills in the interface's parameters and inputs.
    pub fn new(file: &ModelFile, interface: &mut Interface) -> Result<Self, Problem> {
        let taken = check_names(file)?;
        for (name, parameter) in &file.parameters {
            if let Form::Full(declared) = parameter {
                interface
                    .parameters
                    .push(declared.build_bounded(name).map_err(|p| p.under(&["parameters"]))?);
            }
        }
        for (name, declared) in &file.inputs {
            interface.inputs.push(declared.build(name).map_err(|p| p.under(&["inputs"]))?);
        }

        let (mut graph, mut names) = (Graph::default(), Names::default());
        let mut declare =
            |name: &str| *names.values.entry(name.to_owned()).or_insert(graph.variable());
        let variables = Variables {
            time: declare("time"),
            parameters: interface
                .parameters
                .iter()
                .map(|parameter| declare(&parameter.name))
                .collect(),
            inputs: interface.inputs.iter().map(|input| declare(&input.name)).collect(),
            states: file.states.keys().map(|name| (name.clone(), declare(name))).collect(),
        };
        for (name, table) in &file.tables {
            names.tables.insert(
                name.clone(),
                table.build(&mut graph).map_err(|p| p.under(&["tables", name]))?,
            );
        }
        let mut scope = Self { graph, variables, outputs: Vec::new(), names };
        scope.define(&definitions(file, &taken)?)?;
        Ok(scope)
    }

    fn define(&mut self, definitions: &[Definition<'_>]) -> Result<(), Problem> {
        let positions: HashMap<&str, usize> =
            definitions.iter().enumerate().map(|(i, d)| (d.name, i)).collect();
        let needs = |d: &Definition<'_>| {
            d.expression.names().filter_map(|name| positions.get(name).copied()).collect()
        };
        let order = order::by_need(&definitions.iter().map(needs).collect::<Vec<_>>()).map_err(
            |cycle| {
                let Definition { section, name, .. } = definitions[cycle[0]];
                let cycle = order::describe_cycle(&cycle, |item| definitions[item].name);
                Problem::at(&[section, name], format!("the definitions are circular: {cycle}"))
            },
        )?;
        // Time, inputs and states, and then whatever is defined from them.
        let mut changing: HashSet<&str> = HashSet::new();
        let fixed: HashSet<Id> = self.variables.parameters.iter().copied().collect();
        let variables: HashSet<String> = self
            .names
            .values
            .iter()
            .filter(|(_, id)| !fixed.contains(id))
            .map(|v| v.0.clone())
            .collect();
        for Definition { section, name, expression } in
            order.into_iter().map(|item| &definitions[item])
        {
            let id = self
                .graph
                .lower(expression, &self.names)
                .map_err(|cause| Problem::at(&[section, name], cause))?;
            if let Some(used) =
                expression.names().find(|used| variables.contains(*used) || changing.contains(used))
            {
                if *section == "parameters" {
                    let cause = format!(
                        "a parameter is fixed, but {} changes; move this to `definitions`",
                        quoted(used)
                    );
                    return Err(Problem::at(&[section, name], cause));
                }
                changing.insert(name);
            }
            self.names.values.insert((*name).to_owned(), id);
        }
        Ok(())
    }

    pub fn compile(&mut self, text: &str) -> Result<Id, Problem> {
        Expression::parse(text)
            .and_then(|expression| self.graph.lower(&expression, &self.names))
            .map_err(Problem::new)
    }

    /// A condition that is left out always holds.
    pub fn condition(&mut self, text: Option<&str>) -> Result<Id, Problem> {
        let id = self.compile(text.unwrap_or("true"))?;
        Ok(self.graph.truth(id))
    }

    /// Also fills them in in the interface.
    pub fn add_outputs(
        &mut self,
        file: &ModelFile,
        interface: &mut Interface,
    ) -> Result<(), Problem> {
        let (mut ids, mut outputs) = (Vec::new(), Vec::new());
        for (name, text, kind) in file.outputs() {
            let id = self.compile(text).map_err(|p| p.under(&[name]))?;
            let condition = self.graph.is_boolean(id) && self.graph.value(id).is_none();
            let kind = kind.unwrap_or(if condition { Kind::Boolean } else { Kind::Real });
            ids.push(if kind == Kind::Boolean { self.graph.truth(id) } else { id });
            outputs.push(Output { name: name.to_owned(), kind });
        }
        Output::check_all(&outputs)?;
        (interface.outputs, self.outputs) = (outputs.into(), ids);
        Ok(())
    }
}

/// The names that are declared, each of them once.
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

fn definitions<'a>(
    file: &'a ModelFile,
    taken: &HashSet<&str>,
) -> Result<Vec<Definition<'a>>, Problem> {
    let fixed = file.parameters.iter().filter_map(|(name, parameter)| match parameter {
        Form::Short(text) => Some(("parameters", name.as_str(), text.0.as_str())),
        Form::Full(_) => None,
    });
    let defined =
        file.definitions.iter().map(|(name, text)| ("definitions", name.as_str(), text.0.as_str()));
    // An output can be read like a definition, unless it borrows the name of what it shows.
    let is_new = |name: &str, text: &str| {
        !taken.contains(name) && !expr::is_reserved(name) && name != text.trim()
    };
    let outputs = file.outputs().into_iter().filter(|(name, text, _)| is_new(name, text));
    let all = fixed.chain(defined).chain(outputs.map(|(name, text, _)| ("outputs", name, text)));
    all.map(|(section, name, text)| {
        let expression =
            Expression::parse(text).map_err(|cause| Problem::at(&[section, name], cause))?;
        Ok(Definition { section, name, expression })
    })
    .collect()
}
