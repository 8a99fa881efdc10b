//! Warnings about the parts of a file, gathered so that thousands of parts give a few lines.

use indexmap::IndexMap;

use crate::words;

/// More names than a list in a message shows. The others are only counted.
const KEPT_NAMES: usize = 16;

#[derive(Default)]
pub struct Remarks {
    /// For each text, the first names that it is about, and how many more there are.
    by_text: IndexMap<String, (Vec<String>, usize)>,
}

impl Remarks {
    /// Adds `name` to the warning "`text`: name, name, …".
    pub fn add(&mut self, text: &str, name: &str) {
        let (names, more) = self.by_text.entry(text.to_owned()).or_default();
        if names.len() < KEPT_NAMES {
            names.push(name.to_owned());
        } else {
            *more += 1;
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        let lines = self.by_text.iter().map(|(text, (names, more))| {
            let names = names.iter().map(String::as_str).chain(std::iter::repeat_n("", *more));
            format!("{text}: {}", words::list(names))
        });
        lines.collect()
    }

    /// An error that goes on with the warnings, since they may be the reason for it.
    pub fn explain(&self, error: &str) -> String {
        self.warnings().iter().fold(error.to_owned(), |text, line| format!("{text}\n  {line}"))
    }
}
