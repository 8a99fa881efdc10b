//! Matches the names of an interface to an FMU's variables, and tells what is left over.

use std::collections::BTreeMap;

use indexmap::IndexMap;

use super::description::LONGEST_VECTOR;
use super::fixed::{FixedValues, select, stage};
use super::model_variable::{Causality, ModelVariable};
use super::setup::{Assignment, Port, Reading, Source, Stage};
use super::value_type::ValueType;
use super::variables::{Selection, Variables};
use crate::trace::Variable;
use crate::words::{self, exact, quoted};

/// What tells one value of an FMU from another, whatever its name.
type Storage = (u32, ValueType);

/// The assignments and readings of one campaign, while they are collected.
pub struct Binding<'a> {
    variables: &'a Variables,
    fixed: &'a FixedValues,
    set: IndexMap<Storage, (&'a ModelVariable, Port, BTreeMap<usize, Source>)>,
    read: IndexMap<Storage, Reading>,
}

impl<'a> Binding<'a> {
    /// It starts with the fixed values.
    pub fn new(variables: &'a Variables, fixed: &'a FixedValues) -> Result<Self, String> {
        let mut binding = Self { variables, fixed, set: IndexMap::new(), read: IndexMap::new() };
        for numbers in &fixed.numbers {
            let sources = numbers.values.iter().map(|&value| Source::Fixed(value));
            binding.sources_of(&numbers.variable)?.extend((numbers.first..).zip(sources));
        }
        Ok(binding)
    }

    /// Passes on the parameter at `index` of the interface, unless it has a fixed value. Returns any warning.
    pub fn parameter(&mut self, index: usize, given: &Variable) -> Result<Option<String>, String> {
        let fits = |own: &ModelVariable| own.is_settable && own.causality != Causality::Input;
        let selection = select(self.variables, "parameter", &given.name, fits)?;
        if self.fixed.covers(selection.variable, selection.element.unwrap_or(0)) {
            return Ok(None);
        }
        if self.variables.is_dimension(selection.variable) {
            let name = quoted(&given.name);
            return Err(format!("{name} is the size of an array, so it must have one fixed value"));
        }
        self.assign(selection, index, given)
    }

    /// Passes on the input at `index` of the interface. Returns any warning.
    pub fn input(&mut self, index: usize, given: &Variable) -> Result<Option<String>, String> {
        let fits = |own: &ModelVariable| own.causality == Causality::Input;
        self.assign(select(self.variables, "input", &given.name, fits)?, index, given)
    }

    /// Any variable can be read as an output, but the error suggests only the declared outputs.
    pub fn output(&mut self, index: usize, name: &str) -> Result<(), String> {
        let is_output = |own: &ModelVariable| own.causality == Causality::Output;
        let selection = match self.variables.find(name) {
            Some(selection) => selection,
            None => select(self.variables, "output", name, is_output)?,
        };
        let element = self.single_number(selection)?;
        let port = self.port(selection.variable)?;
        let storage = (port.reference, port.value_type);
        let reading = self.read.entry(storage).or_insert(Reading { port, outputs: Vec::new() });
        reading.outputs.push((element, index));
        Ok(())
    }

    /// The inputs that nothing sets, if there are any.
    pub fn unset_inputs(&self) -> Option<String> {
        self.left_over(Causality::Input, |variable, element| {
            let sources = storage(variable).and_then(|storage| self.set.get(&storage));
            sources.is_some_and(|(.., sources)| sources.contains_key(&element))
                || self.fixed.covers(variable, element)
        })
    }

    /// The outputs that nothing reads, if there are any.
    pub fn unread_outputs(&self) -> Option<String> {
        let read = self.read.iter().flat_map(|(&storage, reading)| {
            reading.outputs.iter().map(move |&(element, _)| (Some(storage), element))
        });
        let read: std::collections::HashSet<_> = read.collect();
        self.left_over(Causality::Output, |own, element| read.contains(&(storage(own), element)))
    }

    pub fn finish(self) -> (Vec<Assignment>, Vec<Reading>) {
        let assignment = |(variable, port, sources): (&ModelVariable, Port, BTreeMap<_, _>)| {
            let start = match *variable.start {
                _ if sources.len() == port.length => Some(vec![0.0; port.length]),
                [value] => Some(vec![value; port.length]),
                // After a resize, the start values are those of another shape.
                _ => Some(variable.start.to_vec()).filter(|start| start.len() == port.length),
            };
            let sources = sources.into_iter().collect();
            Assignment {
                port,
                stage: stage(variable),
                sources,
                start,
                items: variable.item_values(),
            }
        };
        (self.set.into_values().map(assignment).collect(), self.read.into_values().collect())
    }

    fn assign(
        &mut self,
        selection: Selection<'a>,
        index: usize,
        given: &Variable,
    ) -> Result<Option<String>, String> {
        let Selection { variable, .. } = selection;
        let element = self.single_number(selection)?;
        let name = quoted(&given.name);
        let sources = self.sources_of(variable)?;
        if let Some(Source::Interface(_)) = sources.get(&element) {
            let what = if stage(variable) == Stage::Inputs { "input" } else { "parameter" };
            return Err(format!("{name} is an alias of another {what}, which sets it already"));
        }
        sources.insert(element, Source::Interface(index));
        let is_wider = given.low < variable.low || given.high > variable.high;
        Ok((given.is_bounded() && is_wider).then(|| {
            let [low, high] = [variable.low, variable.high].map(exact);
            format!("the range of {name} goes beyond the FMU's bounds for it, [{low}, {high}]")
        }))
    }

    fn sources_of(
        &mut self,
        variable: &'a ModelVariable,
    ) -> Result<&mut BTreeMap<usize, Source>, String> {
        let port = self.port(variable)?;
        let entry = self.set.entry((port.reference, port.value_type));
        Ok(&mut entry.or_insert((variable, port, BTreeMap::new())).2)
    }

    /// The element that is selected. A whole array is an error.
    fn single_number(
        &self,
        Selection { variable, element }: Selection<'_>,
    ) -> Result<usize, String> {
        element.ok_or_else(|| {
            let first = quoted(&self.variables.element_name(variable, 0));
            format!("{} is an array; name its elements, such as {first}", quoted(&variable.name))
        })
    }

    fn port(&self, variable: &ModelVariable) -> Result<Port, String> {
        let name = quoted(&variable.name);
        let value_type = variable.value_type();
        let value_type = value_type
            .ok_or_else(|| format!("{name} is text, binary data or a clock, and no number"))?;
        let length = self.variables.length(variable);
        if length > LONGEST_VECTOR {
            return Err(format!("{name} has over {LONGEST_VECTOR} elements"));
        }
        Ok(Port {
            name: variable.name.clone(),
            reference: variable.reference,
            value_type,
            length,
            clocks: variable.clocks.clone(),
        })
    }

    /// A list of the elements of this causality that are not used. What is no number is marked.
    fn left_over(
        &self,
        causality: Causality,
        is_used: impl Fn(&ModelVariable, usize) -> bool,
    ) -> Option<String> {
        let mut names = Vec::new();
        for variable in self.variables.with_causality(causality).filter(|own| !own.is_clock()) {
            if variable.value_type().is_some() {
                let unused =
                    (0..self.variables.length(variable)).filter(|&at| !is_used(variable, at));
                names.extend(unused.map(|element| self.variables.element_name(variable, element)));
            } else if !is_used(variable, 0) {
                names.push(format!("{} (not a number)", variable.name));
            }
        }
        (!names.is_empty()).then(|| words::list(names))
    }
}

fn storage(variable: &ModelVariable) -> Option<Storage> {
    Some((variable.reference, variable.value_type()?))
}
