//! Functional Mock-up Units: FMI 2 and FMI 3, in co-simulation and model exchange.

mod api;
mod archive;
mod description;
mod exchange;
mod unit;
mod v2;
mod v3;

pub use unit::Unit;

use std::env::consts::{ARCH, DLL_EXTENSION};
use std::path::{Path, PathBuf};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use crate::error::{Error, Result};
use crate::trace::{Interface, Output, Variable};
use crate::words::{self, brief, quoted};
pub use description::Description;
use description::{Capabilities, Declared, Reference, Version};

const LARGEST_DESCRIPTION: u64 = 512 << 20;

/// Whether an FMU moves itself on, or our solver does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum FmuKind {
    CoSimulation,
    ModelExchange,
}

/// An FMU, unpacked once for all workers.
#[derive(Debug)]
pub struct Fmu {
    path: PathBuf,
    folder: PathBuf,
    pub description: Description,
    _unpacked: Option<TempDir>,
}

/// All that is needed to run one.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Setup {
    binary: PathBuf,
    resources: PathBuf,
    version: Version,
    token: String,
    kind: FmuKind,
    capabilities: Capabilities,
    sizes: (usize, usize),
    step: f64,
    pub tolerance: Option<f64>,
    pub logging: bool,
    /// For each of the interface's variables, the FMU's.
    parameters: Vec<Option<Reference>>,
    inputs: Vec<Option<Reference>>,
    outputs: Vec<Reference>,
}

impl Setup {
    pub fn allows_one_instance(&self) -> bool {
        self.capabilities.only_once
    }
}

impl Fmu {
    /// `path` may also be a folder that holds an unpacked FMU.
    pub fn open(path: &Path) -> Result<Self> {
        let wrong = |cause: String| Error::in_file(path, cause);
        let unpacked = (!path.is_dir()).then(|| TempDir::with_prefix("hyconform-")).transpose();
        let unpacked = unpacked
            .map_err(|e| Error::unavailable(format!("cannot make a folder to unpack into: {e}")))?;
        let folder = unpacked
            .as_ref()
            .map_or(path, TempDir::path)
            .canonicalize()
            .map_err(|e| wrong(e.to_string()))?;
        if unpacked.is_some() {
            archive::unpack(path, &folder).map_err(wrong)?;
        }
        let file = folder.join("modelDescription.xml");
        let size = file
            .metadata()
            .map_err(|_| wrong("this is no FMU: it has no modelDescription.xml".into()))?
            .len();
        if size > LARGEST_DESCRIPTION {
            return Err(wrong(format!(
                "its modelDescription.xml is over the limit of {} MiB",
                LARGEST_DESCRIPTION >> 20
            )));
        }
        let bytes = std::fs::read(&file).map_err(|e| wrong(e.to_string()))?;
        // The standard demands UTF-8, but some exporters write Latin-1.
        let encoding = if str::from_utf8(&bytes).is_ok() {
            encoding_rs::UTF_8
        } else {
            encoding_rs::WINDOWS_1252
        };
        let description = Description::parse(&encoding.decode(&bytes).0)
            .map_err(|cause| wrong(format!("modelDescription.xml: {cause}")))?;
        Ok(Self { path: path.to_owned(), folder, description, _unpacked: unpacked })
    }

    fn with_causality<'a>(&'a self, causality: &'a str) -> impl Iterator<Item = &'a Variable> {
        let usable = move |declared: &&Declared| {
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

    /// Any variable that passes the test `fits`.
    fn find(
        &self,
        what: &str,
        name: &str,
        fits: impl Fn(&Declared) -> bool,
    ) -> Result<Reference, String> {
        let known = || self.description.variables.iter().filter(|declared| fits(declared));
        match known().find(|declared| declared.variable.name == name) {
            Some(declared) => declared.reference.ok_or_else(|| {
                format!("{} is text, a clock or an array, and not a single number", quoted(name))
            }),
            None => Err(format!(
                "in the FMU: {}",
                words::unknown(what, name, known().map(|declared| &declared.variable.name))
            )),
        }
    }

    /// `own` is the campaign's interface in the FMU's names. The FMU may ignore an input or a
    /// parameter, with a warning, unless it `is_named` in the campaign as the FMU's.
    pub fn setup(
        &self,
        kind: Option<FmuKind>,
        own: &Interface,
        step: f64,
        is_named: impl Fn(&str) -> bool,
        warnings: &mut Vec<String>,
    ) -> Result<Setup> {
        let (description, wrong) =
            (&self.description, |cause: String| Error::in_file(&self.path, cause));
        let kind = kind.unwrap_or(if description.co_simulation.is_some() {
            FmuKind::CoSimulation
        } else {
            FmuKind::ModelExchange
        });
        let (capabilities, lacking) = match kind {
            FmuKind::CoSimulation => (&description.co_simulation, "co-simulation"),
            FmuKind::ModelExchange => (&description.model_exchange, "model exchange"),
        };
        let capabilities = capabilities
            .clone()
            .ok_or_else(|| wrong(format!("the FMU does not offer {lacking}")))?;
        if capabilities.needs_tool {
            warnings.push(format!(
                "{} needs the tool that exported it to be installed",
                self.path.display()
            ));
        }
        if let Some(own) = capabilities
            .internal_step
            .filter(|own| ((step / own).round() * own / step - 1.0).abs() > 1e-6)
        {
            warnings.push(format!(
                "the step ({}) is no multiple of the FMU's internal one ({})",
                brief(step),
                brief(own)
            ));
        }
        let mut bind = |variables: &[Variable], what: &str, fits: fn(&Declared) -> bool| {
            let bind = |variable: &Variable| match self.find(what, &variable.name, fits) {
                Err(cause) if !is_named(&variable.name) => {
                    warnings.push(format!(
                        "{} is not passed on: {cause} (`names` maps one to another)",
                        quoted(&variable.name)
                    ));
                    Ok(None)
                }
                found => found.map(Some).map_err(wrong),
            };
            variables.iter().map(bind).collect::<Result<Vec<_>>>()
        };
        let output = |output: &Output| {
            let found = self.find("output", &output.name, |declared| {
                declared.causality == "output" || declared.variable.name == output.name
            });
            found.map_err(|cause| wrong(cause + " (`names` maps one to another)"))
        };
        Ok(Setup {
            parameters: bind(&own.parameters, "parameter", |declared| declared.is_settable)?,
            inputs: bind(&own.inputs, "input", |declared| declared.causality == "input")?,
            outputs: own.outputs.iter().map(output).collect::<Result<_>>()?,
            binary: self.binary(&capabilities.identifier)?,
            resources: self.folder.join("resources"),
            version: description.version,
            token: description.token.clone(),
            sizes: description.sizes,
            kind,
            capabilities,
            step,
            tolerance: None,
            logging: false,
        })
    }

    fn binary(&self, identifier: &str) -> Result<PathBuf> {
        let system = if cfg!(target_os = "macos") { "darwin" } else { "linux" };
        let mut platforms = [format!("{system}{}", usize::BITS), format!("{ARCH}-{system}")];
        if self.description.version == Version::Three {
            platforms.reverse();
        }
        let names =
            platforms.map(|platform| format!("binaries/{platform}/{identifier}.{DLL_EXTENSION}"));
        names.iter().map(|name| self.folder.join(name)).find(|path| path.is_file()).ok_or_else(
            || {
                let folders =
                    std::fs::read_dir(self.folder.join("binaries")).into_iter().flatten().flatten();
                let mut offered: Vec<String> =
                    folders.map(|entry| entry.file_name().display().to_string()).collect();
                offered.sort();
                let offered =
                    if offered.is_empty() { "none".to_owned() } else { words::list(offered) };
                Error::unavailable(format!(
                    "{}: the FMU has no {} for this platform; its binaries are for: {offered}",
                    self.path.display(),
                    names[0]
                ))
            },
        )
    }
}
