//! Which choices a stage of the search tries, and when.

use std::rc::Rc;

use super::observation::{Observation, SearchSetup, Stretch};
use crate::sim::{Moment, Opening};

/// How many candidates go on to the next step, until that has proved too few.
pub const FIRST_WIDTH: usize = 60;
/// How many blind firing times are tried within one τ. The first search takes no more than one in a
/// step, and later ones no fewer.
const PROBES_PER_TAU: f64 = 16.0;
const MOST_PROBES_PER_STEP: f64 = 8.0;

/// A transition, and a time at which to fire it.
pub type Choice = (f64, usize);

#[derive(Debug, Clone)]
pub enum Reach {
    /// Where the observed trace jumps, and at the edges of guards.
    Follow,
    /// Also at step boundaries, and at these firings. They are in order of time.
    Wide { firings: Rc<[Choice]>, width: usize },
    /// Only at these.
    Only(Rc<[Choice]>),
}

impl Reach {
    pub fn width(&self) -> usize {
        if let Self::Wide { width, .. } = *self { width } else { FIRST_WIDTH }
    }

    /// The blind firing times in the step that ends at `boundary`.
    fn probes(&self, problem: &SearchSetup<'_>, boundary: usize) -> Vec<f64> {
        let (grid, Self::Wide { width, .. }) = (problem.grid, self) else { return Vec::new() };
        let (steps_apart, end) =
            (problem.conformance.tau / grid.step() / PROBES_PER_TAU, grid.time(boundary));
        let count = if *width > FIRST_WIDTH {
            steps_apart.recip().ceil().min(MOST_PROBES_PER_STEP) as u32
        } else {
            boundary.is_multiple_of(steps_apart.max(1.0) as usize).into()
        };
        (0..count).map(|part| end - grid.step() * f64::from(part) / f64::from(count)).collect()
    }
}

/// How well a firing is backed by what was observed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Backing {
    /// The observed trace jumps at this very time.
    Exact,
    /// It has the action within τ, or the model leaves no other way.
    Near,
    Guess,
}

/// The choices on offer during one step.
pub struct Offers<'a> {
    pub problem: &'a SearchSetup<'a>,
    pub seen: &'a Observation<'a>,
    pub stretch: &'a Stretch,
    is_wide: bool,
    is_restricted: bool,
    firings: &'a [Choice],
    probes: Vec<f64>,
}

impl<'a> Offers<'a> {
    /// For the step that ends at `boundary`.
    pub fn new(
        problem: &'a SearchSetup<'a>,
        seen: &'a Observation<'a>,
        stretch: &'a Stretch,
        reach: &'a Reach,
        boundary: usize,
    ) -> Self {
        let (grid, is_wide) = (problem.grid, matches!(reach, Reach::Wide { .. }));
        let firings = match reach {
            Reach::Follow => &[][..],
            Reach::Wide { firings: all, .. } | Reach::Only(all) => {
                let from =
                    all.partition_point(|firing| firing.0 < grid.time(boundary.saturating_sub(2)));
                &all[from..all.partition_point(|firing| firing.0 <= grid.time(boundary + 1))]
            }
        };
        Self {
            problem,
            seen,
            stretch,
            is_wide,
            is_restricted: matches!(reach, Reach::Only(_)),
            firings,
            probes: reach.probes(problem, boundary),
        }
    }

    /// The next time after `now` at which a run should pause.
    pub fn wake_after(&self, now: f64) -> f64 {
        let times = self
            .stretch
            .jumps
            .iter()
            .map(|jump| jump.0)
            .chain(self.firings.iter().map(|firing| firing.0));
        times
            .chain(self.probes.iter().copied())
            .filter(|&time| time > now)
            .fold(f64::INFINITY, f64::min)
    }

    /// How many choices one run may make in the step.
    pub fn most_choices(&self) -> usize {
        self.stretch.jumps.len()
            + if self.is_wide || self.is_restricted { 2 + self.firings.len().min(2) } else { 1 }
    }

    /// Whether to try firing an open transition now, and on what grounds.
    pub fn consider(&self, opening: &Opening, moment: &Moment<'_>) -> Option<Backing> {
        let (problem, now, tau) = (self.problem, moment.time, self.problem.conformance.tau);
        let action = problem.visible_action(opening.transition);
        let exact = self.stretch.jumps.iter().any(|(time, name)| {
            problem.coincide(*time, now)
                && action.is_none_or(|action| name.as_deref() == Some(action))
        });
        let listed = self.firings.iter().any(|&(time, transition)| {
            transition == opening.transition && problem.coincide(time, now)
        });
        let at_edge = opening.fresh || opening.closing || moment.urgent().is_some();
        if exact && (listed || !self.is_restricted) {
            return Some(Backing::Exact);
        } else if moment.blocked {
            return Some(Backing::Near);
        } else if !(listed || (!self.is_restricted && (at_edge || self.probes.contains(&now)))) {
            return None;
        }
        let slack = 1e-9 * problem.grid.step() + 1e-12 * now;
        let partnered = action.is_some_and(|action| {
            self.seen.trace.has_action_between(action, now - tau - slack, now + tau + slack)
        });
        let may_yet_come =
            self.seen.judged_until.is_none() && now + tau >= problem.grid.time(self.seen.steps);
        let unjudged = self.seen.judged_until.is_some_and(|until| now > until);
        if partnered || (listed && action.is_none()) {
            Some(Backing::Near)
        } else if (action.is_none() || may_yet_come || unjudged)
            && (self.is_wide || opening.closing)
        {
            Some(Backing::Guess)
        } else {
            None
        }
    }
}
