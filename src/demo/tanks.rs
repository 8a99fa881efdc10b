//! Two tanks in a row. A pump under PI control holds the lower one at a set level against a demand.

use crate::adapter::{Fault, Io, Sut};

const PROPORTIONAL_GAIN: f64 = 1.5;
const INTEGRAL_GAIN: f64 = 0.25;
/// How fast the integral is wound back while the pump is at a limit.
const TRACKING_GAIN: f64 = 1.0;
const PUMP_LIMIT: f64 = 1.5;
// The rest of the plant and its initial state, as in `campaigns/models/tanks.yaml`.
const UPPER_LEVEL_AT_START: f64 = 0.25;
const INTEGRAL_AT_START: f32 = 0.5;
/// The upper tank's area over the lower one's.
const AREA_RATIO: f64 = 0.5;

#[derive(Debug, Default)]
pub struct Tanks {
    levels: [f64; 2],
    /// The controller works in single precision.
    integral: f32,
    /// The planted fault: the integral is not wound back at the pump's upper limit.
    winds_up: bool,
}

impl Tanks {
    pub fn correct() -> Self {
        Self::default()
    }

    pub fn faulty() -> Self {
        Self { winds_up: true, ..Self::default() }
    }

    /// The flow that the controller wants, and the flow that the pump can give.
    fn control(&self, io: &Io) -> (f64, f64) {
        let wanted =
            PROPORTIONAL_GAIN * (io.input("setpoint") - self.levels[1]) + f64::from(self.integral);
        (wanted, wanted.clamp(0.0, PUMP_LIMIT))
    }

    fn set_outputs(&self, io: &mut Io) {
        io.set("upper", self.levels[0]);
        io.set("lower", self.levels[1]);
        io.set("pump", self.control(io).1);
    }
}

/// How fast the two levels change, by Torricelli's law.
fn level_rates([upper, lower]: [f64; 2], pump: f64, demand: f64) -> [f64; 2] {
    let between = upper.max(0.0).sqrt();
    let out = demand * lower.max(0.0).sqrt();
    [pump - between, AREA_RATIO * (between - out)]
}

impl Sut for Tanks {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        self.levels = [UPPER_LEVEL_AT_START, io.parameter("start")];
        self.integral = INTEGRAL_AT_START;
        self.set_outputs(io);
        Ok(())
    }

    fn step(&mut self, dt: f64, io: &mut Io) -> Result<(), Fault> {
        let (wanted, pump) = self.control(io);
        let demand = io.input("demand");
        let excess = if self.winds_up { (wanted - pump).min(0.0) } else { wanted - pump };
        let error = io.input("setpoint") - self.levels[1];
        self.integral += (dt * (INTEGRAL_GAIN * error - TRACKING_GAIN * excess)) as f32;

        // One step of the midpoint method.
        let moved =
            |rates: [f64; 2], time: f64| [0, 1].map(|tank| self.levels[tank] + time * rates[tank]);
        let halfway = moved(level_rates(self.levels, pump, demand), 0.5 * dt);
        self.levels = moved(level_rates(halfway, pump, demand), dt);
        self.set_outputs(io);
        Ok(())
    }
}
