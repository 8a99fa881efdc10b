//! The cases that need no results: corners, and inputs that switch between the ends of their ranges.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;

use super::domain::Domain;
use super::features::Channel;
use super::range_end::End;
use super::stretches::joined;
use crate::case::{Case, Signal};
use crate::search::random::random_case;

/// With three inputs these are all the corners. More would put the surrogates off for too long.
const MOST_CORNERS: usize = 8;
/// How many switching cases an opening has, if the formulas time events and if they do not.
const SWITCHING_FOR_EVENTS: usize = 6;
const SWITCHING_OTHERWISE: usize = 2;
/// A stretch lasts between these shares of its signal's length, so most end within a formula's bound.
const STRETCH_SHARES: [f64; 2] = [0.2, 1.2];
/// That length is at least so many times the signal's dwell, so that the stretches differ.
const SHORTEST_LENGTH: f64 = 2.0;

/// The first cases of a campaign, in order.
pub fn opening(domain: &Domain, rng: &mut ChaCha8Rng) -> Vec<Case> {
    let mut cases = corners(domain, rng);
    if domain.timing.times_events {
        cases.splice(0..0, (0..SWITCHING_FOR_EVENTS).map(|_| switching(domain, Levels::Ends, rng)));
    } else {
        cases.extend((0..SWITCHING_OTHERWISE).map(|_| switching(domain, Levels::Ends, rng)));
    }
    cases
}

/// Cases in which every value stays at an end of its range. Each is followed by its opposite, so that
/// a violation which needs only one value at one end comes within two tests.
fn corners(domain: &Domain, rng: &mut ChaCha8Rng) -> Vec<Case> {
    let space = &domain.space;
    let values: Vec<&Channel> =
        domain.channels.iter().filter(|own| !matches!(own, Channel::Action(_))).collect();
    let wanted = if values.is_empty() { 0 } else { 2_usize.saturating_pow(values.len() as u32) };
    let mut chosen: Vec<Vec<End>> = Vec::new();
    while chosen.len() < wanted.min(MOST_CORNERS) {
        let ends: Vec<End> = values.iter().map(|_| End::random(rng)).collect();
        if !chosen.contains(&ends) {
            let opposite = ends.iter().map(|end| end.opposite()).collect();
            chosen.extend([ends, opposite]);
        }
    }
    let corner = |ends: Vec<End>| {
        let mut case = random_case(&domain.usual, rng);
        for (&&channel, end) in values.iter().zip(ends) {
            match channel {
                Channel::Parameter(index) => {
                    case.parameters[index] = end.of(&space.parameters[index]);
                }
                Channel::Signal(index) if !space.signals[index].wants_wave() => {
                    let level = end.of(&space.signals[index].variable);
                    case.signals[index] = Signal::constant(level);
                }
                _ => {}
            }
        }
        case
    };
    chosen.into_iter().map(corner).collect()
}

/// Which levels a switching signal takes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Levels {
    /// The two ends of its range in turn.
    Ends,
    Any,
}

/// A case in which some signals switch from level to level, and the others stay at one.
fn switching(domain: &Domain, levels: Levels, rng: &mut ChaCha8Rng) -> Case {
    let space = &domain.space;
    let mut case = random_case(&domain.usual, rng);
    let mut free = domain.free_signals();
    free.shuffle(rng);
    for (count, index) in free.into_iter().enumerate() {
        let limits = &space.signals[index];
        let variable = &limits.variable;
        let dwell = space.grid.time(limits.dwell);
        let named = domain.named_length(rng).filter(|_| domain.timing.times_events);
        let length = named.unwrap_or_else(|| domain.draw_length(space.duration, rng));
        let most = if count == 0 || rng.random() { limits.max_points } else { 1 };
        let mut end = End::random(rng);
        let mut points = Vec::new();
        let mut time = 0.0;
        while points.len() < most && time < space.duration {
            let level = match levels {
                Levels::Ends => end.of(variable),
                Levels::Any => variable.low + (variable.high - variable.low) * rng.random::<f64>(),
            };
            points.push((time, level));
            let share = rng.random_range(STRETCH_SHARES[0]..STRETCH_SHARES[1]);
            time += (share * length.max(SHORTEST_LENGTH * dwell)).max(dwell);
            end = end.opposite();
        }
        case.signals[index] = joined(points, limits.shapes[0], 1.0, limits);
    }
    domain.fitted(case)
}

/// A switching case of either kind.
pub fn fresh(domain: &Domain, rng: &mut ChaCha8Rng) -> Case {
    let levels = if rng.random() { Levels::Ends } else { Levels::Any };
    switching(domain, levels, rng)
}
