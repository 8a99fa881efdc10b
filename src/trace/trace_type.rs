//! The trace itself: reading its rows, and adding to them.

use std::sync::Arc;

use super::action::{Action, Origin};
use super::metadata::Metadata;
use super::variable::Output;

/// Rows of `(time, values, action?)` whose times never decrease.
///
/// Two rows with one time are the two sides of a jump. A row with an action holds the values
/// just after it.
#[derive(Debug, PartialEq)]
pub struct Trace {
    pub(super) signals: Arc<[Output]>,
    pub(super) times: Vec<f64>,
    /// One for each signal, and then one for each of their `allowances`. Each is as long as `times`.
    pub(super) columns: Vec<Vec<f64>>,
    pub(super) allowances: Allowances,
    /// In order of row, and at most one in a row.
    pub(super) actions: Vec<Action>,
    /// In a model's trace, the rows that a jump has left and that are not also the end of a step. In order.
    pub(super) event_rows: Vec<usize>,
    /// Those of the `event_rows` that are just after a tick or a delayed jump. They repeat a time,
    /// but are no jumps of the trace.
    pub(super) change_rows: Vec<usize>,
    /// Only traces from files have any.
    pub(super) metadata: Option<Box<Metadata>>,
}

// Unlike the derived one, this `clone_from` keeps the target's allocations.
impl Clone for Trace {
    fn clone(&self) -> Self {
        let mut copy = Self::new(self.signals.clone());
        copy.clone_from(self);
        copy
    }

    fn clone_from(&mut self, source: &Self) {
        let Self {
            signals,
            times,
            columns,
            allowances,
            actions,
            event_rows,
            change_rows,
            metadata,
        } = source;
        self.signals.clone_from(signals);
        self.times.clone_from(times);
        self.columns.clone_from(columns);
        self.allowances = *allowances;
        self.actions.clone_from(actions);
        self.event_rows.clone_from(event_rows);
        self.change_rows.clone_from(change_rows);
        self.metadata.clone_from(metadata);
    }
}

/// Which allowances a trace has. See `allowances`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Allowances {
    #[default]
    None,
    /// Each is 0 or infinite.
    Freedom,
    Tolerances,
}

impl Trace {
    /// A trace of these signals, with no rows yet.
    pub(crate) fn new(signals: Arc<[Output]>) -> Self {
        let columns = vec![Vec::new(); signals.len()];
        Self {
            signals,
            times: Vec::new(),
            columns,
            allowances: Allowances::None,
            actions: Vec::new(),
            event_rows: Vec::new(),
            change_rows: Vec::new(),
            metadata: None,
        }
    }

    /// The time of each row.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The names of the signals, in the order of their columns.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.signals.iter().map(|signal| signal.name.as_str())
    }

    /// The value of a signal in each row.
    ///
    /// Text is NaN. An empty cell of a file is filled in from the samples on either side, and is NaN
    /// before the first and after the last.
    pub fn signal(&self, name: &str) -> Option<&[f64]> {
        self.names().position(|n| n == name).map(|i| self.column(i))
    }

    /// The time and name of each action.
    pub fn actions(&self) -> impl Iterator<Item = (f64, &str)> {
        self.actions.iter().map(|action| (self.times[action.row], &*action.name))
    }

    /// What had to be assumed or left out in order to read the file.
    pub fn warnings(&self) -> &[String] {
        self.metadata.as_ref().map_or(&[], |metadata| &metadata.warnings)
    }

    /// The signals of the file that the caller asked not to read.
    pub(crate) fn skipped(&self) -> &[String] {
        self.metadata.as_ref().map_or(&[], |metadata| &metadata.skipped)
    }

    /// Whether an action would be in it if one had happened.
    pub(crate) fn records_actions(&self) -> bool {
        !self.actions.is_empty()
            || self.metadata.as_ref().is_some_and(|metadata| metadata.has_empty_action_column)
    }

    pub(crate) fn metadata_mut(&mut self) -> &mut Metadata {
        self.metadata.get_or_insert_default()
    }

    /// Makes a trace whose file said nothing beyond its numbers equal to one that was built in memory.
    pub(crate) fn drop_empty_metadata(&mut self) {
        self.metadata.take_if(|metadata| **metadata == Metadata::default());
    }

    pub(crate) fn signals(&self) -> &[Output] {
        &self.signals
    }

    pub(crate) fn column(&self, signal: usize) -> &[f64] {
        &self.columns[signal]
    }

    pub(crate) fn action_rows(&self) -> &[Action] {
        &self.actions
    }

    /// Removes all rows, and keeps the memory for the next run.
    pub(crate) fn clear(&mut self) {
        self.times.clear();
        self.columns.iter_mut().for_each(Vec::clear);
        self.actions.clear();
        self.event_rows.clear();
        self.change_rows.clear();
    }

    pub(crate) fn reserve(&mut self, rows: usize) {
        self.times.reserve(rows);
        for column in &mut self.columns {
            column.reserve(rows);
        }
    }

    /// Adds a row. Its time may not be before that of the last row. A trace without allowances
    /// drops any that follow the values.
    pub(crate) fn push(&mut self, time: f64, values: &[f64]) {
        debug_assert!(self.times.last().is_none_or(|&last| last <= time));
        debug_assert!([self.columns.len(), 2 * self.signals.len()].contains(&values.len()));
        self.times.push(time);
        for (column, &value) in self.columns.iter_mut().zip(values) {
            column.push(value);
        }
    }

    /// Adds rows at these times. The caller must then extend each column by as many values.
    pub(crate) fn add_rows(
        &mut self,
        times: impl Iterator<Item = f64>,
    ) -> (&[f64], &mut [Vec<f64>]) {
        let first = self.times.len();
        self.times.extend(times);
        (&self.times[first..], &mut self.columns)
    }

    /// Adds the row at the end of a step, unless it repeats the last one, which would count as a jump.
    #[inline]
    pub(crate) fn sample(&mut self, time: f64, values: &[f64]) {
        if self.ends_with(time, values) {
            let last = self.times.len() - 1;
            self.event_rows.pop_if(|row| *row == last);
        } else {
            self.push(time, values);
        }
    }

    #[inline]
    fn ends_with(&self, time: f64, values: &[f64]) -> bool {
        let same = |(column, new): (&Vec<f64>, &f64)| {
            column.last().is_some_and(|old| old == new || (old.is_nan() && new.is_nan()))
        };
        self.times.last() == Some(&time)
            && self.columns[..self.signals.len()].iter().zip(values).all(same)
    }

    /// Adds the row just before a model's jump, unless it repeats the last one.
    pub(crate) fn push_before_event(&mut self, time: f64, values: &[f64]) {
        if !self.ends_with(time, values) {
            self.push_event(time, values, None);
        }
    }

    /// Adds the row just after a model's jump.
    pub(crate) fn push_event(
        &mut self,
        time: f64,
        values: &[f64],
        action: Option<&(Arc<str>, Origin)>,
    ) {
        self.event_rows.push(self.times.len());
        self.push_jump(time, values, action);
    }

    /// Adds the row just after a model's tick or delayed jump.
    pub(crate) fn push_change(&mut self, time: f64, values: &[f64]) {
        self.mark_as_change(self.times.len());
        self.push_event(time, values, None);
    }

    /// Keeps a row from counting as a jump. Rows must be marked in order.
    pub(crate) fn mark_as_change(&mut self, row: usize) {
        self.change_rows.push(row);
    }

    pub(crate) fn is_change(&self, row: usize) -> bool {
        self.change_rows.binary_search(&row).is_ok()
    }

    /// Marks the rows from `first` on as left by a model's jump.
    pub(crate) fn mark_as_events_from(&mut self, first: usize) {
        self.event_rows.extend(first..self.times.len());
    }

    /// Adds a row with an action. The values are those just after it.
    pub(crate) fn push_action(
        &mut self,
        time: f64,
        values: &[f64],
        name: Arc<str>,
        origin: Origin,
    ) {
        self.actions.push(Action { row: self.times.len(), name, origin });
        self.push(time, values);
    }

    /// Adds the row just after a transition, with its action if it has one.
    pub(crate) fn push_jump(
        &mut self,
        time: f64,
        values: &[f64],
        action: Option<&(Arc<str>, Origin)>,
    ) {
        match action {
            Some((name, origin)) => self.push_action(time, values, name.clone(), *origin),
            None => self.push(time, values),
        }
    }
}

#[cfg(test)]
impl Trace {
    /// A trace of real signals `s0`, `s1`, … from `(time, values, action)`; "" is no action.
    pub(crate) fn from_rows<V: AsRef<[f64]>>(rows: &[(f64, V, &str)]) -> Self {
        let width = rows.first().map_or(0, |row| row.1.as_ref().len());
        let mut trace = Self::new((0..width).map(|i| Output::real(format!("s{i}"))).collect());
        for (time, values, action) in rows {
            match *action {
                "" => trace.push(*time, values.as_ref()),
                name => trace.push_action(*time, values.as_ref(), name.into(), Origin::System),
            }
        }
        trace
    }
}
