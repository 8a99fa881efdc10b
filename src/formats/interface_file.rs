//! Variables, actions and whole interfaces, as model and campaign files declare them.

use indexmap::IndexMap;
use serde::Deserialize;

use super::yaml::Form;
use crate::error::Problem;
use crate::trace::{Interface, Kind, Output, Variable};

/// A variable as files declare it. A model has expressions for its numbers.
#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct VariableFile<N = f64> {
    pub range: Option<(N, N)>,
    pub nominal: Option<N>,
    #[serde(rename = "type", default)]
    pub kind: Kind,
}

impl<N> Default for VariableFile<N> {
    fn default() -> Self {
        Self { range: None, nominal: None, kind: Kind::default() }
    }
}

impl VariableFile {
    /// The variable, checked. Without a range it takes any value, and no test can be generated for it.
    pub fn build(&self, name: &str) -> Result<Variable, Problem> {
        let range = match (self.range, self.kind) {
            (Some(range), _) => range,
            (None, Kind::Boolean) => (0.0, 1.0),
            (None, _) => (f64::NEG_INFINITY, f64::INFINITY),
        };
        // A model's range can be worked out from expressions, and so be infinite at both ends.
        if self.range == Some((f64::NEG_INFINITY, f64::INFINITY)) {
            return Err(Problem::at(&[name, "range"], "the range is too wide to compute with"));
        }
        let mut variable = Variable::new(name, range, self.kind);
        variable.nominal = self.nominal.unwrap_or(variable.nominal);
        variable.check_declaration()?;
        Ok(variable)
    }

    /// As [`Self::build`], for a variable that must have a range.
    pub fn build_bounded(&self, name: &str) -> Result<Variable, Problem> {
        self.build(name).and_then(bounded)
    }

    /// As [`Self::build`]. What it leaves out is taken from the variable of the same name among
    /// `declared`.
    fn build_from(&self, name: &str, declared: &[Variable]) -> Result<Variable, Problem> {
        let Some(known) = declared.iter().find(|known| known.name == name) else {
            return self.build(name);
        };
        let kind = if self.kind == Kind::Real { known.kind } else { self.kind };
        let mut variable = Variable { kind, ..known.clone() };
        if self.range.is_some() || kind == Kind::Boolean {
            let Variable { low, high, .. } = Self { kind, nominal: None, ..*self }.build(name)?;
            variable.low = low;
            variable.high = high;
        }
        variable.nominal = self.nominal.unwrap_or(variable.nearest(known.nominal));
        variable.check(variable.nominal).map_err(|cause| Problem::at(&[name, "nominal"], cause))?;
        Ok(variable)
    }
}

fn bounded(variable: Variable) -> Result<Variable, Problem> {
    if !variable.is_bounded() {
        return Err(Problem::at(&[&variable.name], "the key `range` is missing"));
    }
    Ok(variable)
}

/// Actions as files declare them.
#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub struct ActionsFile {
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
}

impl ActionsFile {
    /// Adds the actions to an interface, and checks their names.
    pub fn add_to(&self, interface: &mut Interface) -> Result<(), Problem> {
        interface.input_actions.extend(self.inputs.iter().map(|name| name.as_str().into()));
        interface.output_actions.extend(self.outputs.iter().map(|name| name.as_str().into()));
        interface.check_actions()
    }
}

/// The `interface` section of a campaign whose specification is not a model.
#[derive(Debug, Clone, Default, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields, default)]
pub struct InterfaceFile {
    parameters: IndexMap<String, VariableFile>,
    inputs: IndexMap<String, VariableFile>,
    outputs: Option<Form<Vec<String>, IndexMap<String, OutputFile>>>,
    actions: ActionsFile,
}

#[derive(Debug, Clone, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
struct OutputFile {
    #[serde(rename = "type", default)]
    kind: Kind,
}

impl InterfaceFile {
    /// The interface, checked. What the section leaves out is taken from `declared`, which is what an
    /// FMU says about itself. Of an FMU's parameters, only those that the section names are varied.
    pub fn build(&self, declared: &Interface) -> Result<Interface, Problem> {
        let outputs = self.outputs(&declared.outputs);
        Output::check_all(&outputs).map_err(|p| p.under(&["outputs"]))?;
        let mut interface = Interface {
            parameters: self
                .parameters(&declared.parameters)
                .map_err(|p| p.under(&["parameters"]))?,
            inputs: self.inputs(&declared.inputs).map_err(|p| p.under(&["inputs"]))?,
            outputs: outputs.into(),
            ..Interface::default()
        };
        self.actions.add_to(&mut interface)?;
        Ok(interface)
    }

    fn parameters(&self, declared: &[Variable]) -> Result<Vec<Variable>, Problem> {
        let named = self.parameters.iter();
        named.map(|(name, file)| file.build_from(name, declared).and_then(bounded)).collect()
    }

    /// The inputs that the section names, and then the other declared ones.
    fn inputs(&self, declared: &[Variable]) -> Result<Vec<Variable>, Problem> {
        let named = self.inputs.iter().map(|(name, file)| file.build_from(name, declared));
        let others = declared.iter().filter(|input| !self.inputs.contains_key(&input.name));
        named.chain(others.cloned().map(Ok)).collect()
    }

    /// The outputs that the section names, or else all declared ones.
    fn outputs(&self, declared: &[Output]) -> Vec<Output> {
        let output = |name: &String, kind: Kind| {
            let known = declared.iter().find(|known| known.name == *name && kind == Kind::Real);
            Output { name: name.clone(), kind: known.map_or(kind, |known| known.kind) }
        };
        match &self.outputs {
            None => declared.to_vec(),
            Some(Form::Short(names)) => names.iter().map(|name| output(name, Kind::Real)).collect(),
            Some(Form::Full(files)) => {
                files.iter().map(|(name, file)| output(name, file.kind)).collect()
            }
        }
    }
}
