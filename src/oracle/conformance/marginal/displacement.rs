//! Keeps the nudges of one state from adding up to more than its margin.
//!
//! One nudge after another could otherwise hold a state back from a guard that it crosses by far.

use super::moves::{Move, nudges};
use super::nearby::NearbyRuns;
use crate::oracle::conformance::reference::Nudge;
use crate::sim::Run;

/// What is left of the nudges is measured by changing all of them by this share.
const PROBE: f64 = 0.01;
/// Lets a displacement of exactly the margin count as within it.
const ROUNDING: f64 = 1.0 + 1e-6;

/// Whether a `new` move, with what the flow has left of the other `moves`, keeps its state within the margin.
pub fn keeps_margin(nearby: &mut NearbyRuns<'_, '_>, moves: &[Move], new: Move) -> bool {
    let Move::Nudge(nudge) = new else { return true };
    let margin = nearby.margins.states[nudge.place] * ROUNDING;
    let moves = [moves, &[new]].concat();
    let mut alike = nudges(&moves);
    alike.retain(|other| other.place == nudge.place && other.amount * nudge.amount > 0.0);
    if alike.iter().map(|other| other.amount.abs()).sum::<f64>() <= margin {
        return true;
    }
    let after: Vec<usize> = alike.iter().map(|other| other.boundary + 1).collect();
    let [less, same, more] = [1.0 - PROBE, 1.0, 1.0 + PROBE]
        .map(|factor| values_at(nearby, &scaled(&moves, nudge.place, factor), nudge.place, &after));
    // A jump may lie between two of the runs, but hardly on both sides.
    let displacement =
        |at: usize| (less[at] - same[at]).abs().min((more[at] - same[at]).abs()) / PROBE;
    !(0..after.len()).any(|at| displacement(at) > margin)
}

/// The moves, with the nudges of the state at `place` multiplied by a factor.
fn scaled(moves: &[Move], place: usize, factor: f64) -> Vec<Move> {
    let scale = |&own: &Move| match own {
        Move::Nudge(nudge) if nudge.place == place => {
            Move::Nudge(Nudge { amount: factor * nudge.amount, ..nudge })
        }
        other => other,
    };
    moves.iter().map(scale).collect()
}

/// The state's value at each of the boundaries, and NaN where it can affect nothing.
fn values_at(
    nearby: &mut NearbyRuns<'_, '_>,
    moves: &[Move],
    place: usize,
    boundaries: &[usize],
) -> Vec<f64> {
    let mut values = vec![f64::NAN; boundaries.len()];
    let mut watch = |now: usize, run: &mut Run<'_>| {
        for (value, _) in values.iter_mut().zip(boundaries).filter(|&(_, &at)| at == now) {
            let state = run.live_states().find(|&(own, _)| own == place);
            *value = state.map_or(f64::NAN, |(_, value)| value);
        }
    };
    let last = boundaries.iter().copied().max().unwrap_or(0);
    let until = nearby.test.oracle.setup.grid.time(last + 1);
    nearby.run(moves, until, Some(&mut watch));
    values
}
