//! All that is needed to run an FMU in one campaign. It can be sent to a host.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::description::{Capabilities, Sizes};
use super::model_variable::{Period, Version};
use super::options::FmuKind;
use super::python::Python;
use super::value_type::ValueType;

/// Two times that differ by this share of a step are one, as an FMU may add up its own clock.
const STEP_SLACK: f64 = 1e-9;
/// The same as a share of the time, for a few roundings far from 0.
const ROUNDING_SLACK: f64 = 8.0 * f64::EPSILON;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Setup {
    /// Where the FMU is unpacked.
    pub(super) folder: PathBuf,
    pub(super) binary: PathBuf,
    /// Set if the binary calls Python: the one to start, or why there is none.
    pub(super) python: Option<Result<Python, String>>,
    pub(super) version: Version,
    pub(super) token: String,
    pub(super) kind: FmuKind,
    pub(super) capabilities: Capabilities,
    pub(super) sizes: Sizes,
    /// Whether we handle its events. If not, it does so itself.
    pub(super) uses_event_mode: bool,
    pub(super) step: f64,
    /// The FMU's time at the start of a test.
    pub(super) start_time: f64,
    pub(super) declared_stop_time: Option<f64>,
    pub(super) tolerance: Option<f64>,
    pub(super) logging: bool,
    /// The only categories of its log that it is asked for. If there are none, it is asked for all.
    pub(super) log_categories: Vec<String>,
    pub(super) assignments: Vec<Assignment>,
    pub(super) texts: Vec<TextAssignment>,
    pub(super) readings: Vec<Reading>,
    pub(super) clocks: Vec<Clock>,
}

/// A variable of numbers, as the FMU's functions are told of it. An array is passed whole.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Port {
    pub name: String,
    pub reference: u32,
    pub value_type: ValueType,
    pub length: usize,
    /// With any, it may be read or set only in event mode.
    pub clocks: Vec<u32>,
}

/// When a variable is set.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Stage {
    /// First of all, in configuration mode.
    Structure,
    /// Before the initialisation.
    Parameters,
    /// In the initialisation, and for each step.
    Inputs,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub enum Source {
    Fixed(f64),
    /// The parameter or the input at this place in the interface.
    Interface(usize),
}

/// A variable that is set.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Assignment {
    pub port: Port,
    pub stage: Stage,
    /// The elements that are set, each with where its value comes from.
    pub sources: Vec<(usize, Source)>,
    /// A value for each element, which the others keep. If there are none, the FMU is asked.
    pub start: Option<Vec<f64>>,
    /// The values of an enumeration.
    pub items: Vec<f64>,
}

/// A variable of text that is set once.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct TextAssignment {
    pub reference: u32,
    pub stage: Stage,
    pub texts: Vec<String>,
}

/// A variable that is read.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Reading {
    pub port: Port,
    /// Some of its elements, each with the output of the interface that it is.
    pub outputs: Vec<(usize, usize)>,
}

/// A periodic input clock.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Clock {
    pub name: String,
    pub reference: u32,
    /// Without one, the FMU is asked.
    pub period: Option<Period>,
}

impl Setup {
    /// Whether a process may hold only one instance of it.
    pub fn allows_one_instance(&self) -> bool {
        self.capabilities.only_once
    }

    pub(super) fn resources(&self) -> PathBuf {
        self.folder.join("resources")
    }

    /// How far another of the FMU's times may be from this one, and still be the same instant.
    pub(super) fn slack(&self, time: f64) -> f64 {
        STEP_SLACK * self.step + ROUNDING_SLACK * time.abs().max(self.start_time.abs())
    }
}
