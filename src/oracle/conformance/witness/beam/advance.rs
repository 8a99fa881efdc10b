//! Moves a beam's candidates through the steps and the sent actions, splitting them at choices.

use super::{Beam, Halted, PrunePolicy};
use crate::oracle::conformance::witness::candidate::Candidate;
use crate::oracle::conformance::witness::choices::{FIRST_WIDTH, Scope, StepChoices, Support};
use crate::oracle::conformance::witness::observation::Observation;
use crate::oracle::conformance::witness::prune;
use crate::sim::Halt;

/// The most supported splits in one step, as a multiple of the width. It only stops an explosion.
const SPLITS_PER_WIDTH: usize = 40;
/// A wide beam may make one guess in a step for so many of its places, lest guesses crowd it.
const PLACES_PER_GUESS: usize = 4;
/// Candidates are judged every this many steps, or every half τ if that is longer, since each check
/// goes over the last τ again.
const STEPS_PER_CHECK: usize = 8;

/// How many more splits one step may make.
struct SplitBudget {
    guessed: usize,
    supported: usize,
}

impl SplitBudget {
    fn for_width(width: usize) -> Self {
        Self {
            guessed: FIRST_WIDTH.max(width / PLACES_PER_GUESS),
            supported: width.saturating_mul(SPLITS_PER_WIDTH),
        }
    }

    /// Pays for one split, if it can.
    fn spend(&mut self, support: Support) -> bool {
        let left = if support == Support::Guess { &mut self.guessed } else { &mut self.supported };
        let can_pay = *left > 0;
        *left = left.saturating_sub(1);
        can_pay
    }
}

impl<'a> Beam<'a> {
    /// Takes the next sent action or step, or at the end the last check. Returns whether there was one.
    pub fn advance(&mut self, observation: &Observation<'_>) -> bool {
        let next_action = observation.sent.get(self.actions_taken);
        if let Some(sending) = next_action.filter(|sending| sending.boundary == self.boundary) {
            self.actions_taken += 1;
            self.take_action(sending.action);
            self.move_to(self.boundary, observation);
        } else if self.boundary < observation.steps {
            self.take_step(observation);
        } else if observation.judged_until.is_some_and(|end| self.judged_until < end) {
            self.check(observation);
        } else {
            return false;
        }
        true
    }

    /// Splits each candidate over its edges for an input action. One that has none is dropped,
    /// unless it may ignore the action.
    fn take_action(&mut self, action: usize) {
        let name = &self.setup.interface.input_actions[action];
        let likely_guesses = self.likely_guesses();
        let may_ignore = !self.setup.must_accept || self.prune_policy == PrunePolicy::AlreadyFailed;
        for mut candidate in std::mem::take(&mut self.candidates) {
            let edges = candidate.run.input_edges(name);
            for edge in &edges {
                let mut branch = candidate.clone();
                match branch.run.fire(edge, &mut branch.history) {
                    Ok(()) => self.candidates.push(branch),
                    Err(halt) => self.note_halt(branch, halt, likely_guesses),
                }
            }
            if edges.is_empty() && may_ignore {
                candidate.ignored_an_input |= self.setup.must_accept;
                self.candidates.push(candidate);
            }
        }
    }

    /// Takes all quiet steps and one more, and checks the candidates if that is due.
    fn take_step(&mut self, observation: &Observation<'_>) {
        let setup = self.setup;
        self.skip_quiet_steps(observation);
        if !setup.interface.inputs.is_empty() {
            let mut inputs = Vec::new();
            setup.case.inputs_at(setup.grid.time(self.boundary), &mut inputs);
            let mut model_inputs = Vec::new();
            setup.adapter.own_inputs(&inputs, &mut model_inputs);
            for candidate in &mut self.candidates {
                candidate.run.set_inputs(&model_inputs);
            }
        }
        self.move_to(self.boundary + 1, observation);
        // A lone candidate has no rival to lose to, so its check can wait until something hangs on it.
        let interval = || STEPS_PER_CHECK.max(setup.grid.index_until(0.5 * setup.tau()));
        if self.candidates.len() > 1 && self.boundary >= self.last_check + interval() {
            self.check(observation);
        }
    }

    /// Passes in one go the boundaries at which neither a candidate nor the observed trace does anything.
    fn skip_quiet_steps(&mut self, observation: &Observation<'_>) {
        let next_action = observation.sent.get(self.actions_taken);
        let limit =
            next_action.map_or(observation.steps, |next| next.boundary.min(observation.steps));
        if limit <= self.boundary + 1 || !matches!(self.scope, Scope::Follow) {
            return;
        }
        let end = self.quiet_until(|_| false).min(limit);
        let rows = observation.quiet_rows(self.setup.grid, self.boundary, end);
        if rows.is_empty() {
            return;
        }
        let boundaries = self.boundary + 1..self.boundary + 1 + rows.len();
        for candidate in &mut self.candidates {
            candidate.skip_quiet_steps(
                self.setup,
                boundaries.clone(),
                observation.trace,
                rows.start,
            );
        }
        self.boundary += rows.len();
    }

    /// Brings every candidate to a boundary, splitting it at each choice that the scope allows. They
    /// are then ranked, and within the width.
    pub(super) fn move_to(&mut self, boundary: usize, observation: &Observation<'_>) {
        let start = self.setup.grid.time(self.boundary);
        let end = self.setup.grid.time(boundary);
        let scope = self.scope.clone();
        let likely_guesses = self.likely_guesses();
        let observed = observation.step(start, end);
        let choices = StepChoices::new(self.setup, observation, &observed, &scope, boundary);
        let mut budget = SplitBudget::for_width(scope.width());
        for candidate in &mut self.candidates {
            candidate.choices_in_step = 0;
        }
        let mut index = 0;
        while index < self.candidates.len() {
            match self.move_candidate(index, end, &choices, &mut budget) {
                Ok(()) => {
                    self.candidates[index].end_step(
                        self.setup,
                        start,
                        &observed,
                        observation.trace,
                    );
                    index += 1;
                }
                Err(halt) => {
                    let candidate = self.candidates.remove(index);
                    self.note_halt(candidate, halt, likely_guesses);
                }
            }
        }
        self.boundary = boundary;
        self.work += self.candidates.len();
        self.candidates.sort_by(Candidate::rank);
        if self.candidates.len() > scope.width() {
            prune::keep_diverse(&mut self.candidates, scope.width());
            self.is_cut_off = true;
        }
    }

    /// Runs one candidate up to `end`. It declines every choice itself. Its splits, which make them,
    /// join the end of the list and are moved in their turn.
    fn move_candidate(
        &mut self,
        index: usize,
        end: f64,
        choices: &StepChoices<'_>,
        budget: &mut SplitBudget,
    ) -> Result<(), Halt> {
        loop {
            let Candidate { run, history, .. } = &mut self.candidates[index];
            let is_paused = run.proceed(end, choices.next_pause_after(run.time()), history)?;
            if !is_paused {
                return Ok(());
            }
            let splits = self.split(index, choices, budget);
            self.candidates.extend(splits);
            let Candidate { run, history, .. } = &mut self.candidates[index];
            run.resolve(None, history)?;
        }
    }

    /// Copies of a paused candidate: one for each choice that is worth making now.
    fn split(
        &mut self,
        index: usize,
        choices: &StepChoices<'_>,
        budget: &mut SplitBudget,
    ) -> Vec<Candidate<'a>> {
        let parent = &self.candidates[index];
        let moment = parent.run.choice_point();
        let mut splits = Vec::new();
        for opening in moment.choices() {
            if Some(opening.transition) == moment.default_transition() {
                continue;
            }
            let is_hidden = self.setup.visible_action(opening.transition).is_none();
            self.passed_a_choice = true;
            self.passed_a_hidden_choice |= is_hidden;
            let Some(support) = choices.support_for(opening, &moment) else { continue };
            if parent.choices_in_step >= choices.most_per_candidate() {
                continue;
            }
            if !budget.spend(support) {
                self.is_cut_off = true;
                continue;
            }
            let mut split = parent.clone();
            if split.choose(opening.transition, support).is_err() {
                continue;
            }
            let changes_nothing =
                is_hidden && support == Support::Guess && prune::same_state(parent, &split);
            if !changes_nothing {
                splits.push(split);
            }
        }
        splits
    }

    /// Keeps a halted run if it is likely and got furthest. One with more guesses just guessed wrong.
    fn note_halt(&mut self, candidate: Candidate<'a>, halt: Halt, likely_guesses: usize) {
        let is_likely = candidate.guesses <= likely_guesses || self.candidates.is_empty();
        if is_likely && self.halted.as_ref().is_none_or(|old| old.halt.time < halt.time) {
            self.halted = Some(Halted { candidate, halt });
        }
    }
}
