//! Reads a text token by token, for the parsers of expressions and of temporal formulas.
//!
//! An error is only a cause. The cursor stays where that lies, so the caller can add the place.

use super::tokens::first_token;
use crate::words::quoted;

/// A parser recurses, so nesting is limited to keep it within the stack.
const MAX_DEPTH: usize = 200;
/// In bytes. Far above any real expression, also a generated one.
const MAX_LENGTH: usize = 1 << 20;

pub struct Cursor<'a> {
    text: &'a str,
    /// The unread part of `text`. It starts with no space.
    rest: &'a str,
    /// Where the last token ended.
    end: usize,
    depth: usize,
}

impl<'a> Cursor<'a> {
    /// Refuses a text that is too long. `what` is the message's word for it.
    pub fn new(text: &'a str, what: &str) -> Result<Self, String> {
        if text.len() > MAX_LENGTH {
            return Err(format!("the {what} is over the limit of {MAX_LENGTH} characters"));
        }
        Ok(Self { text, rest: text.trim_start(), end: 0, depth: 0 })
    }

    /// The text up to the end of the last token.
    pub fn consumed(&self) -> &'a str {
        &self.text[..self.end]
    }

    /// The text from the next token on.
    pub fn rest(&self) -> &'a str {
        self.rest
    }

    /// The byte at which the next token starts.
    pub fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    /// The next token, or "" at the end.
    pub fn token(&self) -> &'a str {
        first_token(self.rest)
    }

    /// Consumes `length` bytes, and the space after them.
    pub fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.end = self.offset() + length;
        self.rest = rest.trim_start();
        taken
    }

    /// Consumes `symbol` if it comes next, and returns whether it did.
    pub fn accept(&mut self, symbol: &str) -> bool {
        let is_next = self.rest.starts_with(symbol);
        if is_next {
            self.take(symbol.len());
        }
        is_next
    }

    /// Consumes a number if one comes next. It refuses one that is malformed or not finite.
    pub fn number(&mut self) -> Result<Option<f64>, String> {
        if !self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            return Ok(None);
        }
        let token = self.token();
        let Some(value) = token.parse().ok().filter(|value: &f64| value.is_finite()) else {
            return Err(format!("{} is not a number", quoted(token)));
        };
        self.take(token.len());
        Ok(Some(value))
    }

    /// Counts one more level of nesting, until [`Self::ascend`]. It refuses one too many.
    pub fn descend(&mut self) -> Result<(), String> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(format!(
                "brackets and operators are nested too deeply; the limit is {MAX_DEPTH} levels"
            ));
        }
        Ok(())
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    /// The cause for finding something other than `what`.
    pub fn expected(&self, what: &str) -> String {
        match self.token() {
            "" => format!("expected {what} but found the end"),
            found => format!("expected {what} but found {}", quoted(found)),
        }
    }
}

/// A cause with its place, which is this byte of `text`.
pub fn with_place(cause: &str, text: &str, offset: usize) -> String {
    let character = 1 + text[..offset].chars().count();
    format!("{cause}, at character {character} of {}", quoted(text))
}
