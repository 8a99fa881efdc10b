//! The discrete events of a trace.

use std::sync::Arc;

/// An action and the row that carries it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Action {
    pub row: usize,
    pub name: Arc<str>,
    pub origin: Origin,
}

/// Who took an action. The tester's own actions are recorded but not judged.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Tester,
    System,
}

impl Action {
    /// Whether the system took it.
    pub fn is_output(&self) -> bool {
        self.origin == Origin::System
    }

    /// Refuses a name that a trace file could not give back.
    pub fn check_name(name: &str) -> Result<(), &'static str> {
        if name.is_empty() || name.trim() != name {
            return Err("an action's name may not be empty, or start or end with a space");
        }
        Ok(())
    }
}
