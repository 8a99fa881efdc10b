//! Passes the values of a test to an instance, and reads its outputs.

use std::ffi::CString;

use super::api::FmiInstance;
use super::setup::{Assignment, Port, Setup, Source, Stage};
use crate::adapter::fault::Fault;
use crate::words::quoted;

/// An instance, with the latest value of each output of the interface.
pub struct Connection {
    pub api: Box<dyn FmiInstance>,
    pub outputs: Vec<f64>,
    /// Scratch space for the elements of one variable.
    elements: Vec<f64>,
}

impl Connection {
    pub fn new(api: Box<dyn FmiInstance>, outputs: usize) -> Self {
        Self { api, outputs: vec![0.0; outputs], elements: Vec::new() }
    }

    /// Sets all the numbers and texts of a stage. `given` are the test's parameters or inputs.
    pub fn set_all(&mut self, setup: &Setup, stage: Stage, given: &[f64]) -> Result<(), Fault> {
        for assignment in setup.texts.iter().filter(|own| own.stage == stage) {
            self.api.set_texts(assignment.reference, &c_strings(&assignment.texts)?)?;
        }
        let mut assignments = setup.assignments.iter().filter(|own| own.stage == stage);
        assignments.try_for_each(|assignment| self.set(assignment, given))
    }

    /// Sets the inputs that `is_due` accepts.
    pub fn set_inputs(
        &mut self,
        setup: &Setup,
        inputs: &[f64],
        is_due: impl Fn(&Port) -> bool,
    ) -> Result<(), Fault> {
        let assignments = setup.assignments.iter().filter(|own| own.stage == Stage::Inputs);
        assignments.filter(|own| is_due(&own.port)).try_for_each(|own| self.set(own, inputs))
    }

    /// Reads the outputs that `is_due` accepts. The others keep their values.
    pub fn read(&mut self, setup: &Setup, is_due: impl Fn(&Port) -> bool) -> Result<(), Fault> {
        for reading in setup.readings.iter().filter(|reading| is_due(&reading.port)) {
            self.elements.resize(reading.port.length, 0.0);
            self.api.get(&reading.port, &mut self.elements)?;
            for &(element, output) in &reading.outputs {
                self.outputs[output] = self.elements[element];
            }
        }
        Ok(())
    }

    fn set(&mut self, assignment: &Assignment, given: &[f64]) -> Result<(), Fault> {
        let Assignment { port, sources, start, items, .. } = assignment;
        self.elements.resize(port.length, 0.0);
        match start {
            Some(start) => self.elements.copy_from_slice(start),
            None => self.api.get(port, &mut self.elements)?,
        }
        for &(element, source) in sources {
            let value = match source {
                Source::Fixed(value) => value,
                Source::Interface(index) => given[index],
            };
            port.value_type.check(value, items).map_err(|cause| {
                Fault::mistake(format!("{} cannot be set: {cause}", quoted(&port.name)))
            })?;
            self.elements[element] = value;
        }
        self.api.set(port, &self.elements)
    }
}

pub fn c_strings(texts: &[String]) -> Result<Vec<CString>, Fault> {
    Ok(texts.iter().map(|text| CString::new(&**text)).collect::<Result<_, _>>()?)
}
