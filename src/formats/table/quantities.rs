//! Cells that have their unit with them, such as `1.5 V` and `500 mV`.

use std::collections::HashMap;

use super::number::{self, NumberReader};
use crate::trace::{Conversion, Unit};

/// Reads the cells of one column in one unit, whichever prefix each has.
pub struct QuantityReader {
    unit: String,
    /// From each other unit that a cell has had, since parsing one takes far longer than a number.
    conversions: HashMap<String, Conversion>,
}

impl QuantityReader {
    pub fn new(unit: &str) -> Self {
        Self { unit: unit.to_owned(), conversions: HashMap::new() }
    }

    /// The value of a cell, or `None` if it is no number in the unit. Only 0, NaN and infinity need
    /// no unit.
    pub fn read(
        &mut self,
        cell: &str,
        line: u64,
        numbers: &mut NumberReader,
    ) -> Result<Option<f64>, String> {
        let Some((number, own)) = number::with_unit(cell) else {
            return Ok(
                number::not_finite(cell).or(number::any(cell).filter(|value| !value.is_normal()))
            );
        };
        let value = numbers.read(number, line)?;
        if own == self.unit {
            return Ok(value);
        }
        Ok(value.zip(self.conversion(own)).map(|(value, conversion)| conversion.apply(value)))
    }

    fn conversion(&mut self, from: &str) -> Option<Conversion> {
        if let Some(&known) = self.conversions.get(from) {
            return Some(known);
        }
        let conversion = Unit::conversion(from, &self.unit)?;
        self.conversions.insert(from.to_owned(), conversion);
        Some(conversion)
    }
}
