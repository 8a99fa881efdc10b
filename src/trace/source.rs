//! What a file tells about a trace beyond its numbers: text, empty cells and warnings.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::time_base::TimeBase;
use super::{Action, Kind, Output, Trace};

/// Stands for an empty cell until it is filled in.
pub const NOT_SAMPLED: f64 = f64::from_bits(f64::NAN.to_bits() + 1);

/// A text state is kept in the spare bits of a NaN, so that nothing can take it for a number.
pub fn state_value(code: usize) -> f64 {
    f64::from_bits(NOT_SAMPLED.to_bits() + 1 + code as u64)
}

/// The place of a state in its list, whether it is still kept in a NaN or has been numbered.
fn state_code(value: f64) -> Option<usize> {
    if value.is_nan() {
        value.to_bits().checked_sub(state_value(0).to_bits()).map(|code| code as usize)
    } else {
        Some(value as usize)
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Source {
    pub warnings: Vec<String>,
    pub time_base: TimeBase,
    /// The signals of the file that were not read.
    pub skipped: Vec<String>,
    /// By signal, for those that have them.
    states: BTreeMap<usize, Arc<[String]>>,
    sampled: BTreeMap<usize, Vec<bool>>,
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
}

impl Series {
    pub fn real(name: impl Into<String>, values: Vec<f64>) -> Self {
        Self { signal: Output::real(name), values, states: None, sampled: None }
    }

    /// Turns text into numbers: each state's place in `all`, which gets those that it lacks.
    pub fn number_states(&mut self, all: &mut indexmap::IndexSet<String>) {
        let own = self.states.iter().flat_map(|states| states.iter());
        let places: Vec<usize> = own.map(|state| all.insert_full(state.clone()).0).collect();
        for value in &mut self.values {
            let place = state_code(*value).and_then(|code| places.get(code));
            *value = place.map_or(f64::NAN, |&place| place as f64);
        }
    }

    /// Notes which rows are [`NOT_SAMPLED`], and gives them what the signal is read as there.
    pub(crate) fn fill_in(&mut self, times: &[f64]) {
        let values = &mut self.values;
        let sampled: Vec<bool> =
            values.iter().map(|value| value.to_bits() != NOT_SAMPLED.to_bits()).collect();
        let (mut before, mut after) = (None::<usize>, 0);
        for row in 0..values.len() {
            if sampled[row] {
                before = Some(row);
                continue;
            } else if after <= row {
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
    pub(crate) fn of_series(times: Vec<f64>, series: Vec<Series>, actions: Vec<Action>) -> Self {
        let (mut signals, mut columns, mut source) = (Vec::new(), Vec::new(), Source::default());
        for (place, Series { signal, values, states, sampled }) in series.into_iter().enumerate() {
            signals.push(signal);
            columns.push(values);
            source.states.extend(states.map(|states| (place, states)));
            source.sampled.extend(sampled.map(|sampled| (place, sampled)));
        }
        Self { signals: signals.into(), times, columns, actions, source: Some(source.into()) }
    }

    pub(crate) fn into_series(self) -> (Vec<f64>, Vec<Series>, Vec<Action>) {
        let mut source = self.source.unwrap_or_default();
        let columns = self.signals.iter().cloned().zip(self.columns).enumerate();
        let series = columns.map(|(place, (signal, values))| Series {
            signal,
            values,
            states: source.states.remove(&place),
            sampled: source.sampled.remove(&place),
        });
        (self.times, series.collect(), self.actions)
    }

    /// What had to be assumed or left out in order to read the file.
    pub fn warnings(&self) -> &[String] {
        self.source.as_ref().map_or(&[], |source| &source.warnings)
    }

    /// The signals of the file that the caller asked not to read.
    pub(crate) fn skipped(&self) -> &[String] {
        self.source.as_ref().map_or(&[], |source| &source.skipped)
    }

    /// The texts of a signal that holds text.
    pub(crate) fn states(&self, signal: usize) -> Option<&[String]> {
        self.source.as_ref()?.states.get(&signal).map(|states| &**states)
    }

    /// The text that a value of a signal stands for.
    pub(crate) fn state(&self, signal: usize, value: f64) -> Option<&str> {
        self.states(signal)?.get(state_code(value)?).map(String::as_str)
    }

    /// False for an empty cell, whose value is only filled in.
    pub(crate) fn is_sampled(&self, signal: usize, row: usize) -> bool {
        let sampled = self.source.as_ref().and_then(|source| source.sampled.get(&signal));
        sampled.and_then(|sampled| sampled.get(row)).is_none_or(|&is_sampled| is_sampled)
    }

    pub(crate) fn source_mut(&mut self) -> &mut Source {
        self.source.get_or_insert_default()
    }
}
