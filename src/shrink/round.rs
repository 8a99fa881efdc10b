//! Passes that make numbers rounder, values nearer to nominal, and times earlier.

use super::digits::{
    TIME_DIGITS, digits, far_end, last_digit_unit, nearer, neighbours, plain_unit, value_digits,
    value_neighbours,
};
use super::place::Place;
use super::shrinker::Shrinker;
use crate::trace::Variable;
use crate::words;

/// The most halvings in one bisection: enough to settle two significant digits.
const MOST_HALVINGS: usize = 7;
/// Numbers are rounded together to at most this many digits, which most failures bear.
const MOST_JOINT_DIGITS: usize = 3;
/// Numbers are rounded together in chunks of at least this share of them, so that a failure that
/// needs its digits costs few runs.
const JOINT_CHUNKS: usize = 4;

impl<E> Shrinker<'_, E> {
    /// The best case's number at a place. `None` if the place is gone, or the budget is.
    pub(super) fn number(&mut self, place: Place) -> Option<f64> {
        place.number_in(&mut self.best).copied().filter(|_| !self.ran_out)
    }

    pub(super) fn attempt_number(&mut self, place: Place, value: f64) -> bool {
        self.attempt(|case| place.update(case, |_| value))
    }

    /// Rounds many values at once, and then many times, which takes a few runs for any number of them.
    pub(super) fn round_together(&mut self) {
        for most in 1..=MOST_JOINT_DIGITS {
            let mut values = Place::of_values(&self.best, self.space);
            values.retain(|&(place, variable)| {
                self.number(place).is_some_and(|value| value_digits(variable, value) > most)
            });
            let least = (values.len() / JOINT_CHUNKS).max(2);
            self.edit_in_chunks(&values, least, &|case, &(place, variable)| {
                place.update(case, |value| nearer(value_neighbours(variable, value, most), value));
            });
        }
        for most in 1..=MOST_JOINT_DIGITS {
            let mut times = Place::of_times(&self.best);
            times.retain(|&place| self.number(place).is_some_and(|time| digits(time) > most));
            let least = (times.len() / JOINT_CHUNKS).max(2);
            self.edit_in_chunks(&times, least, &|case, place| {
                place.update(case, |time| words::rounded(time, most));
            });
        }
    }

    /// Rounds a number to the fewest digits that still fail, and fewer than `present_digits`. Of its
    /// two `neighbours` with so many digits, the one that is nearer to `towards` is tried first.
    pub(super) fn round(
        &mut self,
        place: Place,
        towards: f64,
        present_digits: usize,
        neighbours: impl Fn(usize) -> [f64; 2],
    ) {
        for digits in 1..present_digits {
            let mut order = neighbours(digits);
            order.sort_by(|a, b| (a - towards).abs().total_cmp(&(b - towards).abs()));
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
        for (place, variable) in Place::of_values(&self.best, self.space) {
            self.round_value(place, variable);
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
        if !self.attempt_number(place, far_end(variable, value)) {
            let neighbours = |digits| value_neighbours(variable, value, digits);
            self.round(place, nominal, value_digits(variable, value), neighbours);
        }
        self.approach_nominal(place, variable);
    }

    /// Moves a value as near to nominal as still fails, without adding a digit to it.
    fn approach_nominal(&mut self, place: Place, variable: &Variable) {
        let Some(mut fails) = self.number(place) else { return };
        let digits = value_digits(variable, fails).max(1);
        let snap =
            |value| variable.nearest(nearer(value_neighbours(variable, value, digits), value));
        // Powers of ten come first: halving would not get from a million down to 1.
        let mut passes = variable.nominal;
        let mut offset = last_digit_unit(plain_unit(variable), digits).max(f64::MIN_POSITIVE);
        while offset < (fails - variable.nominal).abs() && !self.ran_out {
            let value = snap(variable.nominal + offset.copysign(fails - variable.nominal));
            if value == fails {
                break;
            }
            if self.attempt_number(place, value) {
                fails = value;
                break;
            }
            passes = value;
            offset *= 10.0;
        }
        self.bisect(passes, fails, snap, |shrinker, _, to| shrinker.attempt_number(place, to));
    }

    /// Makes each time 0 or round, and each delay as short as its digits allow.
    pub(super) fn round_times(&mut self) {
        for place in Place::of_times(&self.best) {
            let Some(time) = self.number(place) else { continue };
            // A signal has a point at 0 already.
            let may_be_zero = !matches!(place, Place::PointTime { .. });
            if !(may_be_zero && self.attempt_number(place, 0.0)) {
                self.round(place, 0.0, digits(time), |digits| neighbours(time, digits));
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
