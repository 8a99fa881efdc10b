//! MATLAB's values, whichever version of the file they come from.

use std::borrow::Cow;

use super::numbers::Numbers;
use crate::trace::Kind;

/// The variables of a file, or the fields of a structure.
pub type Fields<'a> = Vec<(Cow<'a, str>, Value<'a>)>;

pub enum Value<'a> {
    Array(Array<'a>),
    /// The rows of a character array, without their padding.
    Text(Vec<String>),
    /// The elements of a structure array. A plain structure is an array of one.
    Structures(Vec<Fields<'a>>),
    Cells(Vec<Value<'a>>),
    /// An object, with the name of its class.
    Object(Cow<'a, str>),
    /// Anything else, in the words of a warning: "complex arrays".
    Other(&'static str),
}

/// Real numbers or logical values, column by column.
pub struct Array<'a> {
    /// At least two. Their product is the count of the numbers.
    pub sizes: Vec<usize>,
    pub kind: Kind,
    pub numbers: Numbers<'a>,
}

impl Array<'_> {
    /// Whether at most one of its sizes is more than 1.
    pub fn is_vector(&self) -> bool {
        self.sizes.contains(&self.numbers.len()) && self.numbers.len() > 0
    }

    /// How many numbers apart two neighbours along an axis are.
    pub fn stride(&self, axis: usize) -> usize {
        self.sizes[..axis].iter().product()
    }
}

/// The value of a field.
pub fn field<'v, 'a>(fields: &'v Fields<'a>, name: &str) -> Option<&'v Value<'a>> {
    fields.iter().find(|(known, _)| known == name).map(|(_, value)| value)
}
