//! What a tester can set and see: parameters, signals and actions.

use std::collections::HashSet;
use std::sync::Arc;

use indexmap::IndexMap;
use schemars::JsonSchema;
use serde::Deserialize;

use super::Origin;
use crate::formats::yaml::{Form, Problem};
use crate::words::{exact, quoted};

#[derive(Debug, Clone, Default)]
pub struct Interface {
    /// The parameters that are chosen for each test.
    pub parameters: Vec<Variable>,
    pub inputs: Vec<Variable>,
    pub outputs: Arc<[Output]>,
    pub input_actions: Vec<Arc<str>>,
    pub output_actions: Vec<Arc<str>>,
}

impl Interface {
    /// A declared action, and who takes it.
    pub fn action(&self, name: &str) -> Option<(Arc<str>, Origin)> {
        let inputs = self.input_actions.iter().map(|action| (action, Origin::Tester));
        let mut all =
            inputs.chain(self.output_actions.iter().map(|action| (action, Origin::System)));
        all.find(|(action, _)| &***action == name).map(|(action, origin)| (action.clone(), origin))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    #[default]
    Real,
    Integer,
    Boolean,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Output {
    pub name: String,
    pub kind: Kind,
}

impl Output {
    pub fn real(name: impl Into<String>) -> Self {
        Self { name: name.into(), kind: Kind::Real }
    }

    pub fn check_all(outputs: &[Self]) -> Result<(), Problem> {
        let mut seen = HashSet::new();
        for Self { name, .. } in outputs {
            if name == "time" || name == "action" {
                return Err(Problem::at(
                    &[name],
                    format!("`{name}` is a column of every trace; choose another name"),
                ));
            } else if name.is_empty() || name.trim() != name {
                return Err(Problem::new(
                    "an output's name may not be empty, or start or end with a space",
                ));
            } else if !seen.insert(name) {
                return Err(Problem::new(format!("the output {} is listed twice", quoted(name))));
            }
        }
        Ok(())
    }
}

/// A parameter or an input, with the values that it may take.
#[derive(Debug, Clone, PartialEq)]
pub struct Variable {
    pub name: String,
    pub low: f64,
    pub high: f64,
    pub nominal: f64,
    pub kind: Kind,
}

impl Variable {
    pub fn unbounded(name: String) -> Self {
        Self { name, low: f64::NEG_INFINITY, high: f64::INFINITY, nominal: 0.0, kind: Kind::Real }
    }

    pub fn admits(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value) && (self.kind == Kind::Real || value.fract() == 0.0)
    }

    pub fn check(&self, value: f64) -> Result<(), String> {
        if self.admits(value) {
            return Ok(());
        }
        let whole = if self.kind == Kind::Real { "" } else { "a whole number " };
        let (value, low, high) = (exact(value), exact(self.low), exact(self.high));
        Err(format!("{value} is not {whole}in the range [{low}, {high}] of {}", quoted(&self.name)))
    }

    /// The admitted value nearest to `value`.
    pub fn nearest(&self, value: f64) -> f64 {
        let value = if self.kind == Kind::Real { value } else { value.round() };
        value.clamp(self.low, self.high)
    }

    pub fn is_bounded(&self) -> bool {
        self.low.is_finite()
    }
}

/// A variable as files declare it.
#[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct VariableFile {
    pub range: Option<(f64, f64)>,
    pub nominal: Option<f64>,
    #[serde(rename = "type", default)]
    pub kind: Kind,
}

impl VariableFile {
    pub fn build_bounded(&self, name: &str) -> Result<Variable, Problem> {
        Some(self.build(name)?)
            .filter(Variable::is_bounded)
            .ok_or_else(|| Problem::at(&[name], "the key `range` is missing"))
    }

    /// Without a range a variable takes any value, and no test can be generated for it.
    pub fn build(&self, name: &str) -> Result<Variable, Problem> {
        let (low, high) = match (self.range, self.kind) {
            (Some(range), _) => range,
            (None, Kind::Boolean) => (0.0, 1.0),
            (None, _) => (f64::NEG_INFINITY, f64::INFINITY),
        };
        let wrong_range = |cause: &str| Err(Problem::at(&[name, "range"], cause));
        if low > high {
            return wrong_range("a range is [lowest, highest]; these are the wrong way round");
        } else if self.range.is_some() && !(high - low).is_finite() {
            return wrong_range("the range is too wide to compute with");
        } else if self.kind != Kind::Real && (low.trunc() != low || high.trunc() != high) {
            return wrong_range("this type needs whole numbers as the ends of its range");
        } else if self.kind == Kind::Boolean && (low < 0.0 || high > 1.0) {
            return wrong_range("a boolean is 0 or 1");
        }
        let nominal = self.nominal.unwrap_or(0.0_f64.clamp(low, high));
        let variable = Variable { name: name.to_owned(), low, high, nominal, kind: self.kind };
        variable.check(nominal).map_err(|cause| Problem::at(&[name, "nominal"], cause))?;
        Ok(variable)
    }
}

/// Actions as files declare them.
#[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct ActionsFile {
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
}

impl ActionsFile {
    pub fn add_to(&self, interface: &mut Interface) -> Result<(), Problem> {
        let mut seen = HashSet::new();
        let lists = [
            ("inputs", &self.inputs, &mut interface.input_actions),
            ("outputs", &self.outputs, &mut interface.output_actions),
        ];
        for (key, names, declared) in lists {
            for name in names {
                if name.is_empty() || name.trim() != name {
                    let cause = "an action's name may not be empty, or start or end with a space";
                    return Err(Problem::at(&["actions", key], cause));
                } else if !seen.insert(name) {
                    let cause = format!("the action {} is declared twice", quoted(name));
                    return Err(Problem::at(&["actions", key], cause));
                }
                declared.push(name.as_str().into());
            }
        }
        Ok(())
    }
}

/// The `interface` section of a campaign whose specification is not a model.
#[derive(Debug, Clone, Default, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct InterfaceFile {
    parameters: IndexMap<String, VariableFile>,
    inputs: IndexMap<String, VariableFile>,
    outputs: Option<Form<Vec<String>, IndexMap<String, OutputFile>>>,
    actions: ActionsFile,
}

#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct OutputFile {
    #[serde(rename = "type", default)]
    kind: Kind,
}

impl VariableFile {
    /// With what it leaves out taken from the one of the same name among `declared`.
    fn or_declared(&self, name: &str, declared: &[Variable]) -> Self {
        let Some(known) = declared.iter().find(|known| known.name == name) else {
            return self.clone();
        };
        let range = self.range.or(known.is_bounded().then_some((known.low, known.high)));
        let start = range.map_or(known.nominal, |(low, high)| known.nominal.max(low).min(high));
        Self {
            range,
            nominal: self.nominal.or(Some(start)),
            kind: if self.kind == Kind::Real { known.kind } else { self.kind },
        }
    }
}

impl InterfaceFile {
    /// An FMU has `declared` some of it. Of its parameters, only those named here are ranged.
    pub fn build(&self, declared: &Interface) -> Result<Interface, Problem> {
        let parameters = self.parameters.iter().map(|(name, file)| {
            file.or_declared(name, &declared.parameters)
                .build_bounded(name)
                .map_err(|p| p.under(&["parameters"]))
        });
        let inputs = self.inputs.iter().map(|(name, file)| {
            file.or_declared(name, &declared.inputs).build(name).map_err(|p| p.under(&["inputs"]))
        });
        let others = declared.inputs.iter().filter(|input| !self.inputs.contains_key(&input.name));
        let output = |name: &String, kind: Kind| {
            let known =
                declared.outputs.iter().find(|known| known.name == *name && kind == Kind::Real);
            Output { name: name.clone(), kind: known.map_or(kind, |known| known.kind) }
        };
        let outputs: Vec<Output> = match &self.outputs {
            None => declared.outputs.to_vec(),
            Some(Form::Short(names)) => names.iter().map(|name| output(name, Kind::Real)).collect(),
            Some(Form::Full(outputs)) => {
                outputs.iter().map(|(name, file)| output(name, file.kind)).collect()
            }
        };
        Output::check_all(&outputs).map_err(|p| p.under(&["outputs"]))?;
        let (parameters, inputs) = (
            parameters.collect::<Result<_, _>>()?,
            inputs.chain(others.cloned().map(Ok)).collect::<Result<_, _>>()?,
        );
        let mut interface =
            Interface { parameters, inputs, outputs: outputs.into(), ..Interface::default() };
        self.actions.add_to(&mut interface)?;
        Ok(interface)
    }
}
