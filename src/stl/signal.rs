//! Functions of dense time that are constant in pieces.

use std::ops::Not;

use super::value::Value;

/// How many rounding errors, each relative to the time elapsed, a time may have gathered. It is what
/// the judge of conformance allows.
const ROUNDING_ERRORS: f64 = 16.0;

/// A place in a trace. Several rows may have one time, and they come one after the other.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Position {
    /// Counted from the first row.
    pub time: f64,
    /// Which of the rows at that time, from 0, or [`Position::JUST_AFTER`].
    pub rank: u32,
}

impl Position {
    /// Later than every row at a time, and earlier than any later time.
    pub const JUST_AFTER: u32 = u32::MAX;
    pub const START: Self = Self::at(0.0);
    pub const NEVER: Self = Self::at(f64::INFINITY);

    pub const fn at(time: f64) -> Self {
        Self { time, rank: 0 }
    }

    pub const fn after(time: f64) -> Self {
        Self { time, rank: Self::JUST_AFTER }
    }

    pub fn is_just_after(self) -> bool {
        self.rank == Self::JUST_AFTER
    }
}

/// Compares times, and takes those for equal that differ only by rounding.
#[derive(Debug, Clone, Copy)]
pub struct Clock {
    least_slack: f64,
}

impl Clock {
    /// `origin` is the trace's first time, and `reach` the most by which bounds move a time.
    pub fn new(origin: f64, reach: f64) -> Self {
        Self { least_slack: f64::EPSILON * (origin.abs() + ROUNDING_ERRORS * reach) }
    }

    #[inline]
    pub fn slack(self, time: f64) -> f64 {
        self.least_slack + (ROUNDING_ERRORS + 1.0) * f64::EPSILON * time.abs().min(f64::MAX)
    }

    #[inline]
    pub fn is_same_time(self, a: f64, b: f64) -> bool {
        (a - b).abs() <= self.slack(a)
    }

    #[inline]
    pub fn is_before(self, a: Position, b: Position) -> bool {
        if self.is_same_time(a.time, b.time) { a.rank < b.rank } else { a.time < b.time }
    }

    #[inline]
    pub fn earlier(self, a: Position, b: Position) -> Position {
        if self.is_before(b, a) { b } else { a }
    }
}

/// A value that lasts from `start` to the start of the next piece.
#[derive(Debug, Clone, Copy)]
pub struct Piece<V = Value> {
    pub start: Position,
    pub value: V,
}

/// Pieces in order. The first starts at [`Position::START`], and the last has no end.
#[derive(Debug, Default)]
pub struct Signal(pub Vec<Piece>);

impl Signal {
    pub fn with_capacity(pieces: usize) -> Self {
        Self(Vec::with_capacity(pieces))
    }

    /// Starts a piece after all others, unless the value stays as it is.
    #[inline]
    pub fn push(&mut self, start: Position, value: Value) {
        if self.0.last().is_none_or(|last| last.value != value) {
            self.0.push(Piece { start, value });
        }
    }

    pub fn view(&self) -> View<'_> {
        View { pieces: &self.0, is_negated: false }
    }
}

/// A signal or its negation, without a copy.
#[derive(Debug, Clone, Copy)]
pub struct View<'a> {
    pieces: &'a [Piece],
    is_negated: bool,
}

impl Not for View<'_> {
    type Output = Self;

    fn not(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }
}

impl<'a> View<'a> {
    pub fn count(self) -> usize {
        self.pieces.len()
    }

    /// Where a piece starts. The one after the last never does.
    #[inline]
    pub fn start(self, piece: usize) -> Position {
        self.pieces.get(piece).map_or(Position::NEVER, |piece| piece.start)
    }

    #[inline]
    pub fn value(self, piece: usize) -> Value {
        let value = self.pieces[piece].value;
        if self.is_negated { !value } else { value }
    }

    /// The piece that a position lies in.
    pub fn piece_at(self, clock: Clock, position: Position) -> usize {
        self.pieces.partition_point(|piece| !clock.is_before(position, piece.start)).max(1) - 1
    }

    pub fn at(self, clock: Clock, position: Position) -> Value {
        self.value(self.piece_at(clock, position))
    }

    /// The pieces from `from` to the last row at the time `to`. The first is cut to start at `from`.
    pub fn between(
        self,
        clock: Clock,
        from: Position,
        to: f64,
    ) -> impl Iterator<Item = Piece> + 'a {
        let first = self.piece_at(clock, from);
        let pieces = (first..self.count()).map(move |piece| Piece {
            start: if piece == first { from } else { self.start(piece) },
            value: self.value(piece),
        });
        pieces.take_while(move |piece| clock.is_before(piece.start, Position::after(to)))
    }
}

/// The values of two signals, with a piece wherever either starts one.
pub fn zip<'a>(
    clock: Clock,
    a: View<'a>,
    b: View<'a>,
) -> impl Iterator<Item = Piece<[Value; 2]>> + 'a {
    let mut in_a = 0;
    let mut in_b = 0;
    let mut start = Position::START;
    std::iter::from_fn(move || {
        if start.time == f64::INFINITY {
            return None;
        }
        let piece = Piece { start, value: [a.value(in_a), b.value(in_b)] };
        let next_a = a.start(in_a + 1);
        let next_b = b.start(in_b + 1);
        let a_is_first = clock.is_before(next_a, next_b);
        let b_is_first = !a_is_first && clock.is_before(next_b, next_a);
        start = if b_is_first { next_b } else { next_a };
        in_a += usize::from(!b_is_first);
        in_b += usize::from(!a_is_first);
        Some(piece)
    })
}
