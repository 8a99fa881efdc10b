//! What the tests left out of a specification.

use serde::{Deserialize, Serialize};

/// The parts of a specification that no test reached.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unreached {
    /// Modes, by name.
    pub modes: Vec<String>,
    /// Transitions, by their number in the file and their modes: `#2 cooling → heating on ON`.
    pub transitions: Vec<String>,
}
