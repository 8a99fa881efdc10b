//! Where a compiled model has the signals and actions of a part that was cut out of it.

use super::automaton::Model;
use super::order;
use crate::expr::Program;
use crate::trace::Interface;

/// Each list follows the part's interface. See [`super::ModelSource::cut_out`].
#[derive(Debug, Clone)]
pub struct CutPart {
    /// "car.engine"
    pub name: String,
    pub automaton: usize,
    /// Places among the model's outputs.
    pub parameters: Vec<usize>,
    pub inputs: Vec<usize>,
    /// Places among the model's inputs.
    pub outputs: Vec<usize>,
    /// The transitions that fire when these reach the part.
    pub input_actions: Vec<usize>,
    /// The names of the model's input actions that stand for these.
    pub output_actions: Vec<String>,
}

/// When a part that is cut out does something. It decides which rows that adds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Occasion {
    /// As for a sampled transition, only an action that is seen outside adds rows.
    Tick,
    Jump,
}

impl Model {
    /// `None` unless this part was cut out with this interface.
    pub(crate) fn cut_part(&self, path: &str, interface: &Interface) -> Option<CutPart> {
        let qualified = |name: &str| format!("{path}.{name}");
        let own = &self.interface;
        let output = |name: &str| own.outputs.iter().rposition(|own| own.name == qualified(name));
        let input = |name: &str| own.inputs.iter().rposition(|own| own.name == qualified(name));
        let automaton = self.automata.iter().position(|automaton| automaton.part == path)?;
        let transitions = 0..self.transitions.len();
        let transitions = transitions.filter(|&at| self.transitions[at].automaton == automaton);
        Some(CutPart {
            name: path.to_owned(),
            automaton,
            parameters: interface
                .parameters
                .iter()
                .map(|p| output(&p.name))
                .collect::<Option<_>>()?,
            inputs: interface.inputs.iter().map(|u| output(&u.name)).collect::<Option<_>>()?,
            outputs: interface.outputs.iter().map(|y| input(&y.name)).collect::<Option<_>>()?,
            input_actions: transitions.take(interface.input_actions.len()).collect(),
            output_actions: interface.output_actions.iter().map(|name| qualified(name)).collect(),
        })
    }

    /// The indices of `parts`, each after those whose outputs its inputs read with no state between.
    /// The error has a part that is on a circle, and the circle in words.
    pub(crate) fn order_of_parts(&self, parts: &[&CutPart]) -> Result<Vec<usize>, (usize, String)> {
        let sources_of = |part: &&CutPart| {
            let roots: Vec<_> = part.inputs.iter().map(|&place| self.outputs[place]).collect();
            let program = Program::new(&self.graph, &roots);
            let is_read = |&place: &usize| program.leaves().contains(&self.variables.inputs[place]);
            (0..parts.len()).filter(|&other| parts[other].outputs.iter().any(is_read)).collect()
        };
        let sources: Vec<Vec<usize>> = parts.iter().map(sources_of).collect();
        order::topological(&sources)
            .map_err(|cycle| (cycle.first(), cycle.describe(|part| &parts[part].name)))
    }
}
