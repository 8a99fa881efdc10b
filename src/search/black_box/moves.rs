//! Changes to a good case that may make a better one. Most act on a whole stretch of time.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::domain::Domain;
use super::stretches::{blended, edited, joined, shape_of};
use crate::case::{Case, Request, Signal};
use crate::search::coordinate::{Coordinate, Grouping};
use crate::search::rng::{below, log_uniform_between, pick, position_or_end, weighted};
use crate::search::variation::vary;

/// The chance that a value leaps anywhere, and is not nudged.
const LEAP_CHANCE: f64 = 0.3;
/// Times are nudged by less than values, so that they mostly keep their order.
const TIME_NUDGE: f64 = 0.3;
/// The smallest nudge, as a share of the largest.
const FINEST_NUDGE: f64 = 0.01;
/// A move may change nothing, as one to actions if there are none. So many are tried.
const ATTEMPTS: usize = 8;
/// A stretch is repeated at most so often, which bounds the cost of a very short one.
const MOST_REPEATS: u8 = 63;
/// The most requests that a train adds, and its longest gap as a share of the horizon.
const LONGEST_TRAIN: usize = 10;
const LONGEST_GAP: f64 = 0.25;

#[derive(Clone, Copy)]
enum Move {
    SetStretch,
    ShiftStretch,
    NudgeOne,
    NudgeAll,
    Mix,
    Repeat,
    Slide,
    Train,
    Vary,
}

const MOVES: [(Move, f64); 9] = [
    (Move::SetStretch, 3.0),
    (Move::ShiftStretch, 3.0),
    (Move::NudgeOne, 3.0),
    (Move::NudgeAll, 1.0),
    (Move::Mix, 1.5),
    (Move::Repeat, 0.5),
    (Move::Slide, 0.5),
    (Move::Train, 2.0),
    (Move::Vary, 1.0),
];

pub struct Mover<'a> {
    pub domain: &'a Domain,
    /// Other good cases, to take parts from.
    pub donors: Vec<&'a Case>,
    /// Times after which a change would make no difference to some condition of the goal.
    pub horizons: Vec<f64>,
}

/// Of either sign, and at most a half in size.
fn nudge(rng: &mut ChaCha8Rng) -> f64 {
    FINEST_NUDGE.powf(rng.random()) * if rng.random() { 0.5 } else { -0.5 }
}

impl Mover<'_> {
    /// The case after one move. It is within the domain's limits.
    pub fn moved(&self, parent: &Case, rng: &mut ChaCha8Rng) -> Case {
        let mut case = parent.clone();
        for _ in 0..ATTEMPTS {
            let index = weighted(rng, MOVES.iter().map(|&(_, weight)| weight)).unwrap_or(0);
            if self.apply(MOVES[index].0, &mut case, rng).is_some() {
                case = self.domain.fitted(case);
                if case != *parent {
                    break;
                }
            }
        }
        case
    }

    /// `None` if the case has nothing that the move acts on.
    fn apply(&self, kind: Move, case: &mut Case, rng: &mut ChaCha8Rng) -> Option<()> {
        let space = &self.domain.space;
        let horizon = pick(rng, &self.horizons)?.max(space.grid.step());
        match kind {
            Move::SetStretch | Move::ShiftStretch => {
                let index = self.draw_signal(case, rng)?;
                let limits = &space.signals[index];
                let signal = &mut case.signals[index];
                let width = limits.variable.high - limits.variable.low;
                let stretch = self.draw_stretch(signal, horizon, rng);
                *signal = if matches!(kind, Move::SetStretch) {
                    let level = limits.variable.low + width * position_or_end(rng);
                    edited(signal, stretch, limits, |_| level)
                } else {
                    let shift = width * nudge(rng);
                    edited(signal, stretch, limits, |old| limits.variable.nearest(old + shift))
                };
            }
            Move::NudgeOne => {
                let coordinates = Coordinate::all(case, space, Grouping::Grouped);
                let coordinate = pick(rng, &coordinates)?;
                let position = match coordinate.variable(space) {
                    Some(_) if rng.random_bool(LEAP_CHANCE) => position_or_end(rng),
                    Some(_) => coordinate.position(case, space) + nudge(rng),
                    None => coordinate.position(case, space) + TIME_NUDGE * nudge(rng),
                };
                coordinate.set(case, coordinate.value_at(position, space));
            }
            Move::NudgeAll => {
                let size = nudge(rng);
                for coordinate in Coordinate::all(case, space, Grouping::Single) {
                    if coordinate.variable(space).is_some() {
                        let step = size * rng.random_range(-1.0..1.0);
                        let position = coordinate.position(case, space) + step;
                        coordinate.set(case, coordinate.value_at(position, space));
                    }
                }
            }
            Move::Mix => self.mix(case, pick(rng, &self.donors)?, horizon, rng),
            Move::Repeat => self.repeat(case, horizon, rng),
            Move::Slide => {
                let shift = horizon * nudge(rng);
                let times = case.times_mut().filter(|time| **time > 0.0);
                if rng.random() {
                    times.for_each(|time| *time = (*time + shift).max(0.0));
                } else {
                    times.for_each(|time| *time *= 1.0 + shift / horizon);
                }
            }
            Move::Train => self.add_train(case, horizon, rng)?,
            Move::Vary => {
                // The surrogates would misjudge a new wave, which they see only in coarse samples.
                let waves =
                    |case: &Case| case.signals.iter().filter(|own| own.wave.is_some()).count();
                *case =
                    Some(vary(case, space, rng)).filter(|varied| waves(varied) <= waves(case))?;
            }
        }
        Some(())
    }

    /// A signal that has points in this case.
    fn draw_signal(&self, case: &Case, rng: &mut ChaCha8Rng) -> Option<usize> {
        let index = *pick(rng, &self.domain.free_signals())?;
        case.signals[index].wave.is_none().then_some(index)
    }

    /// All the time, its start, its end, the time between two points, or any stretch.
    fn draw_stretch(&self, signal: &Signal, horizon: f64, rng: &mut ChaCha8Rng) -> [f64; 2] {
        let time = self.domain.draw_time(horizon, rng);
        match below(rng, 6) {
            0 => [0.0, f64::INFINITY],
            1 => [0.0, time],
            2 => [time, f64::INFINITY],
            3 => {
                let from = signal.times().filter(|&own| own <= time).last();
                [
                    from.unwrap_or(0.0),
                    signal.times().find(|&own| own > time).unwrap_or(f64::INFINITY),
                ]
            }
            _ => {
                let half = 0.5 * self.domain.draw_length(horizon, rng);
                [time - half, time + half]
            }
        }
    }

    /// Goes part of the way to the donor or away from it, or takes over its start or its end.
    fn mix(&self, case: &mut Case, donor: &Case, horizon: f64, rng: &mut ChaCha8Rng) {
        let space = &self.domain.space;
        let time = self.domain.draw_time(horizon, rng);
        let share = rng.random_range(-0.5..1.0);
        let [early, late] = [[share, share], [0.0, 1.0], [1.0, 0.0]][below(rng, 3)];
        for (value, other) in case.parameters.iter_mut().zip(&donor.parameters) {
            *value += early * (other - *value);
        }
        for index in self.domain.free_signals() {
            let limits = &space.signals[index];
            let own = &case.signals[index];
            if own.wave.is_none() && donor.signals[index].wave.is_none() {
                let shares =
                    joined(vec![(0.0, early), (time, late)], shape_of(own, limits), 0.0, limits);
                case.signals[index] = blended(own, &donor.signals[index], &shares);
            }
        }
        let is_taken = |request: &Request| (if request.time < time { early } else { late }) > 0.5;
        case.actions.retain(|request| !is_taken(request));
        case.actions.extend(donor.actions.iter().copied().filter(is_taken));
    }

    /// Repeats one stretch of all inputs for the rest of the test, since what comes near to a failure
    /// once may get there if it is kept up.
    fn repeat(&self, case: &mut Case, horizon: f64, rng: &mut ChaCha8Rng) {
        let duration = self.domain.space.duration;
        let period = self.domain.draw_length(0.5 * horizon, rng);
        let start = if rng.random() { 0.0 } else { self.domain.draw_time(horizon, rng) };
        let end = start + period;
        let shifts = (1..=MOST_REPEATS).map(|count| f64::from(count) * period);
        let shifts = shifts.take_while(|shift| start + shift < duration);
        for signal in case.signals.iter_mut().filter(|signal| signal.wave.is_none()) {
            let mut pattern = vec![(start, signal.at(start))];
            signal.points.retain(|&(time, _)| time < end);
            pattern.extend(signal.points.iter().filter(|&&(time, _)| time > start));
            for shift in shifts.clone() {
                signal.points.extend(pattern.iter().map(|&(time, value)| (time + shift, value)));
            }
        }
        for (signal, limits) in case.signals.iter_mut().zip(&self.domain.space.signals) {
            signal.points.truncate(limits.max_points);
        }
        case.actions.retain(|request| request.time < end);
        let pattern: Vec<Request> =
            case.actions.iter().filter(|request| request.time >= start).copied().collect();
        for shift in shifts {
            case.actions
                .extend(pattern.iter().map(|own| Request { time: own.time + shift, ..*own }));
        }
    }

    /// Puts a few evenly spaced requests in place of any that are there. Half of the trains go on from
    /// two requests of the case, at their pace.
    fn add_train(&self, case: &mut Case, horizon: f64, rng: &mut ChaCha8Rng) -> Option<()> {
        let space = &self.domain.space;
        let mut action = below(rng, space.actions.len());
        let least_gap =
            space.actions.get(action)?.min_gap.max(space.min_gap).max(space.grid.step());
        let mut gap = log_uniform_between(rng, [least_gap, LONGEST_GAP * horizon]);
        let mut start = self.domain.draw_time(horizon, rng);
        let earlier = case.actions.partition_point(|request| request.time <= start);
        if let [.., first, second] = case.actions[..earlier]
            && rng.random()
        {
            action = if rng.random() { first.action } else { second.action };
            gap = (second.time - first.time).max(least_gap);
            start = second.time + gap;
        }
        let count = 1 + below(rng, LONGEST_TRAIN);
        let replaced = start - 0.5 * gap..start + count as f64 * gap;
        case.actions.retain(|own| own.action != action || !replaced.contains(&own.time));
        case.actions
            .extend((0..count).map(|index| Request { time: start + index as f64 * gap, action }));
        Some(())
    }
}
