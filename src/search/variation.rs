//! Random changes to a case.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::coordinate::{Coordinate, Grouping};
use super::random::random_case;
use super::random_wave::random_wave;
use super::rng::{below, pick, position_or_end};
use crate::case::{Case, Request, Shape, Signal, SignalSpace, Space};
use crate::trace::Variable;

/// The most edits in one variation. An edit may change nothing, as one to actions if there are none.
const MOST_EDITS: usize = 20;
/// The chance of stopping once the case has changed. Most variations are thus one edit, and some more.
const STOP_CHANCE: f64 = 0.7;
/// The smallest nudge, relative to the largest: fine enough to close in on a threshold.
const FINEST_NUDGE: f64 = 1e-3;
/// The chance that all times are stretched, which also changes frequencies, rather than shifted.
const STRETCH_CHANCE: f64 = 0.7;
/// Bounds a train of actions when the limits on their counts are huge.
const MOST_IN_TRAIN: usize = 1000;
/// The chance that an edit to a signal of points puts a wave in its place, where it may.
const TO_WAVE_CHANCE: f64 = 0.3;

/// The case with one or a few random changes, fitted to the space.
pub fn vary(case: &Case, space: &Space, rng: &mut ChaCha8Rng) -> Case {
    let space = &space.limited_like(case);
    let mut varied = case.clone();
    for _ in 0..MOST_EDITS {
        let mut editor = Editor { case: &mut varied, space, rng };
        match below(editor.rng, 10) {
            0..3 => editor.move_coordinate(),
            3..6 => editor.edit_signal(),
            6..9 => editor.edit_actions(),
            _ => editor.move_all_times(),
        }
        varied = space.fitted(varied);
        if varied != *case && rng.random_bool(STOP_CHANCE) {
            break;
        }
    }
    varied
}

/// A signal as so many evenly spaced points. A held one is sampled in the middle of each interval.
pub fn resampled(signal: &Signal, points: usize, space: &Space) -> Signal {
    let is_held = signal.shape == Shape::Hold;
    let intervals = if is_held { points } else { (points - 1).max(1) };
    let spacing = space.duration / intervals as f64;
    let offset = if is_held { 0.5 } else { 0.0 };
    let point = |k: usize| (k as f64 * spacing, signal.at((k as f64 + offset) * spacing));
    Signal::new(signal.shape, (0..points).map(point).collect())
}

/// Makes one random edit. The case may then need to be fitted to its space.
struct Editor<'a> {
    case: &'a mut Case,
    space: &'a Space,
    rng: &'a mut ChaCha8Rng,
}

/// The random numbers of an edit to a signal. Each kind of edit uses some of them.
#[derive(Clone, Copy)]
struct SignalEdit {
    time: f64,
    length: f64,
    value: f64,
    second_value: f64,
    /// How long the signal needs to get to `value` at `time`.
    ramp: f64,
}

impl Editor<'_> {
    fn draw_time(&mut self) -> f64 {
        self.space.duration * self.rng.random::<f64>()
    }

    /// From a step to half the duration, with every order of magnitude as likely.
    fn draw_length(&mut self) -> f64 {
        let most_steps = 0.5 * self.space.last_step().max(2) as f64;
        self.space.grid.step() * most_steps.powf(self.rng.random())
    }

    /// Of either sign and at most a half in size, with large ones the most likely.
    fn draw_nudge(&mut self) -> f64 {
        let size = FINEST_NUDGE.powf(self.rng.random::<f64>().powi(2));
        size * if self.rng.random() { 0.5 } else { -0.5 }
    }

    /// Nudges one coordinate. A value may leap anywhere instead.
    fn move_coordinate(&mut self) {
        let grouping = if self.rng.random() { Grouping::Grouped } else { Grouping::Single };
        let coordinates = Coordinate::all(self.case, self.space, grouping);
        let Some(coordinate) = pick(self.rng, &coordinates) else { return };
        let position = if coordinate.variable(self.space).is_some() && self.rng.random() {
            position_or_end(self.rng)
        } else {
            coordinate.position(self.case, self.space) + self.draw_nudge()
        };
        coordinate.set(self.case, coordinate.value_at(position, self.space));
    }

    fn draw_signal_edit(&mut self, index: usize) -> SignalEdit {
        let level = Coordinate::Level { signal: index, first: 0, last: 0 };
        let time = self.draw_time();
        let length = self.draw_length();
        let value = level.value_at(position_or_end(self.rng), self.space);
        let second_value = level.value_at(position_or_end(self.rng), self.space);
        let signal = &self.case.signals[index];
        let rate = self.space.signals[index].reach(signal.shape, 1.0);
        let ramp = ((value - signal.at(time)).abs() / rate).max(self.space.grid.step());
        SignalEdit { time, length, value, second_value, ramp }
    }

    /// Changes the form of one signal.
    fn edit_signal(&mut self) {
        let space = self.space;
        let index = below(self.rng, self.case.signals.len());
        let Some(limits) = space.signals.get(index) else { return };
        if self.case.signals[index].wave.is_some() || limits.wants_wave() {
            return self.edit_wave(index);
        }
        if !limits.waves.is_empty() && self.rng.random_bool(TO_WAVE_CHANCE) {
            self.case.signals[index] = random_wave(limits, &space.time_scales, self.rng);
            return;
        }
        let edit = self.draw_signal_edit(index);
        let signal = &mut self.case.signals[index];
        match below(self.rng, 11) {
            0 => *signal = random_case(space, self.rng).signals.swap_remove(index),
            1 if signal.points.len() > 1 => remove_any_point(signal, self.rng),
            2 => signal.shape = limits.shapes[below(self.rng, limits.shapes.len())],
            3 => signal.points.push((edit.time, edit.value)),
            4 => *signal = resampled(signal, limits.max_points, space),
            5 => signal.points.retain(|&(time, _)| time <= edit.time),
            6 => end_with_step(signal, edit),
            7 => insert_pulse(signal, edit),
            8 | 9 => end_with_oscillation(signal, edit, limits, space.duration, self.rng),
            _ => repeat_last_period(signal, limits, space.duration),
        }
        signal.points.sort_by(|a, b| a.0.total_cmp(&b.0));
        while signal.points.len() > limits.max_points {
            remove_any_point(signal, self.rng);
        }
    }

    /// Gives a wave another shape, frequency or end, or replaces it.
    fn edit_wave(&mut self, index: usize) {
        let space = self.space;
        let limits = &space.signals[index];
        let other = random_wave(limits, &space.time_scales, self.rng);
        let time = self.draw_time();
        let signal = &mut self.case.signals[index];
        match (&mut signal.wave, other.wave, below(self.rng, 6)) {
            (Some(wave), Some(other), 0) => wave.shape = other.shape,
            (Some(wave), Some(other), 1) => wave.frequency = other.frequency,
            (Some(wave), _, 2) => wave.end = wave.start + time,
            (Some(_), _, 3) if !limits.wants_wave() => {
                *signal = resampled(signal, limits.max_points, space);
            }
            (.., 4) => *signal = random_case(space, self.rng).signals.swap_remove(index),
            _ => *signal = other,
        }
    }

    /// Adds, removes or replaces requests for input actions.
    fn edit_actions(&mut self) {
        if self.space.actions.is_empty() {
            return;
        }
        let time = self.draw_time();
        let length = self.draw_length();
        let action = below(self.rng, self.space.actions.len());
        let requests = &mut self.case.actions;
        let chosen = below(self.rng, requests.len());
        let chosen_time = requests.get(chosen).map_or(time, |request| request.time);
        let last_time = requests.last().map_or(0.0, |request| request.time);
        match below(self.rng, 8) {
            0 => requests.push(Request { time, action }),
            1 => requests.push(Request { time: last_time + length, action }),
            2 => requests.push(Request { time: chosen_time + length, action }),
            3 if !requests.is_empty() => _ = requests.remove(chosen),
            4 => {
                if let Some(request) = requests.get_mut(chosen) {
                    request.action = action;
                }
            }
            5 => requests.truncate(chosen),
            _ => {
                requests.truncate(if self.rng.random() { 0 } else { chosen + 1 });
                self.append_train(length);
            }
        }
    }

    /// Appends evenly spaced random actions. They are twice as many as are allowed, so that each
    /// action is likely to be at its limit once the case is fitted.
    fn append_train(&mut self, longest_gap: f64) {
        let limits = &self.space.actions;
        let start = self.case.actions.last().map_or(0.0, |request| request.time);
        let allowed: usize = limits.iter().map(|action| action.max_count).sum();
        let count = 2 * allowed.min(MOST_IN_TRAIN);
        let gap = ((self.space.duration - start) / (count + 1) as f64).min(longest_gap);
        for k in 1..=count {
            let action = below(self.rng, limits.len());
            self.case.actions.push(Request { time: start + k as f64 * gap, action });
        }
    }

    /// Stretches or shifts all times but 0.
    fn move_all_times(&mut self) {
        let nudge = self.draw_nudge();
        let times = self.case.times_mut().filter(|time| **time > 0.0);
        if self.rng.random_bool(STRETCH_CHANCE) {
            times.for_each(|time| *time *= 1.0 + nudge);
        } else {
            times.for_each(|time| *time += nudge * self.space.duration);
        }
    }
}

fn remove_any_point(signal: &mut Signal, rng: &mut ChaCha8Rng) {
    signal.points.remove(below(rng, signal.points.len()));
}

/// From the edit's time on, the signal has the edit's value.
fn end_with_step(signal: &mut Signal, edit: SignalEdit) {
    let start = edit.time - edit.ramp;
    let start_value = signal.at(start);
    signal.points.retain(|&(time, _)| time < start);
    if signal.shape != Shape::Hold || signal.points.is_empty() {
        signal.points.push((start, start_value));
    }
    signal.points.push((edit.time, edit.value));
}

/// For the edit's length, the signal has the edit's value. The new points are not in order.
fn insert_pulse(signal: &mut Signal, edit: SignalEdit) {
    let start = edit.time - edit.ramp;
    let end = edit.time + edit.length + edit.ramp;
    let start_value = signal.at(start);
    let end_value = signal.at(end);
    signal.points.retain(|&(time, _)| !(start..=end).contains(&time) || time == 0.0);
    signal.points.extend([(edit.time, edit.value), (end, end_value)]);
    if signal.shape != Shape::Hold {
        signal.points.extend([(start, start_value), (edit.time + edit.length, edit.value)]);
    }
}

/// From some time on, the signal swings between two values for as long as it has points.
fn end_with_oscillation(
    signal: &mut Signal,
    edit: SignalEdit,
    limits: &SignalSpace,
    duration: f64,
    rng: &mut ChaCha8Rng,
) {
    let start = if rng.random() { 0.0 } else { edit.time * rng.random::<f64>() };
    signal.points.retain(|&(time, _)| time < start);
    let spare_points = limits.max_points.saturating_sub(signal.points.len());
    // From a fifth of what would just use up the points, to a single period.
    let shortest = 0.4 / spare_points.max(1) as f64;
    let half_period = 0.5 * (duration - start) * shortest.powf(rng.random());
    let Variable { low, high, .. } = limits.variable;
    let values = match below(rng, 4) {
        0 => [edit.value, edit.second_value],
        1 => [edit.value, signal.points.last().map_or(edit.second_value, |&(_, value)| value)],
        2 => [low, high],
        _ => [high, low],
    };
    let point = |k: usize| (start + k as f64 * half_period, values[k % 2]);
    signal.points.extend((0..spare_points).map(point));
}

/// Repeats the signal's last two points until the duration or the limit on points is reached.
fn repeat_last_period(signal: &mut Signal, limits: &SignalSpace, duration: f64) {
    while let [.., (start, _), (middle, middle_value), (end, end_value)] = signal.points[..]
        && signal.points.len() < limits.max_points
        && end < duration
    {
        signal.points.push((middle + end - start, middle_value));
        signal.points.push((2.0 * end - start, end_value));
    }
}
