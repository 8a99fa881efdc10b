//! What a candidate has done so far, stored so that it is cheap to copy.

use super::numbering::ActionCounter;
use super::setup::SearchSetup;
use super::shared_list::SharedList;
use crate::adapter::ModelAdapter;
use crate::sim::{Change, Firing, Jump, Path, Recorder, Recording, clone_by_field};
use crate::trace::Trace;

/// Rows are retired in pieces of at least this many, so that the list of pieces stays short.
const LEAST_PIECE: usize = 32;

pub struct History<'a> {
    adapter: &'a ModelAdapter,
    /// The model's columns that are recorded.
    pub columns: &'a [usize],
    /// The rows that have yet to be judged, or may yet be the partner of one.
    pub recent: Trace,
    /// The rows before those, which copies share.
    retired: SharedList<Trace>,
    retired_actions: ActionCounter,
    pub firings: SharedList<Firing>,
    /// The columns that were last recorded.
    pub last_row: Vec<f64>,
}

clone_by_field!(History<'_>:
    adapter, columns, recent, retired, retired_actions, firings, last_row,
);

impl<'a> History<'a> {
    pub fn new(setup: &SearchSetup<'a>) -> Self {
        let (recent, columns) = setup.new_trace();
        Self {
            columns,
            adapter: setup.adapter,
            recent,
            retired: SharedList::new(),
            retired_actions: ActionCounter::new(setup.conformance.actions),
            firings: SharedList::new(),
            last_row: Vec::new(),
        }
    }

    /// Adds a row with the model's outputs.
    pub fn sample(&mut self, time: f64, outputs: &[f64]) {
        self.set_last_row(outputs);
        self.recent.sample(time, &self.last_row);
    }

    fn set_last_row(&mut self, outputs: &[f64]) {
        self.last_row.clear();
        self.last_row.extend(self.columns.iter().map(|&column| outputs[column]));
    }

    /// The recent rows, with their output actions numbered from the start of the run.
    pub fn numbered_recent(&self) -> Trace {
        self.retired_actions.clone().number(self.recent.clone())
    }

    /// Moves rows out of `recent`, but keeps the last one before `time` and all after it.
    pub fn retire_rows_before(&mut self, time: f64) {
        let count = self.recent.times().partition_point(|&own| own < time).saturating_sub(1);
        if count >= LEAST_PIECE {
            self.retired_actions.count_before(&self.recent, count);
            self.retired.push(self.recent.slice(0..count));
            self.recent = self.recent.slice(count..self.recent.times().len());
        }
    }

    /// The whole run so far.
    pub fn recording(&self) -> Recording {
        let mut trace = self.recent.slice(0..0);
        for piece in self.retired.oldest_first().chain([&self.recent]) {
            trace.append(piece);
        }
        let firings = self.firings.oldest_first().copied().collect();
        Recording { trace, path: Path { initial_mode: self.adapter.model.initial_mode, firings } }
    }
}

impl Recorder for History<'_> {
    fn firing_without_rows(&mut self, firing: Firing) {
        self.firings.push(firing);
    }

    fn change(&mut self, change: Change<'_>) {
        if change.affects(self.columns.iter().copied()) {
            self.set_last_row(change.before);
            self.recent.push_before_event(change.time, &self.last_row);
            self.set_last_row(change.after);
            self.recent.push_change(change.time, &self.last_row);
        }
    }

    fn jump(&mut self, jump: Jump<'_>) {
        self.set_last_row(jump.before);
        self.recent.push_before_event(jump.time, &self.last_row);
        self.set_last_row(jump.after);
        self.recent.push_event(jump.time, &self.last_row, jump.transition.action.as_ref());
        self.firings.push(Firing { time: jump.time, transition: jump.index, target: jump.target });
    }
}
