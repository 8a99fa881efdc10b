//! How the operators are written: our own spellings, and those of RTAMT and Breach.

use super::syntax::{Connective, Direction, Infix, Quantifier, Relation};
use crate::expr::first_token;

/// Precedences. A higher one binds more tightly.
pub const IMPLICATION: u8 = 1;
const UNTIL: u8 = 4;
pub const COMPARISON: u8 = 5;
pub const POWER: u8 = 8;

/// A symbol comes before any that is its prefix.
const SYMBOLS: [(&str, Infix); 20] = [
    ("<->", Infix::Iff),
    ("->", Infix::Logic(Connective::Implies)),
    ("=>", Infix::Logic(Connective::Implies)),
    ("||", Infix::Logic(Connective::Or)),
    ("|", Infix::Logic(Connective::Or)),
    ("&&", Infix::Logic(Connective::And)),
    ("&", Infix::Logic(Connective::And)),
    ("<=", Infix::Compare(Relation::AtMost)),
    (">=", Infix::Compare(Relation::AtLeast)),
    ("==", Infix::Compare(Relation::Equal)),
    ("!==", Infix::Compare(Relation::Unequal)),
    ("!=", Infix::Compare(Relation::Unequal)),
    ("~=", Infix::Compare(Relation::Unequal)),
    ("<", Infix::Compare(Relation::Less)),
    (">", Infix::Compare(Relation::Greater)),
    ("+", Infix::Arithmetic('+')),
    ("-", Infix::Arithmetic('-')),
    ("*", Infix::Arithmetic('*')),
    ("/", Infix::Arithmetic('/')),
    ("^", Infix::Arithmetic('^')),
];

/// RTAMT's units for bounds, each with how many of it make a second.
pub const TIME_UNITS: [(&str, f64); 4] = [("s", 1.0), ("ms", 1e3), ("us", 1e6), ("ns", 1e9)];

/// The operator that `text` starts with, and its length.
pub fn infix(text: &str) -> Option<(Infix, usize)> {
    if let Some((symbol, infix)) = SYMBOLS.iter().find(|(symbol, _)| text.starts_with(symbol)) {
        return Some((*infix, symbol.len()));
    }
    let word = first_token(text);
    let infix = match word {
        "implies" => Infix::Logic(Connective::Implies),
        "or" => Infix::Logic(Connective::Or),
        "and" => Infix::Logic(Connective::And),
        "iff" => Infix::Iff,
        "xor" => Infix::Xor,
        "until" | "until_" | "U" => Infix::Until(Direction::Future),
        "since" | "since_" | "S" => Infix::Until(Direction::Past),
        _ => return None,
    };
    Some((infix, word.len()))
}

pub fn precedence(infix: Infix) -> u8 {
    match infix {
        Infix::Logic(Connective::Implies) | Infix::Iff => IMPLICATION,
        Infix::Logic(Connective::Or) | Infix::Xor => 2,
        Infix::Logic(Connective::And) => 3,
        Infix::Until(_) => UNTIL,
        Infix::Compare(_) => COMPARISON,
        Infix::Arithmetic('+' | '-') => 6,
        Infix::Arithmetic('*' | '/') => 7,
        Infix::Arithmetic(_) => POWER,
    }
}

/// The weakest operator that may stand in the right operand of one with this precedence.
pub fn weakest_to_the_right(precedence: u8) -> u8 {
    let groups_to_the_right = matches!(precedence, IMPLICATION | UNTIL | POWER);
    if groups_to_the_right { precedence } else { precedence + 1 }
}

/// The temporal operator that `text` starts with. A signal may be called `F` or `G`, so such a word
/// is an operator only if bounds or an operand follow it.
pub fn window(text: &str) -> Option<(Quantifier, Direction)> {
    let word = first_token(text);
    let operator = match word.strip_suffix('_').unwrap_or(word) {
        "always" | "alw" | "G" => (Quantifier::Every, Direction::Future),
        "eventually" | "ev" | "F" => (Quantifier::Some, Direction::Future),
        "historically" | "hist" | "H" => (Quantifier::Every, Direction::Past),
        "once" | "O" => (Quantifier::Some, Direction::Past),
        _ => return None,
    };
    let rest = text[word.len()..].trim_start();
    let is_spelt_out = matches!(word, "always" | "eventually" | "historically" | "once");
    let has_bounds = rest.strip_prefix('[').is_some_and(|inside| {
        inside.find([',', ':', ']']).is_some_and(|end| !inside[end..].starts_with(']'))
    });
    let starts_operand = |c: char| c.is_alphanumeric() || "_(!`".contains(c);
    // In `G U > 0`, the `U` is a signal.
    let has_operand = rest.starts_with(starts_operand)
        && infix(rest).is_none_or(|(_, length)| {
            length == 1 && rest[1..].trim_start().starts_with(['<', '>', '=', '*', '/', '+'])
        });
    (is_spelt_out || has_bounds || has_operand).then_some(operator)
}
