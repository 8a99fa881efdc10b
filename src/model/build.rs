//! Checks a model file and compiles it.

use std::collections::HashMap;
use std::path::Path;

use indexmap::IndexMap;

use super::file::{ModelFile, TransitionFile};
use super::mode::Edge;
use super::revision::Revisions;
use super::scope::Scope;
use super::{Assignments, Mode, Model, Transition, order};
use crate::expr::{Id, Program};
use crate::formats::yaml::{Problem, Text};
use crate::trace::{Interface, Origin};
use crate::words;

/// The most operations in all of a model's programs together.
const LARGEST: usize = 5_000_000;

pub fn build(file: &ModelFile, path: &Path, source: &super::ModelSource) -> Result<Model, Problem> {
    if file.modes.is_empty() {
        return Err(Problem::at(&["modes"], "a model needs at least one mode"));
    } else if !(1e-13..=1e-2).contains(&file.solver.tolerance) {
        return Err(Problem::at(
            &["solver", "tolerance"],
            "the tolerance must be from 1e-13 to 0.01",
        ));
    }
    let mut interface = Interface::default();
    let mut scope = Scope::new(file, &mut interface)?;
    scope.add_outputs(file, &mut interface).map_err(|p| p.under(&["outputs"]))?;
    file.actions.add_to(&mut interface)?;

    let mut builder =
        Builder { file, scope, size: Size(0), invariants: Vec::new(), edges: Vec::new() };
    let initial_values = builder.initial_values().map_err(|p| p.under(&["states"]))?;
    let initial_mode = file.initial.as_ref().map_or(Ok(0), |name| builder.mode(name, "initial"))?;
    for (name, mode) in &file.modes {
        let invariant =
            builder.scope.condition(mode.invariant.as_ref().map(|text| text.0.as_str()));
        builder.invariants.push(invariant.map_err(|p| p.under(&["modes", name, "invariant"]))?);
        builder.edges.push(Vec::new());
    }
    let transitions = file.transitions.iter().enumerate().map(|(index, transition)| {
        builder
            .transition(index, transition, &interface)
            .map_err(|p| p.under(&["transitions", &index.to_string()]))
    });
    let transitions = transitions.collect::<Result<Vec<_>, _>>()?;
    let modes = builder.modes(&transitions)?;

    let Scope { graph, variables, outputs, .. } = builder.scope;
    Ok(Model {
        live_states: std::sync::OnceLock::new(),
        source: source.clone(),
        path: path.to_owned(),
        output_program: Program::new(&graph, &outputs),
        tolerance: file.solver.tolerance,
        interface,
        graph,
        variables,
        initial_values,
        outputs,
        initial_mode,
        modes,
        transitions,
    })
}

/// Counts operations as they are compiled: modes × transitions can be far larger than the file.
pub struct Size(usize);

impl Size {
    pub fn add(&mut self, program: Program) -> Result<Program, Problem> {
        self.0 += program.size() + 1;
        if self.0 > LARGEST {
            return Err(Problem::new(format!(
                "compiled, the model is over the limit of {LARGEST} operations"
            )));
        }
        Ok(program)
    }
}

struct Builder<'a> {
    file: &'a ModelFile,
    scope: Scope,
    size: Size,
    /// For each mode.
    invariants: Vec<Id>,
    edges: Vec<Vec<Edge>>,
}

impl Builder<'_> {
    fn mode(&self, name: &str, key: &str) -> Result<usize, Problem> {
        let modes = &self.file.modes;
        modes
            .get_index_of(name)
            .ok_or_else(|| Problem::at(&[key], words::unknown("mode", name, modes.keys())))
    }

    /// The states that are named, each with its compiled expression.
    fn for_states(&mut self, entries: &IndexMap<String, Text>) -> Result<Vec<(Id, Id)>, Problem> {
        let states = &self.file.states;
        let compile = |(name, text): (&String, &Text)| {
            let unknown = || Problem::at(&[name], words::unknown("state", name, states.keys()));
            let state =
                self.scope.variables.states[states.get_index_of(name).ok_or_else(unknown)?].1;
            Ok((state, self.scope.compile(&text.0).map_err(|p| p.under(&[name]))?))
        };
        entries.iter().map(compile).collect()
    }

    fn assignments(&mut self, pairs: Vec<(Id, Id)>) -> Result<Assignments, Problem> {
        let values: Vec<Id> = pairs.iter().map(|pair| pair.1).collect();
        Ok(Assignments { program: self.size.add(Program::new(&self.scope.graph, &values))?, pairs })
    }

    fn initial_values(&mut self) -> Result<Vec<Assignments>, Problem> {
        let pairs = self.for_states(&self.file.states)?;
        let positions: HashMap<Id, usize> =
            pairs.iter().enumerate().map(|(i, pair)| (pair.0, i)).collect();
        let mut values = pairs
            .into_iter()
            .map(|pair| self.assignments(vec![pair]))
            .collect::<Result<Vec<_>, _>>()?;
        let needs = |value: &Assignments| {
            value.program.leaves().iter().filter_map(|id| positions.get(id).copied()).collect()
        };
        let order =
            order::by_need(&values.iter().map(needs).collect::<Vec<_>>()).map_err(|cycle| {
                let name = |item: usize| self.scope.variables.states[item].0.as_str();
                let cause = format!(
                    "the initial values are circular: {}",
                    order::describe_cycle(&cycle, name)
                );
                Problem::at(&[name(cycle[0])], cause)
            })?;
        Ok(order.into_iter().map(|item| std::mem::take(&mut values[item])).collect())
    }

    fn transition(
        &mut self,
        index: usize,
        file: &TransitionFile,
        interface: &Interface,
    ) -> Result<Transition, Problem> {
        let mut sources = match &file.from {
            Some(names) => {
                names.0.iter().map(|name| self.mode(name, "from")).collect::<Result<_, _>>()?
            }
            None => Vec::from_iter(0..self.file.modes.len()),
        };
        sources.sort_unstable();
        sources.dedup();
        let target = file.to.as_ref().map(|name| self.mode(name, "to")).transpose()?;
        let action = file.action.as_ref().map(|name| {
            interface.action(name).ok_or_else(|| {
                let declared = interface.input_actions.iter().chain(&interface.output_actions);
                Problem::at(
                    &["action"],
                    words::unknown("action", name, declared) + " (declare it under `actions`)",
                )
            })
        });
        let action: Option<(_, Origin)> = action.transpose()?;
        let guard = self
            .scope
            .condition(file.guard.as_ref().map(|text| text.0.as_str()))
            .map_err(|p| p.under(&["guard"]))?;
        let reset = self.for_states(&file.reset).map_err(|p| p.under(&["reset"]))?;
        for source in sources {
            let (graph, target) = (&mut self.scope.graph, target.unwrap_or(source));
            let arrives = graph.substitute(self.invariants[target], &reset);
            let enabled = graph.and(guard, arrives);
            let program = self.size.add(Program::new(graph, &[enabled]))?;
            self.edges[source].push(Edge { transition: index, target, enabled, program });
        }
        Ok(Transition {
            label: label(index, file),
            action,
            urgent: file.urgent.unwrap_or(true),
            reset: self.assignments(reset)?,
        })
    }

    fn modes(&mut self, transitions: &[Transition]) -> Result<Vec<Mode>, Problem> {
        let mut modes = Vec::new();
        for (index, (name, mode)) in self.file.modes.iter().enumerate() {
            let flows =
                self.for_states(&mode.flow).map_err(|p| p.under(&["modes", name, "flow"]))?;
            let edges = std::mem::take(&mut self.edges[index]);
            let mode = Mode::new(
                name,
                flows,
                self.invariants[index],
                edges,
                transitions,
                &self.scope,
                &mut self.size,
            );
            let mode = mode.map_err(|p| p.under(&["modes", name]))?;
            let revisions = Revisions::new(&mode, index, self.scope.variables.time, transitions);
            modes.push(Mode { revisions, ..mode });
        }
        Ok(modes)
    }
}

pub fn label(index: usize, file: &TransitionFile) -> String {
    let from = file.from.as_ref().map_or("any mode".to_owned(), |names| words::list(&names.0));
    let to = file.to.as_ref().map_or(String::new(), |name| format!(" → {name}"));
    let action = file.action.as_ref().map_or(String::new(), |name| format!(" on {name}"));
    words::printable(&format!("#{} {from}{to}{action}", index + 1))
}
