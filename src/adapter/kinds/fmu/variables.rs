//! All the variables of an FMU: finds them by name, and spells out arrays as `y[1]` or `A[2,3]`.

use std::collections::HashMap;

use roxmltree::Node;

use super::model_variable::{Causality, Dimension, ModelVariable, Version};
use super::xml::{child, elements};
use crate::trace::Variable;
use crate::words::quoted;

#[derive(Debug, Clone)]
pub struct Variables {
    list: Vec<ModelVariable>,
    by_name: HashMap<String, usize>,
    /// The positions of the continuous states in `list`.
    states: Vec<usize>,
    /// The values of the variables that are dimensions, by their references.
    sizes: HashMap<u32, usize>,
}

/// What a name stands for.
#[derive(Clone, Copy)]
pub struct Selection<'a> {
    pub variable: &'a ModelVariable,
    /// Counted row by row. It is 0 for a scalar, and `None` for a whole array.
    pub element: Option<usize>,
}

impl Variables {
    /// Reads `<ModelVariables>`, with each alias as a variable of its own.
    pub fn parse(root: Node<'_, '_>, version: Version) -> Result<Self, String> {
        let types = elements(child(root, "TypeDefinitions"))
            .filter_map(|node| Some((node.attribute("name")?, node)))
            .collect();
        let mut list = Vec::new();
        let mut aliases = Vec::new();
        for node in elements(child(root, "ModelVariables")) {
            let variable = ModelVariable::parse(node, version, &types)?;
            let own_aliases = node.children().filter(|node| node.has_tag_name("Alias"));
            for name in own_aliases.filter_map(|alias| alias.attribute("name")) {
                let name = name.to_owned();
                aliases.push(ModelVariable { name, is_alias: true, ..variable.clone() });
            }
            list.push(variable);
        }
        let by_reference: HashMap<u32, usize> =
            list.iter().enumerate().map(|(index, own)| (own.reference, index)).collect();
        let position_of_state = |state: u32| match version {
            Version::Two => (state as usize).checked_sub(1).filter(|&index| index < list.len()),
            Version::Three => by_reference.get(&state).copied(),
        };
        let mut states: Vec<usize> =
            list.iter().filter_map(|rate| position_of_state(rate.derivative_of?)).collect();
        states.sort_unstable();
        states.dedup();
        let sizes = start_sizes(&list, &by_reference)?;
        list.append(&mut aliases);
        let by_name = list.iter().enumerate().map(|(at, own)| (own.name.clone(), at)).collect();
        Ok(Self { list, by_name, states, sizes })
    }

    pub fn all(&self) -> impl Iterator<Item = &ModelVariable> + Clone {
        self.list.iter()
    }

    /// Without aliases.
    pub fn with_causality(
        &self,
        causality: Causality,
    ) -> impl Iterator<Item = &ModelVariable> + Clone {
        self.all().filter(move |own| own.causality == causality && !own.is_alias)
    }

    pub fn states(&self) -> impl Iterator<Item = &ModelVariable> {
        self.states.iter().map(|&index| &self.list[index])
    }

    /// Whether the size of an array depends on it.
    pub fn is_dimension(&self, variable: &ModelVariable) -> bool {
        self.sizes.contains_key(&variable.reference)
    }

    /// Gives a variable that is a dimension another value.
    pub fn resize(&mut self, reference: u32, size: usize) {
        self.sizes.insert(reference, size);
    }

    /// The size of each dimension. A scalar has none.
    pub fn shape(&self, variable: &ModelVariable) -> Vec<usize> {
        let size = |dimension: &Dimension| match *dimension {
            Dimension::Fixed(size) => size,
            Dimension::Reference(reference) => self.sizes[&reference],
        };
        variable.dimensions.iter().map(size).collect()
    }

    /// The number of its elements.
    pub fn length(&self, variable: &ModelVariable) -> usize {
        self.shape(variable).into_iter().fold(1, usize::saturating_mul)
    }

    /// A variable, or an element of one. A variable whose own name has brackets comes first.
    pub fn find(&self, name: &str) -> Option<Selection<'_>> {
        if let Some(&index) = self.by_name.get(name) {
            let variable = &self.list[index];
            return Some(Selection {
                variable,
                element: variable.dimensions.is_empty().then_some(0),
            });
        }
        let (array, subscripts) = name.strip_suffix(']')?.rsplit_once('[')?;
        let variable = &self.list[*self.by_name.get(array)?];
        let shape = self.shape(variable);
        if subscripts.split(',').count() != shape.len() {
            return None;
        }
        let mut element = 0_usize;
        for (subscript, size) in subscripts.split(',').zip(shape) {
            let offset = subscript.trim().parse::<usize>().ok()?.checked_sub(1)?;
            element =
                element.checked_mul(size)?.checked_add(Some(offset).filter(|&o| o < size)?)?;
        }
        Some(Selection { variable, element: Some(element) })
    }

    /// The variable itself if it `fits`, or else another name for the same value that does.
    pub fn or_alias<'a>(
        &'a self,
        variable: &'a ModelVariable,
        fits: impl Fn(&ModelVariable) -> bool,
    ) -> Option<&'a ModelVariable> {
        [variable].into_iter().chain(self.all()).find(|own| own.is_same_as(variable) && fits(own))
    }

    /// The name of one of a variable's elements.
    pub fn element_name(&self, variable: &ModelVariable, mut element: usize) -> String {
        let mut subscripts = Vec::new();
        for size in self.shape(variable).into_iter().rev() {
            subscripts.insert(0, (element % size.max(1) + 1).to_string());
            element /= size.max(1);
        }
        match subscripts[..] {
            [] => variable.name.clone(),
            _ => format!("{}[{}]", variable.name, subscripts.join(",")),
        }
    }

    /// Each element of a variable, row by row. One that is no number has none.
    pub fn elements(&self, variable: &ModelVariable) -> impl Iterator<Item = Variable> {
        let length = variable.value_type().map_or(0, |_| self.length(variable));
        (0..length).map(|index| variable.element(self.element_name(variable, index), index))
    }
}

/// The start value of each variable that is a dimension.
fn start_sizes(
    list: &[ModelVariable],
    by_reference: &HashMap<u32, usize>,
) -> Result<HashMap<u32, usize>, String> {
    let mut sizes = HashMap::new();
    for array in list {
        for dimension in &array.dimensions {
            let Dimension::Reference(reference) = *dimension else { continue };
            let size = by_reference.get(&reference).and_then(|&index| list[index].start.first());
            let size = size.ok_or_else(|| {
                let name = quoted(&array.name);
                format!("a dimension of {name} refers to {reference}, which has no start value")
            })?;
            sizes.insert(reference, *size as usize);
        }
    }
    Ok(sizes)
}
