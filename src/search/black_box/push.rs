//! The inputs that drive an output of a linear system furthest at one time. In each row, each is at
//! the end of its range that the sign of its gain picks.

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::domain::Domain;
use super::features::Channel;
use super::range_end::End;
use super::response_model::ResponseModel;
use super::stretches::{blended, joined, shape_of};
use crate::case::Case;
use crate::search::rng::{below, pick};
use crate::trace::Variable;

/// The chance that the output is pushed at the horizon, and not at some earlier time.
const AT_HORIZON_CHANCE: f64 = 0.7;
/// The shares of the way to the ends that the inputs may go.
const SHARES: [f64; 4] = [1.0, 1.0, 0.5, 0.2];
/// An input does not switch for a response below a share of the peak, which is drawn up to this.
const WIDEST_DEAD_BAND: f64 = 0.3;

/// The case, moved towards the inputs that drive one of the model's outputs up or down by the horizon.
pub fn pushed(
    case: &Case,
    model: &ResponseModel<'_>,
    horizon: f64,
    domain: &Domain,
    rng: &mut ChaCha8Rng,
) -> Option<Case> {
    let space = &domain.space;
    let row_length = space.duration / model.rows as f64;
    let rows = ((horizon / row_length).round() as usize).clamp(1, model.rows);
    let rows = if rng.random_bool(AT_HORIZON_CHANCE) { rows } else { 1 + below(rng, rows) };
    let direction = if rng.random() { 1.0 } else { -1.0 };
    let share = *pick(rng, &SHARES)?;
    let dead_band = WIDEST_DEAD_BAND * rng.random::<f64>().powi(2);

    // The signals may stay as they are long before that time, and after it.
    let end = rows as f64 * row_length;
    let start = end - domain.draw_length(end, rng);
    let mut shares =
        if rng.random() { vec![(0.0, share)] } else { vec![(0.0, 0.0), (start, share)] };
    shares.extend(rng.random::<bool>().then_some((end, 0.0)));

    let mut case = case.clone();
    for (&channel, mut gains) in
        domain.channels.iter().zip(pick(rng, &model.responses)?.gains(rows))
    {
        gains.iter_mut().for_each(|gain| *gain *= direction);
        match channel {
            Channel::Parameter(index) => {
                let target = End::towards(gains.iter().sum()).of(&space.parameters[index]);
                case.parameters[index] += share * (target - case.parameters[index]);
            }
            Channel::Signal(index) if !space.signals[index].wants_wave() => {
                let limits = &space.signals[index];
                let levels = levels_for(&gains, dead_band, row_length, &limits.variable);
                if !levels.is_empty() {
                    let own = &mut case.signals[index];
                    let shape = shape_of(own, limits);
                    let target = joined(levels, shape, 1.0, limits);
                    *own = blended(own, &target, &joined(shares.clone(), shape, 0.0, limits));
                }
            }
            Channel::Signal(_) | Channel::Action(_) => {}
        }
    }
    Some(domain.fitted(case))
}

/// The end that suits each row's gain, with the times at which that changes. Empty if all gains are 0.
fn levels_for(
    gains: &[f64],
    dead_band: f64,
    row_length: f64,
    variable: &Variable,
) -> Vec<(f64, f64)> {
    let least = dead_band * gains.iter().map(|gain| gain.abs()).fold(0.0, f64::max);
    let mut levels: Vec<(f64, f64)> = Vec::new();
    for (row, &gain) in gains.iter().enumerate().filter(|(_, gain)| gain.abs() > least) {
        let level = End::towards(gain).of(variable);
        match levels.last() {
            None => levels.push((0.0, level)),
            Some(last) if last.1 != level => levels.push((row as f64 * row_length, level)),
            Some(_) => {}
        }
    }
    levels
}
