//! The parameters, inputs and outputs of an interface.

use std::collections::HashSet;
use std::sync::Arc;

use serde::Deserialize;

use crate::error::Problem;
use crate::words::{self, exact, quoted};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    #[default]
    Real,
    Integer,
    Boolean,
}

/// The name and the kind of a signal that is recorded.
#[derive(Debug, Clone, PartialEq)]
pub struct Output {
    pub name: String,
    pub kind: Kind,
}

impl Output {
    pub fn real(name: impl Into<String>) -> Self {
        Self { name: name.into(), kind: Kind::Real }
    }

    /// Refuses names that could not be the columns of one trace file.
    pub fn check_all(outputs: &[Self]) -> Result<(), Problem> {
        let mut seen = HashSet::new();
        for Self { name, .. } in outputs {
            if name == "time" || name == "action" {
                let cause = format!("`{name}` is a column of every trace; choose another name");
                return Err(Problem::at(&[name], cause));
            }
            if name.is_empty() || name.trim() != name {
                let cause = "an output's name may not be empty, or start or end with a space";
                return Err(Problem::new(cause));
            }
            if !seen.insert(name) {
                return Err(Problem::new(format!("the output {} is listed twice", quoted(name))));
            }
        }
        Ok(())
    }
}

/// A parameter or an input, with the values that it may take.
#[derive(Debug, Clone, PartialEq)]
pub struct Variable {
    pub name: String,
    pub low: f64,
    pub high: f64,
    /// The value that it has in a case which does not set it.
    pub nominal: f64,
    pub kind: Kind,
    /// The items of an enumeration. It takes no other values.
    pub items: Option<Arc<[f64]>>,
}

impl Variable {
    /// A variable whose nominal value is the one nearest to 0. The range is not checked.
    pub fn new(name: impl Into<String>, (low, high): (f64, f64), kind: Kind) -> Self {
        // `clamp` would panic on a range that is the wrong way round.
        let nominal = if low > 0.0 {
            low
        } else if high < 0.0 {
            high
        } else {
            0.0
        };
        Self { name: name.into(), low, high, nominal, kind, items: None }
    }

    pub fn unbounded(name: String) -> Self {
        Self::new(name, (f64::NEG_INFINITY, f64::INFINITY), Kind::Real)
    }

    /// Where the variable of this name is in a list. The error calls it a `what`.
    pub fn position(variables: &[Self], what: &str, name: &str) -> Result<usize, String> {
        let names = || variables.iter().map(|variable| &variable.name);
        names().position(|known| known == name).ok_or_else(|| words::unknown(what, name, names()))
    }

    /// Refuses a range that makes no sense for the kind, and a nominal value outside it.
    pub fn check_declaration(&self) -> Result<(), Problem> {
        self.check_range().map_err(|cause| Problem::at(&[&self.name, "range"], cause))?;
        self.check(self.nominal).map_err(|cause| Problem::at(&[&self.name, "nominal"], cause))
    }

    fn check_range(&self) -> Result<(), &'static str> {
        let Self { low, high, kind, .. } = *self;
        let takes_any_value = low == f64::NEG_INFINITY && high == f64::INFINITY;
        if low.is_nan() || high.is_nan() {
            Err("the ends of a range must be numbers, not NaN")
        } else if low > high {
            Err("a range is [lowest, highest]; these are the wrong way round")
        } else if !takes_any_value && !(high - low).is_finite() {
            Err("the range is too wide to compute with")
        } else if kind != Kind::Real && (low.trunc() != low || high.trunc() != high) {
            Err("this type needs whole numbers as the ends of its range")
        } else if kind == Kind::Boolean && (low < 0.0 || high > 1.0) {
            Err("a boolean is 0 or 1")
        } else {
            Ok(())
        }
    }

    /// Whether the value is in the range, and whole or an item if the kind asks for that.
    pub fn admits(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
            && (self.kind == Kind::Real || value.fract() == 0.0)
            && self.items.as_ref().is_none_or(|items| items.contains(&value))
    }

    /// As [`Self::admits`], with the reason for a refusal.
    pub fn check(&self, value: f64) -> Result<(), String> {
        if self.admits(value) {
            return Ok(());
        }
        if self.items.is_some() {
            let items = words::list(self.items_in_range().map(exact));
            return Err(format!("{} is no item of {}: {items}", exact(value), quoted(&self.name)));
        }
        let whole = if self.kind == Kind::Real { "" } else { "a whole number " };
        let range = format!("[{}, {}]", exact(self.low), exact(self.high));
        Err(format!(
            "{} is not {whole}in the range {range} of {}",
            exact(value),
            quoted(&self.name)
        ))
    }

    /// The admitted value nearest to `value`.
    pub fn nearest(&self, value: f64) -> f64 {
        let value = if self.kind == Kind::Real { value } else { value.round() };
        let value = value.clamp(self.low, self.high);
        let nearer = |a: &f64, b: &f64| (a - value).abs().total_cmp(&(b - value).abs());
        self.items_in_range().min_by(nearer).unwrap_or(value)
    }

    fn items_in_range(&self) -> impl Iterator<Item = f64> {
        let items = self.items.as_deref().unwrap_or_default().iter().copied();
        items.filter(|item| (self.low..=self.high).contains(item))
    }

    /// Whether it has both ends. An FMU may declare only one.
    pub fn is_bounded(&self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }
}
