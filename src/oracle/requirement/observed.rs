//! A run as requirements see it: the SUT's outputs and actions, with the inputs that it was given.

use std::borrow::Cow;
use std::collections::HashSet;

use crate::oracle::sut_run::SutRun;
use crate::stl::{Meaning, Scope};
use crate::trace::{BOUNDARY_TOLERANCE, Grid, Interface, Origin, Output, Series, Trace};

/// The names of an interface. Its signals are the columns of [`observe`]: the outputs, and then the
/// inputs. Of two things with one name, the first of outputs, inputs, parameters and actions is meant.
pub fn scope_of(interface: &Interface) -> Scope {
    let signals = signals(interface)
        .enumerate()
        .map(|(column, signal)| (signal.name, Meaning::Signal(column)));
    let parameters = interface.parameters.iter().enumerate();
    let parameters =
        parameters.map(|(index, parameter)| (parameter.name.clone(), Meaning::Parameter(index)));
    let actions = interface.input_actions.iter().chain(&interface.output_actions);
    let actions = actions.map(|action| (action.to_string(), Meaning::Action));
    let mut scope = Scope::default();
    for (name, meaning) in signals.chain(parameters).chain(actions) {
        scope.names.entry(name).or_insert(meaning);
    }
    scope
}

fn signals(interface: &Interface) -> impl Iterator<Item = Output> {
    let inputs =
        interface.inputs.iter().map(|input| Output { name: input.name.clone(), kind: input.kind });
    interface.outputs.iter().cloned().chain(inputs)
}

/// The run from time 0 to the end of its case, with at least this many of the columns of [`scope_of`].
///
/// An input has the value that the SUT was given for the step. Where the SUT's trace has no row for a
/// change of input, for an input action or for either end of the test, as a batch program's may not,
/// one is added. Outputs have empty cells before the SUT's first row, and nothing follows its last.
pub fn observe<'a>(
    run: &'a SutRun,
    interface: &Interface,
    grid: Grid,
    columns: usize,
) -> Cow<'a, Trace> {
    let duration = run.case.duration;
    let just_after = |time: f64| (time * (1.0 + BOUNDARY_TOLERANCE)).next_up();
    let just_before = |time: f64| time * (1.0 - BOUNDARY_TOLERANCE);
    let (first, last) = run.trace.ends();
    let recorded_sendings =
        run.trace.action_rows().iter().filter(|action| !action.is_output()).count();
    if columns <= interface.outputs.len()
        && recorded_sendings == run.case.actions.len()
        && first == 0.0
        && last < just_after(duration)
    {
        return Cow::Borrowed(&run.trace);
    }
    let mut joined = Joined {
        outputs: &run.trace,
        next_row: 0,
        values: vec![f64::NAN; interface.outputs.len()],
        empty_rows: 0,
        trace: Trace::new(signals(interface).collect()),
    };
    joined.skip(joined.rows_before(0.0));
    let mut inputs = Vec::new();
    run.case.inputs_at(0.0, &mut inputs);
    joined.values.extend(&inputs);
    let mut sendings = run.case.actions.iter().peekable();
    for boundary in 0..=grid.index_until(duration) {
        let time = grid.time(boundary);
        joined.copy(joined.rows_before(just_before(time)));
        let first_row = joined.next_row;
        if first_row == run.trace.times().len() {
            break;
        }
        let rows = joined.rows_before(just_after(time));
        // The first of several rows is the end of the step before, so it goes with the old inputs.
        let closing_rows = usize::from(rows > 1);
        joined.copy(closing_rows);
        run.case.inputs_at(time, &mut inputs);
        let has_changed = joined.set_inputs(&inputs);
        joined.copy(rows - closing_rows);
        if rows == 0 && (has_changed || boundary == 0) {
            joined.hold(time, None);
        }
        while let Some(sending) = sendings.next_if(|sending| sending.time <= time) {
            let name = &interface.input_actions[sending.action];
            let has_it = |row| run.trace.action_at(row).is_some_and(|action| action.name == *name);
            if !(first_row..joined.next_row).any(has_it) {
                joined.hold(time, Some(name));
            }
        }
    }
    joined.copy(joined.rows_before(just_after(duration)));
    if last >= duration && joined.trace.ends().1 < just_before(duration) {
        joined.hold(duration, None);
    }
    Cow::Owned(joined.finish())
}

/// All that formulas may read of a run, so that a file of it can be monitored: the columns of
/// [`observe`], and one for each parameter. Of two with one name, the one that formulas mean is kept.
pub fn observe_for_file(run: &SutRun, interface: &Interface, grid: Grid) -> Trace {
    let observed = observe(run, interface, grid, usize::MAX).into_owned();
    let (times, mut series, actions) = observed.into_series();
    for (parameter, &value) in interface.parameters.iter().zip(&run.case.parameters) {
        series.push(Series::real(&parameter.name, vec![value; times.len()]));
    }
    let mut names = HashSet::from(["time", "action"].map(String::from));
    series.retain(|own| names.insert(own.signal.name.clone()));
    Trace::of_series(times, series, actions)
}

/// A trace of outputs and inputs, while it is built.
struct Joined<'a> {
    outputs: &'a Trace,
    next_row: usize,
    /// Those of the last row.
    values: Vec<f64>,
    /// How many rows come before the first of `outputs`.
    empty_rows: usize,
    trace: Trace,
}

impl Joined<'_> {
    /// How many of the rows that are left come before a time.
    fn rows_before(&self, time: f64) -> usize {
        self.outputs.times()[self.next_row..].iter().take_while(|&&other| other < time).count()
    }

    /// Returns whether they differ from the last.
    fn set_inputs(&mut self, inputs: &[f64]) -> bool {
        let own = &mut self.values[self.outputs.signals().len()..];
        let has_changed = own != inputs;
        own.copy_from_slice(inputs);
        has_changed
    }

    fn set_outputs(&mut self, row: usize) {
        for signal in 0..self.outputs.signals().len() {
            self.values[signal] = self.outputs.column(signal)[row];
        }
    }

    /// Leaves out rows, but for the values that are held after them.
    fn skip(&mut self, rows: usize) {
        self.next_row += rows;
        if rows > 0 {
            self.set_outputs(self.next_row - 1);
        }
    }

    fn copy(&mut self, rows: usize) {
        for row in self.next_row..self.next_row + rows {
            self.set_outputs(row);
            let action =
                self.outputs.action_at(row).map(|action| (action.name.clone(), action.origin));
            self.trace.push_jump(self.outputs.times()[row], &self.values, action.as_ref());
        }
        self.next_row += rows;
    }

    /// Adds a row with the outputs of the last.
    fn hold(&mut self, time: f64, sent: Option<&std::sync::Arc<str>>) {
        self.empty_rows += usize::from(self.next_row == 0);
        let action = sent.map(|name| (name.clone(), Origin::Tester));
        self.trace.push_jump(time.max(self.trace.ends().1), &self.values, action.as_ref());
    }

    fn finish(self) -> Trace {
        if self.empty_rows == 0 {
            return self.trace;
        }
        let (times, mut series, actions) = self.trace.into_series();
        for output in &mut series[..self.outputs.signals().len()] {
            output.sampled = Some((0..times.len()).map(|row| row >= self.empty_rows).collect());
        }
        Trace::of_series(times, series, actions)
    }
}
