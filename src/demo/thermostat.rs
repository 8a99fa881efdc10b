//! The paper's thermostat as it might be built: a sampled controller with a coarse sensor, and the
//! room that it heats.

use crate::adapter::{Fault, Io, Sut};

const POWER: f64 = 20.0;
/// The sensor counts sixteenths of a degree.
const COUNTS_PER_DEGREE: f64 = 16.0;
/// The paper's room starts at 5 degrees.
const DEFAULT_START: f64 = 5.0;
/// In counts: just past the 18 degrees from which the specification lets it switch off.
const SWITCH_OFF_AT: i32 = 18 * 16 + 2;
/// In counts: below this the faulty controller takes its sensor to be broken.
const SUSPECT_BELOW: i32 = 4;
/// The plant is integrated in steps no longer than this.
const PLANT_STEP: f64 = 0.005;

#[derive(Debug, Default)]
pub struct Thermostat {
    temperature: f64,
    heating: bool,
    /// The planted fault: it will not start the heater in a room that has gone very cold.
    distrusts_low_readings: bool,
}

impl Thermostat {
    pub fn correct() -> Self {
        Self::default()
    }

    pub fn faulty() -> Self {
        Self { distrusts_low_readings: true, ..Self::default() }
    }

    fn reading(&self) -> i32 {
        (self.temperature * COUNTS_PER_DEGREE) as i32
    }
}

impl Sut for Thermostat {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        self.temperature =
            io.parameters().find(|(name, _)| *name == "x0").map_or(DEFAULT_START, |(_, x0)| x0);
        self.heating = true;
        io.set("y", self.temperature);
        Ok(())
    }

    fn step(&mut self, dt: f64, io: &mut Io) -> Result<(), Fault> {
        let supply = if self.heating { POWER } else { 0.0 };
        let parts = (dt / PLANT_STEP).ceil();
        for _ in 0..parts as usize {
            self.temperature += dt / parts * (supply - self.temperature);
        }
        if self.heating && self.reading() >= SWITCH_OFF_AT {
            self.heating = false;
            io.emit("OFF");
        }
        io.set("y", self.temperature);
        Ok(())
    }

    fn action(&mut self, name: &str, _: &mut Io) -> Result<(), Fault> {
        if name == "ON" && !(self.distrusts_low_readings && self.reading() < SUSPECT_BELOW) {
            self.heating = true;
        }
        Ok(())
    }
}
