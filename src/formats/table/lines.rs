//! A stream as lines, and a line as cells.
//!
//! The csv crate is no help here: it wants the separator beforehand, counts only `\n` as a line,
//! and cuts `a[1, 2]` in two.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::io::Read;

use crate::formats::diagnostic::Diagnostic;
use crate::formats::line_set::LineSet;

/// How much is read at once: enough to make few system calls, and little enough to stay in the
/// cache.
const CHUNK_BYTES: usize = 64 << 10;
/// A file without line breaks is refused before it fills the memory.
const MAX_LINE_BYTES: usize = 64 << 20;
/// In the order in which they are preferred. A space stands for any run of blanks.
pub const SEPARATORS: [u8; 5] = [b'\t', b';', b',', b'|', b' '];

pub struct LineReader<R> {
    input: R,
    buffer: Vec<u8>,
    /// Where the next line starts in `buffer`, and its number.
    start: usize,
    number: u64,
    has_ended: bool,
    skipped: LineSet,
}

impl<R: Read> LineReader<R> {
    pub fn new(input: R, skipped: LineSet) -> Self {
        Self { input, buffer: Vec::new(), start: 0, number: 1, has_ended: false, skipped }
    }

    /// The next line with its number. A line break in a quoted cell does not end it.
    pub fn next(&mut self) -> Result<Option<(u64, &[u8])>, Diagnostic> {
        if !self.skipped.is_empty() {
            self.skip()?;
        }
        loop {
            let rest = &self.buffer[self.start..];
            match line_end(rest) {
                // One byte more tells `\r` from `\r\n`.
                Some((length, breaks)) if length + 1 < rest.len() || self.has_ended => {
                    let Self { start, number, .. } = *self;
                    let ending = if rest[length..].starts_with(b"\r\n") { 2 } else { 1 };
                    self.start += rest.len().min(length + ending);
                    self.number += 1 + breaks;
                    let line = &self.buffer[start..start + length];
                    return Ok((start < self.buffer.len()).then_some((number, line)));
                }
                None if self.has_ended || rest.len() > MAX_LINE_BYTES => {
                    return Err(Diagnostic::at(self.number, "a quote is not closed"));
                }
                _ if rest.len() > MAX_LINE_BYTES => {
                    let cause =
                        format!("the line is over the limit of {} MiB", MAX_LINE_BYTES >> 20);
                    return Err(Diagnostic::at(self.number, cause));
                }
                _ => self.refill()?,
            }
        }
    }

    /// Moves past the lines that are not to be read. A quote in one of them means nothing.
    #[cold]
    fn skip(&mut self) -> Result<(), Diagnostic> {
        while self.skipped.contains(self.number) {
            let rest = &self.buffer[self.start..];
            match memchr::memchr2(b'\n', b'\r', rest) {
                Some(length) if length + 1 < rest.len() || self.has_ended => {
                    self.start += length + if rest[length..].starts_with(b"\r\n") { 2 } else { 1 };
                    self.number += 1;
                }
                _ if self.has_ended => {
                    self.start = self.buffer.len();
                    break;
                }
                end => {
                    self.start += end.unwrap_or(rest.len());
                    self.refill()?;
                }
            }
        }
        Ok(())
    }

    /// Drops the lines that have been given out, and reads on. The buffer at least doubles, so that
    /// a long line is not scanned too often.
    fn refill(&mut self) -> Result<(), Diagnostic> {
        self.buffer.drain(..std::mem::take(&mut self.start));
        let wanted = CHUNK_BYTES.max(self.buffer.len());
        let read = self.input.by_ref().take(wanted as u64).read_to_end(&mut self.buffer);
        self.has_ended = read.map_err(Diagnostic::unreadable)? < wanted;
        Ok(())
    }
}

/// The first line's length, and how many breaks its quoted cells hold. `None` inside a quote.
fn line_end(bytes: &[u8]) -> Option<(usize, u64)> {
    let mut at = 0;
    let mut breaks = 0;
    let is_comment = LazyCell::new(|| comment_mark(bytes).is_some());
    while let Some(offset) = memchr::memchr3(b'\n', b'\r', b'"', &bytes[at..]) {
        at += offset;
        if bytes[at] != b'"' {
            return Some((at, breaks));
        }
        let before = bytes[..at].iter().rfind(|&&byte| byte != b' ');
        if before.is_none_or(|byte| SEPARATORS.contains(byte)) && !*is_comment {
            let quoted = &bytes[at..=at + closing_quote(&bytes[at..])?];
            let is_break =
                |pair: &&[u8]| pair[0] == b'\n' || (pair[0] == b'\r' && pair[1] != b'\n');
            breaks += quoted.windows(2).filter(is_break).count() as u64;
            at += quoted.len() - 1;
        }
        at += 1;
    }
    Some((bytes.len(), breaks))
}

/// The index of the quote that closes the one at the start. A doubled quote is text.
fn closing_quote(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr::memchr(b'"', &bytes[at..])?;
        if bytes.get(at + 1) != Some(&b'"') {
            return Some(at);
        }
        at += 2;
    }
}

/// If the line starts with the mark of a comment, the index just after that mark.
pub fn comment_mark(line: &[u8]) -> Option<usize> {
    let text = line.trim_ascii_start();
    let mark =
        ["#", "//", "%", "```"].into_iter().find(|mark| text.starts_with(mark.as_bytes()))?;
    Some(line.len() - text.len() + mark.len())
}

/// Without the blanks, NULs, end-of-file marks and byte-order marks at either end.
pub fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\x1A' | '\u{FEFF}'))
}

/// The cells of a line, trimmed and without their quotes. A separator in brackets is text.
pub fn cells(line: &str, separator: u8) -> Vec<Cow<'_, str>> {
    let is_blank = |c: char| c == ' ' || (c == '\t' && separator != b'\t');
    let ends_cell = |byte: u8| byte == separator || (separator == b' ' && byte == b'\t');
    let mut cells = Vec::new();
    let mut rest = if separator == b' ' { trim(line) } else { line };
    let mut heed_brackets = true;
    loop {
        rest = rest.trim_start_matches(is_blank);
        let quoted = rest.starts_with('"').then(|| closing_quote(rest.as_bytes())).flatten();
        let from = quoted.unwrap_or(0);
        let after = &rest.as_bytes()[from..];
        let outside = heed_brackets.then(|| end_outside_brackets(after, ends_cell)).flatten();
        // Looking again for a bracket that never closes would take quadratic time.
        heed_brackets = outside.is_some();
        let end = outside.or_else(|| after.iter().position(|&byte| ends_cell(byte)));
        let end = from + end.unwrap_or(after.len());
        cells.push(unquoted(&rest[..end], quoted));
        match rest.get(end + 1..) {
            Some(more) => rest = more,
            None => return cells,
        }
    }
}

/// The text of a cell. `closing` is where a quote that opens the cell is closed. The quotes are kept if
/// more text follows them.
fn unquoted(cell: &str, closing: Option<usize>) -> Cow<'_, str> {
    let Some(closing) = closing.filter(|&closing| trim(&cell[closing + 1..]).is_empty()) else {
        return trim(cell).into();
    };
    let text = trim(&cell[1..closing]);
    if text.contains('"') { text.replace("\"\"", "\"").into() } else { text.into() }
}

/// Where the cell ends if separators in brackets do not count. `None` if a bracket is left open.
fn end_outside_brackets(bytes: &[u8], ends_cell: impl Fn(u8) -> bool) -> Option<usize> {
    let mut depth = 0_usize;
    for (at, &byte) in bytes.iter().enumerate() {
        match byte {
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            _ if depth == 0 && ends_cell(byte) => return Some(at),
            _ => {}
        }
    }
    (depth == 0).then_some(bytes.len())
}
