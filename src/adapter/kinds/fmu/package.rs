//! An FMU on disk: opens it, and matches its variables to a campaign's.

use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::archive;
use super::description::{Capabilities, Description, ModelVariable, ValueReference, Version};
use super::interface_type::FmuKind;
use super::setup::Setup;
use crate::error::{Error, Result};
use crate::os;
use crate::trace::{Interface, Output, Variable};
use crate::words::{self, brief, quoted};

/// Far above real descriptions. The whole file is parsed in memory.
const LARGEST_DESCRIPTION_MIB: u64 = 512;
/// A step this near, relatively, to a multiple of the FMU's internal step is one.
const MULTIPLE_SLACK: f64 = 1e-6;
const NAMES_HINT: &str = "(`names` maps one to another)";

/// An FMU, unpacked once for all workers. The unpacked files are deleted when it is dropped.
#[derive(Debug)]
pub struct Fmu {
    path: PathBuf,
    folder: PathBuf,
    pub description: Description,
    _unpacked: Option<TempDir>,
}

impl Fmu {
    /// Unpacks an FMU and reads its description, but runs none of its code. `path` may also be a
    /// folder that holds an unpacked FMU.
    pub fn open(path: &Path) -> Result<Self> {
        let wrong = |cause: String| Error::in_file(path, cause);
        let unpacked = (!path.is_dir()).then(|| TempDir::with_prefix("hyconform-")).transpose();
        let unpacked = unpacked
            .map_err(|e| Error::unavailable(format!("cannot make a folder to unpack into: {e}")))?;
        let folder = unpacked.as_ref().map_or(path, TempDir::path);
        let folder = os::canonical(folder).map_err(|e| wrong(e.to_string()))?;
        if unpacked.is_some() {
            archive::unpack(path, &folder).map_err(wrong)?;
        }
        let description = read_description(&folder).map_err(wrong)?;
        Ok(Self { path: path.to_owned(), folder, description, _unpacked: unpacked })
    }

    /// The variables of one causality that are single numbers.
    fn with_causality<'a>(&'a self, causality: &'a str) -> impl Iterator<Item = &'a Variable> {
        let usable = move |declared: &&ModelVariable| {
            declared.causality == causality && declared.reference.is_some()
        };
        self.description.variables.iter().filter(usable).map(|declared| &declared.variable)
    }

    /// Its inputs and outputs, and all that can be set as its parameters.
    pub fn interface(&self) -> Interface {
        let settable = self
            .description
            .variables
            .iter()
            .filter(|declared| declared.is_settable && declared.causality != "input");
        Interface {
            parameters: settable.map(|declared| declared.variable.clone()).collect(),
            inputs: self.with_causality("input").cloned().collect(),
            outputs: self
                .with_causality("output")
                .map(|v| Output { name: v.name.clone(), kind: v.kind })
                .collect(),
            ..Interface::default()
        }
    }

    /// Settles how to run it in a campaign, whose interface in the FMU's names is `own`.
    ///
    /// Every output must be in the FMU. An input or a parameter that is not gives a warning, or an
    /// error if it `is_named` in the campaign as the FMU's.
    pub fn setup(
        &self,
        kind: Option<FmuKind>,
        own: &Interface,
        step: f64,
        is_named: impl Fn(&str) -> bool,
        warnings: &mut Vec<String>,
    ) -> Result<Setup> {
        let (kind, capabilities) = self.choose_kind(kind)?;
        self.warn_of_limits(capabilities, step, warnings);
        let mut bind = |variables: &[Variable], what: &str, fits: fn(&ModelVariable) -> bool| {
            let bind_one = |Variable { name, .. }: &Variable| match self.find(what, name, fits) {
                Ok(reference) => Ok(Some(reference)),
                Err(cause) if is_named(name) => Err(Error::in_file(&self.path, cause)),
                Err(cause) => {
                    warnings
                        .push(format!("{} is not passed on: {cause} {NAMES_HINT}", quoted(name)));
                    Ok(None)
                }
            };
            variables.iter().map(bind_one).collect::<Result<Vec<_>>>()
        };
        Ok(Setup {
            parameters: bind(&own.parameters, "parameter", |declared| declared.is_settable)?,
            inputs: bind(&own.inputs, "input", |declared| declared.causality == "input")?,
            outputs: own
                .outputs
                .iter()
                .map(|o| self.find_output(&o.name))
                .collect::<Result<_>>()?,
            binary: self.binary(&capabilities.identifier)?,
            resources: self.folder.join("resources"),
            version: self.description.version,
            token: self.description.token.clone(),
            sizes: self.description.sizes,
            kind,
            capabilities: capabilities.clone(),
            step,
            tolerance: None,
            logging: false,
        })
    }

    /// The kind that was asked for, or else co-simulation if it is offered.
    fn choose_kind(&self, asked: Option<FmuKind>) -> Result<(FmuKind, &Capabilities)> {
        let Description { co_simulation, model_exchange, .. } = &self.description;
        let default =
            if co_simulation.is_some() { FmuKind::CoSimulation } else { FmuKind::ModelExchange };
        let kind = asked.unwrap_or(default);
        let (capabilities, name) = match kind {
            FmuKind::CoSimulation => (co_simulation, "co-simulation"),
            FmuKind::ModelExchange => (model_exchange, "model exchange"),
        };
        match capabilities {
            Some(capabilities) => Ok((kind, capabilities)),
            None => Err(Error::in_file(&self.path, format!("the FMU does not offer {name}"))),
        }
    }

    fn warn_of_limits(&self, capabilities: &Capabilities, step: f64, warnings: &mut Vec<String>) {
        if capabilities.needs_tool {
            let path = self.path.display();
            warnings.push(format!("{path} needs the tool that exported it to be installed"));
        }
        if let Some(internal) = capabilities.internal_step
            && ((step / internal).round() * internal / step - 1.0).abs() > MULTIPLE_SLACK
        {
            warnings.push(format!(
                "the step ({}) is no multiple of the FMU's internal one ({})",
                brief(step),
                brief(internal)
            ));
        }
    }

    /// Looks up a name among the variables that `fits` accepts. The error lists those.
    fn find(
        &self,
        what: &str,
        name: &str,
        fits: impl Fn(&ModelVariable) -> bool,
    ) -> Result<ValueReference, String> {
        let known = || self.description.variables.iter().filter(|declared| fits(declared));
        let Some(declared) = known().find(|declared| declared.variable.name == name) else {
            let names = known().map(|declared| &declared.variable.name);
            return Err(format!("in the FMU: {}", words::unknown(what, name, names)));
        };
        declared.reference.ok_or_else(|| {
            format!("{} is text, a clock or an array, and not a single number", quoted(name))
        })
    }

    /// Any variable can be read as an output, but the error suggests only the declared outputs.
    fn find_output(&self, name: &str) -> Result<ValueReference> {
        let fits = |declared: &ModelVariable| {
            declared.causality == "output" || declared.variable.name == name
        };
        self.find("output", name, fits)
            .map_err(|cause| Error::in_file(&self.path, format!("{cause} {NAMES_HINT}")))
    }

    /// The binary for this platform. Exporters also use the folder of the other FMI version.
    fn binary(&self, identifier: &str) -> Result<PathBuf> {
        let mut names = [os::fmi::fmi2_binary(identifier), os::fmi::fmi3_binary(identifier)];
        if self.description.version == Version::Three {
            names.reverse();
        }
        if let Some(path) =
            names.iter().map(|name| self.folder.join(name)).find(|path| path.is_file())
        {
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
            names[0]
        )))
    }
}

fn read_description(folder: &Path) -> Result<Description, String> {
    let file = folder.join("modelDescription.xml");
    let metadata = file.metadata().map_err(|_| "this is no FMU: it has no modelDescription.xml")?;
    if metadata.len() > LARGEST_DESCRIPTION_MIB << 20 {
        return Err(format!(
            "its modelDescription.xml is over the limit of {LARGEST_DESCRIPTION_MIB} MiB"
        ));
    }
    let bytes = std::fs::read(&file).map_err(|e| e.to_string())?;
    // The standard demands UTF-8, but some exporters write Latin-1.
    let encoding =
        if str::from_utf8(&bytes).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
    Description::parse(&encoding.decode(&bytes).0)
        .map_err(|cause| format!("modelDescription.xml: {cause}"))
}
