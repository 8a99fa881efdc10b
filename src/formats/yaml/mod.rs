//! YAML files, read strictly and with the position of every value.

mod de;
mod schema;
mod shapes;
mod tree;

pub use crate::error::Problem;
pub use schema::schema;
pub use shapes::{Form, Format, OneOrMore, Span, Text};

use std::path::{Path, PathBuf};

use serde::de::DeserializeOwned;

use crate::error::{Error, Result};
use crate::words;

const LARGEST_FILE: u64 = 16 << 20;

/// A parsed file, kept so that a mistake found later can still be given its line.
#[derive(Debug, Clone)]
pub struct Document {
    path: PathBuf,
    root: tree::Node,
}

impl Document {
    pub fn load(path: &Path) -> Result<Self> {
        Self::parse(path, &super::read_text(path, LARGEST_FILE)?)
    }

    /// `path` is only the name that messages give.
    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        match tree::parse(text) {
            Ok(root) => Ok(Self { path: path.to_owned(), root }),
            Err((place, cause)) => {
                Err(Error::input(format!("{}:{place}: {cause}", path.display())))
            }
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn has_key(&self, key: &str) -> bool {
        matches!(&self.root.value, tree::Value::Map(entries) if entries.contains_key(key))
    }

    pub fn read<T: DeserializeOwned>(&self) -> Result<T> {
        T::deserialize(&self.root).map_err(|problem| self.error(problem))
    }

    pub fn error(&self, problem: Problem) -> Error {
        let (place, keys) = self.root.locate(problem.keys());
        let separator = if keys.is_empty() { "" } else { ": " };
        let (path, keys) = (self.path.display(), words::printable(&keys));
        Error::input(format!("{path}:{place}: {keys}{separator}{}", problem.cause()))
    }
}

/// `text` as a YAML scalar that reads back as the same text.
pub fn scalar(text: &str) -> String {
    let word = text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text.chars().all(|c| c.is_alphanumeric() || c == '_');
    if word && !text.eq_ignore_ascii_case("null") {
        text.to_owned()
    } else {
        serde_json::Value::from(text).to_string()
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
    fn any_name_survives_being_written() {
        for name in ["ON", "null", "a: b", "1", "", "x\"#\n", "é", "~"] {
            assert_eq!(read::<Vec<String>>(&format!("[{}]", scalar(name))).unwrap(), [name]);
        }
    }
}
