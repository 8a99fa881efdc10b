//! From text to a list of operations in postfix order.

use super::cursor::{Cursor, with_place};
use super::tokens::{Binary, COMPARISON, POWER, is_name, leading_operator};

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
        let cursor = Cursor::new(text, "expression")?;
        let mut parser = Parser { cursor, items: Vec::new(), delays: Vec::new() };
        parser.whole().map_err(|cause| with_place(&cause, text, parser.cursor.offset()))?;
        Ok(Self { items: parser.items, delays: parser.delays })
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

/// A precedence-climbing parser.
struct Parser<'a> {
    cursor: Cursor<'a>,
    items: Vec<Item<'a>>,
    delays: Vec<DelayCall<'a>>,
}

impl<'a> Parser<'a> {
    fn whole(&mut self) -> Result<(), String> {
        self.expression(0)?;
        if self.cursor.rest().is_empty() { Ok(()) } else { Err(self.expected("an operator")) }
    }

    /// The cause for finding something other than `what`, with advice if it is another language's
    /// operator.
    fn expected(&self, what: &str) -> String {
        match FOREIGN.iter().find(|(foreign, _)| self.cursor.rest().starts_with(foreign)) {
            Some((foreign, ours)) => format!("write `{ours}` for `{}`", foreign.trim()),
            None => self.cursor.expected(what),
        }
    }

    /// Reads operands joined by operators that bind at least as tightly as `weakest`.
    fn expression(&mut self, weakest: u8) -> Result<(), String> {
        self.cursor.descend()?;
        self.operand()?;
        let mut previous = 0;
        while let Some((symbol, operator, precedence)) = leading_operator(self.cursor.rest()) {
            if precedence < weakest || self.cursor.rest().starts_with("**") {
                break;
            } else if previous == COMPARISON && precedence == COMPARISON {
                return Err("comparisons cannot be chained; write `a < x && x < b`".into());
            }
            self.cursor.take(symbol.len());
            // Only `^` groups to the right.
            self.expression(if precedence == POWER { POWER } else { precedence + 1 })?;
            self.items.push(Item::Binary(operator));
            previous = precedence;
        }
        self.cursor.ascend();
        Ok(())
    }

    /// Reads a number, a name, a call, a bracket, or a unary operator with its operand.
    fn operand(&mut self) -> Result<(), String> {
        let start = self.cursor.offset();
        let token = self.cursor.token();
        if self.cursor.accept("(") {
            self.expression(0)?;
            return self.close("`)`");
        } else if self.cursor.accept("+") {
            return self.expression(POWER);
        }
        let item = if self.cursor.accept("-") {
            self.expression(POWER)?;
            Item::Negate
        } else if self.cursor.accept("!") {
            self.expression(POWER)?;
            // C reads `!x > 1` as `(!x) > 1`, and Modelica as `!(x > 1)`.
            if self.cursor.rest().starts_with(['<', '>']) {
                return Err("`!` before a comparison needs brackets, as in `!(x > 1)`".into());
            }
            Item::Not
        } else if let Some(value) = self.cursor.number()? {
            Item::Number(value)
        } else if is_name(token) {
            self.cursor.take(token.len());
            if self.cursor.accept("(") { self.call(token, start)? } else { Item::Name(token) }
        } else {
            return Err(self.expected("a number, a name or `(`"));
        };
        self.items.push(item);
        Ok(())
    }

    /// Reads the rest of a call that began at the byte `start`, after its opening bracket.
    fn call(&mut self, name: &'a str, start: usize) -> Result<Item<'a>, String> {
        let starts = self.arguments()?;
        let count = starts.len();
        if let ("delay", &[argument, time]) = (name, &starts[..]) {
            let text = &self.cursor.consumed()[start..];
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
        while starts.is_empty() || self.cursor.accept(",") {
            starts.push(self.items.len());
            self.expression(0)?;
        }
        self.close("`,` or `)`").map(|()| starts)
    }

    fn close(&mut self, expected: &str) -> Result<(), String> {
        if self.cursor.accept(")") { Ok(()) } else { Err(self.expected(expected)) }
    }
}
