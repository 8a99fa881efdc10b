//! Checks a model's source and compiles it.

use std::collections::HashMap;
use std::mem;
use std::path::Path;
use std::sync::OnceLock;

use indexmap::IndexMap;

use super::automaton::Model;
use super::budget::Budget;
use super::file::{ModelFile, TransitionFile};
use super::mode::{LoweredMode, Mode};
use super::order;
use super::scope::Scope;
use super::source::ModelSource;
use super::transition::{Assignments, Edge, Transition};
use crate::error::{Problem, Result};
use crate::expr::{Id, Program};
use crate::formats::yaml::{Document, Text};
use crate::trace::Interface;
use crate::words;

/// A finer tolerance is lost in rounding, and a coarser one gives no usable solution.
const MIN_TOLERANCE: f64 = 1e-13;
const MAX_TOLERANCE: f64 = 1e-2;

impl Model {
    /// Reads and compiles a model file.
    ///
    /// # Errors
    /// If the file cannot be read or is not a valid model. The message gives the line.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        ModelSource::load(path.as_ref())?.build()
    }

    /// Compiles a model from the text of a model file.
    ///
    /// ```
    /// let model = hyconform::Model::parse(
    ///     "
    ///     states: { x: 1 }
    ///     outputs: [x]
    ///     modes: { decay: { flow: { x: -x } } }
    ///     ",
    /// )?;
    /// # Ok::<(), hyconform::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the text is not a valid model. The message calls it `model.yaml`, and gives the line.
    pub fn parse(text: &str) -> Result<Self> {
        ModelSource::new(Document::parse(Path::new("model.yaml"), text)?)?.build()
    }
}

impl ModelSource {
    /// Checks and compiles the model. The error is the first mistake that is found.
    pub fn build(&self) -> Result<Model> {
        compile(self).map_err(|problem| self.error(problem))
    }
}

fn compile(source: &ModelSource) -> Result<Model, Problem> {
    let file = &source.file;
    check_settings(file)?;
    let mut interface = Interface::default();
    let mut scope = Scope::new(file, &mut interface)?;
    scope.add_outputs(file, &mut interface).map_err(|p| p.under(&["outputs"]))?;
    file.actions.add_to(&mut interface)?;

    let mut compiler = Compiler { file, scope, budget: Budget::default(), modes: Vec::new() };
    let initial_values = compiler.initial_values().map_err(|p| p.under(&["states"]))?;
    let initial_mode = match &file.initial {
        Some(name) => compiler.mode_index(name, "initial")?,
        None => 0,
    };
    compiler.declare_modes()?;
    let transitions = compiler.transitions(&interface)?;
    let modes = compiler.finish_modes(&transitions)?;

    let Scope { graph, variables, outputs, .. } = compiler.scope;
    Ok(Model {
        path: source.path().to_owned(),
        output_program: Program::new(&graph, &outputs),
        interface,
        graph,
        variables,
        initial_values,
        outputs,
        initial_mode,
        modes,
        transitions,
        tolerance: file.solver.tolerance,
        source: source.clone(),
        live_states: OnceLock::new(),
    })
}

fn check_settings(file: &ModelFile) -> Result<(), Problem> {
    if file.modes.is_empty() {
        return Err(Problem::at(&["modes"], "a model needs at least one mode"));
    }
    if !(MIN_TOLERANCE..=MAX_TOLERANCE).contains(&file.solver.tolerance) {
        let cause = format!("the tolerance must be from {MIN_TOLERANCE:e} to {MAX_TOLERANCE}");
        return Err(Problem::at(&["solver", "tolerance"], cause));
    }
    Ok(())
}

struct Compiler<'a> {
    file: &'a ModelFile,
    scope: Scope,
    budget: Budget,
    /// Each gets its invariant first, then its edges, which need the targets' invariants, and last
    /// its flows.
    modes: Vec<LoweredMode<'a>>,
}

impl Compiler<'_> {
    /// The index of the mode that is named under `key`.
    fn mode_index(&self, name: &str, key: &str) -> Result<usize, Problem> {
        let modes = &self.file.modes;
        let unknown = || Problem::at(&[key], words::unknown("mode", name, modes.keys()));
        modes.get_index_of(name).ok_or_else(unknown)
    }

    /// The states that are named, each with the node of its expression.
    fn state_expressions(
        &mut self,
        entries: &IndexMap<String, Text>,
    ) -> Result<Vec<(Id, Id)>, Problem> {
        let states = &self.file.states;
        let mut pairs = Vec::new();
        for (name, text) in entries {
            let unknown = || Problem::at(&[name], words::unknown("state", name, states.keys()));
            let index = states.get_index_of(name).ok_or_else(unknown)?;
            let (_, state) = self.scope.variables.states[index];
            let value = self.scope.lower(&text.0).map_err(|p| p.under(&[name]))?;
            pairs.push((state, value));
        }
        Ok(pairs)
    }

    fn assignments(&mut self, pairs: Vec<(Id, Id)>) -> Result<Assignments, Problem> {
        let values: Vec<Id> = pairs.iter().map(|&(_, value)| value).collect();
        let program = self.budget.charge(Program::new(&self.scope.graph, &values))?;
        Ok(Assignments { pairs, program })
    }

    /// One assignment for each state, each after those of the states that it reads.
    fn initial_values(&mut self) -> Result<Vec<Assignments>, Problem> {
        let pairs = self.state_expressions(&self.file.states)?;
        let indices: HashMap<Id, usize> = pairs.iter().map(|&(state, _)| state).zip(0..).collect();
        let mut values = Vec::new();
        let mut dependencies = Vec::new();
        for pair in pairs {
            let value = self.assignments(vec![pair])?;
            let reads = value.program.leaves().iter().filter_map(|id| indices.get(id).copied());
            dependencies.push(reads.collect());
            values.push(value);
        }
        let order = order::topological(&dependencies).map_err(|cycle| {
            let name = |state: usize| self.scope.variables.states[state].0.as_str();
            let cause = format!("the initial values are circular: {}", cycle.describe(name));
            Problem::at(&[name(cycle.first())], cause)
        })?;
        Ok(order.into_iter().map(|state| mem::take(&mut values[state])).collect())
    }

    fn declare_modes(&mut self) -> Result<(), Problem> {
        for (index, (name, mode)) in self.file.modes.iter().enumerate() {
            let invariant = self
                .scope
                .lower_condition(mode.invariant.as_ref())
                .map_err(|p| p.under(&["modes", name, "invariant"]))?;
            self.modes.push(LoweredMode {
                index,
                name,
                flows: Vec::new(),
                invariant,
                edges: Vec::new(),
            });
        }
        Ok(())
    }

    fn transitions(&mut self, interface: &Interface) -> Result<Vec<Transition>, Problem> {
        let mut transitions = Vec::new();
        for (index, file) in self.file.transitions.iter().enumerate() {
            let transition = self.transition(index, file, interface);
            transitions
                .push(transition.map_err(|p| p.under(&["transitions", &index.to_string()]))?);
        }
        Ok(transitions)
    }

    /// Compiles a transition, and adds an edge for it to each mode that it leaves.
    fn transition(
        &mut self,
        index: usize,
        file: &TransitionFile,
        interface: &Interface,
    ) -> Result<Transition, Problem> {
        let sources = self.sources(file)?;
        let target = file.to.as_ref().map(|name| self.mode_index(name, "to")).transpose()?;
        let find_action =
            |name| interface.action(name).ok_or_else(|| unknown_action(name, interface));
        let action = file.action.as_deref().map(find_action).transpose()?;
        let guard =
            self.scope.lower_condition(file.guard.as_ref()).map_err(|p| p.under(&["guard"]))?;
        let reset = self.state_expressions(&file.reset).map_err(|p| p.under(&["reset"]))?;
        for source in sources {
            let graph = &mut self.scope.graph;
            let target = target.unwrap_or(source);
            let invariant_after = graph.substitute(self.modes[target].invariant, &reset);
            let enabled = graph.and(guard, invariant_after);
            let program = self.budget.charge(Program::new(graph, &[enabled]))?;
            self.modes[source].edges.push(Edge { transition: index, target, enabled, program });
        }
        Ok(Transition {
            label: file.label(index),
            guard: file.guard.as_ref().map(|guard| guard.0.clone()),
            action,
            urgent: file.urgent.unwrap_or(true),
            reset: self.assignments(reset)?,
        })
    }

    /// The modes that a transition leaves, in order and each once.
    fn sources(&self, file: &TransitionFile) -> Result<Vec<usize>, Problem> {
        let Some(names) = &file.from else { return Ok((0..self.modes.len()).collect()) };
        let mut sources: Vec<usize> =
            names.0.iter().map(|name| self.mode_index(name, "from")).collect::<Result<_, _>>()?;
        sources.sort_unstable();
        sources.dedup();
        Ok(sources)
    }

    fn finish_modes(&mut self, transitions: &[Transition]) -> Result<Vec<Mode>, Problem> {
        let mut modes = Vec::new();
        for (mut mode, (name, file)) in mem::take(&mut self.modes).into_iter().zip(&self.file.modes)
        {
            mode.flows = self
                .state_expressions(&file.flow)
                .map_err(|p| p.under(&["modes", name, "flow"]))?;
            let mode = mode.compile(transitions, &self.scope, &mut self.budget);
            modes.push(mode.map_err(|p| p.under(&["modes", name]))?);
        }
        Ok(modes)
    }
}

fn unknown_action(name: &str, interface: &Interface) -> Problem {
    let declared = interface.input_actions.iter().chain(&interface.output_actions);
    let cause = words::unknown("action", name, declared) + " (declare it under `actions`)";
    Problem::at(&["action"], cause)
}
