//! Sets the parts of a case by name, and checks them. Case files and cases that are built in code
//! both come through here, so a problem has the keys of a case file.

use super::shape::Shape;
use super::signal::Signal;
use super::unnamed::{Case, Request};
use crate::error::Problem;
use crate::trace::{Interface, Variable};
use crate::words::exact;

impl Case {
    /// The nominal case of a duration and with these delays, both of which are checked.
    pub fn checked(
        interface: &Interface,
        duration: f64,
        delays: Vec<f64>,
    ) -> Result<Self, Problem> {
        check_finite(duration).map_err(|p| p.under(&["duration"]))?;
        if duration < 0.0 {
            return Err(Problem::at(&["duration"], "the duration cannot be negative"));
        }
        if delays.iter().any(|&delay| delay < 0.0) {
            return Err(Problem::at(&["choices"], "a delay cannot be negative"));
        }
        Ok(Self { delays, ..Self::nominal(interface, duration) })
    }

    pub fn set_parameter(
        &mut self,
        interface: &Interface,
        name: &str,
        value: f64,
    ) -> Result<(), Problem> {
        let keys = ["parameters", name];
        let index = Variable::position(&interface.parameters, "ranged parameter", name)
            .map_err(|cause| Problem::at(&keys, cause))?;
        check_finite(value).map_err(|p| p.under(&keys))?;
        self.parameters[index] = value;
        Ok(())
    }

    /// Sets an input to a wave, or from points in order of time. It is nominal if there are none,
    /// and so is a held signal before its first point.
    pub fn set_signal(
        &mut self,
        interface: &Interface,
        name: &str,
        mut signal: Signal,
    ) -> Result<(), Problem> {
        let index = Variable::position(&interface.inputs, "input", name)
            .map_err(|cause| Problem::at(&["signals", name], cause))?;
        if let Some(wave) = signal.wave {
            wave.check().map_err(|p| p.under(&["signals", name]))?;
            self.signals[index] = signal;
            return Ok(());
        }
        if signal.shape.is_wave() {
            let cause = "this shape is a wave, which has levels and a frequency but no points";
            return Err(Problem::at(&["signals", name, "shape"], cause));
        }
        check_points(&signal.points).map_err(|p| p.under(&["signals", name, "points"]))?;
        if signal.points.first().is_none_or(|first| first.0 > 0.0 && signal.shape == Shape::Hold) {
            signal.points.insert(0, (0.0, interface.inputs[index].nominal));
        }
        self.signals[index] = signal;
        Ok(())
    }

    /// Sets the input actions from times and names in any order. Those at one time keep their order.
    pub fn set_actions<'a>(
        &mut self,
        interface: &Interface,
        actions: impl Iterator<Item = (f64, &'a str)>,
    ) -> Result<(), Problem> {
        let requests = actions.enumerate().map(|(index, (time, name))| {
            request(interface, time, name).map_err(|p| p.under(&["actions", &index.to_string()]))
        });
        self.actions = requests.collect::<Result<_, _>>()?;
        self.sort_actions();
        Ok(())
    }

    /// Refuses a value that its variable does not admit, and a shape that its kind cannot have.
    pub fn check_ranges(&self, interface: &Interface) -> Result<(), Problem> {
        for (parameter, &value) in interface.parameters.iter().zip(&self.parameters) {
            let wrong = |cause| Problem::at(&["parameters", &parameter.name], cause);
            parameter.check(value).map_err(wrong)?;
        }
        for (input, signal) in interface.inputs.iter().zip(&self.signals) {
            let wrong = |cause| Problem::at(&["signals", &input.name], cause);
            for value in signal.levels() {
                input.check(value).map_err(wrong)?;
            }
            signal.form().check(input.kind, signal.points.len()).map_err(wrong)?;
        }
        Ok(())
    }
}

fn request(interface: &Interface, time: f64, name: &str) -> Result<Request, Problem> {
    let action = interface.input_action_position(name).map_err(Problem::new)?;
    check_finite(time)?;
    if time < 0.0 {
        return Err(Problem::new("a time cannot be negative"));
    }
    Ok(Request { time, action })
}

fn check_points(points: &[(f64, f64)]) -> Result<(), Problem> {
    let mut previous = 0.0;
    for (index, &(time, value)) in points.iter().enumerate() {
        let at_point = |problem: Problem| problem.under(&[&index.to_string()]);
        check_finite(time).map_err(at_point)?;
        check_finite(value).map_err(at_point)?;
        if time < previous {
            return Err(at_point(Problem::new("times start at 0 or later, and never decrease")));
        }
        previous = time;
    }
    Ok(())
}

fn check_finite(number: f64) -> Result<(), Problem> {
    if number.is_finite() {
        Ok(())
    } else {
        Err(Problem::new(format!("expected a number, found `{}`", exact(number))))
    }
}
