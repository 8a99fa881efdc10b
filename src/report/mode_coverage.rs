//! How many tests reached each mode and transition of the specification.

use serde::{Deserialize, Serialize};

use super::Unreached;
use crate::model::Model;
use crate::sim::Path;

/// A model's modes and transitions, each with the number of tests that reached it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Automaton {
    pub initial: usize,
    /// In a model with parts, the initial modes of the automata after the first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_initial: Vec<usize>,
    pub modes: Vec<ModeCount>,
    pub transitions: Vec<TransitionCount>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ModeCount {
    pub name: String,
    pub tests: u64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TransitionCount {
    pub label: String,
    /// As it is written in the model, even if it stays among parts.
    pub action: Option<String>,
    /// As it is written in the model.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub guard: Option<String>,
    /// From which mode to which. A transition may leave several.
    pub arrows: Vec<(usize, usize)>,
    pub tests: u64,
}

impl Automaton {
    /// With every count at zero.
    pub fn new(model: &Model) -> Self {
        let modes = model.mode_names.iter().map(|name| ModeCount { name: name.clone(), tests: 0 });
        let transitions = model.transitions.iter().map(|transition| TransitionCount {
            label: transition.label.clone(),
            action: transition.written_action.clone(),
            guard: transition.guard.clone(),
            arrows: transition.arrows.clone(),
            tests: 0,
        });
        let mut initial = model.initial_modes().into_iter();
        Self {
            initial: initial.next().unwrap_or(0),
            other_initial: initial.collect(),
            modes: modes.collect(),
            transitions: transitions.collect(),
        }
    }

    /// The initial mode of the model and of each of its parts.
    pub fn initial_modes(&self) -> impl Iterator<Item = usize> {
        [self.initial].into_iter().chain(self.other_initial.iter().copied())
    }

    /// Counts one more test. What it reached several times counts once.
    pub fn count(&mut self, path: &Path) {
        let targets = path.firings.iter().map(|firing| firing.target);
        for mode in distinct(targets.chain(self.initial_modes()).collect()) {
            self.modes[mode].tests += 1;
        }
        for transition in distinct(path.firings.iter().map(|firing| firing.transition).collect()) {
            self.transitions[transition].tests += 1;
        }
    }

    /// Adds the counts of other tests of the same model.
    pub fn include(&mut self, other: &Self) {
        for (mode, more) in self.modes.iter_mut().zip(&other.modes) {
            mode.tests = mode.tests.saturating_add(more.tests);
        }
        for (transition, more) in self.transitions.iter_mut().zip(&other.transitions) {
            transition.tests = transition.tests.saturating_add(more.tests);
        }
    }

    pub fn unreached(&self) -> Unreached {
        let modes = self.modes.iter().filter(|mode| mode.tests == 0);
        let transitions = self.transitions.iter().filter(|transition| transition.tests == 0);
        Unreached {
            modes: modes.map(|mode| mode.name.clone()).collect(),
            transitions: transitions.map(|transition| transition.label.clone()).collect(),
        }
    }
}

fn distinct(mut items: Vec<usize>) -> Vec<usize> {
    items.sort_unstable();
    items.dedup();
    items
}

#[test]
fn an_action_that_stays_among_parts_has_its_name() {
    let model = Model::load(concat!(env!("CARGO_MANIFEST_DIR"), "/campaigns/models/button.yaml"));
    let transitions = Automaton::new(&model.unwrap()).transitions;
    let first = transitions.iter().find(|own| own.label.starts_with("clicks.#1 ")).unwrap();
    assert_eq!(first.action.as_deref(), Some("PRESS"));
}
