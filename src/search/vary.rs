//! Random changes to a case.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::coordinate::Coordinate;
use super::{below, pick, random_case};
use crate::case::{Case, Request, Shape, Signal, Space};
use crate::trace::Variable;

/// The case with one or a few changes.
pub fn vary(case: &Case, space: &Space, rng: &mut ChaCha8Rng) -> Case {
    let mut varied = case.clone();
    // A change may come to nothing, as when it is to actions and there are none.
    for _ in 0..20 {
        let mut edit = Edit { case: &mut varied, space, rng };
        match below(edit.rng, 10) {
            0..3 => edit.knob(),
            3..6 => edit.signal(),
            6..9 => edit.actions(),
            _ => edit.times(),
        };
        varied = space.fitted(varied);
        if varied != *case && rng.random_bool(0.7) {
            break;
        }
    }
    varied
}

/// A signal as so many evenly spaced points.
pub fn regrid(signal: &Signal, points: usize, space: &Space) -> Signal {
    let is_held = signal.shape == Shape::Hold;
    let part = space.duration / if is_held { points } else { (points - 1).max(1) } as f64;
    let point = |k: usize| {
        (k as f64 * part, signal.at((k as f64 + if is_held { 0.5 } else { 0.0 }) * part))
    };
    Signal { shape: signal.shape, points: (0..points).map(point).collect() }
}

struct Edit<'a> {
    case: &'a mut Case,
    space: &'a Space,
    rng: &'a mut ChaCha8Rng,
}

impl Edit<'_> {
    fn time(&mut self) -> f64 {
        self.space.duration * self.rng.random::<f64>()
    }

    /// From a step to half the duration, with every order of magnitude as likely.
    fn length(&mut self) -> f64 {
        self.space.grid.step()
            * (0.5 * self.space.last_step().max(2) as f64).powf(self.rng.random())
    }

    /// Of either sign, and from a thousandth to one in size.
    fn nudge(&mut self) -> f64 {
        1e-3_f64.powf(self.rng.random::<f64>().powi(2)) * if self.rng.random() { 0.5 } else { -0.5 }
    }

    fn position(&mut self) -> f64 {
        self.rng.random_range(-0.5..1.5_f64).clamp(0.0, 1.0)
    }

    fn knob(&mut self) -> Option<()> {
        let knobs = Coordinate::all(self.case, self.space, self.rng.random());
        let knob = *pick(self.rng, &knobs)?;
        let is_leap = knob.variable(self.space).is_some() && self.rng.random();
        let position =
            if is_leap { self.position() } else { knob.get(self.case, self.space) + self.nudge() };
        knob.set(self.case, knob.at(position, self.space));
        Some(())
    }

    fn signal(&mut self) -> Option<()> {
        let index = below(self.rng, self.case.signals.len());
        let (space, level) = (
            self.space.signals.get(index)?,
            Coordinate::Level { signal: index, first: 0, last: 0 },
        );
        let (time, length, value) =
            (self.time(), self.length(), level.at(self.position(), self.space));
        let other = level.at(self.position(), self.space);
        let (signal, step) = (&mut self.case.signals[index], self.space.grid.step());
        let ramp = ((value - signal.at(time)).abs() / space.reach(signal.shape, 1.0)).max(step);
        let (before, after) = (
            (time - ramp, signal.at(time - ramp)),
            (time + length + ramp, signal.at(time + length + ramp)),
        );
        let is_held = signal.shape == Shape::Hold;
        match below(self.rng, 11) {
            0 => *signal = random_case(self.space, self.rng).signals.swap_remove(index),
            1 if signal.points.len() > 1 => {
                signal.points.remove(below(self.rng, signal.points.len()));
            }
            2 => signal.shape = *pick(self.rng, &space.shapes)?,
            3 => signal.points.push((time, value)),
            4 => *signal = regrid(signal, space.max_points, self.space),
            5 => signal.points.retain(|point| point.0 <= time),
            // From here on, or for a while, it has a new value.
            6 => {
                signal.points.retain(|point| point.0 < before.0);
                signal.points.extend(
                    (!is_held || signal.points.is_empty())
                        .then_some(before)
                        .into_iter()
                        .chain([(time, value)]),
                );
            }
            7 => {
                signal
                    .points
                    .retain(|point| !(before.0..=after.0).contains(&point.0) || point.0 == 0.0);
                signal.points.extend([(time, value), after]);
                signal
                    .points
                    .extend([before, (time + length, value)].into_iter().filter(|_| !is_held));
            }
            // From here on it swings between two values, for as long as it has points.
            8 | 9 => {
                let start = if self.rng.random() { 0.0 } else { time * self.rng.random::<f64>() };
                signal.points.retain(|point| point.0 < start);
                let (room, left) = (
                    space.max_points.saturating_sub(signal.points.len()),
                    self.space.duration - start,
                );
                // From a fifth of what would just use up its points, to a single period.
                let half_period = 0.5 * left * (0.4 / room.max(1) as f64).powf(self.rng.random());
                let Variable { low, high, .. } = space.variable;
                let values = match below(self.rng, 4) {
                    0 => [value, other],
                    1 => [value, signal.points.last().map_or(other, |point| point.1)],
                    2 => [low, high],
                    _ => [high, low],
                };
                signal
                    .points
                    .extend((0..room).map(|k| (start + k as f64 * half_period, values[k % 2])));
            }
            // Its last two points go on repeating.
            _ => {
                while let [.., (start, _), (_, a), (end, b)] = signal.points[..]
                    && signal.points.len() < space.max_points
                    && end < self.space.duration
                {
                    let middle = signal.points[signal.points.len() - 2].0;
                    signal.points.extend([(middle + end - start, a), (2.0 * end - start, b)]);
                }
            }
        }
        signal.points.sort_by(|a, b| a.0.total_cmp(&b.0));
        while signal.points.len() > space.max_points {
            signal.points.remove(below(self.rng, signal.points.len()));
        }
        Some(())
    }

    fn actions(&mut self) -> Option<()> {
        let (kinds, time, length) = (
            Some(self.space.actions.len()).filter(|&kinds| kinds > 0)?,
            self.time(),
            self.length(),
        );
        let (action, place, rng) =
            (below(self.rng, kinds), below(self.rng, self.case.actions.len()), &mut *self.rng);
        let actions = &mut self.case.actions;
        let (chosen, last) =
            (actions.get(place).map_or(time, |r| r.time), actions.last().map_or(0.0, |r| r.time));
        match below(rng, 8) {
            0 => actions.push(Request { time, action }),
            1 => actions.push(Request { time: last + length, action }),
            2 => actions.push(Request { time: chosen + length, action }),
            3 if !actions.is_empty() => _ = actions.remove(place),
            4 => actions.get_mut(place)?.action = action,
            5 => actions.truncate(place),
            // A long run in no particular order, with as many of each action as are allowed.
            _ => {
                actions.truncate(if rng.random() { 0 } else { place + 1 });
                let start = actions.last().map_or(0.0, |request| request.time);
                let count = self
                    .space
                    .actions
                    .iter()
                    .map(|action| action.max_count)
                    .sum::<usize>()
                    .min(1000);
                let gap = ((self.space.duration - start) / (2 * count + 1) as f64).min(length);
                actions.extend(
                    (1..=2 * count).map(|k| Request {
                        time: start + k as f64 * gap,
                        action: below(rng, kinds),
                    }),
                );
            }
        }
        Some(())
    }

    /// Stretches or shifts all of them.
    fn times(&mut self) -> Option<()> {
        let (nudge, duration) = (self.nudge(), self.space.duration);
        let (factor, shift) =
            if self.rng.random_bool(0.7) { (1.0 + nudge, 0.0) } else { (1.0, nudge * duration) };
        self.case
            .times_mut()
            .filter(|time| **time > 0.0)
            .for_each(|time| *time = *time * factor + shift);
        Some(())
    }
}
