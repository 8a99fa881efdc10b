//! A case together with the names of its parts: the form in which users build and read one. It is the
//! public `Case`, and `named::Case` within the crate.

use std::fmt;
use std::sync::Arc;

use super::shape::Shape;
use super::signal::Signal;
use super::unnamed::{self, Request};
use super::wave::Wave;
use crate::error::{Problem, Result};
use crate::trace::{Interface, Variable};

/// The input of one test: a duration, parameters, input signals and input actions.
///
/// It prints as a case file with `Display`, and in one line with `Debug`.
///
/// A case that is built in code is checked when it is run, by the rules for a case file. What it
/// leaves out is nominal.
#[derive(Clone)]
pub struct Case {
    pub(crate) case: unnamed::Case,
    /// Gives the names. For a case that is built in code, it has only the names used so far.
    pub(crate) interface: Arc<Interface>,
}

impl Case {
    /// A case of this duration in which everything is nominal.
    pub fn new(duration: f64) -> Self {
        let interface = Interface::default();
        Self::of(unnamed::Case::nominal(&interface, duration), Arc::new(interface))
    }

    /// Sets a parameter.
    #[must_use]
    pub fn parameter(mut self, name: &str, value: f64) -> Self {
        match position(&self.interface.parameters, name) {
            Some(index) => self.case.parameters[index] = value,
            None => {
                Arc::make_mut(&mut self.interface).parameters.push(undeclared(name));
                self.case.parameters.push(value);
            }
        }
        self
    }

    /// Holds an input at one value throughout.
    #[must_use]
    pub fn constant(self, name: &str, value: f64) -> Self {
        self.signal(name, Shape::Hold, [(0.0, value)])
    }

    /// Sets an input from `(time, value)` points, in order of time.
    ///
    /// It keeps its last value after the last point. Before the first point, a held signal is nominal
    /// and the other shapes have their first value.
    #[must_use]
    pub fn signal(
        self,
        name: &str,
        shape: Shape,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        self.with_signal(name, Signal::new(shape, points.into_iter().collect()))
    }

    /// Sets an input to a sine, a square wave, a chirp, bounce or noise.
    #[must_use]
    pub fn wave(self, name: &str, wave: Wave) -> Self {
        self.with_signal(name, wave.into())
    }

    fn with_signal(mut self, name: &str, signal: Signal) -> Self {
        match position(&self.interface.inputs, name) {
            Some(index) => self.case.signals[index] = signal,
            None => {
                Arc::make_mut(&mut self.interface).inputs.push(undeclared(name));
                self.case.signals.push(signal);
            }
        }
        self
    }

    /// Adds an input action, to be sent at `time` or as soon after it as the specification allows.
    /// Actions at one time are sent in the order in which they were added.
    #[must_use]
    pub fn action(mut self, time: f64, name: &str) -> Self {
        let known = self.interface.input_actions.iter().position(|action| **action == *name);
        let action = known.unwrap_or(self.interface.input_actions.len());
        if known.is_none() {
            Arc::make_mut(&mut self.interface).input_actions.push(name.into());
        }
        let index = self.case.actions.partition_point(|request| request.time <= time);
        self.case.actions.insert(index, Request { time, action });
        self
    }

    /// How long the test runs, in the system's time.
    pub fn duration(&self) -> f64 {
        self.case.duration
    }

    /// The name and value of each parameter.
    pub fn parameters(&self) -> impl Iterator<Item = (&str, f64)> {
        names(&self.interface.parameters).zip(self.case.parameters.iter().copied())
    }

    /// The name, shape and `(time, value)` points of each input signal. A wave has no points:
    /// [`waves`](Self::waves) has its numbers.
    pub fn signals(&self) -> impl Iterator<Item = (&str, Shape, &[(f64, f64)])> {
        let signals = names(&self.interface.inputs).zip(&self.case.signals);
        signals.map(|(name, signal)| (name, signal.form(), signal.points.as_slice()))
    }

    /// The name and wave of each input signal that is one.
    pub fn waves(&self) -> impl Iterator<Item = (&str, Wave)> {
        let signals = names(&self.interface.inputs).zip(&self.case.signals);
        signals.filter_map(|(name, signal)| Some((name, signal.wave?)))
    }

    /// The time and name of each input action, in order of time.
    pub fn actions(&self) -> impl Iterator<Item = (f64, &str)> {
        let names = &self.interface.input_actions;
        self.case.actions.iter().map(|request| (request.time, &*names[request.action]))
    }

    /// The value of a parameter, if the case has it.
    pub fn parameter_value(&self, name: &str) -> Option<f64> {
        position(&self.interface.parameters, name).map(|index| self.case.parameters[index])
    }

    /// The value of an input signal at a time.
    ///
    /// It is `None` if the case has no such signal, or leaves it at a nominal value that only the
    /// campaign knows. And it is `None` if one of the signal's values is NaN, or its wave is not valid.
    pub fn signal_value(&self, name: &str, time: f64) -> Option<f64> {
        let index = position(&self.interface.inputs, name)?;
        let signal = &self.case.signals[index];
        if let Some(wave) = signal.wave {
            return wave.check().is_ok().then(|| wave.at(time));
        }
        if signal.levels().any(f64::is_nan) {
            return None;
        }
        let is_nominal = signal
            .points
            .first()
            .is_none_or(|first| signal.shape == Shape::Hold && time.max(0.0) < first.0);
        if is_nominal {
            let nominal = self.interface.inputs[index].nominal;
            return (!nominal.is_nan()).then_some(nominal);
        }
        Some(signal.at(time))
    }

    /// Gives a case the names of the interface that it belongs to.
    pub(crate) fn of(case: unnamed::Case, interface: Arc<Interface>) -> Self {
        Self { case, interface }
    }

    /// The same case for `interface`, bound by name and checked as a case file is, ranges included.
    pub(crate) fn fit(&self, interface: &Interface) -> Result<unnamed::Case> {
        self.bind(interface).map_err(Problem::into_error)
    }

    fn bind(&self, interface: &Interface) -> Result<unnamed::Case, Problem> {
        let mut case =
            unnamed::Case::checked(interface, self.duration(), self.case.delays.clone())?;
        for (name, value) in self.parameters() {
            case.set_parameter(interface, name, value)?;
        }
        for (name, signal) in names(&self.interface.inputs).zip(&self.case.signals) {
            case.set_signal(interface, name, signal.clone())?;
        }
        case.set_actions(interface, self.actions())?;
        case.check_ranges(interface)?;
        Ok(case)
    }
}

impl PartialEq for Case {
    fn eq(&self, other: &Self) -> bool {
        self.duration() == other.duration()
            && self.parameters().eq(other.parameters())
            && self.signals().eq(other.signals())
            && self.waves().eq(other.waves())
            && self.actions().eq(other.actions())
            && self.case.delays == other.case.delays
    }
}

// proptest shows the least failing case with `Debug`.
impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.case.describe(&self.interface))
    }
}

/// A variable of which only the name is known. Its nominal value is NaN, which no value equals, so
/// printing the case never leaves it out.
fn undeclared(name: &str) -> Variable {
    Variable { nominal: f64::NAN, ..Variable::unbounded(name.to_owned()) }
}

fn names(variables: &[Variable]) -> impl Iterator<Item = &str> {
    variables.iter().map(|variable| variable.name.as_str())
}

fn position(variables: &[Variable], name: &str) -> Option<usize> {
    names(variables).position(|known| known == name)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn interface() -> Interface {
        Interface::new()
            .parameter("x0", 3.0..=17.0)
            .parameter("gain", 1.0..=2.0)
            .input("u", -1.0..=1.0)
            .integer_input("gear", 1..=5)
            .input_action("ON")
            .input_action("OFF")
    }

    #[test]
    fn a_case_is_bound_by_name_and_the_rest_is_nominal() {
        let built = Case::new(4.0)
            .parameter("gain", 1.0)
            .parameter("gain", 1.5)
            .signal("gear", Shape::Hold, [(2.0, 3.0)])
            .action(3.0, "OFF")
            .action(1.0, "ON");
        assert_eq!(built.signal_value("gear", 1.0), None);

        let case = Case::of(built.fit(&interface()).unwrap(), Arc::new(interface()));
        assert_eq!(case.parameters().collect::<Vec<_>>(), [("x0", 3.0), ("gain", 1.5)]);
        assert_eq!(case.parameter_value("gain"), Some(1.5));
        assert_eq!(case.actions().collect::<Vec<_>>(), [(1.0, "ON"), (3.0, "OFF")]);
        assert_eq!(
            case.signals().last(),
            Some(("gear", Shape::Hold, &[(0.0, 1.0), (2.0, 3.0)][..]))
        );
        assert_eq!(case.signal_value("u", 1.0), Some(0.0));
        assert_eq!(case.signal_value("gear", 2.0), Some(3.0));
        assert_eq!(case.fit(&interface()).unwrap(), case.case);
    }

    #[test]
    fn all_that_was_set_is_printed_even_if_it_is_zero() {
        let case = Case::new(1.0).parameter("p", 0.0).constant("u", 0.0);
        assert_eq!(format!("{case:?}"), "p = 0; u = 0; duration 1");
        assert!(case.to_string().contains("u: { shape: hold, points: [[0, 0]] }"));
    }

    #[test]
    fn mistakes_are_named() {
        let new = || Case::new(1.0);
        let cases = [
            (Case::new(-1.0), "duration: the duration cannot be negative"),
            (Case::new(f64::NAN), "duration: expected a number, found `NaN`"),
            (new().parameter("x1", 5.0), "unknown ranged parameter `x1`"),
            (new().parameter("x0", 2.0), "parameters.x0: 2 is not in the range [3, 17]"),
            (new().constant("u", f64::NAN), "signals.u.points[0]: expected a number"),
            (new().constant("gear", 1.5), "1.5 is not a whole number"),
            (new().signal("u", Shape::Hold, [(1.0, 0.0), (0.5, 0.0)]), "points[1]: times start"),
            (new().signal("gear", Shape::Linear, [(0.0, 1.0), (1.0, 2.0)]), "the shape `hold`"),
            (new().signal("u", Shape::Sine, [(0.0, 1.0)]), "u.shape: this shape is a wave"),
            (new().wave("u", Wave::sine([0.0, 2.0], 1.0)), "2 is not in the range [-1, 1]"),
            (new().wave("u", Wave::sine([0.0, 1.0], 0.0)), "u.frequency: a frequency is above 0"),
            (new().wave("gear", Wave::noise([1.0, 2.0], 1.0, 0)), "`square` or `bounce`"),
            (new().action(0.5, "OF"), "actions[0]: unknown input action `OF`"),
            (new().action(f64::NAN, "ON"), "actions[0]: expected a number"),
        ];
        for (case, expected) in cases {
            let message = case.fit(&interface()).unwrap_err().to_string();
            assert!(message.contains(expected), "{message}");
        }
    }
}
