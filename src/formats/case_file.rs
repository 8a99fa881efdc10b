//! The case file.

use std::fmt::Write;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::case::{Case, Request, Shape, Signal};
use crate::error::Result;
use crate::formats::yaml::{Document, Form, Format, Problem, scalar};
use crate::trace::{Interface, Variable};
use crate::words::{self, exact};

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CaseFile {
    #[serde(default, rename = "format")]
    _format: Format,
    duration: Option<f64>,
    #[serde(default)]
    parameters: IndexMap<String, f64>,
    #[serde(default)]
    signals: IndexMap<String, Form<f64, SignalFile>>,
    #[serde(default)]
    actions: Vec<(f64, String)>,
    #[serde(default)]
    choices: Vec<f64>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct SignalFile {
    #[serde(default)]
    shape: Shape,
    points: Vec<(f64, f64)>,
}

impl Case {
    /// `duration` serves a file that gives none. Ranges are checked apart from this.
    pub fn read(document: &Document, interface: &Interface, duration: Option<f64>) -> Result<Self> {
        document
            .read::<CaseFile>()?
            .build(interface, duration)
            .map_err(|problem| document.error(problem))
    }

    pub fn check_ranges(&self, interface: &Interface) -> Result<(), Problem> {
        for (parameter, &value) in interface.parameters.iter().zip(&self.parameters) {
            parameter
                .check(value)
                .map_err(|cause| Problem::at(&["parameters", &parameter.name], cause))?;
        }
        for (input, signal) in interface.inputs.iter().zip(&self.signals) {
            let checked = signal
                .points
                .iter()
                .try_for_each(|point| input.check(point.1))
                .and_then(|()| signal.shape.check(input.kind, signal.points.len()));
            checked.map_err(|cause| Problem::at(&["signals", &input.name], cause))?;
        }
        Ok(())
    }

    /// Parameters are always written out, so that a changed range cannot change the case.
    pub fn to_yaml(&self, interface: &Interface) -> String {
        let mut text = format!("format: 1\nduration: {}\n", exact(self.duration));
        let mut section =
            |key: &str, open: &str, items: Vec<String>, separator: &str, close: &str| {
                if !items.is_empty() {
                    let _ = writeln!(text, "{key}:{open}{}{close}", items.join(separator));
                }
            };
        let parameters = interface.parameters.iter().zip(&self.parameters);
        section(
            "parameters",
            " { ",
            parameters.map(|(p, &v)| format!("{}: {}", scalar(&p.name), exact(v))).collect(),
            ", ",
            " }",
        );
        let signals = interface
            .inputs
            .iter()
            .zip(&self.signals)
            .filter(|(input, signal)| !signal.is_constant_at(input.nominal));
        let signals = signals.map(|(input, Signal { shape, points })| {
            let points: Vec<String> = points
                .iter()
                .map(|&(time, value)| format!("[{}, {}]", exact(time), exact(value)))
                .collect();
            format!(
                "{}: {{ shape: {}, points: [{}] }}",
                scalar(&input.name),
                shape.name(),
                points.join(", ")
            )
        });
        section("signals", "\n  ", signals.collect(), "\n  ", "");
        let actions = self.actions.iter().map(|r| {
            format!("[{}, {}]", exact(r.time), scalar(&interface.input_actions[r.action]))
        });
        section("actions", " [", actions.collect(), ", ", "]");
        section(
            "choices",
            " [",
            self.delays.iter().map(|&delay| exact(delay)).collect(),
            ", ",
            "]",
        );
        text
    }
}

pub fn position(
    variables: &[Variable],
    what: &str,
    section: &str,
    name: &str,
) -> Result<usize, Problem> {
    let unknown = || {
        Problem::at(&[section, name], words::unknown(what, name, variables.iter().map(|v| &v.name)))
    };
    variables.iter().position(|variable| variable.name == name).ok_or_else(unknown)
}

impl CaseFile {
    fn build(self, interface: &Interface, duration: Option<f64>) -> Result<Case, Problem> {
        let duration = self
            .duration
            .or(duration)
            .ok_or_else(|| Problem::new("the key `duration` is missing"))?;
        if duration < 0.0 {
            return Err(Problem::at(&["duration"], "the duration cannot be negative"));
        } else if self.choices.iter().any(|&delay| delay < 0.0) {
            return Err(Problem::at(&["choices"], "a delay cannot be negative"));
        }
        let mut case = Case { delays: self.choices, ..Case::nominal(interface, duration) };
        for (name, value) in self.parameters {
            case.parameters
                [position(&interface.parameters, "ranged parameter", "parameters", &name)?] = value;
        }
        for (name, signal) in self.signals {
            let input = position(&interface.inputs, "input", "signals", &name)?;
            case.signals[input] = match signal {
                Form::Short(value) => Signal::constant(value),
                Form::Full(file) => file
                    .build(interface.inputs[input].nominal)
                    .map_err(|p| p.under(&["signals", &name, "points"]))?,
            };
        }
        for (index, (time, name)) in self.actions.into_iter().enumerate() {
            let wrong = |cause: String| Problem::at(&["actions", &index.to_string()], cause);
            let action = interface.input_actions.iter().position(|action| **action == name);
            let action = action.ok_or_else(|| {
                wrong(words::unknown("input action", &name, &interface.input_actions))
            })?;
            if time < 0.0 {
                return Err(wrong("a time cannot be negative".into()));
            }
            case.actions.push(Request { time, action });
        }
        case.sort_actions();
        Ok(case)
    }
}

impl SignalFile {
    fn build(self, nominal: f64) -> Result<Signal, Problem> {
        let Self { shape, mut points } = self;
        let mut previous = 0.0;
        for (index, &(time, _)) in points.iter().enumerate() {
            if time < std::mem::replace(&mut previous, time) {
                return Err(Problem::at(
                    &[&index.to_string()],
                    "times start at 0 or later, and never decrease",
                ));
            }
        }
        if points.first().is_none_or(|first| first.0 > 0.0 && shape == Shape::Hold) {
            points.insert(0, (0.0, nominal));
        }
        Ok(Signal { shape, points })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::Kind;

    fn interface() -> Interface {
        let variable = |name: &str, low, high, nominal| Variable {
            name: name.into(),
            low,
            high,
            nominal,
            kind: Kind::Real,
        };
        Interface {
            parameters: vec![variable("x0", 3.0, 17.0, 3.0)],
            inputs: vec![variable("u", -2.0, -1.0, -1.0), variable("w", 0.0, 9.0, 4.0)],
            input_actions: vec!["ON".into(), "a: b".into()],
            ..Interface::default()
        }
    }

    fn read(text: &str) -> Result<Case> {
        Case::read(&Document::parse("case.yaml".as_ref(), text)?, &interface(), None)
    }

    #[test]
    fn what_is_left_out_is_nominal() {
        let case = read("duration: 1\nsignals: { w: { points: [[0.5, 9]] } }").unwrap();
        assert_eq!((case.parameters[0], case.signals[0].at(0.0)), (3.0, -1.0));
        assert_eq!((case.signals[1].at(0.4), case.signals[1].at(0.5)), (4.0, 9.0));
    }

    #[test]
    fn a_case_is_written_as_it_is_read() {
        let text = "format: 1\nduration: 4.4\nparameters: { x0: 5.000000000000001 }\nsignals:\n  \
                    w: { shape: smooth, points: [[0, 0], [1.5, 1e-7]] }\nactions: [[4.25, ON], [4.25, \"a: b\"]]\nchoices: [0.5]\n";
        assert_eq!(read(text).unwrap().to_yaml(&interface()), text);
    }

    #[test]
    fn mistakes_are_named() {
        let cases = [
            ("parameters: { x1: 5 }", "unknown ranged parameter `x1`"),
            ("actions: [[1, OFF]]", "case.yaml:2:11: actions[0]: unknown input action `OFF`"),
            (
                "signals: { u: { points: [[1, -1], [0, -1]] } }",
                "signals.u.points[1]: times start at 0",
            ),
        ];
        for (text, expected) in cases {
            let message = read(&format!("duration: 1\n{text}")).unwrap_err().to_string();
            assert!(message.contains(expected), "{message}");
        }
        let outside = read("duration: 1\nsignals: { u: 0 }").unwrap().check_ranges(&interface());
        assert_eq!(outside.unwrap_err().cause(), "0 is not in the range [-2, -1] of `u`");
    }
}
