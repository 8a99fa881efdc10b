//! Holds the simplest failing case so far, and tries edits of it.

use std::collections::HashMap;

use super::complexity::Complexity;
use super::digits::round_duration;
use crate::case::{Case, Shape, Space};

/// An edited case is run for this many times the best one's duration, since a simpler case often
/// fails later.
const DURATION_FACTOR: f64 = 3.0;
/// An action this share past the duration is at its end, but for rounding.
const TIME_ROUNDING: f64 = 1e-12;

/// A case that fails in the wanted way.
#[derive(Debug, Clone)]
pub struct Failing {
    /// With its actions at the times at which they were sent.
    pub case: Case,
    /// The least duration that shows the failure.
    pub evident_after: f64,
}

/// What came of running a case. `E` is whatever the caller wants back about the simplest failing run.
pub enum Trial<E> {
    Fails(Failing, E),
    /// It passes, or fails in another way.
    DoesNot,
    /// No more runs may be made.
    OutOfBudget,
}

/// The simplest failing case that was found.
pub struct Shrunk<E> {
    /// Cut to the least duration, and not yet run so.
    pub case: Case,
    /// Of the run that it was cut from, unless that is the original.
    pub evidence: Option<E>,
    /// Whether the budget ended the search.
    pub ran_out: bool,
}

pub struct Shrinker<'a, E> {
    pub space: &'a Space,
    pub look_ahead: f64,
    /// No case is run for longer than the original was.
    original_duration: f64,
    run: &'a mut dyn FnMut(&Case) -> Trial<E>,
    /// The simplest failing case so far. The next three fields are about it.
    pub best: Case,
    pub evident_after: f64,
    pub complexity: Complexity,
    evidence: Option<E>,
    /// The fingerprints of the cases that have been run, and whether each failed.
    tried: HashMap<u64, bool>,
    pub ran_out: bool,
}

impl<'a, E> Shrinker<'a, E> {
    pub fn new(
        space: &'a Space,
        look_ahead: f64,
        original: &Failing,
        run: &'a mut dyn FnMut(&Case) -> Trial<E>,
    ) -> Self {
        let best = cut(space, look_ahead, original);
        Self {
            space,
            look_ahead,
            original_duration: original.case.duration,
            run,
            complexity: Complexity::of(&best, space),
            best,
            evident_after: original.evident_after,
            evidence: None,
            tried: HashMap::new(),
            ran_out: false,
        }
    }

    pub fn finish(self) -> Shrunk<E> {
        Shrunk { case: self.best, evidence: self.evidence, ran_out: self.ran_out }
    }

    /// Tries an edit of the best case, and keeps it if it still fails and is simpler. Returns
    /// whether it did.
    pub fn attempt(&mut self, edit: impl FnOnce(&mut Case)) -> bool {
        let before = self.complexity;
        self.fails_with(edit);
        self.complexity < before
    }

    /// Edits all `items` at once, or else each half in the same way, down to chunks of `least` items.
    /// Later items go first, so that earlier ones keep their places in the case.
    pub fn edit_in_chunks<T>(&mut self, items: &[T], least: usize, edit: &dyn Fn(&mut Case, &T)) {
        if items.len() < least.max(1) || self.ran_out {
            return;
        }
        let is_kept = self.attempt(|case| items.iter().for_each(|item| edit(case, item)));
        if !is_kept && items.len() > 1 {
            let (earlier, later) = items.split_at(items.len() / 2);
            self.edit_in_chunks(later, least, edit);
            self.edit_in_chunks(earlier, least, edit);
        }
    }

    /// Whether the best case is seen to fail after an edit, which is kept if it is simpler.
    pub fn fails_with(&mut self, edit: impl FnOnce(&mut Case)) -> bool {
        self.fails_unless_above(Some(self.complexity), edit)
    }

    /// As [`Self::fails_with`], but it also runs a larger case, as a step towards a simpler one.
    pub fn fails_at_any_size(&mut self, edit: impl FnOnce(&mut Case)) -> bool {
        self.fails_unless_above(None, edit)
    }

    fn fails_unless_above(
        &mut self,
        limit: Option<Complexity>,
        edit: impl FnOnce(&mut Case),
    ) -> bool {
        if self.ran_out {
            return false;
        }
        let mut case = self.best.clone();
        edit(&mut case);
        self.space.repair(&mut case);
        if case == self.best {
            return true;
        }
        let duration = round_duration(DURATION_FACTOR * self.best.duration, self.space.grid);
        case.duration = duration.min(self.original_duration);
        if limit.is_some_and(|limit| !Complexity::of(&case, self.space).may_beat(&limit))
            || !self.space.admits(&case)
        {
            return false;
        }
        let fingerprint = case.fingerprint();
        if let Some(&fails) = self.tried.get(&fingerprint) {
            return fails;
        }
        let trial = (self.run)(&case);
        let fails = matches!(trial, Trial::Fails(..));
        self.tried.insert(fingerprint, fails);
        match trial {
            Trial::Fails(failing, evidence) => self.keep_if_simpler(&failing, evidence),
            Trial::DoesNot => {}
            Trial::OutOfBudget => self.ran_out = true,
        }
        fails
    }

    fn keep_if_simpler(&mut self, failing: &Failing, evidence: E) {
        let case = cut(self.space, self.look_ahead, failing);
        let complexity = Complexity::of(&case, self.space);
        if complexity < self.complexity {
            self.best = case;
            self.evident_after = failing.evident_after;
            self.complexity = complexity;
            self.evidence = Some(evidence);
        }
    }
}

/// The case without all that comes after its failure.
fn cut(space: &Space, look_ahead: f64, failing: &Failing) -> Case {
    let mut case = failing.case.clone();
    case.duration = round_duration(failing.evident_after, space.grid).min(case.duration);
    case.actions.retain(|request| request.time <= case.duration * (1.0 + TIME_ROUNDING));
    for signal in &mut case.signals {
        let reached = signal.points.partition_point(|&(time, _)| time < case.duration + look_ahead);
        // A ramp needs the point that it is heading for.
        let needed = if signal.shape == Shape::Hold { reached } else { reached + 1 };
        signal.points.truncate(needed.max(1));
        signal.tidy();
        if let Some(wave) = &mut signal.wave
            && wave.end > case.duration + look_ahead
            && !wave.shape.needs_end()
        {
            wave.end = f64::INFINITY;
        }
    }
    // An assumption may ask for something that comes only after the failure.
    if !space.is_assumed(&case) {
        case.signals.clone_from(&failing.case.signals);
    }
    // A delay that is not given counts as 0.
    while case.delays.last() == Some(&0.0) {
        case.delays.pop();
    }
    case
}
