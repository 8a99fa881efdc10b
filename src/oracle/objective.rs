//! What a search on a black box is told of a test, and what it may ask of a test that it only predicts.

use crate::case::Case;
use crate::stl::{Margin, Timing};

/// What a campaign asks of its SUT. No method runs a system.
pub trait Objective: Sync {
    /// The margins of a goal, had the case given these outputs, which are like those of a [`Reading`].
    /// `None` if they do not tell.
    fn margins(&self, goal: usize, case: &Case, outputs: &[Vec<f64>]) -> Option<Vec<Margin>>;

    fn timing(&self) -> &Timing;

    /// Whether a test may also fail by departing from a specification.
    fn has_specification(&self) -> bool;
}

/// What one test showed. All the readings of a campaign have lists of the same lengths.
#[derive(Debug, Clone)]
pub struct Reading {
    pub has_failed: bool,
    pub goals: Vec<Goal>,
    /// The signals that the goals depend on, at even times from the start of the test to its end.
    pub outputs: Vec<Vec<f64>>,
}

/// Something to drive down.
#[derive(Debug, Clone)]
pub struct Goal {
    pub kind: GoalKind,
    pub margins: Vec<Margin>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GoalKind {
    /// For the test to fail in this way, all the margins must be negative.
    Failure,
    /// The one margin has no threshold. A fault may show only where an output is extreme.
    Extreme,
}

impl Goal {
    pub fn is_reached(&self) -> bool {
        self.kind == GoalKind::Failure && self.margins.iter().all(|margin| margin.value < 0.0)
    }
}
