//! The part of a campaign's space that the search moves in, and the times at which it switches inputs.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::features::Channel;
use super::stretches::thin;
use crate::case::{Case, Space};
use crate::search::rng::{pick, weighted};
use crate::stl::Timing;

/// Where the user has set no limit, it uses so many times the usual points and requests.
const GROWTH: usize = 8;
/// It never uses more than this, since each test is chosen from many candidates.
const MOST_POINTS: usize = 128;
/// The shortest length that is drawn without a hint from the formulas, as a share of the horizon.
const SHORTEST_LENGTH: f64 = 1.0 / 32.0;
/// The chance that a time is one that the formulas name.
const NAMED_TIME_CHANCE: f64 = 0.3;
/// The chance that another time leans to the horizon, since most systems forget what is long past.
const LATE_TIME_CHANCE: f64 = 0.4;

pub struct Domain {
    /// It has no assumptions, since they cost too much to check for every candidate.
    pub space: Space,
    /// The part with few points and requests, from which fresh cases take what they do not set.
    pub usual: Space,
    pub channels: Vec<Channel>,
    pub timing: Timing,
}

/// The space with no more than `MOST_POINTS` of anything, and all that it allows counted as usual.
fn capped(mut space: Space) -> Space {
    for limits in &mut space.signals {
        limits.max_points = limits.max_points.min(MOST_POINTS);
        limits.usual_points = limits.max_points;
    }
    for limits in &mut space.actions {
        limits.max_count = limits.max_count.min(MOST_POINTS);
        limits.usual_count = limits.max_count;
    }
    space
}

impl Domain {
    pub fn new(space: &Space, timing: &Timing) -> Self {
        let mut space = Space { assumptions: None, ..space.clone() };
        let usual = capped(space.usual());
        space = capped(space.grown(GROWTH).limited_like(&space.nominal()));
        let mut timing = timing.clone();
        timing.instants.retain(|&instant| instant < space.duration);
        timing.lengths.retain(|&length| length < space.duration);
        Self { channels: Channel::all(&space), space, usual, timing }
    }

    /// Whether a case of the campaign has few enough points and requests to be moved.
    pub fn contains(&self, case: &Case) -> bool {
        let mut signals = case.signals.iter().zip(&self.space.signals);
        let mut actions = self.space.actions.iter().enumerate();
        signals.all(|(signal, limits)| signal.points.len() <= limits.max_points)
            && actions.all(|(action, limits)| case.count_of(action) <= limits.max_count)
    }

    /// The signals that can vary, and are made of points.
    pub fn free_signals(&self) -> Vec<usize> {
        let index = |channel: &Channel| match *channel {
            Channel::Signal(index) if !self.space.signals[index].wants_wave() => Some(index),
            _ => None,
        };
        self.channels.iter().filter_map(index).collect()
    }

    /// As [`Space::fitted`], but of too many points it drops the slightest, and not the last.
    pub fn fitted(&self, mut case: Case) -> Case {
        for (signal, limits) in case.signals.iter_mut().zip(&self.space.signals) {
            thin(signal, limits);
        }
        self.space.fitted(case)
    }

    /// A time before the horizon.
    pub fn draw_time(&self, horizon: f64, rng: &mut ChaCha8Rng) -> f64 {
        let named = pick(rng, &self.timing.instants).filter(|&&instant| instant < horizon);
        match named {
            Some(&instant) if rng.random_bool(NAMED_TIME_CHANCE) => instant,
            _ if rng.random_bool(LATE_TIME_CHANCE) => {
                (horizon - self.draw_length(horizon, rng)).max(0.0)
            }
            _ => horizon * rng.random::<f64>(),
        }
    }

    /// One of the formulas' lengths. Long ones are likelier, as short ones often only allow for a step.
    pub fn named_length(&self, rng: &mut ChaCha8Rng) -> Option<f64> {
        let lengths = &self.timing.lengths;
        weighted(rng, lengths.iter().copied()).map(|index| lengths[index])
    }

    /// A length up to the horizon, with every order of magnitude as likely.
    pub fn draw_length(&self, horizon: f64, rng: &mut ChaCha8Rng) -> f64 {
        match self.named_length(rng) {
            Some(length) if rng.random_bool(NAMED_TIME_CHANCE) => length.min(horizon),
            _ => horizon * SHORTEST_LENGTH.powf(rng.random()),
        }
    }
}
