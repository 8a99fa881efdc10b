//! A parsed YAML file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::de::DeserializeOwned;

use super::tree::{Content, Node, Position};
use crate::error::{Error, Problem, Result};
use crate::formats::open::read_text;
use crate::words;

/// Far more than any model or campaign that a person or a script writes.
const MAX_FILE_BYTES: u64 = 16 << 20;

/// A parsed file, kept so that a mistake found later can still be given its line.
#[derive(Debug, Clone)]
pub struct Document {
    path: PathBuf,
    text: Arc<str>,
    root: Node,
}

impl Document {
    pub fn load(path: &Path) -> Result<Self> {
        Self::parse(path, &read_text(path, MAX_FILE_BYTES)?)
    }

    /// `path` is only the name that messages give.
    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        let root = super::parser::parse(text).map_err(|error| error.in_file(path))?;
        Ok(Self { path: path.to_owned(), text: text.into(), root })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether the key is there at the top level.
    pub fn has_key(&self, key: &str) -> bool {
        matches!(&self.root.content, Content::Map(entries) if entries.contains_key(key))
    }

    /// The whole document as a value of a type.
    pub fn read<T: DeserializeOwned>(&self) -> Result<T> {
        T::deserialize(&self.root).map_err(|problem| self.error(problem))
    }

    /// The map under these keys as a value of a type, without its `skipped` keys.
    pub fn read_under<T: DeserializeOwned>(&self, keys: &[&str], skipped: &[&str]) -> Result<T> {
        let found = keys.iter().try_fold(&self.root, |node, key| node.child(key));
        let mut node = found.cloned().unwrap_or(Node { content: Content::Null, ..self.root });
        if let Content::Map(entries) = &mut node.content {
            Arc::make_mut(entries).retain(|key, _| !skipped.contains(&&**key));
        }
        T::deserialize(&node).map_err(|problem| self.error(problem.under(keys)))
    }

    /// The error for a problem in this document: "path:line:column: keys: cause".
    pub fn error(&self, problem: Problem) -> Error {
        self.error_at(None, &problem)
    }

    /// Likewise, for a problem at a byte of a scalar. `None` unless its keys lead to just this `scalar`.
    pub fn error_within(&self, problem: &Problem, scalar: &str, offset: usize) -> Option<Error> {
        // A scalar may stand for a list of one.
        let node =
            problem.keys().iter().fold(&self.root, |node, key| node.child(key).unwrap_or(node));
        if !matches!(&node.content, Content::Scalar(text) if **text == *scalar) {
            return None;
        }
        // Quotes, escapes and indentation lie between the scalar's characters, and line breaks are
        // folded. So the visible characters are looked for one after the other.
        let mut written = self.characters_from(node.start).peekable();
        // The line that opens a block may have a comment.
        if written.peek().is_some_and(|(_, first)| matches!(first, '|' | '>')) {
            while written.next_if(|(at, _)| at.line == node.start.line).is_some() {}
        }
        let mut position = node.start;
        for (index, wanted) in scalar.char_indices().filter(|(_, c)| !c.is_whitespace()) {
            position = written.find(|&(_, found)| found == wanted)?.0;
            if index >= offset {
                break;
            }
            position.column += 1;
        }
        Some(self.error_at(Some(position), problem))
    }

    fn characters_from(&self, start: Position) -> impl Iterator<Item = (Position, char)> {
        let lines = self.text.lines().flat_map(|line| line.split('\r'));
        let all = (1..).zip(lines).skip(start.line - 1).flat_map(|(line, text)| {
            (1..).zip(text.chars()).map(move |(column, c)| (Position { line, column }, c))
        });
        all.skip_while(move |(at, _)| at.line == start.line && at.column < start.column)
    }

    /// Without a `position`, it is that of the problem's keys.
    fn error_at(&self, position: Option<Position>, problem: &Problem) -> Error {
        let (of_keys, keys) = self.root.locate(problem.keys());
        let position = position.unwrap_or(of_keys);
        let separator = if keys.is_empty() { "" } else { ": " };
        let keys = words::printable(&keys);
        Error::input(format!("{}:{position}: {keys}{separator}{problem}", self.path.display()))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    fn read<T: DeserializeOwned>(text: &str) -> Result<T> {
        Document::parse(Path::new("f.yaml"), text)?.read()
    }

    fn refusal(text: &str) -> String {
        read::<BTreeMap<String, BTreeMap<String, String>>>(text).unwrap_err().to_string()
    }

    #[test]
    fn words_that_old_yaml_takes_for_booleans_are_names() {
        let names: Vec<String> = read("[ON, OFF, on, y, n, true, 010]").unwrap();
        assert_eq!(names, ["ON", "OFF", "on", "y", "n", "true", "010"]);
    }

    #[test]
    fn merged_keys_yield_to_written_ones() {
        let maps: BTreeMap<String, BTreeMap<String, u64>> =
            read("a: &a {p: 1, q: 2}\nb: {q: 3, <<: *a}").unwrap();
        assert_eq!(maps["b"], BTreeMap::from([("p".into(), 1), ("q".into(), 3)]));
    }

    #[test]
    fn mistakes_name_their_place_and_cause() {
        assert!(refusal("a: {}\nb: {}\na: {}").starts_with("f.yaml:3:1: the key `a` is repeated"));
        assert!(refusal("a:\n  b: [1]").starts_with("f.yaml:2:3: a.b: expected"));
        assert!(refusal("a:\n  b: !open").contains("quotes"));
        assert!(refusal("a:\n  b: ! open").contains("quotes"));
        assert!(refusal("a: {b: min(x, 1)}").contains("quotes"));
        assert!(refusal("a: {}\n---\nb: {}").contains("second document"));
        assert!(refusal("# nothing\n").contains("empty"));
        assert!(refusal("a: &a {b: *a}").contains("itself"));
    }

    #[test]
    fn the_parser_s_error_is_kept_as_the_source() {
        let error = read::<Vec<String>>("[a").unwrap_err();
        assert!(
            std::error::Error::source(&error).is_some_and(|e| e.is::<saphyr_parser::ScanError>())
        );
    }
}
