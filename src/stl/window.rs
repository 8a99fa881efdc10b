//! Slides a window over the pieces of a signal, at a cost that does not depend on its length.

use std::cmp::Ordering::{Greater, Less};

use super::formula::Bounds;
use super::position::{Clock, Position};
use super::signal::Signal;
use super::syntax::Direction;
use super::value::Value;

/// What an operator needs to know of a run of pieces. Joining must be associative.
pub trait Summary: Copy {
    const EMPTY: Self;

    fn then(self, later: Self) -> Self;
}

/// When an end of a window gets to the start of a piece. The number is added to the piece's time.
#[derive(Debug, Clone, Copy)]
pub enum Meeting {
    /// The end is the present position itself.
    Exactly,
    /// The end lies at the last of the rows at its time.
    AtLastRow(f64),
    /// It lies at the first of them.
    AtFirstRow(f64),
    /// It lies just before them.
    BeforeRows(f64),
    /// It lies just after them.
    AfterRows(f64),
}

impl Meeting {
    #[inline]
    fn with(self, start: Position) -> Position {
        let (offset, is_delayed) = match self {
            Self::Exactly => return start,
            Self::AtLastRow(offset) => (offset, start.is_just_after()),
            Self::AtFirstRow(offset) => (offset, start.rank > 0),
            Self::BeforeRows(offset) => (offset, true),
            Self::AfterRows(offset) => (offset, false),
        };
        let time = start.time + offset;
        if is_delayed { Position::after(time) } else { Position::at(time) }
    }
}

/// A piece is in the window from when the late end meets it until the early end meets the next.
#[derive(Debug, Clone, Copy)]
pub struct Window {
    pub early_end: Meeting,
    pub late_end: Meeting,
}

impl Window {
    /// All positions within the bounds. A bound of 0 stops at the present row.
    pub fn within(Bounds { from, to }: Bounds, direction: Direction) -> Self {
        let near = |meeting| if from == 0.0 { Meeting::Exactly } else { meeting };
        match direction {
            Direction::Future => Self {
                early_end: near(Meeting::AtFirstRow(-from)),
                late_end: Meeting::AtLastRow(-to),
            },
            Direction::Past => Self {
                early_end: Meeting::AtFirstRow(to),
                late_end: near(Meeting::AtLastRow(from)),
            },
        }
    }

    /// The positions from the present one to those `gap` away, which are left out.
    pub fn short_of(gap: f64, direction: Direction) -> Self {
        match direction {
            Direction::Future => {
                Self { early_end: Meeting::Exactly, late_end: Meeting::BeforeRows(-gap) }
            }
            Direction::Past => {
                Self { early_end: Meeting::AfterRows(gap), late_end: Meeting::Exactly }
            }
        }
    }
}

/// A window, the pieces that it slides over, and how far its result is needed.
#[derive(Debug, Clone, Copy)]
pub struct Slide {
    pub clock: Clock,
    pub window: Window,
    /// Where the pieces are taken to end. Once the window is past it, the result is unknown.
    pub end: Position,
    pub needed_until: f64,
}

impl Slide {
    /// At each position, the `result` for the summary of the pieces in the window, and the first of them.
    ///
    /// The window is a queue of two stacks. Pieces that enter are joined to one running summary. When
    /// the first of those leaves, the summary of each tail of them is worked out, once.
    pub fn run<S: Summary>(
        self,
        pieces: usize,
        start: impl Fn(usize) -> Position,
        summary: impl Fn(usize) -> S,
        result: impl Fn(S, usize) -> Value,
    ) -> Signal {
        let Self { clock, window, end, needed_until } = self;
        let count = count_while(pieces, |piece| clock.is_before(start(piece), end));
        let entry = |piece| {
            if piece < count { window.late_end.with(start(piece)) } else { Position::NEVER }
        };
        let exit = |piece: usize| {
            window.early_end.with(if piece + 1 < count { start(piece + 1) } else { end })
        };

        let mut signal = Signal::with_capacity(count);
        // The window has the pieces `first..next`. `tails` covers those before `split`, and `recent` the rest.
        let mut first = 0;
        let mut split = 0;
        let mut next = count_while(count, |piece| !clock.is_before(Position::START, entry(piece)));
        let mut tails: Vec<S> = Vec::new();
        let mut recent = (0..next).map(&summary).fold(S::EMPTY, S::then);
        let mut next_entry = entry(next);
        let mut next_exit = exit(0);
        let mut now = Position::START;
        while first < count {
            let order = if first < next { clock.order(next_entry, next_exit) } else { Less };
            let change = if order == Greater { next_exit } else { next_entry };
            if clock.is_before(now, change) {
                if first > split {
                    let mut tail = S::EMPTY;
                    tails.extend((first..next).rev().map(|piece| {
                        tail = summary(piece).then(tail);
                        tail
                    }));
                    split = next;
                    recent = S::EMPTY;
                }
                let all = tails.last().map_or(recent, |tail| tail.then(recent));
                signal.push(now, result(all, first));
                now = change;
                if now.time > needed_until.min(f64::MAX) {
                    return signal;
                }
            }
            if order != Greater {
                recent = recent.then(summary(next));
                next += 1;
                next_entry = entry(next);
            }
            if order != Less {
                tails.pop();
                first += 1;
                next_exit = exit(first);
            }
        }
        signal.push(now, Value::UNKNOWN);
        signal
    }
}

/// How many of the numbers below `limit` pass a test which, once one fails it, all greater ones fail.
fn count_while(limit: usize, passes: impl Fn(usize) -> bool) -> usize {
    let mut low = 0;
    let mut high = limit;
    while low < high {
        let middle = low.midpoint(high);
        if passes(middle) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    low
}
