//! An FMU on disk: opens it, and tells what it declares.

use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::archive;
use super::description::{Capabilities, Description};
use super::fixed::FixedValues;
use super::model_variable::{Causality, Content, ModelVariable, Version};
use super::options::{FmuKind, FmuOptions, ParameterValue};
use super::unit::{self, Unit};
use crate::error::{Error, Result};
use crate::os;
use crate::trace::{Interface, Output, Variable};
use crate::words::{self, quoted};

/// The most inputs and outputs, counting each element of an array. Far above real use.
const MOST_SIGNALS: usize = 100_000;
/// An interface lists no more parameters than this, which bounds its memory.
const MOST_PARAMETERS: usize = 1_000_000;

/// An FMU, unpacked once for all workers. The unpacked files are deleted when it is dropped.
#[derive(Debug)]
pub struct Fmu {
    pub(super) path: PathBuf,
    pub(super) folder: PathBuf,
    pub(super) description: Description,
    pub(super) options: FmuOptions,
    /// The kind that it is run as, and what it can do as that.
    pub(super) kind: FmuKind,
    pub(super) capabilities: Capabilities,
    pub(super) fixed: FixedValues,
    _unpacked: Option<TempDir>,
}

impl Fmu {
    /// Unpacks an FMU and reads its description, but runs none of its code. `path` may also be a
    /// folder that holds an unpacked FMU.
    pub fn open(path: &Path, options: FmuOptions) -> Result<Self> {
        let wrong = |cause: String| Error::in_file(path, cause);
        let unpacked = (!path.is_dir()).then(|| TempDir::with_prefix("hyconform-")).transpose();
        let unpacked = unpacked
            .map_err(|e| Error::unavailable(format!("cannot make a folder to unpack into: {e}")))?;
        let folder = unpacked.as_ref().map_or(path, TempDir::path);
        let folder = os::canonical(folder).map_err(|e| wrong(e.to_string()))?;
        if unpacked.is_some() {
            archive::unpack(path, &folder).map_err(wrong)?;
        }
        let description = Description::read(&folder).map_err(wrong)?;
        let (kind, capabilities) = choose_kind(&description, options.kind).map_err(wrong)?;
        let fmu = Self {
            path: path.to_owned(),
            folder,
            description,
            options,
            kind,
            capabilities,
            fixed: FixedValues::default(),
            _unpacked: unpacked,
        };
        fmu.check_clocks().and_then(|()| fmu.check_size()).map_err(wrong)?;
        Ok(fmu)
    }

    /// Gives variables their values for all tests. The error has the name that it is about.
    pub fn fix<'a>(
        &mut self,
        values: impl IntoIterator<Item = (&'a str, &'a ParameterValue)>,
    ) -> Result<(), (&'a str, String)> {
        let mut values = Vec::from_iter(values);
        // The sizes of the arrays must be known before their values are.
        values.sort_by_key(|(name, _)| !self.is_dimension(name));
        for (name, value) in values {
            let added = self.fixed.add(&mut self.description.variables, name, value);
            added.and_then(|()| self.check_size()).map_err(|cause| (name, cause))?;
        }
        Ok(())
    }

    /// Whether a parameter can only be fixed, as it is text or the size of an array.
    pub fn needs_fixed_value(&self, name: &str) -> bool {
        let found = self.description.variables.find(name);
        found.is_some_and(|found| found.variable.content == Content::Text)
            || self.is_dimension(name)
    }

    pub fn is_array_element(&self, name: &str) -> bool {
        let found = self.description.variables.find(name);
        found.is_some_and(|found| !found.variable.dimensions.is_empty())
    }

    /// The least and the greatest value that the type of an integer variable holds.
    pub fn type_limits(&self, name: &str) -> Option<(f64, f64)> {
        self.description.variables.find(name)?.variable.value_type()?.limits()
    }

    fn is_dimension(&self, name: &str) -> bool {
        let variables = &self.description.variables;
        variables.find(name).is_some_and(|found| variables.is_dimension(found.variable))
    }

    /// Its inputs and outputs that are numbers, and all that a test can set as its parameters.
    pub fn interface(&self) -> Interface {
        let variables = &self.description.variables;
        let parameters = variables.all().filter(|own| {
            own.is_settable
                && own.causality != Causality::Input
                && !variables.is_dimension(own)
                && variables.length(own) <= MOST_SIGNALS
        });
        let mut references = std::collections::HashSet::new();
        // Some exporters list an alias as one more input.
        let inputs = variables.with_causality(Causality::Input);
        let inputs = inputs.filter(|own| references.insert((own.reference, own.value_type())));
        Interface {
            parameters: self.free_elements(parameters).take(MOST_PARAMETERS).collect(),
            inputs: self.free_elements(inputs).collect(),
            outputs: self.as_outputs(variables.with_causality(Causality::Output)).into(),
            ..Interface::default()
        }
    }

    /// Its continuous states, which can be read as outputs.
    pub fn states(&self) -> Vec<Output> {
        self.as_outputs(self.description.variables.states())
    }

    /// What to look at in an FMU that has no outputs, and the word for it.
    pub fn substitute_outputs(&self) -> (Vec<Output>, &'static str) {
        let states = self.states();
        if !states.is_empty() {
            return (states, "states");
        }
        let locals = self.description.variables.with_causality(Causality::Local);
        (self.as_outputs(locals.filter(|own| !own.is_constant)), "local variables")
    }

    /// The FMU's time at the start of a test.
    pub fn start_time(&self) -> f64 {
        self.options.start_time.unwrap_or(self.description.experiment.start)
    }

    /// How the unit of one of its variables differs from that of a variable of the SUT, if it does.
    pub fn unit_difference(&self, name: &str, sut: &Self, name_in_sut: &str) -> Option<String> {
        unit::difference(self.unit(name)?, sut.unit(name_in_sut)?)
    }

    fn unit(&self, name: &str) -> Option<Unit<'_>> {
        let name = self.description.variables.find(name)?.variable.unit.as_deref()?;
        Some(Unit { name, definition: self.description.units.get(name) })
    }

    /// The elements that have no fixed value.
    fn free_elements<'a>(
        &'a self,
        variables: impl Iterator<Item = &'a ModelVariable>,
    ) -> impl Iterator<Item = Variable> {
        variables.flat_map(move |variable| {
            let elements = self.description.variables.elements(variable).enumerate();
            elements.filter(move |(at, _)| !self.fixed.covers(variable, *at)).map(|(_, own)| own)
        })
    }

    /// Without any whose name cannot be a column of a trace.
    fn as_outputs<'a>(&'a self, variables: impl Iterator<Item = &'a ModelVariable>) -> Vec<Output> {
        let elements = variables.flat_map(|variable| self.description.variables.elements(variable));
        let outputs = elements.map(|Variable { name, kind, .. }| Output { name, kind });
        let is_column = |output: &Output| Output::check_all(std::slice::from_ref(output)).is_ok();
        outputs.filter(is_column).take(MOST_SIGNALS).collect()
    }

    /// Whether it has clocks, which tick only in event mode.
    pub(super) fn has_clocks(&self) -> bool {
        self.description.variables.all().any(ModelVariable::is_clock)
    }

    /// Refuses the clocks that a test could neither drive nor see. A local one is the FMU's own affair.
    fn check_clocks(&self) -> Result<(), String> {
        let clocks = self.description.variables.all().filter(|own| own.is_clock() && !own.is_alias);
        let is_supported = |clock: &&ModelVariable| match clock.causality {
            Causality::Input => clock.content != Content::OtherClock,
            causality => causality == Causality::Local,
        };
        let names =
            |clocks: Vec<&ModelVariable>| words::list(clocks.iter().map(|own| quoted(&own.name)));
        let (supported, refused): (Vec<_>, Vec<_>) = clocks.partition(is_supported);
        if !refused.is_empty() {
            Err(format!("only periodic input clocks are supported, and not: {}", names(refused)))
        } else if !supported.is_empty() && !self.capabilities.has_event_mode {
            Err(format!(
                "it has no event mode in co-simulation for its clocks: {}",
                names(supported)
            ))
        } else {
            Ok(())
        }
    }

    fn check_size(&self) -> Result<(), String> {
        let variables = &self.description.variables;
        let signals =
            [Causality::Input, Causality::Output].map(|own| variables.with_causality(own));
        let lengths = signals.into_iter().flatten().map(|own| variables.length(own));
        if lengths.fold(0, usize::saturating_add) > MOST_SIGNALS {
            return Err(format!("its inputs and outputs have over {MOST_SIGNALS} elements"));
        }
        Ok(())
    }

    /// The binary for this platform. Exporters also use the folder of the other FMI version.
    pub(super) fn binary(&self) -> Result<PathBuf> {
        let identifier = &self.capabilities.identifier;
        let fmi2 = os::fmi::fmi2_binary(identifier);
        let fmi3 = os::fmi::fmi3_binary(identifier);
        // Only FMI 3's folder names the processor. Beside `aarch64-darwin`, `darwin64` is for Intel's.
        let paths = [&fmi3, &fmi2].map(|name| self.folder.join(name));
        if let Some(path) = paths.into_iter().find(|path| path.is_file()) {
            return Ok(path);
        }
        let folders =
            std::fs::read_dir(self.folder.join("binaries")).into_iter().flatten().flatten();
        let mut offered: Vec<String> =
            folders.map(|entry| entry.file_name().display().to_string()).collect();
        offered.sort();
        let offered = if offered.is_empty() { "none".to_owned() } else { words::list(offered) };
        Err(Error::unavailable(format!(
            "{}: the FMU has no {} for this platform; its binaries are for: {offered}",
            self.path.display(),
            if self.description.version == Version::Three { fmi3 } else { fmi2 }
        )))
    }
}

/// The kind that was asked for, or else co-simulation if it is offered.
fn choose_kind(
    description: &Description,
    asked: Option<FmuKind>,
) -> Result<(FmuKind, Capabilities), String> {
    let Description { co_simulation, model_exchange, has_scheduled_execution, .. } = description;
    if *has_scheduled_execution && co_simulation.is_none() && model_exchange.is_none() {
        return Err("the FMU offers only scheduled execution, which is not supported".to_owned());
    }
    let default =
        if co_simulation.is_some() { FmuKind::CoSimulation } else { FmuKind::ModelExchange };
    let kind = asked.unwrap_or(default);
    let (capabilities, name) = match kind {
        FmuKind::CoSimulation => (co_simulation, "co-simulation"),
        FmuKind::ModelExchange => (model_exchange, "model exchange"),
    };
    Ok((kind, capabilities.clone().ok_or_else(|| format!("the FMU does not offer {name}"))?))
}
