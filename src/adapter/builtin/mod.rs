//! Rust adapters by name: those that ship as examples, and those that a user's binary adds.

mod drive;
mod tanks;
mod thermostat;

use std::collections::BTreeMap;

use super::Adapter;
use crate::words;
use drive::Drive;
use tanks::Tanks;
use thermostat::Thermostat;

#[derive(Clone)]
pub struct Registry(BTreeMap<String, Adapter>);

impl Default for Registry {
    fn default() -> Self {
        let shipped = [
            ("thermostat", Adapter::rust(Thermostat::correct)),
            ("thermostat-faulty", Adapter::rust(Thermostat::faulty)),
            ("drive-faulty", Adapter::rust(Drive::default)),
            ("tanks", Adapter::rust(Tanks::correct)),
            ("tanks-faulty", Adapter::rust(Tanks::faulty)),
        ];
        Self(shipped.map(|(name, adapter)| (name.to_owned(), adapter)).into())
    }
}

impl Registry {
    pub fn insert(&mut self, name: &str, adapter: Adapter) {
        self.0.insert(name.to_owned(), adapter);
    }

    pub fn get(&self, name: &str) -> Result<Adapter, String> {
        self.0.get(name).cloned().ok_or_else(|| words::unknown("builtin", name, self.0.keys()))
    }
}
