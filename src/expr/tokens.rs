//! The names, numbers and operators that expressions are written with.

use std::ops::Range;

use super::op::Signs;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Binary {
    Or,
    And,
    Compare(Signs),
    Add,
    Sub,
    Mul,
    Div,
    Pow,
}

/// Each symbol with its operator and its precedence; a higher one binds more tightly. A symbol
/// comes before any that is its prefix.
const OPERATORS: [(&str, Binary, u8); 13] = [
    ("||", Binary::Or, 1),
    ("&&", Binary::And, 2),
    ("<=", Binary::Compare(Signs::AT_MOST), COMPARISON),
    (">=", Binary::Compare(Signs::AT_LEAST), COMPARISON),
    ("==", Binary::Compare(Signs::EQUAL), COMPARISON),
    ("!=", Binary::Compare(Signs::UNEQUAL), COMPARISON),
    ("<", Binary::Compare(Signs::LESS), COMPARISON),
    (">", Binary::Compare(Signs::GREATER), COMPARISON),
    ("+", Binary::Add, 4),
    ("-", Binary::Sub, 4),
    ("*", Binary::Mul, 5),
    ("/", Binary::Div, 5),
    ("^", Binary::Pow, POWER),
];
pub const COMPARISON: u8 = 3;
pub const POWER: u8 = 6;

/// Where each name, number and symbol of an expression stands.
pub fn tokens(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let rest = text[end..].trim_start();
        let first_character = rest.chars().next()?.len_utf8();
        let symbol = leading_operator(rest).map_or(0, |(symbol, ..)| symbol.len());
        let length = first_character.max(symbol).max(name_length(rest)).max(number_length(rest));
        let start = text.len() - rest.len();
        end = start + length;
        Some(start..end)
    })
}

/// The name, number or symbol that `text` starts with, or "" at its end.
pub fn first_token(text: &str) -> &str {
    tokens(text).next().map_or("", |token| &text[token])
}

/// The entry of the operator that `text` starts with.
pub fn leading_operator(text: &str) -> Option<(&'static str, Binary, u8)> {
    OPERATORS.into_iter().find(|(symbol, ..)| text.starts_with(symbol))
}

pub fn is_name(text: &str) -> bool {
    !text.is_empty() && name_length(text) == text.len()
}

/// The length of the name that `text` starts with, or 0. A name may have dots in it, as the signals
/// of other tools do.
fn name_length(text: &str) -> usize {
    if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return 0;
    }
    text.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '.')).unwrap_or(text.len())
}

/// The length of what looks like a number at the start of `text`, or 0.
fn number_length(text: &str) -> usize {
    let digits = |from: usize| {
        from + text[from..].bytes().take_while(|b| b.is_ascii_digit() || *b == b'.').count()
    };
    let mantissa = digits(0);
    match text.as_bytes()[mantissa..] {
        _ if mantissa == 0 => 0,
        [b'e' | b'E', b'0'..=b'9', ..] => digits(mantissa + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(mantissa + 2),
        _ => mantissa,
    }
}
