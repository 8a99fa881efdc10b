//! A first campaign, for `init`.

use std::path::Path;

use crate::adapter::Fmu;
use crate::error::{Error, Result};
use crate::formats::yaml::scalar;
use crate::model::Model;
use crate::trace::{Interface, Kind, Variable};
use crate::words::{exact, rounded};

/// The model that a campaign from nothing starts with.
pub const MODEL: &str = "\
# A first-order lag with an alarm. Put your own specification here.
inputs:
  u: { range: [0, 10] }
states: { x: 0 }
outputs: { y: x }
actions: { outputs: [ALARM] }
modes:
  normal: { flow: { x: u - x } }
  tripped: { flow: { x: -x } }
transitions:
  - { from: normal, to: tripped, action: ALARM, guard: u >= 9 }
";

/// A campaign that tests a model or an FMU against itself. It will call the file `name`.
pub fn campaign(path: &Path, name: &str) -> Result<String> {
    let is_fmu = path.is_dir()
        || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("fmu"));
    let (key, interface, duration, step) = if is_fmu {
        let fmu = Fmu::open(path)?;
        ("fmu", fmu.interface(), fmu.description.stop_time, fmu.description.step)
    } else {
        ("model", Model::load(path)?.interface, None, None)
    };
    if interface.outputs.is_empty() && interface.output_actions.is_empty() {
        return Err(Error::in_file(path, "it has no outputs, so there is nothing to judge"));
    }
    let duration = duration.unwrap_or(10.0);
    let step = step.filter(|step| duration / step <= 1e5).unwrap_or(rounded(duration / 1000.0, 1));
    let (side, [step, tau, duration]) = (
        format!("{{ {key}: {} }}", scalar(name)),
        [step, rounded(5.0 * step, 6), duration].map(exact),
    );
    Ok(format!(
        "spec: {side}
# For a start it is tested against itself. Put your implementation here, as one of:
#   {{ command: [python3, sut.py] }}, {{ batch: [./simulate, \"{{input}}\", \"{{output}}\"] }},
#   {{ library: libsut.so }}, {{ fmu: sut.fmu }}, {{ model: design.yaml }}
sut: {side}
step: {step}
conformance:
  tau: {tau} # how early or late a value or an action may be
  epsilon: {{ absolute: 0.01, relative: 0.01 }} # how far off a value may be; the larger applies
  duration: {duration}
{}search: {{ tests: 100 }}
",
        ranges(&interface)
    ))
}

/// A guess for each input that declares no range.
fn ranges(interface: &Interface) -> String {
    let line = |input: &Variable| {
        let reach = match input.kind {
            Kind::Real if input.nominal != 0.0 => 0.5 * input.nominal.abs(),
            _ => 1.0,
        };
        let [low, high] = [-reach, reach].map(|offset| exact(rounded(input.nominal + offset, 12)));
        format!(
            "    {}: {{ range: [{low}, {high}] }} # a guess: put the real range here\n",
            scalar(&input.name)
        )
    };
    let lines: String =
        interface.inputs.iter().filter(|input| !input.is_bounded()).map(line).collect();
    if lines.is_empty() { lines } else { format!("generate:\n  signals:\n{lines}") }
}
