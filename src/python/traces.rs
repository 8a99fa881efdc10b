//! Hands a trace to Python.

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList};

use crate::trace::{Interface, Kind, Trace};

#[pyclass(frozen, name = "Trace", module = "hyconform._native")]
pub struct NativeTrace(pub Trace);

impl NativeTrace {
    /// A trace that was recorded at an interface, and so has a column of actions if that has any.
    pub fn recorded_at(interface: &Interface, mut trace: Trace) -> Self {
        if interface.has_actions() && !trace.records_actions() {
            trace.metadata_mut().has_empty_action_column = true;
        }
        Self(trace)
    }
}

/// A name, whether the signal is a boolean, and the bytes of its `f64`s or else a list of texts.
type Signal<'py> = (String, bool, Bound<'py, PyAny>);

#[pymethods]
impl NativeTrace {
    fn times<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        bytes_of(py, self.0.times())
    }

    fn signals<'py>(&self, py: Python<'py>) -> PyResult<Vec<Signal<'py>>> {
        let trace = &self.0;
        let mut signals = Vec::new();
        for (column, signal) in trace.signals().iter().enumerate() {
            let values = trace.column(column);
            let data = if trace.states(column).is_some() {
                PyList::new(py, values.iter().map(|&value| trace.state(column, value)))?.into_any()
            } else {
                bytes_of(py, values)?.into_any()
            };
            signals.push((signal.name.clone(), signal.kind == Kind::Boolean, data));
        }
        Ok(signals)
    }

    /// Each with its row. `None` if the trace has no column of actions.
    fn actions(&self) -> Option<Vec<(usize, &str)>> {
        let actions = self.0.action_rows().iter().map(|action| (action.row, &*action.name));
        self.0.records_actions().then(|| actions.collect())
    }
}

fn bytes_of<'py>(py: Python<'py>, values: &[f64]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, size_of_val(values), |bytes| {
        for (word, value) in bytes.as_chunks_mut().0.iter_mut().zip(values) {
            *word = value.to_ne_bytes();
        }
        Ok(())
    })
}
