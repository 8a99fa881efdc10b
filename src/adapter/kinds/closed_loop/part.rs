//! One running part of a loop.

use super::definition::LoopPart;
use crate::adapter::fault::Fault;
use crate::case::Case;
use crate::trace::Trace;
use crate::words::{self, quoted};

/// A system of any kind, as a loop drives it. Each call reads its values from `case`.
pub trait Stepped {
    /// Starts a test of so many steps.
    fn reset(&mut self, case: &Case, steps: usize) -> Result<(), Fault>;
    fn step(&mut self, case: &Case) -> Result<(), Fault>;
    fn action(&mut self, case: &Case, action: usize) -> Result<(), Fault>;
    /// All that it has done in this test.
    fn trace(&self) -> &Trace;
    fn log(&self) -> String;
}

/// A row of a part's trace.
pub struct Row<'a> {
    pub index: usize,
    /// The model's name for the output action that it has.
    pub action: Option<&'a str>,
}

pub struct RunningPart<'a> {
    pub definition: &'a LoopPart,
    system: Box<dyn Stepped + 'a>,
    /// Its parameters, and its inputs as constants that are overwritten at each tick.
    case: Case,
    /// The campaign's step boundary at which it is stepped next.
    pub next_tick: usize,
    /// Whether it has been stepped to a time that the loop must reach before its outputs count.
    pub is_ahead: bool,
    /// Set once it has asked to end the run, with the time of that. The loop may not be there yet.
    pub end: Option<Fault>,
    /// How many of its trace's rows and actions the loop has taken.
    rows_taken: usize,
    actions_taken: usize,
}

impl<'a> RunningPart<'a> {
    pub fn new(definition: &'a LoopPart, system: Box<dyn Stepped + 'a>) -> Self {
        let case = Case::nominal(&definition.interface, 0.0);
        Self {
            definition,
            system,
            case,
            next_tick: 0,
            is_ahead: false,
            end: None,
            rows_taken: 0,
            actions_taken: 0,
        }
    }

    /// Starts a test that lasts up to `horizon`. `signals` are the outputs of the loop's model.
    pub fn reset(&mut self, signals: &[f64], horizon: f64) -> Result<(), Fault> {
        self.next_tick = 0;
        self.is_ahead = false;
        self.end = None;
        self.rows_taken = 0;
        self.actions_taken = 0;
        let places = &self.definition.place.parameters;
        for (parameter, &place) in self.case.parameters.iter_mut().zip(places) {
            *parameter = signals[place];
        }
        self.read_inputs(signals);
        let steps = self.definition.ticks.index_from(horizon);
        let result = self.system.reset(&self.case, steps);
        self.note_end(result)
    }

    /// Steps it over one period. `signals` are the outputs of the loop's model.
    pub fn step(&mut self, signals: &[f64]) -> Result<(), Fault> {
        self.next_tick += self.definition.steps;
        self.read_inputs(signals);
        let result = self.system.step(&self.case);
        self.note_end(result)
    }

    /// Keeps a normal end until the loop reaches its time, and passes on any other fault.
    fn note_end(&mut self, result: Result<(), Fault>) -> Result<(), Fault> {
        match result {
            Err(fault) if !fault.is_normal_end() => return Err(self.named(&fault)),
            Err(end) => self.end = Some(self.named(&end).or_at(end.time())),
            Ok(()) => {}
        }
        Ok(())
    }

    pub fn action(&mut self, action: usize) -> Result<(), Fault> {
        self.system.action(&self.case, action).map_err(|fault| self.named(&fault))
    }

    /// Puts its latest outputs among the inputs of the loop's model.
    pub fn write_outputs(&self, inputs: &mut [f64]) {
        if let Some(last) = self.system.trace().times().len().checked_sub(1) {
            self.write_row(last, inputs);
        }
    }

    /// Puts the outputs of one row among the inputs of the loop's model.
    pub fn write_row(&self, row: usize, inputs: &mut [f64]) {
        let trace = self.system.trace();
        for (output, &place) in self.definition.place.outputs.iter().enumerate() {
            inputs[place] = trace.column(output)[row];
        }
    }

    /// The time of the next row that the loop has not taken, if that is before the end of the
    /// period which the part is ahead by, or the part has ended.
    pub fn next_event_time(&self) -> Option<f64> {
        if !self.is_ahead {
            return None;
        }
        let times = self.system.trace().times();
        let is_event = |time: &&f64| self.end.is_some() || Some(*time) < times.last();
        times.get(self.rows_taken).filter(is_event).copied()
    }

    /// Takes the next row that the loop has not yet taken.
    pub fn next_row(&mut self) -> Result<Option<Row<'a>>, Fault> {
        let LoopPart { interface, place, .. } = self.definition;
        let trace = self.system.trace();
        let index = self.rows_taken;
        if index >= trace.times().len() {
            return Ok(None);
        }
        self.rows_taken += 1;
        let action = trace.action_rows().get(self.actions_taken).filter(|own| own.row == index);
        self.actions_taken += usize::from(action.is_some());
        let Some(action) = action.filter(|action| action.is_output()) else {
            return Ok(Some(Row { index, action: None }));
        };
        let known = &interface.output_actions;
        let Some(position) = known.iter().position(|name| *name == action.name) else {
            let unknown = words::unknown("output action", &action.name, known);
            return Err(self.named(&Fault::protocol(format!("it emitted an {unknown}"))));
        };
        Ok(Some(Row { index, action: Some(&place.output_actions[position]) }))
    }

    /// The end of its log, with its name before each line.
    pub fn log(&self) -> String {
        let name = &self.definition.place.name;
        self.system.log().lines().map(|line| format!("{name}: {line}\n")).collect()
    }

    fn read_inputs(&mut self, signals: &[f64]) {
        for (signal, &place) in self.case.signals.iter_mut().zip(&self.definition.place.inputs) {
            signal.points[0].1 = signals[place];
        }
    }

    /// The fault with the part's name. It loses its time, since the part's clock runs ahead.
    fn named(&self, fault: &Fault) -> Fault {
        let name = quoted(&self.definition.place.name);
        Fault::new(fault.kind(), format!("in the part {name}: {fault}"))
    }
}
