//! What we need of `modelDescription.xml`, in FMI 2 and FMI 3.

use std::collections::HashMap;

use roxmltree::{Document, Node};
use serde::{Deserialize, Serialize};

use super::xml::{at, child, depth, elements, number, required};
use crate::os;
use crate::trace::{Kind, Variable};
use crate::words::quoted;

/// Far more than the standard's own depth. The parser recurses.
const DEEPEST: usize = 200;
/// Bounds the memory that a false count can claim.
const MOST_INDICATORS: f64 = 1e7;
/// Exporters write a huge `min` or `max` to mean that there is none.
const NO_LIMIT: f64 = 1e30;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Version {
    Two,
    Three,
}

/// How a value is passed. FMI 2 has only `Float64`, `Int32` and `Boolean`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum ValueType {
    Float64,
    Float32,
    Int8,
    UInt8,
    Int16,
    UInt16,
    Int32,
    UInt32,
    Int64,
    UInt64,
    Boolean,
}

/// The lengths of the vectors in model exchange.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Sizes {
    pub states: usize,
    pub indicators: usize,
}

/// How the FMU's functions are told which variable is meant.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct ValueReference {
    pub number: u32,
    pub kind: ValueType,
}

/// An entry of `<ModelVariables>`.
#[derive(Debug, Clone)]
pub struct ModelVariable {
    /// Its `nominal` is its start value.
    pub variable: Variable,
    /// `None` for text, clocks and arrays.
    pub reference: Option<ValueReference>,
    pub causality: String,
    /// Whether it may be set before the initialisation.
    pub is_settable: bool,
}

/// What `<CoSimulation>` or `<ModelExchange>` says.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Capabilities {
    pub identifier: String,
    pub needs_tool: bool,
    pub only_once: bool,
    pub needs_completed_step: bool,
    pub internal_step: Option<f64>,
}

#[derive(Debug, Clone)]
pub struct Description {
    pub version: Version,
    /// The `guid` or `instantiationToken`, by which the binary knows its description.
    pub token: String,
    pub co_simulation: Option<Capabilities>,
    pub model_exchange: Option<Capabilities>,
    pub variables: Vec<ModelVariable>,
    /// Only in FMI 2. An FMI 3 instance is asked.
    pub sizes: Sizes,
    pub stop_time: Option<f64>,
    pub step: Option<f64>,
}

impl Description {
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
        let variables = model_variables(root, version)?;
        let states =
            elements(child(root, "ModelStructure").and_then(|node| child(node, "Derivatives")))
                .count();
        let experiment =
            |key| number(child(root, "DefaultExperiment")?, key).filter(|&time| time > 0.0);
        let indicators = number(root, "numberOfEventIndicators").unwrap_or(0.0);
        let offered = |name| child(root, name).map(|node| capabilities(node, version)).transpose();
        Ok(Self {
            version,
            token: required(root, token)?.to_owned(),
            co_simulation: offered("CoSimulation")?,
            model_exchange: offered("ModelExchange")?,
            variables,
            sizes: Sizes { states, indicators: indicators.min(MOST_INDICATORS) as usize },
            stop_time: experiment("stopTime"),
            step: experiment("stepSize"),
        })
    }
}

fn capabilities(node: Node<'_, '_>, version: Version) -> Result<Capabilities, String> {
    let identifier = required(node, "modelIdentifier")?;
    let flag = |key| number(node, key) == Some(1.0);
    if !os::is_bare_name(identifier) {
        return Err(at(node, "the `modelIdentifier` is a path, and must be a name"));
    }
    Ok(Capabilities {
        identifier: identifier.to_owned(),
        needs_tool: flag("needsExecutionTool"),
        only_once: flag("canBeInstantiatedOnlyOncePerProcess"),
        needs_completed_step: match version {
            Version::Two => !flag("completedIntegratorStepNotNeeded"),
            Version::Three => flag("needsCompletedIntegratorStep"),
        },
        internal_step: number(node, "fixedInternalStepSize").filter(|&step| step > 0.0),
    })
}

/// All variables, with each alias as a variable of its own.
fn model_variables(root: Node<'_, '_>, version: Version) -> Result<Vec<ModelVariable>, String> {
    let type_definitions = elements(child(root, "TypeDefinitions"))
        .filter_map(|node| Some((node.attribute("name")?, node)))
        .collect();
    let mut variables = Vec::new();
    for node in elements(child(root, "ModelVariables")) {
        let declared = model_variable(node, version, &type_definitions)?;
        let aliases = node.children().filter(|node| node.has_tag_name("Alias"));
        for name in aliases.filter_map(|alias| alias.attribute("name")) {
            let mut alias = declared.clone();
            alias.variable.name = name.to_owned();
            alias.causality = "alias".to_owned();
            variables.push(alias);
        }
        variables.push(declared);
    }
    Ok(variables)
}

fn model_variable(
    node: Node<'_, '_>,
    version: Version,
    type_definitions: &HashMap<&str, Node<'_, '_>>,
) -> Result<ModelVariable, String> {
    // FMI 2 wraps the element that gives the type, in a variable and in a type definition.
    let typed = node.first_element_child().filter(|_| version == Version::Two).unwrap_or(node);
    let definition =
        typed.attribute("declaredType").and_then(|name| type_definitions.get(name).copied());
    let definition = match version {
        Version::Two => definition.and_then(|node| node.first_element_child()),
        Version::Three => definition,
    };
    let value_type = value_type(typed.tag_name().name(), version);
    let kind = match value_type {
        Some(ValueType::Boolean) => Kind::Boolean,
        Some(ValueType::Float64 | ValueType::Float32) | None => Kind::Real,
        Some(_) => Kind::Integer,
    };
    let (low, high) = range(typed, definition, kind).unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
    let nominal = number(typed, "start").unwrap_or(0.0).clamp(low, high);
    let number = required(node, "valueReference")?
        .trim()
        .parse()
        .map_err(|_| at(node, "the `valueReference` is not a number"))?;
    let is_scalar = child(node, "Dimension").is_none();
    let causality = node.attribute("causality").unwrap_or("local");
    Ok(ModelVariable {
        variable: Variable { name: required(node, "name")?.to_owned(), low, high, nominal, kind },
        reference: value_type.filter(|_| is_scalar).map(|kind| ValueReference { number, kind }),
        causality: causality.to_owned(),
        is_settable: typed.has_attribute("start")
            && node.attribute("variability") != Some("constant")
            && causality != "structuralParameter",
    })
}

/// The type that an element's name stands for. `None` if it is not a number.
fn value_type(tag: &str, version: Version) -> Option<ValueType> {
    match (tag, version) {
        ("Real", _) => Some(ValueType::Float64),
        ("Integer", _) | ("Enumeration", Version::Two) => Some(ValueType::Int32),
        ("Enumeration", Version::Three) => Some(ValueType::Int64),
        // FMI 3's elements have the names of our variants.
        _ => serde_json::from_value(tag.into()).ok(),
    }
}

/// The range, if both ends are known: from the variable, else its type, else the items of an enumeration.
fn range(typed: Node<'_, '_>, definition: Option<Node<'_, '_>>, kind: Kind) -> Option<(f64, f64)> {
    let limit = |key| {
        let limit = number(typed, key).or_else(|| number(definition?, key));
        limit.filter(|limit| limit.abs() < NO_LIMIT)
    };
    let items = || elements(definition).filter_map(|item| number(item, "value"));
    let range = match kind {
        Kind::Boolean => (0.0, 1.0),
        Kind::Real => (limit("min")?, limit("max")?),
        Kind::Integer => {
            let low = limit("min").or(items().reduce(f64::min))?;
            let high = limit("max").or(items().reduce(f64::max))?;
            (low, high)
        }
    };
    Some(range).filter(|(low, high)| low <= high)
}
