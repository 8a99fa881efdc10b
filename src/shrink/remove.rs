//! Passes that leave something out: signals, actions, points, delays, curves.

use std::ops::Range;

use super::shrinker::Shrinker;
use crate::case::{Case, Shape, Signal};

/// What a signal did last is most likely what made the test fail. So the constants that are tried
/// for it are its values at these shares of the time to the failure, and at so many last points.
const SHARES_OF_FAILURE_TIME: [f64; 2] = [1.0, 0.9];
const LAST_POINTS: usize = 4;
/// Up to this many actions, every pair is tried for dropping. The pairs grow with the square.
const MOST_PAIRED_ACTIONS: usize = 8;

impl<E> Shrinker<'_, E> {
    /// Makes everything nominal, or else each signal, parameter or kind of action on its own.
    pub(super) fn drop_whole_parts(&mut self) {
        let nominal = self.space.nominal();
        self.attempt(|case| *case = Case { duration: case.duration, ..nominal.clone() });
        self.attempt(|case| case.actions.clear());
        self.attempt(|case| case.delays.clear());
        for (index, signal) in nominal.signals.into_iter().enumerate() {
            self.attempt(|case| case.signals[index] = signal);
        }
        for (index, value) in nominal.parameters.into_iter().enumerate() {
            self.attempt(|case| case.parameters[index] = value);
        }
        for action in 0..self.space.actions.len() {
            self.attempt(|case| case.actions.retain(|request| request.action != action));
        }
    }

    /// Replaces each signal by one of its late values, or by an end of its range.
    pub(super) fn make_signals_constant(&mut self) {
        for (index, limits) in self.space.signals.iter().enumerate() {
            let signal = &self.best.signals[index];
            if signal.points.len() <= 1 {
                continue;
            }
            let mut values =
                SHARES_OF_FAILURE_TIME.map(|share| signal.at(share * self.evident_after)).to_vec();
            values.extend(signal.points.iter().rev().take(LAST_POINTS).map(|&(_, value)| value));
            values.extend([limits.variable.high, limits.variable.low]);
            for value in values {
                if self.attempt(|case| case.signals[index] = Signal::constant(value)) {
                    break;
                }
            }
        }
    }

    /// Removes chunks of a list, from half its length down to single items.
    fn drop_chunks(
        &mut self,
        count: impl Fn(&Case) -> usize,
        remove: impl Fn(&mut Case, Range<usize>),
    ) {
        let mut length = count(&self.best).div_ceil(2);
        while length > 0 && !self.ran_out {
            let mut start = 0;
            while start + length <= count(&self.best) {
                if !self.attempt(|case| remove(case, start..start + length)) {
                    start += length;
                }
            }
            length = if length == 1 { 0 } else { length.div_ceil(2) };
        }
    }

    pub(super) fn drop_actions(&mut self) {
        self.drop_chunks(|case| case.actions.len(), |case, chunk| drop(case.actions.drain(chunk)));
        // One action often only undoes another, so that neither can go alone.
        for second in 0..MOST_PAIRED_ACTIONS {
            for first in 0..second {
                let count = self.best.actions.len();
                if second < count && count <= MOST_PAIRED_ACTIONS {
                    self.attempt(|case| {
                        case.actions.remove(second);
                        case.actions.remove(first);
                    });
                }
            }
        }
    }

    /// Removes points of each signal, and merges neighbours. One point always stays.
    pub(super) fn drop_points(&mut self) {
        for signal in 0..self.best.signals.len() {
            let removable = |case: &Case| match case.signals[signal].points.len() {
                1 => 0,
                count => count,
            };
            self.drop_chunks(removable, |case, chunk| {
                let points = &mut case.signals[signal].points;
                if chunk.len() < points.len() {
                    points.drain(chunk);
                }
            });
            let mut point = 0;
            while point + 1 < self.best.signals[signal].points.len() {
                if !self.merge_points(signal, point) {
                    point += 1;
                }
            }
        }
    }

    /// Makes one point of two: at the first one's time, with the second one's value or their mean.
    fn merge_points(&mut self, signal: usize, first: usize) -> bool {
        let points = &self.best.signals[signal].points;
        let (_, first_value) = points[first];
        let (_, second_value) = points[first + 1];
        [second_value, 0.5 * (first_value + second_value)].into_iter().any(|value| {
            self.attempt(|case| {
                case.signals[signal].points[first].1 = value;
                case.signals[signal].points.remove(first + 1);
            })
        })
    }

    pub(super) fn drop_delays(&mut self) {
        self.drop_chunks(|case| case.delays.len(), |case, chunk| drop(case.delays.drain(chunk)));
    }

    /// Gives each signal the simplest shape that it may have and that still fails.
    pub(super) fn simplify_shapes(&mut self) {
        for (index, limits) in self.space.signals.iter().enumerate() {
            for shape in [Shape::Hold, Shape::Linear] {
                if shape < self.best.signals[index].shape && limits.shapes.contains(&shape) {
                    self.attempt(|case| case.signals[index].shape = shape);
                }
            }
        }
    }
}
