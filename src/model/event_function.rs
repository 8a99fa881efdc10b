//! The switches that time can flip.

use super::budget::Budget;
use super::moving_nodes::Moving;
use crate::error::Problem;
use crate::expr::{Id, Op, Program, Switch};

/// A switch whose argument moves.
#[derive(Debug)]
pub struct EventFunction {
    pub node: Id,
    pub switch: Switch,
    pub argument: Id,
    /// Computes the argument with the other switches frozen.
    pub program: Program,
    /// Set in the commonest case, which has faster and more exact handling.
    pub threshold: Option<Threshold>,
    /// The moving states that the argument reads, by their positions among the flows.
    pub reads: Vec<usize>,
}

/// A comparison of a moving state with a level that does not move.
#[derive(Debug, Clone, Copy)]
pub struct Threshold {
    pub state: Id,
    /// `None` for 0.
    level: Option<Id>,
}

impl EventFunction {
    /// The event functions of the switches among `nodes`, in their order.
    pub(super) fn find_all(
        nodes: &[Id],
        moving: &Moving<'_>,
        budget: &mut Budget,
    ) -> Result<Vec<Self>, Problem> {
        let mut functions = Vec::new();
        for &id in nodes {
            let node = moving.graph.node(id);
            if let Op::Switch(switch) = node.op
                && let &[argument] = node.args()
                && moving.contains(argument)
            {
                let program = budget.charge(moving.program(&[argument]))?;
                let reads =
                    program.leaves().iter().filter_map(|&leaf| moving.state_index(leaf)).collect();
                let threshold = Threshold::recognise(argument, moving)
                    .filter(|threshold| switch == Switch::Sign && threshold.state != moving.time);
                functions.push(Self { node: id, switch, argument, program, threshold, reads });
            }
        }
        Ok(functions)
    }
}

impl Threshold {
    /// Recognises `x`, `x - level` and `level - x`, where only the variable `x` moves.
    fn recognise(argument: Id, moving: &Moving<'_>) -> Option<Self> {
        let graph = moving.graph;
        let node = graph.node(argument);
        match (node.op, node.args()) {
            (Op::Leaf, _) => Some(Self { state: argument, level: None }),
            (Op::Sub, &[a, b]) => [(a, b), (b, a)]
                .into_iter()
                .find(|&(x, level)| graph.node(x).op == Op::Leaf && !moving.contains(level))
                .map(|(state, level)| Self { state, level: Some(level) }),
            _ => None,
        }
    }

    #[inline]
    pub fn level_in(self, registers: &[f64]) -> f64 {
        self.level.map_or(0.0, |level| registers[level.index()])
    }
}
