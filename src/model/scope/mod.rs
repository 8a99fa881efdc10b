//! The names of a model and its parts: variables, tables, and everything that is defined from them.

mod allowances;
mod delays;
mod ranges;
mod shown_states;

pub use shown_states::ModeOutput;

use std::collections::{HashMap, HashSet};

use super::delay::{Delay, DelayVariables};
use super::file::ModelFile;
use super::find_expressions::{count_delays, reads_mode};
use super::instance::{Instance, ROOT};
use super::named_expressions::{self, Body, Definition, Formula, Role};
use super::variables::Variables;
use crate::error::{Problem, Result};
use crate::expr::{self, Expression, Graph, Id, Names, Program};
use crate::formats::yaml::Text;
use crate::trace::{Interface, Kind, Output};
use crate::words::{self, quoted};

/// What a compiled model gives.
#[derive(Clone, Copy, PartialEq)]
pub enum Shown {
    Outputs,
    /// The outputs, and then the states and the modes.
    States,
}

/// A model's graph, and the node that each name stands for.
pub struct Scope {
    pub graph: Graph,
    pub variables: Variables,
    pub outputs: Vec<Id>,
    /// See [`super::Model::columns`].
    pub columns: Vec<Id>,
    pub delays: Vec<Delay>,
    /// For each instance: its names, and the variable that holds its mode if it needs one.
    pub names: Vec<Names>,
    pub mode_variables: Vec<Option<Id>>,
    /// The declared types of parts' outputs, by the instance that reads them and its name for them.
    kinds: HashMap<(usize, String), Kind>,
}

impl Scope {
    /// Declares all the names of the instances. It also adds the parameters and inputs to
    /// `interface`.
    pub fn new(
        instances: &[Instance<'_>],
        shown: Shown,
        interface: &mut Interface,
    ) -> Result<Self> {
        let mut graph = Graph::default();
        let mut scope = Self {
            variables: Variables::new(graph.variable()),
            graph,
            outputs: Vec::new(),
            columns: Vec::new(),
            delays: Vec::new(),
            names: instances.iter().map(|_| Names::default()).collect(),
            mode_variables: Vec::new(),
            kinds: HashMap::new(),
        };
        let all = || instances.iter().enumerate();
        for (index, instance) in all() {
            check_names(instance.file).map_err(|problem| instance.error(problem))?;
            scope.declare_parameters(instances, index);
        }
        for (index, instance) in all() {
            scope.declare_inputs(index, instance);
        }
        let names_modes =
            shown == Shown::States || instances.len() > 1 || reads_mode(instances[ROOT].file);
        for instance in instances {
            let is_needed = names_modes && instance.file.modes.len() > 1;
            scope.mode_variables.push(is_needed.then(|| scope.graph.variable()));
        }
        scope.variables.modes = scope.mode_variables.iter().flatten().copied().collect();
        for _ in 0..instances.iter().map(|instance| count_delays(instance.file)).sum() {
            scope.variables.delays.push(DelayVariables::declare(&mut scope.graph));
        }
        for (index, instance) in all() {
            scope.names[index].values.insert("time".to_owned(), scope.variables.time);
            for name in instance.file.states.keys() {
                let id = scope.declare(index, name);
                scope.variables.states.push((instance.qualified(name), id));
            }
        }
        for (index, instance) in all() {
            scope.declare_tables(index, instance.file).map_err(|p| instance.error(p))?;
            if names_modes {
                scope.declare_modes(instances, index);
            }
        }
        let definitions = named_expressions::in_order(instances)?;
        scope.define(instances, &definitions)?;
        scope.close_loops(instances, &definitions)?;
        for (index, instance) in all() {
            scope.add_variables(instances, index, interface).map_err(|p| instance.error(p))?;
        }
        Ok(scope)
    }

    fn declare(&mut self, instance: usize, name: &str) -> Id {
        let id = self.graph.variable();
        self.names[instance].values.insert(name.to_owned(), id);
        id
    }

    fn declare_tables(&mut self, instance: usize, file: &ModelFile) -> Result<(), Problem> {
        for (name, table) in &file.tables {
            let table = table.build(&mut self.graph).map_err(|p| p.under(&["tables", name]))?;
            self.names[instance].tables.insert(name.clone(), table);
        }
        Ok(())
    }

    /// Makes an instance's modes known to itself, and to all that it is a part of.
    fn declare_modes(&mut self, instances: &[Instance<'_>], index: usize) {
        for (number, mode) in instances[index].file.modes.keys().enumerate() {
            let condition = self.in_mode(index, number);
            let qualified = instances[index].qualified(mode);
            let owner = |&inner: &usize| instances[inner].owner.map(|(owner, _)| owner);
            for reader in std::iter::successors(Some(index), owner) {
                let name = &qualified[instances[reader].prefix.len()..];
                self.names[reader].modes.entry(name.to_owned()).or_insert(condition);
            }
        }
    }

    /// The condition that an instance is in its mode of this number.
    pub fn in_mode(&mut self, instance: usize, mode: usize) -> Id {
        match self.mode_variables[instance] {
            Some(variable) => self.graph.equals(variable, mode as f64),
            None => self.graph.constant(1.0),
        }
    }

    /// Adds the definitions to the graph. It refuses a parameter that would change in a run.
    fn define(&mut self, instances: &[Instance<'_>], definitions: &[Definition<'_>]) -> Result<()> {
        // The parameters, and then whatever is defined from them alone.
        let mut fixed: HashSet<(usize, &str)> = HashSet::new();
        for (index, instance) in instances.iter().enumerate() {
            fixed.extend(instance.file.parameters.keys().map(|name| (index, name.as_str())));
        }
        for definition in definitions {
            let Definition { known_in, ref name, written_in, role, .. } = *definition;
            let mut id = self.lower_definition(definition).map_err(|problem| {
                let fuller = self.problem_among_all_names(definition, definitions);
                instances[written_in].error(fuller.unwrap_or(problem))
            })?;
            let changes = |used: &&str| {
                self.names[written_in].values.contains_key(*used)
                    && !fixed.contains(&(written_in, used))
            };
            let changing = definition.names().find(changes).map(quoted);
            match changing.or(definition.reads_mode().then(|| "the mode".to_owned())) {
                Some(used) if role == Role::Parameter => {
                    let advice = if known_in == written_in {
                        "move this to `definitions`"
                    } else {
                        "make this an input"
                    };
                    let cause = format!("a parameter is fixed, but {used} changes; {advice}");
                    return Err(definition.error(instances, cause));
                }
                Some(_) => {}
                None if self.is_delay(definition) => {}
                None => fixed.extend([(known_in, name.as_str())]),
            }
            if let Role::PartOutput(Some(kind)) = role {
                id = self.as_kind(id, kind);
                self.kinds.insert((known_in, name.clone()), kind);
            }
            self.names[known_in].values.insert(name.clone(), id);
        }
        Ok(())
    }

    /// Lowers a faulty definition again, with stand-ins for those that come after it, so that the
    /// message can suggest their names too. The scope is of no use afterwards.
    fn problem_among_all_names(
        &mut self,
        faulty: &Definition<'_>,
        definitions: &[Definition<'_>],
    ) -> Option<Problem> {
        for Definition { known_in, name, .. } in definitions {
            self.names[*known_in].values.entry(name.clone()).or_insert(self.variables.time);
        }
        self.lower_definition(faulty).err()
    }

    fn lower_definition(&mut self, definition: &Definition<'_>) -> Result<Id, Problem> {
        let instance = definition.written_in;
        let mut id = self.lower_formula(instance, &definition.value)?;
        for (mode, formula) in &definition.by_mode {
            let value = self.lower_formula(instance, formula)?;
            id = self.graph.select(self.names[instance].modes[*mode], value, id);
        }
        Ok(id)
    }

    fn lower_formula(&mut self, instance: usize, formula: &Formula<'_>) -> Result<Id, Problem> {
        let names = &self.names[instance];
        let id = match &formula.body {
            Body::Written(expression) => self.lower_expression(instance, expression),
            Body::Delay(call, start) => self.lower_delay(instance, call, *start),
            Body::Implied(name) => {
                let unknown = || words::unknown("name", name, None::<&str>);
                names.values.get(name).copied().ok_or_else(unknown)
            }
        };
        id.map_err(|cause| Problem::at(&formula.keys, cause))
    }

    /// Parses an expression of an instance and adds it to the graph.
    pub fn lower(&mut self, instance: usize, text: &str) -> Result<Id, Problem> {
        let expression = Expression::parse(text).map_err(Problem::new)?;
        self.lower_expression(instance, &expression).map_err(Problem::new)
    }

    /// Refuses a length of time that changes in a run, or is known to be negative. `what` names it.
    pub fn check_fixed_time(&self, id: Id, what: &str) -> Result<(), String> {
        if !self.is_fixed(id) {
            return Err(format!("{what} may depend only on parameters"));
        }
        if self.graph.value(id).is_some_and(|time| !(time.is_finite() && time >= 0.0)) {
            return Err("this time must be finite, and not below 0".to_owned());
        }
        Ok(())
    }

    /// Whether a node depends only on constants and parameters.
    pub fn is_fixed(&self, id: Id) -> bool {
        let is_fixed = |leaf: &Id| {
            self.graph.value(*leaf).is_some() || self.variables.parameters.contains(leaf)
        };
        Program::new(&self.graph, &[id]).leaves().iter().all(is_fixed)
    }

    /// As [`Self::lower`], with a value of 0 or 1. A condition that is left out always holds.
    pub fn lower_condition(&mut self, instance: usize, text: Option<&Text>) -> Result<Id, Problem> {
        let id = self.lower(instance, text.map_or("true", |text| &text.0))?;
        Ok(self.graph.truth(id))
    }

    fn as_kind(&mut self, id: Id, kind: Kind) -> Id {
        if kind == Kind::Boolean { self.graph.truth(id) } else { id }
    }

    /// Adds the outputs to the graph and to `interface`. One without a declared type has that of the
    /// part's output that it shows; or else it is boolean if it is a condition, and real if not.
    pub fn add_outputs(
        &mut self,
        instances: &[Instance<'_>],
        interface: &mut Interface,
    ) -> Result<(), Problem> {
        let file = instances[ROOT].file;
        let mut outputs = Vec::new();
        for output in file.outputs() {
            let id = self.lower_definition(&Definition::output(ROOT, file, output)?)?;
            let is_condition = self.graph.is_boolean(id) && self.graph.value(id).is_none();
            let inherited = self.kinds.get(&(ROOT, output.value.trim().to_owned())).copied();
            let kind = output.kind.or(inherited).unwrap_or(if is_condition {
                Kind::Boolean
            } else {
                Kind::Real
            });
            let id = self.as_kind(id, kind);
            self.outputs.push(id);
            outputs.push(Output { name: output.name.to_owned(), kind });
        }
        for (index, part) in instances.iter().enumerate().filter(|(_, part)| part.source.is_cut_out)
        {
            for name in part.file.inputs.keys().chain(part.file.parameters.keys()) {
                self.outputs.push(self.names[index].values[name]);
                outputs.push(Output { name: part.qualified(name), kind: Kind::Real });
            }
        }
        Output::check_all(&outputs).map_err(|p| p.under(&["outputs"]))?;
        interface.outputs = outputs.into();
        Ok(())
    }
}

/// Refuses a name that is malformed, built in or declared twice.
fn check_names(file: &ModelFile) -> Result<(), Problem> {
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
    Ok(())
}
