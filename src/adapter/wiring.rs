//! Between the specification's names and units and a system's own.

use std::sync::Arc;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::formats::yaml::{Form, Problem};
use crate::trace::{Interface, Kind, Origin, Output, Trace, Variable};
use crate::words;

pub type NamesFile = IndexMap<String, Form<String, NameFile>>;

/// What a name of the specification is in the system.
#[derive(Debug, Clone, Default, PartialEq, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NameFile {
    name: Option<String>,
    /// The specification's value is `scale` × the system's + `offset`.
    scale: Option<f64>,
    offset: Option<f64>,
    /// The output action comes when this signal rises above `level`.
    rising: Option<String>,
    /// The output action comes when this signal falls to `level`.
    falling: Option<String>,
    level: Option<f64>,
    /// The input action sets this input to `to` for one step.
    pulse: Option<String>,
    /// The input action sets this input to `to` from then on.
    set: Option<String>,
    to: Option<f64>,
}

#[derive(Debug, Clone, Copy)]
struct Scale {
    factor: f64,
    offset: f64,
}

#[derive(Debug, Clone)]
struct Edge {
    action: Arc<str>,
    output: usize,
    is_rising: bool,
    level: f64,
}

#[derive(Debug, Clone, Copy)]
struct Drive {
    /// Among the inputs that only actions drive.
    latch: usize,
    value: f64,
    is_pulse: bool,
}

#[derive(Debug)]
pub struct Wiring {
    /// The specification's lists in the system's names, and after them what only the system has.
    pub own: Arc<Interface>,
    shared: Arc<Interface>,
    parameters: Vec<Scale>,
    inputs: Vec<Scale>,
    outputs: Vec<Scale>,
    edges: Vec<Edge>,
    /// For each input action.
    drives: Vec<Option<Drive>>,
}

impl NameFile {
    pub fn own_name(&self) -> Option<&str> {
        [&self.name, &self.rising, &self.falling, &self.pulse, &self.set]
            .into_iter()
            .find_map(Option::as_deref)
    }

    fn only(self, keys: &[&str]) -> Result<Self, Problem> {
        let given = [
            ("name", self.name.is_some()),
            ("scale", self.scale.is_some()),
            ("offset", self.offset.is_some()),
            ("rising", self.rising.is_some()),
            ("falling", self.falling.is_some()),
            ("level", self.level.is_some()),
            ("pulse", self.pulse.is_some()),
            ("set", self.set.is_some()),
            ("to", self.to.is_some()),
        ];
        if let Some((key, _)) =
            given.iter().find(|(key, is_given)| *is_given && !keys.contains(key))
        {
            return Err(Problem::at(&[key], format!("this name takes only: {}", keys.join(", "))));
        } else if [&self.name, &self.rising, &self.falling, &self.pulse, &self.set]
            .into_iter()
            .flatten()
            .count()
            > 1
        {
            return Err(Problem::new("give only one of the system's names here"));
        } else if self.scale == Some(0.0) {
            return Err(Problem::at(&["scale"], "a scale of 0 would hide the signal"));
        }
        Ok(self)
    }
}

impl Wiring {
    /// `fixed` are parameters that only the system has.
    pub fn new(
        shared: Arc<Interface>,
        names: &NamesFile,
        fixed: &[(String, f64)],
    ) -> Result<Self, Problem> {
        let variables =
            shared.parameters.iter().chain(&shared.inputs).map(|variable| &*variable.name);
        let actions =
            shared.input_actions.iter().chain(&shared.output_actions).map(|action| &**action);
        let known: Vec<&str> = variables
            .chain(shared.outputs.iter().map(|output| &*output.name))
            .chain(actions)
            .collect();
        if let Some(name) = names.keys().find(|name| !known.contains(&name.as_str())) {
            return Err(Problem::at(
                &[name],
                words::unknown("name of the specification", name, known),
            ));
        }
        let entry = |name: &str, keys: &[&str]| match names.get(name) {
            None => Ok(NameFile::default()),
            Some(Form::Short(own)) => {
                Ok(NameFile { name: Some(own.clone()), ..NameFile::default() })
            }
            Some(Form::Full(file)) => file.clone().only(keys).map_err(|p| p.under(&[name])),
        };
        let rename = |name: &mut String, kind: &mut Kind| {
            let file = entry(name, &["name", "scale", "offset"])?;
            if file.scale.or(file.offset).is_some() {
                *kind = Kind::Real;
            }
            *name = file.name.unwrap_or(name.clone());
            Ok(Scale { factor: file.scale.unwrap_or(1.0), offset: file.offset.unwrap_or(0.0) })
        };
        let (mut own, mut own_outputs) = ((*shared).clone(), shared.outputs.to_vec());
        let [parameters, inputs] = [&mut own.parameters, &mut own.inputs].map(|variables| {
            let rescale = |v: &mut Variable| {
                let scale: Scale = rename(&mut v.name, &mut v.kind)?;
                let [a, b, nominal] = [v.low, v.high, v.nominal].map(|value| scale.inwards(value));
                (v.low, v.high, v.nominal) = (a.min(b), a.max(b), nominal);
                Ok(scale)
            };
            variables.iter_mut().map(rescale).collect::<Result<Vec<_>, Problem>>()
        });
        let outputs = own_outputs
            .iter_mut()
            .map(|o| rename(&mut o.name, &mut o.kind))
            .collect::<Result<_, Problem>>()?;

        let (mut edges, mut drives) = (Vec::new(), Vec::new());
        for action in &mut own.output_actions {
            let file = entry(action, &["name", "rising", "falling", "level"])?;
            if let Some(signal) = file.rising.clone().or(file.falling) {
                let output =
                    place(&mut own_outputs, |output| output.name == signal, Output::real(&signal));
                edges.push(Edge {
                    action: action.clone(),
                    output,
                    is_rising: file.rising.is_some(),
                    level: file.level.unwrap_or(0.5),
                });
            }
            *action = file.name.map_or(action.clone(), Into::into);
        }
        let mut latches = Vec::new();
        for action in &mut own.input_actions {
            let file = entry(action, &["name", "pulse", "set", "to"])?;
            let signal = file.pulse.clone().or(file.set);
            if own.inputs.iter().any(|input| Some(&input.name) == signal.as_ref()) {
                return Err(Problem::at(
                    &[action],
                    "that input is already driven by the specification",
                ));
            }
            drives.push(signal.map(|signal| Drive {
                latch: place(
                    &mut latches,
                    |v: &Variable| v.name == signal,
                    Variable::unbounded(signal.clone()),
                ),
                value: file.to.unwrap_or(1.0),
                is_pulse: file.pulse.is_some(),
            }));
            *action = file.name.map_or(action.clone(), Into::into);
        }
        own.inputs.extend(latches);
        own.outputs = own_outputs.into();
        own.parameters.extend(fixed.iter().map(|(name, value)| Variable {
            nominal: *value,
            ..Variable::unbounded(name.clone())
        }));
        Ok(Self {
            own: Arc::new(own),
            shared,
            parameters: parameters?,
            inputs: inputs?,
            outputs,
            edges,
            drives,
        })
    }

    /// Whether an input action reaches the system as a signal, and an output action leaves it as one.
    pub fn is_driven(&self, action: usize) -> bool {
        self.drives[action].is_some()
    }

    pub fn is_pulsed(&self, action: usize) -> bool {
        self.drives[action].is_some_and(|drive| drive.is_pulse)
    }

    pub fn is_derived(&self, action: &str) -> bool {
        self.edges.iter().any(|edge| *edge.action == *action)
    }

    /// A fixed value takes the place of a ranged one of the same name.
    pub fn parameters(&self, values: &mut Vec<f64>) {
        values
            .iter_mut()
            .zip(&self.parameters)
            .for_each(|(value, scale)| *value = scale.inwards(*value));
        for fixed in &self.own.parameters[self.parameters.len()..] {
            let shared = self.own.parameters.iter().zip(values.iter_mut());
            shared
                .filter(|(own, _)| own.name == fixed.name)
                .for_each(|(_, value)| *value = fixed.nominal);
            values.push(fixed.nominal);
        }
    }

    /// The inputs that actions drive start at 0. Each has a lasting value, and one for the next step.
    pub fn latches(&self) -> Vec<(f64, f64)> {
        vec![(0.0, 0.0); self.own.inputs.len() - self.inputs.len()]
    }

    pub fn drive(&self, action: usize, latches: &mut [(f64, f64)]) {
        if let Some(Drive { latch, value, is_pulse }) = self.drives[action] {
            latches[latch] = (if is_pulse { latches[latch].0 } else { value }, value);
        }
    }

    /// The inputs for the next step, which uses up any pulse.
    pub fn inputs(&self, values: &mut Vec<f64>, latches: &mut [(f64, f64)]) {
        values
            .iter_mut()
            .zip(&self.inputs)
            .for_each(|(value, scale)| *value = scale.inwards(*value));
        values.extend(latches.iter_mut().map(|(lasting, next)| std::mem::replace(next, *lasting)));
    }

    /// Adds the system's `rows` to a trace in the specification's terms.
    pub fn translate(&self, own: &Trace, rows: std::ops::Range<usize>, trace: &mut Trace) {
        let mut values = Vec::with_capacity(self.outputs.len());
        for row in rows {
            let time = own.times()[row];
            values.clear();
            values.extend(
                self.outputs
                    .iter()
                    .enumerate()
                    .map(|(output, s)| s.factor * own.column(output)[row] + s.offset),
            );
            let action =
                own.action_at(row).map(|action| self.shared_action(&action.name, action.origin));
            let mut edges = self.edges.iter().filter(|edge| edge.is_at(own, row)).peekable();
            if action.is_some() || edges.peek().is_none() {
                trace.push_jump(time, &values, action.as_ref());
            }
            edges.for_each(|edge| {
                trace.push_action(time, &values, edge.action.clone(), Origin::System)
            });
        }
    }

    fn shared_action(&self, name: &Arc<str>, origin: Origin) -> (Arc<str>, Origin) {
        let (own, shared) = match origin {
            Origin::Tester => (&self.own.input_actions, &self.shared.input_actions),
            Origin::System => (&self.own.output_actions, &self.shared.output_actions),
        };
        (
            own.iter().position(|own| own == name).map_or(name, |place| &shared[place]).clone(),
            origin,
        )
    }
}

impl Scale {
    fn inwards(self, value: f64) -> f64 {
        (value - self.offset) / self.factor
    }
}

impl Edge {
    fn is_at(&self, own: &Trace, row: usize) -> bool {
        let values = own.column(self.output);
        let (low, high) = if self.is_rising {
            (row.saturating_sub(1), row)
        } else {
            (row, row.saturating_sub(1))
        };
        values[low] <= self.level && values[high] > self.level
    }
}

/// Where an item is in a list, to which it is added if need be.
fn place<T>(list: &mut Vec<T>, is_it: impl Fn(&T) -> bool, item: T) -> usize {
    list.iter().position(is_it).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}
