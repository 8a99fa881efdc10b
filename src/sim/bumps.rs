//! Finds narrow bumps that a smooth signal has between its samples, by enclosures.

use std::ops::Range;

use super::dynamics::Dynamics;
use super::piece::Piece;
use super::segment::time_at;
use crate::expr::Interval;

/// A bump lies beyond the samples by more than this many times half their spread…
const HEIGHT: f64 = 4.0;
/// …and, in a rate, by this many times its noise: where terms cancel, an enclosure is always too
/// wide by a fraction of their size, which the noise measures.
pub const RATE_NOISE: f64 = 1e9;
/// The fractions of an implicit step at which its rates are sampled. The inner ones lie between the
/// method's nodes, where a fast state's rate swings most with the step's own error.
const SAMPLES: [f64; 6] = [0.0, 0.06, 0.28, 0.53, 0.87, 1.0];
/// A span that may have a bump is cut into this many parts.
const PARTS: u32 = 8;
/// A bump is real if one part keeps this share of its height. What an enclosure merely overestimates
/// shrinks at least in step with the span.
const KEPT_HEIGHT: f64 = 0.5;

/// How far the `possible` values reach beyond those that were `seen`, if that is enough for a bump.
/// `slack` is how much too wide they may be in any case.
#[inline]
pub fn height(seen: Interval, possible: Interval, slack: f64) -> Option<f64> {
    let beyond = (possible.high - seen.high).max(seen.low - possible.low);
    (beyond.is_finite() && beyond > HEIGHT * seen.radius() + slack).then_some(beyond)
}

/// Whether an implicit step has passed over a bump that would move a state by more than is
/// `allowed` for it.
///
/// Over so long a step the enclosure of a fast state's rate is far too wide, so this closes in on
/// whatever stands out, until that has either shrunk away or kept its height.
pub fn in_implicit_step(
    flow: &mut impl Dynamics,
    piece: &Piece,
    allowed: impl Fn(usize) -> f64,
) -> bool {
    let mut span = piece.start..piece.end;
    let whole = rate_bounds(flow, piece, span.clone());
    if whole.is_empty() {
        return false;
    }
    let seen = sampled_rates(flow, piece);
    let mut noise = vec![0.0; seen.len()];
    flow.noise(piece.start, &Vec::from_iter(piece.at(piece.start)), &mut noise);
    // For each state that has bounds: the height of its bump, or 0 if that does not matter.
    let heights_of = |bounds: Vec<(usize, Interval)>| -> Vec<f64> {
        let own = |(state, possible): (usize, Interval)| {
            height(seen[state], possible, RATE_NOISE * noise[state])
                .filter(|height| height * piece.length() > allowed(state))
        };
        bounds.into_iter().map(|bounds| own(bounds).unwrap_or(0.0)).collect()
    };
    let mut heights = heights_of(whole);
    while heights.iter().any(|&height| height > 0.0) {
        let examine = |part: Range<f64>| {
            let own = heights_of(rate_bounds(flow, piece, part.clone()));
            let pairs = own.iter().zip(&heights).filter(|&(_, &before)| before > 0.0);
            (pairs.map(|(own, before)| own / before).fold(0.0, f64::max), part, own)
        };
        match parts_of(span).map(examine).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((KEPT_HEIGHT.., ..)) => return true,
            Some((share, part, own)) if share > 0.0 => {
                span = part;
                heights = own;
            }
            _ => break,
        }
    }
    false
}

fn parts_of(span: Range<f64>) -> impl Iterator<Item = Range<f64>> {
    let cut = move |part: u32| time_at(&span, f64::from(part) / f64::from(PARTS));
    (0..PARTS).map(move |part| cut(part)..cut(part + 1))
}

/// Each state whose rate may have a bump, with the bounds of that rate over a span of the piece.
fn rate_bounds(
    flow: &mut impl Dynamics,
    piece: &Piece,
    span: Range<f64>,
) -> Vec<(usize, Interval)> {
    let mut all = Vec::new();
    flow.any_rate(piece, span, |state, bounds| {
        all.push((state, bounds));
        false
    });
    all
}

/// For each state, the range of its rates at the [`SAMPLES`].
fn sampled_rates(flow: &mut impl Dynamics, piece: &Piece) -> Vec<Interval> {
    let samples = SAMPLES.map(|fraction| {
        let time = time_at(&(piece.start..piece.end), fraction);
        let mut rates = vec![0.0; piece.states.len()];
        flow.rates(time, &Vec::from_iter(piece.at(time)), &mut rates);
        rates
    });
    let range = |state: usize| Interval::spanning(samples.iter().map(|rates| rates[state]));
    (0..piece.states.len()).map(range).collect()
}
