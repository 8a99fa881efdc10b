//! Signals apart from their trace, with the text and the empty cells that a file can give them.

use std::sync::Arc;

use indexmap::IndexSet;
use unicode_normalization::UnicodeNormalization;

use super::action::Action;
use super::metadata::Metadata;
use super::trace_type::Trace;
use super::variable::{Kind, Output};

/// Stands for an empty cell until it is filled in. It is a NaN that no calculation gives.
pub const NOT_SAMPLED: f64 = f64::from_bits(f64::NAN.to_bits() + 1);

/// The value for the text state with this index. The index is kept in the spare bits of a NaN, so
/// that nothing can take it for a number.
pub fn state_value(index: usize) -> f64 {
    f64::from_bits(NOT_SAMPLED.to_bits() + 1 + index as u64)
}

/// The index of a text state, whether it is still kept in a NaN or has been made a number.
pub fn state_index(value: f64) -> Option<usize> {
    if value.is_nan() {
        value.to_bits().checked_sub(state_value(0).to_bits()).map(|index| index as usize)
    } else {
        Some(value as usize)
    }
}

/// One signal, apart from its trace.
#[derive(Debug, Clone)]
pub struct Series {
    pub signal: Output,
    pub values: Vec<f64>,
    /// The texts that the values stand for.
    pub states: Option<Arc<[String]>>,
    /// Which rows were sampled, if not all.
    pub sampled: Option<Vec<bool>>,
    /// The unit as the file spells it, such as `mV`.
    pub unit: Option<String>,
}

impl Series {
    pub fn real(name: impl Into<String>, values: Vec<f64>) -> Self {
        Self { signal: Output::real(name), values, states: None, sampled: None, unit: None }
    }

    /// Replaces each text state by its index in `all`, after adding the states that `all` lacks.
    /// Series that are numbered with one set can be compared, whichever Unicode form they have.
    pub fn number_states(&mut self, all: &mut IndexSet<String>) {
        let own = self.states.iter().flat_map(|states| states.iter());
        let numbers: Vec<usize> =
            own.map(|state| all.insert_full(state.nfc().collect()).0).collect();
        for value in &mut self.values {
            let number = state_index(*value).and_then(|index| numbers.get(index));
            *value = number.map_or(f64::NAN, |&number| number as f64);
        }
    }

    /// Notes which rows are [`NOT_SAMPLED`], and fills them in from the samples on either side: a real
    /// signal is interpolated, and any other is held. Outside the samples the value is NaN.
    pub(crate) fn fill_in(&mut self, times: &[f64]) {
        let values = &mut self.values;
        let sampled: Vec<bool> =
            values.iter().map(|value| value.to_bits() != NOT_SAMPLED.to_bits()).collect();
        // The sampled rows on either side of `row`. `after` is past the end if there is none.
        let mut before: Option<usize> = None;
        let mut after = 0;
        for row in 0..values.len() {
            if sampled[row] {
                before = Some(row);
                continue;
            }
            if after <= row {
                after = (row..values.len()).find(|&later| sampled[later]).unwrap_or(values.len());
            }
            values[row] = match (before, times.get(after)) {
                (Some(before), _) if times[before] == times[row] => values[before],
                (_, Some(&end)) if end == times[row] => values[after],
                (Some(before), Some(_)) if self.signal.kind != Kind::Real => values[before],
                (Some(before), Some(&end)) => {
                    let fraction = (times[row] - times[before]) / (end - times[before]);
                    values[before] + fraction * (values[after] - values[before])
                }
                _ => f64::NAN,
            };
        }
        self.sampled = sampled.contains(&false).then_some(sampled);
    }
}

impl Trace {
    /// Puts series together. Each must have a value for each time.
    pub(crate) fn of_series(times: Vec<f64>, series: Vec<Series>, actions: Vec<Action>) -> Self {
        let mut signals = Vec::new();
        let mut columns = Vec::new();
        let mut metadata = Metadata::default();
        for (index, Series { signal, values, states, sampled, unit }) in
            series.into_iter().enumerate()
        {
            signals.push(signal);
            columns.push(values);
            metadata.states.extend(states.map(|states| (index, states)));
            metadata.sampled.extend(sampled.map(|sampled| (index, sampled)));
            metadata.units.extend(unit.map(|unit| (index, unit)));
        }
        Self {
            times,
            columns,
            actions,
            metadata: Some(metadata.into()),
            ..Self::new(signals.into())
        }
    }

    /// Takes the trace apart into the arguments of [`Self::of_series`].
    pub(crate) fn into_series(self) -> (Vec<f64>, Vec<Series>, Vec<Action>) {
        let mut metadata = self.metadata.unwrap_or_default();
        let columns = self.signals.iter().cloned().zip(self.columns).enumerate();
        let series = columns.map(|(index, (signal, values))| Series {
            signal,
            values,
            states: metadata.states.remove(&index),
            sampled: metadata.sampled.remove(&index),
            unit: metadata.units.remove(&index),
        });
        (self.times, series.collect(), self.actions)
    }

    /// The unit that the file gives a signal.
    pub(crate) fn unit(&self, signal: usize) -> Option<&str> {
        self.metadata.as_ref()?.units.get(&signal).map(String::as_str)
    }

    /// The texts of a signal that holds text.
    pub(crate) fn states(&self, signal: usize) -> Option<&[String]> {
        self.metadata.as_ref()?.states.get(&signal).map(|states| &**states)
    }

    /// The text that a value of a signal stands for.
    pub(crate) fn state(&self, signal: usize, value: f64) -> Option<&str> {
        self.states(signal)?.get(state_index(value)?).map(String::as_str)
    }

    /// False for an empty cell, whose value is only filled in.
    pub(crate) fn is_sampled(&self, signal: usize, row: usize) -> bool {
        let sampled = self.metadata.as_ref().and_then(|metadata| metadata.sampled.get(&signal));
        sampled.and_then(|sampled| sampled.get(row)).is_none_or(|&is_sampled| is_sampled)
    }

    /// The rows for which [`Self::is_sampled`] is false.
    pub(crate) fn unsampled_rows(&self, signal: usize) -> impl Iterator<Item = usize> {
        let sampled = self.metadata.as_ref().and_then(|metadata| metadata.sampled.get(&signal));
        let rows = sampled.into_iter().flatten().enumerate();
        rows.filter_map(|(row, &is_sampled)| (!is_sampled).then_some(row))
    }
}
