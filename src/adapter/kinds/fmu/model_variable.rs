//! One entry of `<ModelVariables>`, in FMI 2 and FMI 3.

use std::collections::HashMap;
use std::sync::Arc;

use roxmltree::Node;
use serde::{Deserialize, Serialize};

use super::value_type::ValueType;
use super::xml::{at, elements, number, numbers, required};
use crate::trace::{Kind, Variable};

/// Exporters write a huge `min` or `max` to mean that there is none.
const NO_LIMIT: f64 = 1e30;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Version {
    Two,
    Three,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Causality {
    Input,
    Output,
    Parameter,
    StructuralParameter,
    Local,
    /// The time, or a parameter that the FMU calculates.
    Other,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Content {
    Number(ValueType),
    Text,
    Binary,
    /// With its period, if the description gives one.
    PeriodicClock(Option<Period>),
    OtherClock,
}

/// A clock ticks at `shift + k × interval` after the start.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Period {
    pub interval: f64,
    pub shift: f64,
}

#[derive(Debug, Clone, Copy)]
pub enum Dimension {
    Fixed(usize),
    /// The value of the variable with this reference.
    Reference(u32),
}

#[derive(Debug, Clone)]
pub struct ModelVariable {
    pub name: String,
    pub reference: u32,
    pub content: Content,
    pub causality: Causality,
    /// Whether it is an `<Alias>` of FMI 3, and so a copy of another entry but for its name.
    pub is_alias: bool,
    /// Whether it may be set before the initialisation.
    pub is_settable: bool,
    pub is_constant: bool,
    /// One value for all elements, one for each, or none.
    pub start: Arc<[f64]>,
    /// Infinite where there is no bound.
    pub low: f64,
    pub high: f64,
    /// The names and values of an enumeration.
    pub items: Arc<[(String, f64)]>,
    pub dimensions: Vec<Dimension>,
    /// The references of the clocks that it belongs to.
    pub clocks: Vec<u32>,
    pub unit: Option<String>,
    /// The state that it is the rate of: in FMI 2 a position in the list from 1, in FMI 3 a reference.
    pub derivative_of: Option<u32>,
}

/// The elements of `<TypeDefinitions>`, by name.
pub type TypeDefinitions<'a, 'i> = HashMap<&'a str, Node<'a, 'i>>;

/// The attributes of a variable, and behind them those of its declared type.
#[derive(Clone, Copy)]
struct Attributes<'a, 'i> {
    own: Node<'a, 'i>,
    definition: Option<Node<'a, 'i>>,
}

impl<'a> Attributes<'a, '_> {
    fn text(self, key: &str) -> Option<&'a str> {
        self.own.attribute(key).or_else(|| self.definition?.attribute(key))
    }

    fn number(self, key: &str) -> Option<f64> {
        number(self.own, key).or_else(|| number(self.definition?, key))
    }
}

impl ModelVariable {
    pub fn parse(
        node: Node<'_, '_>,
        version: Version,
        types: &TypeDefinitions<'_, '_>,
    ) -> Result<Self, String> {
        // FMI 2 wraps the element that gives the type, in a variable and in a type definition.
        let own = typed_element(node, version);
        let definition = own.attribute("declaredType").and_then(|name| types.get(name));
        let definition = definition.map(|&definition| typed_element(definition, version));
        let attributes = Attributes { own, definition };
        let content = content(attributes, version);
        let items: Arc<[(String, f64)]> = elements(definition)
            .filter_map(|item| Some((item.attribute("name")?.to_owned(), number(item, "value")?)))
            .collect();
        let (low, high) = bounds(attributes, content, &items);
        let is_constant = node.attribute("variability") == Some("constant");
        let causality = causality(node);
        let has_start =
            own.has_attribute("start") || node.children().any(|node| node.has_tag_name("Start"));
        let is_given = matches!(causality, Causality::Parameter | Causality::StructuralParameter);
        let dimensions = node.children().filter(|node| node.has_tag_name("Dimension"));
        Ok(Self {
            reference: required(node, "valueReference")?
                .trim()
                .parse()
                .map_err(|_| at(node, "the `valueReference` is not a number"))?,
            name: required(node, "name")?.to_owned(),
            content,
            causality,
            is_alias: false,
            is_settable: (has_start || is_given) && !is_constant,
            is_constant,
            start: numbers(own, "start").unwrap_or_default().into(),
            low,
            high,
            items,
            dimensions: dimensions.map(dimension).collect::<Result<_, _>>()?,
            clocks: numbers(node, "clocks").into_iter().flatten().map(|own| own as u32).collect(),
            unit: attributes.text("unit").filter(|unit| !unit.is_empty()).map(str::to_owned),
            derivative_of: number(own, "derivative").map(|state| state as u32),
        })
    }

    pub fn value_type(&self) -> Option<ValueType> {
        if let Content::Number(value_type) = self.content { Some(value_type) } else { None }
    }

    pub fn is_clock(&self) -> bool {
        matches!(self.content, Content::PeriodicClock(_) | Content::OtherClock)
    }

    /// Whether the two are one value under two names.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.reference == other.reference && self.content == other.content
    }

    pub fn item_values(&self) -> Vec<f64> {
        self.items.iter().map(|(_, value)| *value).collect()
    }

    /// One of its elements as an interface has it. The nominal value is the start value.
    pub fn element(&self, name: String, index: usize) -> Variable {
        let kind = self.value_type().map_or(Kind::Real, ValueType::kind);
        let mut variable = Variable::new(name, (self.low, self.high), kind);
        if !self.items.is_empty() {
            variable.items = Some(self.item_values().into());
        }
        let start = self.start.get(index).or(self.start.first());
        variable.nominal = variable.nearest(start.copied().unwrap_or(0.0));
        variable
    }
}

fn typed_element<'a, 'i>(node: Node<'a, 'i>, version: Version) -> Node<'a, 'i> {
    node.first_element_child().filter(|_| version == Version::Two).unwrap_or(node)
}

fn causality(node: Node<'_, '_>) -> Causality {
    match node.attribute("causality").unwrap_or("local") {
        "input" => Causality::Input,
        "output" => Causality::Output,
        "parameter" => Causality::Parameter,
        "structuralParameter" => Causality::StructuralParameter,
        "local" => Causality::Local,
        _ => Causality::Other,
    }
}

fn content(attributes: Attributes<'_, '_>, version: Version) -> Content {
    match (attributes.own.tag_name().name(), version) {
        ("Real", _) => Content::Number(ValueType::Float64),
        ("Integer", _) | ("Enumeration", Version::Two) => Content::Number(ValueType::Int32),
        ("Enumeration", Version::Three) => Content::Number(ValueType::Int64),
        ("String", _) => Content::Text,
        ("Clock", _) => match attributes.text("intervalVariability") {
            Some("constant" | "fixed" | "tunable") => Content::PeriodicClock(period(attributes)),
            _ => Content::OtherClock,
        },
        // FMI 3's other elements for numbers have the names of our variants.
        (tag, _) => serde_json::from_value(tag.into()).map_or(Content::Binary, Content::Number),
    }
}

fn period(attributes: Attributes<'_, '_>) -> Option<Period> {
    let fraction = |key| Some(attributes.number(key)? / attributes.number("resolution")?);
    // A fraction is exact, where a decimal may have been rounded.
    let time = |counter, decimal| {
        let exact = fraction(counter).filter(|time: &f64| time.is_normal());
        exact.or(attributes.number(decimal))
    };
    Some(Period {
        interval: time("intervalCounter", "intervalDecimal").filter(|&interval| interval > 0.0)?,
        shift: time("shiftCounter", "shiftDecimal").unwrap_or(0.0).max(0.0),
    })
}

/// From `min` and `max`, the items of an enumeration, and the sign of an unsigned type.
fn bounds(attributes: Attributes<'_, '_>, content: Content, items: &[(String, f64)]) -> (f64, f64) {
    const NONE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
    let Content::Number(value_type) = content else { return NONE };
    if value_type == ValueType::Boolean {
        return (0.0, 1.0);
    }
    let limit = |key| attributes.number(key).filter(|limit| limit.abs() < NO_LIMIT);
    let is_unsigned = value_type.limits().is_some_and(|(least, _)| least == 0.0);
    let low = limit("min").unwrap_or(if is_unsigned { 0.0 } else { NONE.0 });
    let high = limit("max").unwrap_or(NONE.1);
    if low > high {
        return NONE;
    }
    let allowed = items.iter().map(|(_, value)| *value).filter(|item| (low..=high).contains(item));
    let least = allowed.clone().reduce(f64::min).unwrap_or(low);
    (least, allowed.reduce(f64::max).unwrap_or(high))
}

fn dimension(node: Node<'_, '_>) -> Result<Dimension, String> {
    match (number(node, "start"), number(node, "valueReference")) {
        (Some(size), _) if size >= 0.0 => Ok(Dimension::Fixed(size as usize)),
        (_, Some(reference)) => Ok(Dimension::Reference(reference as u32)),
        _ => Err(at(node, "<Dimension> has no `start` and no `valueReference`")),
    }
}
