//! The values of a YAML document, each with its position.

use std::fmt;
use std::sync::Arc;

use indexmap::IndexMap;

/// A key is cut to this length in a message, so that the message fits a line or two.
const MAX_SHOWN_KEY_CHARS: usize = 80;

/// A line and a column, both counted from 1.
#[derive(Debug, Clone, Copy)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

#[derive(Debug, Clone)]
pub struct Node {
    /// Where the value starts or, in a map, its key.
    pub position: Position,
    /// Where the value is written, which for an alias is at its anchor.
    pub start: Position,
    pub content: Content,
}

/// Lists and maps are shared, so that an alias costs no copy.
#[derive(Debug, Clone)]
pub enum Content {
    Null,
    /// Text as written. What it means is up to the type that reads it.
    Scalar(Arc<str>),
    List(Arc<[Node]>),
    Map(Arc<IndexMap<Arc<str>, Node>>),
}

impl Node {
    /// The position of the last node that exists along a path of keys, and the path as a person writes
    /// it: `modes.on.jumps[2]`.
    pub fn locate(&self, keys: &[String]) -> (Position, String) {
        let mut node = Some(self);
        let mut position = self.position;
        let mut path = String::new();
        for key in keys {
            if node.is_some_and(|node| matches!(node.content, Content::List(_))) {
                path += &format!("[{key}]");
            } else {
                path += if path.is_empty() { "" } else { "." };
                path.extend(key.chars().take(MAX_SHOWN_KEY_CHARS));
            }
            node = node.and_then(|node| node.child(key));
            position = node.map_or(position, |node| node.position);
        }
        (position, path)
    }

    pub fn child(&self, key: &str) -> Option<&Self> {
        match &self.content {
            Content::List(items) => items.get(key.parse::<usize>().ok()?),
            Content::Map(entries) => entries.get(key),
            Content::Null | Content::Scalar(_) => None,
        }
    }

    /// How many levels of lists and maps it has.
    pub fn height(&self) -> usize {
        match &self.content {
            Content::List(items) => 1 + items.iter().map(Self::height).max().unwrap_or(0),
            Content::Map(entries) => 1 + entries.values().map(Self::height).max().unwrap_or(0),
            Content::Null | Content::Scalar(_) => 0,
        }
    }
}
