//! From the text of a formula to its [`Syntax`].

use super::spelling::{self, COMPARISON, IMPLICATION, POWER, TIME_UNITS};
use super::syntax::{Direction, Infix, Item, Mistake, Quantifier, Syntax};
use crate::expr::is_name;
use crate::words::quoted;

/// The limits of a model's expressions. The parser recurses, so nesting must stay within the stack.
const MAX_DEPTH: usize = 200;
const MAX_LENGTH: usize = 1 << 20;

impl Syntax {
    /// Parses all of `text`, as the formula that is called `name`.
    pub fn parse(name: &str, text: &str) -> Result<Self, Mistake> {
        if text.len() > MAX_LENGTH {
            let cause = format!("the formula is over the limit of {MAX_LENGTH} characters");
            return Err(Mistake::of_whole(name, cause));
        }
        let syntax = Self {
            name: name.to_owned(),
            text: text.to_owned(),
            warnings: Vec::new(),
            items: Vec::new(),
        };
        let mut parser = Parser { text, rest: text.trim_start(), end: 0, depth: 0, syntax };
        parser.expression(0)?;
        if parser.rest.is_empty() { Ok(parser.syntax) } else { Err(parser.expected("an operator")) }
    }
}

/// A temporal operator outside all brackets, which a reader may take to reach further than it does.
#[derive(Clone, Copy)]
struct Open<'a> {
    word: &'a str,
    is_always: bool,
    has_bracketed_body: bool,
}

/// A precedence-climbing parser. `rest` is the unread part of `text`, and starts with no space.
struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    /// Where the last token ended.
    end: usize,
    depth: usize,
    syntax: Syntax,
}

impl<'a> Parser<'a> {
    fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    /// Consumes `length` bytes, and the space after them.
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.end = self.offset() + length;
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

    fn require(&mut self, symbol: &str, expected: &str) -> Result<(), Mistake> {
        if self.accept(symbol) { Ok(()) } else { Err(self.expected(expected)) }
    }

    /// Adds an item whose text runs from `start` to the last token.
    fn push(&mut self, item: Item, start: usize) {
        self.syntax.items.push((item, start..self.end));
    }

    fn error(&self, cause: &str) -> Mistake {
        self.syntax.mistake(self.offset(), cause)
    }

    fn expected(&self, what: &str) -> Mistake {
        match spelling::first_token(self.rest) {
            "" => self.error(&format!("expected {what} but found the end")),
            "=" => self.error("write `==` for `=`"),
            "*" if self.text[..self.end].ends_with('*') => self.error("write `^` for `**`"),
            found => self.error(&format!("expected {what} but found {}", quoted(found))),
        }
    }

    /// Reads operands joined by operators that bind at least as tightly as `weakest`.
    fn expression(&mut self, weakest: u8) -> Result<Option<Open<'a>>, Mistake> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(self.error(&format!(
                "brackets and operators are nested too deeply; the limit is {MAX_DEPTH} levels"
            )));
        }
        let start = self.offset();
        let mut open = self.operand()?;
        let mut previous = 0;
        while let Some((operator, length)) = spelling::infix(self.rest) {
            let precedence = spelling::precedence(operator);
            if precedence < weakest {
                break;
            } else if previous == COMPARISON && precedence == COMPARISON {
                return Err(self.error("comparisons cannot be chained; write `a < x and x < b`"));
            } else if let Some(open) = open {
                self.check_reach(open, precedence, length)?;
            }
            self.take(length);
            if matches!(operator, Infix::Until(_)) {
                self.bounds()?;
            }
            let on_the_right = self.expression(spelling::weakest_to_the_right(precedence))?;
            open = open.filter(|open| open.is_always).or(on_the_right).or(open);
            self.push(Item::Infix(operator), start);
            previous = precedence;
        }
        self.depth -= 1;
        Ok(open)
    }

    /// Tools differ in what `always p -> q` means, so it is refused. They agree on `always p and q`,
    /// but people do not, so it gets a warning. The infix operator comes next, and is `length` long.
    fn check_reach(
        &mut self,
        open: Open<'_>,
        precedence: u8,
        length: usize,
    ) -> Result<(), Mistake> {
        let word = open.word;
        let (infix, after) = self.rest.split_at(length);
        let choices = format!("write `{word} (p {infix} q)` or `({word} p) {infix} q`");
        if precedence == IMPLICATION && (open.is_always || !open.has_bracketed_body) {
            return Err(self.error(&format!("`{word} p {infix} q` is ambiguous; {choices}")));
        }
        let is_plain = open.has_bracketed_body || spelling::window(after.trim_start()).is_some();
        if !is_plain && self.syntax.warnings.is_empty() {
            let warning = format!("`{word}` reaches only as far as `{infix}`; {choices}");
            self.syntax.warnings.push(warning);
        }
        Ok(())
    }

    /// Reads a value, a call, a bracket, or a prefix operator with its operand.
    fn operand(&mut self) -> Result<Option<Open<'a>>, Mistake> {
        let start = self.offset();
        let token = spelling::first_token(self.rest);
        if let Some((quantifier, direction)) = spelling::window(self.rest) {
            self.take(token.len());
            self.bounds()?;
            let has_bracketed_body = self.rest.starts_with('(');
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
                self.take(1);
                self.expression(0)?;
                return self.require(")", "`)`").map(|()| None);
            }
            "+" => {
                self.take(1);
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
        self.take(token.len());
        let open = self.expression(weakest)?;
        if token == "!" && self.rest.starts_with(['<', '>']) && !self.rest.starts_with("<->") {
            return Err(self.error("`!` before a comparison needs brackets, as in `!(x > 1)`"));
        }
        self.push(item, start);
        Ok(open)
    }

    /// Reads a number, a name, a text or a call, which starts with `token`.
    fn value(&mut self, token: &'a str) -> Result<Item, Mistake> {
        if token.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            let number = token.parse().ok().filter(|number: &f64| number.is_finite());
            let number =
                number.ok_or_else(|| self.error(&format!("{} is not a number", quoted(token))))?;
            self.take(token.len());
            return Ok(Item::Number(number));
        }
        if matches!(token, "`" | "\"" | "'") {
            let length = self.rest[1..].find(token);
            let length = length.ok_or_else(|| self.error("this quote is never closed"))?;
            let inside = self.take(length + 2)[1..=length].to_owned();
            return Ok(if token == "`" { Item::Name(inside) } else { Item::Text(inside) });
        }
        if !is_name(token) || matches!(token, "and" | "or" | "implies" | "until" | "since") {
            return Err(self.expected("a number, a name or `(`"));
        }
        let name = self.take(token.len() + subscript_length(&self.rest[token.len()..])).to_owned();
        if self.accept("(") {
            return Ok(Item::Call(name, self.arguments()?));
        }
        // Breach writes a signal as `x[t]`.
        self.accept("[t]");
        Ok(Item::Name(name))
    }

    /// Reads a call's arguments and its closing bracket, and returns how many there are.
    fn arguments(&mut self) -> Result<usize, Mistake> {
        let mut count = 0;
        while count == 0 || self.accept(",") {
            self.expression(0)?;
            count += 1;
        }
        self.require(")", "`,` or `)`").map(|()| count)
    }

    /// Reads `[a, b]` or `[a:b]` as two operands. If there is none, they are 0 and infinity.
    fn bounds(&mut self) -> Result<(), Mistake> {
        if !self.accept("[") {
            self.push(Item::Number(0.0), self.end);
            self.push(Item::Number(f64::INFINITY), self.end);
            return Ok(());
        }
        self.bound()?;
        if !self.accept(":") {
            self.require(",", "`,` between the two bounds")?;
        }
        self.bound()?;
        self.require("]", "`]`")
    }

    fn bound(&mut self) -> Result<(), Mistake> {
        let start = self.offset();
        let token = spelling::first_token(self.rest);
        if matches!(token, "inf" | "Inf") {
            self.take(token.len());
            self.push(Item::Number(f64::INFINITY), start);
            return Ok(());
        }
        self.expression(COMPARISON + 1)?;
        let next = spelling::first_token(self.rest);
        if let Some((unit, per_second)) = TIME_UNITS.into_iter().find(|(unit, _)| *unit == next) {
            self.take(unit.len());
            self.push(Item::Second, start);
            self.push(Item::Infix(Infix::Arithmetic('*')), start);
            self.push(Item::Number(per_second), start);
            self.push(Item::Infix(Infix::Arithmetic('/')), start);
        }
        Ok(())
    }
}

/// The length of the `[2]` or `[1,2]` that `text` starts with, or 0. It is part of a signal's name.
fn subscript_length(text: &str) -> usize {
    let Some(inside) = text.strip_prefix('[') else { return 0 };
    let digits = inside.bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b',').count();
    if digits > 0 && inside[digits..].starts_with(']') { digits + 2 } else { 0 }
}
