//! Finds the first time in a solver step at which a switch flips.
//!
//! It does not sample. A span of time is passed only when an enclosure shows that the switch's
//! argument stays in its zone throughout, so no window is too brief to be found.

use super::flow::Flow;
use super::piece::Piece;
use crate::expr::{Enclosure, Zone};
use crate::model::Watch;

/// In `PATIENCE` enclosures a search must cross a fraction `PACE` of the piece, or ten output steps.
/// If it does not, the argument hugs its limit, as `sin(x)^2 + cos(x)^2` hugs 1, and is sampled.
const PATIENCE: usize = 4096;
const PACE: f64 = 1.0 / 32.0;
const SAMPLES: f64 = 1024.0;

/// A watch, and how far its argument may move.
#[derive(Debug, Clone, Copy, Default)]
pub struct Lookout {
    pub zone: Zone,
    /// How many stops in a row it has called without its switch flipping.
    pub false_stops: u8,
}

/// The first time in `(from, to]` at which the watch's switch must be decided again.
pub fn first_exit(
    flow: &mut Flow<'_>,
    watch: &Watch,
    lookout: Lookout,
    piece: &Piece,
    (from, to): (f64, f64),
    output_step: f64,
) -> Option<f64> {
    let Lookout { zone, false_stops } = lookout;
    let coarseness = (0..false_stops).fold(1.0, |coarseness, _| 16.0 * coarseness);
    let finest = |time: f64| f64::EPSILON * time.max(1e-9 * piece.length()) * coarseness;
    let (mut start, mut width, mut sampling) = (from, to - from, 0.0_f64);
    let mut milestone = from;
    for count in 1.. {
        if start >= to {
            break;
        }
        let least = finest(start).max(sampling);
        let end = (start + width.max(least)).min(to);
        let enclosure =
            flow.enclose(&watch.program, watch.reads.iter().copied(), piece, start, end)
                [watch.argument];
        if zone.holds_all(enclosure.bounds()) {
            (start, width) = (end, 2.0 * width.max(least));
        } else if width > least {
            (start, width) = narrow(&enclosure, zone, start, end);
        } else {
            let mut inside =
                |time: f64| zone.holds(flow.value(&watch.program, watch.argument, piece, time));
            if !inside(end) {
                return Some(if inside(start) {
                    bisect(start, end, finest(start) / coarseness, inside)
                } else {
                    end
                });
            } else if false_stops < 3 && sampling == 0.0 {
                // The argument may just touch its limit. That is for the blur to decide.
                return Some(end);
            }
            (start, width, sampling) =
                (end, 4.0 * least, (2.0 * least).min(piece.length() / SAMPLES).max(least));
        }
        if count % PATIENCE == 0 {
            if start - milestone < (PACE * piece.length()).min(10.0 * output_step) {
                sampling = piece.length() / SAMPLES;
            }
            milestone = start;
        }
    }
    None
}

/// The part of a span to look at next, as a start and a width. Where the argument is nearly a
/// straight line this closes in on the exit like Newton's method; elsewhere it halves.
fn narrow(enclosure: &Enclosure, zone: Zone, start: f64, end: f64) -> (f64, f64) {
    let half = 0.5 * (end - start);
    let (middle, slope, near) = enclosure.line();
    let (first, limit) = (middle - slope, if slope > 0.0 { zone.high } else { zone.low });
    if 8.0 * near < slope.abs()
        && zone.holds(first - near)
        && zone.holds(first + near)
        && limit.is_finite()
    {
        let clear = ((limit - first).abs() - near) / slope.abs();
        // Stop a little short, so that rounding cannot carry us past the exit.
        let margin = 4.0 * f64::EPSILON * end;
        let next = (start + half * clear.min(2.0) - margin).max(start);
        return (next, (2.0 * half * near / slope.abs() + 2.0 * margin).min(half));
    }
    (start, half)
}

fn bisect(
    mut inside_at: f64,
    mut outside_at: f64,
    resolution: f64,
    mut inside: impl FnMut(f64) -> bool,
) -> f64 {
    loop {
        let middle = 0.5 * (inside_at + outside_at);
        if outside_at - inside_at <= 0.5 * resolution || middle <= inside_at || middle >= outside_at
        {
            return outside_at;
        }
        *if inside(middle) { &mut inside_at } else { &mut outside_at } = middle;
    }
}
