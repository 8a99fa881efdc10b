//! What an oracle is given: the case, the SUT, and the SUT's run once there is one.

use std::sync::Arc;

use super::sut_run::{Abort, SutRun, fault_of_test};
use crate::adapter::{Adapter, System};
use crate::case::{Case, Requests, Sending};
use crate::trace::{Grid, Interface};

/// How the SUT is driven in every test of a campaign.
#[derive(Clone)]
pub struct TestSetup {
    pub sut: Adapter,
    pub interface: Arc<Interface>,
    pub grid: Grid,
    /// For each input action, the least time between two sendings.
    pub min_gaps: Vec<f64>,
    /// The least time between two sendings of any input actions.
    pub common_gap: f64,
    /// How far past the end of a case the oracles need to see.
    pub lookahead: f64,
}

impl TestSetup {
    /// The number of steps in a run of the case.
    pub fn steps(&self, case: &Case) -> usize {
        self.grid.index_from(case.duration + self.lookahead)
    }

    pub fn requests(&self, case: &Case) -> Requests {
        Requests::new(case, self.grid, &self.min_gaps)
            .with_common_gap(self.grid.index_from(self.common_gap))
    }

    /// When the case's input actions are sent if all of them are always enabled.
    pub fn unconditional_sendings(&self, case: &Case) -> Vec<Sending> {
        let mut requests = self.requests(case);
        let mut boundary = requests.next_due(0);
        while boundary <= self.steps(case) {
            while requests.send_next(boundary, |_, _| true).is_some() {}
            boundary = requests.next_due(boundary + 1);
        }
        requests.sent
    }

    /// A new instance of a system, which starts when it is first used.
    pub fn instance<'a>(&self, adapter: &'a Adapter) -> System<'a> {
        System::new(adapter, self.interface.clone(), self.grid)
    }
}

/// How hard an oracle tries to excuse a run, where that takes a search.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Effort {
    Full,
    /// It may convict wrongly, so no verdict may rest on it.
    Least,
}

/// One worker's instances, which last from one test to the next.
pub struct Instances<'a> {
    pub sut: System<'a>,
    /// Systems that oracles run for their own ends.
    others: Vec<(&'a Adapter, System<'a>)>,
}

impl<'a> Instances<'a> {
    pub fn new(setup: &'a TestSetup) -> Self {
        Self { sut: setup.instance(&setup.sut), others: Vec::new() }
    }
}

/// One test, while its oracles judge it. `'a` is the campaign's lifetime, and `'t` the test's.
pub struct TestContext<'a, 't> {
    pub setup: &'a TestSetup,
    pub case: &'t Case,
    pub effort: Effort,
    /// How many oracles judge the test.
    pub oracle_count: usize,
    pub cancelled: &'t dyn Fn() -> bool,
    pub instances: &'t mut Instances<'a>,
    /// An oracle that drives the SUT itself leaves the run here.
    pub run: Option<SutRun>,
}

impl<'a> TestContext<'a, '_> {
    /// The SUT's run. If no oracle has driven it, it is run now, with every input action enabled.
    pub fn sut_run(&mut self) -> Result<&SutRun, Abort> {
        let run = self.take_run()?;
        Ok(self.run.insert(run))
    }

    pub(super) fn take_run(&mut self) -> Result<SutRun, Abort> {
        if let Some(run) = self.run.take() {
            return Ok(run);
        }
        let sut = &mut self.instances.sut;
        let sent = self.setup.unconditional_sendings(self.case);
        let result = sut.play(self.case, &sent, self.setup.steps(self.case), self.cancelled);
        if (self.cancelled)() {
            return Err(Abort::Cancelled);
        }
        let fault = fault_of_test(result, "SUT")?;
        let mut case = self.case.as_sent(self.setup.grid, &sent);
        case.delays.truncate(sut.delays_used());
        Ok(SutRun { case, trace: sut.take_trace(), fault })
    }

    /// This worker's instance of a system other than the SUT.
    pub fn instance_of(&mut self, adapter: &'a Adapter) -> &mut System<'a> {
        let others = &mut self.instances.others;
        let known = others.iter().position(|other| std::ptr::eq(other.0, adapter));
        let place = known.unwrap_or_else(|| {
            others.push((adapter, self.setup.instance(adapter)));
            others.len() - 1
        });
        &mut others[place].1
    }
}
