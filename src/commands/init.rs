//! A first campaign, for `init`.

use std::path::Path;

use crate::adapter::Fmu;
use crate::error::{Error, Result};
use crate::formats::yaml::scalar;
use crate::model::Model;
use crate::trace::{Interface, Kind, Variable};
use crate::words::{exact, rounded};

/// For a system that suggests no duration.
const DEFAULT_DURATION: f64 = 10.0;
/// A run has about this many steps, unless the system suggests a step.
const DEFAULT_STEPS: f64 = 1000.0;
/// A suggested step that gives more than this many would make the first campaign slow.
const MOST_STEPS: f64 = 1e5;
/// τ spans a few steps, so that an action that is seen a step late passes.
const TAU_IN_STEPS: f64 = 5.0;
/// A guessed range reaches this share of the nominal value to either side, and so keeps its sign.
const RANGE_SHARE: f64 = 0.5;

/// The model that is written if the user gives none.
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

/// The text of a campaign that tests the model or FMU at `path` against itself, and names it `name`.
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
    let duration = duration.unwrap_or(DEFAULT_DURATION);
    let step = step
        .filter(|step| duration / step <= MOST_STEPS)
        .unwrap_or(rounded(duration / DEFAULT_STEPS, 1));
    let system = format!("{{ {key}: {} }}", scalar(name));
    let tau = exact(rounded(TAU_IN_STEPS * step, 6));
    let step = exact(step);
    let duration = exact(duration);
    Ok(format!(
        "spec: {system}
# For a start it is tested against itself. Put your implementation here, as one of:
#   {{ command: [python3, sut.py] }}, {{ batch: [./simulate, \"{{input}}\", \"{{output}}\"] }},
#   {{ library: libsut.so }}, {{ fmu: sut.fmu }}, {{ model: design.yaml }}
sut: {system}
step: {step}
conformance:
  tau: {tau} # how early or late a value or an action may be
  epsilon: {{ absolute: 0.01, relative: 0.01 }} # how far off a value may be; the larger applies
  duration: {duration}
  actions: paired # each action needs a partner of its own
  margin: auto # accept failures on a knife's edge, where the least error sends correct code the other way
{}search: {{ tests: 100 }}
",
        guessed_ranges(&interface)
    ))
}

/// The `generate` section, with a guess for each input that declares no range. Empty if all do.
fn guessed_ranges(interface: &Interface) -> String {
    let line = |input: &Variable| {
        let radius = match input.kind {
            Kind::Real if input.nominal != 0.0 => RANGE_SHARE * input.nominal.abs(),
            _ => 1.0,
        };
        let [low, high] =
            [-radius, radius].map(|offset| exact(rounded(input.nominal + offset, 12)));
        format!(
            "    {}: {{ range: [{low}, {high}] }} # a guess: put the real range here\n",
            scalar(&input.name)
        )
    };
    let lines: String =
        interface.inputs.iter().filter(|input| !input.is_bounded()).map(line).collect();
    if lines.is_empty() { lines } else { format!("generate:\n  signals:\n{lines}") }
}
