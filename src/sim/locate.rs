//! Finds the first time in a solver step at which a switch flips.
//!
//! A span of time is passed only when an enclosure shows that the switch's argument stays in its
//! stable range throughout, so no window is too brief to be found. Sampling is the last resort, for
//! an argument that stays so near its limit that no enclosure decides, as `sin(x)^2 + cos(x)^2`
//! does.

use std::ops::Range;

use super::frozen_flow::FrozenFlow;
use super::piece::Piece;
use crate::expr::{Enclosure, StableRange};
use crate::model::EventFunction;

/// The search falls back on sampling if this many enclosures cross neither a fraction `MIN_ADVANCE`
/// of the piece nor `MIN_OUTPUT_STEPS` output steps. A real crossing takes a few dozen.
const ENCLOSURES_PER_CHECK: usize = 4096;
const MIN_ADVANCE: f64 = 1.0 / 32.0;
const MIN_OUTPUT_STEPS: f64 = 10.0;
/// The fewest samples in a piece, which `docs/simulation.md` promises.
const SAMPLES: f64 = 1024.0;
/// An argument that may only touch its limit gets this many events, at which its rounding error
/// decides. More would stall a run that stays at the limit.
pub const MAX_FALSE_EVENTS: u8 = 3;
/// Each false event makes the narrowest span this much wider, so that the next one is further on.
const COARSENING: f64 = 16.0;
/// Near time 0 floats have no finest spacing, so times count as at least this fraction of the
/// piece.
const MIN_TIME: f64 = 1e-9;
/// An argument counts as a straight line if its slope is this many times its distance from one.
const STRAIGHTNESS: f64 = 8.0;

/// What a run knows of one event function.
#[derive(Debug, Clone, Copy, Default)]
pub struct Monitor {
    pub range: StableRange,
    /// How many events in a row it has raised without its switch flipping.
    pub false_events: u8,
}

/// A quantity that changes along a piece.
pub trait Watched {
    fn value(&mut self, piece: &Piece, time: f64) -> f64;
    fn enclosure(&mut self, piece: &Piece, span: Range<f64>) -> Enclosure;
}

/// The argument of a switch.
struct Argument<'a, 'f> {
    flow: &'a mut FrozenFlow<'f>,
    function: &'a EventFunction,
}

impl Watched for Argument<'_, '_> {
    fn value(&mut self, piece: &Piece, time: f64) -> f64 {
        self.flow.value(self.function, piece, time)
    }

    fn enclosure(&mut self, piece: &Piece, span: Range<f64>) -> Enclosure {
        self.flow.enclosure(self.function, piece, span)
    }
}

/// The first time after the start of `span`, and up to its end, at which the function's switch must
/// be evaluated again. The switch has not flipped before that time, and may have at it.
pub fn first_event(
    flow: &mut FrozenFlow<'_>,
    function: &EventFunction,
    monitor: Monitor,
    piece: &Piece,
    span: Range<f64>,
    output_step: f64,
) -> Option<f64> {
    first_exit(&mut Argument { flow, function }, monitor, piece, span, output_step)
}

/// As [`first_event`], for any quantity and the range that it is to stay in.
pub fn first_exit(
    watched: &mut impl Watched,
    monitor: Monitor,
    piece: &Piece,
    span: Range<f64>,
    output_step: f64,
) -> Option<f64> {
    let Monitor { range, false_events } = monitor;
    let coarseness = (0..false_events).fold(1.0, |coarseness, _| COARSENING * coarseness);
    let resolution = |time: f64| f64::EPSILON * time.max(MIN_TIME * piece.length()) * coarseness;
    let mut search = Search::over(&span);
    while search.start < span.end {
        let start = search.start;
        let narrowest = resolution(start).max(search.sample_gap);
        let end = (start + search.width.max(narrowest)).min(span.end);
        let enclosure = watched.enclosure(piece, start..end);
        if range.contains_all(enclosure.bounds()) {
            search.pass(end, narrowest);
        } else if search.width > narrowest {
            search.narrow(&enclosure, range, end);
        } else {
            // The span can be narrowed no further, so the values at its ends decide.
            let mut is_inside = |time: f64| range.contains(watched.value(piece, time));
            if !is_inside(end) {
                if !is_inside(start) {
                    return Some(end);
                }
                return Some(bisect(start, end, resolution(start) / coarseness, is_inside));
            }
            if false_events < MAX_FALSE_EVENTS && search.sample_gap == 0.0 {
                return Some(end);
            }
            search.pass_by_sample(end, narrowest, piece);
        }
        search.check_progress(piece, output_step);
    }
    None
}

/// The span that is to be examined next. All before it is free of events.
struct Search {
    start: f64,
    width: f64,
    /// The time between samples, or 0 while enclosures suffice.
    sample_gap: f64,
    enclosures: usize,
    /// `start` at the last check of progress.
    checked_at: f64,
}

impl Search {
    fn over(span: &Range<f64>) -> Self {
        Self {
            start: span.start,
            width: span.end - span.start,
            sample_gap: 0.0,
            enclosures: 0,
            checked_at: span.start,
        }
    }

    /// Moves past a span that is proved free of events, and tries one twice as wide.
    fn pass(&mut self, end: f64, narrowest: f64) {
        self.start = end;
        self.width = 2.0 * self.width.max(narrowest);
    }

    /// Moves past a span of which only the end is known to be inside. The gap between samples
    /// doubles, and the next span is twice that, so that an enclosure gets another chance.
    fn pass_by_sample(&mut self, end: f64, narrowest: f64, piece: &Piece) {
        self.start = end;
        self.width = 4.0 * narrowest;
        self.sample_gap = (2.0 * narrowest).min(piece.length() / SAMPLES).max(narrowest);
    }

    /// Picks a part of an undecided span. Where the argument is nearly a straight line this closes
    /// in on the crossing like Newton's method; elsewhere it takes the first half.
    fn narrow(&mut self, enclosure: &Enclosure, range: StableRange, end: f64) {
        let half = 0.5 * (end - self.start);
        let (middle, slope, deviation) = enclosure.line();
        let first = middle - slope;
        let limit = if slope > 0.0 { range.high } else { range.low };
        let can_extrapolate = STRAIGHTNESS * deviation < slope.abs()
            && range.contains(first - deviation)
            && range.contains(first + deviation)
            && limit.is_finite();
        if !can_extrapolate {
            self.width = half;
            return;
        }
        let clear_halves = ((limit - first).abs() - deviation) / slope.abs();
        // Stop a little short, so that rounding cannot carry the search past the crossing.
        let margin = 4.0 * f64::EPSILON * end;
        self.start = (self.start + half * clear_halves.min(2.0) - margin).max(self.start);
        self.width = (2.0 * half * deviation / slope.abs() + 2.0 * margin).min(half);
    }

    /// Counts an enclosure, and changes to sampling if the search has stalled.
    fn check_progress(&mut self, piece: &Piece, output_step: f64) {
        self.enclosures += 1;
        if self.enclosures.is_multiple_of(ENCLOSURES_PER_CHECK) {
            let expected = (MIN_ADVANCE * piece.length()).min(MIN_OUTPUT_STEPS * output_step);
            if self.start - self.checked_at < expected {
                self.sample_gap = piece.length() / SAMPLES;
            }
            self.checked_at = self.start;
        }
    }
}

/// A time that is not inside, within `resolution` after one that is.
fn bisect(
    mut inside: f64,
    mut outside: f64,
    resolution: f64,
    mut is_inside: impl FnMut(f64) -> bool,
) -> f64 {
    loop {
        let middle = 0.5 * (inside + outside);
        if outside - inside <= 0.5 * resolution || middle <= inside || middle >= outside {
            return outside;
        }
        if is_inside(middle) {
            inside = middle;
        } else {
            outside = middle;
        }
    }
}
