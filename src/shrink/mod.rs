//! Makes a failing case simpler, for as long as it fails in the same way.

mod numbers;
mod order;
mod parts;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

use crate::case::{Case, Shape, Space};
use order::Complexity;

/// An edit may put the failure off to this many times its present time.
const ROOM: f64 = 3.0;

/// A case that fails in the wanted way.
#[derive(Debug, Clone)]
pub struct Failing {
    /// With its actions at the times at which they were sent.
    pub case: Case,
    /// The least duration that shows the failure.
    pub evident_after: f64,
}

/// `E` is whatever the caller wants back about the simplest failing run.
pub enum Trial<E> {
    Fails(Failing, E),
    DoesNot,
    /// No more runs may be made.
    OutOfBudget,
}

pub struct Shrunk<E> {
    /// Cut to the least duration, and not yet run so.
    pub case: Case,
    /// Of the run that it was cut from, unless that is the original.
    pub evidence: Option<E>,
    pub ran_out: bool,
}

/// `tau` is how long after its duration a case's signals still matter.
pub fn shrink<E>(
    space: &Space,
    tau: f64,
    failing: Failing,
    run: &mut dyn FnMut(&Case) -> Trial<E>,
) -> Shrunk<E> {
    let best = cut(space, tau, &failing);
    let complexity = Complexity::of(&best, space);
    let longest = failing.case.duration;
    let mut shrinker = Shrinker {
        space,
        tau,
        longest,
        run,
        best,
        evident_after: failing.evident_after,
        complexity,
        evidence: None,
        tried: HashSet::new(),
        ran_out: false,
    };
    loop {
        let before = shrinker.complexity;
        shrinker.drop_whole_parts();
        shrinker.make_signals_constant();
        shrinker.drop_actions();
        shrinker.drop_points();
        shrinker.drop_delays();
        shrinker.simplify_shapes();
        shrinker.close_gaps();
        shrinker.round_values();
        shrinker.round_times();
        if shrinker.ran_out || shrinker.complexity == before {
            return Shrunk {
                case: shrinker.best,
                evidence: shrinker.evidence,
                ran_out: shrinker.ran_out,
            };
        }
    }
}

struct Shrinker<'a, E> {
    space: &'a Space,
    tau: f64,
    longest: f64,
    run: &'a mut dyn FnMut(&Case) -> Trial<E>,
    best: Case,
    evident_after: f64,
    complexity: Complexity,
    evidence: Option<E>,
    tried: HashSet<u64>,
    ran_out: bool,
}

impl<E> Shrinker<'_, E> {
    /// Tries an edit of the best case, and keeps it if it still fails and is simpler.
    fn attempt(&mut self, edit: impl FnOnce(&mut Case)) -> bool {
        if self.ran_out {
            return false;
        }
        let mut case = self.best.clone();
        edit(&mut case);
        self.space.repair(&mut case);
        if case == self.best || !Complexity::of(&case, self.space).may_beat(&self.complexity) {
            return false;
        }
        case.duration =
            order::round_up(ROOM * self.best.duration, self.space.grid).min(self.longest);
        if !self.space.admits(&case) || !self.tried.insert(case.fingerprint()) {
            return false;
        }
        match (self.run)(&case) {
            Trial::Fails(failing, evidence) => {
                let case = cut(self.space, self.tau, &failing);
                let complexity = Complexity::of(&case, self.space);
                if complexity < self.complexity {
                    (self.best, self.complexity, self.evidence) =
                        (case, complexity, Some(evidence));
                    self.evident_after = failing.evident_after;
                    return true;
                }
            }
            Trial::DoesNot => {}
            Trial::OutOfBudget => self.ran_out = true,
        }
        false
    }
}

/// The case without all that comes after its failure.
fn cut(space: &Space, tau: f64, Failing { case, evident_after }: &Failing) -> Case {
    let mut case = Case {
        duration: order::round_up(*evident_after, space.grid).min(case.duration),
        ..case.clone()
    };
    case.actions.retain(|request| request.time <= case.duration * (1.0 + 1e-12));
    for signal in &mut case.signals {
        let reached = signal.points.partition_point(|point| point.0 < case.duration + tau);
        // A ramp needs the point that it is heading for.
        signal.points.truncate((reached + usize::from(signal.shape != Shape::Hold)).max(1));
        signal.tidy();
    }
    while case.delays.pop_if(|delay| *delay == 0.0).is_some() {}
    case
}
