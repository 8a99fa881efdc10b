//! A program for plain numbers, with the commonest chains of operations as single steps.
//!
//! A fused step rounds exactly as its chain would, but does not store the intermediate results.

use std::collections::{HashMap, HashSet};

use super::graph::{Graph, Id, Node};
use super::op::{Function, Number, Op};
use super::program::Program;

#[derive(Debug, Clone, Copy)]
enum Step {
    Add(Id, Id),
    Sub(Id, Id),
    Mul(Id, Id),
    Neg(Id),
    /// a + b × c
    AddProduct(Id, Id, Id),
    /// a × (b − c)
    ScaledDifference(Id, Id, Id),
    /// a + b × (c − d)
    AddScaledDifference(Id, Id, Id, Id),
    Other(Node),
}

impl Step {
    /// The step that computes just this node.
    fn single(node: Node) -> Self {
        let [a, b, _] = node.args;
        match node.op {
            Op::Add => Step::Add(a, b),
            Op::Sub => Step::Sub(a, b),
            Op::Mul => Step::Mul(a, b),
            Op::Call(Function::Neg) => Step::Neg(a),
            _ => Step::Other(node),
        }
    }

    /// One step for `op` of the register `outer` and the result of `inner`, if there is such a
    /// step.
    fn fuse(op: Op, outer: Id, inner: Step) -> Option<Self> {
        match (op, inner) {
            (Op::Add, Step::Mul(b, c)) => Some(Step::AddProduct(outer, b, c)),
            (Op::Add, Step::ScaledDifference(b, c, d)) => {
                Some(Step::AddScaledDifference(outer, b, c, d))
            }
            (Op::Mul, Step::Sub(b, c)) => Some(Step::ScaledDifference(outer, b, c)),
            _ => None,
        }
    }
}

/// Steps in order, each with the register that it writes.
#[derive(Debug, Default)]
pub struct Fused(Vec<(Id, Step)>);

impl Fused {
    /// A faster form of `program`. Of its registers, only `roots` are sure to be written.
    pub fn new(program: &Program, roots: &[Id]) -> Self {
        let mut uses: HashMap<Id, usize> = HashMap::new();
        for &id in program.steps().iter().flat_map(|(_, node)| node.args()).chain(roots) {
            *uses.entry(id).or_default() += 1;
        }
        // A step can become part of a later one only if nothing else reads its result.
        let mut used_once: HashMap<Id, Step> = HashMap::new();
        let mut absorbed = HashSet::new();
        let mut steps = Vec::new();
        for &(id, node) in program.steps() {
            let [a, b, _] = node.args;
            let fused = [(a, b), (b, a)].into_iter().find_map(|(outer, inner)| {
                Some((inner, Step::fuse(node.op, outer, *used_once.get(&inner)?)?))
            });
            let step = match fused {
                Some((inner, step)) => {
                    absorbed.insert(inner);
                    step
                }
                None => Step::single(node),
            };
            if uses.get(&id) == Some(&1) {
                used_once.insert(id, step);
            }
            steps.push((id, step));
        }
        steps.retain(|(id, _)| !absorbed.contains(id));
        Self(steps)
    }

    #[inline(always)]
    pub fn run(&self, graph: &Graph, registers: &mut [f64]) {
        for &(id, ref step) in &self.0 {
            let at = |id: Id| registers[id.index()];
            registers[id.index()] = match *step {
                Step::Add(a, b) => at(a) + at(b),
                Step::Sub(a, b) => at(a) - at(b),
                Step::Mul(a, b) => at(a) * at(b),
                Step::Neg(a) => -at(a),
                Step::AddProduct(a, b, c) => at(a) + at(b) * at(c),
                Step::ScaledDifference(a, b, c) => at(a) * (at(b) - at(c)),
                Step::AddScaledDifference(a, b, c, d) => at(a) + at(b) * (at(c) - at(d)),
                Step::Other(Node { op, args }) => other(op, args.map(at), graph),
            };
        }
    }
}

/// Not inlined, so that the loop over the common steps stays small.
#[inline(never)]
fn other(op: Op, args: [f64; 3], graph: &Graph) -> f64 {
    f64::apply(op, args.each_ref(), graph.arrays())
}
