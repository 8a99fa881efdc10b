//! A program for plain numbers, with the commonest chains of operations as single steps.
//!
//! It rounds exactly as the chain would, but leaves out the registers inside one.

use std::collections::HashMap;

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
    ScaledGap(Id, Id, Id),
    /// a + b × (c − d)
    AddScaledGap(Id, Id, Id, Id),
    Other(Node),
}

#[derive(Debug, Default)]
pub struct Fused(Vec<(Id, Step)>);

impl Fused {
    /// Only `roots` are sure to be written.
    pub fn new(program: &Program, roots: &[Id]) -> Self {
        let mut uses: HashMap<Id, usize> = HashMap::new();
        program
            .steps()
            .iter()
            .flat_map(|(_, node)| node.args())
            .chain(roots)
            .for_each(|&id| *uses.entry(id).or_default() += 1);
        // The steps that a later one may swallow.
        let mut open: HashMap<Id, Step> = HashMap::new();
        let (mut steps, mut swallowed) = (Vec::new(), std::collections::HashSet::new());
        for &(id, node) in program.steps() {
            let [a, b, _] = node.args;
            let join = |(other, inner): (Id, Id)| {
                let step = match (node.op, *open.get(&inner)?) {
                    (Op::Add, Step::Mul(b, c)) => Step::AddProduct(other, b, c),
                    (Op::Add, Step::ScaledGap(b, c, d)) => Step::AddScaledGap(other, b, c, d),
                    (Op::Mul, Step::Sub(b, c)) => Step::ScaledGap(other, b, c),
                    _ => return None,
                };
                Some((inner, step))
            };
            let joined = [(a, b), (b, a)].into_iter().find_map(join);
            swallowed.extend(joined.map(|joined| joined.0));
            let step = joined.map_or(
                match node.op {
                    Op::Add => Step::Add(a, b),
                    Op::Sub => Step::Sub(a, b),
                    Op::Mul => Step::Mul(a, b),
                    Op::Call(Function::Neg) => Step::Neg(a),
                    _ => Step::Other(node),
                },
                |joined| joined.1,
            );
            if uses.get(&id) == Some(&1) {
                open.insert(id, step);
            }
            steps.push((id, step));
        }
        steps.retain(|(id, _)| !swallowed.contains(id));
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
                Step::ScaledGap(a, b, c) => at(a) * (at(b) - at(c)),
                Step::AddScaledGap(a, b, c, d) => at(a) + at(b) * (at(c) - at(d)),
                Step::Other(Node { op, args }) => other(op, args.map(at), graph),
            };
        }
    }
}

#[inline(never)]
fn other(op: Op, args: [f64; 3], graph: &Graph) -> f64 {
    f64::apply(op, args.each_ref(), graph.arrays())
}
