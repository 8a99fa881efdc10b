//! The programs that compute a mode's flow.

use super::budget::Budget;
use super::moving_nodes::Moving;
use crate::error::Problem;
use crate::expr::{Function, Fused, Id, Op, Program};

#[derive(Debug)]
pub struct Rates {
    /// With the switches frozen: only what moves is computed.
    pub frozen: Program,
    /// The same, faster, for plain numbers.
    pub fused: Fused,
    /// From the variables alone, switches included.
    pub unfrozen: Program,
    /// The switches that the rates read. When one flips, the solver must restart.
    pub switches: Vec<Id>,
    /// Whether a rate may have a narrow bump between a solver's stages. A polynomial cannot.
    pub may_hide_bumps: bool,
    /// Whether each rate is a constant plus multiples of what moves, while the switches are frozen.
    pub is_affine: bool,
}

impl Rates {
    pub(super) fn new(
        rates: &[Id],
        moving: &Moving<'_>,
        budget: &mut Budget,
    ) -> Result<Self, Problem> {
        let graph = moving.graph;
        let frozen = budget.charge(moving.program(rates))?;
        let unfrozen = budget.charge(Program::new(graph, rates))?;
        let fused = Fused::new(&frozen, rates);
        let may_hide_bumps = frozen.ops().any(can_make_bump);
        let is_affine = frozen.results().all(|id| keeps_affine(id, moving));
        let is_switch = |id: Id| graph.node(id).op.is_switch();
        let mut switches = graph.needed(rates, is_switch);
        switches.retain(|&id| is_switch(id));
        Ok(Self { frozen, fused, unfrozen, switches, may_hide_bumps, is_affine })
    }
}

/// Whether a node that moves is affine if its arguments are.
fn keeps_affine(id: Id, moving: &Moving<'_>) -> bool {
    let node = moving.graph.node(id);
    let is_fixed = |place: usize| !moving.contains(node.args()[place]);
    match node.op {
        Op::Add | Op::Sub | Op::Call(Function::Neg) => true,
        Op::Mul => is_fixed(0) || is_fixed(1),
        Op::Div => is_fixed(1),
        Op::Select | Op::Pick => is_fixed(0),
        _ => false,
    }
}

pub(super) fn can_make_bump(op: Op) -> bool {
    use Function::{Cos, Exp, Sin, Tanh};
    matches!(op, Op::Pow | Op::Div | Op::Call(Exp | Tanh | Sin | Cos))
}
