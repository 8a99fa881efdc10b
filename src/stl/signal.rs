//! Functions of dense time that are constant in pieces.

use std::cmp::Ordering;
use std::hint::cold_path;
use std::ops::Not;

use super::position::{Clock, Position};
use super::value::{RobustnessOrIndex, Value};

/// A value that lasts from `start` to the start of the next piece.
#[derive(Debug, Clone, Copy)]
pub struct Piece<V = Value> {
    pub start: Position,
    pub value: V,
}

/// A piece in half the space. On a long trace, getting fresh memory is a third of all the work.
#[derive(Debug, Clone, Copy)]
struct PackedPiece {
    time: f64,
    /// Most pieces have rank 0 and an exact value. Any other has its index in [`Signal::unusual`].
    value: RobustnessOrIndex,
}

/// Pieces in order. The first starts at [`Position::START`], and the last has no end.
#[derive(Debug, Default)]
pub struct Signal {
    packed: Vec<PackedPiece>,
    unusual: Vec<Piece>,
}

impl Signal {
    pub fn with_capacity(pieces: usize) -> Self {
        Self { packed: Vec::with_capacity(pieces), unusual: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.packed.len()
    }

    #[inline]
    pub fn last(&self) -> Option<Piece> {
        self.packed.last().map(|&last| self.unpack(last))
    }

    /// Starts a piece after all others, unless the value stays as it is.
    #[inline(always)]
    pub fn push(&mut self, start: Position, value: Value) {
        if self.last().is_some_and(|last| last.value == value) {
            return;
        }
        let value = if start.rank == 0 && value.low == value.high {
            RobustnessOrIndex::robustness(value.low)
        } else {
            cold_path();
            self.unusual.push(Piece { start, value });
            RobustnessOrIndex::index(self.unusual.len() - 1)
        };
        self.packed.push(PackedPiece { time: start.time, value });
    }

    pub fn pop(&mut self) {
        self.packed.pop();
    }

    pub fn view(&self) -> View<'_> {
        View { signal: self, is_negated: false }
    }

    #[inline(always)]
    fn unpack(&self, PackedPiece { time, value }: PackedPiece) -> Piece {
        match value.as_index() {
            None => {
                Piece { start: Position::at(time), value: Value::exactly(value.as_robustness()) }
            }
            Some(index) => {
                cold_path();
                self.unusual[index]
            }
        }
    }
}

/// A signal or its negation, without a copy.
#[derive(Debug, Clone, Copy)]
pub struct View<'a> {
    signal: &'a Signal,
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
        self.signal.count()
    }

    /// Where a piece starts. The one after the last never does.
    #[inline(always)]
    pub fn start(self, piece: usize) -> Position {
        let packed = self.signal.packed.get(piece);
        packed.map_or(Position::NEVER, |&packed| self.signal.unpack(packed).start)
    }

    #[inline(always)]
    pub fn value(self, piece: usize) -> Value {
        let value = self.signal.unpack(self.signal.packed[piece]).value;
        if self.is_negated { !value } else { value }
    }

    /// The piece that a position lies in.
    pub fn piece_at(self, clock: Clock, position: Position) -> usize {
        let has_begun =
            |&packed: &PackedPiece| !clock.is_before(position, self.signal.unpack(packed).start);
        self.signal.packed.partition_point(has_begun).max(1) - 1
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

/// Where a piece of one signal and a piece of another are both in force.
#[derive(Debug, Clone, Copy)]
pub struct Overlap {
    pieces: [u32; 2],
    /// The one that began last, which is where the overlap starts.
    later: Operand,
}

#[derive(Debug, Clone, Copy)]
enum Operand {
    First,
    Second,
}

impl Overlap {
    #[inline(always)]
    pub fn start(self, [a, b]: [View<'_>; 2]) -> Position {
        let [in_a, in_b] = self.pieces;
        match self.later {
            Operand::First => a.start(in_a as usize),
            Operand::Second => b.start(in_b as usize),
        }
    }

    #[inline(always)]
    pub fn values(self, [a, b]: [View<'_>; 2]) -> [Value; 2] {
        [a.value(self.pieces[0] as usize), b.value(self.pieces[1] as usize)]
    }
}

/// The overlaps of two signals, in order.
pub struct Overlaps<'a> {
    clock: Clock,
    views: [View<'a>; 2],
    next: Option<Overlap>,
}

impl<'a> Overlaps<'a> {
    pub fn new(clock: Clock, views: [View<'a>; 2]) -> Self {
        Self { clock, views, next: Some(Overlap { pieces: [0, 0], later: Operand::First }) }
    }
}

impl Iterator for Overlaps<'_> {
    type Item = Overlap;

    #[inline(always)]
    fn next(&mut self) -> Option<Overlap> {
        let overlap = self.next?;
        let [in_a, in_b] = overlap.pieces;
        let next_a = self.views[0].start(in_a as usize + 1);
        let next_b = self.views[1].start(in_b as usize + 1);
        self.next = match self.clock.order(next_a, next_b) {
            Ordering::Less => Some(Overlap { pieces: [in_a + 1, in_b], later: Operand::First }),
            Ordering::Greater => Some(Overlap { pieces: [in_a, in_b + 1], later: Operand::Second }),
            Ordering::Equal if next_a == Position::NEVER => None,
            Ordering::Equal => {
                Some(Overlap { pieces: [in_a + 1, in_b + 1], later: Operand::First })
            }
        };
        Some(overlap)
    }
}

/// The values of two signals, with a piece wherever either starts one.
#[inline]
pub fn zip<'a>(
    clock: Clock,
    a: View<'a>,
    b: View<'a>,
) -> impl Iterator<Item = Piece<[Value; 2]>> + 'a {
    Overlaps::new(clock, [a, b])
        .map(move |overlap| Piece { start: overlap.start([a, b]), value: overlap.values([a, b]) })
}
