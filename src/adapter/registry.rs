//! Rust systems by name, for `builtin:` in a campaign file.

use std::collections::BTreeMap;

use super::Adapter;
use crate::words;

#[derive(Clone, Default)]
pub struct Registry(BTreeMap<String, Adapter>);

impl Registry {
    pub fn insert(&mut self, name: &str, adapter: Adapter) {
        self.0.insert(name.to_owned(), adapter);
    }

    pub fn get(&self, name: &str) -> Result<Adapter, String> {
        self.0.get(name).cloned().ok_or_else(|| words::unknown("builtin", name, self.0.keys()))
    }
}
