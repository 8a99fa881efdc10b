//! Edits that leave something out: signals, actions, points, delays, curves.

use std::ops::Range;

use super::Shrinker;
use crate::case::{Case, Shape, Signal};

/// How many of a signal's own values are tried as a constant.
const CONSTANTS: usize = 4;
/// Up to this many actions, every pair is tried for dropping.
const PAIRED: usize = 8;

impl<E> Shrinker<'_, E> {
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

    pub(super) fn make_signals_constant(&mut self) {
        for (index, space) in self.space.signals.iter().enumerate() {
            let signal = &self.best.signals[index];
            if signal.points.len() > 1 {
                // What the signal did last is most likely what made the test fail.
                let own = signal.points.iter().rev().map(|point| point.1).take(CONSTANTS);
                let values = [1.0, 0.9]
                    .map(|share| signal.at(share * self.evident_after))
                    .into_iter()
                    .chain(own)
                    .chain([space.variable.high, space.variable.low]);
                for value in values.collect::<Vec<_>>() {
                    if self.attempt(|case| case.signals[index] = Signal::constant(value)) {
                        break;
                    }
                }
            }
        }
    }

    /// Removes runs of items from a list, halving their length down to 1.
    fn drop_runs(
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
            length = length.div_ceil(2).min(length - 1);
        }
    }

    pub(super) fn drop_actions(&mut self) {
        self.drop_runs(|case| case.actions.len(), |case, run| drop(case.actions.drain(run)));
        // One action often only undoes another, so that neither can go alone.
        for (first, second) in
            (0..PAIRED).flat_map(|second| (0..second).map(move |first| (first, second)))
        {
            if (second + 1..=PAIRED).contains(&self.best.actions.len()) {
                self.attempt(|case| {
                    case.actions.remove(second);
                    case.actions.remove(first);
                });
            }
        }
    }

    pub(super) fn drop_points(&mut self) {
        for index in 0..self.best.signals.len() {
            let count = |case: &Case| {
                Some(case.signals[index].points.len()).filter(|&count| count > 1).unwrap_or(0)
            };
            self.drop_runs(count, |case, run| {
                let points = &mut case.signals[index].points;
                if run.len() < points.len() {
                    points.drain(run);
                }
            });
            let mut point = 0;
            while point + 1 < self.best.signals[index].points.len() {
                if !self.merge_points(index, point) {
                    point += 1;
                }
            }
        }
    }

    /// Makes one point of two: at the first one's time, with the second one's value or their mean.
    fn merge_points(&mut self, signal: usize, first: usize) -> bool {
        let (a, b) = (
            self.best.signals[signal].points[first].1,
            self.best.signals[signal].points[first + 1].1,
        );
        [b, 0.5 * (a + b)].into_iter().any(|value| {
            self.attempt(|case| {
                case.signals[signal].points[first].1 = value;
                case.signals[signal].points.remove(first + 1);
            })
        })
    }

    pub(super) fn drop_delays(&mut self) {
        self.drop_runs(|case| case.delays.len(), |case, run| drop(case.delays.drain(run)));
    }

    pub(super) fn simplify_shapes(&mut self) {
        for (index, space) in self.space.signals.iter().enumerate() {
            for shape in [Shape::Hold, Shape::Linear] {
                if shape < self.best.signals[index].shape && space.shapes.contains(&shape) {
                    self.attempt(|case| case.signals[index].shape = shape);
                }
            }
        }
    }
}
