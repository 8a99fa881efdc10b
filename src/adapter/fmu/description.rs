//! What we need of `modelDescription.xml`, in FMI 2 and FMI 3.

use std::collections::HashMap;

use roxmltree::{Document, Node};
use serde::{Deserialize, Serialize};

use crate::trace::{Kind, Variable};
use crate::words::quoted;

/// Far more than the standard's own depth. The parser recurses.
const DEEPEST: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Version {
    Two,
    Three,
}

/// How a value is passed. FMI 2 has only `Float64`, `Int32` and `Boolean`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Type {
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

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Reference {
    pub number: u32,
    pub kind: Type,
}

#[derive(Debug, Clone)]
pub struct Declared {
    /// Its `nominal` is its start value.
    pub variable: Variable,
    /// `None` for text, clocks and arrays.
    pub reference: Option<Reference>,
    pub causality: String,
    /// Whether it may be set before the initialisation.
    pub is_settable: bool,
}

/// One of the ways in which an FMU can be run.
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
    pub token: String,
    pub co_simulation: Option<Capabilities>,
    pub model_exchange: Option<Capabilities>,
    pub variables: Vec<Declared>,
    /// States and event indicators, in FMI 2. An FMI 3 instance is asked.
    pub sizes: (usize, usize),
    pub stop_time: Option<f64>,
    pub step: Option<f64>,
}

fn child<'a, 'i>(node: Node<'a, 'i>, name: &str) -> Option<Node<'a, 'i>> {
    node.children().find(|child| child.has_tag_name(name))
}

fn elements<'a, 'i>(node: Option<Node<'a, 'i>>) -> impl Iterator<Item = Node<'a, 'i>> {
    node.into_iter().flat_map(|node| node.children()).filter(Node::is_element)
}

fn number(node: Node<'_, '_>, key: &str) -> Option<f64> {
    match node.attribute(key)?.trim() {
        "true" => Some(1.0),
        "false" => Some(0.0),
        text => text.parse().ok().filter(|number: &f64| number.is_finite()),
    }
}

fn required<'a>(node: Node<'a, '_>, key: &str) -> Result<&'a str, String> {
    node.attribute(key)
        .ok_or_else(|| at(node, &format!("<{}> has no `{key}`", node.tag_name().name())))
}

fn at(node: Node<'_, '_>, cause: &str) -> String {
    format!("line {}: {cause}", node.document().text_pos_at(node.range().start).row)
}

/// An upper bound, from the brackets alone.
fn depth(text: &str) -> usize {
    let (mut depth, mut deepest) = (0_usize, 0);
    for tag in text.split('<').skip(1) {
        match tag.bytes().next() {
            Some(b'/') => depth = depth.saturating_sub(1),
            Some(b'!' | b'?') => {}
            _ => {
                depth += usize::from(
                    !tag.rsplit_once('>').is_some_and(|(inside, _)| inside.ends_with('/')),
                )
            }
        }
        deepest = deepest.max(depth);
    }
    deepest
}

impl Description {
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
        let types = elements(child(root, "TypeDefinitions"))
            .filter_map(|node| Some((node.attribute("name")?, node)))
            .collect();
        let mut variables = Vec::new();
        for node in elements(child(root, "ModelVariables")) {
            let declared = declare(node, version, &types)?;
            for name in node
                .children()
                .filter(|node| node.has_tag_name("Alias"))
                .filter_map(|alias| alias.attribute("name"))
            {
                let variable = Variable { name: name.to_owned(), ..declared.variable.clone() };
                variables.push(Declared {
                    variable,
                    causality: "alias".to_owned(),
                    ..declared.clone()
                });
            }
            variables.push(declared);
        }
        let states =
            elements(child(root, "ModelStructure").and_then(|node| child(node, "Derivatives")))
                .count();
        let experiment =
            |key| number(child(root, "DefaultExperiment")?, key).filter(|&time| time > 0.0);
        let way = |name| child(root, name).map(|node| capabilities(node, version)).transpose();
        Ok(Self {
            version,
            token: required(root, token)?.to_owned(),
            co_simulation: way("CoSimulation")?,
            model_exchange: way("ModelExchange")?,
            variables,
            sizes: (
                states,
                number(root, "numberOfEventIndicators").map_or(0, |count| count.min(1e7) as usize),
            ),
            stop_time: experiment("stopTime"),
            step: experiment("stepSize"),
        })
    }
}

fn capabilities(node: Node<'_, '_>, version: Version) -> Result<Capabilities, String> {
    let (identifier, flag) =
        (required(node, "modelIdentifier")?, |key| number(node, key) == Some(1.0));
    if identifier.contains('/') {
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

fn declare(
    node: Node<'_, '_>,
    version: Version,
    types: &HashMap<&str, Node<'_, '_>>,
) -> Result<Declared, String> {
    // FMI 2 wraps the element that gives the type.
    let own = node.first_element_child().filter(|_| version == Version::Two).unwrap_or(node);
    let shared = own.attribute("declaredType").and_then(|name| types.get(name).copied());
    let shared = shared.and_then(|node| {
        if version == Version::Two { node.first_element_child() } else { Some(node) }
    });
    let kind = match (own.tag_name().name(), version) {
        ("Real", _) => Some(Type::Float64),
        ("Integer", _) | ("Enumeration", Version::Two) => Some(Type::Int32),
        ("Enumeration", _) => Some(Type::Int64),
        (name, _) => serde_json::from_value(name.into()).ok(),
    };
    let items = || elements(shared).filter_map(|item| number(item, "value"));
    let limit =
        |key| number(own, key).or_else(|| number(shared?, key)).filter(|limit| limit.abs() < 1e30);
    let (range, class) = match kind {
        Some(Type::Boolean) => (Some((0.0, 1.0)), Kind::Boolean),
        Some(Type::Float64 | Type::Float32) | None => (limit("min").zip(limit("max")), Kind::Real),
        _ => (
            limit("min")
                .or(items().reduce(f64::min))
                .zip(limit("max").or(items().reduce(f64::max))),
            Kind::Integer,
        ),
    };
    let (low, high) =
        range.filter(|(low, high)| low <= high).unwrap_or((f64::NEG_INFINITY, f64::INFINITY));
    let nominal = number(own, "start").unwrap_or(0.0).clamp(low, high);
    let number = required(node, "valueReference")?
        .trim()
        .parse()
        .map_err(|_| at(node, "the `valueReference` is not a number"))?;
    let causality = node.attribute("causality").unwrap_or("local");
    Ok(Declared {
        variable: Variable {
            name: required(node, "name")?.to_owned(),
            low,
            high,
            nominal,
            kind: class,
        },
        reference: kind
            .filter(|_| child(node, "Dimension").is_none())
            .map(|kind| Reference { number, kind }),
        causality: causality.to_owned(),
        is_settable: own.has_attribute("start")
            && node.attribute("variability") != Some("constant")
            && causality != "structuralParameter",
    })
}
