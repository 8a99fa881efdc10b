//! A part of the graph as a list of steps over registers: no names, no recursion, no allocation.

use std::collections::{BTreeSet, HashMap};

use super::graph::{Graph, Id, Node};
use super::op::{Number, Op};

/// Nodes in an order in which they can be computed, and the leaves that they start from.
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
        // Sorting by depth and operation helps the processor to predict and overlap the steps.
        let mut depths: HashMap<Id, usize> = HashMap::new();
        for &id in &steps {
            let deepest = graph.node(id).args().iter().filter_map(|arg| depths.get(arg)).max();
            depths.insert(id, deepest.map_or(0, |depth| depth + 1));
        }
        let mut steps: Vec<_> = steps.into_iter().map(|id| (id, *graph.node(id))).collect();
        steps.sort_by_cached_key(|(id, node)| (depths[id], node.op));
        Self { steps, leaves }
    }

    /// The registers that are written, in order.
    pub fn results(&self) -> impl Iterator<Item = Id> {
        self.steps.iter().map(|step| step.0)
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

    /// The number of steps and leaves.
    pub fn size(&self) -> usize {
        self.steps.len() + self.leaves.len()
    }

    /// Computes each step into its register. The caller has filled those of the leaves.
    #[inline]
    pub fn run<N: Number>(&self, graph: &Graph, registers: &mut [N]) {
        for &(id, Node { op, args: [a, b, c] }) in &self.steps {
            let args = [&registers[a.index()], &registers[b.index()], &registers[c.index()]];
            registers[id.index()] = N::apply(op, args, graph.arrays());
        }
    }
}

/// Which steps of a program read each register, so that parts of it are found without a scan.
pub struct Readers<'a> {
    program: &'a Program,
    steps: HashMap<Id, Vec<usize>>,
}

impl<'a> Readers<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut steps: HashMap<Id, Vec<usize>> = HashMap::new();
        for (position, (_, node)) in program.steps.iter().enumerate() {
            for &arg in node.args() {
                steps.entry(arg).or_default().push(position);
            }
        }
        Self { program, steps }
    }

    /// The steps that depend on the `changed` nodes. They bring the registers up to date once the
    /// whole program has run.
    pub fn affected_by(&self, changed: &[Id]) -> Program {
        let all = &self.program.steps;
        let mut affected = BTreeSet::new();
        let mut waiting = changed.to_vec();
        while let Some(id) = waiting.pop() {
            let readers = self.steps.get(&id).into_iter().flatten();
            waiting.extend(readers.filter(|&&step| affected.insert(step)).map(|&step| all[step].0));
        }
        Program { steps: affected.into_iter().map(|step| all[step]).collect(), leaves: Vec::new() }
    }
}
