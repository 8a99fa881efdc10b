//! Runs one case on both sides, and judges it.

mod evidence;
mod exact;
mod follow;
pub mod hioco;
mod reference;
mod score;
#[cfg(test)]
mod tests;
mod verdict;
pub mod witness;
mod wording;

pub use exact::EXACT_SOLVER;
pub use reference::{ReferenceRun, watched};
pub use verdict::Outcome;

use std::sync::Arc;

use crate::adapter::{Adapter, Fault, FaultKind, ModelAdapter, System};
use crate::case::Case;
use crate::closeness::{Conformance, Direction};
use crate::error::Error;
use crate::model::Model;
use crate::sim::{Choices, Limits};
use crate::trace::{Grid, Interface, Trace};
use verdict::Runs;

/// All that is the same in every test of a campaign.
#[derive(Clone)]
pub struct TestSetup {
    pub spec: Adapter,
    pub sut: Adapter,
    pub interface: Arc<Interface>,
    pub grid: Grid,
    pub conformance: Conformance,
    /// For each input action.
    pub min_gaps: Vec<f64>,
    /// The side whose choices are searched to match the other side, if it has any.
    pub follower: Option<Direction>,
    /// How many of its runs the search may keep, if the campaign says.
    pub most_candidates: Option<usize>,
    /// The taus at which each test's degree is measured, in order.
    pub degree_taus: Vec<f64>,
}

impl TestSetup {
    /// For running one model on its own, with nothing to judge.
    pub fn alone(model: Model, grid: Grid, duration: f64) -> Result<Self, String> {
        let interface = Arc::new(model.interface.clone());
        let limits = Limits::new(grid.step(), duration);
        let spec = Adapter::Model(Arc::new(ModelAdapter::new(
            model,
            &interface,
            Choices::Earliest,
            limits,
        )?));
        Ok(Self {
            sut: spec.clone(),
            spec,
            grid,
            conformance: Conformance { duration, ..Conformance::new(0.0, Vec::new()) },
            min_gaps: vec![0.0; interface.input_actions.len()],
            follower: None,
            most_candidates: None,
            degree_taus: Vec::new(),
            interface,
        })
    }

    /// A row at the end of a case may need a partner τ later.
    pub fn steps(&self, case: &Case) -> usize {
        self.grid.index_from(case.duration + self.overrun())
    }

    pub fn overrun(&self) -> f64 {
        self.degree_taus.iter().copied().fold(self.conformance.widest_tau(), f64::max)
    }

    fn following(&self, direction: Direction) -> Option<&ModelAdapter> {
        let side = if direction == Direction::SutInSpec { &self.spec } else { &self.sut };
        side.model().filter(|_| self.follower == Some(direction))
    }
}

/// Why a test has no outcome.
#[derive(Debug, Clone)]
pub enum Abort {
    Cancelled,
    /// Nothing would go better with another case.
    Setup(Error),
    /// The specification breaks down on this case.
    Specification(Error),
}

impl Abort {
    /// A fault that is not the test's doing. Any other is handed back.
    fn unless_in_test(fault: Fault, side: &str) -> Result<Fault, Self> {
        match fault.kind() {
            FaultKind::Unavailable => {
                Err(Self::Setup(Error::unavailable(format!("the {side} would not start: {fault}"))))
            }
            FaultKind::Mistake => Err(Self::Setup(Error::input(format!(
                "the {side} does not fit the campaign: {fault}"
            )))),
            _ => Ok(fault),
        }
    }
}

/// One worker's instances of both sides.
pub struct Tester<'a> {
    rig: &'a TestSetup,
    spec: System<'a>,
    sut: System<'a>,
}

/// What the SUT did in one test.
struct Observed {
    trace: Trace,
    fault: Option<Fault>,
    delays_used: usize,
}

impl<'a> Tester<'a> {
    pub fn new(rig: &'a TestSetup) -> Self {
        let system = |adapter| System::new(adapter, rig.interface.clone(), rig.grid);
        Self { rig, spec: system(&rig.spec), sut: system(&rig.sut) }
    }

    pub fn run(&mut self, case: &Case, cancelled: &dyn Fn() -> bool) -> Result<Outcome, Abort> {
        // Ctrl-C kills the systems, which is not their fault.
        let mut outcome = self
            .run_both(case, cancelled)
            .map_err(|abort| if cancelled() { Abort::Cancelled } else { abort })?;
        if let Some(symptom) =
            outcome.symptom.as_mut().filter(|symptom| !symptom.kind.is_breakdown())
        {
            symptom.detail += &crate::words::log(&self.sut.log());
        }
        let Some((duration, why)) = exact::trusted_until(self.rig, &outcome, cancelled) else {
            return Ok(outcome);
        };
        let outcome = self.run_both(&Case { duration, ..outcome.case }, cancelled)?;
        Ok(Outcome { cut_short: Some(why), is_judged: duration > 0.0, ..outcome })
    }

    fn run_both(&mut self, case: &Case, cancelled: &dyn Fn() -> bool) -> Result<Outcome, Abort> {
        let runs = if let Some(spec) = self.rig.following(Direction::SutInSpec) {
            let follow = if self.rig.sut.can_react() {
                follow::spec_follows_sut
            } else {
                follow::spec_follows_record
            };
            follow(self.rig, spec, &mut self.sut, case, cancelled)?
        } else {
            let lead = self.lead(case, cancelled)?;
            match self.rig.following(Direction::SpecInSut) {
                Some(sut) => follow::sut_follows_spec(self.rig, sut, lead, case, cancelled)?,
                None => Runs::new(self.play(case, &lead, cancelled)?, lead),
            }
        };
        if cancelled() { Err(Abort::Cancelled) } else { runs.judge(self.rig, case) }
    }

    /// Runs the specification alone, which fixes when the input actions are sent.
    pub fn lead(
        &mut self,
        case: &Case,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<ReferenceRun, Abort> {
        match self.rig.spec.model() {
            Some(spec) => reference::model(self.rig, spec, spec.choices, case, cancelled),
            None => reference::system(self.rig, &mut self.spec, case, cancelled),
        }
    }

    fn play(
        &mut self,
        case: &Case,
        lead: &ReferenceRun,
        cancelled: &dyn Fn() -> bool,
    ) -> Result<Observed, Abort> {
        let steps = lead
            .halt
            .as_ref()
            .map_or(usize::MAX, |halt| self.rig.grid.index_from(halt.time))
            .min(self.rig.steps(case));
        let result = self.sut.play(case, &lead.sent, steps, cancelled);
        Observed::new(&mut self.sut, result)
    }
}

impl Observed {
    fn new(sut: &mut System<'_>, result: Result<(), Fault>) -> Result<Self, Abort> {
        let fault = result.err().map(|fault| Abort::unless_in_test(fault, "SUT")).transpose()?;
        Ok(Self { trace: sut.take_trace(), fault, delays_used: sut.delays_used() })
    }
}

/// Whether cases must carry delays for a model's random choices.
pub fn needs_delays(rig: &TestSetup) -> bool {
    let draws = |side: &Adapter, direction| {
        side.parts().0.model().is_some_and(|m| {
            m.choices == Choices::Random
                && m.model.has_choices()
                && rig.following(direction).is_none()
        })
    };
    draws(&rig.spec, Direction::SutInSpec) || draws(&rig.sut, Direction::SpecInSut)
}
