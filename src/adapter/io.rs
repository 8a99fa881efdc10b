//! The values that pass between the tester and a system.

use std::cell::OnceCell;
use std::sync::Arc;

use super::fault::Fault;
use crate::case::Case;
use crate::trace::{Interface, Origin, Trace, Variable};
use crate::words::{self, exact, quoted};

/// The most actions that a system may emit in one test. It bounds the memory of a trace.
const MOST_ACTIONS: usize = 2_000_000;
/// Among no more outputs than this, it is quicker to try each name than to bisect.
const FEW_OUTPUTS: usize = 16;
/// How far outside its step a reported time may lie, as a fraction of the step: a system may add up
/// its own clock.
const STEP_SLACK: f64 = 1e-9;
/// The same as a fraction of the time, for a few roundings late in a long test.
const ROUNDING_SLACK: f64 = 4.0 * f64::EPSILON;

/// What a [`Sut`](super::Sut) reads its inputs from and writes its outputs to, by the
/// specification's names.
#[derive(Debug)]
pub struct Io {
    pub(super) interface: Arc<Interface>,
    pub(super) parameters: Vec<f64>,
    pub(super) inputs: Vec<f64>,
    pub(super) outputs: Vec<f64>,
    /// The span of the present call.
    pub(super) start: f64,
    pub(super) end: f64,
    /// The time at which the last step of this test will end.
    pub(super) test_end: f64,
    pub(super) trace: Trace,
    /// The case's delays, from which a model takes its choices, and how many it has taken.
    pub(super) delays: Vec<f64>,
    pub(super) delays_used: usize,
    /// The input action being taken, until its row is written.
    pub(super) input_action: Option<Arc<str>>,
    /// For each output, whether this call has given it a value.
    is_set: Vec<bool>,
    /// The places of the outputs in the order of their names, as an array may have thousands.
    by_name: Vec<usize>,
    /// A name that was set but is no output. It may be a misspelling of a missing one.
    unknown_output: Option<String>,
    /// The output actions of this call that have no time of their own.
    emitted: Vec<Arc<str>>,
    fault: OnceCell<Fault>,
}

impl Io {
    pub(super) fn new(interface: Arc<Interface>) -> Self {
        let outputs = interface.outputs.len();
        let mut by_name = Vec::from_iter(0..outputs);
        by_name.sort_by_key(|&index| &interface.outputs[index].name);
        Self {
            by_name,
            parameters: Vec::new(),
            inputs: Vec::new(),
            outputs: vec![0.0; outputs],
            start: 0.0,
            end: 0.0,
            test_end: 0.0,
            trace: Trace::new(interface.outputs.clone()),
            delays: Vec::new(),
            delays_used: 0,
            input_action: None,
            is_set: vec![false; outputs],
            unknown_output: None,
            emitted: Vec::new(),
            fault: OnceCell::new(),
            interface,
        }
    }

    /// The time at the start of this call.
    pub fn time(&self) -> f64 {
        self.start
    }

    /// This test's value of a parameter: one that has a range, or one that the campaign gives in
    /// this system's `parameters`. An unknown name ends the campaign with an error.
    pub fn parameter(&self, name: &str) -> f64 {
        self.look_up("ranged parameter", name, &self.interface.parameters, &self.parameters)
    }

    /// The value of an input signal. An unknown name ends the campaign with an error.
    pub fn input(&self, name: &str) -> f64 {
        self.look_up("input", name, &self.interface.inputs, &self.inputs)
    }

    /// Every ranged parameter, with its value in this test.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, f64)> {
        named(&self.interface.parameters, &self.parameters)
    }

    /// Every input signal, with its value.
    pub fn inputs(&self) -> impl Iterator<Item = (&str, f64)> {
        named(&self.interface.inputs, &self.inputs)
    }

    /// Sets an output. One that the specification does not have is ignored.
    pub fn set(&mut self, name: &str, value: f64) {
        let outputs = &self.interface.outputs;
        let first = match outputs.len() {
            ..=FEW_OUTPUTS => 0,
            _ => self.by_name.partition_point(|&index| *outputs[index].name < *name),
        };
        let is_it = |index: &&usize| outputs[**index].name == name;
        let from_match = self.by_name[first..].iter().skip_while(|index| !is_it(index));
        let mut is_known = false;
        // Two of the specification's outputs may be mapped to one name.
        for &index in from_match.take_while(is_it) {
            self.outputs[index] = value;
            self.is_set[index] = true;
            is_known = true;
        }
        if !is_known && self.unknown_output.is_none() {
            self.unknown_output = Some(name.to_owned());
        }
    }

    /// Reports an output action. It is stamped with the end of this call, and the outputs there.
    pub fn emit(&mut self, action: &str) {
        if self.has_room() {
            self.emitted.push(self.intern(action));
        }
    }

    /// Reports an output action at a known time inside this step, with the outputs as they have
    /// been set so far. Calls must come in order of time.
    pub fn emit_at(&mut self, time: f64, action: &str) {
        self.row_at(time, Some(action));
    }

    /// A row inside this step, with the outputs as they have been set so far.
    pub(super) fn row_at(&mut self, time: f64, action: Option<&str>) {
        let earliest = self.trace.times().last().map_or(self.start, |&last| last.max(self.start));
        let slack = STEP_SLACK * (self.end - self.start) + ROUNDING_SLACK * self.end;
        if !(earliest - slack..=self.end + slack).contains(&time) {
            let span = format!("from {} to {}", exact(earliest), exact(self.end));
            self.fail(Fault::protocol(format!(
                "it put {} at {}, outside the time {span}",
                action.map_or("a row".to_owned(), quoted),
                exact(time)
            )));
        } else if let Err(fault) = self.check_outputs() {
            self.fail(fault);
        } else if self.has_room() {
            self.write_input_action();
            let action = action.map(|action| (self.intern(action), Origin::System));
            self.trace.push_jump(time.clamp(earliest, self.end), &self.outputs, action.as_ref());
        }
    }

    /// Whether this call is a step, and no other will follow it in this test.
    #[cfg_attr(not(feature = "fmi"), allow(dead_code))]
    pub(super) fn is_last_step(&self) -> bool {
        self.start < self.end && self.end >= self.test_end
    }

    /// Gives the last row the outputs as they have been set since.
    pub(super) fn amend_last_row(&mut self) {
        let (_, columns) = self.trace.add_rows(std::iter::empty());
        for (column, &value) in columns.iter_mut().zip(&self.outputs) {
            if let Some(last) = column.last_mut() {
                *last = value;
            }
        }
    }

    /// Makes a step set every output again, since the values so far were for rows inside it.
    pub(super) fn forget_outputs(&mut self) {
        if self.start < self.end {
            self.is_set.fill(false);
        }
    }

    /// Sets an output by its index in the interface.
    pub(super) fn set_at(&mut self, output: usize, value: f64) {
        self.outputs[output] = value;
        self.is_set[output] = true;
    }

    /// The value of a variable. An unknown name gives NaN, and fails the call.
    fn look_up(&self, what: &str, name: &str, variables: &[Variable], values: &[f64]) -> f64 {
        if let Some((_, value)) = named(variables, values).find(|(known, _)| *known == name) {
            return value;
        }
        let unknown = words::unknown(what, name, variables.iter().map(|variable| &variable.name));
        self.fail(Fault::mistake(format!("it asked for an {unknown}")));
        f64::NAN
    }

    /// An action's name, with no allocation if the interface has it.
    fn intern(&self, action: &str) -> Arc<str> {
        self.interface
            .output_actions
            .iter()
            .find(|known| ***known == *action)
            .cloned()
            .unwrap_or_else(|| action.into())
    }

    /// Whether one more action may be recorded. If not, the call fails.
    fn has_room(&self) -> bool {
        let room = self.emitted.len() + self.trace.action_rows().len() < MOST_ACTIONS;
        if !room && self.fault.get().is_none() {
            self.fail(Fault::protocol(format!(
                "it emitted more than {MOST_ACTIONS} actions in one test"
            )));
        }
        room
    }

    /// Only the first fault of a call is kept.
    fn fail(&self, fault: Fault) {
        let _ = self.fault.set(fault);
    }

    /// Starts an empty trace, with room for so many rows.
    pub(super) fn begin_test(&mut self, case: &Case, rows: usize) {
        self.delays.clone_from(&case.delays);
        self.delays_used = 0;
        self.trace = Trace::new(self.interface.outputs.clone());
        self.trace.reserve(rows);
    }

    /// Starts a call. A reset or a step must set every output; an input action need not.
    pub(super) fn begin_call(&mut self, start: f64, end: f64, input_action: Option<Arc<str>>) {
        self.start = start;
        self.end = end;
        self.is_set.fill(input_action.is_some());
        self.input_action = input_action;
        self.emitted.clear();
    }

    /// Writes the rows of a call that has returned, unless it has failed or has left out an output.
    pub(super) fn end_call(&mut self, returned: Result<(), Fault>) -> Result<(), Fault> {
        // A wrong name gives a NaN, which may be just what the system then tripped over.
        self.fault.take().map_or(returned, Err)?;
        self.check_outputs()?;
        self.write_input_action();
        for action in self.emitted.drain(..) {
            self.trace.push_action(self.end, &self.outputs, action, Origin::System);
        }
        self.trace.sample(self.end, &self.outputs);
        Ok(())
    }

    fn write_input_action(&mut self) {
        if let Some(action) = self.input_action.take() {
            self.trace.push_action(self.start, &self.outputs, action, Origin::Tester);
        }
    }

    /// Fails if an output has no value in this call.
    fn check_outputs(&self) -> Result<(), Fault> {
        let Some(missing) = self.is_set.iter().position(|set| !set) else { return Ok(()) };
        let unknown_output = self.unknown_output.as_ref().map_or(String::new(), |name| {
            format!("; it gave {}, which is no output", quoted(name))
        });
        Err(Fault::protocol(format!(
            "it left out the output {}{unknown_output}",
            quoted(&self.interface.outputs[missing].name)
        )))
    }
}

fn named<'a>(variables: &'a [Variable], values: &'a [f64]) -> impl Iterator<Item = (&'a str, f64)> {
    variables.iter().map(|variable| variable.name.as_str()).zip(values.iter().copied())
}
