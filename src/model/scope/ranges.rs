//! The parameters and inputs that are set from outside, and their ranges.

use super::Scope;
use crate::error::Problem;
use crate::formats::VariableFile;
use crate::formats::yaml::{Form, Text};
use crate::model::instance::{Instance, ROOT};
use crate::model::named_expressions;
use crate::model::parts::held_name;
use crate::trace::{Interface, Kind, Variable};

/// The parameters of an instance that each test chooses.
fn chosen_parameters<'a>(
    instances: &[Instance<'a>],
    index: usize,
) -> impl Iterator<Item = (&'a String, &'a VariableFile<Text>)> {
    instances[index].file.parameters.iter().filter_map(move |(name, parameter)| match parameter {
        Form::Full(own) if !named_expressions::is_wired(instances, index, name) => {
            Some((name, own))
        }
        _ => None,
    })
}

impl Scope {
    pub(super) fn declare_parameters(&mut self, instances: &[Instance<'_>], index: usize) {
        for (name, _) in chosen_parameters(instances, index) {
            let id = self.declare(index, name);
            self.variables.parameters.push(id);
        }
    }

    /// Declares the outermost inputs, and the outputs of a part that is cut out.
    pub(super) fn declare_inputs(&mut self, index: usize, instance: &Instance<'_>) {
        let mut names = Vec::new();
        if index == ROOT {
            names.extend(instance.file.inputs.keys().cloned());
        }
        if instance.source.is_cut_out {
            names.extend(instance.file.outputs().iter().map(|output| held_name(output.name)));
        }
        for name in names {
            let id = self.declare(index, &name);
            self.variables.inputs.push(id);
        }
    }

    /// Adds to `interface` what those two have declared, once the fixed parameters are defined.
    pub(super) fn add_variables(
        &mut self,
        instances: &[Instance<'_>],
        index: usize,
        interface: &mut Interface,
    ) -> Result<(), Problem> {
        let instance = &instances[index];
        for (name, declared) in chosen_parameters(instances, index) {
            let numbers = self.numbers(index, name, declared);
            let variable = numbers.and_then(|numbers| numbers.build_bounded(name));
            let variable = variable.map_err(|problem| problem.under(&["parameters"]))?;
            interface.parameters.push(Variable { name: instance.qualified(name), ..variable });
        }
        // The range of a part's input has no effect, and may read a parameter that its owner varies.
        for (name, declared) in instance.file.inputs.iter().filter(|_| index == ROOT) {
            let variable = self.numbers(index, name, declared).and_then(|own| own.build(name));
            interface.inputs.push(variable.map_err(|problem| problem.under(&["inputs"]))?);
        }
        if instance.source.is_cut_out {
            let any = (f64::NEG_INFINITY, f64::INFINITY);
            let outputs = instance.file.outputs().into_iter();
            let names = outputs.map(|output| instance.qualified(output.name));
            interface.inputs.extend(names.map(|name| Variable::new(name, any, Kind::Real)));
        }
        Ok(())
    }

    /// The declaration of `name`, with its expressions worked out.
    fn numbers(
        &mut self,
        instance: usize,
        name: &str,
        declared: &VariableFile<Text>,
    ) -> Result<VariableFile, Problem> {
        let mut number =
            |key: &str, text: &Text| self.number(instance, text).map_err(|p| p.under(&[name, key]));
        let range = match &declared.range {
            Some((low, high)) => Some((number("range", low)?, number("range", high)?)),
            None => None,
        };
        let nominal = declared.nominal.as_ref().map(|text| number("nominal", text)).transpose()?;
        Ok(VariableFile { range, nominal, kind: declared.kind })
    }

    fn number(&mut self, instance: usize, Text(text): &Text) -> Result<f64, Problem> {
        // A number that was given in code may be infinite or NaN, which no expression spells.
        if let (Ok(number), false) = (text.parse(), self.names[instance].values.contains_key(text))
        {
            return Ok(number);
        }
        let id = self.lower(instance, text)?;
        let cause = "this may depend only on constants and fixed parameters";
        self.graph.value(id).ok_or_else(|| Problem::new(cause))
    }
}
