//! What a report's pictures are drawn from.

use serde::{Deserialize, Serialize};

use crate::closeness::Conformance;
use crate::model::Model;
use crate::trace::Trace;

/// One failing run.
#[derive(Debug, Clone, PartialEq)]
pub struct Evidence {
    pub reference: Trace,
    pub test: Trace,
    pub conformance: Conformance,
    /// When the two first part.
    pub time: f64,
    /// The input signals, held between their rows. Recorded traces have none.
    pub inputs: Option<Trace>,
    /// Each of the specification's modes, with the time at which it is entered.
    pub modes: Vec<(f64, String)>,
    /// The case, in a line.
    pub case: Option<String>,
}

/// A model's modes and transitions, each with the number of tests that reached it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Automaton {
    pub initial: usize,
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
    pub action: Option<String>,
    /// From which mode to which. A transition may leave several.
    pub arrows: Vec<(usize, usize)>,
    pub tests: u64,
}

impl Automaton {
    pub fn new(model: &Model) -> Self {
        let modes = model.modes.iter().map(|mode| ModeCount { name: mode.name.clone(), tests: 0 });
        let transitions = model.transitions.iter().map(|transition| TransitionCount {
            label: transition.label.clone(),
            action: transition.action_name().map(str::to_owned),
            arrows: Vec::new(),
            tests: 0,
        });
        let mut transitions: Vec<_> = transitions.collect();
        for (source, mode) in model.modes.iter().enumerate() {
            for edge in mode.edges.iter().chain(&mode.input_edges) {
                transitions[edge.transition].arrows.push((source, edge.target));
            }
        }
        Self { initial: model.initial_mode, modes: modes.collect(), transitions }
    }

    /// Counts one more test.
    pub fn count(&mut self, path: &crate::sim::Path) {
        let distinct = |mut items: Vec<usize>| {
            items.sort_unstable();
            items.dedup();
            items
        };
        let modes = path.firings.iter().map(|firing| firing.target).chain([path.initial_mode]);
        distinct(modes.collect()).into_iter().for_each(|mode| self.modes[mode].tests += 1);
        for transition in distinct(path.firings.iter().map(|firing| firing.transition).collect()) {
            self.transitions[transition].tests += 1;
        }
    }

    /// Adds the counts of other tests of the same model.
    pub fn include(&mut self, other: &Self) {
        self.modes
            .iter_mut()
            .zip(&other.modes)
            .for_each(|(own, other)| own.tests = own.tests.saturating_add(other.tests));
        self.transitions
            .iter_mut()
            .zip(&other.transitions)
            .for_each(|(own, other)| own.tests = own.tests.saturating_add(other.tests));
    }

    pub fn unreached(&self) -> super::Unreached {
        let modes = self.modes.iter().filter(|mode| mode.tests == 0);
        let transitions = self.transitions.iter().filter(|transition| transition.tests == 0);
        super::Unreached {
            modes: modes.map(|mode| mode.name.clone()).collect(),
            transitions: transitions.map(|transition| transition.label.clone()).collect(),
        }
    }
}
