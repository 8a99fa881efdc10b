//! Puts a model together in code.

use std::ops::RangeInclusive;

use indexmap::IndexMap;

use super::automaton::Model;
use super::file::{ModeFile, ModelFile, OutputFile, TransitionFile};
use super::source::ModelSource;
use crate::error::{Problem, Result};
use crate::formats::VariableFile;
use crate::formats::yaml::{Form, OneOrMore, Text};
use crate::words::{exact, quoted};

/// A [`Model`] in the making. [`Model::builder`] has an example.
///
/// Each method stands for a key of a model file, and expressions are written as they are there.
/// Nothing is checked before [`build`](Self::build), so names may be used before they are declared.
/// For tables, declared types and solver settings, use [`Model::parse`].
#[derive(Debug, Clone)]
#[must_use]
pub struct ModelBuilder {
    file: ModelFile,
    outputs: IndexMap<String, Form<Text, OutputFile>>,
    repeat: FirstRepeat,
}

/// A mode in the making, from [`ModelBuilder::mode`].
#[derive(Debug, Clone)]
#[must_use]
pub struct ModeBuilder {
    file: ModeFile,
    repeat: FirstRepeat,
}

/// A transition in the making, from [`ModelBuilder::transition`].
///
/// At first it is hidden and urgent, leaves every mode, stays in that mode, and is always enabled.
#[derive(Debug, Clone)]
#[must_use]
pub struct TransitionBuilder {
    file: TransitionFile,
    repeat: FirstRepeat,
}

impl Model {
    /// Starts a model that is built in code.
    ///
    /// ```
    /// let ball = hyconform::Model::builder()
    ///     .parameter("h0", 1.0..=10.0)
    ///     .fixed_parameter("g", "9.81")
    ///     .state("h", "h0")
    ///     .state("v", "0")
    ///     .output("height", "h")
    ///     .output_action("BOUNCE")
    ///     .mode("flying", |mode| mode.flow("h", "v").flow("v", "-g").invariant("h >= 0"))
    ///     .transition(|jump| jump.action("BOUNCE").guard("h <= 0 && v < 0").reset("v", "-0.8 * v"))
    ///     .build()?;
    /// # Ok::<(), hyconform::Error>(())
    /// ```
    pub fn builder() -> ModelBuilder {
        ModelBuilder {
            file: ModelFile::empty(),
            outputs: IndexMap::new(),
            repeat: FirstRepeat::default(),
        }
    }
}

impl ModelBuilder {
    /// Adds a real number that is chosen once for each test.
    pub fn parameter(mut self, name: impl Into<String>, range: RangeInclusive<f64>) -> Self {
        self.repeat.insert(
            "parameters",
            &mut self.file.parameters,
            name,
            Form::Full(ranged(range)),
        );
        self
    }

    /// Adds a parameter that is a number, or an expression of other parameters.
    pub fn fixed_parameter(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.repeat.insert("parameters", &mut self.file.parameters, name, Form::Short(text(value)));
        self
    }

    /// Adds a real signal that the tester drives.
    pub fn input(mut self, name: impl Into<String>, range: RangeInclusive<f64>) -> Self {
        self.repeat.insert("inputs", &mut self.file.inputs, name, ranged(range));
        self
    }

    /// Adds a state, with the expression of its initial value.
    pub fn state(mut self, name: impl Into<String>, initial: impl Into<String>) -> Self {
        self.repeat.insert("states", &mut self.file.states, name, text(initial));
        self
    }

    /// Gives an expression a name, which other expressions can use.
    pub fn definition(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.repeat.insert("definitions", &mut self.file.definitions, name, text(value));
        self
    }

    /// Adds a signal that the model gives. It is boolean if `value` is a condition, and else real.
    pub fn output(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.repeat.insert("outputs", &mut self.outputs, name, Form::Short(text(value)));
        self
    }

    /// Adds an action that the tester sends.
    pub fn input_action(mut self, name: impl Into<String>) -> Self {
        self.file.actions.inputs.push(name.into());
        self
    }

    /// Adds an action that the model takes.
    pub fn output_action(mut self, name: impl Into<String>) -> Self {
        self.file.actions.outputs.push(name.into());
        self
    }

    /// Adds a mode, which `describe` fills in. A run starts in the first mode.
    pub fn mode(
        mut self,
        name: impl Into<String>,
        describe: impl FnOnce(ModeBuilder) -> ModeBuilder,
    ) -> Self {
        let name = name.into();
        let mode =
            describe(ModeBuilder { file: ModeFile::default(), repeat: FirstRepeat::default() });
        self.repeat.adopt(mode.repeat, &["modes", &name]);
        self.repeat.insert("modes", &mut self.file.modes, name, mode.file);
        self
    }

    /// Adds a transition, which `describe` fills in. Of the urgent transitions that are enabled at
    /// one instant, the one that was added first fires.
    pub fn transition(
        mut self,
        describe: impl FnOnce(TransitionBuilder) -> TransitionBuilder,
    ) -> Self {
        let transition = describe(TransitionBuilder {
            file: TransitionFile::default(),
            repeat: FirstRepeat::default(),
        });
        let index = self.file.transitions.len().to_string();
        self.repeat.adopt(transition.repeat, &["transitions", &index]);
        self.file.transitions.push(transition.file);
        self
    }

    /// Checks and compiles the model.
    ///
    /// # Errors
    /// If it is not a valid model, or if anything was given twice. The message names the key as a
    /// file would have it: "modes.flying.flow.v: unknown name `q`".
    pub fn build(mut self) -> Result<Model> {
        if let Some(problem) = self.repeat.0 {
            return Err(problem.into_error());
        }
        self.file.outputs = Form::Full(self.outputs);
        ModelSource::in_code(self.file).build()
    }
}

impl ModeBuilder {
    /// Gives a state's derivative in this mode. A state without one stays as it is.
    pub fn flow(mut self, state: impl Into<String>, rate: impl Into<String>) -> Self {
        self.repeat.insert("flow", &mut self.file.flow, state, text(rate));
        self
    }

    /// Gives the condition that must hold while time passes in this mode.
    pub fn invariant(mut self, condition: impl Into<String>) -> Self {
        self.repeat.set("invariant", &mut self.file.invariant, text(condition));
        self
    }
}

impl TransitionBuilder {
    /// Names a mode that it leaves. Call this once for each such mode.
    pub fn from(mut self, mode: impl Into<String>) -> Self {
        self.file.from.get_or_insert(OneOrMore(Vec::new())).0.push(mode.into());
        self
    }

    /// Names the mode that it enters.
    pub fn to(mut self, mode: impl Into<String>) -> Self {
        self.repeat.set("to", &mut self.file.to, mode.into());
        self
    }

    /// Names the input action on which it fires, or the output action that it shows.
    pub fn action(mut self, name: impl Into<String>) -> Self {
        self.repeat.set("action", &mut self.file.action, name.into());
        self
    }

    /// Gives the condition under which it is enabled.
    pub fn guard(mut self, condition: impl Into<String>) -> Self {
        self.repeat.set("guard", &mut self.file.guard, text(condition));
        self
    }

    /// Gives a state's new value. All of a transition's resets happen at once.
    pub fn reset(mut self, state: impl Into<String>, value: impl Into<String>) -> Self {
        self.repeat.insert("reset", &mut self.file.reset, state, text(value));
        self
    }

    /// Lets it fire at any time while it is enabled, or not at all, as `urgent: false` does.
    pub fn non_urgent(mut self) -> Self {
        self.file.urgent = Some(false);
        self
    }
}

/// The first key that was given twice. As in a file, that is a mistake and not an override.
#[derive(Debug, Clone, Default)]
struct FirstRepeat(Option<Problem>);

impl FirstRepeat {
    fn insert<T>(
        &mut self,
        section: &str,
        entries: &mut IndexMap<String, T>,
        name: impl Into<String>,
        value: T,
    ) {
        let name = name.into();
        if entries.contains_key(&name) {
            self.0.get_or_insert_with(|| given_twice(&name).under(&[section]));
        }
        entries.insert(name, value);
    }

    fn set<T>(&mut self, key: &str, entry: &mut Option<T>, value: T) {
        if entry.replace(value).is_some() {
            self.0.get_or_insert_with(|| given_twice(key));
        }
    }

    /// Takes over the repeat of a part that stands under `keys`.
    fn adopt(&mut self, part: Self, keys: &[&str]) {
        if let Some(problem) = part.0 {
            self.0.get_or_insert(problem.under(keys));
        }
    }
}

fn given_twice(key: &str) -> Problem {
    Problem::at(&[key], format!("{} is given twice", quoted(key)))
}

fn text(expression: impl Into<String>) -> Text {
    Text(expression.into())
}

fn ranged(range: RangeInclusive<f64>) -> VariableFile<Text> {
    let number = |value: &f64| Text(exact(*value));
    VariableFile {
        range: Some((number(range.start()), number(range.end()))),
        ..VariableFile::default()
    }
}
