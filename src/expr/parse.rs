//! From text to a list of operations in postfix order.

use super::op::Signs;
use crate::words::quoted;

/// The parser recurses, so nesting is limited to keep it within the stack.
const MAX_DEPTH: usize = 200;
/// In bytes. Far above any real expression, also a generated one.
const MAX_LENGTH: usize = 1 << 20;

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
const COMPARISON: u8 = 3;
const POWER: u8 = 6;

/// What people bring from other languages, and what to write here.
const FOREIGN: [(&str, &str); 9] = [
    ("**", "^"),
    ("=<", "<="),
    ("=>", ">="),
    ("=", "=="),
    ("~=", "!="),
    ("&", "&&"),
    ("|", "||"),
    ("and ", "&&"),
    ("or ", "||"),
];

/// One operand or operation of an expression.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Item<'a> {
    Number(f64),
    Name(&'a str),
    /// `in(name)`, with the name of a mode.
    InMode(&'a str),
    /// A function or table, and how many arguments it was given.
    Call(&'a str, usize),
    Negate,
    Not,
    Binary(Binary),
}

/// A well-formed expression in postfix order. Its names have not been looked up.
#[derive(Debug, Clone)]
pub struct Expression<'a> {
    pub(super) items: Vec<Item<'a>>,
    delays: Vec<DelayCall<'a>>,
}

/// A `delay(argument, time)`. The expression around it reads it as a name, which is its `text`.
#[derive(Debug, Clone)]
pub struct DelayCall<'a> {
    pub text: &'a str,
    pub argument: Expression<'a>,
    pub time: Expression<'a>,
}

impl<'a> Expression<'a> {
    /// Parses all of `text`. The error gives the cause and the character at which it was found.
    pub fn parse(text: &'a str) -> Result<Self, String> {
        if text.len() > MAX_LENGTH {
            return Err(format!("the expression is over the limit of {MAX_LENGTH} characters"));
        }
        let mut parser = Parser {
            text,
            rest: text.trim_start(),
            items: Vec::new(),
            delays: Vec::new(),
            depth: 0,
        };
        parser.expression(0)?;
        if parser.rest.is_empty() {
            Ok(Self { items: parser.items, delays: parser.delays })
        } else {
            Err(parser.expected("an operator"))
        }
    }

    /// Whether it has an `in(…)`.
    pub fn reads_mode(&self) -> bool {
        self.items.iter().any(|item| matches!(item, Item::InMode(_)))
            || self.delays.iter().any(|call| call.argument.reads_mode() || call.time.reads_mode())
    }

    /// All its delays, each after those that are within it.
    pub fn delays(&self) -> &[DelayCall<'a>] {
        &self.delays
    }

    /// The names that it reads, other than functions, tables and modes.
    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.items
            .iter()
            .filter_map(|item| if let Item::Name(name) = item { Some(*name) } else { None })
    }
}

/// Where each name, number and symbol of an expression stands.
pub fn tokens(text: &str) -> impl Iterator<Item = std::ops::Range<usize>> {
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

fn leading_operator(text: &str) -> Option<(&'static str, Binary, u8)> {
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

/// A precedence-climbing parser. `rest` is the unread part of `text`, and starts with no space.
struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    items: Vec<Item<'a>>,
    delays: Vec<DelayCall<'a>>,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// Consumes `length` bytes, and the space after them.
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    /// Consumes `symbol` if it comes next, and returns whether it did.
    fn accept(&mut self, symbol: &str) -> bool {
        let is_next = self.rest.starts_with(symbol);
        if is_next {
            self.take(symbol.len());
        }
        is_next
    }

    fn error(&self, cause: &str) -> String {
        let character = 1 + self.text[..self.text.len() - self.rest.len()].chars().count();
        format!("{cause}, at character {character} of {}", quoted(self.text))
    }

    /// The message for finding something other than `what`, with advice if it is another language's
    /// operator.
    fn expected(&self, what: &str) -> String {
        if let Some((foreign, ours)) =
            FOREIGN.iter().find(|(foreign, _)| self.rest.starts_with(foreign))
        {
            return self.error(&format!("write `{ours}` for `{}`", foreign.trim()));
        }
        let word = name_length(self.rest).max(number_length(self.rest));
        let found = match self.rest.chars().next() {
            None => "the end".to_owned(),
            Some(first) => quoted(&self.rest[..word.max(first.len_utf8())]),
        };
        self.error(&format!("expected {what} but found {found}"))
    }

    /// Reads operands joined by operators that bind at least as tightly as `weakest`.
    fn expression(&mut self, weakest: u8) -> Result<(), String> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.error(&format!(
                "brackets and operators are nested too deeply; the limit is {MAX_DEPTH} levels"
            )));
        }
        self.operand()?;
        let mut previous = 0;
        while let Some((symbol, operator, precedence)) = leading_operator(self.rest) {
            if precedence < weakest || self.rest.starts_with("**") {
                break;
            } else if (previous, precedence) == (COMPARISON, COMPARISON) {
                return Err(self.error("comparisons cannot be chained; write `a < x && x < b`"));
            }
            self.take(symbol.len());
            // Only `^` groups to the right.
            self.expression(if precedence == POWER { POWER } else { precedence + 1 })?;
            self.items.push(Item::Binary(operator));
            previous = precedence;
        }
        self.depth -= 1;
        Ok(())
    }

    /// Reads a number, a name, a call, a bracket, or a unary operator with its operand.
    fn operand(&mut self) -> Result<(), String> {
        let name = name_length(self.rest);
        let number = number_length(self.rest);
        if self.accept("(") {
            self.expression(0)?;
            return self.close("`)`");
        } else if self.accept("+") {
            return self.expression(POWER);
        }
        let item = if self.accept("-") {
            self.expression(POWER)?;
            Item::Negate
        } else if self.accept("!") {
            self.expression(POWER)?;
            // C reads `!x > 1` as `(!x) > 1`, and Modelica as `!(x > 1)`.
            if self.rest.starts_with(['<', '>']) {
                return Err(self.error("`!` before a comparison needs brackets, as in `!(x > 1)`"));
            }
            Item::Not
        } else if number > 0 {
            let value = self.rest[..number].parse().ok().filter(|value: &f64| value.is_finite());
            let value = value.ok_or_else(|| {
                self.error(&format!("{} is not a number", quoted(&self.rest[..number])))
            })?;
            self.take(number);
            Item::Number(value)
        } else if name > 0 {
            let from_name = self.rest;
            let name = self.take(name);
            if self.accept("(") { self.call(name, from_name)? } else { Item::Name(name) }
        } else {
            return Err(self.expected("a number, a name or `(`"));
        };
        self.items.push(item);
        Ok(())
    }

    /// Reads the rest of a call, after its opening bracket. `from_name` is the text from the
    /// call's start on.
    fn call(&mut self, name: &'a str, from_name: &'a str) -> Result<Item<'a>, String> {
        let starts = self.arguments()?;
        let count = starts.len();
        if let ("delay", &[argument, time]) = (name, &starts[..]) {
            let text = from_name[..from_name.len() - self.rest.len()].trim_end();
            let [time, argument] = [time, argument]
                .map(|start| Expression { items: self.items.split_off(start), delays: Vec::new() });
            self.delays.push(DelayCall { text, argument, time });
            return Ok(Item::Name(text));
        }
        if let ("in", 1, Some(&Item::Name(mode))) = (name, count, self.items.last()) {
            self.items.pop();
            return Ok(Item::InMode(mode));
        }
        Ok(Item::Call(name, count))
    }

    /// Reads a call's arguments and its closing bracket, and returns the first item of each.
    fn arguments(&mut self) -> Result<Vec<usize>, String> {
        let mut starts = Vec::new();
        while starts.is_empty() || self.accept(",") {
            starts.push(self.items.len());
            self.expression(0)?;
        }
        self.close("`,` or `)`").map(|()| starts)
    }

    fn close(&mut self, expected: &str) -> Result<(), String> {
        if self.accept(")") { Ok(()) } else { Err(self.expected(expected)) }
    }
}
