//! The working memory of a run's programs.

use super::clone_by_field::clone_by_field;
use crate::expr::{Approximate, Enclosure, Graph, Interval};

/// One register for each node of the graph, for each kind of number.
#[derive(Debug)]
pub struct Registers {
    /// Holds the mode's frozen switches, and all that follows from them, from one event to the
    /// next.
    pub frozen: Vec<f64>,
    /// For programs that evaluate their own switches, and so must not touch `frozen`.
    pub plain: Vec<f64>,
    pub approximate: Vec<Approximate>,
    pub intervals: Vec<Interval>,
    pub enclosures: Vec<Enclosure>,
    /// Whether each node can affect the mode while the switches are as they are.
    pub relevant: Vec<bool>,
}

clone_by_field!(Registers: frozen, plain, approximate, intervals, enclosures, relevant);

impl Registers {
    pub fn new(graph: &Graph) -> Self {
        let frozen = graph.registers();
        Self {
            plain: frozen.clone(),
            approximate: graph.registers(),
            intervals: graph.registers(),
            enclosures: graph.registers(),
            relevant: vec![true; frozen.len()],
            frozen,
        }
    }
}
