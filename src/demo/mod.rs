//! The example systems that the shipped campaigns name as `builtin`.

mod drive;
mod tanks;
mod thermostat;

use crate::adapter::{Adapter, Registry};
use drive::Drive;
use tanks::Tanks;
use thermostat::Thermostat;

/// A registry that holds the example systems, to which users add their own.
pub fn registry() -> Registry {
    let mut registry = Registry::default();
    registry.insert("thermostat", Adapter::rust(Thermostat::correct));
    registry.insert("thermostat-faulty", Adapter::rust(Thermostat::faulty));
    registry.insert("drive-faulty", Adapter::rust(Drive::default));
    registry.insert("tanks", Adapter::rust(Tanks::correct));
    registry.insert("tanks-faulty", Adapter::rust(Tanks::faulty));
    registry
}
