//! The one ordering that defines "simpler".

use super::digits::{TIME_DIGITS, digits, value_digits};
use crate::case::{Case, DEFAULT_COUNT, EVEN_DUTY, Signal, Space, Wave};
use crate::trace::Variable;

/// A wave is as hard to read as so many points, so that any usual number of them is simpler.
pub const POINTS_OF_WAVE: usize = DEFAULT_COUNT + 1;

/// Compared field by field, from the top. Less is simpler.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Complexity {
    structure: Structure,
    /// Of the frequencies and duties of waves. A round tone says more than a round level.
    wave_digits: usize,
    value_digits: usize,
    /// How many times have more than `TIME_DIGITS` digits.
    unround_times: usize,
    duration: f64,
    time_digits: usize,
    /// How far the values are from nominal, and the times from 0, as fractions of their ranges.
    distance: f64,
}

/// How many things a case has, whatever their numbers are.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
struct Structure {
    /// Actions, and signals that are not nominal.
    parts: usize,
    points: usize,
    /// Held signals count 0, linear ones 1, and so on in the order of the shapes.
    shapes: usize,
    /// Parameters that are not nominal, delays, and the ends of waves.
    settings: usize,
}

impl Complexity {
    pub fn of(case: &Case, space: &Space) -> Self {
        let values = || values(case, space);
        let times = || case.times().chain(case.delays.iter().copied());
        let value_distance: f64 = values().map(|(variable, value)| distance(variable, value)).sum();
        Self {
            structure: Structure::of(case, space),
            wave_digits: waves(case).map(wave_digits).sum(),
            value_digits: values().map(|(variable, value)| value_digits(variable, value)).sum(),
            unround_times: times().filter(|&time| digits(time) > TIME_DIGITS).count(),
            duration: case.duration,
            time_digits: times().map(digits).sum(),
            distance: value_distance + times().sum::<f64>() / space.duration,
        }
    }

    /// Whether a case is worth running. Only the run tells how short it can be cut.
    pub fn may_beat(&self, other: &Self) -> bool {
        self.structure <= other.structure
    }

    /// Whether a case has fewer things in it than another, whatever their numbers are.
    pub fn is_smaller_than(&self, other: &Self) -> bool {
        self.structure < other.structure
    }
}

impl Structure {
    fn of(case: &Case, space: &Space) -> Self {
        let signals = space.signals.iter().zip(&case.signals);
        let active_signals =
            signals.filter(|(limits, signal)| !signal.is_constant_at(limits.variable.nominal));
        let parameters = space.parameters.iter().zip(&case.parameters);
        let set_parameters = parameters.filter(|&(variable, &value)| value != variable.nominal);
        Self {
            parts: case.actions.len() + active_signals.count(),
            points: case.signals.iter().map(points).sum(),
            shapes: case.signals.iter().map(|signal| signal.form() as usize).sum(),
            settings: set_parameters.count()
                + case.delays.len()
                + waves(case).filter(|wave| wave.end.is_finite()).count(),
        }
    }
}

fn points(signal: &Signal) -> usize {
    if signal.wave.is_some() { POINTS_OF_WAVE } else { signal.points.len() }
}

fn waves(case: &Case) -> impl Iterator<Item = Wave> {
    case.signals.iter().filter_map(|signal| signal.wave)
}

fn wave_digits(wave: Wave) -> usize {
    let of_duty = if wave.duty == EVEN_DUTY { 0 } else { digits(wave.duty) };
    digits(wave.frequency) + digits(wave.end_frequency) + of_duty
}

/// The value of each parameter, point and level of a wave, with its variable.
fn values<'a>(case: &'a Case, space: &'a Space) -> impl Iterator<Item = (&'a Variable, f64)> {
    let parameters = space.parameters.iter().zip(case.parameters.iter().copied());
    let levels = space
        .signals
        .iter()
        .zip(&case.signals)
        .flat_map(|(limits, signal)| signal.levels().map(|value| (&limits.variable, value)));
    parameters.chain(levels)
}

/// How far a value is from nominal, as a fraction of its range.
fn distance(variable: &Variable, value: f64) -> f64 {
    if value == variable.nominal {
        0.0
    } else {
        (value - variable.nominal).abs() / (variable.high - variable.low)
    }
}
