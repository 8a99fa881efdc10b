//! The names that formulas can use, and what each stands for.

use indexmap::IndexMap;

use super::syntax::Syntax;
use crate::trace::TimeUnit;

/// What the names in formulas may stand for. These come before the names of requirements.
#[derive(Debug, Clone, Default)]
pub struct Scope {
    pub names: IndexMap<String, Meaning>,
    /// Named expressions, such as a model's fixed parameters.
    pub definitions: Vec<Syntax>,
    /// Signals of a file that were not read. They are only suggested for a name that is misspelt.
    pub unread: Vec<String>,
    /// Whether an unknown name that is used as a condition is an action which never happens. A
    /// recorded file does not list the actions that might have happened.
    pub has_unlisted_actions: bool,
    /// That of the trace, for bounds that have a unit. If it is not known, it is taken to be seconds.
    pub time_unit: Option<TimeUnit>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Meaning {
    /// A column of the trace.
    Signal(usize),
    /// A column that holds text.
    States(usize),
    Action,
    /// A number that is given with each trace.
    Parameter(usize),
    Constant(f64),
}
