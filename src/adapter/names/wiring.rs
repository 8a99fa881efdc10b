//! A system's `names`, resolved against the specification's interface.

use std::ops::Range;
use std::sync::Arc;

use super::conversions::{Assignment, Direction, Edge, Hold, Latch, Scale};
use super::file::{NameFile, NamesFile};
use crate::error::Problem;
use crate::trace::{Interface, Kind, Origin, Output, Trace, Variable};
use crate::words;

/// Halfway between a boolean's two values.
const DEFAULT_EDGE_LEVEL: f64 = 0.5;

/// Converts a test's inputs into a system's terms, and the system's trace back.
#[derive(Debug)]
pub struct Wiring {
    /// The specification's lists in the system's names, and after them what only the system has.
    pub own: Arc<Interface>,
    specification: Arc<Interface>,
    // Each of these three has an entry for each of the specification's variables.
    parameter_scales: Vec<Scale>,
    input_scales: Vec<Scale>,
    output_scales: Vec<Scale>,
    edges: Vec<Edge>,
    /// For each input action.
    assignments: Vec<Option<Assignment>>,
}

impl Wiring {
    /// Checks `names` against the specification. `fixed` are values for the system's own parameters.
    pub fn new(
        specification: Arc<Interface>,
        names: &NamesFile,
        fixed: &[(String, f64)],
    ) -> Result<Self, Problem> {
        check_names(&specification, names)?;
        let mut own = (*specification).clone();
        let mut outputs = specification.outputs.to_vec();
        let output_scales = outputs
            .iter_mut()
            .map(|output| map_signal(names, &mut output.name, &mut output.kind))
            .collect::<Result<_, _>>()?;
        let parameter_scales = map_variables(names, &mut own.parameters)?;
        let input_scales = map_variables(names, &mut own.inputs)?;
        let edges = map_output_actions(names, &mut own.output_actions, &mut outputs)?;
        let assignments = map_input_actions(names, &mut own.input_actions, &mut own.inputs)?;
        own.outputs = outputs.into();
        for (name, value) in fixed {
            own.parameters.push(Variable { nominal: *value, ..Variable::unbounded(name.clone()) });
        }
        let own = Arc::new(own);
        Ok(Self {
            own,
            specification,
            parameter_scales,
            input_scales,
            output_scales,
            edges,
            assignments,
        })
    }

    /// Whether an input action reaches the system as a signal.
    pub fn is_sent_as_signal(&self, action: usize) -> bool {
        self.assignments[action].is_some()
    }

    /// Whether an input action reaches the system as a signal that lasts one step.
    pub fn is_pulsed(&self, action: usize) -> bool {
        self.assignments[action].is_some_and(|assignment| assignment.hold == Hold::OneStep)
    }

    /// Whether an output action is derived from the edge of a signal.
    pub fn is_derived(&self, action: &str) -> bool {
        self.edges.iter().any(|edge| *edge.action == *action)
    }

    /// Turns a case's parameters into the system's. A fixed value replaces a ranged one of its name.
    pub fn convert_parameters(&self, values: &mut Vec<f64>) {
        scale_to_system(values, &self.parameter_scales);
        for fixed in &self.own.parameters[self.parameter_scales.len()..] {
            for (parameter, value) in self.own.parameters.iter().zip(values.iter_mut()) {
                if parameter.name == fixed.name {
                    *value = fixed.nominal;
                }
            }
            values.push(fixed.nominal);
        }
    }

    /// The inputs that actions set, as they are at the start of a test.
    pub fn latches(&self) -> Vec<Latch> {
        vec![Latch::default(); self.own.inputs.len() - self.input_scales.len()]
    }

    /// Sets the input that an input action stands for, if there is one.
    pub fn apply_action(&self, action: usize, latches: &mut [Latch]) {
        if let Some(Assignment { latch, value, hold }) = self.assignments[action] {
            latches[latch].set(value, hold);
        }
    }

    /// Turns a case's inputs into the system's for the next step, which uses up any pulse.
    pub fn convert_inputs(&self, values: &mut Vec<f64>, latches: &mut [Latch]) {
        scale_to_system(values, &self.input_scales);
        values.extend(latches.iter_mut().map(Latch::take));
    }

    /// Adds `rows` of the system's own trace to a trace in the specification's terms. `values` is
    /// scratch space.
    pub fn translate(
        &self,
        own: &Trace,
        rows: Range<usize>,
        values: &mut Vec<f64>,
        trace: &mut Trace,
    ) {
        for row in rows {
            let time = own.times()[row];
            let scales = self.output_scales.iter().enumerate();
            values.clear();
            values.extend(
                scales.map(|(output, scale)| scale.to_specification(own.column(output)[row])),
            );
            let action =
                own.action_at(row).map(|action| self.translate_action(&action.name, action.origin));
            let mut edges = self.edges.iter().filter(|edge| edge.is_at(own, row)).peekable();
            let first_new = trace.times().len();
            // The row of an edge's action takes the place of a plain sample.
            if action.is_some() || edges.peek().is_none() {
                trace.push_jump(time, values, action.as_ref());
            }
            for edge in edges {
                trace.push_action(time, values, edge.action.clone(), Origin::System);
            }
            if own.step_end_of_event(row).is_some() {
                trace.mark_as_events_from(first_new);
            }
            if own.is_change(row) {
                trace.mark_as_change(first_new);
            }
        }
    }

    /// An action that the specification does not have keeps its name.
    fn translate_action(&self, name: &Arc<str>, origin: Origin) -> (Arc<str>, Origin) {
        let (own, specified) = match origin {
            Origin::Tester => (&self.own.input_actions, &self.specification.input_actions),
            Origin::System => (&self.own.output_actions, &self.specification.output_actions),
        };
        let index = own.iter().position(|own| own == name);
        (index.map_or(name, |index| &specified[index]).clone(), origin)
    }
}

fn scale_to_system(values: &mut [f64], scales: &[Scale]) {
    for (value, scale) in values.iter_mut().zip(scales) {
        *value = scale.to_system(*value);
    }
}

/// Fails if a key of `names` is not in the specification.
fn check_names(specification: &Interface, names: &NamesFile) -> Result<(), Problem> {
    let variables = specification.parameters.iter().chain(&specification.inputs);
    let actions = specification.input_actions.iter().chain(&specification.output_actions);
    let known: Vec<&str> = variables
        .map(|variable| &*variable.name)
        .chain(specification.outputs.iter().map(|output| &*output.name))
        .chain(actions.map(|action| &**action))
        .collect();
    match names.keys().find(|name| !known.contains(&name.as_str())) {
        Some(name) => {
            Err(Problem::at(&[name], words::unknown("name of the specification", name, known)))
        }
        None => Ok(()),
    }
}

/// Gives a signal the system's name, and returns its scale. A signal that is scaled becomes real.
fn map_signal(names: &NamesFile, name: &mut String, kind: &mut Kind) -> Result<Scale, Problem> {
    let entry = NameFile::find(names, name, &["name", "scale", "offset"])?;
    if entry.is_scaled() {
        *kind = Kind::Real;
    }
    if let Some(own) = entry.name {
        *name = own;
    }
    Ok(Scale { factor: entry.scale.unwrap_or(1.0), offset: entry.offset.unwrap_or(0.0) })
}

/// Gives variables the system's names and units, and returns their scales.
fn map_variables(names: &NamesFile, variables: &mut [Variable]) -> Result<Vec<Scale>, Problem> {
    let mut scales = Vec::new();
    for variable in variables {
        let scale = map_signal(names, &mut variable.name, &mut variable.kind)?;
        // A negative factor swaps the ends.
        let [a, b] = [variable.low, variable.high].map(|end| scale.to_system(end));
        variable.low = a.min(b);
        variable.high = a.max(b);
        variable.nominal = scale.to_system(variable.nominal);
        scales.push(scale);
    }
    Ok(scales)
}

/// Renames the output actions, and returns those that are edges. Their signals join `outputs`.
fn map_output_actions(
    names: &NamesFile,
    actions: &mut [Arc<str>],
    outputs: &mut Vec<Output>,
) -> Result<Vec<Edge>, Problem> {
    let mut edges = Vec::new();
    for action in actions {
        let entry = NameFile::find(names, action, &["name", "rising", "falling", "level"])?;
        let direction = if entry.rising.is_some() { Direction::Rising } else { Direction::Falling };
        if let Some(signal) = entry.rising.or(entry.falling) {
            let output =
                find_or_push(outputs, |output| output.name == signal, Output::real(&signal));
            let level = entry.level.unwrap_or(DEFAULT_EDGE_LEVEL);
            edges.push(Edge { action: action.clone(), output, direction, level });
        }
        if let Some(own) = entry.name {
            *action = own.into();
        }
    }
    Ok(edges)
}

/// Renames the input actions, and returns what each one sets. Those signals join `inputs`.
fn map_input_actions(
    names: &NamesFile,
    actions: &mut [Arc<str>],
    inputs: &mut Vec<Variable>,
) -> Result<Vec<Option<Assignment>>, Problem> {
    let mut assignments = Vec::new();
    let mut latched: Vec<Variable> = Vec::new();
    for action in actions {
        let entry = NameFile::find(names, action, &["name", "pulse", "set", "to"])?;
        let hold = if entry.pulse.is_some() { Hold::OneStep } else { Hold::UntilChanged };
        let signal = entry.pulse.or(entry.set);
        if inputs.iter().any(|input| Some(&input.name) == signal.as_ref()) {
            return Err(Problem::at(
                &[action],
                "that input is already driven by the specification",
            ));
        }
        assignments.push(signal.map(|signal| {
            let input = Variable::unbounded(signal.clone());
            let latch = find_or_push(&mut latched, |input| input.name == signal, input);
            Assignment { latch, value: entry.to.unwrap_or(1.0), hold }
        }));
        if let Some(own) = entry.name {
            *action = own.into();
        }
    }
    inputs.extend(latched);
    Ok(assignments)
}

/// The index of the first match in `list`. If there is none, `item` is added.
fn find_or_push<T>(list: &mut Vec<T>, is_match: impl Fn(&T) -> bool, item: T) -> usize {
    list.iter().position(is_match).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}
