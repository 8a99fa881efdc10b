//! The settings of a first campaign, and its text.

use crate::formats::yaml::scalar;
use crate::trace::{Interface, Kind, Variable};
use crate::words::{exact, rounded};

/// τ spans a few steps, so that an action that is seen a step late passes.
pub const TAU_IN_STEPS: f64 = 5.0;
pub const USUAL_TESTS: u64 = 100;
/// A guessed range reaches this share of the nominal value to either side, and so keeps its sign.
const RANGE_SHARE: f64 = 0.5;
/// Numbers are written with so many digits, which hides the errors of sums and products.
const DIGITS: usize = 12;

pub struct Draft {
    /// The keys of either side.
    pub system: String,
    /// Outputs that the system does not declare, and why they are listed.
    pub outputs: Option<(Vec<String>, String)>,
    pub step: f64,
    pub tau: f64,
    pub duration: f64,
    /// Each input with the range that it is tested in, and a remark unless that is its declared one.
    pub inputs: Vec<(Variable, Option<&'static str>)>,
    /// The value of that key, and any remark.
    pub search: String,
}

impl Draft {
    /// It has a guess for each input that lacks a range.
    pub fn new(system: String, interface: &Interface, step: f64, tau: f64, duration: f64) -> Self {
        let ranged = |input: &Variable| {
            if input.is_bounded() {
                return (input.clone(), None);
            }
            let radius = match input.kind {
                Kind::Real if input.nominal != 0.0 => RANGE_SHARE * input.nominal.abs(),
                _ => 1.0,
            };
            (around_nominal(input, radius, radius), Some("a guess: put the real range here"))
        };
        let inputs = interface.inputs.iter().map(ranged).collect();
        let search = format!("{{ tests: {USUAL_TESTS} }}");
        Self { system, outputs: None, step, tau, duration, inputs, search }
    }

    pub fn text(&self) -> String {
        let Self { system, search, .. } = self;
        let step = exact(self.step);
        let [tau, duration] = [self.tau, self.duration].map(|time| self.written(time));
        let interface = self.outputs.as_ref().map_or(String::new(), |(names, why)| {
            let names: String =
                names.iter().map(|name| format!("    - {}\n", scalar(name))).collect();
            format!("interface:\n  outputs: # {why}\n{names}")
        });
        let generate = self.generate();
        format!(
            "spec: {{ {system} }}
# For a start it is tested against itself. Put your implementation here, as one of:
#   {{ command: [python3, sut.py] }}, {{ batch: [./simulate, \"{{input}}\", \"{{output}}\"] }},
#   {{ library: libsut.so }}, {{ fmu: sut.fmu }}, {{ model: design.yaml }}
sut: {{ {system} }}
{interface}# The period at which your code is called.
step: {step}
conformance:
  tau: {tau} # how early or late a value or an action may be
  epsilon: {{ absolute: 0.01, relative: 0.01 }} # how far off a value may be; the larger applies
  duration: {duration}
  actions: paired # each action needs a partner of its own
  margin: auto # accept failures on a knife's edge, where the least error sends correct code the other way
{generate}search: {search}
"
        )
    }

    /// A multiple of the step. It is rounded only if the step is a short decimal too.
    fn written(&self, time: f64) -> String {
        exact(if rounded(self.step, DIGITS) == self.step {
            rounded(time, DIGITS + 2)
        } else {
            time
        })
    }

    /// The `generate` section, or nothing if every input keeps its declared range.
    fn generate(&self) -> String {
        let line = |(input, remark): &(Variable, Option<&str>)| {
            let [low, high] = [input.low, input.high].map(exact);
            Some(format!(
                "    {}: {{ range: [{low}, {high}] }} # {}\n",
                scalar(&input.name),
                (*remark)?
            ))
        };
        let lines: String = self.inputs.iter().filter_map(line).collect();
        if lines.is_empty() { lines } else { format!("generate:\n  signals:\n{lines}") }
    }
}

/// The input with a range that reaches so far below and above its nominal value, but not beyond its own.
pub fn around_nominal(input: &Variable, below: f64, above: f64) -> Variable {
    let end = |offset: f64| match offset {
        0.0 => input.nominal,
        _ => input.nearest(rounded(input.nominal + offset, DIGITS)),
    };
    Variable {
        low: end(-below).min(input.nominal),
        high: end(above).max(input.nominal),
        ..input.clone()
    }
}
