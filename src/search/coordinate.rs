//! The numbers of a case that a search can turn, each on a scale from 0 to 1.

use crate::case::{Case, Space};
use crate::trace::Variable;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Coordinate {
    Parameter(usize),
    /// The values of these points of a signal, which move as one.
    Level {
        signal: usize,
        first: usize,
        last: usize,
    },
    /// With `pushes`, all that comes later moves too.
    PointTime {
        signal: usize,
        point: usize,
        pushes: bool,
    },
    ActionTime {
        index: usize,
        pushes: bool,
    },
    Delay(usize),
}

/// The first few random choices of a model are the ones that every run meets.
const DELAYS: usize = 4;

impl Coordinate {
    /// With `in_groups`, a plateau is one knob, and times can push those after them.
    pub fn all(case: &Case, space: &Space, in_groups: bool) -> Vec<Self> {
        let mut knobs: Vec<Self> = (0..case.parameters.len()).map(Self::Parameter).collect();
        let ways: &[bool] = if in_groups { &[false, true] } else { &[false] };
        for (signal, points) in case.signals.iter().map(|signal| &signal.points).enumerate() {
            let mut first = 0;
            for group in points.chunk_by(|a, b| in_groups && a.1 == b.1) {
                knobs.push(Self::Level { signal, first, last: first + group.len() - 1 });
                first += group.len();
            }
            knobs.extend((1..points.len()).flat_map(|point| {
                ways.iter().map(move |&pushes| Self::PointTime { signal, point, pushes })
            }));
        }
        knobs.extend(
            (0..case.actions.len()).flat_map(|index| {
                ways.iter().map(move |&pushes| Self::ActionTime { index, pushes })
            }),
        );
        knobs.extend((0..case.delays.len().min(DELAYS)).map(Self::Delay));
        knobs.retain(|knob| {
            knob.variable(space).is_none_or(|variable| variable.low < variable.high)
        });
        knobs
    }

    /// `None` for a time.
    pub fn variable(self, space: &Space) -> Option<&Variable> {
        match self {
            Self::Parameter(index) => Some(&space.parameters[index]),
            Self::Level { signal, .. } => Some(&space.signals[signal].variable),
            _ => None,
        }
    }

    /// The same for all knobs that turn one kind of thing.
    pub fn kind(self, case: &Case) -> usize {
        match self {
            Self::Parameter(index) => 4 * index,
            Self::Level { signal, .. } => 4 * signal + 1,
            Self::PointTime { signal, .. } => 4 * signal + 2,
            Self::ActionTime { index, .. } => 4 * case.actions[index].action + 3,
            Self::Delay(_) => usize::MAX,
        }
    }

    pub fn range(self, space: &Space) -> (f64, f64) {
        self.variable(space).map_or((0.0, space.grid.time(space.last_step())), |variable| {
            (variable.low, variable.high)
        })
    }

    fn value(self, case: &Case) -> f64 {
        match self {
            Self::Parameter(index) => case.parameters[index],
            Self::Level { signal, first, .. } => case.signals[signal].points[first].1,
            Self::PointTime { signal, point, .. } => case.signals[signal].points[point].0,
            Self::ActionTime { index, .. } => case.actions[index].time,
            Self::Delay(index) => case.delays[index],
        }
    }

    pub fn get(self, case: &Case, space: &Space) -> f64 {
        let (low, high) = self.range(space);
        if low < high { ((self.value(case) - low) / (high - low)).clamp(0.0, 1.0) } else { 0.0 }
    }

    /// The value at a position, as the case will have it.
    pub fn at(self, position: f64, space: &Space) -> f64 {
        let (low, high) = self.range(space);
        let value = if position >= 1.0 { high } else { low + position.max(0.0) * (high - low) };
        self.variable(space)
            .map_or_else(|| space.grid.nearest(value), |variable| variable.nearest(value))
    }

    /// The case keeps its shape, and so its knobs, but may then need to be fitted to its space.
    pub fn set(self, case: &mut Case, value: f64) {
        let old = self.value(case);
        match self {
            Self::Parameter(index) => case.parameters[index] = value,
            Self::Level { signal, first, last } => case.signals[signal].points[first..=last]
                .iter_mut()
                .for_each(|point| point.1 = value),
            Self::PointTime { pushes: true, .. } | Self::ActionTime { pushes: true, .. }
                if old > 0.0 =>
            {
                case.times_mut().filter(|time| **time >= old).for_each(|time| *time += value - old);
            }
            Self::PointTime { signal, point, .. } => case.signals[signal].points[point].0 = value,
            Self::ActionTime { index, .. } => case.actions[index].time = value,
            Self::Delay(index) => case.delays[index] = value,
        }
    }

    pub fn turned(self, case: &Case, value: f64, space: &Space) -> Case {
        let mut case = case.clone();
        self.set(&mut case, value);
        space.fitted(case)
    }
}
