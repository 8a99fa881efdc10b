//! Your own system, tested from `cargo test`. Try it with `cargo test --example adapter`.
use hyconform::{Fault, Io, Sut};

#[derive(Default)]
struct LowPass {
    y: f64,
}

impl Sut for LowPass {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        self.y = 0.0;
        io.set("y", self.y);
        Ok(())
    }

    fn step(&mut self, dt: f64, io: &mut Io) -> Result<(), Fault> {
        self.y += dt * (io.input("u") - self.y) / 0.5;
        io.set("y", self.y);
        Ok(())
    }
}

#[test]
fn the_filter_conforms() -> Result<(), hyconform::Error> {
    let campaign = hyconform::Campaign::load("examples/low-pass.yaml")?;
    campaign.sut(LowPass::default).run()?.assert_pass();
    Ok(())
}

/// The whole command line: `cargo run --example adapter -- campaign examples/low-pass.yaml`.
#[cfg(feature = "cli")]
fn main() -> std::process::ExitCode {
    hyconform::Cli::new().register("low-pass", LowPass::default).run()
}

/// Without the `cli` feature, a program runs the campaign itself.
#[cfg(not(feature = "cli"))]
fn main() -> Result<(), hyconform::Error> {
    let campaign = hyconform::Campaign::load("examples/low-pass.yaml")?;
    campaign.sut(LowPass::default).run()?.assert_pass();
    Ok(())
}
