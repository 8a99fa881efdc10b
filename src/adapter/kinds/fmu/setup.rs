//! All that is needed to run an FMU in one campaign. It can be sent to a host.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::description::{Capabilities, Sizes, ValueReference, Version};
use super::interface_type::FmuKind;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Setup {
    pub(super) binary: PathBuf,
    pub(super) resources: PathBuf,
    pub(super) version: Version,
    pub(super) token: String,
    pub(super) kind: FmuKind,
    pub(super) capabilities: Capabilities,
    pub(super) sizes: Sizes,
    pub(super) step: f64,
    pub tolerance: Option<f64>,
    pub logging: bool,
    /// For each of the interface's variables, the FMU's. `None` is one that is not passed on.
    pub(super) parameters: Vec<Option<ValueReference>>,
    pub(super) inputs: Vec<Option<ValueReference>>,
    pub(super) outputs: Vec<ValueReference>,
}

impl Setup {
    /// Whether a process may hold only one instance of it.
    pub fn allows_one_instance(&self) -> bool {
        self.capabilities.only_once
    }
}
