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

/// An operation and its arguments.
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

    /// Always three, as [`Number::apply`] takes them.
    pub fn padded_args(&self) -> [Id; 3] {
        self.args
    }
}

/// Nodes in an order in which they can be computed. Adding one that exists returns the old one.
#[derive(Debug, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    /// The value of each node that is a constant.
    constants: Vec<Option<f64>>,
    /// Whether each node is always 0 or 1.
    booleans: Vec<bool>,
    /// The breakpoints and values of look-up tables.
    arrays: Vec<Vec<f64>>,
    known_nodes: HashMap<Node, Id>,
    known_constants: HashMap<u64, Id>,
}

impl Graph {
    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[id]
    }

    /// The node's value, if it is a constant.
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

    fn next_id(&self) -> Id {
        Id(self.nodes.len() as u32)
    }

    /// Appends a node, whose value is `constant` if that is known.
    fn push(&mut self, node: Node, constant: Option<f64>) -> Id {
        let id = self.next_id();
        let [_, then, otherwise] = node.args;
        let is_boolean = match node.op {
            Op::Test(_) => true,
            Op::Select => self.is_boolean(then) && self.is_boolean(otherwise),
            _ => constant == Some(0.0) || constant == Some(1.0),
        };
        self.nodes.push(node);
        self.constants.push(constant);
        self.booleans.push(is_boolean);
        id
    }

    fn push_leaf(&mut self, constant: Option<f64>) -> Id {
        self.push(Node { op: Op::Leaf, args: [self.next_id(); 3] }, constant)
    }

    /// A new leaf, whose register the caller of a program fills.
    pub fn variable(&mut self) -> Id {
        self.push_leaf(None)
    }

    pub fn constant(&mut self, value: f64) -> Id {
        if let Some(&id) = self.known_constants.get(&value.to_bits()) {
            return id;
        }
        let id = self.push_leaf(Some(value));
        self.known_constants.insert(value.to_bits(), id);
        id
    }

    /// Stores an array, and returns its number for [`Op::Fetch`] or [`Switch::Cell`].
    pub(super) fn array(&mut self, values: Vec<f64>) -> u32 {
        self.arrays.push(values);
        self.arrays.len() as u32 - 1
    }

    /// The node for `op` of `args`, with constants folded and trivial cases simplified.
    pub fn apply(&mut self, op: Op, args: &[Id]) -> Id {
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
        let id = self.push(node, None);
        self.known_nodes.insert(node, id);
        id
    }

    pub(super) fn sign_of_difference(&mut self, a: Id, b: Id) -> Id {
        let difference = self.apply(Op::Sub, &[a, b]);
        self.apply(Op::Switch(Switch::Sign), &[difference])
    }

    /// Whether `a` should come second, so that `x < 1` and `1 > x` share their switch.
    pub(super) fn should_swap(&self, a: Id, b: Id) -> bool {
        (self.value(a).is_some(), a) > (self.value(b).is_some(), b)
    }

    /// 1 if the sign of `a - b` is one of `signs`, else 0.
    pub(super) fn compare(&mut self, a: Id, signs: Signs, b: Id) -> Id {
        let (a, signs, b) =
            if self.should_swap(a, b) { (b, signs.mirrored(), a) } else { (a, signs, b) };
        let sign = self.sign_of_difference(a, b);
        self.apply(Op::Test(signs), &[sign])
    }

    /// A node that is 0 where `id` is 0, and 1 elsewhere.
    pub fn truth(&mut self, id: Id) -> Id {
        if self.is_boolean(id) {
            return id;
        }
        let zero = self.constant(0.0);
        self.compare(id, Signs::UNEQUAL, zero)
    }

    /// The condition that a node has this value.
    pub fn equals(&mut self, id: Id, value: f64) -> Id {
        let value = self.constant(value);
        self.compare(id, Signs::EQUAL, value)
    }

    /// The condition that a node is above 0.
    pub fn is_positive(&mut self, id: Id) -> Id {
        let zero = self.constant(0.0);
        self.compare(id, Signs::GREATER, zero)
    }

    /// `if(condition, then, otherwise)`.
    pub fn select(&mut self, condition: Id, then: Id, otherwise: Id) -> Id {
        let condition = self.truth(condition);
        self.apply(Op::Select, &[condition, then, otherwise])
    }

    /// `a && b`, as a selection, so that `b` has no effect while `a` is false.
    pub fn and(&mut self, a: Id, b: Id) -> Id {
        let b = self.truth(b);
        let no = self.constant(0.0);
        self.select(a, b, no)
    }

    /// `roots` and the nodes that they are computed from, in order. The arguments of a node that
    /// `is_given` are not followed.
    pub fn needed(&self, roots: &[Id], is_given: impl Fn(Id) -> bool) -> Vec<Id> {
        let mut seen = HashSet::new();
        let mut waiting = roots.to_vec();
        while let Some(id) = waiting.pop() {
            if seen.insert(id) && !is_given(id) {
                waiting.extend(self.node(id).args());
            }
        }
        let mut needed: Vec<Id> = seen.into_iter().collect();
        needed.sort_unstable();
        needed
    }

    /// `root` with the first node of each pair replaced by the second, all at once.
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
