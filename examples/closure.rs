//! A campaign that is built in code, with a closure as its only oracle: no files and no reference.
//!
//! `cargo run --example closure` finds that the heater overshoots, and prints the shrunk case.

use hyconform::{Campaign, Case, Error, Fault, Interface, Io, Margin, Report, Sut, Trace};

/// A room under PI control, whose integrator winds up while the heater is at full power.
#[derive(Default)]
struct Room {
    temperature: f64,
    integral: f64,
}

impl Sut for Room {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        *self = Self { temperature: 10.0, integral: 0.0 };
        io.set("temperature", self.temperature);
        Ok(())
    }

    fn step(&mut self, dt: f64, io: &mut Io) -> Result<(), Fault> {
        let error = io.input("setpoint") - self.temperature;
        self.integral += dt * error;
        let power = (0.5 * error + 0.2 * self.integral).clamp(0.0, 1.0);
        self.temperature += dt * (2.0 * power - 0.1 * (self.temperature - 10.0));
        io.set("temperature", self.temperature);
        Ok(())
    }
}

/// How far the temperature stays below 26 degrees, and when it comes nearest.
fn headroom(_: &Case, outputs: &Trace) -> Margin {
    let temperatures = outputs.signal("temperature").unwrap_or_default();
    let rows = outputs.times().iter().zip(temperatures);
    let (time, hottest) = rows.max_by(|a, b| a.1.total_cmp(b.1)).expect("a trace has rows");
    Margin::at(*time, 26.0 - hottest)
}

fn run() -> Result<Report, Error> {
    Campaign::new(0.1, 60.0)
        .interface(Interface::new().input("setpoint", 10.0..=25.0).output("temperature"))
        .sut(Room::default)
        .oracle("never above 26 degrees", headroom)
        .seed(1)
        .run()
}

fn main() -> Result<(), Error> {
    print!("{}", run()?);
    Ok(())
}

#[test]
fn the_overshoot_is_found_and_shrunk() -> Result<(), Error> {
    let report = run()?;
    let failure = &report.failures[0];
    assert_eq!(failure.requirement.as_deref(), Some("never above 26 degrees"));
    let temperatures = failure.sut_trace().and_then(|trace| trace.signal("temperature")).unwrap();
    assert!(temperatures.iter().any(|&temperature| temperature > 26.0));
    let (_, _, points) = failure.test_case().unwrap().signals().next().unwrap();
    assert_eq!(points.len(), 1, "{report}");
    Ok(())
}
