//! A set of candidate runs that advance together, split at choices, and die when they stray.

use super::candidate::Candidate;
use super::observation::{Observation, SearchSetup, Stretch};
use super::offer::{Backing, FIRST_WIDTH, Offers, Reach};
use super::prune;
use crate::sim::Halt;

/// For each candidate that there is room for, the most new ones in one step, apart from one guessed.
const SPLITS_EACH: usize = 40;
/// Candidates are judged every this many steps, or every half τ if that is longer.
const CHECK_EVERY: usize = 8;
/// A misfit below this comes from the solver alone.
const PERFECT: f64 = 1e-3;

#[derive(Clone)]
pub struct Beam<'a> {
    problem: &'a SearchSetup<'a>,
    reach: Reach,
    /// Ranked, best first.
    candidates: Vec<Candidate<'a>>,
    boundary: usize,
    /// How many of the sent actions it has taken.
    taken: usize,
    /// The boundary at which it was last judged, and up to what time.
    checked: (usize, f64),
    mercy: PrunePolicy,
    /// The likely run that got furthest before it halted.
    halted: Option<(Candidate<'a>, Halt)>,
    failed_start: Option<Halt>,
    passed_a_choice: bool,
    passed_a_hidden_choice: bool,
    cut_off: bool,
    /// The steps that all its candidates have taken.
    work: usize,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum PrunePolicy {
    None,
    /// Candidates that stray are kept, so that their misfits can be compared.
    KeepStrays,
    /// It has failed already, and only needs to reach the end.
    Pardoned,
}

impl<'a> Beam<'a> {
    pub fn new(problem: &'a SearchSetup<'a>, reach: Reach, seen: &Observation<'_>) -> Self {
        let mut inputs = Vec::new();
        problem.case.inputs_at(0.0, &mut inputs);
        let start = problem.adapter.begin(&problem.case.parameters, &inputs);
        let mut beam = Self {
            problem,
            reach,
            failed_start: start.as_ref().err().cloned(),
            candidates: start.into_iter().map(|run| Candidate::new(problem, run)).collect(),
            boundary: 0,
            taken: 0,
            checked: (0, f64::NEG_INFINITY),
            mercy: PrunePolicy::None,
            halted: None,
            passed_a_choice: false,
            passed_a_hidden_choice: false,
            cut_off: false,
            work: 0,
        };
        beam.explore(0, seen);
        beam
    }

    pub fn problem(&self) -> &'a SearchSetup<'a> {
        self.problem
    }

    pub fn boundary(&self) -> usize {
        self.boundary
    }

    pub fn best(&self, count: usize) -> impl Iterator<Item = &Candidate<'a>> {
        self.candidates.iter().take(count)
    }

    pub fn halted(&self) -> Option<&(Candidate<'a>, Halt)> {
        self.halted.as_ref()
    }

    pub fn failed_start(&self) -> Option<&Halt> {
        self.failed_start.as_ref()
    }

    pub fn was_cut_off(&self) -> bool {
        self.cut_off
    }

    pub fn work(&self) -> usize {
        self.work
    }

    pub fn passed_a_choice(&self) -> bool {
        self.passed_a_choice
    }

    /// When its last candidate strayed or ended, if all have.
    pub fn lost_at(&self) -> Option<f64> {
        self.candidates
            .first()
            .map_or(Some(self.problem.grid.time(self.boundary)), |best| best.violated_at)
    }

    /// Whether it holds a run to show. One that only made an input illegal is not worth showing.
    pub fn can_be_shown(&self) -> bool {
        let just_now = self.problem.grid.time(self.boundary.saturating_sub(1));
        !self.candidates.is_empty()
            || self.halted.as_ref().is_some_and(|halted| halted.1.time >= just_now)
    }

    pub fn may_have_missed_a_hidden_choice(&self) -> bool {
        self.passed_a_hidden_choice
            && self.candidates.first().is_some_and(|best| best.misfit > PERFECT)
    }

    pub fn with_reach(&self, reach: Reach) -> Self {
        Self { reach, mercy: PrunePolicy::None, ..self.clone() }
    }

    pub fn keeping_strays(self) -> Self {
        Self { mercy: PrunePolicy::KeepStrays, ..self }
    }

    /// Lets the candidates that lasted longest go on. Returns whether there are any.
    pub fn pardon(&mut self) -> bool {
        let lost_at = self.lost_at();
        self.candidates.retain(|candidate| candidate.violated_at == lost_at);
        self.candidates.truncate(4);
        self.candidates.iter_mut().for_each(|candidate| candidate.violated_at = None);
        (self.reach, self.mercy) = (Reach::Follow, PrunePolicy::Pardoned);
        !self.candidates.is_empty()
    }

    /// Whether the best run enables an input action, and so does every run that needs no more guesses.
    pub fn enables(&mut self, action: usize) -> bool {
        let (name, guesses) =
            (&self.problem.interface.input_actions[action], self.fewest_likely_guesses());
        let mut likely =
            self.candidates.iter_mut().filter(|candidate| candidate.guesses <= guesses);
        likely.all(|candidate| !candidate.run.input_edges(name).is_empty())
    }

    fn fewest_likely_guesses(&self) -> usize {
        self.candidates.first().map_or(0, |best| best.guesses)
    }

    /// Takes the next sent action or step, or at the end the last check. Returns whether there was one.
    pub fn advance(&mut self, seen: &Observation<'_>) -> bool {
        if let Some(sending) =
            seen.sent.get(self.taken).filter(|sending| sending.boundary == self.boundary)
        {
            self.taken += 1;
            self.send(sending.action);
            self.explore(self.boundary, seen);
        } else if self.boundary < seen.steps {
            self.step(seen);
        } else if seen.judged_until.is_some_and(|until| self.checked.1 < until) {
            self.check(seen);
        } else {
            return false;
        }
        true
    }

    fn send(&mut self, action: usize) {
        let (name, guesses) =
            (&self.problem.interface.input_actions[action], self.fewest_likely_guesses());
        for mut candidate in std::mem::take(&mut self.candidates) {
            let edges = candidate.run.input_edges(name);
            for edge in &edges {
                let mut branch = candidate.clone();
                match branch.run.fire(edge, &mut branch.history) {
                    Ok(()) => self.candidates.push(branch),
                    Err(halt) => self.note_halt(branch, halt, guesses),
                }
            }
            if edges.is_empty()
                && (!self.problem.must_accept || self.mercy == PrunePolicy::Pardoned)
            {
                candidate.ignored_an_input |= self.problem.must_accept;
                self.candidates.push(candidate);
            }
        }
    }

    /// The first boundary at which anything may happen in a candidate.
    pub fn quiet_until(&mut self, is_waiting: impl Fn(&str) -> bool) -> usize {
        let SearchSetup { grid, case, .. } = *self.problem;
        let change = self.boundary.checked_sub(1).map_or(0, |last| case.next_change(grid, last));
        let times =
            self.candidates.iter_mut().map(|candidate| candidate.run.quiet_until(&is_waiting));
        times.reduce(f64::min).map_or(0, |time| grid.end_before(time).min(change))
    }

    /// Passes the boundaries at which neither a candidate nor the observed trace can do anything.
    fn dense_output(&mut self, seen: &Observation<'_>) {
        let grid = self.problem.grid;
        let sending =
            seen.sent.get(self.taken).map_or(seen.steps, |next| next.boundary.min(seen.steps));
        if sending <= self.boundary + 1 || !matches!(self.reach, Reach::Follow) {
            return;
        }
        let end = self.quiet_until(|_| false).min(sending);
        let rows = seen.plain_rows(grid, self.boundary, end);
        if !rows.is_empty() {
            let boundaries = self.boundary + 1..self.boundary + 1 + rows.len();
            self.candidates.iter_mut().for_each(|candidate| {
                candidate.dense_output(self.problem, boundaries.clone(), seen, rows.start)
            });
            self.boundary += rows.len();
        }
    }

    fn step(&mut self, seen: &Observation<'_>) {
        let problem = self.problem;
        self.dense_output(seen);
        if !problem.interface.inputs.is_empty() {
            let (mut inputs, mut own) = (Vec::new(), Vec::new());
            problem.case.inputs_at(problem.grid.time(self.boundary), &mut inputs);
            problem.adapter.own_inputs(&inputs, &mut own);
            self.candidates.iter_mut().for_each(|candidate| candidate.run.set_inputs(&own));
        }
        self.explore(self.boundary + 1, seen);
        // A lone candidate has no rival to lose to, so its check can wait until something hangs on it.
        let interval = || CHECK_EVERY.max(problem.grid.index_until(0.5 * problem.tau()));
        if self.candidates.len() > 1 && self.boundary >= self.checked.0 + interval() {
            self.check(seen);
        }
    }

    /// Brings every candidate to a boundary, splitting it at each choice that is on offer.
    fn explore(&mut self, boundary: usize, seen: &Observation<'_>) {
        let (start, until) =
            (self.problem.grid.time(self.boundary), self.problem.grid.time(boundary));
        let (mut stretch, reach, guesses) =
            (Stretch::default(), self.reach.clone(), self.fewest_likely_guesses());
        seen.stretch(start, until, &mut stretch);
        let offers = Offers::new(self.problem, seen, &stretch, &reach, boundary);
        self.candidates.iter_mut().for_each(|candidate| candidate.choices_in_step = 0);
        let width = reach.width();
        let mut room =
            Room { guesses: FIRST_WIDTH.max(width / 4), splits: width.saturating_mul(SPLITS_EACH) };
        let mut index = 0;
        while index < self.candidates.len() {
            match self.bring(index, until, &offers, &mut room) {
                Ok(()) => {
                    self.candidates[index].record();
                    self.candidates[index].weigh(start, &offers);
                    index += 1;
                }
                Err(halt) => {
                    let candidate = self.candidates.remove(index);
                    self.note_halt(candidate, halt, guesses);
                }
            }
        }
        (self.boundary, self.work) = (boundary, self.work + self.candidates.len());
        self.candidates.sort_by(Candidate::rank);
        if self.candidates.len() > width {
            prune::keep_varied(&mut self.candidates, width);
            self.cut_off = true;
        }
    }

    /// The candidate itself chooses nothing. Its splits join the end of the list, to be brought in turn.
    fn bring(
        &mut self,
        index: usize,
        until: f64,
        offers: &Offers<'_>,
        room: &mut Room,
    ) -> Result<(), Halt> {
        loop {
            let Candidate { run, history, .. } = &mut self.candidates[index];
            if !run.proceed(until, offers.wake_after(run.time()), history)? {
                return Ok(());
            }
            let splits = self.splits(index, offers, room);
            self.candidates.extend(splits);
            let Candidate { run, history, .. } = &mut self.candidates[index];
            run.resolve(None, history)?;
        }
    }

    fn splits(&mut self, index: usize, offers: &Offers<'_>, room: &mut Room) -> Vec<Candidate<'a>> {
        let parent = &self.candidates[index];
        let (moment, mut splits) = (parent.run.moment(), Vec::new());
        for opening in moment
            .choices()
            .filter(|opening| Some(opening.transition) != moment.default_transition())
        {
            let is_hidden = self.problem.visible_action(opening.transition).is_none();
            self.passed_a_choice = true;
            self.passed_a_hidden_choice |= is_hidden;
            let Some(backing) = offers.consider(opening, &moment) else { continue };
            if parent.choices_in_step >= offers.most_choices() {
                continue;
            } else if !room.take(backing) {
                self.cut_off = true;
                continue;
            }
            let mut split = parent.clone();
            let changes_nothing = |split: &Candidate<'_>| {
                is_hidden && backing == Backing::Guess && prune::same_state(parent, split)
            };
            if split.choose(opening.transition, backing).is_ok() && !changes_nothing(&split) {
                splits.push(split);
            }
        }
        splits
    }

    /// A run that needed extra guesses to halt is just a wrong guess.
    fn note_halt(&mut self, candidate: Candidate<'a>, halt: Halt, likely_guesses: usize) {
        let is_likely = candidate.guesses <= likely_guesses || self.candidates.is_empty();
        if is_likely && self.halted.as_ref().is_none_or(|old| old.1.time < halt.time) {
            self.halted = Some((candidate, halt));
        }
    }

    /// Judges all rows whose partners can no longer change, and drops the candidates that stray.
    pub fn check(&mut self, seen: &Observation<'_>) {
        let (problem, tau) = (self.problem, self.problem.tau());
        let now = problem.grid.time(self.boundary);
        let is_over = self.boundary == seen.steps
            && seen.sent.get(self.taken).is_none_or(|next| next.boundary > self.boundary);
        let until = match seen.judged_until {
            Some(until) if is_over => until,
            last => {
                (now - tau - 1e-3 * problem.grid.step()).min(last.unwrap_or(problem.case.duration))
            }
        };
        let from = std::mem::replace(&mut self.checked, (self.boundary, until)).1;
        let conformance = problem.for_stretch(seen, from, until);
        let rows = seen.trace.rows_between(from - 1.001 * conformance.widest_tau(), now);
        let first = rows.start.saturating_sub(1);
        let mut observed = seen.trace.slice(first..seen.trace.times().len().min(rows.end + 1));
        if problem.is_ordered() {
            observed = observed.with_numbered_actions(seen.trace.output_actions_before(first));
        }
        for candidate in &mut self.candidates {
            candidate.check(
                &observed,
                &conformance,
                problem.is_ordered(),
                until - 1.001 * conformance.widest_tau(),
            );
        }
        self.candidates.sort_by(Candidate::rank);
        if self.lost_at().is_none() && self.mercy != PrunePolicy::KeepStrays {
            self.candidates.retain(|candidate| candidate.violated_at.is_none());
            prune::merge_twins(&mut self.candidates, until - tau);
        }
    }

    /// The candidate that fits best, however soon it strayed.
    pub fn best_fit(&self, seen: &Observation<'_>) -> Option<&Candidate<'a>> {
        let clean = self.candidates.first().filter(|best| best.violated_at.is_none());
        let scored =
            self.candidates.iter().map(|own| (own.score() + own.lag(self.problem, seen), own));
        clean.or_else(|| scored.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1))
    }
}

/// What is left of one step's budget.
struct Room {
    guesses: usize,
    splits: usize,
}

impl Room {
    fn take(&mut self, backing: Backing) -> bool {
        let left = if backing == Backing::Guess { &mut self.guesses } else { &mut self.splits };
        left.checked_sub(1).map(|less| *left = less).is_some()
    }
}
