//! A formula as it was written, before its names are looked up.

use std::fmt;
use std::ops::Range;

use crate::error::{Error, Problem};
use crate::expr::with_place;
use crate::formats::yaml::Document;

/// A well-formed formula, in postfix order.
#[derive(Debug, Clone)]
pub struct Syntax {
    /// The name by which results and other formulas call it.
    pub name: String,
    pub text: String,
    /// What is legal but easy to misread.
    pub warnings: Vec<String>,
    /// Each with the bytes of `text` that it and its operands take up.
    pub(super) items: Vec<(Item, Range<usize>)>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Item {
    Number(f64),
    /// The length of a second in the trace's unit of time.
    Second,
    Name(String),
    /// Text in quotes, which a signal of text states is compared with.
    Text(String),
    /// A function, and how many arguments it was given.
    Call(String, usize),
    Negate,
    Not,
    Infix(Infix),
    /// Its operands are the two bounds and the body.
    Window(Quantifier, Direction),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Infix {
    Arithmetic(char),
    Compare(Relation),
    Logic(Connective),
    Iff,
    Xor,
    /// `until` or `since`. The two bounds stand between its other operands.
    Until(Direction),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Connective {
    And,
    Or,
    Implies,
}

/// Whether a body must hold at every time of a window, or at some time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantifier {
    Every,
    Some,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Future,
    Past,
}

/// What is wrong with a formula.
#[derive(Debug, Clone, PartialEq)]
pub struct Mistake {
    /// The formula's name.
    pub name: String,
    cause: String,
    /// The formula's text, and the byte of it at which the cause lies.
    place: Option<(String, usize)>,
}

impl Mistake {
    pub(super) fn of_whole(name: &str, cause: String) -> Self {
        Self { name: name.to_owned(), cause, place: None }
    }

    /// The error for a formula that stands under the keys of `section`. If it is from a document, the
    /// error has the line and the column of the cause.
    pub fn into_error(self, document: Option<&Document>, section: &[&str]) -> Error {
        let problem = |cause: &dyn fmt::Display| Problem::at(&[&self.name], cause).under(section);
        let Some(document) = document else { return problem(&self).into_error() };
        self.place
            .as_ref()
            .and_then(|(text, offset)| document.error_within(&problem(&self.cause), text, *offset))
            .unwrap_or_else(|| document.error(problem(&self)))
    }
}

/// The cause, and its place in the formula.
impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((text, offset)) = &self.place else { return f.write_str(&self.cause) };
        f.write_str(&with_place(&self.cause, text, *offset))
    }
}

impl Syntax {
    /// The names that it reads, other than functions.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.items.iter().filter_map(|(item, _)| match item {
            Item::Name(name) => Some(name.as_str()),
            _ => None,
        })
    }

    pub(super) fn mistake(&self, offset: usize, cause: &str) -> Mistake {
        let place = Some((self.text.clone(), offset));
        Mistake { name: self.name.clone(), cause: cause.to_owned(), place }
    }
}

impl Item {
    pub fn operands(&self) -> usize {
        match self {
            Self::Number(_) | Self::Second | Self::Name(_) | Self::Text(_) => 0,
            Self::Negate | Self::Not => 1,
            Self::Infix(Infix::Until(_)) => 4,
            Self::Infix(_) => 2,
            Self::Window(..) => 3,
            Self::Call(_, count) => *count,
        }
    }
}

impl Relation {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
            Self::Equal => "==",
            Self::Unequal => "!=",
        }
    }
}
