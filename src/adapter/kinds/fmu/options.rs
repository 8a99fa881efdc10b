//! What a campaign may say about how an FMU is run.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use crate::words::{exact, quoted};

/// Whether an FMU moves itself on, or our solver does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum FmuKind {
    CoSimulation,
    ModelExchange,
}

/// What is `None` is left to the FMU's description.
#[derive(Debug, Clone, Copy, Default)]
#[cfg_attr(not(feature = "fmi"), allow(dead_code))]
pub struct FmuOptions {
    pub kind: Option<FmuKind>,
    pub tolerance: Option<f64>,
    pub start_time: Option<f64>,
    pub event_mode: Option<bool>,
    pub logging: bool,
}

/// The value of a fixed parameter. Only an FMU takes anything but a number.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(untagged, expecting = "expected a number, a text, or a list of those")]
pub enum ParameterValue {
    Number(f64),
    Boolean(bool),
    Text(String),
    List(Vec<Self>),
}

impl ParameterValue {
    pub fn number(&self) -> Result<f64, String> {
        match self {
            Self::Number(number) => Ok(*number),
            other => Err(format!("expected a number, found {}", quoted(&other.to_string()))),
        }
    }
}

impl Display for ParameterValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => f.write_str(&exact(*number)),
            Self::Boolean(truth) => truth.fmt(f),
            Self::Text(text) => f.write_str(text),
            Self::List(items) => {
                let items: Vec<String> = items.iter().map(Self::to_string).collect();
                write!(f, "[{}]", items.join(", "))
            }
        }
    }
}
