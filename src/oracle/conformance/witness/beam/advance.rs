//! Moves a beam's candidates through the steps and the sent actions.

use super::split::Splitting;
use super::{Beam, Halted, PrunePolicy};
use crate::oracle::conformance::witness::candidate::Candidate;
use crate::oracle::conformance::witness::choices::{Scope, StepChoices};
use crate::oracle::conformance::witness::corridor::Corridor;
use crate::oracle::conformance::witness::observation::Observation;
use crate::oracle::conformance::witness::pool::Boxed;
use crate::oracle::conformance::witness::prune;
use crate::sim::Halt;

/// Candidates are judged every this many steps, or every half τ if that is longer, since each check
/// goes over the last τ again.
const STEPS_PER_CHECK: usize = 8;
/// A check would drop few unless one candidate in so many has strayed…
const CANDIDATES_PER_SUSPECT: usize = 8;
/// …and so it waits up to this many times as long.
const PATIENCE: usize = 4;

impl<'a> Beam<'a> {
    /// Takes the next sent action or step, or at the end the last check. Returns whether there was one.
    /// Quiet steps are taken with the next, as far as the boundary `limit`.
    pub fn advance(&mut self, observation: &Observation<'_>, limit: usize) -> bool {
        let next_action = observation.sent.get(self.actions_taken);
        if let Some(sending) = next_action.filter(|sending| sending.boundary == self.boundary) {
            self.actions_taken += 1;
            self.take_action(sending.action);
            self.move_to(self.boundary, observation);
        } else if self.boundary < observation.steps {
            self.take_step(observation, limit);
        } else if observation.judged_until.is_some_and(|end| self.judged_until < end) {
            self.check(observation);
        } else {
            return false;
        }
        true
    }

    /// The beam at a boundary, or as near as the observation allows, and checked.
    pub fn run_to(mut self, boundary: usize, observation: &Observation<'_>) -> Self {
        while self.boundary < boundary
            && !self.setup.is_cancelled()
            && self.advance(observation, boundary)
        {}
        self.check(observation);
        self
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
                let mut branch = self.pool.copy(&candidate);
                match branch.run.fire(edge, &mut branch.history) {
                    Ok(()) => self.candidates.push(branch),
                    Err(halt) => self.note_halt(branch, halt, likely_guesses),
                }
            }
            if edges.is_empty() && may_ignore {
                candidate.ignored_an_input |= self.setup.must_accept;
                self.candidates.push(candidate);
            } else {
                self.pool.put_back(candidate);
            }
        }
    }

    /// Takes all quiet steps and one more, and checks the candidates if that is due.
    fn take_step(&mut self, observation: &Observation<'_>, limit: usize) {
        let setup = self.setup;
        self.skip_quiet_steps(observation, limit.min(observation.steps));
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
        if self.is_due_for_check() {
            self.check(observation);
        }
    }

    fn is_due_for_check(&self) -> bool {
        let steps = self.boundary - self.last_check;
        // A lone candidate has no rival to lose to, so its check can wait until something hangs on it.
        if self.candidates.len() <= 1 || steps < STEPS_PER_CHECK {
            return false;
        }
        let interval = STEPS_PER_CHECK.max(self.setup.grid.index_until(0.5 * self.setup.tau()));
        let is_suspect = |candidate: &&Boxed<'_>| candidate.has_strayed_since(self.judged_until);
        let suspects = || self.candidates.iter().filter(is_suspect).count();
        steps >= PATIENCE * interval
            || (steps >= interval && suspects() * CANDIDATES_PER_SUSPECT >= self.candidates.len())
    }

    /// Passes in one go the boundaries at which neither a candidate nor the observed trace does anything.
    fn skip_quiet_steps(&mut self, observation: &Observation<'_>, limit: usize) {
        let grid = self.setup.grid;
        let next_action = observation.sent.get(self.actions_taken);
        let mut end = next_action.map_or(limit, |next| next.boundary.min(limit));
        let now = grid.time(self.boundary);
        for candidate in &self.candidates {
            let idle_until = self.scope.idle_until(self.setup, &candidate.run.choice_point(), now);
            end = end.min(grid.end_before(idle_until));
            if end <= self.boundary + 1 {
                return;
            }
        }
        let end = self.quiet_until(|_| false).min(end);
        let rows = observation.quiet_rows(grid, self.boundary, end, self.observed_row);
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
        self.observed_row = rows.end - 1;
    }

    /// Brings every candidate to a boundary, splitting it at each choice that the scope allows. They
    /// are then ranked, and within the width.
    pub(super) fn move_to(&mut self, boundary: usize, observation: &Observation<'_>) {
        let start = self.setup.grid.time(self.boundary);
        let end = self.setup.grid.time(boundary);
        let scope = self.scope.clone();
        let likely_guesses = self.likely_guesses();
        let observed = observation.step(start, end, self.observed_row);
        let choices = StepChoices::new(self.setup, observation, &observed, &scope, boundary);
        let mut splitting = Splitting::new(&choices, start, scope.width());
        let corridor = self.corridor_at(end, observation);
        for candidate in &mut self.candidates {
            candidate.choices_in_step = 0;
        }
        if end > start {
            self.split_at_fitted_times(observation.trace, &observed, end);
        }
        let mut index = 0;
        while index < self.candidates.len() {
            match self.move_candidate(index, end, &mut splitting) {
                Ok(()) => {
                    let candidate = &mut self.candidates[index];
                    candidate.end_step(self.setup, start, &observed, observation.trace);
                    let values = &candidate.history.last_row;
                    candidate.is_doomed |=
                        corridor.as_ref().is_some_and(|own| own.excludes(values));
                    index += 1;
                }
                Err(halt) => {
                    let candidate = self.candidates.remove(index);
                    self.note_halt(candidate, halt, likely_guesses);
                }
            }
        }
        self.boundary = boundary;
        self.observed_row = observed.rows_at_end.start;
        self.work += self.candidates.len();
        self.setup.work.update(|work| work + self.candidates.len());
        self.rank_candidates();
        self.keep_within_width();
    }

    /// Only a wide beam has so many wrong guesses that a corridor pays.
    fn corridor_at(&self, time: f64, observation: &Observation<'_>) -> Option<Corridor<'a>> {
        let pays = matches!(self.scope, Scope::Wide { .. })
            && self.prune_policy == PrunePolicy::DropViolating;
        pays.then(|| Corridor::at(time, self.setup, observation)).flatten()
    }

    /// Drops the candidates that the scope has no room for: first the worst of the doomed ones.
    fn keep_within_width(&mut self) {
        if matches!(self.scope, Scope::Copy) && self.fits_closely() {
            // These lack an observed action that the best one has.
            self.pool.retain(&mut self.candidates, |candidate| candidate.guesses == 0);
        }
        let width = self.scope.width();
        if self.candidates.len() > width {
            let hopeful = self.candidates.iter().filter(|candidate| !candidate.is_doomed).count();
            let mut spare_places = 0..width.saturating_sub(hopeful);
            let is_kept = |own: &Candidate<'_>| !own.is_doomed || spare_places.next().is_some();
            self.pool.retain(&mut self.candidates, is_kept);
        }
        if self.candidates.len() > width {
            let is_diverse = prune::diverse(&self.candidates, width);
            self.pool.retain_marked(&mut self.candidates, is_diverse);
            self.is_cut_off = true;
        }
    }

    /// Runs one candidate up to `end`. It declines every choice itself. Its splits, which make them,
    /// join the end of the list and are moved in their turn.
    fn move_candidate(
        &mut self,
        index: usize,
        end: f64,
        splitting: &mut Splitting<'_>,
    ) -> Result<(), Halt> {
        loop {
            let Candidate { run, history, .. } = &mut *self.candidates[index];
            let wake = splitting.choices.next_pause_after(run.time());
            if !run.proceed(end, wake, history)? {
                return Ok(());
            }
            self.split(index, splitting);
            let Candidate { run, history, .. } = &mut *self.candidates[index];
            run.resolve(None, history)?;
        }
    }

    /// Keeps a halted run if it is likely and got furthest. One with more guesses just guessed wrong.
    fn note_halt(&mut self, candidate: Boxed<'a>, halt: Halt, likely_guesses: usize) {
        let is_likely = candidate.guesses <= likely_guesses || self.candidates.is_empty();
        if is_likely && self.halted.as_ref().is_none_or(|old| old.halt.time < halt.time) {
            self.halted = Some(Halted { candidate, halt });
        }
    }
}
