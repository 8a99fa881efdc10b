//! The case file.

use std::fmt;

use indexmap::IndexMap;
use serde::Deserialize;

use super::yaml::{Document, Form, Format, scalar};
use crate::case::{Case, EVEN_DUTY, Shape, Signal, Wave, named};
use crate::error::{Problem, Result};
use crate::trace::Interface;
use crate::words::exact;

#[derive(Debug, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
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

#[derive(Debug, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
struct SignalFile {
    #[serde(default)]
    shape: Shape,
    points: Option<Vec<(f64, f64)>>,
    levels: Option<(f64, f64)>,
    frequency: Option<f64>,
    end_frequency: Option<f64>,
    duty: Option<f64>,
    seed: Option<u64>,
    start: Option<f64>,
    end: Option<f64>,
}

/// What a shape makes of a key.
#[derive(Clone, Copy, PartialEq)]
enum KeyUse {
    Needed,
    Optional,
    Refused,
}

impl SignalFile {
    fn build(self) -> Result<Signal, Problem> {
        self.check_keys()?;
        let (Some(levels), Some(frequency)) = (self.levels, self.frequency) else {
            return Ok(Signal::new(self.shape, self.points.unwrap_or_default()));
        };
        let seed = u32::try_from(self.seed.unwrap_or(0))
            .map_err(|_| Problem::at(&["seed"], format!("a seed is at most {}", u32::MAX)))?;
        let plain = Wave::new(self.shape, levels.into(), frequency);
        Ok(Signal::from(Wave {
            end_frequency: self.end_frequency.unwrap_or(plain.end_frequency),
            duty: self.duty.unwrap_or(plain.duty),
            seed,
            start: self.start.unwrap_or(plain.start),
            end: self.end.unwrap_or(plain.end),
            ..plain
        }))
    }

    fn check_keys(&self) -> Result<(), Problem> {
        let shape = self.shape;
        let needed_if = |applies| if applies { KeyUse::Needed } else { KeyUse::Refused };
        let optional_if = |applies| if applies { KeyUse::Optional } else { KeyUse::Refused };
        let of_end = if shape.needs_end() { KeyUse::Needed } else { optional_if(shape.is_wave()) };
        let keys = [
            ("points", self.points.is_some(), needed_if(!shape.is_wave())),
            ("levels", self.levels.is_some(), needed_if(shape.is_wave())),
            ("frequency", self.frequency.is_some(), needed_if(shape.is_wave())),
            ("end_frequency", self.end_frequency.is_some(), needed_if(shape == Shape::Chirp)),
            ("duty", self.duty.is_some(), optional_if(shape == Shape::Square)),
            ("seed", self.seed.is_some(), optional_if(shape.is_random())),
            ("start", self.start.is_some(), optional_if(shape.is_wave())),
            ("end", self.end.is_some(), of_end),
        ];
        for (key, is_given, key_use) in keys {
            if is_given && key_use == KeyUse::Refused {
                let cause = format!("the shape `{}` has no `{key}`", shape.name());
                return Err(Problem::at(&[key], cause));
            }
            if !is_given && key_use == KeyUse::Needed {
                return Err(Problem::new(format!("the key `{key}` is missing")));
            }
        }
        Ok(())
    }
}

impl CaseFile {
    fn build(self, interface: &Interface, default_duration: Option<f64>) -> Result<Case, Problem> {
        let Some(duration) = self.duration.or(default_duration) else {
            return Err(Problem::new("the key `duration` is missing"));
        };
        let mut case = Case::checked(interface, duration, self.choices)?;
        for (name, value) in self.parameters {
            case.set_parameter(interface, &name, value)?;
        }
        for (name, signal) in self.signals {
            let signal = match signal {
                Form::Short(value) => Signal::constant(value),
                Form::Full(file) => file.build().map_err(|p| p.under(&["signals", &name]))?,
            };
            case.set_signal(interface, &name, signal)?;
        }
        case.set_actions(interface, self.actions.iter().map(|(time, name)| (*time, &**name)))?;
        Ok(case)
    }
}

impl Case {
    /// Reads a case file. `default_duration` is for a file that gives none. The values are not held to
    /// their ranges: [`Case::check_ranges`] does that.
    pub fn read(
        document: &Document,
        interface: &Interface,
        default_duration: Option<f64>,
    ) -> Result<Self> {
        let file: CaseFile = document.read()?;
        file.build(interface, default_duration).map_err(|problem| document.error(problem))
    }

    /// The text of a case file. Signals that stay nominal are left out. Parameters never are, so that
    /// a changed range cannot change the case.
    ///
    /// The files of a corpus are named by a digest of this text, so its layout must not change.
    pub fn to_yaml(&self, interface: &Interface) -> String {
        let mut text = format!("format: 1\nduration: {}\n", exact(self.duration));
        if !self.parameters.is_empty() {
            let parameters = interface.parameters.iter().zip(&self.parameters);
            let entries = parameters.map(|(parameter, &value)| {
                format!("{}: {}", scalar(&parameter.name), exact(value))
            });
            text += &format!("parameters: {{ {} }}\n", with_commas(entries));
        }
        let signals = interface.inputs.iter().zip(&self.signals);
        let signals: String = signals
            .filter(|(input, signal)| !signal.is_constant_at(input.nominal))
            .map(|(input, signal)| format!("  {}: {}\n", scalar(&input.name), signal_yaml(signal)))
            .collect();
        if !signals.is_empty() {
            text += &format!("signals:\n{signals}");
        }
        if !self.actions.is_empty() {
            let names: Vec<String> =
                interface.input_actions.iter().map(|name| scalar(name)).collect();
            let actions = self
                .actions
                .iter()
                .map(|request| format!("[{}, {}]", exact(request.time), names[request.action]));
            text += &format!("actions: [{}]\n", with_commas(actions));
        }
        if !self.delays.is_empty() {
            let delays = self.delays.iter().map(|&delay| exact(delay));
            text += &format!("choices: [{}]\n", with_commas(delays));
        }
        text
    }
}

impl fmt::Display for named::Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.case.to_yaml(&self.interface))
    }
}

fn signal_yaml(Signal { shape, points, wave }: &Signal) -> String {
    if let Some(wave) = wave {
        return wave_yaml(wave);
    }
    let points = points.iter().map(|&(time, value)| format!("[{}, {}]", exact(time), exact(value)));
    format!("{{ shape: {}, points: [{}] }}", shape.name(), with_commas(points))
}

fn wave_yaml(wave: &Wave) -> String {
    let [first, second] = wave.levels.map(exact);
    let numbers = [
        ("frequency", wave.frequency, true),
        ("end_frequency", wave.end_frequency, wave.shape == Shape::Chirp),
        ("duty", wave.duty, wave.duty != EVEN_DUTY),
        ("seed", wave.seed.into(), wave.shape.is_random()),
        ("start", wave.start, wave.start != 0.0),
        ("end", wave.end, wave.end.is_finite()),
    ];
    let written = numbers.into_iter().filter(|&(_, _, is_written)| is_written);
    let numbers = with_commas(written.map(|(key, value, _)| format!("{key}: {}", exact(value))));
    format!("{{ shape: {}, levels: [{first}, {second}], {numbers} }}", wave.shape.name())
}

fn with_commas(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::{Kind, Variable};

    fn interface() -> Interface {
        let variable = |name: &str, low, high, nominal| Variable {
            name: name.into(),
            low,
            high,
            nominal,
            kind: Kind::Real,
            items: None,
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
    fn a_wave_is_written_as_it_is_read() {
        for wave in [
            "sine, levels: [0, 9], frequency: 50",
            "square, levels: [9, 1], frequency: 0.5, duty: 0.25, start: 1, end: 3",
            "chirp, levels: [0, 9], frequency: 1, end_frequency: 80, end: 4",
            "bounce, levels: [0, 1], frequency: 100, seed: 0, start: 2, end: 2.1",
            "noise, levels: [3, 5], frequency: 20, seed: 4294967295",
        ] {
            let text = format!(
                "format: 1\nduration: 4\nparameters: {{ x0: 5 }}\nsignals:\n  w: {{ shape: {wave} }}\n"
            );
            assert_eq!(read(&text).unwrap().to_yaml(&interface()), text);
        }
    }

    #[test]
    fn mistakes_are_named() {
        let cases = [
            ("signals: { w: { shape: sine, levels: [0, 1] } }", "the key `frequency` is missing"),
            ("signals: { w: { points: [], duty: 0.5 } }", "the shape `hold` has no `duty`"),
            (
                "signals: { w: { shape: square, levels: [0, 1], frequency: 1, duty: 1 } }",
                "signals.w.duty: the duty is a share",
            ),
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
