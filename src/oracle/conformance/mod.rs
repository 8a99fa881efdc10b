//! The oracle of conformance: the SUT must stay close to a run of the specification.
//!
//! The *reference* is the run of the specification that the SUT's trace is compared with. If the
//! specification has no choices it runs first, which fixes when the input actions are sent. If it has,
//! it *follows* the SUT: its runs are searched for a witness, one that is close to the SUT's trace.

mod batch_actions;
mod follow;
pub mod hioco;
mod hioco_failure;
mod judgement;
mod marginal;
mod nearness;
mod normal_end;
mod reference;
mod run_pair;
mod score;
mod setup;
mod states;
#[cfg(test)]
mod tests;
mod unguided_runs;
mod verdict;
pub mod witness;
mod wording;

pub use hioco_failure::EXACT_SOLVER;
pub use nearness::{Acceptance, MarginSetting, Margins};
pub use reference::{ReferenceRun, run_alone, run_watched};
pub use setup::ConformanceOracle;
pub use wording::Wording;

use super::breakdown::beyond_conformance;
use super::{Abort, Judgement, Oracle, SutRun, TestContext};
use crate::case::Case;
use crate::closeness::Direction;
use run_pair::{Observed, Runs};
use setup::ConformanceTest;

impl Oracle for ConformanceOracle {
    fn judge<'a>(&'a self, context: &mut TestContext<'a, '_>) -> Result<Judgement, Abort> {
        let (mut run, mut judgement) = self.run_and_decide(context.case, context)?;
        let violation = judgement.violation.as_ref();
        if let Some((duration, why)) =
            hioco_failure::trusted_until(self, &run.case, violation, context.cancelled)
        {
            (run, judgement) = self.run_and_decide(&Case { duration, ..run.case }, context)?;
            judgement.cut_short = Some(why);
            judgement.judged *= (duration / context.case.duration).clamp(0.0, 1.0);
        }
        if judgement.violation.is_none() && context.oracle_count > 1 {
            let duration = run.case.duration;
            let later = (duration > self.longest).then(|| self.longest..=self.horizon(duration));
            judgement = beyond_conformance(judgement, &run, &self.setup.interface, later);
        }
        context.run = Some(run);
        Ok(judgement)
    }
}

impl ConformanceOracle {
    fn run_and_decide<'a>(
        &'a self,
        case: &Case,
        context: &mut TestContext<'a, '_>,
    ) -> Result<(SutRun, Judgement), Abort> {
        let test = ConformanceTest {
            oracle: self,
            case,
            effort: context.effort,
            cancelled: context.cancelled,
        };
        let unless_cancelled = || if (test.cancelled)() { Err(Abort::Cancelled) } else { Ok(()) };
        let mut runs = self.run_both(test, context)?;
        unless_cancelled()?;
        let mut decision = verdict::decide(test, &runs)?;
        let margin_used =
            marginal::reconsider(test, context.instance_of(&self.spec), &mut runs, &mut decision);
        unless_cancelled()?;
        Ok(judgement::conclude(test, runs, decision, margin_used))
    }

    fn run_both<'a>(
        &'a self,
        test: ConformanceTest<'_>,
        context: &mut TestContext<'a, '_>,
    ) -> Result<Runs, Abort> {
        if let Some(spec) = self.follower(Direction::SutInSpec) {
            return follow::spec_follows_sut(test, spec, &mut context.instances.sut);
        }
        let reference =
            run_alone(self, context.instance_of(&self.spec), test.case, test.cancelled)?;
        if let Some(sut) = self.follower(Direction::SpecInSut) {
            return Ok(follow::sut_follows_spec(test, sut, reference));
        }
        // There is nothing to compare with after the specification has halted. A case that outlasts
        // conformance runs on for the other oracles.
        let halt = reference.halt.as_ref().filter(|_| test.case.duration <= self.longest);
        let halt_step = halt.map(|halt| self.setup.grid.index_from(halt.time));
        let steps = self.setup.steps(test.case).min(halt_step.unwrap_or(usize::MAX));
        let sut = &mut context.instances.sut;
        let result = sut.play(test.case, &reference.sent, steps, test.cancelled);
        Ok(Runs::new(Observed::new(sut, result)?, reference))
    }
}
