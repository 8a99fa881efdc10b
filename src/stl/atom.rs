//! Comparisons and plain conditions, row by row.

use super::formula::{Source, Terms};
use super::record::{Column, Record};
use super::signal::{Clock, Position, Signal};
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
        let relation = self.relation;
        let scale = (units == Units::Relative && relation.is_some()).then(|| self.scale());
        let value = |sides| robustness(relation, sides, scale).map_or(nan, Value::exactly);
        let rows = self.record.rows_through(self.clock, Position::after(needed_until));
        let mut signal = Signal::with_capacity(rows + 1);
        if self.columns.is_empty() {
            signal.push(Position::START, value(self.compute()));
            return signal;
        }
        let first_known = self.first_known();
        let mut positions = self.record.positions(self.clock).take(rows).enumerate().peekable();
        while let Some((row, position)) = positions.next() {
            if row < first_known {
                signal.push(position, Value::UNKNOWN);
                continue;
            }
            signal.push(position, value(self.sides(row)));
            let has_action = self.actions.iter().any(|&id| self.registers[id] != 0.0);
            let has_gap = row + 1 < self.record.rows;
            if has_action && has_gap && positions.peek().is_none_or(|(_, next)| next.rank == 0) {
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

/// `None` if a side is NaN. With a `scale`, it is in [`Units::Relative`].
#[inline]
fn robustness(
    relation: Option<Relation>,
    [left, right]: [f64; 2],
    scale: Option<f64>,
) -> Option<Robustness> {
    let order = left.partial_cmp(&right)?;
    let holds = match relation {
        None => return Some(Robustness::new(left != 0.0, f64::INFINITY)),
        Some(Relation::Less) => order.is_lt(),
        Some(Relation::AtMost) => order.is_le(),
        Some(Relation::Greater) => order.is_gt(),
        Some(Relation::AtLeast) => order.is_ge(),
        Some(Relation::Equal) => order.is_eq(),
        Some(Relation::Unequal) => order.is_ne(),
    };
    let is_equality = matches!(relation, Some(Relation::Equal | Relation::Unequal));
    let size = match scale {
        Some(_) if order.is_eq() && is_equality => f64::INFINITY,
        // The difference of two equal infinities would be NaN.
        _ if order.is_eq() => 0.0,
        Some(scale) => (left - right) / scale,
        None => left - right,
    };
    Some(Robustness::new(holds, size))
}
