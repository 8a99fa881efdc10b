//! Between a case and a trace of its inputs.

use super::signal::{Shape, Signal};
use super::values::{Case, Request};
use crate::trace::{Grid, Interface, Namesakes, Output, Trace};
use crate::words::{self, exact, quoted};

impl Case {
    /// The input signals at each step boundary up to `steps`.
    pub fn sampled(&self, interface: &Interface, grid: Grid, steps: usize) -> Trace {
        let columns = interface
            .inputs
            .iter()
            .map(|input| Output { name: input.name.clone(), kind: input.kind });
        let (mut trace, mut inputs) = (Trace::new(columns.collect()), Vec::new());
        for time in (0..=steps).map(|boundary| grid.time(boundary)) {
            self.inputs_at(time, &mut inputs);
            trace.push(time, &inputs);
        }
        trace
    }

    /// Values are held between rows, and over empty cells. Also gives the inputs that have no column.
    pub fn of_trace<'a>(
        trace: &Trace,
        interface: &'a Interface,
    ) -> Result<(Self, Vec<&'a str>), String> {
        let times = trace.times();
        let mut case = Self::nominal(interface, times.last().map_or(0.0, |last| last.max(0.0)));
        let inputs = Namesakes::new(interface.inputs.iter().map(|input| input.name.as_str()));
        let mut absent: Vec<_> = interface.inputs.iter().map(|input| Some(&*input.name)).collect();
        for (column, name) in trace.names().enumerate() {
            let unknown =
                || words::unknown("input", name, interface.inputs.iter().map(|input| &input.name));
            if let Some(parameter) =
                interface.parameters.iter().position(|parameter| parameter.name == name)
            {
                let values = trace.column(column);
                let constant =
                    values.first().filter(|first| values.iter().all(|value| value == *first));
                case.parameters[parameter] = *constant.ok_or_else(|| {
                    format!("the parameter {} must be one number in every row", quoted(name))
                })?;
                continue;
            }
            let input = inputs.find(name).ok_or_else(unknown)?;
            if absent[input].take().is_none() {
                let name = quoted(&interface.inputs[input].name);
                return Err(format!("two columns give the input {name}"));
            }
            let rows = (0..times.len()).filter(|&row| trace.is_sampled(column, row));
            let mut points: Vec<_> =
                rows.map(|row| (times[row], trace.column(column)[row])).collect();
            if let Some(&(time, value)) = points.iter().find(|point| !point.1.is_finite()) {
                let value = trace.state(column, value).map_or(exact(value), quoted);
                return Err(format!(
                    "the input {} is {value} at t = {}",
                    quoted(name),
                    exact(time)
                ));
            } else if points.first().is_none_or(|first| first.0 > 0.0) {
                points.insert(0, (0.0, interface.inputs[input].nominal));
            }
            case.signals[input] = Signal { shape: Shape::Hold, points };
            case.signals[input].tidy();
        }
        for (time, name) in trace.actions() {
            let action = interface.input_actions.iter().position(|action| **action == *name);
            let action = action.ok_or_else(|| {
                format!(
                    "at t = {}: {}",
                    exact(time),
                    words::unknown("input action", name, &interface.input_actions)
                )
            })?;
            if time < 0.0 {
                return Err(format!(
                    "{} comes at t = {}, before the run starts",
                    quoted(name),
                    exact(time)
                ));
            }
            case.actions.push(Request { time, action });
        }
        Ok((case, absent.into_iter().flatten().collect()))
    }
}
