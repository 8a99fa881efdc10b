//! Brings a pair of signals to one unit.

use std::collections::HashMap;

use crate::trace::{Series, Trace, Unit};
use crate::words;

/// The signals whose units differ, as "name (test's unit against reference's)".
#[derive(Default)]
pub struct UnitDifferences {
    converted: Vec<String>,
    unconverted: Vec<String>,
}

impl UnitDifferences {
    /// Turns the test's values into the reference's unit, if the two differ only in a prefix.
    pub fn reconcile(&mut self, reference: &Series, test: &mut Series) {
        let (Some(to), Some(from)) = (&reference.unit, &test.unit) else { return };
        let name = &reference.signal.name;
        // In a name that is all capitals, `MV` may be millivolts too.
        let has_lost_case = from != to
            && from.eq_ignore_ascii_case(to)
            && [reference, test].iter().any(|series| {
                let name = &series.signal.name;
                Unit::in_name(name).is_some() && !name.contains(char::is_lowercase)
            });
        let is_text = reference.states.is_some() || test.states.is_some();
        match Unit::conversion(from, to) {
            Some(conversion) if conversion.changes_nothing() => {}
            Some(conversion) if !has_lost_case && !is_text => {
                self.converted.push(format!("{name} from {from} to {to}"));
                test.values.iter_mut().for_each(|value| *value = conversion.apply(*value));
            }
            _ => {
                self.unconverted.push(format!("{name} ({to} in the reference, {from} in the test)"))
            }
        }
    }

    pub fn note(&self) -> Option<String> {
        let list = words::list(&self.converted);
        (!list.is_empty()).then(|| format!("converted to the reference's units: {list}"))
    }

    pub fn warning(&self) -> Option<String> {
        let list = words::list(&self.unconverted);
        (!list.is_empty()).then(|| format!("the units differ, and are not converted: {list}"))
    }
}

/// Finds `U [mV]`, or a `U` that is in mV, for `U [V]`.
pub struct NamesWithoutUnits<'a> {
    trace: &'a Trace,
    /// `None` where two signals share a name.
    columns: HashMap<String, Option<usize>>,
}

impl<'a> NamesWithoutUnits<'a> {
    pub fn new(trace: &'a Trace) -> Self {
        let mut columns = HashMap::new();
        for (column, name) in trace.names().enumerate().filter(|(at, _)| trace.unit(*at).is_some())
        {
            columns.entry(key(name)).and_modify(|shared| *shared = None).or_insert(Some(column));
        }
        Self { trace, columns }
    }

    /// The only signal that has this name but for its unit, if that unit converts to `unit`.
    pub fn find(&self, name: &str, unit: &str) -> Option<usize> {
        let column = (*self.columns.get(&key(name))?)?;
        Unit::conversion(self.trace.unit(column)?, unit).map(|_| column)
    }
}

fn key(name: &str) -> String {
    without_unit(name).to_lowercase()
}

pub fn without_unit(name: &str) -> String {
    Unit::in_name(name).map_or_else(|| name.to_owned(), |(stem, _)| stem)
}
