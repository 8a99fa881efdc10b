//! Hybrid I/O automata: the model file, and the compiled form that the simulator runs.

mod build;
mod file;
mod live;
mod mode;
mod mutants;
mod order;
mod revision;
mod scope;
#[cfg(test)]
mod tests;

pub use file::{ModelFile, ModelSource};
pub use mode::{Edge, Mode, Watch};
pub use revision::Revision;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use crate::error::Result;
use crate::expr::{Graph, Id, Program};
use crate::trace::{Interface, Origin};

/// A hybrid I/O automaton, checked and compiled.
#[derive(Debug)]
pub struct Model {
    pub(crate) path: PathBuf,
    pub(crate) interface: Interface,
    pub(crate) graph: Graph,
    pub(crate) variables: Variables,
    /// In an order in which each depends only on earlier ones.
    pub(crate) initial_values: Vec<Assignments>,
    pub(crate) outputs: Vec<Id>,
    pub(crate) output_program: Program,
    pub(crate) initial_mode: usize,
    pub(crate) modes: Vec<Mode>,
    pub(crate) transitions: Vec<Transition>,
    /// The solver's relative tolerance.
    pub(crate) tolerance: f64,
    source: ModelSource,
    live_states: OnceLock<Vec<Vec<usize>>>,
}

/// The values that expressions are computed from. They are the graph's first nodes.
#[derive(Debug)]
pub struct Variables {
    pub time: Id,
    pub parameters: Vec<Id>,
    pub inputs: Vec<Id>,
    pub states: Vec<(String, Id)>,
}

impl Variables {
    pub fn count(&self) -> usize {
        1 + self.parameters.len() + self.inputs.len() + self.states.len()
    }

    pub fn state_name(&self, id: Id) -> &str {
        self.states.iter().find(|state| state.1 == id).map_or("", |state| &state.0)
    }
}

/// States, and the values that they take all at once.
#[derive(Debug, Default)]
pub struct Assignments {
    pub pairs: Vec<(Id, Id)>,
    pub program: Program,
}

#[derive(Debug)]
pub struct Transition {
    /// How messages name it.
    pub label: String,
    /// `None` for a hidden transition.
    pub action: Option<(Arc<str>, Origin)>,
    pub urgent: bool,
    pub reset: Assignments,
}

impl Transition {
    pub fn is_input(&self) -> bool {
        matches!(self.action, Some((_, Origin::Tester)))
    }

    pub fn action_name(&self) -> Option<&str> {
        self.action.as_ref().map(|action| &*action.0)
    }
}

impl Model {
    /// Reads and compiles a model file.
    ///
    /// # Errors
    /// If the file cannot be read or is not a valid model. The message gives the line.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        ModelSource::load(path.as_ref())?.build()
    }

    /// Whether any transition has `urgent: false`.
    pub(crate) fn has_choices(&self) -> bool {
        self.transitions.iter().any(|transition| !transition.urgent)
    }

    /// The places of the states whose values in a mode can make a difference to what is seen.
    pub(crate) fn live_states(&self, mode: usize) -> &[usize] {
        &self.live_states.get_or_init(|| live::live_states(self))[mode]
    }

    /// Compiles a model from the text of a model file.
    ///
    /// # Errors
    /// If the text is not a valid model. The message calls it `model.yaml`, and gives the line.
    pub fn parse(text: &str) -> Result<Self> {
        ModelSource::new(crate::formats::yaml::Document::parse(Path::new("model.yaml"), text)?)?
            .build()
    }

    /// What it was compiled from. A copy can have its parameters changed, and be compiled again.
    #[allow(dead_code)]
    pub(crate) fn source(&self) -> &ModelSource {
        &self.source
    }
}
