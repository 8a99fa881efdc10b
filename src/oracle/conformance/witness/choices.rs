//! Which choices a stage of the search tries, and when.

use std::rc::Rc;

use super::observation::{Observation, ObservedStep};
use super::setup::SearchSetup;
use crate::sim::{ChoicePoint, Opening};

/// How many candidates go on to the next step, until that has proved too few.
pub const FIRST_WIDTH: usize = 60;
/// How many blind firing times are tried within one τ, so that one is well within τ of any other.
/// A beam of the first width tries no more than one in a step, and a wider one no fewer.
const BLIND_TIMES_PER_TAU: f64 = 16.0;
/// Bounds them when τ is small or 0. Finer times are left to retiming.
const MOST_BLIND_TIMES_PER_STEP: f64 = 8.0;
/// Beyond the observed jumps, a run may make so many choices in a step once the search has widened,
/// and as many listed ones. That allows a hidden jump there and back, but no endless loop.
const EXTRA_CHOICES: usize = 2;

/// A transition, and a time at which to fire it.
#[derive(Debug, Clone, Copy)]
pub struct Choice {
    pub time: f64,
    pub transition: usize,
}

/// Where a beam tries to fire transitions. Lists of choices are in order of time.
#[derive(Debug, Clone)]
pub enum Scope {
    /// Where the observed trace jumps.
    Copy,
    /// Also where guards open or close.
    Follow,
    /// Also at times that are fitted to the observed rows.
    Fit,
    /// Also blindly at regular times, and at the listed ones.
    Wide { listed: Rc<[Choice]>, width: usize },
    /// Only at the listed times.
    Only(Rc<[Choice]>),
}

impl Scope {
    /// How many candidates the beam may keep.
    pub fn width(&self) -> usize {
        if let Self::Wide { width, .. } = *self { width } else { FIRST_WIDTH }
    }

    /// The time up to which it tries no choice in a run that has no event and sees no jump.
    pub fn idle_until(&self, setup: &SearchSetup<'_>, moment: &ChoicePoint<'_>, now: f64) -> f64 {
        let mut open = moment.choices();
        let is_busy = match self {
            Self::Copy | Self::Follow | Self::Only(_) => false,
            Self::Fit => open.any(|opening| setup.visible_action(opening.transition).is_none()),
            Self::Wide { .. } => open.next().is_some(),
        };
        let listed = self.listed();
        let next = listed.get(listed.partition_point(|choice| choice.time <= now));
        if is_busy { now } else { next.map_or(f64::INFINITY, |choice| choice.time) }
    }

    fn listed(&self) -> &[Choice] {
        match self {
            Self::Copy | Self::Follow | Self::Fit => &[],
            Self::Wide { listed, .. } | Self::Only(listed) => listed,
        }
    }

    /// The blind firing times in the step that ends at `boundary`.
    fn blind_times(&self, setup: &SearchSetup<'_>, boundary: usize) -> Vec<f64> {
        let Self::Wide { width, .. } = *self else { return Vec::new() };
        let step = setup.grid.step();
        let steps_apart = setup.conformance.tau / step / BLIND_TIMES_PER_TAU;
        let count = if width > FIRST_WIDTH {
            steps_apart.recip().ceil().min(MOST_BLIND_TIMES_PER_STEP) as u32
        } else {
            boundary.is_multiple_of(steps_apart.max(1.0) as usize).into()
        };
        let end = setup.grid.time(boundary);
        (0..count).map(|part| end - step * f64::from(part) / f64::from(count)).collect()
    }
}

/// How well the observation supports a choice.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Support {
    /// The observed trace jumps at this very time.
    Exact,
    /// It has the action within τ, or the model leaves no other way.
    Near,
    Guess,
}

/// Decides which choices are tried during one step.
pub struct StepChoices<'a> {
    setup: &'a SearchSetup<'a>,
    observation: &'a Observation<'a>,
    observed: &'a ObservedStep<'a>,
    scope: &'a Scope,
    /// The scope's listed choices in this step and its two neighbours.
    listed: &'a [Choice],
    blind_times: Vec<f64>,
    /// The times of all those and of the observed jumps, in order.
    pauses: Vec<f64>,
}

impl<'a> StepChoices<'a> {
    /// For the step that ends at `boundary`.
    pub fn new(
        setup: &'a SearchSetup<'a>,
        observation: &'a Observation<'a>,
        observed: &'a ObservedStep<'a>,
        scope: &'a Scope,
        boundary: usize,
    ) -> Self {
        let grid = setup.grid;
        let all = scope.listed();
        let first =
            all.partition_point(|choice| choice.time < grid.time(boundary.saturating_sub(2)));
        let end = all.partition_point(|choice| choice.time <= grid.time(boundary + 1));
        let blind_times = scope.blind_times(setup, boundary);
        let listed = &all[first..end];
        let mut pauses = blind_times.clone();
        pauses.extend(observed.jumps.iter().map(|jump| jump.time));
        pauses.extend(listed.iter().map(|choice| choice.time));
        pauses.sort_unstable_by(f64::total_cmp);
        Self { setup, observation, observed, scope, listed, blind_times, pauses }
    }

    /// The next time after `now` at which a run should pause for a choice, or ∞.
    pub fn next_pause_after(&self, now: f64) -> f64 {
        self.pauses.iter().copied().find(|&time| time > now).unwrap_or(f64::INFINITY)
    }

    /// How many choices one run may make in the step.
    pub fn most_per_candidate(&self) -> usize {
        let extra = match self.scope {
            Scope::Copy | Scope::Follow | Scope::Fit => 1,
            Scope::Wide { .. } | Scope::Only(_) => {
                EXTRA_CHOICES + self.listed.len().min(EXTRA_CHOICES)
            }
        };
        self.observed.jumps.len() + extra
    }

    /// The support for firing an open transition now. `None` if it is not to be tried.
    pub fn support_for(&self, opening: &Opening, moment: &ChoicePoint<'_>) -> Option<Support> {
        let now = moment.time;
        let action = self.setup.visible_action(opening.transition);
        let is_listed = self.listed.iter().any(|choice| {
            choice.transition == opening.transition && self.setup.coincide(choice.time, now)
        });
        let allows_unlisted = !matches!(self.scope, Scope::Only(_));
        if (is_listed || allows_unlisted) && self.is_observed_at(action, now) {
            return Some(Support::Exact);
        }
        if moment.blocked {
            return Some(Support::Near);
        }
        if matches!(self.scope, Scope::Copy) {
            return (opening.fresh && self.was_just_observed(action, now)).then_some(Support::Near);
        }
        let is_at_window_edge = opening.fresh || opening.closing || moment.urgent().is_some();
        let is_due = is_listed
            || (allows_unlisted && (is_at_window_edge || self.blind_times.contains(&now)));
        if !is_due {
            return None;
        }
        let is_near = action.map_or(is_listed, |action| self.is_observed_near(action, now));
        if is_near {
            return Some(Support::Near);
        }
        let may_guess = matches!(self.scope, Scope::Wide { .. }) || opening.closing;
        (may_guess && (action.is_none() || self.needs_no_partner_yet(now)))
            .then_some(Support::Guess)
    }

    /// Whether the observed trace jumps at `now`: with the action, if one is given.
    fn is_observed_at(&self, action: Option<&str>, now: f64) -> bool {
        self.observed.jumps.iter().any(|jump| {
            self.setup.coincide(jump.time, now) && (action.is_none() || jump.action == action)
        })
    }

    /// As [`Self::is_observed_at`], for any time in the step before `now`. Two solvers differ a little
    /// in when a guard opens.
    fn was_just_observed(&self, action: Option<&str>, now: f64) -> bool {
        let mut earlier = self.observed.jumps.iter().filter(|jump| jump.time < now);
        earlier.any(|jump| action.is_none() || jump.action == action)
    }

    /// Whether the observed trace has the action within τ of `now`.
    fn is_observed_near(&self, action: &str, now: f64) -> bool {
        let tau = self.setup.conformance.tau;
        let slack = self.setup.time_slack(now);
        self.observation.trace.has_action_between(action, now - tau - slack, now + tau + slack)
    }

    /// Whether an action at `now` may still get its partner, or comes too late to be judged.
    fn needs_no_partner_yet(&self, now: f64) -> bool {
        match self.observation.judged_until {
            Some(end) => now > end,
            None => {
                now + self.setup.conformance.tau >= self.setup.grid.time(self.observation.steps)
            }
        }
    }
}
