//! A set of candidate runs, and the check that drops those with a violation. `advance` moves
//! them on, and `split` makes their choices.

mod advance;
mod split;

use super::candidate::Candidate;
use super::choices::Scope;
use super::misfit::SOLVER_MISFIT;
use super::numbering::ActionCounter;
use super::observation::Observation;
use super::pool::{Boxed, Pool};
use super::prune;
use super::setup::SearchSetup;
use crate::sim::Halt;
use crate::trace::Trace;

/// A run that copies the observed jumps fits closely if its misfit is at most this in the mean step.
const CLOSE_MISFIT: f64 = 0.01;
/// How many candidates go on after a failure. They are only there to be shown.
const KEPT_AFTER_FAILURE: usize = 4;
/// Rows are judged only if they are τ and this share of a step old, lest rounding hide a partner.
const STEP_MARGIN: f64 = 1e-3;
/// For the same reason, partners are kept for this many times τ.
const TAU_MARGIN: f64 = 1.001;

#[derive(Clone)]
pub struct Beam<'a> {
    setup: &'a SearchSetup<'a>,
    scope: Scope,
    prune_policy: PrunePolicy,
    /// Ranked, best first.
    candidates: Vec<Boxed<'a>>,
    pool: Pool<'a>,
    /// The step boundary that all candidates are at.
    boundary: usize,
    /// All observed rows before this one are before that boundary.
    observed_row: usize,
    /// How many of the sent actions it has taken.
    actions_taken: usize,
    /// The boundary of the last check, and the time up to which that judged.
    last_check: usize,
    judged_until: f64,
    /// The likely run that got furthest before it halted.
    halted: Option<Halted<'a>>,
    failed_start: Option<Halt>,
    passed_a_choice: bool,
    passed_a_hidden_choice: bool,
    is_cut_off: bool,
    work: usize,
}

/// A candidate that cannot go on, and why.
#[derive(Clone)]
pub struct Halted<'a> {
    pub candidate: Boxed<'a>,
    pub halt: Halt,
}

/// What becomes of a candidate that violates the relation.
#[derive(Debug, Clone, Copy, PartialEq)]
enum PrunePolicy {
    DropViolating,
    /// They are kept, so that their misfits can be compared.
    KeepViolating,
    /// As `DropViolating`, but the test has failed already and the beam only needs to reach its end.
    /// So candidates may ignore input actions.
    AlreadyFailed,
}

impl<'a> Beam<'a> {
    /// A beam at time 0, split at the choices that are open there.
    pub fn new(setup: &'a SearchSetup<'a>, scope: Scope, observation: &Observation<'_>) -> Self {
        let mut inputs = Vec::new();
        setup.case.inputs_at(0.0, &mut inputs);
        let start = setup.adapter.begin(&setup.case.parameters, &inputs);
        let mut beam = Self {
            setup,
            scope,
            prune_policy: PrunePolicy::DropViolating,
            failed_start: start.as_ref().err().cloned(),
            candidates: start.into_iter().map(|run| Box::new(Candidate::new(setup, run))).collect(),
            pool: Pool::default(),
            boundary: 0,
            observed_row: 0,
            actions_taken: 0,
            last_check: 0,
            judged_until: f64::NEG_INFINITY,
            halted: None,
            passed_a_choice: false,
            passed_a_hidden_choice: false,
            is_cut_off: false,
            work: 0,
        };
        beam.move_to(0, observation);
        beam
    }

    pub fn setup(&self) -> &'a SearchSetup<'a> {
        self.setup
    }

    pub fn boundary(&self) -> usize {
        self.boundary
    }

    /// Best first.
    pub fn candidates(&self) -> &[Boxed<'a>] {
        &self.candidates
    }

    pub fn halted(&self) -> Option<&Halted<'a>> {
        self.halted.as_ref()
    }

    /// Why the model has no initial state, if it has none.
    pub fn failed_start(&self) -> Option<&Halt> {
        self.failed_start.as_ref()
    }

    /// Whether it has dropped or left out candidates to keep within its width.
    pub fn was_cut_off(&self) -> bool {
        self.is_cut_off
    }

    /// How many steps its candidates have taken in all.
    pub fn work(&self) -> usize {
        self.work
    }

    /// Whether any candidate has had a choice.
    pub fn passed_a_choice(&self) -> bool {
        self.passed_a_choice
    }

    /// When it lost the trace, if it has: the time at which its last candidate violated or halted.
    pub fn lost_at(&self) -> Option<f64> {
        match self.candidates.first() {
            Some(best) => best.violated_at,
            None => Some(self.setup.grid.time(self.boundary)),
        }
    }

    /// Whether it holds a run to show. One that only made an input illegal is not worth showing.
    pub fn can_be_shown(&self) -> bool {
        let step_start = self.setup.grid.time(self.boundary.saturating_sub(1));
        !self.candidates.is_empty()
            || self.halted.as_ref().is_some_and(|halted| halted.halt.time >= step_start)
    }

    /// Whether an unobservable choice was open, and no candidate fits exactly.
    pub fn may_have_missed_a_hidden_choice(&self) -> bool {
        self.passed_a_hidden_choice
            && self.candidates.first().is_some_and(|best| best.misfit > SOLVER_MISFIT)
    }

    /// Whether the best candidate fits so well that no other timing of its choices need be tried.
    pub fn fits_closely(&self) -> bool {
        let most = CLOSE_MISFIT * (self.boundary + 1) as f64;
        self.candidates.first().is_some_and(|best| best.guesses == 0 && best.misfit <= most)
            && !self.may_have_missed_a_hidden_choice()
    }

    /// A copy that goes on with another scope, and drops the candidates that violate.
    pub fn with_scope(&self, scope: Scope) -> Self {
        Self { scope, prune_policy: PrunePolicy::DropViolating, ..self.clone() }
    }

    pub fn keeping_violators(self) -> Self {
        Self { prune_policy: PrunePolicy::KeepViolating, ..self }
    }

    /// Lets the candidates that lasted longest go on. Returns whether there are any.
    pub fn continue_after_violation(&mut self) -> bool {
        let lost_at = self.lost_at();
        self.candidates.retain(|candidate| candidate.violated_at == lost_at);
        self.candidates.truncate(KEPT_AFTER_FAILURE);
        for candidate in &mut self.candidates {
            candidate.violated_at = None;
            candidate.is_doomed = false;
        }
        self.scope = Scope::Follow;
        self.prune_policy = PrunePolicy::AlreadyFailed;
        !self.candidates.is_empty()
    }

    /// Whether every likely candidate enables an input action.
    pub fn enables(&mut self, action: usize) -> bool {
        let name = &self.setup.interface.input_actions[action];
        let likely_guesses = self.likely_guesses();
        self.candidates
            .iter_mut()
            .filter(|candidate| candidate.guesses <= likely_guesses)
            .all(|candidate| !candidate.run.input_edges(name).is_empty())
    }

    /// A candidate is *likely* if it has no more guesses than this, which is what the best one has.
    fn likely_guesses(&self) -> usize {
        self.candidates.first().map_or(0, |best| best.guesses)
    }

    /// The first boundary at which anything may happen in a candidate.
    pub fn quiet_until(&mut self, is_waiting: impl Fn(&str) -> bool) -> usize {
        let SearchSetup { grid, case, .. } = *self.setup;
        let input_change =
            self.boundary.checked_sub(1).map_or(0, |last| case.next_change(grid, last));
        let times =
            self.candidates.iter_mut().map(|candidate| candidate.run.quiet_until(&is_waiting));
        times.reduce(f64::min).map_or(0, |time| grid.end_before(time).min(input_change))
    }

    /// Judges all rows whose partners can no longer change, and ranks the candidates. Unless all of
    /// them have a violation, it then prunes them.
    pub fn check(&mut self, observation: &Observation<'_>) {
        let from = self.judged_until;
        let until = self.can_judge_until(observation);
        self.last_check = self.boundary;
        self.judged_until = until;

        let conformance = self.setup.conformance_between(from, until, observation.trace);
        let partner_window = TAU_MARGIN * conformance.widest_tau();
        let observed = self.observed_since(from - partner_window, observation.trace);
        for candidate in &mut self.candidates {
            candidate.check(self.setup, &observed, &conformance);
            candidate.history.retire_rows_before(until - partner_window);
        }
        self.rank_candidates();
        if self.lost_at().is_none() && self.prune_policy != PrunePolicy::KeepViolating {
            self.pool.retain(&mut self.candidates, |candidate| candidate.violated_at.is_none());
            let is_distinct = prune::distinct(&self.candidates, until - self.setup.tau());
            self.pool.retain_marked(&mut self.candidates, is_distinct);
        }
    }

    fn rank_candidates(&mut self) {
        self.candidates.sort_by(|a, b| a.rank(b));
    }

    /// The time up to which all partners of a row are known.
    fn can_judge_until(&self, observation: &Observation<'_>) -> f64 {
        let setup = self.setup;
        let next_action = observation.sent.get(self.actions_taken);
        let is_at_end = self.boundary == observation.steps
            && next_action.is_none_or(|next| next.boundary > self.boundary);
        match observation.judged_until {
            Some(end) if is_at_end => end,
            end => {
                let now = setup.grid.time(self.boundary);
                let settled = now - setup.tau() - STEP_MARGIN * setup.grid.step();
                settled.min(end.unwrap_or(setup.case.duration))
            }
        }
    }

    /// The observed rows from a time until now, and one more at each end to interpolate with.
    fn observed_since(&self, time: f64, trace: &Trace) -> Trace {
        let rows = trace.rows_between(time, self.setup.grid.time(self.boundary));
        let first = rows.start.saturating_sub(1);
        let observed = trace.slice(first..trace.times().len().min(rows.end + 1));
        if self.setup.is_one_to_one() {
            let mut counter = ActionCounter::new(self.setup.conformance.actions);
            counter.count_before(trace, first);
            counter.number(observed)
        } else {
            observed
        }
    }

    /// The best candidate if it has no violation, or else the one that fits best however soon it has one.
    pub fn best_fit(&self, observation: &Observation<'_>) -> Option<&Candidate<'a>> {
        let best = self.candidates.first()?;
        if best.violated_at.is_none() {
            return Some(best);
        }
        self.candidates
            .iter()
            .map(|candidate| (candidate.cost() + candidate.lag(self.setup, observation), candidate))
            .min_by(|(a, _), (b, _)| a.total_cmp(b))
            .map(|(_, candidate)| &**candidate)
    }
}
