//! The cases that a campaign may run: the specification's input space, within the user's limits.

use schemars::JsonSchema;
use serde::Deserialize;

use super::signal::{Shape, Signal};
use super::values::Case;
use crate::trace::{Grid, Kind, Variable};

/// The default limit on the points of a signal, and on the count of an action. Few enough that a
/// case can be read.
pub const DEFAULT_COUNT: usize = 8;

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

#[derive(Debug, Clone)]
pub struct SignalSpace {
    pub variable: Variable,
    pub shapes: Vec<Shape>,
    pub max_points: usize,
    pub max_rate: f64,
}

#[derive(Debug, Clone, Copy, Deserialize, JsonSchema)]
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
        case.times_mut().for_each(|time| *time = self.grid.nearest(*time));
        case.sort_actions();
        self.parameters
            .iter()
            .zip(&mut case.parameters)
            .for_each(|(parameter, value)| *value = parameter.nearest(*value));
        self.signals.iter().zip(&mut case.signals).for_each(|(space, signal)| space.repair(signal));
    }

    /// Any case with the right lists as one of full length that is admitted. What is too late or too
    /// much is dropped.
    pub fn fitted(&self, mut case: Case) -> Case {
        let end = self.grid.time(self.last_step()) + 0.49 * self.grid.step();
        case.duration = self.duration;
        case.sort_actions();
        let mut room: Vec<usize> = self.actions.iter().map(|action| action.max_count).collect();
        case.actions.retain(|request| {
            let left = &mut room[request.action];
            request.time <= end && left.checked_sub(1).map(|less| *left = less).is_some()
        });
        for signal in &mut case.signals {
            signal.points.sort_by(|a, b| a.0.total_cmp(&b.0));
            signal.points.truncate(signal.points.partition_point(|point| point.0 <= end).max(1));
        }
        self.repair(&mut case);
        case
    }

    /// `min_gap` is not checked here: the driver keeps to it, whatever is requested.
    pub fn admits(&self, case: &Case) -> bool {
        let count =
            |action: usize| case.actions.iter().filter(|request| request.action == action).count();
        (0.0..=self.duration).contains(&case.duration)
            && self
                .parameters
                .iter()
                .zip(&case.parameters)
                .all(|(parameter, &value)| parameter.admits(value))
            && self.signals.iter().zip(&case.signals).all(|(space, signal)| space.admits(signal))
            && self
                .actions
                .iter()
                .enumerate()
                .all(|(action, space)| count(action) <= space.max_count)
            && case
                .actions
                .iter()
                .all(|request| (0.0..=case.duration * (1.0 + 1e-12)).contains(&request.time))
    }
}

impl SignalSpace {
    /// How far the value may move between two points that are `time` apart.
    pub fn reach(&self, shape: Shape, time: f64) -> f64 {
        self.max_rate * time / shape.steepness()
    }

    pub fn admits(&self, Signal { shape, points }: &Signal) -> bool {
        let in_pace = |pair: &[(f64, f64)]| {
            pair[0].0 < pair[1].0
                && (pair[1].1 - pair[0].1).abs()
                    <= self.reach(*shape, pair[1].0 - pair[0].0) * (1.0 + 1e-9)
        };
        (1..=self.max_points).contains(&points.len())
            && (points.len() == 1 || self.shapes.contains(shape))
            && points[0].0 == 0.0
            && points.iter().all(|point| self.variable.admits(point.1))
            && points.windows(2).all(in_pace)
    }

    /// Makes a signal one that is admitted, changing as little as is simple. It needs a point.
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
            let ((start, from), (end, to)) = (points[index - 1], points[index]);
            let reach = self.reach(*shape, end - start);
            let reach = if self.variable.kind == Kind::Real { reach } else { reach.floor() };
            let value = self.variable.nearest(to).clamp(from - reach, from + reach);
            // A small step from a large value rounds to more than it is.
            points[index].1 =
                if (value - from).abs() > reach * (1.0 + 1e-10) { from } else { value };
        }
        signal.tidy();
    }
}
