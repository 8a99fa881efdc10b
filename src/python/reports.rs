//! Hands a report to Python.

use std::path::PathBuf;

use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;

use super::supervision::guarded;
use super::traces::NativeTrace;
use crate::error::Error;
use crate::report::{Failure, Page, Report, Terminal};

/// Plots fit pytest's report, which has a margin, in a terminal of the usual width.
const PLOT_COLUMNS: usize = 70;

#[pyclass(name = "Report", module = "hyconform._native")]
pub struct NativeReport(pub Report);

impl NativeReport {
    fn failure(&self, index: usize) -> PyResult<&Failure> {
        self.0.failures.get(index).ok_or_else(|| PyIndexError::new_err(index))
    }
}

#[pymethods]
impl NativeReport {
    fn json(&self) -> PyResult<String> {
        guarded(|| serde_json::to_string(&self.0).map_err(Error::input))
    }

    fn text(&self) -> PyResult<String> {
        guarded(|| Ok(self.0.to_string()))
    }

    fn text_with_plots(&self) -> PyResult<String> {
        let terminal = Terminal { columns: PLOT_COLUMNS, has_colour: false };
        guarded(|| Ok(self.0.with_plots(terminal).to_string()))
    }

    fn page(&self) -> PyResult<String> {
        guarded(|| Ok(Page(&self.0).to_string()))
    }

    fn save(&self, folder: PathBuf) -> PyResult<()> {
        guarded(|| self.0.save(&folder))
    }

    /// The case file of a failure, as JSON.
    fn case(&self, failure: usize) -> PyResult<Option<String>> {
        let Some(case) = self.failure(failure)?.test_case() else { return Ok(None) };
        guarded(|| {
            let value: serde_yaml::Value =
                serde_yaml::from_str(&case.to_string()).map_err(Error::input)?;
            serde_json::to_string(&value).map(Some).map_err(Error::input)
        })
    }

    fn sut_trace(&self, failure: usize) -> PyResult<Option<NativeTrace>> {
        Ok(self.failure(failure)?.sut_trace().cloned().map(NativeTrace))
    }

    fn spec_trace(&self, failure: usize) -> PyResult<Option<NativeTrace>> {
        Ok(self.failure(failure)?.spec_trace().cloned().map(NativeTrace))
    }

    /// Gives each failure the call that replays it.
    fn set_replays(&mut self, calls: Vec<Option<String>>) {
        for (failure, call) in self.0.failures.iter_mut().zip(calls) {
            failure.replay = call;
        }
    }
}

/// As [`Report::remove_saved`].
#[pyfunction]
pub fn remove_report(folder: PathBuf) {
    Report::remove_saved(&folder);
}
