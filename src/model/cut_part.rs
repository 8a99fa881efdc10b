//! Where a compiled model has the signals and actions of a part that was cut out of it.

use super::automaton::Model;
use crate::expr::{Id, Op, order};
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

    /// For each of `parts`, the automaton at whose turn in a tick it is stepped, and its rank among
    /// those that share that turn. A part waits for those whose outputs it reads with no state or
    /// delay between. The error has a part that is on a circle, and the circle in words.
    pub(crate) fn turns_of_parts(
        &self,
        parts: &[&CutPart],
    ) -> Result<Vec<(usize, usize)>, (usize, String)> {
        let sources = self.sources_among(parts, |id| self.is_delayed_value(id));
        let order = order::topological(&sources)
            .map_err(|cycle| (cycle.first(), cycle.describe(|part| &parts[part].name)))?;
        let mut turns = vec![(0, 0); parts.len()];
        for (rank, part) in order.into_iter().enumerate() {
            let awaited = sources[part].iter().map(|&source| turns[source].0);
            turns[part] = (awaited.fold(parts[part].automaton, usize::max), rank);
        }
        Ok(turns)
    }

    /// The indices of `parts`, each after those whose first outputs its inputs read, as they do
    /// through a delay too. If they form a circle, they stay in their order.
    pub(crate) fn reset_order_of_parts(&self, parts: &[&CutPart]) -> Vec<usize> {
        order::topological(&self.sources_among(parts, |_| false))
            .unwrap_or_else(|_| (0..parts.len()).collect())
    }

    /// For each of `parts`, those whose outputs its inputs read, other than through a state or a
    /// node that `is_barrier`.
    fn sources_among(
        &self,
        parts: &[&CutPart],
        is_barrier: impl Fn(Id) -> bool,
    ) -> Vec<Vec<usize>> {
        let sources_of = |part: &&CutPart| {
            let roots: Vec<_> = part.inputs.iter().map(|&place| self.outputs[place]).collect();
            let read = self.graph.needed(&roots, &is_barrier);
            let is_read =
                |&place: &usize| read.binary_search(&self.variables.inputs[place]).is_ok();
            (0..parts.len()).filter(|&other| parts[other].outputs.iter().any(is_read)).collect()
        };
        parts.iter().map(sources_of).collect()
    }

    /// Whether the node selects between a delay's history and, until that runs, its argument.
    fn is_delayed_value(&self, id: Id) -> bool {
        let is_selection = |id: Id| self.graph.node(id).op == Op::Select;
        if self.delays.is_empty() || !is_selection(id) {
            return false;
        }
        // Any other condition reads whether a delay runs only through that delay's selection.
        let tested = self.graph.needed(&self.graph.node(id).args()[..1], is_selection);
        self.delays.iter().any(|delay| tested.binary_search(&delay.variables.is_running).is_ok())
    }
}
