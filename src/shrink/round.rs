//! Passes that make numbers rounder, values nearer to nominal, and times earlier.

use super::digits::{TIME_DIGITS, digits, last_digit_unit, neighbours, value_digits};
use super::shrinker::Shrinker;
use crate::case::Case;
use crate::trace::Variable;
use crate::words;

/// The most halvings in one bisection: enough to settle two significant digits.
const MOST_HALVINGS: usize = 7;
/// A value is not moved nearer to nominal than this share of its range. Less would read like noise.
const LEAST_OFFSET: f64 = 0.01;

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
    fn number_in(self, case: &mut Case) -> Option<&mut f64> {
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
        }
    }

    /// The places of all times that can move: a signal's first point stays at 0.
    fn of_times(case: &Case) -> Vec<Self> {
        let mut places = Vec::new();
        for (signal, points) in case.signals.iter().map(|signal| &signal.points).enumerate() {
            places.extend((1..points.len()).map(|point| Place::PointTime { signal, point }));
        }
        places.extend((0..case.actions.len()).map(Place::ActionTime));
        places.extend((0..case.delays.len()).map(Place::Delay));
        places
    }
}

impl<E> Shrinker<'_, E> {
    /// The best case's number at a place. `None` if the place is gone, or the budget is.
    fn number(&mut self, place: Place) -> Option<f64> {
        place.number_in(&mut self.best).copied().filter(|_| !self.ran_out)
    }

    fn attempt_number(&mut self, place: Place, value: f64) -> bool {
        self.attempt(|case| {
            if let Some(number) = place.number_in(case) {
                *number = value;
            }
        })
    }

    /// Rounds `value` to the fewest digits that still fail, and fewer than `present_digits`. Of its
    /// two neighbours, the one on the side of `towards` is tried first.
    fn round(&mut self, place: Place, value: f64, towards: f64, present_digits: usize) {
        for digits in 1..present_digits {
            let [below, above] = neighbours(value, digits);
            let order = if towards <= value { [below, above] } else { [above, below] };
            if order.into_iter().any(|rounded| self.attempt_number(place, rounded)) {
                return;
            }
        }
    }

    /// Closes in on the number nearest to `passes` that still fails, among those that `snap` gives.
    /// `attempt_move` is given the present number and the one to try.
    fn bisect(
        &mut self,
        mut passes: f64,
        mut fails: f64,
        snap: impl Fn(f64) -> f64,
        mut attempt_move: impl FnMut(&mut Self, f64, f64) -> bool,
    ) {
        for _ in 0..MOST_HALVINGS {
            let middle = snap(0.5 * (passes + fails));
            let is_outside = (middle - passes) * (fails - middle) <= 0.0;
            if is_outside {
                return;
            }
            if attempt_move(self, fails, middle) {
                fails = middle;
            } else {
                passes = middle;
            }
        }
    }

    pub(super) fn round_values(&mut self) {
        let space = self.space;
        for (index, parameter) in space.parameters.iter().enumerate() {
            self.round_value(Place::Parameter(index), parameter);
        }
        for (signal, limits) in space.signals.iter().enumerate() {
            for point in 0..self.best.signals[signal].points.len() {
                self.round_value(Place::Level { signal, point }, &limits.variable);
            }
        }
    }

    /// Makes a value nominal, or else round and then as near to nominal as its digits allow.
    fn round_value(&mut self, place: Place, variable: &Variable) {
        let nominal = variable.nominal;
        let Some(value) = self.number(place) else { return };
        if value == nominal || self.attempt_number(place, nominal) {
            return;
        }
        // The far end of the range is as round as any, and often fails soonest.
        let far_end = if value > nominal { variable.high } else { variable.low };
        if !self.attempt_number(place, far_end) {
            self.round(place, value, nominal, value_digits(variable, value));
        }
        let Some(value) = self.number(place) else { return };
        let digits = value_digits(variable, value);
        let least_offset = LEAST_OFFSET * (variable.high - variable.low);
        let snap = |middle: f64| {
            if (middle - nominal).abs() < least_offset {
                nominal
            } else {
                variable.nearest(words::rounded(middle, digits))
            }
        };
        self.bisect(nominal, value, snap, |shrinker, _, to| shrinker.attempt_number(place, to));
    }

    /// Makes each time 0 or round, and each delay as short as its digits allow.
    pub(super) fn round_times(&mut self) {
        for place in Place::of_times(&self.best) {
            let Some(time) = self.number(place) else { continue };
            // A signal has a point at 0 already.
            let may_be_zero = !matches!(place, Place::PointTime { .. });
            if !(may_be_zero && self.attempt_number(place, 0.0)) {
                self.round(place, time, 0.0, digits(time));
            }
            if matches!(place, Place::Delay(_))
                && let Some(delay) = self.number(place)
            {
                let snap = |middle| words::rounded(middle, digits(delay));
                self.bisect(0.0, delay, snap, |shrinker, _, to| shrinker.attempt_number(place, to));
            }
        }
    }

    /// Takes out the idle time before each point or action, moving up all that follows it.
    pub(super) fn close_gaps(&mut self) {
        let mut previous = 0.0;
        while !self.ran_out
            && let Some(time) = self.first_time_after(previous)
        {
            if !self.attempt_shift(time, previous) {
                self.narrow_gap(previous, time);
                previous = self.first_time_after(previous).map_or(time, |moved| moved.min(time));
            }
        }
    }

    /// Moves `time` and all after it as near to `previous` as still fails.
    fn narrow_gap(&mut self, previous: f64, time: f64) {
        let grid = self.space.grid;
        // The duration's last digit is as fine as is worth it.
        let unit = last_digit_unit(self.best.duration, TIME_DIGITS);
        let snap = |middle: f64| grid.nearest((middle / unit).round() * unit);
        let soonest = grid.nearest(previous + unit.max(grid.step()));
        if soonest < time && !self.attempt_shift(time, soonest) {
            self.bisect(soonest, time, snap, Self::attempt_shift);
        }
    }

    fn first_time_after(&self, previous: f64) -> Option<f64> {
        self.best.times().filter(|&time| time > previous).reduce(f64::min)
    }

    /// Tries moving the time `from` to `to`, and all later times by as much.
    fn attempt_shift(&mut self, from: f64, to: f64) -> bool {
        self.attempt(|case| {
            case.times_mut().filter(|time| **time >= from).for_each(|time| *time -= from - to);
        })
    }
}
