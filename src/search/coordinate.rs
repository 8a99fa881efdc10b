//! The numbers of a case that a search can move, each on a scale from 0 to 1.

use crate::case::{Case, DUTIES, Space, Wave, WaveNumber};
use crate::trace::Variable;

/// Only so many delays are coordinates: a model's first few choices are those that every run meets.
const MOVABLE_DELAYS: usize = 4;

/// One number of a case. Its *value* is in its own unit, and its *position* runs from 0 to 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Coordinate {
    Parameter(usize),
    /// The values of these points of a signal, which move as one.
    Level {
        signal: usize,
        first: usize,
        last: usize,
    },
    PointTime {
        signal: usize,
        point: usize,
        shift: Shift,
    },
    ActionTime {
        index: usize,
        shift: Shift,
    },
    Delay(usize),
    Wave {
        signal: usize,
        number: WaveNumber,
        /// The values at the positions 0 and 1, which depend on the wave's shape.
        range: [f64; 2],
    },
}

/// What moves when a time does.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shift {
    Alone,
    /// All later times of the case move too.
    WithLater,
}

/// Whether a coordinate may stand for several numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Grouping {
    Single,
    /// A plateau is one coordinate, and each time has a second one that takes later times along.
    Grouped,
}

/// What a coordinate moves, whichever point or request it belongs to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    Parameter(usize),
    SignalLevel(usize),
    SignalTime(usize),
    ActionTime(usize),
    Delay,
}

impl Coordinate {
    /// The coordinates of a case, without those whose range is a single value.
    pub fn all(case: &Case, space: &Space, grouping: Grouping) -> Vec<Self> {
        let shifts: &[Shift] = match grouping {
            Grouping::Single => &[Shift::Alone],
            Grouping::Grouped => &[Shift::Alone, Shift::WithLater],
        };
        let mut all: Vec<Self> = (0..case.parameters.len()).map(Self::Parameter).collect();
        for (signal, points) in case.signals.iter().map(|signal| &signal.points).enumerate() {
            let mut first = 0;
            for plateau in points.chunk_by(|a, b| grouping == Grouping::Grouped && a.1 == b.1) {
                all.push(Self::Level { signal, first, last: first + plateau.len() - 1 });
                first += plateau.len();
            }
            for point in 1..points.len() {
                all.extend(shifts.iter().map(|&shift| Self::PointTime { signal, point, shift }));
            }
        }
        for (signal, own) in case.signals.iter().enumerate() {
            all.extend(own.wave.iter().flat_map(|wave| Self::of_wave(wave, signal, space)));
        }
        for index in 0..case.actions.len() {
            all.extend(shifts.iter().map(|&shift| Self::ActionTime { index, shift }));
        }
        all.extend((0..case.delays.len().min(MOVABLE_DELAYS)).map(Self::Delay));
        all.retain(|coordinate| {
            coordinate.variable(space).is_none_or(|variable| variable.low < variable.high)
        });
        all
    }

    fn of_wave(wave: &Wave, signal: usize, space: &Space) -> Vec<Self> {
        let limits = &space.signals[signal];
        let range = |number| match number {
            WaveNumber::Level(_) => [limits.variable.low, limits.variable.high],
            WaveNumber::Frequency | WaveNumber::EndFrequency => limits.frequencies(wave),
            WaveNumber::Duty => DUTIES,
            WaveNumber::Start | WaveNumber::End => [0.0, space.grid.time(space.last_step())],
        };
        let numbers = wave.numbers().into_iter();
        numbers.map(|number| Self::Wave { signal, number, range: range(number) }).collect()
    }

    /// Whether its position is that of the value's logarithm.
    fn is_frequency(self) -> bool {
        matches!(self, Self::Wave { number: WaveNumber::Frequency | WaveNumber::EndFrequency, .. })
    }

    /// The variable whose value it is. `None` for a time, a frequency or a duty.
    pub fn variable(self, space: &Space) -> Option<&Variable> {
        match self {
            Self::Parameter(index) => Some(&space.parameters[index]),
            Self::Level { signal, .. }
            | Self::Wave { signal, number: WaveNumber::Level(_), .. } => {
                Some(&space.signals[signal].variable)
            }
            _ => None,
        }
    }

    pub fn subject(self, case: &Case) -> Subject {
        match self {
            Self::Parameter(index) => Subject::Parameter(index),
            Self::Level { signal, .. }
            | Self::Wave { signal, number: WaveNumber::Level(_), .. } => {
                Subject::SignalLevel(signal)
            }
            Self::PointTime { signal, .. } | Self::Wave { signal, .. } => {
                Subject::SignalTime(signal)
            }
            Self::ActionTime { index, .. } => Subject::ActionTime(case.actions[index].action),
            Self::Delay(_) => Subject::Delay,
        }
    }

    /// Its values at the positions 0 and 1.
    fn range(self, space: &Space) -> [f64; 2] {
        if let Self::Wave { range, .. } = self {
            return range;
        }
        match self.variable(space) {
            Some(variable) => [variable.low, variable.high],
            None => [0.0, space.grid.time(space.last_step())],
        }
    }

    fn value(self, case: &Case) -> f64 {
        match self {
            Self::Parameter(index) => case.parameters[index],
            Self::Level { signal, first, .. } => case.signals[signal].points[first].1,
            Self::PointTime { signal, point, .. } => case.signals[signal].points[point].0,
            Self::ActionTime { index, .. } => case.actions[index].time,
            Self::Delay(index) => case.delays[index],
            Self::Wave { signal, number, .. } => {
                case.signals[signal].wave.map_or(0.0, |wave| wave.number(number))
            }
        }
    }

    /// Where in its range a case has it.
    pub fn position(self, case: &Case, space: &Space) -> f64 {
        let [low, high] = self.range(space);
        let value = self.value(case);
        let position = if self.is_frequency() {
            (value / low).ln() / (high / low).ln()
        } else {
            (value - low) / (high - low)
        };
        if low < high { position.clamp(0.0, 1.0) } else { 0.0 }
    }

    /// The allowed value that is nearest to a position: in range, and whole or on the grid if need be.
    pub fn value_at(self, position: f64, space: &Space) -> f64 {
        let [low, high] = self.range(space);
        if self.is_frequency() {
            return low * (high / low).powf(position.clamp(0.0, 1.0));
        }
        let value = if position >= 1.0 { high } else { low + position.max(0.0) * (high - low) };
        match self.variable(space) {
            Some(variable) => variable.nearest(value),
            None if matches!(self, Self::Wave { number: WaveNumber::Duty, .. }) => value,
            None => space.grid.nearest(value),
        }
    }

    /// Sets its value. The case keeps its coordinates, but may then need to be fitted to its space.
    pub fn set(self, case: &mut Case, value: f64) {
        let old = self.value(case);
        match self {
            Self::Parameter(index) => case.parameters[index] = value,
            Self::Level { signal, first, last } => {
                for point in &mut case.signals[signal].points[first..=last] {
                    point.1 = value;
                }
            }
            Self::PointTime { shift: Shift::WithLater, .. }
            | Self::ActionTime { shift: Shift::WithLater, .. }
                if old > 0.0 =>
            {
                case.times_mut().filter(|time| **time >= old).for_each(|time| *time += value - old);
            }
            Self::PointTime { signal, point, .. } => case.signals[signal].points[point].0 = value,
            Self::ActionTime { index, .. } => case.actions[index].time = value,
            Self::Delay(index) => case.delays[index] = value,
            Self::Wave { signal, number, .. } => {
                if let Some(wave) = &mut case.signals[signal].wave {
                    *wave.number_mut(number) = value;
                }
            }
        }
    }

    /// A copy of a case with this coordinate set, fitted to the space.
    pub fn with_value(self, case: &Case, value: f64, space: &Space) -> Case {
        let mut case = case.clone();
        self.set(&mut case, value);
        space.fitted(case)
    }
}
