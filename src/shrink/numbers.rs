//! Edits that make numbers rounder, values nearer to nominal, and times earlier.

use super::Shrinker;
use super::order::{TIME_DIGITS, digits, neighbours, value_digits};
use crate::case::Case;
use crate::trace::Variable;
use crate::words;

/// The most halvings in one search for the least number that fails.
const HALVINGS: usize = 7;

/// Where a number is in a case. An accepted edit may take the place away.
#[derive(Debug, Clone, Copy)]
enum Place {
    Parameter(usize),
    Level { signal: usize, point: usize },
    PointTime { signal: usize, point: usize },
    ActionTime(usize),
    Delay(usize),
}

impl Place {
    fn of(self, case: &mut Case) -> Option<&mut f64> {
        match self {
            Place::Parameter(index) => case.parameters.get_mut(index),
            Place::Level { signal, point } => {
                case.signals[signal].points.get_mut(point).map(|point| &mut point.1)
            }
            Place::PointTime { signal, point } => {
                case.signals[signal].points.get_mut(point).map(|point| &mut point.0)
            }
            Place::ActionTime(index) => {
                case.actions.get_mut(index).map(|request| &mut request.time)
            }
            Place::Delay(index) => case.delays.get_mut(index),
        }
    }
}

impl<E> Shrinker<'_, E> {
    fn get(&mut self, place: Place) -> Option<f64> {
        place.of(&mut self.best).copied().filter(|_| !self.ran_out)
    }

    fn try_number(&mut self, place: Place, value: f64) -> bool {
        self.attempt(|case| place.of(case).into_iter().for_each(|number| *number = value))
    }

    /// Tries ever more digits, of `towards`' side first, until one still fails.
    fn round(&mut self, place: Place, value: f64, towards: f64, most_digits: usize) -> bool {
        (1..most_digits).any(|digits| {
            let [below, above] = neighbours(value, digits);
            let order = if towards <= value { [below, above] } else { [above, below] };
            order.into_iter().any(|rounded| self.try_number(place, rounded))
        })
    }

    /// Closes in on the number nearest to `passes` that still fails, among those that `snap` gives.
    fn halve(
        &mut self,
        mut passes: f64,
        mut fails: f64,
        snap: impl Fn(f64) -> f64,
        mut try_it: impl FnMut(&mut Self, f64, f64) -> bool,
    ) {
        for _ in 0..HALVINGS {
            let middle = snap(0.5 * (passes + fails));
            if (middle - passes) * (fails - middle) <= 0.0 {
                return;
            }
            *if try_it(self, fails, middle) { &mut fails } else { &mut passes } = middle;
        }
    }

    pub(super) fn round_values(&mut self) {
        let space = self.space;
        for (index, parameter) in space.parameters.iter().enumerate() {
            self.round_value(Place::Parameter(index), parameter);
        }
        for (signal, input) in space.signals.iter().enumerate() {
            for point in 0..self.best.signals[signal].points.len() {
                self.round_value(Place::Level { signal, point }, &input.variable);
            }
        }
    }

    fn round_value(&mut self, place: Place, variable: &Variable) -> Option<()> {
        let nominal = variable.nominal;
        let value = self.get(place).filter(|&value| value != nominal)?;
        if self.try_number(place, nominal) {
            return None;
        }
        // The far end of the range is as round as any, and often fails soonest.
        if !self.try_number(place, if value > nominal { variable.high } else { variable.low }) {
            self.round(place, value, nominal, value_digits(variable, value));
        }
        let value = self.get(place)?;
        let digits = value_digits(variable, value);
        // No nearer to nominal than a hundredth of the range: less would read like noise.
        let least = 0.01 * (variable.high - variable.low);
        let snap = |middle: f64| {
            if (middle - nominal).abs() < least {
                nominal
            } else {
                variable.nearest(words::rounded(middle, digits))
            }
        };
        self.halve(nominal, value, snap, |shrinker, _, middle| shrinker.try_number(place, middle));
        Some(())
    }

    pub(super) fn round_times(&mut self) {
        let signals = self.best.signals.iter().enumerate();
        let points = signals.flat_map(|(signal, s)| {
            (1..s.points.len()).map(move |point| Place::PointTime { signal, point })
        });
        let others = (0..self.best.actions.len())
            .map(Place::ActionTime)
            .chain((0..self.best.delays.len()).map(Place::Delay));
        for place in points.chain(others).collect::<Vec<_>>() {
            let Some(time) = self.get(place) else { continue };
            if matches!(place, Place::PointTime { .. }) || !self.try_number(place, 0.0) {
                self.round(place, time, 0.0, digits(time));
            }
            if let (Place::Delay(_), Some(delay)) = (place, self.get(place)) {
                let snap = |middle| words::rounded(middle, digits(delay));
                self.halve(0.0, delay, snap, |shrinker, _, middle| {
                    shrinker.try_number(place, middle)
                });
            }
        }
    }

    /// Takes out the idle time before each point or action, moving up all that follows it.
    pub(super) fn close_gaps(&mut self) {
        let grid = self.space.grid;
        let mut previous = 0.0;
        while let Some(time) = self
            .best
            .times()
            .filter(|&time| time > previous)
            .reduce(f64::min)
            .filter(|_| !self.ran_out)
        {
            let move_up = |shrinker: &mut Self, from: f64, to: f64| {
                shrinker.attempt(|case| {
                    case.times_mut()
                        .filter(|time| **time >= from)
                        .for_each(|time| *time -= from - to)
                })
            };
            if move_up(self, time, previous) {
                continue;
            }
            // The duration's last digit is as fine as is worth it.
            let unit = 10_f64.powf(self.best.duration.log10().floor() + 1.0 - TIME_DIGITS as f64);
            let snap = |middle: f64| grid.nearest((middle / unit).round() * unit);
            let soonest = grid.nearest(previous + unit.max(grid.step()));
            if soonest < time && !move_up(self, time, soonest) {
                self.halve(soonest, time, snap, move_up);
            }
            previous = self.best.times().filter(|&time| time > previous).fold(time, f64::min);
        }
    }
}
