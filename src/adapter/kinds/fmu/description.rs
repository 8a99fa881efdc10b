//! What we need of `modelDescription.xml`, in FMI 2 and FMI 3.

use std::collections::HashMap;
use std::path::Path;

use roxmltree::{Document, Node};
use serde::{Deserialize, Serialize};

use super::model_variable::Version;
use super::unit::{self, Definition};
use super::variables::Variables;
use super::xml::{at, child, depth, elements, number, required};
use crate::os;
use crate::words::quoted;

/// Far above real descriptions. The whole file is parsed in memory.
const LARGEST_MIB: u64 = 512;
/// Far more than the standard's own depth. The parser recurses.
const DEEPEST: usize = 200;
/// Bounds the memory that a false count or size can claim.
pub const LONGEST_VECTOR: usize = 10_000_000;
/// Exporters write a stop time from here up to mean that there is none.
const NO_STOP: f64 = 1e15;

/// The lengths of the vectors in model exchange.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Sizes {
    pub states: usize,
    pub indicators: usize,
}

/// What `<CoSimulation>` or `<ModelExchange>` says.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Capabilities {
    pub identifier: String,
    pub needs_tool: bool,
    pub only_once: bool,
    pub needs_completed_step: bool,
    pub internal_step: Option<f64>,
    /// These two always hold in model exchange.
    pub has_variable_step: bool,
    pub has_event_mode: bool,
}

/// What `<DefaultExperiment>` says.
#[derive(Debug, Clone, Copy)]
pub struct Experiment {
    pub start: f64,
    pub stop: Option<f64>,
    pub step: Option<f64>,
    pub tolerance: Option<f64>,
}

#[derive(Debug, Clone)]
pub struct Description {
    pub version: Version,
    /// The `guid` or `instantiationToken`, by which the binary knows its description.
    pub token: String,
    pub co_simulation: Option<Capabilities>,
    pub model_exchange: Option<Capabilities>,
    pub has_scheduled_execution: bool,
    pub variables: Variables,
    pub units: HashMap<String, Definition>,
    pub log_categories: Vec<String>,
    pub experiment: Experiment,
    /// Only in FMI 2. An FMI 3 instance is asked.
    pub sizes: Sizes,
}

impl Description {
    /// Reads the description of the FMU that is unpacked in `folder`.
    pub fn read(folder: &Path) -> Result<Self, String> {
        let file = folder.join("modelDescription.xml");
        let metadata =
            file.metadata().map_err(|_| "this is no FMU: it has no modelDescription.xml")?;
        if metadata.len() > LARGEST_MIB << 20 {
            return Err(format!("its modelDescription.xml is over the limit of {LARGEST_MIB} MiB"));
        }
        let bytes = std::fs::read(&file).map_err(|e| e.to_string())?;
        // The standard demands UTF-8, but some exporters write Latin-1.
        let is_utf8 = str::from_utf8(&bytes).is_ok();
        let encoding = if is_utf8 { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
        Self::parse(&encoding.decode(&bytes).0)
            .map_err(|cause| format!("modelDescription.xml: {cause}"))
    }

    /// Reads the XML. An error names the line where it can.
    pub fn parse(text: &str) -> Result<Self, String> {
        if depth(text) > DEEPEST {
            return Err(format!("its elements are nested over {DEEPEST} deep"));
        }
        let document = Document::parse(text).map_err(|e| e.to_string())?;
        let root = document.root_element();
        let (version, token) = match required(root, "fmiVersion")? {
            text if text.starts_with("2.") => (Version::Two, "guid"),
            text if text.starts_with("3.") => (Version::Three, "instantiationToken"),
            text => {
                return Err(format!(
                    "it is of FMI version {}; versions 2 and 3 are supported",
                    quoted(text)
                ));
            }
        };
        let rates = child(root, "ModelStructure").and_then(|node| child(node, "Derivatives"));
        let indicators = number(root, "numberOfEventIndicators").unwrap_or(0.0) as usize;
        let offered = |name| child(root, name).map(|node| capabilities(node, version)).transpose();
        let categories = elements(child(root, "LogCategories"));
        Ok(Self {
            version,
            variables: Variables::parse(root, version)?,
            token: required(root, token)?.to_owned(),
            co_simulation: offered("CoSimulation")?,
            model_exchange: offered("ModelExchange")?,
            has_scheduled_execution: child(root, "ScheduledExecution").is_some(),
            units: unit::parse_definitions(root),
            log_categories: categories
                .filter_map(|own| own.attribute("name"))
                .map(Into::into)
                .collect(),
            experiment: experiment(root),
            sizes: Sizes { states: elements(rates).count(), indicators },
        })
    }
}

fn experiment(root: Node<'_, '_>) -> Experiment {
    let value = |key| number(child(root, "DefaultExperiment")?, key);
    let start = value("startTime").unwrap_or(0.0);
    Experiment {
        start,
        stop: value("stopTime").filter(|&stop| start < stop && stop < NO_STOP),
        step: value("stepSize").filter(|&step| step > 0.0),
        tolerance: value("tolerance").filter(|&tolerance| tolerance > 0.0),
    }
}

fn capabilities(node: Node<'_, '_>, version: Version) -> Result<Capabilities, String> {
    let identifier = required(node, "modelIdentifier")?;
    let flag = |key| number(node, key) == Some(1.0);
    if !os::is_bare_name(identifier) {
        return Err(at(node, "the `modelIdentifier` is a path, and must be a name"));
    }
    let is_integrated = node.has_tag_name("ModelExchange");
    Ok(Capabilities {
        identifier: identifier.to_owned(),
        needs_tool: flag("needsExecutionTool"),
        only_once: flag("canBeInstantiatedOnlyOncePerProcess"),
        needs_completed_step: match version {
            Version::Two => !flag("completedIntegratorStepNotNeeded"),
            Version::Three => flag("needsCompletedIntegratorStep"),
        },
        internal_step: number(node, "fixedInternalStepSize").filter(|&step| step > 0.0),
        has_variable_step: is_integrated || flag("canHandleVariableCommunicationStepSize"),
        has_event_mode: is_integrated || (version == Version::Three && flag("hasEventMode")),
    })
}
