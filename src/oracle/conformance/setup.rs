//! What the conformance oracle knows in every test, and in the one at hand.

use std::sync::Arc;

use super::nearness::{Acceptance, MarginSetting};
use crate::adapter::{Adapter, ModelAdapter};
use crate::case::Case;
use crate::closeness::{Conformance, Direction};
use crate::model::Model;
use crate::oracle::{Effort, TestSetup};
use crate::sim::{Choices, Limits};
use crate::trace::Grid;

#[derive(Clone)]
pub struct ConformanceOracle {
    pub setup: TestSetup,
    pub spec: Adapter,
    pub conformance: Conformance,
    /// No test is judged for longer, however long it lasts.
    pub longest: f64,
    pub margin: MarginSetting,
    /// Set if one side has choices that are searched to match the other side.
    pub following: Option<Direction>,
    /// How many runs that search may keep, if the campaign says.
    pub most_candidates: Option<usize>,
    /// The taus at which each test's degree is measured, in order.
    pub degree_taus: Vec<f64>,
}

impl ConformanceOracle {
    /// A model against itself, for running it with nothing to judge.
    pub fn alone(model: Model, grid: Grid, duration: f64) -> Result<Self, String> {
        let interface = Arc::new(model.interface.clone());
        let limits = Limits::new(grid.step(), duration);
        let adapter = ModelAdapter::new(model, &interface, Choices::Earliest, limits)?;
        let spec = Adapter::Model(Arc::new(adapter));
        let min_gaps = vec![0.0; interface.input_actions.len()];
        Ok(Self {
            setup: TestSetup {
                sut: spec.clone(),
                interface,
                grid,
                min_gaps,
                common_gap: 0.0,
                lookahead: 0.0,
            },
            spec,
            conformance: Conformance { duration, ..Conformance::new(0.0, Vec::new()) },
            longest: f64::INFINITY,
            margin: MarginSetting::new(Acceptance::None, Vec::new()),
            following: None,
            most_candidates: None,
            degree_taus: Vec::new(),
        })
    }

    /// The model that follows the other side, if the campaign has one in this direction.
    pub fn follower(&self, direction: Direction) -> Option<&ModelAdapter> {
        let side = match direction {
            Direction::SutInSpec => &self.spec,
            Direction::SpecInSut => &self.setup.sut,
        };
        side.model().filter(|_| self.following == Some(direction))
    }

    /// How far in time a row may be from what excuses it.
    pub fn tau(&self) -> f64 {
        self.conformance.widest_tau()
    }

    /// The step boundary up to which the rows of this duration may need partners.
    pub fn horizon(&self, duration: f64) -> f64 {
        self.setup.grid.time(self.setup.grid.index_from(duration + self.tau()))
    }
}

/// The test that the oracle is judging.
#[derive(Clone, Copy)]
pub struct ConformanceTest<'a> {
    pub oracle: &'a ConformanceOracle,
    pub case: &'a Case,
    pub effort: Effort,
    pub cancelled: &'a dyn Fn() -> bool,
}

impl ConformanceTest<'_> {
    /// How much of the case the oracle is asked to judge.
    pub fn duration(&self) -> f64 {
        self.case.duration.min(self.oracle.longest)
    }
}
