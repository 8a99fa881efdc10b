//! Runs one case after another, and has each judged by all the oracles.

use std::sync::Arc;

use super::Oracle;
use super::context::{Effort, Instances, TestContext, TestSetup};
use super::outcome::Outcome;
use super::sut_run::Abort;
use crate::case::Case;
use crate::words;

/// One worker's means of testing. Its systems start at its first test, and are reused.
pub struct Tester<'a> {
    setup: &'a TestSetup,
    oracles: &'a [Arc<dyn Oracle>],
    effort: Effort,
    instances: Instances<'a>,
}

impl<'a> Tester<'a> {
    pub fn new(setup: &'a TestSetup, oracles: &'a [Arc<dyn Oracle>]) -> Self {
        Self { setup, oracles, effort: Effort::Full, instances: Instances::new(setup) }
    }

    pub fn with_effort(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }

    pub fn run(&mut self, case: &Case, cancelled: &dyn Fn() -> bool) -> Result<Outcome, Abort> {
        // Ctrl-C kills the systems, which is not their fault.
        let unless_cancelled = |abort| if cancelled() { Abort::Cancelled } else { abort };
        let mut outcome = self.judge(case, cancelled).map_err(unless_cancelled)?;
        let violations =
            outcome.judgements.iter_mut().filter_map(|judgement| judgement.violation.as_mut());
        // The fault of a system that broke down has its log already.
        for violation in violations.filter(|violation| !violation.kind.is_breakdown()) {
            violation.detail += &words::log(&self.instances.sut.log());
        }
        Ok(outcome)
    }

    fn judge(&mut self, case: &Case, cancelled: &dyn Fn() -> bool) -> Result<Outcome, Abort> {
        let mut test = TestContext {
            setup: self.setup,
            case,
            effort: self.effort,
            oracle_count: self.oracles.len(),
            cancelled,
            instances: &mut self.instances,
            run: None,
        };
        let judgements =
            self.oracles.iter().map(|oracle| oracle.judge(&mut test)).collect::<Result<_, _>>()?;
        Ok(Outcome { run: test.take_run()?, judgements })
    }
}
