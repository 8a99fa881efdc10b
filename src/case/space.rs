//! The cases that a campaign may run: the specification's input space, within the user's limits.

use serde::Deserialize;

use super::signal::{Shape, Signal};
use super::values::Case;
use crate::trace::{Grid, Kind, Variable};

/// The default limit on the points of a signal, and on the count of an action. Few enough that a
/// case can be read.
pub const DEFAULT_COUNT: usize = 8;
/// A time up to this many steps past the last boundary is still rounded to it.
const ROUNDS_BACK: f64 = 0.49;
/// An action may be this share of the duration late, by the rounding of its boundary's time.
const LATE_BY_ROUNDING: f64 = 1e-12;
/// A signal may pass its rate limit by this share, for rounding.
const RATE_ADMITTED: f64 = 1e-9;
/// Repair keeps to a tighter share than that, so that what it gives is surely admitted.
const RATE_REPAIRED: f64 = 1e-10;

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
}

/// The limits on one input signal.
#[derive(Debug, Clone)]
pub struct SignalSpace {
    pub variable: Variable,
    pub shapes: Vec<Shape>,
    pub max_points: usize,
    pub max_rate: f64,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub struct ActionSpace {
    pub max_count: usize,
    /// The least time between two sendings of this action.
    pub min_gap: f64,
}

impl Default for ActionSpace {
    fn default() -> Self {
        Self { max_count: DEFAULT_COUNT, min_gap: 0.0 }
    }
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

    /// Puts an edited case back on the step boundaries, and its values within their limits.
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
        case
    }

    /// Whether a case is within the limits. `min_gap` is not checked here: the driver keeps to it,
    /// whatever is requested.
    pub fn admits(&self, case: &Case) -> bool {
        let count =
            |action: usize| case.actions.iter().filter(|request| request.action == action).count();
        let in_time = 0.0..=case.duration * (1.0 + LATE_BY_ROUNDING);
        let mut parameters = self.parameters.iter().zip(&case.parameters);
        let mut signals = self.signals.iter().zip(&case.signals);
        let mut actions = self.actions.iter().enumerate();
        (0.0..=self.duration).contains(&case.duration)
            && parameters.all(|(parameter, &value)| parameter.admits(value))
            && signals.all(|(space, signal)| space.admits(signal))
            && actions.all(|(action, space)| count(action) <= space.max_count)
            && case.actions.iter().all(|request| in_time.contains(&request.time))
    }
}

impl SignalSpace {
    /// How far the value may move between two points that are `time` apart.
    pub fn reach(&self, shape: Shape, time: f64) -> f64 {
        self.max_rate * time / shape.steepness()
    }

    /// Whether a signal starts at time 0, and keeps to the limits on its shape, points, values and
    /// rate.
    pub fn admits(&self, Signal { shape, points }: &Signal) -> bool {
        let is_slow_enough = |&[(start, from), (end, to)]: &[(f64, f64); 2]| {
            start < end
                && (to - from).abs() <= self.reach(*shape, end - start) * (1.0 + RATE_ADMITTED)
        };
        (1..=self.max_points).contains(&points.len())
            && (points.len() == 1 || self.shapes.contains(shape))
            && points[0].0 == 0.0
            && points.iter().all(|point| self.variable.admits(point.1))
            && points.array_windows().all(is_slow_enough)
    }

    /// Makes small changes to a signal until it is admitted. It must have at least one point.
    pub fn repair(&self, signal: &mut Signal) {
        let Signal { shape, points } = signal;
        if !self.shapes.contains(shape) {
            *shape = self.shapes[0];
        }
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        points[0].0 = 0.0;
        // Of the points at one time, the last one counts.
        points.reverse();
        points.dedup_by(|earlier, later| earlier.0 == later.0);
        points.reverse();
        points.truncate(self.max_points);
        points[0].1 = self.variable.nearest(points[0].1);
        for index in 1..points.len() {
            let (start, from) = points[index - 1];
            let (end, to) = points[index];
            let reach = self.reach(*shape, end - start);
            let reach = if self.variable.kind == Kind::Real { reach } else { reach.floor() };
            let value = self.variable.nearest(to).clamp(from - reach, from + reach);
            // A small step from a large value can round to more than the limit. Then none is taken.
            points[index].1 =
                if (value - from).abs() > reach * (1.0 + RATE_REPAIRED) { from } else { value };
        }
        signal.tidy();
    }
}
