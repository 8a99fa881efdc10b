//! The cases that a campaign may run: the specification's input space, within the user's limits.

use super::assumptions::Assumptions;
use super::signal::Signal;
use super::signal_space::SignalSpace;
use super::unnamed::Case;
use crate::trace::{Grid, Variable};

/// The usual limit on the points of a signal, and on the count of an action. Few enough that a
/// case can be read.
pub const DEFAULT_COUNT: usize = 8;
/// Where the user has set no limit, the search may grow it to this: enough to overflow a byte.
pub const GROWN_COUNT: usize = 512;
/// A time up to this many steps past the last boundary is still rounded to it.
const ROUNDS_BACK: f64 = 0.49;
/// An action may be this share of the duration late, by the rounding of its boundary's time.
const LATE_BY_ROUNDING: f64 = 1e-12;

/// The limits on a case. Its lists are in the order of those of a case.
#[derive(Debug, Clone)]
pub struct Space {
    pub grid: Grid,
    pub duration: f64,
    pub parameters: Vec<Variable>,
    pub signals: Vec<SignalSpace>,
    pub actions: Vec<ActionSpace>,
    /// Whether cases carry the delays of a model's random choices.
    pub has_delays: bool,
    /// The least time between any two sendings.
    pub min_gap: f64,
    pub assumptions: Option<Assumptions>,
    /// The periods, delays and time constants of the system, as far as they are known.
    pub time_scales: Vec<f64>,
}

#[derive(Debug, Clone, Copy)]
pub struct ActionSpace {
    pub max_count: usize,
    /// The most requests that the search uses until it needs more.
    pub usual_count: usize,
    /// The least time between two sendings of this action.
    pub min_gap: f64,
}

impl Space {
    /// The case of full duration with nominal values and no actions.
    pub fn nominal(&self) -> Case {
        Case {
            duration: self.duration,
            parameters: self.parameters.iter().map(|parameter| parameter.nominal).collect(),
            signals: self
                .signals
                .iter()
                .map(|signal| Signal::constant(signal.variable.nominal))
                .collect(),
            actions: Vec::new(),
            delays: Vec::new(),
        }
    }

    /// The last step boundary at which anything may be put.
    pub fn last_step(&self) -> usize {
        self.grid.index_until(self.duration)
    }

    /// Whether it is more than its [usual](Self::usual) part.
    pub fn can_widen(&self) -> bool {
        let can_widen =
            |own: &SignalSpace| own.has_optional_waves() || own.usual_points < own.max_points;
        self.signals.iter().any(can_widen)
            || self.actions.iter().any(|own| own.usual_count < own.max_count)
    }

    /// The part of it with the usual points and requests, and only the waves that are asked for.
    pub fn usual(&self) -> Self {
        let mut space = self.limited_like(&self.nominal());
        for limits in space.signals.iter_mut().filter(|limits| limits.has_optional_waves()) {
            limits.waves.clear();
        }
        space
    }

    /// Whether a case that it admits lies in its [usual](Self::usual) part.
    pub fn is_usual(&self, case: &Case) -> bool {
        let is_usual = |(limits, signal): (&SignalSpace, &Signal)| {
            signal.points.len() <= limits.usual_points
                && (signal.wave.is_none() || limits.wants_wave())
        };
        let mut actions = self.actions.iter().enumerate();
        self.signals.iter().zip(&case.signals).all(is_usual)
            && actions.all(|(action, limits)| case.count_of(action) <= limits.usual_count)
    }

    /// The same space with so many times the usual points and requests, as far as its limits allow.
    pub fn grown(&self, factor: usize) -> Self {
        let mut space = self.clone();
        for signal in &mut space.signals {
            signal.usual_points = (factor * signal.usual_points).min(signal.max_points);
        }
        for action in &mut space.actions {
            action.usual_count = (factor * action.usual_count).min(action.max_count);
        }
        space
    }

    /// The part of it with no more points and requests than usual, or than `case` has.
    pub fn limited_like(&self, case: &Case) -> Self {
        let mut space = self.clone();
        for (limits, signal) in space.signals.iter_mut().zip(&case.signals) {
            limits.max_points = signal.points.len().clamp(limits.usual_points, limits.max_points);
        }
        for (action, limits) in space.actions.iter_mut().enumerate() {
            limits.max_count = case.count_of(action).clamp(limits.usual_count, limits.max_count);
        }
        space
    }

    pub fn is_assumed(&self, case: &Case) -> bool {
        self.assumptions.as_ref().is_none_or(|all| all.condition.breach(case).is_none())
    }

    /// Changes a case that is within the other limits until it keeps the assumptions too.
    pub fn assumed(&self, case: Case) -> Case {
        match &self.assumptions {
            Some(assumptions) => assumptions.enforced(case, |case| self.repair(case)),
            None => case,
        }
    }

    /// Puts an edited case back on the step boundaries, and its values within their limits. It may
    /// still break an assumption.
    pub fn repair(&self, case: &mut Case) {
        for time in case.times_mut() {
            *time = self.grid.nearest(*time);
        }
        case.sort_actions();
        for (parameter, value) in self.parameters.iter().zip(&mut case.parameters) {
            *value = parameter.nearest(*value);
        }
        for (space, signal) in self.signals.iter().zip(&mut case.signals) {
            space.repair(signal);
        }
    }

    /// Turns any case with the right lists into one of full duration that is admitted. Points and
    /// actions that are too late or too many are dropped.
    pub fn fitted(&self, mut case: Case) -> Case {
        let end = self.grid.time(self.last_step()) + ROUNDS_BACK * self.grid.step();
        case.duration = self.duration;
        case.sort_actions();
        let mut room: Vec<usize> = self.actions.iter().map(|action| action.max_count).collect();
        case.actions.retain(|request| {
            let is_kept = request.time <= end && room[request.action] > 0;
            if is_kept {
                room[request.action] -= 1;
            }
            is_kept
        });
        for signal in &mut case.signals {
            signal.points.sort_by(|a, b| a.0.total_cmp(&b.0));
            signal.points.truncate(signal.points.partition_point(|point| point.0 <= end).max(1));
        }
        self.repair(&mut case);
        self.assumed(case)
    }

    /// Whether a case is within the limits. `min_gap` is not checked here: the driver keeps to it,
    /// whatever is requested.
    pub fn admits(&self, case: &Case) -> bool {
        let in_time = 0.0..=case.duration * (1.0 + LATE_BY_ROUNDING);
        let mut parameters = self.parameters.iter().zip(&case.parameters);
        let mut signals = self.signals.iter().zip(&case.signals);
        let mut actions = self.actions.iter().enumerate();
        (0.0..=self.duration).contains(&case.duration)
            && parameters.all(|(parameter, &value)| parameter.admits(value))
            && signals.all(|(space, signal)| space.admits(signal))
            && actions.all(|(action, space)| case.count_of(action) <= space.max_count)
            && case.actions.iter().all(|request| in_time.contains(&request.time))
            && self.is_assumed(case)
    }
}
