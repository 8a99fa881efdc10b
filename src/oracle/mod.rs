//! Oracles decide whether what a system did was acceptable, and by how much.
//!
//! A [`Tester`] runs one case and asks each [`Oracle`] of the campaign in turn. The run loop, the
//! search, the shrinker and the reports work from the [`Judgement`]s alone.

mod breakdown;
mod closure;
pub mod conformance;
mod context;
mod extent;
mod goals;
mod judgement;
mod objective;
mod outcome;
pub mod requirement;
mod statistics;
mod sut_run;
mod tester;

pub use breakdown::BreakdownOracle;
pub use closure::{ClosureOracle, Margin};
pub use context::{Effort, TestContext, TestSetup};
pub use goals::OracleGoals;
pub use judgement::{Details, Judgement};
#[cfg(test)]
pub use objective::Goal;
pub use objective::{GoalKind, Objective, Reading};
pub use outcome::{FailedTest, Outcome};
pub use statistics::{Statistics, Summary};
pub use sut_run::{Abort, SutRun, fault_of_test};
pub use tester::Tester;

/// A judge of tests. One value serves all the workers of a campaign.
pub trait Oracle: Send + Sync {
    /// Judges the test's run of the SUT.
    ///
    /// The SUT runs once in a test, whatever the number of oracles. The first oracle may drive it
    /// itself, as a specification that says when input actions are enabled must.
    fn judge<'a>(
        &'a self,
        test: &mut context::TestContext<'a, '_>,
    ) -> Result<judgement::Judgement, sut_run::Abort>;
}
