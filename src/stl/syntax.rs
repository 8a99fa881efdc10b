//! A formula as it was written, before its names are looked up.

use std::ops::Range;

use crate::words::quoted;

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
    /// It ends with the place in the formula.
    pub cause: String,
}

impl Mistake {
    /// `offset` is in bytes.
    pub(super) fn new(name: &str, text: &str, offset: usize, cause: &str) -> Self {
        let character = 1 + text[..offset].chars().count();
        let cause = format!("{cause}, at character {character} of {}", quoted(text));
        Self { name: name.to_owned(), cause }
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
        Mistake::new(&self.name, &self.text, offset, cause)
    }
}

impl Item {
    pub fn operands(&self) -> usize {
        match self {
            Self::Number(_) | Self::Name(_) | Self::Text(_) => 0,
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
