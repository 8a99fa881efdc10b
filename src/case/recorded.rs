//! Turns a case into a trace of its inputs, and such a trace into a case.

use super::shape::Shape;
use super::signal::Signal;
use super::unnamed::{Case, Request};
use crate::trace::{Grid, Interface, Namesakes, Output, Trace, Variable};
use crate::words::{self, exact, quoted};

impl Case {
    /// The input signals at each step boundary up to `steps`.
    pub fn sampled(&self, interface: &Interface, grid: Grid, steps: usize) -> Trace {
        let columns = interface
            .inputs
            .iter()
            .map(|input| Output { name: input.name.clone(), kind: input.kind });
        let mut trace = Trace::new(columns.collect());
        let mut inputs = Vec::new();
        for time in (0..=steps).map(|boundary| grid.time(boundary)) {
            self.inputs_at(time, &mut inputs);
            trace.push(time, &inputs);
        }
        trace
    }

    /// The case that a trace of inputs records, and the names of the inputs that have no column.
    ///
    /// Values are held between rows, and over empty cells. A column may also give a parameter.
    pub fn of_trace<'a>(
        trace: &Trace,
        interface: &'a Interface,
    ) -> Result<(Self, Vec<&'a str>), String> {
        let duration = trace.times().last().map_or(0.0, |last| last.max(0.0));
        let mut case = Self::nominal(interface, duration);
        let names = || interface.inputs.iter().map(|input| input.name.as_str());
        let inputs = Namesakes::new(names());
        let mut absent: Vec<Option<&str>> = names().map(Some).collect();
        for (column, name) in trace.names().enumerate() {
            if let Some(index) = interface.parameters.iter().position(|known| known.name == name) {
                case.parameters[index] = only_value(trace.column(column)).ok_or_else(|| {
                    format!("the parameter {} must be one number in every row", quoted(name))
                })?;
                continue;
            }
            let index = inputs.find(name).ok_or_else(|| words::unknown("input", name, names()))?;
            let input = &interface.inputs[index];
            if absent[index].take().is_none() {
                return Err(format!("two columns give the input {}", quoted(&input.name)));
            }
            case.signals[index] = held_signal(trace, column, input)?;
        }
        for (time, name) in trace.actions() {
            case.actions.push(request(interface, time, name)?);
        }
        Ok((case, absent.into_iter().flatten().collect()))
    }
}

fn only_value(values: &[f64]) -> Option<f64> {
    let first = *values.first()?;
    values.iter().all(|&value| value == first).then_some(first)
}

/// The samples of a column, which must be finite. The input is nominal until the first.
fn held_signal(trace: &Trace, column: usize, input: &Variable) -> Result<Signal, String> {
    let times = trace.times();
    let rows = (0..times.len()).filter(|&row| trace.is_sampled(column, row));
    let mut points: Vec<_> = rows.map(|row| (times[row], trace.column(column)[row])).collect();
    if let Some(&(time, value)) = points.iter().find(|point| !point.1.is_finite()) {
        let name = quoted(&trace.signals()[column].name);
        let value = trace.state(column, value).map_or(exact(value), quoted);
        return Err(format!("the input {name} is {value} at t = {}", exact(time)));
    }
    if points.first().is_none_or(|first| first.0 > 0.0) {
        points.insert(0, (0.0, input.nominal));
    }
    let mut signal = Signal::new(Shape::Hold, points);
    signal.tidy();
    Ok(signal)
}

fn request(interface: &Interface, time: f64, name: &str) -> Result<Request, String> {
    let action = interface
        .input_action_position(name)
        .map_err(|cause| format!("at t = {}: {cause}", exact(time)))?;
    if time < 0.0 {
        return Err(format!(
            "{} comes at t = {}, before the run starts",
            quoted(name),
            exact(time)
        ));
    }
    Ok(Request { time, action })
}
