//! The values that pass between the tester and a system.

use std::cell::OnceCell;
use std::sync::Arc;

use super::Fault;
use crate::case::Case;
use crate::trace::{Interface, Origin, Trace, Variable};
use crate::words::{self, exact, quoted};

/// The most actions that a system may emit in one test.
const MOST_ACTIONS: usize = 2_000_000;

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
    pub(super) trace: Trace,
    pub(super) delays: Vec<f64>,
    pub(super) delays_used: usize,
    /// The input action being taken, until its row is written.
    pub(super) input_action: Option<Arc<str>>,
    is_set: Vec<bool>,
    /// A name that was set but is no output. It may be a misspelling of a missing one.
    stray: Option<String>,
    emitted: Vec<Arc<str>>,
    fault: OnceCell<Fault>,
}

impl Io {
    pub(super) fn new(interface: Arc<Interface>) -> Self {
        let outputs = interface.outputs.len();
        Self {
            parameters: Vec::new(),
            inputs: Vec::new(),
            outputs: vec![0.0; outputs],
            start: 0.0,
            end: 0.0,
            trace: Trace::new(interface.outputs.clone()),
            delays: Vec::new(),
            delays_used: 0,
            input_action: None,
            is_set: vec![false; outputs],
            stray: None,
            emitted: Vec::new(),
            fault: OnceCell::new(),
            interface,
        }
    }

    /// The time at the start of this call.
    pub fn time(&self) -> f64 {
        self.start
    }

    /// This test's value of a ranged parameter. An unknown name ends the campaign with an error.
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
        let mut is_known = false;
        // Two of the specification's outputs may be mapped to one name.
        for (index, _) in
            self.interface.outputs.iter().enumerate().filter(|(_, output)| output.name == name)
        {
            (self.outputs[index], self.is_set[index], is_known) = (value, true, true);
        }
        if !is_known && self.stray.is_none() {
            self.stray = Some(name.to_owned());
        }
    }

    /// Reports an output action. It is stamped with the end of this call, and the outputs there.
    pub fn emit(&mut self, action: &str) {
        if self.has_room() {
            self.emitted.push(self.shared(action));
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
        let slack = 1e-9 * (self.end - self.start) + 4.0 * f64::EPSILON * self.end;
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
            let action = action.map(|action| (self.shared(action), Origin::System));
            self.trace.push_jump(time.clamp(earliest, self.end), &self.outputs, action.as_ref());
        }
    }

    /// What a step has set so far was for a row inside it.
    pub(super) fn forget_outputs(&mut self) {
        if self.start < self.end {
            self.is_set.fill(false);
        }
    }

    pub(super) fn set_at(&mut self, output: usize, value: f64) {
        (self.outputs[output], self.is_set[output]) = (value, true);
    }

    fn look_up(&self, what: &str, name: &str, variables: &[Variable], values: &[f64]) -> f64 {
        named(variables, values).find(|variable| variable.0 == name).map_or_else(
            || {
                let unknown =
                    words::unknown(what, name, variables.iter().map(|variable| &variable.name));
                self.fail(Fault::mistake(format!("it asked for an {unknown}")));
                f64::NAN
            },
            |variable| variable.1,
        )
    }

    fn shared(&self, action: &str) -> Arc<str> {
        self.interface
            .output_actions
            .iter()
            .find(|known| ***known == *action)
            .cloned()
            .unwrap_or_else(|| action.into())
    }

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

    pub(super) fn begin_test(&mut self, case: &Case, rows: usize) {
        self.delays.clone_from(&case.delays);
        self.delays_used = 0;
        self.trace = Trace::new(self.interface.outputs.clone());
        self.trace.reserve(rows);
    }

    pub(super) fn begin_call(&mut self, start: f64, end: f64, input_action: Option<Arc<str>>) {
        (self.start, self.end) = (start, end);
        self.is_set.fill(input_action.is_some());
        self.input_action = input_action;
        self.emitted.clear();
    }

    /// Writes the rows of a call that has returned.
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

    fn check_outputs(&self) -> Result<(), Fault> {
        let Some(missing) = self.is_set.iter().position(|set| !set) else { return Ok(()) };
        let stray = self.stray.as_ref().map_or(String::new(), |name| {
            format!("; it gave {}, which is no output", quoted(name))
        });
        Err(Fault::protocol(format!(
            "it left out the output {}{stray}",
            quoted(&self.interface.outputs[missing].name)
        )))
    }
}

fn named<'a>(variables: &'a [Variable], values: &'a [f64]) -> impl Iterator<Item = (&'a str, f64)> {
    variables.iter().map(|variable| variable.name.as_str()).zip(values.iter().copied())
}
