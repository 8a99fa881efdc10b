//! A part of the graph as a list of steps over registers: no names, no recursion, no allocation.

use super::graph::{Graph, Id, Node};
use super::op::{Number, Op};

#[derive(Debug, Default)]
pub struct Program {
    steps: Vec<(Id, Node)>,
    leaves: Vec<Id>,
}

impl Program {
    /// Computes `roots` from the variables.
    pub fn new(graph: &Graph, roots: &[Id]) -> Self {
        Self::given(graph, roots, |_| false)
    }

    /// Computes `roots`, taking the nodes that are `given` from their registers as they stand.
    pub fn given(graph: &Graph, roots: &[Id], given: impl Fn(Id) -> bool) -> Self {
        let is_leaf = |id: Id| graph.node(id).op == Op::Leaf || given(id);
        let (leaves, steps): (Vec<Id>, Vec<Id>) =
            graph.needed(roots, is_leaf).into_iter().partition(|&id| is_leaf(id));
        Self { steps: steps.into_iter().map(|id| (id, *graph.node(id))).collect(), leaves }
    }

    /// The registers that are read but not written.
    pub fn leaves(&self) -> &[Id] {
        &self.leaves
    }

    pub(super) fn steps(&self) -> &[(Id, Node)] {
        &self.steps
    }

    pub fn ops(&self) -> impl Iterator<Item = Op> {
        self.steps.iter().map(|(_, node)| node.op)
    }

    pub fn size(&self) -> usize {
        self.steps.len() + self.leaves.len()
    }

    #[inline]
    pub fn run<N: Number>(&self, graph: &Graph, registers: &mut [N]) {
        for &(id, Node { op, args: [a, b, c] }) in &self.steps {
            let args = [&registers[a.index()], &registers[b.index()], &registers[c.index()]];
            registers[id.index()] = N::apply(op, args, graph.arrays());
        }
    }
}
