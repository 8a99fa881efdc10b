//! A name and the expression that it stands for, parsed but not yet in the graph.

use crate::error::{Error, Problem, Result};
use crate::expr::{DelayCall, Expression};
use crate::model::delay::DelayStart;
use crate::model::file::{ModelFile, OutputEntry};
use crate::model::instance::Instance;
use crate::trace::Kind;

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
    pub(super) fn parse(keys: &[&'a str], text: &'a str) -> Result<Self, Problem> {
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
    pub(super) fn own(instance: usize, name: &str, value: Formula<'a>, role: Role) -> Self {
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

    pub(super) fn formulas(&self) -> impl Iterator<Item = &Formula<'a>> {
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
    pub(super) fn break_loop(&mut self, instances: &[Instance<'_>]) -> bool {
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
