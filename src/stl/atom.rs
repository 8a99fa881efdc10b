//! Comparisons and plain conditions, row by row.

use super::formula::{Source, Terms};
use super::position::{Clock, Position};
use super::record::{Column, Record};
use super::signal::Signal;
use super::syntax::Relation;
use super::value::{Robustness, Value};
use crate::expr::{Graph, Id};

/// What the margin of a comparison is measured in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Units {
    /// Those of its sides: the standard robustness.
    Own,
    /// A share of its threshold, so that comparisons of different signals can be weighed. An equality
    /// that holds counts as far from failing. The verdict is the same.
    Relative,
}

/// One comparison or condition on one record.
pub struct Atom<'a> {
    relation: Option<Relation>,
    terms: &'a Terms,
    graph: &'a Graph,
    record: Record<'a>,
    clock: Clock,
    registers: &'a mut Vec<f64>,
    /// Each variable that changes with time, with how many rows back it is read.
    columns: Vec<(Id, Column<'a>, usize)>,
    /// The variables that are 0 between rows.
    actions: Vec<Id>,
}

impl<'a> Atom<'a> {
    /// The `registers` are the graph's. All atoms share them, as there may be very many of both.
    pub fn new(
        relation: Option<Relation>,
        terms: &'a Terms,
        graph: &'a Graph,
        record: Record<'a>,
        clock: Clock,
        registers: &'a mut Vec<f64>,
    ) -> Self {
        terms.set_parameters(record.parameters, registers);
        let mut columns = Vec::new();
        let mut actions = Vec::new();
        for (id, variable) in &terms.variables {
            if matches!(variable.source, Source::Action(_)) && variable.lag == 0 {
                actions.push(*id);
            }
            let column = record.column(&variable.source, clock);
            columns.extend(column.map(|column| (*id, column, variable.lag)));
        }
        Self { relation, terms, graph, record, clock, registers, columns, actions }
    }

    /// The first row in which all that it reads has a value.
    fn first_known(&self) -> usize {
        let first = |(_, column, lag): &(Id, Column<'_>, usize)| match column.first_known {
            0 => 0,
            row => row + lag,
        };
        self.columns.iter().map(first).max().unwrap_or(0)
    }

    /// Its two sides in a row.
    #[inline]
    fn sides(&mut self, row: usize) -> [f64; 2] {
        for (id, column, lag) in &self.columns {
            self.registers[*id] = column.values[row.saturating_sub(*lag)];
        }
        self.compute()
    }

    #[inline]
    fn compute(&mut self) -> [f64; 2] {
        self.terms.compute(self.graph, self.registers)
    }

    /// The first of these rows in which a side is NaN.
    pub fn first_nan(&mut self, rows: std::ops::Range<usize>) -> Option<usize> {
        (rows.start.max(self.first_known())..rows.end)
            .find(|&row| self.sides(row).iter().any(|side| side.is_nan()))
    }

    /// The size of a constant side or, if that is 0 or there is none, the most that a side reaches.
    fn scale(&mut self) -> f64 {
        let constants = self.terms.results.map(|id| self.graph.value(id));
        let threshold = constants.into_iter().flatten().map(f64::abs).find(|size| size.is_normal());
        threshold.unwrap_or_else(|| {
            let sizes = (0..self.record.rows).flat_map(|row| self.sides(row)).map(f64::abs);
            sizes.filter(|size| size.is_finite()).fold(f64::MIN_POSITIVE, f64::max)
        })
    }

    /// Its value up to a time. Where a side is NaN, the value is `nan`.
    pub fn signal(&mut self, units: Units, nan: Value, needed_until: f64) -> Signal {
        let comparison = self.relation.map(|relation| {
            Comparison::new(relation, (units == Units::Relative).then(|| self.scale()))
        });
        let value = |sides: [f64; 2]| {
            let robustness = match &comparison {
                Some(comparison) => comparison.robustness(sides),
                None if sides[0].is_nan() => None,
                None => Some(Robustness::new(sides[0] != 0.0, f64::INFINITY)),
            };
            robustness.map_or(nan, Value::exactly)
        };
        let rows = self.record.rows_through(self.clock, Position::after(needed_until));
        let mut signal = Signal::with_capacity(rows + 1);
        if self.columns.is_empty() {
            signal.push(Position::START, value(self.compute()));
            return signal;
        }
        let first_known = self.first_known();
        for (row, position) in (0..rows).zip(self.record.positions(self.clock)) {
            if row < first_known {
                signal.push(position, Value::UNKNOWN);
                continue;
            }
            signal.push(position, value(self.sides(row)));
            let has_action = self.actions.iter().any(|&id| self.registers[id] != 0.0);
            if has_action && self.record.has_gap_after(self.clock, row, position) {
                self.actions.iter().for_each(|&id| self.registers[id] = 0.0);
                signal.push(Position::after(position.time), value(self.compute()));
            }
        }
        if rows == self.record.rows {
            signal.push(Position::after(self.record.length()), Value::UNKNOWN);
        }
        signal
    }
}

/// How the two sides of a comparison give its robustness.
struct Comparison {
    holds_if_less: bool,
    holds_if_greater: bool,
    if_equal: Robustness,
    scale: f64,
}

impl Comparison {
    /// With a `scale`, it is in [`Units::Relative`].
    fn new(relation: Relation, scale: Option<f64>) -> Self {
        use Relation::{AtLeast, AtMost, Equal, Greater, Less, Unequal};
        let is_far = scale.is_some() && matches!(relation, Equal | Unequal);
        let size_if_equal = if is_far { f64::INFINITY } else { 0.0 };
        Self {
            holds_if_less: matches!(relation, Less | AtMost | Unequal),
            holds_if_greater: matches!(relation, Greater | AtLeast | Unequal),
            if_equal: Robustness::new(matches!(relation, AtMost | AtLeast | Equal), size_if_equal),
            scale: scale.unwrap_or(1.0),
        }
    }

    /// `None` if a side is NaN.
    #[inline]
    fn robustness(&self, [left, right]: [f64; 2]) -> Option<Robustness> {
        let size = (left - right) / self.scale;
        if left < right {
            Some(Robustness::new(self.holds_if_less, size))
        } else if left > right {
            Some(Robustness::new(self.holds_if_greater, size))
        } else {
            (left == right).then_some(self.if_equal)
        }
    }
}
