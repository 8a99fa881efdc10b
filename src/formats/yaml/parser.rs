//! From YAML events to a tree, within limits. The only file that knows saphyr-parser.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexMap;
use saphyr_parser::{Event, Marker, Parser, ScalarStyle, ScanError, StrInput, Tag};

use super::tree::{Content, Node, Position};
use crate::error::Error;
use crate::words::quoted;

/// The limit on nesting. Reading is recursive, so this keeps it from overflowing the stack.
const MAX_DEPTH: usize = 64;
/// The limit on the values in a document once its aliases are expanded.
const MAX_VALUES: usize = 2_000_000;
/// Text counts as one more value for this many bytes, so aliases cannot multiply long text either.
const BYTES_PER_VALUE: usize = 32;
/// The anchor that saphyr-parser gives a value which has none.
const NO_ANCHOR: usize = 0;

/// Why a text is not a document that we read.
pub struct SyntaxError {
    position: Position,
    cause: String,
    source: Option<Box<ScanError>>,
}

type Parsed<T> = Result<T, SyntaxError>;

impl SyntaxError {
    fn new(position: Position, cause: impl Into<String>) -> Self {
        Self { position, cause: cause.into(), source: None }
    }

    pub fn in_file(self, path: &Path) -> Error {
        let error = Error::input(format!("{}:{}: {}", path.display(), self.position, self.cause));
        match self.source {
            Some(source) => error.caused_by(*source),
            None => error,
        }
    }
}

impl From<ScanError> for SyntaxError {
    fn from(source: ScanError) -> Self {
        let position = position_of(*source.marker());
        let error = match source.info() {
            info if info.contains("recursion limit") => too_deep(position),
            info if info.contains("tag") => tagged(position),
            info => Self::new(position, format!("not valid YAML: {info}")),
        };
        Self { source: Some(Box::new(source)), ..error }
    }
}

fn position_of(marker: Marker) -> Position {
    Position { line: marker.line().max(1), column: marker.col() + 1 }
}

/// Undoes what copying from a web page or a chat adds: a code fence, and no-break spaces where YAML
/// needs plain ones. Every character keeps its line and column.
fn without_paste_debris(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for line in text.split_inclusive(['\n', '\r']) {
        let is_fence = line.starts_with("```");
        for c in line.chars().filter(|c| !is_fence || matches!(c, '\n' | '\r')) {
            let follows_mark = plain.ends_with(['\n', '\r', ' ', ':', ',', '-', '{', '[']);
            plain.push(if c == '\u{A0}' && follows_mark { ' ' } else { c });
        }
    }
    plain
}

/// The one document of a text, with its aliases and merge keys resolved.
pub fn parse(text: &str) -> Parsed<Node> {
    let text = without_paste_debris(text);
    let mut builder =
        TreeBuilder { parser: Parser::new_from_str(&text), anchors: HashMap::new(), values: 0 };
    let mut root = None;
    loop {
        let (event, position) = builder.next()?;
        let node = match event {
            Event::StreamEnd => break,
            Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd => continue,
            event => builder.node(event, position, 0)?,
        };
        // An empty document, such as a stray `---` leaves, does not count.
        if matches!(node.content, Content::Null) {
            continue;
        }
        if root.is_some() {
            let cause = "a second document starts here; keep one in a file";
            return Err(SyntaxError::new(position, cause));
        }
        root = Some(node);
    }
    root.ok_or_else(|| SyntaxError::new(Position::START, "the file is empty"))
}

struct TreeBuilder<'a> {
    parser: Parser<'a, StrInput<'a>>,
    /// Each anchored node, with the number of values that it expands to.
    anchors: HashMap<usize, (Node, usize)>,
    /// How many values there have been so far, with aliases expanded.
    values: usize,
}

impl<'a> TreeBuilder<'a> {
    fn next(&mut self) -> Parsed<(Event<'a>, Position)> {
        let Some(next) = self.parser.next_event() else {
            return Ok((Event::StreamEnd, Position::START));
        };
        let (event, span) = next?;
        Ok((event, position_of(span.start)))
    }

    /// Reads the whole value that starts with `event`.
    fn node(&mut self, event: Event<'a>, position: Position, depth: usize) -> Parsed<Node> {
        if depth > MAX_DEPTH {
            return Err(too_deep(position));
        }
        let before = self.values;
        let start = match &event {
            Event::Alias(anchor) => {
                self.anchors.get(anchor).map_or(position, |(node, _)| node.start)
            }
            _ => position,
        };
        let (value, anchor) = match event {
            Event::Alias(anchor) => (self.alias(anchor, position, depth)?, NO_ANCHOR),
            Event::Scalar(text, style, anchor, tag) => {
                refuse_tag(tag.as_deref(), position)?;
                self.count(text.len() / BYTES_PER_VALUE, position)?;
                let is_null = style == ScalarStyle::Plain && matches!(&*text, "" | "~" | "null");
                (if is_null { Content::Null } else { Content::Scalar(text.into()) }, anchor)
            }
            Event::SequenceStart(anchor, tag) => {
                refuse_tag(tag.as_deref(), position)?;
                (self.list(depth)?, anchor)
            }
            Event::MappingStart(anchor, tag) => {
                refuse_tag(tag.as_deref(), position)?;
                (self.map(depth)?, anchor)
            }
            _ => return Err(SyntaxError::new(position, "not valid YAML: a value is missing")),
        };
        self.count(1, position)?;
        let node = Node { position, start, content: value };
        if anchor != NO_ANCHOR {
            self.anchors.insert(anchor, (node.clone(), self.values - before));
        }
        Ok(node)
    }

    /// What an alias stands for. It counts against the limits as if it were written out.
    fn alias(&mut self, anchor: usize, position: Position, depth: usize) -> Parsed<Content> {
        let Some((node, values)) = self.anchors.get(&anchor).cloned() else {
            let cause = "this alias refers to a value that contains itself";
            return Err(SyntaxError::new(position, cause));
        };
        self.count(values, position)?;
        if depth + node.height() > MAX_DEPTH {
            return Err(too_deep(position));
        }
        Ok(node.content)
    }

    /// Counts more values against the limit.
    fn count(&mut self, values: usize, position: Position) -> Parsed<()> {
        self.values += values;
        if self.values > MAX_VALUES {
            let cause = format!(
                "with its aliases expanded, the file is over the limit of {MAX_VALUES} values"
            );
            return Err(SyntaxError::new(position, cause));
        }
        Ok(())
    }

    fn list(&mut self, depth: usize) -> Parsed<Content> {
        let mut items = Vec::new();
        loop {
            match self.next()? {
                (Event::SequenceEnd, _) => return Ok(Content::List(items.into())),
                (event, position) => items.push(self.node(event, position, depth + 1)?),
            }
        }
    }

    fn map(&mut self, depth: usize) -> Parsed<Content> {
        let mut entries: IndexMap<Arc<str>, Node> = IndexMap::new();
        loop {
            let (key, position) = match self.next()? {
                (Event::MappingEnd, _) => break,
                (event, position) => (self.node(event, position, depth + 1)?.content, position),
            };
            let Content::Scalar(key) = key else {
                return Err(SyntaxError::new(position, "a key must be a name"));
            };
            let (event, value_position) = self.next()?;
            let value = self.node(event, value_position, depth + 1)?;
            if let Some((_, previous)) =
                entries.last().filter(|_| matches!(value.content, Content::Null))
            {
                refuse_cut_expression(previous)?;
            }
            if let Some(first) = entries.insert(key.clone(), Node { position, ..value }) {
                let cause = format!(
                    "the key {} is repeated; it is first given on line {}",
                    quoted(&key),
                    first.position.line
                );
                return Err(SyntaxError::new(position, cause));
            }
        }
        if let Some(merged) = entries.shift_remove("<<") {
            merge(&mut entries, &merged)?;
        }
        Ok(Content::Map(entries.into()))
    }
}

/// Adds the entries of a map, or of a list of maps, whose keys are not there yet.
fn merge(entries: &mut IndexMap<Arc<str>, Node>, source: &Node) -> Parsed<()> {
    match &source.content {
        Content::List(sources) => sources.iter().try_for_each(|source| merge(entries, source)),
        Content::Map(others) => {
            for (key, node) in others.iter() {
                entries.entry(key.clone()).or_insert_with(|| node.clone());
            }
            Ok(())
        }
        _ => Err(SyntaxError::new(source.position, "`<<` takes a map or a list of maps")),
    }
}

/// YAML reads `{ y: min(a, b) }` as `y: "min(a"` and a key `b)` with no value.
fn refuse_cut_expression(node: &Node) -> Parsed<()> {
    match &node.content {
        Content::Scalar(text) if text.matches('(').count() > text.matches(')').count() => {
            let cause = format!(
                "inside {{ }} a comma ends the value, which leaves {}; put the expression in quotes",
                quoted(text)
            );
            Err(SyntaxError::new(node.position, cause))
        }
        _ => Ok(()),
    }
}

/// YAML reads `guard: ! open` as `open` with a tag. Dropping the tag would flip the guard.
fn refuse_tag(tag: Option<&Tag>, position: Position) -> Parsed<()> {
    if tag.is_some_and(|tag| !tag.is_yaml_core_schema()) { Err(tagged(position)) } else { Ok(()) }
}

fn tagged(position: Position) -> SyntaxError {
    SyntaxError::new(position, "YAML takes a leading `!` for a tag; put the expression in quotes")
}

fn too_deep(position: Position) -> SyntaxError {
    SyntaxError::new(
        position,
        format!("lists and maps are nested too deeply; the limit is {MAX_DEPTH} levels"),
    )
}
