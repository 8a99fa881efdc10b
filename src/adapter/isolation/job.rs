//! What a host is to run.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::adapter::fault::Fault;
use crate::adapter::kinds::fmu::{FmuSut, Setup};
use crate::adapter::kinds::library::Library;
use crate::adapter::sut::Sut;
use crate::trace::{Interface, Output, Variable};

/// Native code that is loaded into a process.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum NativeCode {
    Library(PathBuf),
    Fmu(Box<Setup>),
}

impl NativeCode {
    /// Loads it into this process.
    pub fn load(&self) -> Result<Box<dyn Sut>, Fault> {
        match self {
            Self::Library(path) => Ok(Box::new(Library::load(path)?)),
            Self::Fmu(setup) => Ok(Box::new(FmuSut::load(setup)?)),
        }
    }
}

/// The code, and as much of the campaign as it takes to call it.
#[derive(Serialize, Deserialize)]
pub struct Job {
    pub code: NativeCode,
    pub step: f64,
    parameters: Vec<String>,
    inputs: Vec<String>,
    outputs: Vec<String>,
    input_actions: Vec<String>,
}

impl Job {
    pub fn new(code: NativeCode, interface: &Interface, step: f64) -> Self {
        let names = |variables: &[Variable]| variables.iter().map(|v| v.name.clone()).collect();
        Self {
            code,
            step,
            parameters: names(&interface.parameters),
            inputs: names(&interface.inputs),
            outputs: interface.outputs.iter().map(|output| output.name.clone()).collect(),
            input_actions: interface.input_actions.iter().map(ToString::to_string).collect(),
        }
    }

    /// The interface with its names in their order, but with no ranges or types.
    pub fn interface(&self) -> Interface {
        let variables = |names: &[String]| names.iter().cloned().map(Variable::unbounded).collect();
        Interface {
            parameters: variables(&self.parameters),
            inputs: variables(&self.inputs),
            outputs: self.outputs.iter().map(Output::real).collect(),
            input_actions: self.input_actions.iter().map(|name| Arc::from(&**name)).collect(),
            ..Interface::default()
        }
    }
}
