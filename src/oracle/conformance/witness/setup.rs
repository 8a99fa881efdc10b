//! What stays the same throughout one search: the model, the case and the relation.

use std::cell::Cell;

use crate::adapter::ModelAdapter;
use crate::case::Case;
use crate::closeness::{ActionMatching, Conformance, Relation, Tolerance};
use crate::oracle::Effort;
use crate::trace::{Allowances, Grid, Interface, Trace};

/// Two simulations may put one event this far apart: a share of the step, and a share of its time.
const SLACK_OF_STEP: f64 = 1e-9;
const SLACK_OF_TIME: f64 = 1e-12;
/// τ is widened by this share of the times involved, so that rounding drops no candidate that the
/// verdict on the whole trace would accept.
const TAU_ROUNDING: f64 = 32.0 * f64::EPSILON;

pub struct SearchSetup<'a> {
    /// The model whose runs are searched.
    pub adapter: &'a ModelAdapter,
    pub interface: &'a Interface,
    pub case: &'a Case,
    pub grid: Grid,
    pub conformance: &'a Conformance,
    /// For tolerances relative to a signal's range: how wide that range is likely to be.
    pub spans: Vec<f64>,
    /// A specification must enable each input action that was sent. A SUT ignores those that it does not.
    pub must_accept: bool,
    /// Replaces the default limit on the beam's width.
    pub most_candidates: Option<usize>,
    pub effort: Effort,
    /// How many steps all candidates have taken so far, not counting those that were quiet.
    pub work: Cell<usize>,
    pub cancelled: &'a dyn Fn() -> bool,
}

impl<'a> SearchSetup<'a> {
    /// A trace for a run of the model, and the model's columns that it takes. Only a specification
    /// has allowances.
    pub fn new_trace(&self) -> (Trace, &'a [usize]) {
        let model = &self.adapter.model;
        if self.must_accept && model.allowances != Allowances::None {
            (model.reference_trace(), &model.all_columns)
        } else {
            (Trace::new(self.interface.outputs.clone()), &self.adapter.outputs)
        }
    }

    /// The widest τ of any signal.
    pub fn tau(&self) -> f64 {
        self.conformance.widest_tau()
    }

    pub fn is_cancelled(&self) -> bool {
        (self.cancelled)()
    }

    /// The action by which a transition can be observed, if any.
    pub fn visible_action(&self, transition: usize) -> Option<&str> {
        self.adapter.model.transitions[transition].action_name().filter(|_| self.sees_actions())
    }

    /// Whether the relation compares actions.
    pub fn sees_actions(&self) -> bool {
        self.conformance.relation != Relation::Hconf
    }

    /// Whether each of the model's states is an output that is always judged.
    pub fn shows_all_states(&self) -> bool {
        let model = &self.adapter.model;
        let is_shown = |state| self.adapter.outputs.iter().any(|&own| model.outputs[own] == state);
        model.delays.is_empty()
            && model.allowances == Allowances::None
            && model.variables.states.iter().all(|&(_, state)| is_shown(state))
    }

    /// Whether actions must match one to one.
    pub fn is_one_to_one(&self) -> bool {
        self.sees_actions() && self.conformance.actions != ActionMatching::Any
    }

    /// How far from `time` another simulation may put the same event.
    pub fn time_slack(&self, time: f64) -> f64 {
        SLACK_OF_STEP * self.grid.step() + SLACK_OF_TIME * time
    }

    /// Whether two times are one, but for the errors of two separate simulations.
    pub fn coincide(&self, a: f64, b: f64) -> bool {
        (a - b).abs() <= self.time_slack(a)
    }

    /// The relation for an interval that is cut out of both traces. What depends on the whole trace
    /// is worked out from `observed`, or left out.
    pub fn conformance_between(&self, start: f64, end: f64, observed: &Trace) -> Conformance {
        let slack = TAU_ROUNDING * (end + self.tau());
        let absolute = |(signal, tolerance): (usize, &Tolerance)| {
            let is_of_range = tolerance.of_range > 0.0;
            // Where an output is free, the SUT may go anywhere.
            let is_alike = is_of_range && self.adapter.model.allowances == Allowances::None;
            let span = self.spans[signal].max(if is_alike { observed.span(signal) } else { 0.0 });
            Tolerance {
                absolute: tolerance.absolute.max(tolerance.of_range * span),
                of_range: 0.0,
                tau: tolerance.tau.map(|tau| tau + slack),
                ..*tolerance
            }
        };
        Conformance {
            tau: self.conformance.tau + slack,
            tolerances: self.conformance.tolerances.iter().enumerate().map(absolute).collect(),
            start,
            duration: end,
            max_jumps: None,
            actions: ActionMatching::Any,
            ..*self.conformance
        }
    }
}
