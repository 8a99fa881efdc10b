//! The units that an FMU defines, and whether two of them are the same.

use std::collections::HashMap;

use roxmltree::Node;

use super::xml::{child, elements, number};
use crate::words::{exact, printable, rounded};

/// The attributes of `<BaseUnit>` that are exponents. `rad` is left out, since it equals 1.
const BASE_UNITS: [&str; 7] = ["kg", "m", "s", "A", "K", "mol", "cd"];
/// Exporters round factors such as π/180 in their own ways, so only this many digits must agree.
const AGREED_DIGITS: usize = 6;
/// A suggested conversion has this many.
const SHOWN_DIGITS: usize = 10;

/// A value in this unit is `factor × value + offset` in the base units of the SI.
#[derive(Debug, Clone, Copy)]
pub struct Definition {
    exponents: [f64; BASE_UNITS.len()],
    factor: f64,
    offset: f64,
}

#[derive(Clone, Copy)]
pub struct Unit<'a> {
    pub name: &'a str,
    pub definition: Option<&'a Definition>,
}

/// Those of `<UnitDefinitions>` that are given in base units, by name.
pub fn parse_definitions(root: Node<'_, '_>) -> HashMap<String, Definition> {
    let definition = |unit: Node<'_, '_>| {
        let base = child(unit, "BaseUnit")?;
        let definition = Definition {
            exponents: BASE_UNITS.map(|key| number(base, key).unwrap_or(0.0)),
            factor: number(base, "factor").filter(|factor| factor.is_normal()).unwrap_or(1.0),
            offset: number(base, "offset").unwrap_or(0.0),
        };
        Some((unit.attribute("name")?.to_owned(), definition))
    };
    elements(child(root, "UnitDefinitions")).filter_map(definition).collect()
}

/// "in m in the specification and in ft in the SUT", and how to convert. `None` if they are the same.
pub fn difference(spec: Unit<'_>, sut: Unit<'_>) -> Option<String> {
    let advice = match spec.definition.zip(sut.definition) {
        None if spec.name == sut.name => return None,
        None => "`scale` and `offset` under `names` convert it".to_owned(),
        Some((to, from)) if to.exponents != from.exponents => {
            if spec.name == sut.name {
                return None;
            }
            "those measure different things".to_owned()
        }
        Some((to, from)) => {
            let agree = |a, b| rounded(a, AGREED_DIGITS) == rounded(b, AGREED_DIGITS);
            if agree(to.factor, from.factor) && agree(to.offset, from.offset) {
                return None;
            }
            let [scale, offset] = [from.factor, from.offset - to.offset]
                .map(|amount| exact(rounded(amount / to.factor, SHOWN_DIGITS)));
            format!("`{{ scale: {scale}, offset: {offset} }}` under `names` converts it")
        }
    };
    let [spec, sut] = [spec.name, sut.name].map(printable);
    Some(format!("in {spec} in the specification and in {sut} in the SUT; {advice}"))
}
