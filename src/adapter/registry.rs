//! Rust systems by name, for `builtin:` in a campaign file.

use std::collections::BTreeMap;

use super::system_kind::Adapter;
use crate::words;

#[derive(Clone, Default)]
pub struct Registry(BTreeMap<String, Adapter>);

impl Registry {
    /// Adds a system, in the place of any that has the name.
    pub fn insert(&mut self, name: &str, adapter: Adapter) {
        self.0.insert(name.to_owned(), adapter);
    }

    /// The error suggests the names that there are.
    pub fn get(&self, name: &str) -> Result<Adapter, String> {
        self.0.get(name).cloned().ok_or_else(|| words::unknown("builtin", name, self.0.keys()))
    }
}
