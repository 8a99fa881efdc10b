//! A compiled model.

use std::path::PathBuf;
use std::sync::OnceLock;

use super::mode::Mode;
use super::source::ModelSource;
use super::transition::{Assignments, Transition};
use super::variables::Variables;
use crate::expr::{Graph, Id, Program};
use crate::trace::Interface;

/// A hybrid I/O automaton, checked and compiled.
///
/// Get one from a file with [`Model::load`], from text with [`Model::parse`], or from code with
/// [`Model::builder`]. `docs/models.md` describes what it can hold.
#[derive(Debug)]
pub struct Model {
    /// How messages name the model. Unless it was loaded, there is no such file.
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
    pub(super) source: ModelSource,
    /// For each mode. Few runs need them, so they are found when first asked for.
    pub(super) live_states: OnceLock<Vec<Vec<usize>>>,
}

impl Model {
    /// What it was compiled from. A copy can have its parameters changed, and be compiled again.
    pub(crate) fn source(&self) -> &ModelSource {
        &self.source
    }

    /// Whether any transition has `urgent: false`.
    pub(crate) fn has_choices(&self) -> bool {
        self.transitions.iter().any(|transition| !transition.urgent)
    }
}
