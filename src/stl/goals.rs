//! A requirement taken apart for a search, which then need not weigh one signal against another.
//!
//! A *goal* is a part that must hold throughout its stretch of time. Its *conditions* are the operands
//! that must all fail at one time for it to fail: for `p -> q` they are `not p` and `q`.

use std::collections::BTreeSet;

use super::formula::{Formulas, Operator, Part};
use super::syntax::{Direction, Quantifier};

/// A goal is split no further than this, since a search fits a model to each condition.
const MOST_CONDITIONS: usize = 6;

impl Formulas {
    /// The parts that must all hold throughout their stretches for a requirement to hold.
    pub(super) fn goals(&self, requirement: usize) -> Vec<Part> {
        let mut goals = Vec::new();
        let mut seen = BTreeSet::new();
        let mut waiting = vec![self.roots[requirement]];
        while let Some(part) = waiting.pop() {
            let operator = self.operator(part);
            let looks_back = matches!(operator, Operator::Window(_, Direction::Past, ..));
            if self.needs_all(part) && !looks_back {
                let operands = operator.operands().into_iter().map(|operand| operand.under(part));
                waiting.extend(operands.filter(|&operand| seen.insert(operand)));
            } else {
                goals.push(part);
            }
        }
        goals
    }

    /// The operands of a disjunction in the order of the text, or else the goal itself.
    pub(super) fn conditions(&self, goal: Part) -> Vec<Part> {
        let mut conditions = Vec::new();
        let mut waiting = vec![goal];
        while let Some(part) = waiting.pop() {
            match *self.operator(part) {
                Operator::Logic(_, [first, second])
                    if !self.needs_all(part)
                        && conditions.len() + waiting.len() + 2 <= MOST_CONDITIONS =>
                {
                    waiting.extend([second.under(part), first.under(part)]);
                }
                _ => conditions.push(part),
            }
        }
        conditions
    }

    /// The quantifier and the body of `always` or `eventually`, with any negation moved onto the body.
    pub(super) fn future_window(&self, part: Part) -> Option<(Quantifier, Part)> {
        let Operator::Window(_, Direction::Future, _, body) = *self.operator(part) else {
            return None;
        };
        let quantifier = if self.needs_all(part) { Quantifier::Every } else { Quantifier::Some };
        Some((quantifier, body.under(part)))
    }

    /// How many goals a requirement has.
    pub fn goal_count(&self, requirement: usize) -> usize {
        self.goals(requirement).len()
    }
}
