//! Requirements that are ready to be judged: one graph of parts, in which a named part is shared.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Not, Range};

use super::syntax::{Connective, Direction, Mistake, Quantifier, Relation, Syntax};
use crate::expr::{Graph, Id, Program};
use crate::words::exact;

/// A set of requirements, with their names looked up.
#[derive(Debug, Default)]
pub struct Formulas {
    /// The requirements, and then the definitions that they may use.
    pub(super) syntax: Vec<Syntax>,
    /// One for each requirement.
    pub(super) roots: Vec<Part>,
    /// A node's operands come before it.
    pub(super) nodes: Vec<Node>,
    pub(super) graph: Graph,
    /// Names that were taken for actions which never happen.
    pub absent_actions: BTreeSet<String>,
}

/// A node, or its negation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Part {
    pub node: usize,
    pub is_negated: bool,
}

impl Not for Part {
    type Output = Self;

    fn not(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }
}

impl Part {
    /// This operand of `parent`, with the parent's negation moved onto it.
    pub fn under(self, parent: Self) -> Self {
        if parent.is_negated { !self } else { self }
    }
}

#[derive(Debug)]
pub struct Node {
    pub operator: Operator,
    /// Which formula it was written in, and where.
    pub formula: usize,
    pub span: Range<usize>,
}

#[derive(Debug)]
pub enum Operator {
    /// With a relation it compares two values. Without, it asks whether one is not 0.
    Atom(Option<Relation>, Terms),
    /// The first operand of an implication is stored negated, so that it is a disjunction.
    Logic(Connective, [Part; 2]),
    Window(Quantifier, Direction, Terms, Part),
    /// `until` or `since`.
    Until(Direction, Terms, [Part; 2]),
    /// The instants at which a part becomes true.
    Rise(Part),
}

/// Two numbers that are computed together: the sides of a comparison, or an operator's bounds.
#[derive(Debug)]
pub struct Terms {
    pub results: [Id; 2],
    pub program: Program,
    pub variables: Vec<(Id, Variable)>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Variable {
    pub source: Source,
    /// How many rows back it is read.
    pub lag: usize,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Source {
    Time,
    Parameter(usize),
    Signal(usize),
    /// 1 while a signal of text states has this text.
    State(usize, String),
    Action(String),
}

/// An operator's bounds in one test. `to` is infinite if it runs to the end of the trace.
#[derive(Debug, Clone, Copy)]
pub struct Bounds {
    pub from: f64,
    pub to: f64,
}

/// How far a requirement looks ahead.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Horizon {
    /// The sum of the finite bounds along the path that looks furthest.
    pub length: f64,
    /// Whether an operator also runs to the end of the trace, wherever that is.
    pub is_open: bool,
}

impl Terms {
    pub fn set_parameters(&self, parameters: &[f64], registers: &mut [f64]) {
        for (id, variable) in &self.variables {
            if let Source::Parameter(index) = variable.source {
                registers[id.index()] = parameters[index];
            }
        }
    }

    /// The caller has filled the registers of the variables.
    #[inline]
    pub fn compute(&self, graph: &Graph, registers: &mut [f64]) -> [f64; 2] {
        self.program.run(graph, registers);
        self.results.map(|id| registers[id.index()])
    }
}

impl Operator {
    /// Each operand, in each sense in which the operator reads it.
    pub fn operands(&self) -> Vec<Part> {
        match *self {
            Self::Atom(..) => Vec::new(),
            Self::Logic(_, operands) | Self::Until(_, _, operands) => operands.to_vec(),
            Self::Window(.., body) => vec![body],
            Self::Rise(body) => vec![body, !body],
        }
    }
}

impl Formulas {
    /// The requirements, in the order in which they were given.
    pub fn requirements(&self) -> &[Syntax] {
        &self.syntax[..self.roots.len()]
    }

    /// Whether the part fails as soon as one of its operands does, or its body at one time.
    pub(super) fn needs_all(&self, part: Part) -> bool {
        match *self.operator(part) {
            Operator::Logic(connective, _) => (connective == Connective::And) != part.is_negated,
            Operator::Window(quantifier, ..) => {
                (quantifier == Quantifier::Every) != part.is_negated
            }
            _ => false,
        }
    }

    pub(super) fn operator(&self, part: Part) -> &Operator {
        &self.nodes[part.node].operator
    }

    /// The text of a node, on one line.
    pub(super) fn text(&self, node: usize) -> String {
        let Node { formula, span, .. } = &self.nodes[node];
        self.syntax[*formula].text[span.clone()].split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// The nodes that a part is made of, each after its operands.
    pub(super) fn nodes_of(&self, part: Part) -> BTreeSet<usize> {
        let mut nodes = BTreeSet::new();
        let mut waiting = vec![part];
        while let Some(part) = waiting.pop() {
            if nodes.insert(part.node) {
                waiting.extend(self.operator(part).operands());
            }
        }
        nodes
    }

    /// The columns of the signals that a requirement reads.
    pub fn signals(&self, requirement: usize) -> BTreeSet<usize> {
        self.signals_of(self.roots[requirement])
    }

    pub(super) fn signals_of(&self, part: Part) -> BTreeSet<usize> {
        let column = |source: &Source| match *source {
            Source::Signal(column) | Source::State(column, _) => Some(column),
            _ => None,
        };
        self.sources(self.nodes_of(part)).filter_map(column).collect()
    }

    /// Each text that a signal is compared with, after the signal's column.
    pub fn texts(&self) -> BTreeSet<(usize, &str)> {
        let texts = self.sources(0..self.nodes.len()).filter_map(|source| match source {
            Source::State(column, text) => Some((*column, text.as_str())),
            _ => None,
        });
        texts.collect()
    }

    /// What the comparisons and plain conditions among these nodes read.
    fn sources(&self, nodes: impl IntoIterator<Item = usize>) -> impl Iterator<Item = &Source> {
        let variables = nodes.into_iter().flat_map(|node| match &self.nodes[node].operator {
            Operator::Atom(_, terms) => &terms.variables[..],
            _ => &[],
        });
        variables.map(|(_, variable)| &variable.source)
    }

    /// The parameters that some bound depends on.
    pub fn parameters_of_bounds(&self) -> BTreeSet<usize> {
        let all = (0..self.nodes.len()).filter_map(|node| self.bound_terms(node));
        let variables = all.flat_map(|terms| &terms.variables);
        let index = |(_, variable): &(Id, Variable)| match variable.source {
            Source::Parameter(index) => Some(index),
            _ => None,
        };
        variables.filter_map(index).collect()
    }

    fn bound_terms(&self, node: usize) -> Option<&Terms> {
        match &self.nodes[node].operator {
            Operator::Window(_, _, terms, _) | Operator::Until(_, terms, _) => Some(terms),
            _ => None,
        }
    }

    /// The bounds of these nodes with these parameters. They are 0 for a node that is not temporal.
    pub(super) fn bounds(
        &self,
        nodes: impl IntoIterator<Item = usize>,
        parameters: &[f64],
    ) -> Result<BTreeMap<usize, Bounds>, Mistake> {
        let mut registers = self.graph.registers::<f64>();
        let mut all = BTreeMap::new();
        for node in nodes {
            let [from, to] = self.bound_terms(node).map_or([0.0; 2], |terms| {
                terms.set_parameters(parameters, &mut registers);
                terms.compute(&self.graph, &mut registers)
            });
            if !(from.is_finite() && 0.0 <= from && from <= to) {
                let Node { formula, span, .. } = &self.nodes[node];
                let cause = format!(
                    "bounds [a, b] need 0 <= a <= b, but are [{}, {}]",
                    exact(from),
                    exact(to)
                );
                return Err(self.syntax[*formula].mistake(span.start, &cause));
            }
            all.insert(node, Bounds { from, to });
        }
        Ok(all)
    }

    /// How far each requirement looks ahead with these parameters.
    pub fn horizons(&self, parameters: &[f64]) -> Result<Vec<Horizon>, Mistake> {
        let horizons = self.horizons_of_nodes(&self.bounds(0..self.nodes.len(), parameters)?);
        Ok(self.roots.iter().map(|root| horizons[&root.node]).collect())
    }

    /// How far each of these nodes looks ahead. The operands of each are among them.
    pub(super) fn horizons_of_nodes(
        &self,
        bounds: &BTreeMap<usize, Bounds>,
    ) -> BTreeMap<usize, Horizon> {
        let mut horizons: BTreeMap<usize, Horizon> = BTreeMap::new();
        for (&node, &Bounds { from, to }) in bounds {
            let operator = &self.nodes[node].operator;
            let mut horizon = Horizon::default();
            for operand in operator.operands() {
                horizon.length = horizon.length.max(horizons[&operand.node].length);
                horizon.is_open |= horizons[&operand.node].is_open;
            }
            match operator {
                Operator::Window(_, Direction::Past, ..) => {
                    horizon.length = (horizon.length - from).max(0.0);
                }
                Operator::Until(Direction::Past, ..) => {}
                _ if to.is_finite() => horizon.length += to,
                _ => horizon = Horizon { length: horizon.length + from, is_open: true },
            }
            horizons.insert(node, horizon);
        }
        horizons
    }

    /// The text of each operator of a requirement whose window is shorter than `step`, but not 0.
    pub fn finer_than(&self, step: f64, requirement: usize, parameters: &[f64]) -> Vec<String> {
        /// `[0.2, 0.3]` is as long as a step of 0.1, but for rounding.
        const ROUNDING: f64 = 1e-9;
        let is_fine = |length: f64| length > 0.0 && length < step * (1.0 - ROUNDING);
        let bounds =
            self.bounds(self.nodes_of(self.roots[requirement]), parameters).unwrap_or_default();
        let fine = bounds
            .into_iter()
            .filter(|(_, Bounds { from, to })| is_fine(*from) || is_fine(to - from));
        fine.map(|(node, _)| self.text(node)).collect()
    }
}
