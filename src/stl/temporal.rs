//! The temporal operators, as functions from signals to signals. Each is linear in the pieces.

use super::formula::Bounds;
use super::position::{Clock, Position};
use super::signal::{Overlaps, Piece, Signal, View, zip};
use super::syntax::Direction;
use super::value::{Robustness, Value};
use super::window::{Slide, Summary, Window};

#[derive(Clone, Copy)]
struct Least(Value);

impl Summary for Least {
    const EMPTY: Self = Self(Value::TRUE);

    fn then(self, later: Self) -> Self {
        Self(self.0.and(later.0))
    }
}

/// For `always` up to the end of the trace.
#[derive(Clone, Copy)]
struct Decided {
    least_high: Robustness,
    greatest_low: Robustness,
    /// Of the pieces that the end of the trace does not excuse.
    least_low: Robustness,
}

impl Summary for Decided {
    const EMPTY: Self = Self {
        least_high: Robustness::TRUE,
        greatest_low: Robustness::FALSE,
        least_low: Robustness::TRUE,
    };

    fn then(self, later: Self) -> Self {
        Self {
            least_high: self.least_high.min(later.least_high),
            greatest_low: self.greatest_low.max(later.greatest_low),
            least_low: self.least_low.min(later.least_low),
        }
    }
}

/// For `p until q` or, if not `IS_FUTURE`, for `p since q`.
#[derive(Clone, Copy)]
struct Until<const IS_FUTURE: bool> {
    /// The least of p.
    throughout: Value,
    /// The value of the operator at the run's near end, with q taken within the run.
    reached: Value,
}

impl<const IS_FUTURE: bool> Summary for Until<IS_FUTURE> {
    const EMPTY: Self = Self { throughout: Value::TRUE, reached: Value::FALSE };

    fn then(self, later: Self) -> Self {
        let (near, far) = if IS_FUTURE { (self, later) } else { (later, self) };
        Self {
            throughout: near.throughout.and(far.throughout),
            reached: near.reached.or(near.throughout.and(far.reached)),
        }
    }
}

/// `always` or `historically`.
pub fn every(slide: Slide, body: View<'_>) -> Signal {
    slide.run(
        body.count(),
        |piece| body.start(piece),
        |piece| Least(body.value(piece)),
        |least, _| least.0,
    )
}

/// `eventually` or `once`.
pub fn some(slide: Slide, body: View<'_>) -> Signal {
    slide.run(
        body.count(),
        |piece| body.start(piece),
        |piece| Least(!body.value(piece)),
        |least, _| !least.0,
    )
}

/// `always` up to the end of the trace. From `near_end` on, it passes over the times at which its body
/// is undecided, unless that is all of them.
pub fn every_decided(slide: Slide, body: View<'_>, near_end: Position) -> Signal {
    let summary = |piece| {
        let Value { low, high } = body.value(piece);
        let is_early = slide.clock.is_before(body.start(piece), near_end);
        let least_low = if is_early { low } else { Robustness::TRUE };
        Decided { least_high: high, greatest_low: low, least_low }
    };
    let result = |Decided { least_high, greatest_low, least_low }, _| Value {
        low: Robustness::min(least_high, greatest_low).min(least_low),
        high: least_high,
    };
    slide.run(body.count(), |piece| body.start(piece), summary, result)
}

/// `p until q` or `p since q`. The slide's window is that of the bounds.
pub fn until(slide: Slide, bounds: Bounds, direction: Direction, [p, q]: [View<'_>; 2]) -> Signal {
    let mut pieces = Vec::with_capacity(p.count().max(q.count()));
    pieces.extend(Overlaps::new(slide.clock, [p, q]));
    let start = |piece: usize| pieces[piece].start([p, q]);
    let values = |piece: usize| pieces[piece].values([p, q]);
    let within = match direction {
        Direction::Future => {
            let summary = |piece: usize| {
                let [p, q] = values(piece);
                // A piece that has no first instant cannot be reached without passing some of it.
                let reached = if start(piece).is_just_after() { p.and(q) } else { q };
                Until::<true> { throughout: p, reached }
            };
            // The present position is reached without passing anything, in any piece.
            let result = |until: Until<true>, first: usize| {
                if bounds.from == 0.0 { until.reached.or(values(first)[1]) } else { until.reached }
            };
            slide.run(pieces.len(), start, summary, result)
        }
        Direction::Past => {
            let summary = |piece: usize| {
                let [throughout, reached] = values(piece);
                Until::<false> { throughout, reached }
            };
            slide.run(pieces.len(), start, summary, |until, _| until.reached)
        }
    };
    if bounds.from == 0.0 {
        return within;
    }
    let window = Window::short_of(bounds.from, direction);
    let on_the_way = every(Slide { window, end: Position::NEVER, ..slide }, p);
    combine(slide.clock, [within.view(), on_the_way.view()], slide.needed_until, Value::and)
}

/// Joins two signals position by position.
pub fn combine(
    clock: Clock,
    [a, b]: [View<'_>; 2],
    needed_until: f64,
    join: impl Fn(Value, Value) -> Value,
) -> Signal {
    let mut signal = Signal::with_capacity(a.count().max(b.count()));
    for piece in zip(clock, a, b).take_while(|piece| piece.start.time <= needed_until) {
        signal.push(piece.start, join(piece.value[0], piece.value[1]));
    }
    signal
}

/// True where `now` holds, and `before` held just before that time or in an earlier row at it.
///
/// If `now` starts to hold just after a time, it has no first instant. The edge is then at that time,
/// in the position that `last_row` gives. The trace's `end` is no edge.
pub fn rise(
    clock: Clock,
    [now, before]: [View<'_>; 2],
    end: f64,
    last_row: impl Fn(f64) -> Position,
) -> Signal {
    let mut signal = Signal::with_capacity(now.count());
    let mut pieces = zip(clock, now, before).peekable();
    // The greatest of `before` from just before the present time on, and in the last piece.
    let mut was_before = Value::FALSE;
    let mut last_before = Value::FALSE;
    let mut time = f64::NEG_INFINITY;
    while let Some(Piece { start, value: [now, before] }) = pieces.next() {
        if !clock.is_same_time(start.time, time) {
            time = start.time;
            was_before = last_before;
        }
        was_before = was_before.or(before);
        if !start.is_just_after() {
            signal.push(start, now.and(was_before));
        } else if !clock.is_same_time(time, end) {
            let edge = last_row(time);
            let so_far = signal.last().map_or(Value::FALSE, |last| last.value);
            if signal.last().is_some_and(|last| !clock.is_before(last.start, edge)) {
                signal.pop();
            }
            signal.push(edge, so_far.or(now.and(last_before)));
        }
        if pieces.peek().is_none_or(|next| !clock.is_same_time(next.start.time, time)) {
            signal.push(Position::after(time), now.and(before));
        }
        last_before = before;
    }
    signal
}
