//! The surfaces that the state is on at an instant, and the switches in the regions around them.

use super::gradient::Gradient;
use crate::expr::{Approximate, Id, Number, Switch};
use crate::model::{EventFunction, Mode, Model};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Below,
    On,
    Above,
}

impl Side {
    pub fn sign(self) -> f64 {
        match self {
            Side::Below => -1.0,
            Side::On => 0.0,
            Side::Above => 1.0,
        }
    }
}

/// Where the argument of one of the mode's event functions is at `level`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Surface {
    pub function: usize,
    /// The function's switch, which is the same in every mode.
    pub node: Id,
    pub level: f64,
    /// `On` while the state slides along it, and else the side to which the state is leaving.
    pub side: Side,
}

impl Surface {
    /// The level of the function's step that is nearest to `argument`. A table has no jump, and so
    /// no step that a flow could chatter on.
    pub fn nearest_level(function: &EventFunction, argument: f64) -> Option<f64> {
        match function.switch {
            Switch::Sign => Some(0.0),
            Switch::Floor => Some(argument.round()),
            Switch::Cell(_) => None,
        }
    }
}

/// The level of the step that `argument` is on, to within its error.
fn level_at(function: &EventFunction, argument: Approximate) -> Option<f64> {
    let level = Surface::nearest_level(function, argument.value)?;
    ((argument.value - level).abs() <= argument.error).then_some(level)
}

/// The mode's expressions with a side chosen for each surface.
pub struct Region {
    /// A register for each node.
    pub numbers: Vec<Approximate>,
    /// The event functions whose switches belong to a surface that the state slides on, each with
    /// the level of its step.
    pub held: Vec<(usize, f64)>,
}

impl Region {
    /// Registers with this region's switches frozen.
    pub fn frozen(&self) -> Vec<f64> {
        self.numbers.iter().map(|number| number.value).collect()
    }
}

/// A mode whose switches have just been evaluated.
#[derive(Clone, Copy)]
pub struct Instant<'a> {
    pub model: &'a Model,
    pub mode: &'a Mode,
    /// The registers of that evaluation.
    pub numbers: &'a [Approximate],
}

impl Instant<'_> {
    /// Those of these switches' surfaces that the state is on, each once, and as if it slid on all.
    pub fn surfaces(&self, switches: impl Iterator<Item = Id>) -> Vec<Surface> {
        let mut surfaces = Vec::new();
        let mut gradients: Vec<Gradient<f64>> = Vec::new();
        for node in switches {
            let Some(index) = self.function_of(node) else { continue };
            let function = &self.mode.event_functions[index];
            let argument = self.numbers[function.argument.index()];
            let Some(level) = level_at(function, argument) else { continue };
            let gradient = self.gradient(index, self.numbers);
            let is_new = gradients.iter().all(|known| known.orientation(&gradient).is_none());
            if is_new && gradient.reach(|_| 1.0) > 0.0 {
                surfaces.push(Surface { function: index, node, level, side: Side::On });
                gradients.push(gradient);
            }
        }
        surfaces
    }

    /// Evaluates the mode as if the state were just to these sides of the surfaces. A switch that
    /// reads another, as `u >= 1` does when u is clamped, follows from it.
    pub fn region(&self, surfaces: &[Surface], sides: &[Side]) -> Region {
        let graph = &self.model.graph;
        let normal = |surface: &Surface| self.gradient(surface.function, self.numbers);
        let normals: Vec<_> = surfaces.iter().map(normal).collect();
        let mut numbers = self.numbers.to_vec();
        let mut held = Vec::new();
        for id in self.mode.switch_program.results() {
            let node = graph.node(id);
            let args = node.padded_args().map(|arg| &numbers[arg]);
            numbers[id] = Approximate::apply(node.op, args, graph.arrays());
            let Some(index) = self.function_of(id) else { continue };
            let function = &self.mode.event_functions[index];
            let Some(level) = level_at(function, numbers[function.argument]) else { continue };
            let gradient = self.gradient(index, &numbers);
            let mut numbered = normals.iter().enumerate();
            let parallel = numbered.find_map(|(at, own)| Some((at, own.orientation(&gradient)?)));
            let Some((surface, orientation)) = parallel else { continue };
            // Half a unit is short of the next step of any switch.
            let beside = level + 0.5 * orientation * sides[surface].sign();
            numbers[id].value = function.switch.of(beside, graph.arrays());
            if surfaces[surface].side == Side::On {
                held.push((index, level));
            }
        }
        self.mode.frozen_program.run(graph, &mut numbers);
        Region { numbers, held }
    }

    pub fn gradient(&self, function: usize, numbers: &[Approximate]) -> Gradient<f64> {
        let function = &self.mode.event_functions[function];
        Gradient::of(self.model, self.mode, function, |id| numbers[id.index()].value)
    }

    fn function_of(&self, switch: Id) -> Option<usize> {
        self.mode.event_functions.binary_search_by_key(&switch, |function| function.node).ok()
    }
}
