//! From YAML events to a tree, within limits. The only file that knows the YAML parser.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use indexmap::IndexMap;
use saphyr_parser::{Event, Marker, Parser, ScalarStyle, StrInput, Tag};

use crate::words::quoted;

const DEEPEST: usize = 64;
/// The most values in a document once its aliases are expanded.
const MOST_VALUES: usize = 2_000_000;
/// Text counts as one more value for this many bytes, so aliases cannot multiply long text either.
const BYTES_PER_VALUE: usize = 32;

#[derive(Debug, Clone, Copy)]
pub struct Place {
    line: usize,
    column: usize,
}

impl From<Marker> for Place {
    fn from(marker: Marker) -> Self {
        Self { line: marker.line().max(1), column: marker.col() + 1 }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

#[derive(Debug, Clone)]
pub struct Node {
    /// Where the value starts or, in a map, its key.
    place: Place,
    pub value: Value,
}

#[derive(Debug, Clone)]
pub enum Value {
    Null,
    /// Text as written. What it means is up to the type that reads it.
    Scalar(Arc<str>),
    List(Arc<[Node]>),
    Map(Arc<IndexMap<Arc<str>, Node>>),
}

impl Node {
    /// The nearest place to a path of keys, and the path as a person writes it.
    pub fn locate(&self, keys: &[String]) -> (Place, String) {
        let (mut node, mut place, mut shown) = (Some(self), self.place, String::new());
        for key in keys {
            node = match node.map(|n| &n.value) {
                Some(Value::List(items)) => {
                    shown += &format!("[{key}]");
                    key.parse().ok().and_then(|i: usize| items.get(i))
                }
                other => {
                    shown += if shown.is_empty() { "" } else { "." };
                    shown.extend(key.chars().take(80));
                    if let Some(Value::Map(entries)) = other {
                        entries.get(key.as_str())
                    } else {
                        None
                    }
                }
            };
            place = node.map_or(place, |n| n.place);
        }
        (place, shown)
    }
}

type Parsed<T> = Result<T, (Place, String)>;

/// Undoes what copying from a web page or a chat adds: a code fence, and no-break spaces where YAML
/// needs plain ones. Every character keeps its line and column.
fn unpasted(text: &str) -> String {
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

pub fn parse(text: &str) -> Parsed<Node> {
    let text = unpasted(text);
    let mut reader =
        Reader { parser: Parser::new_from_str(&text), anchors: HashMap::new(), values: 0 };
    let mut root = None;
    loop {
        match reader.next()? {
            (Event::StreamEnd, _) => break,
            (Event::StreamStart | Event::DocumentStart(_) | Event::DocumentEnd, _) => {}
            (event, place) => match (reader.node(event, place, 0)?, &root) {
                (Node { value: Value::Null, .. }, _) => {}
                (node, None) => root = Some(node),
                (_, Some(_)) => {
                    return Err((
                        place,
                        "a second document starts here; keep one in a file".into(),
                    ));
                }
            },
        }
    }
    root.ok_or_else(|| (Place { line: 1, column: 1 }, "the file is empty".into()))
}

struct Reader<'a> {
    parser: Parser<'a, StrInput<'a>>,
    /// Each anchored node, with the number of values that it expands to.
    anchors: HashMap<usize, (Node, usize)>,
    values: usize,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Parsed<(Event<'a>, Place)> {
        match self.parser.next_event() {
            Some(Ok((event, span))) => Ok((event, span.start.into())),
            Some(Err(e)) if e.info().contains("recursion limit") => {
                Err(too_deep((*e.marker()).into()))
            }
            Some(Err(e)) if e.info().contains("tag") => Err(tagged((*e.marker()).into())),
            Some(Err(e)) => Err(((*e.marker()).into(), format!("not valid YAML: {}", e.info()))),
            None => Ok((Event::StreamEnd, Place { line: 1, column: 1 })),
        }
    }

    fn node(&mut self, event: Event<'a>, place: Place, depth: usize) -> Parsed<Node> {
        if depth > DEEPEST {
            return Err(too_deep(place));
        }
        let before = self.values;
        let (value, anchor) = match event {
            Event::Alias(id) => {
                let (node, values) = self.anchors.get(&id).cloned().ok_or_else(|| {
                    (place, "this alias refers to a value that contains itself".to_owned())
                })?;
                self.count(values, place)?;
                if depth + height(&node) > DEEPEST {
                    return Err(too_deep(place));
                }
                (node.value, 0)
            }
            Event::Scalar(text, style, anchor, tag) => {
                untagged(tag.as_deref(), place)?;
                self.count(text.len() / BYTES_PER_VALUE, place)?;
                let null = style == ScalarStyle::Plain && matches!(&*text, "" | "~" | "null");
                (if null { Value::Null } else { Value::Scalar(text.into()) }, anchor)
            }
            Event::SequenceStart(anchor, tag) => {
                untagged(tag.as_deref(), place)?;
                (self.list(depth)?, anchor)
            }
            Event::MappingStart(anchor, tag) => {
                untagged(tag.as_deref(), place)?;
                (self.map(depth)?, anchor)
            }
            _ => return Err((place, "not valid YAML: a value is missing".into())),
        };
        self.count(1, place)?;
        let node = Node { place, value };
        if anchor != 0 {
            self.anchors.insert(anchor, (node.clone(), self.values - before));
        }
        Ok(node)
    }

    fn count(&mut self, values: usize, place: Place) -> Parsed<()> {
        self.values += values;
        if self.values > MOST_VALUES {
            let cause = format!(
                "with its aliases expanded, the file is over the limit of {MOST_VALUES} values"
            );
            return Err((place, cause));
        }
        Ok(())
    }

    fn list(&mut self, depth: usize) -> Parsed<Value> {
        let mut items = Vec::new();
        loop {
            match self.next()? {
                (Event::SequenceEnd, _) => return Ok(Value::List(items.into())),
                (event, place) => items.push(self.node(event, place, depth + 1)?),
            }
        }
    }

    fn map(&mut self, depth: usize) -> Parsed<Value> {
        let mut entries: IndexMap<Arc<str>, Node> = IndexMap::new();
        loop {
            let (key, place) = match self.next()? {
                (Event::MappingEnd, _) => break,
                (event, place) => (self.node(event, place, depth + 1)?.value, place),
            };
            let Value::Scalar(key) = key else {
                return Err((place, "a key must be a name".into()));
            };
            let (event, value_place) = self.next()?;
            let value = self.node(event, value_place, depth + 1)?.value;
            if let Some((_, previous)) = entries.last().filter(|_| matches!(value, Value::Null)) {
                whole_expression(previous)?;
            }
            if let Some(first) = entries.insert(key.clone(), Node { place, value }) {
                let cause = format!(
                    "the key {} is repeated; it is first given on line {}",
                    quoted(&key),
                    first.place.line
                );
                return Err((place, cause));
            }
        }
        if let Some(merged) = entries.shift_remove("<<") {
            merge(&mut entries, &merged)?;
        }
        Ok(Value::Map(entries.into()))
    }
}

fn merge(entries: &mut IndexMap<Arc<str>, Node>, source: &Node) -> Parsed<()> {
    match &source.value {
        Value::List(sources) => sources.iter().try_for_each(|source| merge(entries, source)),
        Value::Map(others) => {
            for (key, node) in others.iter() {
                entries.entry(key.clone()).or_insert_with(|| node.clone());
            }
            Ok(())
        }
        _ => Err((source.place, "`<<` takes a map or a list of maps".into())),
    }
}

fn height(node: &Node) -> usize {
    match &node.value {
        Value::List(items) => 1 + items.iter().map(height).max().unwrap_or(0),
        Value::Map(entries) => 1 + entries.values().map(height).max().unwrap_or(0),
        _ => 0,
    }
}

/// YAML reads `{ y: min(a, b) }` as `y: "min(a"` and a key `b)` with no value.
fn whole_expression(node: &Node) -> Parsed<()> {
    match &node.value {
        Value::Scalar(text) if text.matches('(').count() > text.matches(')').count() => {
            let cause = format!(
                "inside {{ }} a comma ends the value, which leaves {}; put the expression in quotes",
                quoted(text)
            );
            Err((node.place, cause))
        }
        _ => Ok(()),
    }
}

/// YAML reads `guard: ! open` as `open` with a tag. Dropping the tag would flip the guard.
fn untagged(tag: Option<&Tag>, place: Place) -> Parsed<()> {
    if tag.is_some_and(|tag| !tag.is_yaml_core_schema()) { Err(tagged(place)) } else { Ok(()) }
}

fn tagged(place: Place) -> (Place, String) {
    (place, "YAML takes a leading `!` for a tag; put the expression in quotes".into())
}

fn too_deep(place: Place) -> (Place, String) {
    (place, format!("lists and maps are nested too deeply; the limit is {DEEPEST} levels"))
}
