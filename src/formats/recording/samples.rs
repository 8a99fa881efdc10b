//! The values of one signal, as a reader decodes them.

use indexmap::IndexSet;

use super::remarks::Remarks;
use crate::formats::budget::with_room;
use crate::formats::read_options::ReadOptions;
use crate::formats::text;
use crate::trace::{Kind, NOT_SAMPLED, Output, Series, state_index, state_value};
use crate::words::{exact, quoted};

/// No set of states is larger. A signal with more is free text, such as a log.
const MAX_STATES: usize = 1 << 20;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Sample<'a> {
    Real(f64),
    Whole(i128),
    Text(&'a str),
    /// One that the file marks as not valid.
    Invalid,
}

impl Sample<'_> {
    /// The nearest float, or NaN if it is no number.
    pub fn number(self) -> f64 {
        match self {
            Self::Real(value) => value,
            // The processor converts 64 bits by itself, which is several times faster.
            Self::Whole(value) => i64::try_from(value).map_or(value as f64, |value| value as f64),
            Self::Text(_) | Self::Invalid => f64::NAN,
        }
    }

    /// Whether it is a whole number that a float rounds.
    pub fn is_rounded(self) -> bool {
        matches!(self, Self::Whole(value)
            if value.unsigned_abs() >> f64::MANTISSA_DIGITS != 0 && self.number() as i128 != value)
    }
}

pub struct Samples {
    name: String,
    /// Whether the user has said that it holds text.
    is_text: bool,
    values: Vec<f64>,
    states: IndexSet<String>,
    has_numbers: bool,
    has_rounded: bool,
    has_invalid: bool,
}

impl Samples {
    pub fn new(name: String, rows: usize, options: &ReadOptions<'_>) -> Result<Self, String> {
        Ok(Self {
            is_text: options.holds_text(&name),
            name,
            values: with_room(rows)?,
            states: IndexSet::new(),
            has_numbers: false,
            has_rounded: false,
            has_invalid: false,
        })
    }

    pub fn push(&mut self, sample: Sample<'_>) -> Result<(), String> {
        let value = match sample {
            Sample::Invalid => {
                self.has_invalid = true;
                NOT_SAMPLED
            }
            Sample::Text(text) => self.state(text)?,
            Sample::Real(value) if self.is_text => self.state(&exact(value))?,
            Sample::Whole(value) if self.is_text => self.state(&value.to_string())?,
            // The spare bits of a NaN are cleared, since a trace keeps text states in them.
            Sample::Real(value) if value.is_nan() => f64::NAN,
            Sample::Real(_) | Sample::Whole(_) => {
                self.has_numbers = true;
                self.has_rounded |= sample.is_rounded();
                sample.number()
            }
        };
        self.values.push(value);
        Ok(())
    }

    fn state(&mut self, text: &str) -> Result<f64, String> {
        let known = self.states.get_index_of(text);
        let index = known.unwrap_or_else(|| self.states.insert_full(text.to_owned()).0);
        if index >= MAX_STATES {
            let name = quoted(&self.name);
            return Err(format!("{name} has over {MAX_STATES} texts; leave it out with --ignore"));
        }
        Ok(state_value(index))
    }

    /// Puts a number in the place of each text, by the index of that text.
    fn replace_states(&mut self, number: impl Fn(usize) -> f64) {
        for value in self.values.iter_mut().filter(|value| value.is_nan()) {
            *value = state_index(*value).map_or(*value, &number);
        }
        self.states.clear();
    }

    /// The signal, with its invalid samples still to be filled in. `kind` is that of its numbers.
    /// Texts that are all `true` or `false` are booleans, as in a table.
    pub fn finish(mut self, kind: Kind, unit: Option<String>, remarks: &mut Remarks) -> Series {
        if self.has_invalid {
            remarks.add("samples that are marked invalid count as not sampled", &self.name);
        }
        if self.has_rounded {
            let text = "the last digits of whole numbers with more than 15 are not compared, unless --text names the signal";
            remarks.add(text, &self.name);
        }
        if self.has_numbers && !self.states.is_empty() {
            let text = "texts among numbers are read as NaN, unless --text names the signal";
            remarks.add(text, &self.name);
            self.replace_states(|_| f64::NAN);
        }
        // In the place of its unit, CANape writes the default text of its table.
        let unit = unit.filter(|_| self.states.is_empty());
        let truths: Option<Vec<bool>> =
            self.states.iter().map(|state| text::boolean(state)).collect();
        let kind = match truths {
            _ if self.states.is_empty() => kind,
            Some(truths) if !self.is_text => {
                self.replace_states(|state| f64::from(truths[state]));
                Kind::Boolean
            }
            // Text counts as integers, so that it is held between rows.
            _ => Kind::Integer,
        };
        let states = (!self.states.is_empty()).then(|| self.states.into_iter().collect());
        let signal = Output { name: self.name, kind };
        Series { signal, values: self.values, states, sampled: None, unit }
    }
}
