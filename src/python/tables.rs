//! Takes a table from Python, to be read as a trace file is. Each column is copied once, by buffer.

use std::sync::{Arc, Mutex};

use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use super::traces::NativeTrace;
use crate::formats::{InMemory, ReadOptions};
use crate::locks::locked;
use crate::trace::{Kind, Series, TimeBase, TimeUnit, Trace, state_value};
use crate::words::quoted;

/// What the package gives for a trace that is not a file.
#[derive(FromPyObject)]
pub enum Given<'py> {
    Trace(Bound<'py, NativeTrace>),
    Table(Table),
}

/// `_tables.Table` has the meaning of each field.
#[derive(FromPyObject)]
pub struct Table {
    times: PyBuffer<f64>,
    zero: i128,
    is_in_seconds: bool,
    has_dates: bool,
    columns: Vec<Column>,
    unreadable: Vec<(String, String)>,
    actions: Option<Vec<(usize, String)>>,
}

#[derive(FromPyObject)]
struct Column {
    name: String,
    values: PyBuffer<f64>,
    is_boolean: bool,
    states: Option<Vec<String>>,
}

/// A table that no longer needs Python, and has not been checked.
#[derive(Debug)]
pub struct Contents {
    times: Vec<f64>,
    time_base: TimeBase,
    series: Vec<Series>,
    /// Columns that are an error only if they are wanted, each with the reason.
    unreadable: Vec<(String, String)>,
    actions: Option<Vec<(usize, String)>>,
}

impl Given<'_> {
    pub fn copy(self, py: Python<'_>) -> PyResult<Contents> {
        match self {
            Self::Trace(trace) => Ok(Contents::of_trace(trace.get().0.clone())),
            Self::Table(table) => table.copy(py),
        }
    }
}

/// What is read in the place of a file, if a table is given for it.
pub fn in_memory(py: Python<'_>, given: Option<Given<'_>>) -> PyResult<Option<Arc<dyn InMemory>>> {
    let contents = given.map(|given| given.copy(py)).transpose()?;
    Ok(contents.map(|contents| Arc::new(Mutex::new(Some(contents))) as _))
}

impl InMemory for Mutex<Option<Contents>> {
    fn read(&self, options: &ReadOptions<'_>) -> Result<Trace, String> {
        locked(self).take().ok_or("it has been read already")?.into_trace(options)
    }
}

impl Table {
    fn copy(self, py: Python<'_>) -> PyResult<Contents> {
        let unit = self.is_in_seconds.then_some(TimeUnit::SECOND);
        Ok(Contents {
            times: self.times.to_vec(py)?,
            time_base: TimeBase {
                unit,
                zero: self.zero,
                has_dates: self.has_dates,
                ..TimeBase::default()
            },
            series: self.columns.into_iter().map(|own| own.copy(py)).collect::<PyResult<_>>()?,
            unreadable: self.unreadable,
            actions: self.actions,
        })
    }
}

impl Column {
    fn copy(self, py: Python<'_>) -> PyResult<Series> {
        let mut series = Series::real(self.name, self.values.to_vec(py)?);
        if let Some(states) = self.states {
            for value in &mut series.values {
                *value = if value.is_nan() { f64::NAN } else { state_value(*value as usize) };
            }
            series.states = Some(states.into());
            series.signal.kind = Kind::Integer;
        } else if self.is_boolean {
            series.signal.kind = Kind::Boolean;
        }
        Ok(series)
    }
}

impl Contents {
    /// As if the trace were saved and read again: it forgets who took each action.
    fn of_trace(mut trace: Trace) -> Self {
        let time_base = trace.metadata_mut().time_base;
        let records_actions = trace.records_actions();
        let (times, series, actions) = trace.into_series();
        let actions = actions.iter().map(|action| (action.row, action.name.to_string()));
        let actions = records_actions.then(|| actions.collect());
        Self { times, time_base, series, unreadable: Vec::new(), actions }
    }

    /// Checks it, and leaves out the signals that `options` skips.
    pub fn into_trace(self, options: &ReadOptions<'_>) -> Result<Trace, String> {
        let skips = |name: &str| options.skip.is_some_and(|skip| skip(name));
        if let Some((name, why)) = self.unreadable.iter().find(|(name, _)| !skips(name)) {
            return Err(format!("the column {} {why}", quoted(name)));
        }
        let (skipped, mut kept): (Vec<_>, Vec<_>) =
            self.series.into_iter().partition(|series| skips(&series.signal.name));
        for Series { signal, .. } in kept.iter().filter(|series| series.states.is_none()) {
            if options.text.iter().any(|pattern| pattern.matches(&signal.name)) {
                let name = quoted(&signal.name);
                return Err(format!("`text` is for files; give the column {name} as strings"));
            }
        }
        let has_empty_action_column = self.actions.as_ref().is_some_and(Vec::is_empty);
        // The values go through the checks of `from_columns`, and then back to their series.
        let columns =
            kept.iter_mut().map(|own| (own.signal.name.clone(), std::mem::take(&mut own.values)));
        let checked = Trace::from_columns(self.times, columns)
            .and_then(|trace| trace.with_actions(self.actions.unwrap_or_default()));
        let (times, checked, actions) = checked.map_err(|error| error.to_string())?.into_series();
        for (series, checked) in kept.iter_mut().zip(checked) {
            series.values = checked.values;
        }

        let mut trace = Trace::of_series(times, kept, actions);
        let metadata = trace.metadata_mut();
        metadata.time_base = self.time_base;
        metadata.has_empty_action_column = has_empty_action_column;
        metadata.skipped = skipped.into_iter().map(|series| series.signal.name).collect();
        metadata.skipped.extend(self.unreadable.into_iter().map(|(name, _)| name));
        // Dates and durations know their unit better than an option does.
        if let Some(unit) =
            options.time_unit.filter(|_| self.time_base.unit != Some(TimeUnit::SECOND))
        {
            trace.convert_to_seconds(unit);
        }
        Ok(trace)
    }
}
