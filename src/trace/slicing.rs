//! Finding things in a trace, and cutting traces up.

use std::ops::Range;
use std::sync::Arc;

use super::action::Action;
use super::trace_type::Trace;

/// Most spans of time have a row or two, so this many are counted before a binary search is tried.
const FEW_ROWS: usize = 4;

/// Those of the `marked` rows, which are in order, that are among `rows`.
fn marked_in(marked: &[usize], rows: Range<usize>) -> &[usize] {
    let first_from = |row: usize| marked.partition_point(|&own| own < row);
    &marked[first_from(rows.start)..first_from(rows.end)]
}

/// How many of the `marked` rows count up from `first` without a gap. It bisects, since a fast
/// clock leaves very many.
fn run_length(marked: &[usize], first: usize) -> usize {
    let mut low = 0;
    let mut high = marked.len();
    while low < high {
        let middle = low.midpoint(high);
        if marked[middle] == first + middle {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    low
}

impl Trace {
    /// The rows from one time to another, both included.
    pub(crate) fn rows_between(&self, from: f64, to: f64) -> Range<usize> {
        let start = self.times.partition_point(|&time| time < from);
        let later = &self.times[start..];
        let few = later.iter().take(FEW_ROWS).take_while(|&&time| time <= to).count();
        let count = if few < FEW_ROWS { few } else { later.partition_point(|&time| time <= to) };
        start..start + count
    }

    fn actions_in(&self, rows: Range<usize>) -> &[Action] {
        let first_from = |row: usize| self.actions.partition_point(|action| action.row < row);
        &self.actions[first_from(rows.start)..first_from(rows.end)]
    }

    pub(crate) fn action_at(&self, row: usize) -> Option<&Action> {
        self.actions_in(row..row + 1).first()
    }

    /// For a row that a model's jump has left, the row at the end of its step, or itself if the trace
    /// stops before that. `None` for any other row.
    pub(crate) fn step_end_of_event(&self, row: usize) -> Option<usize> {
        let run = run_length(marked_in(&self.event_rows, row..self.times.len()), row);
        (run > 0).then(|| if row + run < self.times.len() { row + run } else { row })
    }

    /// Whether the system took an action from one time to another.
    pub(crate) fn has_action_between(&self, name: &str, from: f64, to: f64) -> bool {
        let actions = self.actions_in(self.rows_between(from, to));
        actions.iter().any(|action| action.is_output() && *action.name == *name)
    }

    /// The names of the actions that the system took before a row.
    pub(crate) fn output_actions_before(&self, row: usize) -> impl Iterator<Item = &Arc<str>> {
        self.actions_in(0..row)
            .iter()
            .filter(|action| action.is_output())
            .map(|action| &action.name)
    }

    /// How far apart a signal's least and greatest finite values are, where it is not free.
    pub(crate) fn span(&self, signal: usize) -> f64 {
        let allowances = self.allowances(signal).unwrap_or_default();
        let counts = |&(row, value): &(usize, f64)| {
            value.is_finite() && allowances.get(row) != Some(&f64::INFINITY)
        };
        let values = self.columns[signal].iter().copied().enumerate();
        let finite = || values.clone().filter(counts).map(|(_, value)| value);
        (finite().fold(f64::NEG_INFINITY, f64::max) - finite().fold(f64::INFINITY, f64::min))
            .clamp(0.0, f64::MAX)
    }

    /// The first signal that is ever NaN, and when.
    pub(crate) fn first_nan(&self) -> Option<(&str, f64)> {
        // A search without an early exit is vectorised.
        let has_nan =
            |column: &&Vec<f64>| column.iter().fold(false, |any, value| any | value.is_nan());
        let (name, column) = self.names().zip(&self.columns).find(|signal| has_nan(&signal.1))?;
        Some((name, self.times[column.iter().position(|value| value.is_nan())?]))
    }

    /// A copy of some rows.
    pub(crate) fn slice(&self, rows: Range<usize>) -> Self {
        let moved = |action: &Action| Action { row: action.row - rows.start, ..action.clone() };
        let moved_marks = |marked: &[usize]| {
            marked_in(marked, rows.clone()).iter().map(|row| row - rows.start).collect()
        };
        Self {
            signals: self.signals.clone(),
            times: self.times[rows.clone()].to_vec(),
            columns: self.columns.iter().map(|column| column[rows.clone()].to_vec()).collect(),
            actions: self.actions_in(rows.clone()).iter().map(moved).collect(),
            event_rows: moved_marks(&self.event_rows),
            change_rows: moved_marks(&self.change_rows),
            allowances: self.allowances,
            metadata: None,
        }
    }

    /// Adds the rows of a trace that has the same signals, and starts no earlier than this one
    /// ends.
    pub(crate) fn append(&mut self, later: &Self) {
        let rows = self.times.len();
        self.actions.extend(
            later.actions.iter().map(|action| Action { row: action.row + rows, ..action.clone() }),
        );
        self.event_rows.extend(later.event_rows.iter().map(|row| row + rows));
        self.change_rows.extend(later.change_rows.iter().map(|row| row + rows));
        self.times.extend(&later.times);
        for (column, more) in self.columns.iter_mut().zip(&later.columns) {
            column.extend(more);
        }
    }

    /// Adds to each output action's name the number that `number` gives it, in order.
    pub(crate) fn with_numbered_actions(
        mut self,
        mut number: impl FnMut(&Arc<str>) -> usize,
    ) -> Self {
        for action in self.actions.iter_mut().filter(|action| action.is_output()) {
            action.name = format!("{} {}", action.name, number(&action.name)).into();
        }
        self
    }

    /// The row of the first jump after `max_jumps` others. A jump is a row with an action or a
    /// repeated time that is not one of the `change_rows`.
    pub(crate) fn row_past_jumps(&self, max_jumps: usize) -> Option<usize> {
        let mut action_rows = self.actions.iter().map(|action| action.row).peekable();
        let is_jump = |&row: &usize| {
            action_rows.next_if_eq(&row).is_some()
                || (row > 0 && self.times[row - 1] == self.times[row] && !self.is_change(row))
        };
        (0..self.times.len()).filter(is_jump).nth(max_jumps)
    }

    /// A copy with one signal.
    pub(crate) fn only(&self, signal: usize) -> Self {
        Self {
            signals: [self.signals[signal].clone()].into(),
            times: self.times.clone(),
            columns: [self.column(signal)]
                .into_iter()
                .chain(self.allowances(signal))
                .map(Vec::from)
                .collect(),
            allowances: self.allowances,
            actions: self.actions.clone(),
            event_rows: self.event_rows.clone(),
            change_rows: self.change_rows.clone(),
            metadata: None,
        }
    }
}
