//! All the expressions of a model as one graph, with shared parts stored once and constants folded.

use std::collections::{HashMap, HashSet};
use std::ops::{Index, IndexMut};

use super::op::{Function, Number, Op, Signs, Switch};

/// A node, and also its register. A node's arguments always come before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(u32);

impl Id {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl<N> Index<Id> for Vec<N> {
    type Output = N;

    fn index(&self, id: Id) -> &N {
        &self[id.index()]
    }
}

impl<N> IndexMut<Id> for Vec<N> {
    fn index_mut(&mut self, id: Id) -> &mut N {
        &mut self[id.index()]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Node {
    pub op: Op,
    /// Padded by repeating the first.
    pub(super) args: [Id; 3],
}

impl Node {
    pub fn args(&self) -> &[Id] {
        &self.args[..self.op.arity()]
    }
}

#[derive(Debug, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    constants: Vec<Option<f64>>,
    /// Whether each node is always 0 or 1.
    booleans: Vec<bool>,
    arrays: Vec<Vec<f64>>,
    known_nodes: HashMap<Node, Id>,
    known_constants: HashMap<u64, Id>,
}

impl Graph {
    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[id]
    }

    pub fn value(&self, id: Id) -> Option<f64> {
        self.constants[id]
    }

    pub fn is_boolean(&self, id: Id) -> bool {
        self.booleans[id]
    }

    pub fn arrays(&self) -> &[Vec<f64>] {
        &self.arrays
    }

    /// A register for each node, with the constants in place.
    pub fn registers<N: Number>(&self) -> Vec<N> {
        self.constants.iter().map(|constant| N::exactly(constant.unwrap_or(0.0))).collect()
    }

    fn push(&mut self, node: Option<Node>, constant: Option<f64>, boolean: bool) -> Id {
        let id = Id(self.nodes.len() as u32);
        self.nodes.push(node.unwrap_or(Node { op: Op::Leaf, args: [id; 3] }));
        self.constants.push(constant);
        self.booleans.push(boolean);
        id
    }

    pub fn variable(&mut self) -> Id {
        self.push(None, None, false)
    }

    pub fn constant(&mut self, value: f64) -> Id {
        if let Some(&id) = self.known_constants.get(&value.to_bits()) {
            return id;
        }
        let id = self.push(None, Some(value), value == 0.0 || value == 1.0);
        self.known_constants.insert(value.to_bits(), id);
        id
    }

    pub(super) fn array(&mut self, values: Vec<f64>) -> u32 {
        self.arrays.push(values);
        self.arrays.len() as u32 - 1
    }

    pub(super) fn apply(&mut self, op: Op, args: &[Id]) -> Id {
        debug_assert_eq!(args.len(), op.arity());
        let args = [0, 1, 2].map(|i| args.get(i).copied().unwrap_or(args[0]));
        let [a, b, c] = args;
        match (op, args.map(|arg| self.value(arg))) {
            (_, [Some(a), Some(b), Some(c)]) => {
                return self.constant(f64::apply(op, [&a, &b, &c], &self.arrays));
            }
            (Op::Select, [Some(condition), ..]) => return if condition > 0.0 { b } else { c },
            (Op::Select, [_, Some(1.0), Some(0.0)]) | (Op::Sub, [_, Some(0.0), _]) => return a,
            (Op::Pow, [_, Some(2.0), _]) => return self.apply(Op::Call(Function::Square), &[a]),
            (Op::Mul, _) if a == b => return self.apply(Op::Call(Function::Square), &[a]),
            _ => {}
        }
        let node = Node { op, args };
        if let Some(&id) = self.known_nodes.get(&node) {
            return id;
        }
        let boolean = matches!(op, Op::Test(_))
            || (op == Op::Select && self.is_boolean(b) && self.is_boolean(c));
        let id = self.push(Some(node), None, boolean);
        self.known_nodes.insert(node, id);
        id
    }

    pub(super) fn sign_of_difference(&mut self, a: Id, b: Id) -> Id {
        let difference = self.apply(Op::Sub, &[a, b]);
        self.apply(Op::Switch(Switch::Sign), &[difference])
    }

    /// Whether `a` should come second, so that `x < 1` and `1 > x` share their switch.
    pub(super) fn swapped(&self, a: Id, b: Id) -> bool {
        (self.value(a).is_some(), a) > (self.value(b).is_some(), b)
    }

    pub(super) fn compare(&mut self, a: Id, signs: Signs, b: Id) -> Id {
        let (a, signs, b) =
            if self.swapped(a, b) { (b, signs.mirrored(), a) } else { (a, signs, b) };
        let sign = self.sign_of_difference(a, b);
        self.apply(Op::Test(signs), &[sign])
    }

    /// Any number but 0 is true.
    pub fn truth(&mut self, id: Id) -> Id {
        if self.is_boolean(id) {
            return id;
        }
        let zero = self.constant(0.0);
        self.compare(id, Signs::UNEQUAL, zero)
    }

    pub(super) fn select(&mut self, condition: Id, then: Id, otherwise: Id) -> Id {
        let condition = self.truth(condition);
        self.apply(Op::Select, &[condition, then, otherwise])
    }

    pub fn and(&mut self, a: Id, b: Id) -> Id {
        let (b, no) = (self.truth(b), self.constant(0.0));
        self.select(a, b, no)
    }

    /// The nodes that `roots` are computed from, in order, down to those where `stop` says so.
    pub fn needed(&self, roots: &[Id], stop: impl Fn(Id) -> bool) -> Vec<Id> {
        let mut seen = HashSet::new();
        let mut waiting = roots.to_vec();
        while let Some(id) = waiting.pop() {
            if seen.insert(id) && !stop(id) {
                waiting.extend(self.node(id).args());
            }
        }
        let mut needed: Vec<Id> = seen.into_iter().collect();
        needed.sort_unstable();
        needed
    }

    /// `root` with variables replaced, all at once.
    pub fn substitute(&mut self, root: Id, replacements: &[(Id, Id)]) -> Id {
        let mut replaced: HashMap<Id, Id> = replacements.iter().copied().collect();
        for id in self.needed(&[root], |_| false) {
            let node = self.nodes[id];
            if node.args().iter().any(|arg| replaced.contains_key(arg)) {
                let args: Vec<Id> =
                    node.args().iter().map(|arg| *replaced.get(arg).unwrap_or(arg)).collect();
                replaced.insert(id, self.apply(node.op, &args));
            }
        }
        replaced.get(&root).copied().unwrap_or(root)
    }
}
