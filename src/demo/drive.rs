//! A motor drive that follows a demand, and takes commands by number.

use crate::adapter::{Fault, Io, Sut};

/// The planted fault: a command from the factory was left in, and reverses the motor.
const SERVICE_COMMAND: u32 = 0x5EC2_E7A1;

#[derive(Debug, Default)]
pub struct Drive {
    speed: f64,
    is_reversed: bool,
}

impl Sut for Drive {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        *self = Self::default();
        io.set("speed", self.speed);
        Ok(())
    }

    fn step(&mut self, dt: f64, io: &mut Io) -> Result<(), Fault> {
        self.is_reversed |= io.input("command") as u32 == SERVICE_COMMAND;
        let demand = if self.is_reversed { -io.input("demand") } else { io.input("demand") };
        self.speed = demand + (self.speed - demand) * (-dt).exp();
        io.set("speed", self.speed);
        Ok(())
    }
}
