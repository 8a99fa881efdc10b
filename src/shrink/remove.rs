//! Passes that leave something out: signals, actions, points, delays, curves.

use std::ops::Range;

use super::digits::far_end;
use super::place::Place;
use super::shrinker::Shrinker;
use crate::case::{Case, Shape, Signal, Space};

/// What a signal did last is most likely what made the test fail. So the constants that are tried
/// for it are its values at these shares of the time to the failure, and at so many last points.
const SHARES_OF_FAILURE_TIME: [f64; 2] = [1.0, 0.9];
const LAST_POINTS: usize = 4;
/// Up to this many actions, every pair is tried for dropping. The pairs grow with the square.
const MOST_PAIRED_ACTIONS: usize = 8;
/// Stretches of time are cut out down to this share of the case's instants. Finer cuts are left to
/// the passes that drop single points and actions.
const STRETCHES: usize = 8;

/// Something that can be left out of a case as a whole.
#[derive(Clone, Copy)]
enum Part {
    Parameter(usize),
    Signal(usize),
    /// Every request for one action.
    Action(usize),
    Delays,
}

impl Part {
    /// The parts that a case has. Those that count most towards its complexity come last.
    fn all_in(case: &Case, space: &Space) -> Vec<Self> {
        let mut parts = vec![Part::Delays];
        parts.extend((0..space.parameters.len()).map(Part::Parameter));
        parts.extend((0..space.signals.len()).map(Part::Signal));
        parts.extend((0..space.actions.len()).map(Part::Action));
        parts.retain(|part| {
            let mut without = case.clone();
            part.leave_out(&mut without, space);
            without != *case
        });
        parts
    }

    fn leave_out(self, case: &mut Case, space: &Space) {
        match self {
            Part::Parameter(index) => case.parameters[index] = space.parameters[index].nominal,
            Part::Signal(index) => {
                case.signals[index] = Signal::constant(space.signals[index].variable.nominal);
            }
            Part::Action(action) => case.actions.retain(|request| request.action != action),
            Part::Delays => case.delays.clear(),
        }
    }
}

/// Moves every value that is not nominal to the end of its range.
fn amplify(case: &mut Case, space: &Space) {
    for (place, variable) in Place::of_values(case, space) {
        place.update(case, |value| far_end(variable, value));
    }
}

/// Takes out the time from `from` up to `to` with its actions, and moves up all that follows.
fn cut_out(case: &mut Case, from: f64, to: f64) {
    case.actions.retain(|request| !(from..to).contains(&request.time));
    for time in case.times_mut().filter(|time| **time > from) {
        *time = from + (*time - to).max(0.0);
    }
}

/// The times at which anything happens in a case, from 0 on, each once and in order.
fn instants(case: &Case) -> Vec<f64> {
    let mut times: Vec<f64> = case.times().chain([0.0]).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}

impl<E> Shrinker<'_, E> {
    /// Leaves out signals, parameters and kinds of action, as many at once as it can.
    pub(super) fn drop_whole_parts(&mut self) {
        let space = self.space;
        let parts = Part::all_in(&self.best, space);
        self.edit_in_chunks(&parts, 1, &|case, part| part.leave_out(case, space));
    }

    /// Leaves out parts while the others grow to make up for them, if the failure bears that.
    pub(super) fn concentrate(&mut self) {
        let space = self.space;
        let parts = Part::all_in(&self.best, space);
        if parts.len() > 1 && self.fails_with(|case| amplify(case, space)) {
            self.edit_in_chunks(&parts, 1, &|case, part| {
                part.leave_out(case, space);
                amplify(case, space);
            });
        }
    }

    /// Cuts stretches of time out of all signals and actions together, the longest first.
    pub(super) fn drop_stretches(&mut self) {
        let gaps = |case: &Case| instants(case).len() - 1;
        let least = (gaps(&self.best) / STRETCHES).max(2);
        self.drop_chunks(least, gaps, |case, chunk| {
            let times = instants(case);
            cut_out(case, times[chunk.start], times[chunk.end]);
        });
    }

    /// Replaces all signals by their late values, or else each by one of those or an end of its range.
    pub(super) fn make_signals_constant(&mut self) {
        for time in SHARES_OF_FAILURE_TIME.map(|share| share * self.evident_after) {
            self.attempt(|case| {
                for signal in &mut case.signals {
                    *signal = Signal::constant(signal.at(time));
                }
            });
        }
        for (index, limits) in self.space.signals.iter().enumerate() {
            let signal = &self.best.signals[index];
            if signal.points.len() == 1 {
                continue;
            }
            let mut values =
                SHARES_OF_FAILURE_TIME.map(|share| signal.at(share * self.evident_after)).to_vec();
            values.extend(signal.points.iter().rev().take(LAST_POINTS).map(|&(_, value)| value));
            values.extend(signal.wave.iter().flat_map(|wave| wave.levels));
            values.extend([limits.variable.high, limits.variable.low]);
            for value in values {
                if self.attempt(|case| case.signals[index] = Signal::constant(value)) {
                    break;
                }
            }
        }
    }

    /// Removes chunks of a list, from half its length down to `least` items.
    fn drop_chunks(
        &mut self,
        least: usize,
        count: impl Fn(&Case) -> usize,
        remove: impl Fn(&mut Case, Range<usize>),
    ) {
        let mut length = count(&self.best).div_ceil(2);
        while length >= least && !self.ran_out {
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
        self.drop_chunks(
            1,
            |case| case.actions.len(),
            |case, chunk| drop(case.actions.drain(chunk)),
        );
    }

    /// One action often only undoes another, so that neither can go alone.
    pub(super) fn drop_pairs_of_actions(&mut self) {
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

    /// Removes points of each signal. One point always stays.
    pub(super) fn drop_points(&mut self) {
        for signal in 0..self.best.signals.len() {
            let removable = |case: &Case| match case.signals[signal].points.len() {
                1 => 0,
                count => count,
            };
            self.drop_chunks(1, removable, |case, chunk| {
                let points = &mut case.signals[signal].points;
                if chunk.len() < points.len() {
                    points.drain(chunk);
                }
            });
        }
    }

    pub(super) fn merge_neighbours(&mut self) {
        for signal in 0..self.best.signals.len() {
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
        self.drop_chunks(1, |case| case.delays.len(), |case, chunk| drop(case.delays.drain(chunk)));
    }

    /// Gives each signal the simplest shape that it may have and that still fails.
    pub(super) fn simplify_shapes(&mut self) {
        for shape in [Shape::Hold, Shape::Linear] {
            let mut signals: Vec<usize> = (0..self.best.signals.len()).collect();
            signals.retain(|&index| {
                shape < self.best.signals[index].shape
                    && self.space.signals[index].shapes.contains(&shape)
            });
            self.edit_in_chunks(&signals, 1, &|case, &index| case.signals[index].shape = shape);
        }
    }
}
