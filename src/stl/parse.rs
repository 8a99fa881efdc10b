//! From the text of a formula to its [`Syntax`].

use std::ops::Range;

use super::spelling::{self, COMPARISON, IMPLICATION, POWER, TIME_UNITS};
use super::syntax::{Direction, Infix, Item, Mistake, Quantifier, Syntax};
use crate::expr::{Cursor, is_name};

impl Syntax {
    /// Parses all of `text`, as the formula that is called `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self, Mistake> {
        let cursor =
            Cursor::new(text, "formula").map_err(|cause| Mistake::of_whole(name, cause))?;
        let syntax = Self {
            name: name.to_owned(),
            text: text.to_owned(),
            warnings: Vec::new(),
            items: Vec::new(),
        };
        let mut parser = Parser { cursor, syntax };
        parser.whole().map_err(|cause| parser.syntax.mistake(parser.cursor.offset(), &cause))?;
        Ok(parser.syntax)
    }
}

/// A temporal operator outside all brackets, which a reader may take to reach further than it does.
#[derive(Clone, Copy)]
struct Open<'a> {
    word: &'a str,
    is_always: bool,
    has_bracketed_body: bool,
}

/// A precedence-climbing parser.
struct Parser<'a> {
    cursor: Cursor<'a>,
    syntax: Syntax,
}

impl<'a> Parser<'a> {
    fn whole(&mut self) -> Result<(), String> {
        self.expression(0)?;
        if self.cursor.rest().is_empty() { Ok(()) } else { Err(self.expected("an operator")) }
    }

    fn require(&mut self, symbol: &str, expected: &str) -> Result<(), String> {
        if self.cursor.accept(symbol) { Ok(()) } else { Err(self.expected(expected)) }
    }

    /// Adds an item whose text runs from `start` to the last token.
    fn push(&mut self, item: Item, start: usize) {
        self.syntax.items.push((item, start..self.cursor.consumed().len()));
    }

    /// The cause for finding something other than `what`, with advice if it is another language's
    /// operator.
    fn expected(&self, what: &str) -> String {
        match self.cursor.token() {
            "=" => "write `==` for `=`".into(),
            "*" if self.cursor.consumed().ends_with('*') => "write `^` for `**`".into(),
            _ => self.cursor.expected(what),
        }
    }

    /// Reads operands joined by operators that bind at least as tightly as `weakest`.
    fn expression(&mut self, weakest: u8) -> Result<Option<Open<'a>>, String> {
        self.cursor.descend()?;
        let start = self.cursor.offset();
        let mut open = self.operand()?;
        let mut previous = 0;
        while let Some((operator, length)) = spelling::infix(self.cursor.rest()) {
            let precedence = spelling::precedence(operator);
            if precedence < weakest {
                break;
            } else if previous == COMPARISON && precedence == COMPARISON {
                return Err("comparisons cannot be chained; write `a < x and x < b`".into());
            } else if let Some(open) = open {
                self.check_reach(open, precedence, length)?;
            }
            let left_end = self.cursor.consumed().len();
            let symbol = self.cursor.take(length);
            if matches!(operator, Infix::Until(_)) {
                self.bounds()?;
            }
            let right_start = self.cursor.offset();
            let on_the_right = self.expression(spelling::weakest_to_the_right(precedence))?;
            if symbol == "=>" {
                self.check_arrow(left_end..right_start);
            }
            open = open.filter(|open| open.is_always).or(on_the_right).or(open);
            self.push(Item::Infix(operator), start);
            previous = precedence;
        }
        self.cursor.ascend();
        Ok(open)
    }

    /// Tools differ in what `always p -> q` means, so it is refused. They agree on `always p and q`,
    /// but people do not, so it gets a warning. The infix operator comes next, and is `length` long.
    fn check_reach(&mut self, open: Open<'_>, precedence: u8, length: usize) -> Result<(), String> {
        let word = open.word;
        let (infix, after) = self.cursor.rest().split_at(length);
        let choices = format!("write `{word} (p {infix} q)` or `({word} p) {infix} q`");
        if precedence == IMPLICATION && (open.is_always || !open.has_bracketed_body) {
            return Err(format!("`{word} p {infix} q` is ambiguous; {choices}"));
        }
        let is_plain = open.has_bracketed_body || spelling::window(after.trim_start()).is_some();
        if !is_plain && self.syntax.warnings.is_empty() {
            let warning = format!("`{word}` reaches only as far as `{infix}`; {choices}");
            self.syntax.warnings.push(warning);
        }
        Ok(())
    }

    /// Warns of `y => limit`, which may be a slip for `>=`. The `=>` stands in `gap`, and both its
    /// operands have been read.
    fn check_arrow(&mut self, gap: Range<usize>) {
        const WARNING: &str = "`=>` is an implication; write `->` for that, or `>=` to compare";
        let Syntax { items, warnings, .. } = &mut self.syntax;
        // Items come in the order in which they end, so those beside the gap are among the last.
        let latest = || items.iter().rev().take_while(|(_, span)| span.end >= gap.start);
        let left = latest().filter(|(_, span)| span.end == gap.start);
        let right = latest().filter(|(_, span)| span.start == gap.end);
        if could_be_compared(left.map(|(item, _)| item))
            && could_be_compared(right.map(|(item, _)| item))
            && !warnings.iter().any(|given| given == WARNING)
        {
            warnings.push(WARNING.to_owned());
        }
    }

    /// Reads a value, a call, a bracket, or a prefix operator with its operand.
    fn operand(&mut self) -> Result<Option<Open<'a>>, String> {
        let start = self.cursor.offset();
        let token = self.cursor.token();
        if let Some((quantifier, direction)) = spelling::window(self.cursor.rest()) {
            self.cursor.take(token.len());
            self.bounds()?;
            let has_bracketed_body = self.cursor.rest().starts_with('(');
            let inner = self.expression(COMPARISON)?;
            self.push(Item::Window(quantifier, direction), start);
            return Ok(Some(Open {
                word: token,
                is_always: quantifier == Quantifier::Every && direction == Direction::Future,
                has_bracketed_body: inner
                    .map_or(has_bracketed_body, |open| open.has_bracketed_body),
            }));
        }
        let (item, weakest) = match token {
            "(" => {
                self.cursor.take(1);
                self.expression(0)?;
                return self.require(")", "`)`").map(|()| None);
            }
            "+" => {
                self.cursor.take(1);
                return self.expression(POWER);
            }
            "-" => (Item::Negate, POWER),
            "!" => (Item::Not, POWER),
            "not" => (Item::Not, COMPARISON),
            _ => {
                let item = self.value(token)?;
                self.push(item, start);
                return Ok(None);
            }
        };
        self.cursor.take(token.len());
        let open = self.expression(weakest)?;
        // RTAMT reads `!x == 3` as `!(x == 3)`, and C as `(!x) == 3`.
        if token == "!"
            && matches!(spelling::infix(self.cursor.rest()), Some((Infix::Compare(_), _)))
        {
            return Err("`!` before a comparison needs brackets, as in `!(x > 1)`".into());
        }
        self.push(item, start);
        Ok(open)
    }

    /// Reads a number, a name, a text or a call, which starts with `token`.
    fn value(&mut self, token: &'a str) -> Result<Item, String> {
        if let Some(number) = self.cursor.number()? {
            return Ok(Item::Number(number));
        }
        if matches!(token, "`" | "\"" | "'") {
            let length = self.cursor.rest()[1..].find(token);
            let length = length.ok_or("this quote is never closed")?;
            let inside = self.cursor.take(length + 2)[1..=length].to_owned();
            return Ok(if token == "`" { Item::Name(inside) } else { Item::Text(inside) });
        }
        if !is_name(token) || matches!(token, "and" | "or" | "implies" | "until" | "since") {
            return Err(self.expected("a number, a name or `(`"));
        }
        let subscript = subscript_length(&self.cursor.rest()[token.len()..]);
        let name = self.cursor.take(token.len() + subscript).to_owned();
        if self.cursor.accept("(") {
            return Ok(Item::Call(name, self.arguments()?));
        }
        // Breach writes a signal as `x[t]`.
        self.cursor.accept("[t]");
        Ok(Item::Name(name))
    }

    /// Reads a call's arguments and its closing bracket, and returns how many there are.
    fn arguments(&mut self) -> Result<usize, String> {
        let mut count = 0;
        while count == 0 || self.cursor.accept(",") {
            self.expression(0)?;
            count += 1;
        }
        self.require(")", "`,` or `)`").map(|()| count)
    }

    /// Reads `[a, b]` or `[a:b]` as two operands. If there is none, they are 0 and infinity.
    fn bounds(&mut self) -> Result<(), String> {
        if !self.cursor.accept("[") {
            let here = self.cursor.consumed().len();
            self.push(Item::Number(0.0), here);
            self.push(Item::Number(f64::INFINITY), here);
            return Ok(());
        }
        self.bound()?;
        if !self.cursor.accept(":") {
            self.require(",", "`,` between the two bounds")?;
        }
        self.bound()?;
        self.require("]", "`]`")
    }

    fn bound(&mut self) -> Result<(), String> {
        let start = self.cursor.offset();
        let token = self.cursor.token();
        if matches!(token, "inf" | "Inf") {
            self.cursor.take(token.len());
            self.push(Item::Number(f64::INFINITY), start);
            return Ok(());
        }
        self.expression(COMPARISON + 1)?;
        let next = self.cursor.token();
        if let Some((unit, per_second)) = TIME_UNITS.into_iter().find(|(unit, _)| *unit == next) {
            if let Some((Item::Infix(Infix::Arithmetic('+' | '-')), sum)) = self.syntax.items.last()
                && sum.start == start
            {
                return Err(format!("a unit is for the whole bound; write `(a + b) {unit}`"));
            }
            self.cursor.take(unit.len());
            self.push(Item::Second, start);
            self.push(Item::Infix(Infix::Arithmetic('*')), start);
            self.push(Item::Number(per_second), start);
            self.push(Item::Infix(Infix::Arithmetic('/')), start);
        }
        Ok(())
    }
}

/// Whether the items that touch an operator from one side give a number, which a comparison could take.
fn could_be_compared<'i>(items: impl Iterator<Item = &'i Item>) -> bool {
    let mut has_number = false;
    for item in items {
        match item {
            Item::Infix(Infix::Compare(_)) => return false,
            Item::Call(function, _) if function == "rise" || function == "fall" => {}
            Item::Name(_) | Item::Number(_) | Item::Call(..) | Item::Negate => has_number = true,
            Item::Infix(Infix::Arithmetic(_)) => has_number = true,
            _ => {}
        }
    }
    has_number
}

/// The length of the `[2]` or `[1,2]` that `text` starts with, or 0. It is part of a signal's name.
fn subscript_length(text: &str) -> usize {
    let Some(inside) = text.strip_prefix('[') else { return 0 };
    let digits = inside.bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b',').count();
    if digits > 0 && inside[digits..].starts_with(']') { digits + 2 } else { 0 }
}
