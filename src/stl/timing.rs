//! The times in the formulas' bounds, as hints for a search.

use super::formula::{Bounds, Formulas, Operator};
use super::syntax::Relation;

/// What the formulas say of the times at which inputs should change.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Timing {
    /// The bounds that count from the start of a test.
    pub instants: Vec<f64>,
    /// The bounds of operators inside others, which count from any time.
    pub lengths: Vec<f64>,
    /// Whether such an operator times a discrete state or an action. Steady inputs seldom violate that.
    pub times_events: bool,
}

impl Formulas {
    /// The timing of all requirements, with these parameters.
    pub fn timing(&self, parameters: &[f64]) -> Timing {
        let mut timing = Timing::default();
        let Ok(bounds) = self.bounds(0..self.nodes.len(), parameters) else { return timing };
        // Going backwards, each node comes before its operands. Its depth counts the operators around it.
        let mut depths = vec![0_usize; self.nodes.len()];
        for (node, Bounds { from, to }) in bounds.into_iter().rev() {
            let operator = &self.nodes[node].operator;
            let depth = depths[node];
            let times = if depth == 0 { &mut timing.instants } else { &mut timing.lengths };
            times.extend([from, to].into_iter().filter(|time| time.is_normal()));
            let is_discrete = matches!(
                operator,
                Operator::Atom(None | Some(Relation::Equal | Relation::Unequal), _)
            );
            timing.times_events |= is_discrete && depth > 1;
            let is_temporal = matches!(operator, Operator::Window(..) | Operator::Until(..));
            for operand in operator.operands() {
                depths[operand.node] = depths[operand.node].max(depth + usize::from(is_temporal));
            }
        }
        for times in [&mut timing.instants, &mut timing.lengths] {
            times.sort_by(f64::total_cmp);
            times.dedup();
        }
        timing
    }
}
