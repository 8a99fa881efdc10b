//! Classes and functions of this interpreter, as systems. `_systems.py` wraps them for us.

use std::sync::Arc;

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use super::supervision::Run;
use super::tables::Given;
use super::traces::NativeTrace;
use crate::adapter::{Adapter, BatchFunction, Channel, Fault, PythonClass};
use crate::campaign::GivenSystem;
use crate::formats::ReadOptions;
use crate::trace::{Interface, Pattern, Trace};

#[derive(FromPyObject)]
pub enum System {
    Class { connect: Py<PyAny> },
    Function { run: Py<PyAny> },
}

impl System {
    pub fn given_to(self, run: &Arc<Run>) -> GivenSystem {
        let owner = run.clone();
        GivenSystem::Adapter(match self {
            Self::Class { connect } => Adapter::Python(Arc::new(Class { connect, run: owner })),
            Self::Function { run: function } => {
                Adapter::Batch(Arc::new(BatchFunction(move |inputs: &Trace, own: &Interface| {
                    Python::attach(|py| call_function(function.bind(py), inputs, own))
                        .unwrap_or_else(|error| Err(owner.abort(error)))
                })))
            }
        })
    }
}

struct Class {
    connect: Py<PyAny>,
    run: Arc<Run>,
}

impl PythonClass for Class {
    fn start(&self, job: &str) -> Result<Box<dyn Channel>, Fault> {
        let connection = Python::attach(|py| self.connect.call1(py, (job,)));
        let connection = connection.map_err(|error| self.run.abort(error))?;
        Ok(Box::new(Connection { connection, run: self.run.clone() }))
    }

    fn is_in_process(&self) -> bool {
        true
    }
}

struct Connection {
    connection: Py<PyAny>,
    run: Arc<Run>,
}

impl Channel for Connection {
    fn exchange(&mut self, block: &[u8], replies: &mut Vec<u8>) -> Result<(), Fault> {
        let exchange = |py: Python<'_>| {
            let block = PyBytes::new(py, block);
            let answer =
                self.connection.bind(py).call_method1(intern!(py, "exchange"), (block,))?;
            replies.extend_from_slice(&answer.extract::<PyBackedBytes>()?);
            Ok(())
        };
        Python::attach(exchange).map_err(|error| self.run.abort(error))
    }
}

/// What a wrapped function returns.
#[derive(FromPyObject)]
enum Returned<'py> {
    Outputs(Given<'py>),
    Crash { traceback: String },
    Unreadable { reason: String },
}

/// The outer error is an exception that is no fault of the function.
fn call_function(
    function: &Bound<'_, PyAny>,
    inputs: &Trace,
    interface: &Interface,
) -> PyResult<Result<Trace, Fault>> {
    let mut inputs = inputs.clone();
    inputs.metadata_mut().has_empty_action_column = !interface.input_actions.is_empty();
    let names = Vec::from_iter(interface.outputs.iter().map(|output| output.name.as_str()));
    let unreadable = |why| Fault::protocol(format!("its result is no table of outputs: {why}"));
    Ok(match function.call1((NativeTrace(inputs), &names))?.extract()? {
        Returned::Outputs(table) => {
            let wanted = Vec::from_iter(names.into_iter().map(Pattern::from));
            let skip = |name: &str| !wanted.iter().any(|output| output.may_match(name));
            let reading = ReadOptions { skip: Some(&skip), ..ReadOptions::default() };
            table.copy(function.py())?.into_trace(&reading).map_err(unreadable)
        }
        Returned::Crash { traceback } => Err(Fault::crash(traceback)),
        Returned::Unreadable { reason } => Err(unreadable(reason)),
    })
}
