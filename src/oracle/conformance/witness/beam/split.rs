//! Adds to a beam the copies of its candidates that make a choice.

use super::{Beam, PrunePolicy};
use crate::oracle::conformance::witness::candidate::Candidate;
use crate::oracle::conformance::witness::choices::{
    Choice, FIRST_WIDTH, Scope, StepChoices, Support,
};
use crate::oracle::conformance::witness::fit::{Fitter, run_to_choice};
use crate::oracle::conformance::witness::misfit::SOLVER_MISFIT;
use crate::oracle::conformance::witness::observation::ObservedStep;
use crate::oracle::conformance::witness::prune::{self, Landings};
use crate::sim::Opening;
use crate::trace::Trace;

/// The most supported splits in one step, as a multiple of the width. It only stops an explosion.
const SPLITS_PER_WIDTH: usize = 40;
/// A wide beam may make one guess in a step for so many of its places, lest guesses crowd it.
const PLACES_PER_GUESS: usize = 4;
/// Choices are fitted for so many of the best candidates. One that has explained away noise is the
/// best for a step, so one would not do.
const FITTED_CANDIDATES: usize = 3;
/// Unless the beam is wide, they are fitted for up to so many that tie with the best. The system may
/// be following any of them.
const FITTED_TIES: usize = 16;

/// The splits of one step.
pub struct Splitting<'s> {
    pub choices: &'s StepChoices<'s>,
    start: f64,
    /// How many more guesses and supported splits it may make.
    guesses_left: usize,
    supported_left: usize,
    landings: Landings,
}

impl<'s> Splitting<'s> {
    /// For the step that begins at `start`.
    pub fn new(choices: &'s StepChoices<'s>, start: f64, width: usize) -> Self {
        Self {
            choices,
            start,
            guesses_left: FIRST_WIDTH.max(width / PLACES_PER_GUESS),
            supported_left: width.saturating_mul(SPLITS_PER_WIDTH),
            landings: Landings::default(),
        }
    }

    /// Pays for one split, if it can.
    fn spend(&mut self, support: Support) -> bool {
        let left = match support {
            Support::Guess => &mut self.guesses_left,
            Support::Exact | Support::Near => &mut self.supported_left,
        };
        let can_pay = *left > 0;
        *left = left.saturating_sub(1);
        can_pay
    }
}

impl Beam<'_> {
    /// Adds copies of a paused candidate: one for each choice that is worth making now.
    pub(super) fn split(&mut self, index: usize, splitting: &mut Splitting<'_>) {
        for place in 0..self.candidates[index].run.choice_point().openings.len() {
            let parent = &self.candidates[index];
            let moment = parent.run.choice_point();
            let opening @ Opening { transition, urgent, .. } = moment.openings[place];
            if urgent || Some(transition) == moment.default_transition() {
                continue;
            }
            self.passed_a_choice = true;
            self.passed_a_hidden_choice |= self.setup.visible_action(transition).is_none();
            let Some(support) = splitting.choices.support_for(&opening, &moment) else { continue };
            let is_futile = parent.is_doomed
                && support != Support::Exact
                && self.prune_policy == PrunePolicy::DropViolating;
            if !is_futile && parent.choices_in_step < splitting.choices.most_per_candidate() {
                self.split_by(index, transition, support, splitting);
            }
        }
    }

    /// Adds a copy that fires a transition, unless the beam has such a run or cannot pay for it.
    fn split_by(
        &mut self,
        index: usize,
        transition: usize,
        support: Support,
        splitting: &mut Splitting<'_>,
    ) {
        let parent = &mut self.candidates[index];
        let landing = Landings::of(parent, transition);
        if landing.is_some_and(|landing| splitting.landings.is_taken(landing, parent)) {
            return;
        }
        if !splitting.spend(support) {
            self.is_cut_off = true;
            return;
        }
        let mut split = self.pool.copy(parent);
        let is_blind = support == Support::Guess && self.setup.visible_action(transition).is_none();
        if split.choose(transition, support).is_err()
            || (is_blind && prune::same_state(parent, &split))
        {
            return self.pool.put_back(split);
        }
        if let Some(landing) = landing
            && parent.has_safe_past(self.judged_until, splitting.start)
        {
            splitting.landings.take(landing, parent);
        }
        self.candidates.push(split);
    }

    /// Adds copies of the best candidates, which are at the start of the step that ends at `end`.
    /// Each has made a choice at the time that takes it nearest to the observed row there.
    pub(super) fn split_at_fitted_times(
        &mut self,
        trace: &Trace,
        step: &ObservedStep<'_>,
        end: f64,
    ) {
        let count = self.candidates_to_fit();
        // A jump inside the step has given away its time.
        let start = self.setup.grid.time(self.boundary);
        let is_shown = step.jumps.iter().any(|jump| start < jump.time && jump.time < end);
        if count == 0 || is_shown || step.rows_at_end.is_empty() {
            return;
        }
        let mut scratch = self.pool.copy(&self.candidates[0]);
        let mut fitter = Fitter {
            setup: self.setup,
            observed: trace,
            step,
            end,
            columns: scratch.history.columns,
            scratch: &mut scratch.run,
        };
        for index in 0..count {
            for choice in fitter.choices(&self.candidates[index].run) {
                self.split_at(index, choice, end);
            }
        }
        self.pool.put_back(scratch);
    }

    fn candidates_to_fit(&self) -> usize {
        let most = match self.scope {
            Scope::Fit => FITTED_TIES,
            Scope::Wide { .. } => FITTED_CANDIDATES,
            Scope::Copy | Scope::Follow | Scope::Only(_) => 0,
        };
        let is_tie =
            |rank: usize| self.candidates[rank].misfit <= self.candidates[0].misfit + SOLVER_MISFIT;
        let ranks = 0..most.min(self.candidates.len());
        ranks.take_while(|&rank| rank < FITTED_CANDIDATES || is_tie(rank)).count()
    }

    /// Adds a copy of a candidate that has run on to a choice, and made it.
    fn split_at(&mut self, index: usize, choice: Choice, end: f64) {
        let is_seen = self.setup.visible_action(choice.transition).is_some();
        let support = if is_seen { Support::Near } else { Support::Guess };
        let mut split = self.pool.copy(&self.candidates[index]);
        let Candidate { run, history, .. } = &mut *split;
        if run_to_choice(run, choice, end, history) == Ok(true)
            && split.choose(choice.transition, support).is_ok()
        {
            self.candidates.push(split);
        } else {
            self.pool.put_back(split);
        }
    }
}
