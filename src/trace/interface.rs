//! What a tester can set and see: parameters, signals and actions.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use super::action::{Action, Origin};
use super::variable::{Kind, Output, Variable};
use crate::error::Problem;
use crate::words::{self, quoted};

const BOOLEAN_RANGE: (f64, f64) = (0.0, 1.0);

/// What a tester can set and see of a system: parameters, signals and actions.
///
/// It says in code what the `interface` section says in a campaign file, and the campaign that is
/// given it checks it by the same rules. The nominal value of a parameter or an input is the one in
/// its range that is nearest to 0.
///
/// ```
/// let interface = hyconform::Interface::new()
///     .parameter("x0", 3.0..=17.0)
///     .input("draught", 0.0..=2.0)
///     .boolean_input("door_open")
///     .output("temperature")
///     .input_action("ON")
///     .output_action("alarm");
/// ```
#[derive(Debug, Clone, Default)]
pub struct Interface {
    /// The parameters that are chosen for each test.
    pub(crate) parameters: Vec<Variable>,
    pub(crate) inputs: Vec<Variable>,
    pub(crate) outputs: Arc<[Output]>,
    pub(crate) input_actions: Vec<Arc<str>>,
    pub(crate) output_actions: Vec<Arc<str>>,
}

impl Interface {
    /// An interface with nothing in it.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a real number that is chosen once for each test.
    #[must_use]
    pub fn parameter(mut self, name: impl Into<String>, range: RangeInclusive<f64>) -> Self {
        self.parameters.push(Variable::new(name, range.into_inner(), Kind::Real));
        self
    }

    /// Adds a whole number that is chosen once for each test.
    #[must_use]
    pub fn integer_parameter(
        mut self,
        name: impl Into<String>,
        range: RangeInclusive<i64>,
    ) -> Self {
        self.parameters.push(Variable::new(name, real_ends(range), Kind::Integer));
        self
    }

    /// Adds a value of 0 or 1 that is chosen once for each test.
    #[must_use]
    pub fn boolean_parameter(mut self, name: impl Into<String>) -> Self {
        self.parameters.push(Variable::new(name, BOOLEAN_RANGE, Kind::Boolean));
        self
    }

    /// Adds a real signal that the tester drives.
    #[must_use]
    pub fn input(mut self, name: impl Into<String>, range: RangeInclusive<f64>) -> Self {
        self.inputs.push(Variable::new(name, range.into_inner(), Kind::Real));
        self
    }

    /// Adds a signal of whole numbers that the tester drives.
    #[must_use]
    pub fn integer_input(mut self, name: impl Into<String>, range: RangeInclusive<i64>) -> Self {
        self.inputs.push(Variable::new(name, real_ends(range), Kind::Integer));
        self
    }

    /// Adds a signal of 0 and 1 that the tester drives.
    #[must_use]
    pub fn boolean_input(mut self, name: impl Into<String>) -> Self {
        self.inputs.push(Variable::new(name, BOOLEAN_RANGE, Kind::Boolean));
        self
    }

    /// Adds a real signal that the system gives.
    #[must_use]
    pub fn output(self, name: impl Into<String>) -> Self {
        self.with_output(name.into(), Kind::Real)
    }

    /// Adds a signal of whole numbers that the system gives. It holds its value between samples.
    #[must_use]
    pub fn integer_output(self, name: impl Into<String>) -> Self {
        self.with_output(name.into(), Kind::Integer)
    }

    /// Adds a signal of 0 and 1 that the system gives. It holds its value between samples.
    #[must_use]
    pub fn boolean_output(self, name: impl Into<String>) -> Self {
        self.with_output(name.into(), Kind::Boolean)
    }

    /// Adds an action that the tester sends.
    #[must_use]
    pub fn input_action(mut self, name: impl Into<String>) -> Self {
        self.input_actions.push(name.into().into());
        self
    }

    /// Adds an action that the system takes.
    #[must_use]
    pub fn output_action(mut self, name: impl Into<String>) -> Self {
        self.output_actions.push(name.into().into());
        self
    }

    fn with_output(mut self, name: String, kind: Kind) -> Self {
        self.outputs = self.outputs.iter().cloned().chain([Output { name, kind }]).collect();
        self
    }

    pub(crate) fn has_actions(&self) -> bool {
        !self.input_actions.is_empty() || !self.output_actions.is_empty()
    }

    /// A declared action, and who takes it.
    pub(crate) fn action(&self, name: &str) -> Option<(Arc<str>, Origin)> {
        let inputs = self.input_actions.iter().map(|action| (action, Origin::Tester));
        let outputs = self.output_actions.iter().map(|action| (action, Origin::System));
        let (action, origin) = inputs.chain(outputs).find(|(action, _)| &***action == name)?;
        Some((action.clone(), origin))
    }

    /// Where an input action is in the list of them.
    pub(crate) fn input_action_position(&self, name: &str) -> Result<usize, String> {
        let position = self.input_actions.iter().position(|action| **action == *name);
        position.ok_or_else(|| words::unknown("input action", name, &self.input_actions))
    }

    /// Refuses what the `interface` section of a file may not say. The problem has that section's
    /// keys.
    pub(crate) fn check(&self) -> Result<(), Problem> {
        Output::check_all(&self.outputs).map_err(|p| p.under(&["outputs"]))?;
        check_variables(&self.parameters).map_err(|p| p.under(&["parameters"]))?;
        if let Some(parameter) = self.parameters.iter().find(|parameter| !parameter.is_bounded()) {
            let keys = ["parameters", &parameter.name, "range"];
            return Err(Problem::at(&keys, "a parameter needs a finite range"));
        }
        check_variables(&self.inputs).map_err(|p| p.under(&["inputs"]))?;
        self.check_actions()
    }

    /// Refuses an action that is badly named, or declared twice.
    pub(crate) fn check_actions(&self) -> Result<(), Problem> {
        let mut seen = HashSet::new();
        for (key, names) in [("inputs", &self.input_actions), ("outputs", &self.output_actions)] {
            for name in names {
                Action::check_name(name).map_err(|cause| Problem::at(&["actions", key], cause))?;
                if !seen.insert(name) {
                    let cause = format!("the action {} is declared twice", quoted(name));
                    return Err(Problem::at(&["actions", key], cause));
                }
            }
        }
        Ok(())
    }
}

fn real_ends(range: RangeInclusive<i64>) -> (f64, f64) {
    (*range.start() as f64, *range.end() as f64)
}

fn check_variables(variables: &[Variable]) -> Result<(), Problem> {
    let mut seen = HashSet::new();
    for variable in variables {
        if !seen.insert(&variable.name) {
            return Err(Problem::new(format!("{} is declared twice", quoted(&variable.name))));
        }
        variable.check_declaration()?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nominal_value_is_the_one_nearest_to_zero() {
        let interface = Interface::new()
            .input("above", 3.0..=17.0)
            .input("any", f64::NEG_INFINITY..=f64::INFINITY)
            .integer_input("below", -5..=-2)
            .boolean_input("flag");
        assert_eq!(interface.check(), Ok(()));
        let nominal: Vec<f64> = interface.inputs.iter().map(|input| input.nominal).collect();
        assert_eq!(nominal, [3.0, 0.0, -2.0, 0.0]);
    }

    #[test]
    fn mistakes_are_named() {
        let new = Interface::new;
        let cases = [
            (new().parameter("p", 2.0..=1.0), "parameters.p.range: a range is [lowest, highest]"),
            (new().parameter("p", f64::NEG_INFINITY..=f64::INFINITY), "needs a finite range"),
            (new().input("u", 0.0..=f64::INFINITY), "inputs.u.range: the range is too wide"),
            (new().input("u", f64::NAN..=1.0), "not NaN"),
            (new().boolean_input("u").boolean_input("u"), "inputs: `u` is declared twice"),
            (new().output("time"), "outputs.time: `time` is a column of every trace"),
            (new().output("y").integer_output("y"), "the output `y` is listed twice"),
            (new().input_action("go").output_action("go"), "the action `go` is declared twice"),
            (new().input_action(" go"), "actions.inputs: an action's name may not be empty"),
        ];
        for (interface, expected) in cases {
            let message = interface.check().unwrap_err().into_error().to_string();
            assert!(message.contains(expected), "{message}");
        }
    }
}
