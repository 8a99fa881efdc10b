//! Where a number is in a case.

use crate::case::{Case, Space, WaveNumber};
use crate::trace::Variable;

/// An accepted edit may take a place away, or give it to a later point or action.
#[derive(Debug, Clone, Copy)]
pub enum Place {
    Parameter(usize),
    Level { signal: usize, point: usize },
    PointTime { signal: usize, point: usize },
    ActionTime(usize),
    Delay(usize),
    Wave { signal: usize, number: WaveNumber },
}

impl Place {
    pub fn number_in(self, case: &mut Case) -> Option<&mut f64> {
        match self {
            Place::Parameter(index) => case.parameters.get_mut(index),
            Place::Level { signal, point } => {
                case.signals[signal].points.get_mut(point).map(|(_, value)| value)
            }
            Place::PointTime { signal, point } => {
                case.signals[signal].points.get_mut(point).map(|(time, _)| time)
            }
            Place::ActionTime(index) => {
                case.actions.get_mut(index).map(|request| &mut request.time)
            }
            Place::Delay(index) => case.delays.get_mut(index),
            Place::Wave { signal, number } => {
                let number = case.signals[signal].wave.as_mut()?.number_mut(number);
                number.is_finite().then_some(number)
            }
        }
    }

    /// Replaces the number by what `change` makes of it, unless the place is gone.
    pub fn update(self, case: &mut Case, change: impl FnOnce(f64) -> f64) {
        if let Some(number) = self.number_in(case) {
            *number = change(*number);
        }
    }

    /// The places of all parameters and of the values of all points and waves, each with its variable.
    pub fn of_values<'a>(case: &Case, space: &'a Space) -> Vec<(Self, &'a Variable)> {
        let mut places: Vec<_> = (0..).map(Place::Parameter).zip(&space.parameters).collect();
        for (signal, limits) in space.signals.iter().enumerate() {
            let points = 0..case.signals[signal].points.len();
            places.extend(points.map(|point| (Place::Level { signal, point }, &limits.variable)));
            if case.signals[signal].wave.is_some() {
                let level = |index| Place::Wave { signal, number: WaveNumber::Level(index) };
                places.extend([0, 1].map(|index| (level(index), &limits.variable)));
            }
        }
        places
    }

    /// The places of all times that can move: a signal's first point stays at 0.
    pub fn of_times(case: &Case) -> Vec<Self> {
        let mut places = Vec::new();
        for (signal, points) in case.signals.iter().map(|signal| &signal.points).enumerate() {
            places.extend((1..points.len()).map(|point| Place::PointTime { signal, point }));
        }
        for signal in (0..case.signals.len()).filter(|&index| case.signals[index].wave.is_some()) {
            places.extend(
                [WaveNumber::Start, WaveNumber::End].map(|number| Place::Wave { signal, number }),
            );
        }
        places.extend((0..case.actions.len()).map(Place::ActionTime));
        places.extend((0..case.delays.len()).map(Place::Delay));
        places
    }
}
