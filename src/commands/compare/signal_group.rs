//! Signals that have values in the same rows, and so can be judged together.

use crate::closeness::{Conformance, Degree, Judge, Relation};
use crate::trace::{Kind, Trace};

/// Two traces with the same signals, and how close they must be.
pub struct SignalGroup {
    pub reference: Trace,
    pub test: Trace,
    pub conformance: Conformance,
    pub rows: Rows,
}

/// Which rows of the files a group has.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Rows {
    /// All of them, with the actions.
    All,
    /// Only those in which its signals have a value.
    WithValues,
}

impl SignalGroup {
    pub fn judge(&self) -> Judge<'_> {
        Judge::new(&self.reference, &self.test, &self.conformance)
    }

    /// Whether there is a signal or an action to judge.
    pub fn has_content(&self) -> bool {
        let has_actions = self.conformance.relation != Relation::Hconf
            && self.reference.actions().chain(self.test.actions()).next().is_some();
        has_actions || !self.conformance.tolerances.is_empty()
    }

    /// Whether a signal holds text or booleans, between which there is no near miss.
    pub fn has_states(&self, signal: usize) -> bool {
        self.reference.states(signal).is_some()
            || self.reference.signals()[signal].kind == Kind::Boolean
    }
}

/// The degree of all groups together, with the least τ searched for up to `searched_tau`.
///
/// `None` if no group has anything to judge.
pub fn joint_degree(groups: &[SignalGroup], taus: &[f64], searched_tau: f64) -> Option<Degree> {
    let of_numbers = groups.iter().flat_map(|group| {
        let tolerances = group.conformance.tolerances.iter().enumerate();
        tolerances.filter(|(signal, _)| !group.has_states(*signal)).map(|(_, tolerance)| tolerance)
    });
    let is_absolute = Degree::can_be_absolute(of_numbers);
    let degrees = groups.iter().filter(|group| group.has_content()).map(|group| {
        let traces = [&group.reference, &group.test];
        let has_states = |signal| group.has_states(signal);
        Degree::in_terms(is_absolute, has_states, traces, &group.conformance, taus, searched_tau)
    });
    degrees.reduce(|mut all, degree| {
        all.include(&degree);
        all
    })
}
