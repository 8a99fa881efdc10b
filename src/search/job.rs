//! What passes between a generator and a worker: the job of making a case, and the test's result.

use std::sync::Arc;

use rand::rngs::ChaCha8Rng;

use super::breadth::Breadth;
use super::coverage::{Archive, Coverage};
use super::planner::{Aim, Findings, Planner};
use super::probe::CoverageProbe;
use super::random::random_test;
use super::rng::stream;
use super::tour::{TourFindings, TourPlan};
use crate::case::{Case, Space};
use crate::oracle::Reading;

/// The making of one test's case. That may take a while, so the test's worker does it.
pub struct Job {
    task: Task,
    rng: ChaCha8Rng,
    breadth: Breadth,
    reading_rows: Option<usize>,
}

/// How a job comes by its case.
pub enum Task {
    /// The case is ready.
    Run(Arc<Case>, Source),
    Random,
    /// Vary a case of the archive, without running the specification.
    Vary(Archive),
    /// Search for a case by running the specification alone.
    Plan(Aim, Archive),
    Tour(TourPlan),
}

/// Routes a test's result back to the part of the search that proposed it.
pub enum Source {
    /// A trial of one of the guided search's climbers.
    Guided {
        climber: usize,
        trial: usize,
    },
    /// A trial of the extreme search.
    Extremes {
        trial: usize,
    },
    Plan(Aim, Findings),
    Tour(TourFindings),
    /// No part waits for this result in particular.
    Other,
}

/// A test's case and its result.
pub struct Feedback {
    pub case: Arc<Case>,
    /// What the specification reached, if that is known.
    pub coverage: Option<Coverage>,
    /// How near the SUT came to failing. Infinite if it did.
    pub score: f64,
    /// If this is set, the caller fills in `reading`, with the test cut into so many rows.
    pub reading_rows: Option<usize>,
    pub reading: Option<Reading>,
    pub(super) source: Source,
    pub(super) breadth: Breadth,
}

impl Job {
    pub(super) fn new(task: Task, breadth: Breadth, rng: ChaCha8Rng) -> Self {
        Self { task, rng, breadth, reading_rows: None }
    }

    /// The same job, whose test is also read for the black-box search.
    pub(super) fn with_reading(self, rows: usize) -> Self {
        Self { reading_rows: Some(rows), ..self }
    }

    /// The job for a case that no generator proposed.
    pub fn given(case: Arc<Case>) -> Self {
        // A ready case draws nothing, so any stream will do.
        Self::new(Task::Run(case, Source::Other), Breadth::Usual, stream(0, 0))
    }

    /// Makes the case. The caller runs it, and fills in the score and the coverage.
    pub fn prepare(self, space: &Space, probe: &dyn CoverageProbe) -> Feedback {
        let Self { task, mut rng, breadth, reading_rows } = self;
        let space = &breadth.part_of(space);
        let feedback = |case, source| Feedback {
            case,
            coverage: None,
            score: 0.0,
            reading_rows,
            reading: None,
            source,
            breadth,
        };
        match task {
            Task::Run(case, source) => feedback(case, source),
            Task::Random => feedback(random_test(space, &mut rng).into(), Source::Other),
            Task::Vary(archive) => {
                let case = Planner::new(space, probe, &archive, rng).vary_blindly();
                feedback(case.into(), Source::Other)
            }
            Task::Plan(aim, archive) => {
                let mut planner = Planner::new(space, probe, &archive, rng);
                let case = planner.plan(aim);
                feedback(case.into(), Source::Plan(aim, planner.findings))
            }
            Task::Tour(plan) => {
                let stop = || probe.is_stopped();
                match probe.course().and_then(|course| plan.make(course, &mut rng, &stop)) {
                    Some((case, findings)) => feedback(case, Source::Tour(findings)),
                    None => feedback(random_test(space, &mut rng).into(), Source::Other),
                }
            }
        }
    }
}
