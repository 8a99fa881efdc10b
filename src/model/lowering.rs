//! Adds the states, modes and transitions of each instance to the graph.

use std::collections::HashMap;
use std::mem;

use indexmap::{IndexMap, IndexSet};

use super::actions::{Route, Router};
use super::automaton::Automaton;
use super::budget::Budget;
use super::file::{ModelFile, TransitionFile};
use super::instance::Instance;
use super::mode::LoweredMode;
use super::scope::Scope;
use super::state_kind::StateKind;
use super::transition::{Assignments, Clock, Edge, Transition, Trigger};
use crate::error::{Problem, Result};
use crate::expr::{Id, Program, order};
use crate::formats::yaml::Text;
use crate::words;

/// What has been gathered from the instances so far.
pub struct Lowering<'a> {
    instances: &'a [Instance<'a>],
    pub scope: Scope,
    pub router: Router<'a>,
    pub budget: Budget,
    pub automata: Vec<Automaton>,
    pub mode_names: Vec<String>,
    pub mode_expressions: Vec<Vec<Id>>,
    pub transitions: Vec<Transition>,
    pub clocks: IndexSet<Clock>,
    /// Each state's rates, in the modes that give it one.
    rates: HashMap<Id, Vec<Id>>,
}

impl<'a> Lowering<'a> {
    pub fn new(instances: &'a [Instance<'a>], scope: Scope, router: Router<'a>) -> Self {
        Self {
            instances,
            scope,
            router,
            budget: Budget::default(),
            automata: Vec::new(),
            mode_names: Vec::new(),
            mode_expressions: Vec::new(),
            transitions: Vec::new(),
            clocks: IndexSet::new(),
            rates: HashMap::new(),
        }
    }

    pub fn state_kinds(&self) -> Vec<StateKind> {
        let kind = |(_, state): &(String, Id)| {
            StateKind::of(self.rates.get(state).map_or(&[], Vec::as_slice), &self.scope.graph)
        };
        self.scope.variables.states.iter().map(kind).collect()
    }

    /// The states that are named, each with the node of its expression.
    fn state_expressions(
        &mut self,
        instance: usize,
        entries: &IndexMap<String, Text>,
    ) -> Result<Vec<(Id, Id)>, Problem> {
        let states = &self.instances[instance].file.states;
        let mut pairs = Vec::new();
        for (name, text) in entries {
            if !states.contains_key(name) {
                return Err(Problem::at(&[name], words::unknown("state", name, states.keys())));
            }
            let value = self.scope.lower(instance, &text.0).map_err(|p| p.under(&[name]))?;
            pairs.push((self.scope.names[instance].values[name], value));
        }
        Ok(pairs)
    }

    fn assignments(&mut self, pairs: Vec<(Id, Id)>) -> Result<Assignments, Problem> {
        let values: Vec<Id> = pairs.iter().map(|&(_, value)| value).collect();
        let program = self.budget.charge(Program::new(&self.scope.graph, &values))?;
        Ok(Assignments { pairs, program })
    }

    /// One assignment for each state, each after those of the states that it reads.
    pub fn initial_values(&mut self) -> Result<Vec<Assignments>> {
        let states = self.scope.variables.states.iter();
        let indices: HashMap<Id, usize> = states.map(|&(_, state)| state).zip(0..).collect();
        let mut values = Vec::new();
        let mut places = Vec::new();
        for (index, instance) in self.instances.iter().enumerate() {
            let error = |problem: Problem| instance.error(problem.under(&["states"]));
            for pair in self.state_expressions(index, &instance.file.states).map_err(error)? {
                values.push(self.assignments(vec![pair]).map_err(error)?);
            }
            places.extend(instance.file.states.keys().map(|name| (instance, name)));
        }
        let reads = |value: &Assignments| {
            value.program.leaves().iter().filter_map(|id| indices.get(id).copied()).collect()
        };
        let dependencies: Vec<Vec<usize>> = values.iter().map(reads).collect();
        let order = order::topological(&dependencies).map_err(|cycle| {
            let qualified = |state: usize| self.scope.variables.states[state].0.as_str();
            let cause = format!("the initial values are circular: {}", cycle.describe(qualified));
            let (instance, name) = places[cycle.first()];
            instance.error(Problem::at(&["states", name], cause))
        })?;
        Ok(order.into_iter().map(|state| mem::take(&mut values[state])).collect())
    }

    /// Adds an instance's automaton and transitions, and returns its modes. Each gets its invariant
    /// first, then its edges, which need the targets' invariants, and last its flows.
    pub fn add_automaton(&mut self, instance: usize) -> Result<Vec<LoweredMode>, Problem> {
        let own = &self.instances[instance];
        let file = own.file;
        let initial =
            file.initial.as_ref().map_or(Ok(0), |name| mode_index(file, name, "initial"))?;
        let mut modes = Vec::new();
        for (index, (name, mode)) in file.modes.iter().enumerate() {
            let invariant = self
                .scope
                .lower_condition(instance, mode.invariant.as_ref())
                .map_err(|p| p.under(&["modes", name, "invariant"]))?;
            modes.push(LoweredMode { index, flows: Vec::new(), invariant, edges: Vec::new() });
        }
        for index in 0..file.transitions.len() {
            self.add_transition(instance, index, &mut modes)
                .map_err(|p| p.under(&["transitions", &index.to_string()]))?;
        }
        for (mode, (name, entry)) in modes.iter_mut().zip(&file.modes) {
            mode.flows = self
                .state_expressions(instance, &entry.flow)
                .map_err(|p| p.under(&["modes", name, "flow"]))?;
            for &(state, rate) in &mode.flows {
                self.rates.entry(state).or_default().push(rate);
            }
            self.mode_expressions.push(mode.expressions(&self.transitions));
        }
        let first = self.mode_names.len();
        self.mode_names.extend(file.modes.keys().map(|name| own.qualified(name)));
        self.automata.push(Automaton {
            part: own.path().to_owned(),
            modes: first..self.mode_names.len(),
            initial: first + initial,
            variable: self.scope.mode_variables[instance],
            invariant: None,
        });
        Ok(modes)
    }

    /// Adds a transition of the automaton that is being added, and an edge to each mode it leaves.
    fn add_transition(
        &mut self,
        instance: usize,
        index: usize,
        modes: &mut [LoweredMode],
    ) -> Result<(), Problem> {
        let own = &self.instances[instance];
        let file = &own.file.transitions[index];
        let sources = sources(own.file, file)?;
        let target = file.to.as_ref().map(|name| mode_index(own.file, name, "to")).transpose()?;
        let route = file.action.as_ref().map(|action| self.router.route(instance, action));
        let route = route.transpose()?.unwrap_or_default();
        if route.listener.is_some() && route.shown.is_none() {
            check_no_choice(own.file, index, &sources)?;
        }
        let trigger = self.trigger(instance, file, &route)?;
        let guard = self
            .scope
            .lower_condition(instance, file.guard.as_ref())
            .map_err(|p| p.under(&["guard"]))?;
        let mut reset =
            self.state_expressions(instance, &file.reset).map_err(|p| p.under(&["reset"]))?;
        if let Some((variable, target)) = self.scope.mode_variables[instance].zip(target) {
            reset.push((variable, self.scope.graph.constant(target as f64)));
        }
        let transition = self.transitions.len();
        let first_mode = self.mode_names.len();
        let mut arrows = Vec::new();
        for source in sources {
            let graph = &mut self.scope.graph;
            let target = target.unwrap_or(source);
            // A transfer function responds whatever the invariant says, as a flow does.
            let mut enabled = guard;
            if file.transfer.is_none() {
                let invariant_after = graph.substitute(modes[target].invariant, &reset);
                enabled = graph.and(guard, invariant_after);
            }
            let program = self.budget.charge(Program::new(graph, &[enabled]))?;
            modes[source].edges.push(Edge { transition, target, enabled, program });
            arrows.push((first_mode + source, first_mode + target));
        }
        let reset = self.assignments(reset)?;
        self.transitions.push(Transition {
            label: own.qualified(&file.label(index)),
            written_action: file.action.clone(),
            guard: file.guard.as_ref().map(|guard| guard.0.clone()),
            action: route.shown,
            urgent: file.urgent.unwrap_or(true),
            reset,
            trigger,
            place: file.place,
            automaton: self.automata.len(),
            arrows,
            target: target.map(|target| first_mode + target),
            audience: route.audience,
        });
        Ok(())
    }

    fn trigger(
        &mut self,
        instance: usize,
        file: &TransitionFile,
        route: &Route,
    ) -> Result<Trigger, Problem> {
        let Some(every) = &file.every else {
            if file.offset.is_some() {
                return Err(Problem::at(&["offset"], "an offset needs `every`"));
            }
            return Ok(route.listener.map_or(Trigger::Guard, Trigger::Action));
        };
        if route.listener.is_some() {
            return Err(Problem::at(
                &["every"],
                "a transition on an input action fires when that comes, not at ticks",
            ));
        }
        if file.urgent == Some(false) {
            return Err(Problem::at(&["urgent"], "a transition with `every` is always urgent"));
        }
        let offset = file.offset.as_ref().map_or("0", |offset| &offset.0);
        let clock = Clock {
            every: self.fixed_time(instance, &every.0).map_err(|p| p.under(&["every"]))?,
            offset: self.fixed_time(instance, offset).map_err(|p| p.under(&["offset"]))?,
        };
        if self.scope.graph.value(clock.every) == Some(0.0) {
            return Err(Problem::at(&["every"], "the time between ticks must be above 0"));
        }
        Ok(Trigger::Tick(self.clocks.insert_full(clock).0))
    }

    /// A length of time that may depend on parameters, but on nothing that changes in a run.
    fn fixed_time(&mut self, instance: usize, text: &str) -> Result<Id, Problem> {
        let id = self.scope.lower(instance, text)?;
        self.scope.check_fixed_time(id, "the times of ticks").map_err(Problem::new)?;
        Ok(id)
    }
}

/// The index of the mode that is named under `key`.
fn mode_index(file: &ModelFile, name: &str, key: &str) -> Result<usize, Problem> {
    let unknown = || Problem::at(&[key], words::unknown("mode", name, file.modes.keys()));
    file.modes.get_index_of(name).ok_or_else(unknown)
}

/// The modes that a transition leaves, in order and each once.
fn sources(file: &ModelFile, transition: &TransitionFile) -> Result<Vec<usize>, Problem> {
    let Some(names) = &transition.from else { return Ok((0..file.modes.len()).collect()) };
    let mut sources: Vec<usize> =
        names.0.iter().map(|name| mode_index(file, name, "from")).collect::<Result<_, _>>()?;
    sources.sort_unstable();
    sources.dedup();
    Ok(sources)
}

/// Refuses a choice of how to take another part's action. No run pauses to make it, so a SUT that
/// chose otherwise would be failed wrongly.
fn check_no_choice(file: &ModelFile, index: usize, leaves: &[usize]) -> Result<(), Problem> {
    let own = &file.transitions[index];
    let is_rival = |other: &TransitionFile| {
        other.action == own.action
            && sources(file, other)
                .is_ok_and(|modes| modes.iter().any(|mode| leaves.contains(mode)))
    };
    if own.urgent == Some(false) && file.transitions[index + 1..].iter().any(is_rival) {
        let cause = "a part cannot choose how it takes another part's action; enter a mode, and choose from there";
        return Err(Problem::at(&["urgent"], cause));
    }
    Ok(())
}
