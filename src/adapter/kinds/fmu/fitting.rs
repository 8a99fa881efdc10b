//! Settles how an FMU is run in one campaign.

use super::binding::Binding;
use super::log_categories;
use super::model_variable::{Causality, Content};
use super::options::FmuKind;
use super::package::Fmu;
use super::python::{self, Python};
use super::setup::{Clock, Setup};
use crate::error::{Error, Result};
use crate::trace::{Interface, Variable};
use crate::words::{brief, quoted};

/// A step this near, relatively, to a multiple of the FMU's internal step is one.
const MULTIPLE_SLACK: f64 = 1e-6;
const NAMES_HINT: &str = "(`names` maps one to another)";

impl Fmu {
    /// For a campaign whose interface in the FMU's names is `own`.
    ///
    /// Every output must be in the FMU. An input or a parameter that is not gives a warning, or an
    /// error if it `is_named` in the campaign as the FMU's. So does each of the FMU's inputs and
    /// outputs that is left out.
    pub fn setup(
        &self,
        own: &Interface,
        step: f64,
        is_named: impl Fn(&str) -> bool,
        warnings: &mut Vec<String>,
    ) -> Result<Setup> {
        let description = &self.description;
        let mut found = self.limits(step);
        found.extend(self.fixed.out_of_bounds());
        let (assignments, readings) = self.bind(own, is_named, &mut found)?.finish();
        for warning in found {
            // One FMU may be on both sides.
            let warning = format!("{}: {warning}", self.path.display());
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        let binary = self.binary()?;
        let is_stepped = self.kind == FmuKind::CoSimulation;
        let start_time = self.start_time();
        Ok(Setup {
            folder: self.folder.clone(),
            python: python::is_needed_by(&binary).then(Python::find),
            binary,
            version: description.version,
            token: description.token.clone(),
            kind: self.kind,
            capabilities: self.capabilities.clone(),
            sizes: description.sizes,
            uses_event_mode: self.uses_event_mode()?,
            step,
            start_time,
            declared_stop_time: description.experiment.stop.filter(|&stop| stop > start_time),
            tolerance: self
                .options
                .tolerance
                .or(description.experiment.tolerance.filter(|_| is_stepped)),
            logging: self.options.logging,
            log_categories: if self.options.logging {
                Vec::new()
            } else {
                log_categories::of_problems(&description.log_categories)
            },
            assignments,
            texts: self.fixed.texts.clone(),
            readings,
            clocks: self.periodic_clocks(),
        })
    }

    pub(super) fn periodic_clocks(&self) -> Vec<Clock> {
        let inputs = self.description.variables.with_causality(Causality::Input);
        let clocks = inputs.filter_map(|own| match own.content {
            Content::PeriodicClock(period) => {
                Some(Clock { name: own.name.clone(), reference: own.reference, period })
            }
            _ => None,
        });
        clocks.collect()
    }

    fn bind(
        &self,
        own: &Interface,
        is_named: impl Fn(&str) -> bool,
        warnings: &mut Vec<String>,
    ) -> Result<Binding<'_>> {
        let wrong = |cause: String| Error::in_file(&self.path, cause);
        let mut binding = Binding::new(&self.description.variables, &self.fixed).map_err(wrong)?;
        let mut note = |Variable { name, .. }: &Variable, bound: Result<_, String>| {
            warnings.extend(match bound {
                Ok(warning) => warning,
                Err(cause) if is_named(name) => return Err(wrong(cause)),
                Err(cause) => {
                    Some(format!("{} is not passed on: {cause} {NAMES_HINT}", quoted(name)))
                }
            });
            Ok(())
        };
        for (index, parameter) in own.parameters.iter().enumerate() {
            note(parameter, binding.parameter(index, parameter))?;
        }
        for (index, input) in own.inputs.iter().enumerate() {
            note(input, binding.input(index, input))?;
        }
        for (index, output) in own.outputs.iter().enumerate() {
            let bound = binding.output(index, &output.name);
            bound.map_err(|cause| wrong(format!("{cause} {NAMES_HINT}")))?;
        }
        let unset = binding.unset_inputs();
        warnings
            .extend(unset.map(|names| format!("these inputs keep their start values: {names}")));
        let unread = binding.unread_outputs();
        warnings.extend(unread.map(|names| format!("these outputs are left out: {names}")));
        Ok(binding)
    }

    /// Warnings for what it needs and may not get.
    fn limits(&self, step: f64) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.capabilities.needs_tool {
            warnings.push("it needs the tool that exported it to be installed".to_owned());
        }
        if let Some(internal) = self.capabilities.internal_step
            && ((step / internal).round() * internal / step - 1.0).abs() > MULTIPLE_SLACK
        {
            warnings.push(format!(
                "the step ({}) is no multiple of the FMU's internal one ({})",
                brief(step),
                brief(internal)
            ));
        }
        warnings
    }

    fn uses_event_mode(&self) -> Result<bool> {
        let is_needed = self.kind == FmuKind::ModelExchange || self.has_clocks();
        let cause = match self.options.event_mode {
            Some(true) if !self.capabilities.has_event_mode => {
                "it has no event mode in co-simulation"
            }
            Some(false) if is_needed => "model exchange and clocks cannot do without event mode",
            asked => return Ok(asked.unwrap_or(is_needed)),
        };
        Err(Error::in_file(&self.path, cause))
    }
}
