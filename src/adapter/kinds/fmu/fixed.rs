//! The values that a campaign gives an FMU's parameters: numbers, arrays, items and texts.

use super::model_variable::{Causality, Content, ModelVariable};
use super::options::ParameterValue;
use super::setup::{Stage, TextAssignment};
use super::variables::{Selection, Variables};
use crate::trace::Kind;
use crate::words::{self, count, exact, quoted};

/// An error suggests at most so many elements of each array.
const SUGGESTED_ELEMENTS: usize = 1000;

#[derive(Debug, Default)]
pub struct FixedValues {
    pub numbers: Vec<FixedNumbers>,
    pub texts: Vec<TextAssignment>,
}

/// Values for the elements of a variable, from `first` on.
#[derive(Debug)]
pub struct FixedNumbers {
    pub variable: ModelVariable,
    pub first: usize,
    pub values: Vec<f64>,
}

impl FixedValues {
    /// Checks a value against the variable of this name, and keeps it. A dimension resizes its arrays.
    pub fn add(
        &mut self,
        variables: &mut Variables,
        name: &str,
        value: &ParameterValue,
    ) -> Result<(), String> {
        let can_be_set = |own: &ModelVariable| own.is_settable || own.causality == Causality::Input;
        let Selection { variable, element } = select(variables, "parameter", name, can_be_set)?;
        let shape = if element.is_some() { Vec::new() } else { variables.shape(variable) };
        let given = spread(value, &shape)?;
        match variable.content {
            Content::Number(_) => {
                let values = given.into_iter().map(|value| number(variable, value));
                let values = values.collect::<Result<Vec<_>, _>>()?;
                let variable = variable.clone();
                if let (true, [size]) = (variables.is_dimension(&variable), &values[..]) {
                    variable.element(variable.name.clone(), 0).check(*size)?;
                    variables.resize(variable.reference, *size as usize);
                }
                self.numbers.push(FixedNumbers { variable, first: element.unwrap_or(0), values });
            }
            Content::Text if given.len() == variables.length(variable) => {
                let texts: Vec<String> = given.iter().map(ToString::to_string).collect();
                if texts.iter().any(|text| text.contains('\0')) {
                    return Err("a text cannot hold the character 0".to_owned());
                }
                let reference = variable.reference;
                self.texts.push(TextAssignment { reference, stage: stage(variable), texts });
            }
            Content::Text => return Err("an array of texts is given whole, as a list".to_owned()),
            _ => {
                return Err(format!(
                    "{} is binary data or a clock, and cannot be set",
                    quoted(name)
                ));
            }
        }
        Ok(())
    }

    /// A warning for each variable that is given a value outside its declared bounds.
    pub fn out_of_bounds(&self) -> impl Iterator<Item = String> {
        self.numbers.iter().filter_map(|FixedNumbers { variable, values, .. }| {
            let declared = variable.element(variable.name.clone(), 0);
            values.iter().find_map(|&value| declared.check(value).err())
        })
    }

    /// Whether this element has been given a value.
    pub fn covers(&self, variable: &ModelVariable, element: usize) -> bool {
        let has_it = |fixed: &FixedNumbers| {
            fixed.variable.is_same_as(variable)
                && (fixed.first..fixed.first + fixed.values.len()).contains(&element)
        };
        let is_text = |fixed: &TextAssignment| {
            variable.content == Content::Text && fixed.reference == variable.reference
        };
        self.numbers.iter().any(has_it) || self.texts.iter().any(is_text)
    }
}

pub fn stage(variable: &ModelVariable) -> Stage {
    match variable.causality {
        Causality::StructuralParameter => Stage::Structure,
        Causality::Input => Stage::Inputs,
        _ => Stage::Parameters,
    }
}

/// Looks up a name among the variables that `fits` accepts, and their aliases. The error calls it a
/// `what`, and suggests those.
pub fn select<'a>(
    variables: &'a Variables,
    what: &str,
    name: &str,
    fits: impl Fn(&ModelVariable) -> bool,
) -> Result<Selection<'a>, String> {
    let found = variables.find(name).and_then(|Selection { variable, element }| {
        Some(Selection { variable: variables.or_alias(variable, &fits)?, element })
    });
    found.ok_or_else(|| {
        let names = variables.all().filter(|own| fits(own)).flat_map(|own| {
            let elements = 0..variables.length(own).min(SUGGESTED_ELEMENTS);
            elements.map(|element| variables.element_name(own, element))
        });
        format!("in the FMU: {}", words::unknown(what, name, names))
    })
}

/// A value for each element of an array of this shape, row by row: from one value for all, from a
/// flat list, or from a list of rows.
fn spread<'a>(
    value: &'a ParameterValue,
    shape: &[usize],
) -> Result<Vec<&'a ParameterValue>, String> {
    let length = shape.iter().fold(1_usize, |length, &size| length.saturating_mul(size));
    let is_list = |item: &ParameterValue| matches!(item, ParameterValue::List(_));
    match (value, shape) {
        _ if length > super::description::LONGEST_VECTOR => {
            Err("the array is too large".to_owned())
        }
        (ParameterValue::List(_), []) => Err("expected one value, found a list".to_owned()),
        (ParameterValue::List(items), [rows, inner @ ..]) => {
            let is_nested = items.iter().any(is_list);
            let expected = if is_nested { *rows } else { length };
            if items.len() != expected {
                let sizes: Vec<String> = shape.iter().map(ToString::to_string).collect();
                let found = count(items.len(), if is_nested { "row" } else { "value" });
                return Err(format!("the array has the size {}; found {found}", sizes.join(" × ")));
            }
            let inner = if is_nested { inner } else { &[] };
            let rows = items.iter().map(|item| spread(item, inner));
            Ok(rows.collect::<Result<Vec<_>, _>>()?.concat())
        }
        (single, _) => Ok(vec![single; length]),
    }
}

/// A number that the variable allows. A boolean and an item of an enumeration may be named.
fn number(variable: &ModelVariable, value: &ParameterValue) -> Result<f64, String> {
    let element = variable.element(variable.name.clone(), 0);
    let number = match value {
        ParameterValue::Text(name)
            if !variable.items.is_empty() && name.parse::<f64>().is_err() =>
        {
            let item = variable.items.iter().find(|(own, _)| own == name);
            let names = variable.items.iter().map(|(name, _)| name);
            item.ok_or_else(|| words::unknown("item", name, names))?.1
        }
        ParameterValue::Boolean(_) | ParameterValue::Text(_)
            if element.kind == Kind::Boolean && value.to_string().parse::<f64>().is_err() =>
        {
            let truth = value.to_string().to_lowercase().parse::<bool>();
            truth
                .map_err(|_| {
                    format!("expected true or false, found {}", quoted(&value.to_string()))
                })?
                .into()
        }
        // A flag or a model's file gives every value as text.
        ParameterValue::Text(text) => text.trim().parse().or_else(|_| value.number())?,
        other => other.number()?,
    };
    if !number.is_finite() {
        return Err(format!("{} is not a finite number", exact(number)));
    }
    variable.value_type().map_or(Ok(()), |own| own.check(number, &[]))?;
    Ok(number)
}
