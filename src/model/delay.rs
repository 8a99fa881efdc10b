//! `delay(x, d)` in the graph.
//!
//! A delayed value is a polynomial in time whose coefficients are variables. The simulator loads
//! them from the history of x, one segment after another. So flows, guards and outputs read it as
//! they read any other expression.

use super::budget::Budget;
use super::moving_nodes::Moving;
use super::rates::can_make_bump;
use crate::error::Problem;
use crate::expr::{DEGREE, Graph, Id, Op, Program};

#[derive(Debug)]
pub struct Delay {
    /// How messages name it: "delay(u, 0.5)".
    pub label: String,
    /// The nodes of x and of d.
    pub argument: Id,
    pub time: Id,
    /// Computes d and, if it starts from that, the first value of x.
    pub program: Program,
    pub start: DelayStart,
    pub variables: DelayVariables,
}

/// What a delay gives until its time has passed.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum DelayStart {
    FirstValue,
    /// The delay breaks an algebraic loop, so the first value of x depends on its own.
    Zero,
}

/// The segment of history that a delay is giving.
#[derive(Debug, Clone, Copy)]
pub struct DelayVariables {
    /// While this is 0 the delay gives x itself: for the initial values, and throughout if d is 0.
    pub is_running: Id,
    /// The time at which the segment began to arrive.
    pub start: Id,
    pub inverse_length: Id,
    /// Coefficients of the powers of the fraction of the segment that has arrived.
    pub terms: [Id; DEGREE + 1],
}

impl DelayVariables {
    pub(super) const COUNT: usize = DEGREE + 4;

    pub(super) fn declare(graph: &mut Graph) -> Self {
        Self {
            is_running: graph.variable(),
            start: graph.variable(),
            inverse_length: graph.variable(),
            terms: std::array::from_fn(|_| graph.variable()),
        }
    }

    /// The node of the segment's value at `time`.
    pub(super) fn polynomial(&self, graph: &mut Graph, time: Id) -> Id {
        let elapsed = graph.apply(Op::Sub, &[time, self.start]);
        let fraction = graph.apply(Op::Mul, &[elapsed, self.inverse_length]);
        let [lower @ .., highest] = self.terms;
        lower.into_iter().rev().fold(highest, |sum, term| {
            let product = graph.apply(Op::Mul, &[fraction, sum]);
            graph.apply(Op::Add, &[term, product])
        })
    }

    /// The node of a delay that starts from the first value of `argument`. A condition stays one.
    pub(super) fn delayed(&self, graph: &mut Graph, time: Id, argument: Id) -> Id {
        let earlier = if graph.is_boolean(argument) {
            graph.truth(self.terms[0])
        } else {
            self.polynomial(graph, time)
        };
        graph.select(self.is_running, earlier, argument)
    }
}

/// How the argument of a delay is computed in one mode, while the switches are frozen.
#[derive(Debug)]
pub struct DelayedSignal {
    /// `None` if it does not move.
    pub program: Option<Program>,
    /// Whether it may have a narrow bump between two samples.
    pub may_hide_bumps: bool,
}

impl DelayedSignal {
    pub(super) fn new(
        delay: &Delay,
        moving: &Moving<'_>,
        budget: &mut Budget,
    ) -> Result<Self, Problem> {
        let program = budget.charge(moving.program(&[delay.argument]))?;
        let may_hide_bumps = program.ops().any(can_make_bump);
        Ok(Self { program: moving.contains(delay.argument).then_some(program), may_hide_bumps })
    }
}
