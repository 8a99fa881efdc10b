//! Who takes each action of a model with parts, who hears it, and whether it shows outside.

use std::sync::Arc;

use indexmap::IndexSet;

use super::file::ModelFile;
use super::instance::{Instance, ROOT};
use super::transition::Listener;
use crate::error::{Problem, Result};
use crate::trace::{Interface, Origin};
use crate::words::{self, quoted};

/// What its action makes of a transition.
#[derive(Default)]
pub struct Route {
    /// Set if it waits for the action, rather than taking it.
    pub listener: Option<Listener>,
    /// The action as the outermost model's trace has it.
    pub shown: Option<(Arc<str>, Origin)>,
    /// See [`super::Transition::audience`].
    pub audience: Vec<Vec<Listener>>,
}

pub struct Router<'a> {
    instances: &'a [Instance<'a>],
    /// The instance and the action of each listener.
    listeners: IndexSet<(usize, &'a str)>,
    /// For each input action of the interface, all that must enable it.
    pub input_listeners: Vec<Vec<Listener>>,
}

fn has(names: &[String], action: &str) -> bool {
    names.iter().any(|name| name == action)
}

fn has_transition_on(file: &ModelFile, action: &str) -> bool {
    file.transitions.iter().any(|transition| transition.action.as_deref() == Some(action))
}

/// Actions often have names too short for [`words::unknown`] to suggest one.
fn differ_by_last_letter(name: &str, other: &str) -> bool {
    name.len().abs_diff(other.len()) == 1 && (name.starts_with(other) || other.starts_with(name))
}

impl<'a> Router<'a> {
    /// Checks the declared actions, and adds the outermost ones to `interface`.
    pub fn new(instances: &'a [Instance<'a>], interface: &mut Interface) -> Result<Self> {
        let mut router =
            Self { instances, listeners: IndexSet::new(), input_listeners: Vec::new() };
        for (index, instance) in instances.iter().enumerate() {
            let actions = &instance.file.actions;
            let mut unused = Interface::default();
            let own = if index == ROOT { &mut *interface } else { &mut unused };
            actions.add_to(own).map_err(|problem| instance.error(problem))?;
            if let Some(name) = actions.inputs.iter().find(|name| router.a_part_takes(index, name))
            {
                let cause = format!(
                    "{} is ambiguous: it is an input here, and a part's output",
                    quoted(name)
                );
                return Err(instance.error(Problem::at(&["actions", "inputs"], cause)));
            }
            router.check_outputs_are_taken(index).map_err(|problem| instance.error(problem))?;
        }
        for action in &instances[ROOT].file.actions.inputs {
            let listeners = router.listeners_within(ROOT, action);
            router.input_listeners.push(listeners);
        }
        for (index, part) in instances.iter().enumerate().filter(|(_, part)| part.source.is_cut_out)
        {
            for action in &part.file.actions.outputs {
                interface.input_actions.push(part.qualified(action).into());
                let listener = router.listener(index, action);
                router.input_listeners.push(vec![listener]);
            }
        }
        Ok(router)
    }

    fn parts(&self, owner: usize) -> impl Iterator<Item = &'a Instance<'a>> + use<'a> {
        let instances = self.instances;
        instances[owner].parts.iter().map(move |&part| &instances[part])
    }

    fn a_part_takes(&self, owner: usize, action: &str) -> bool {
        self.parts(owner).any(|part| has(&part.file.actions.outputs, action))
    }

    /// Refuses an output action of a model with parts that nothing in it takes. The action that was
    /// meant would stay hidden, and never be judged.
    fn check_outputs_are_taken(&self, owner: usize) -> Result<(), Problem> {
        let Instance { file, source, .. } = &self.instances[owner];
        if file.parts.is_empty() {
            return Ok(());
        }
        // A mutant may have lost the transition, so what counts is the file as it was written.
        let was_written = |action: &str| {
            let written = source.document.as_ref().and_then(|own| own.read::<ModelFile>().ok());
            written.is_some_and(|written| has_transition_on(&written, action))
        };
        let is_taken = |action: &str| {
            self.a_part_takes(owner, action)
                || has_transition_on(file, action)
                || was_written(action)
        };
        let outputs = &file.actions.outputs;
        let Some(index) = outputs.iter().position(|action| !is_taken(action)) else {
            return Ok(());
        };
        let known: IndexSet<&String> =
            self.parts(owner).flat_map(|part| &part.file.actions.outputs).collect();
        let action = &outputs[index];
        let unknown = match known.iter().find(|own| differ_by_last_letter(own, action)) {
            Some(likely) => {
                format!(
                    "unknown output action {}; did you mean {}?",
                    quoted(action),
                    quoted(likely)
                )
            }
            None => words::unknown("output action", action, known),
        };
        let cause = format!("{unknown} (no part or transition emits it)");
        Err(Problem::at(&["actions", "outputs", &index.to_string()], cause))
    }

    fn listener(&mut self, instance: usize, action: &'a str) -> Listener {
        Listener(self.listeners.insert_full((instance, action)).0)
    }

    /// For each of an instance's parts that has an input action, the listeners within it.
    fn listeners_by_part(&mut self, owner: usize, action: &'a str) -> Vec<Vec<Listener>> {
        let instances = self.instances;
        let parts = instances[owner].parts.iter();
        let hearing = parts.filter(|&&part| has(&instances[part].file.actions.inputs, action));
        hearing.map(|&part| self.listeners_within(part, action)).collect()
    }

    /// All that must enable an input action of an instance. There is at least one.
    fn listeners_within(&mut self, instance: usize, action: &'a str) -> Vec<Listener> {
        let mut listeners = self.listeners_by_part(instance, action).concat();
        if listeners.is_empty() || has_transition_on(self.instances[instance].file, action) {
            listeners.insert(0, self.listener(instance, action));
        }
        listeners
    }

    /// The route of a transition of an instance that has this action.
    pub fn route(&mut self, instance: usize, action: &'a str) -> Result<Route, Problem> {
        let actions = &self.instances[instance].file.actions;
        if has(&actions.inputs, action) || self.a_part_takes(instance, action) {
            let is_sent = self.is_declared_outwards(instance, action, Origin::Tester);
            let shown = is_sent.then(|| (action.into(), Origin::Tester));
            return Ok(Route {
                listener: Some(self.listener(instance, action)),
                shown,
                audience: Vec::new(),
            });
        }
        let audience = self.audience(instance, action);
        if audience.is_empty() && !has(&actions.outputs, action) {
            let declared = actions.inputs.iter().chain(&actions.outputs);
            let cause =
                words::unknown("action", action, declared) + " (declare it under `actions`)";
            return Err(Problem::at(&["action"], cause));
        }
        let is_cut_out = self.instances[instance].source.is_cut_out;
        let is_seen = self.is_declared_outwards(instance, action, Origin::System);
        Ok(Route {
            listener: is_cut_out.then(|| self.listener(instance, action)),
            shown: is_seen.then(|| (action.into(), Origin::System)),
            audience,
        })
    }

    /// Whether an instance and all that it is a part of declare an action of this origin.
    fn is_declared_outwards(&self, instance: usize, action: &str, origin: Origin) -> bool {
        let Instance { file, owner, .. } = &self.instances[instance];
        let declared = match origin {
            Origin::Tester => &file.actions.inputs,
            Origin::System => &file.actions.outputs,
        };
        has(declared, action)
            && owner.is_none_or(|(owner, _)| self.is_declared_outwards(owner, action, origin))
    }

    /// Who hears an action that an instance takes: its parts, and then its owner and that one's
    /// parts, for as far out as the action is declared an output.
    fn audience(&mut self, mut instance: usize, action: &'a str) -> Vec<Vec<Listener>> {
        let mut audience = self.listeners_by_part(instance, action);
        while has(&self.instances[instance].file.actions.outputs, action)
            && let Some((owner, _)) = self.instances[instance].owner
        {
            if has_transition_on(self.instances[owner].file, action) {
                audience.push(vec![self.listener(owner, action)]);
            }
            audience.extend(self.listeners_by_part(owner, action));
            instance = owner;
        }
        audience
    }
}
