//! Tries one move against a mismatch, and says what it does to it.

use std::sync::Arc;

use super::moves::Move;
use super::nearby::NearbyRuns;
use crate::closeness::{Cause, Conformance, Judge, Mismatch, Side};
use crate::model::StateKind;
use crate::oracle::conformance::nearness::Acceptance;
use crate::oracle::conformance::reference::ReferenceRun;
use crate::oracle::conformance::run_pair::Runs;
use crate::trace::Trace;

/// A nearby run must agree with the SUT for τ and so many steps after the mismatch.
const STEPS_PAST: usize = 2;
/// The steps that all runs of one search may take together, and bounds on the number of those runs.
/// A reference that is no model may be slow, and has few moves to try.
const MOST_STEPS: usize = 5_000_000;
const RUNS_OF_MODEL: (usize, usize) = (200, 2000);
const RUNS_OF_SYSTEM: usize = 120;
/// A deviation that is well on the way to a failure.
const NOTICEABLE: f64 = 0.5;

/// What a move does to the mismatch.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Effect {
    /// The run still differs from the SUT in the same way.
    TooLittle,
    /// It agrees with the SUT, and also with the run without the move.
    Corrects,
    /// It agrees with the SUT, and fails against the run without the move.
    Explains,
    /// It differs from the SUT in another way.
    TooMuch,
}

/// In which way two traces differ, whenever they do.
#[derive(PartialEq)]
enum Way {
    Value { signal: usize, is_too_high: bool },
    Action { name: Arc<str>, lone_side: Side },
    NoData,
}

impl Way {
    fn of(mismatch: &Mismatch) -> Self {
        match &mismatch.cause {
            Cause::Value { differences, .. } => {
                let worst = differences[0];
                Self::Value { signal: worst.signal, is_too_high: worst.got > worst.expected }
            }
            Cause::NoPartner { action, .. }
            | Cause::Unpaired { action, .. }
            | Cause::OutOfOrder { action, .. } => {
                Self::Action { name: action.clone(), lone_side: mismatch.accused }
            }
            Cause::NoData => Self::NoData,
        }
    }
}

/// The nearby runs that are tried against one mismatch. Each has one move more than the reference.
pub struct Trials<'r, 'a, 's> {
    pub nearby: &'r mut NearbyRuns<'a, 's>,
    /// The run that has the mismatch, and its moves.
    reference: &'r Trace,
    pub moves: &'r [Move],
    sut: &'r Trace,
    pub mismatch: &'r Mismatch,
    /// How a run is held against the SUT, and against the run without the move. Both end just past the mismatch.
    agreement: Conformance,
    divergence: Conformance,
    runs_left: usize,
    /// Whether some move has changed the run by much just there, without making it agree with the SUT.
    pub is_sensitive: bool,
}

impl<'r, 'a, 's> Trials<'r, 'a, 's> {
    pub fn new(
        nearby: &'r mut NearbyRuns<'a, 's>,
        runs: &'r Runs,
        moves: &'r [Move],
        mismatch: &'r Mismatch,
    ) -> Self {
        let oracle = nearby.test.oracle;
        let grid = oracle.setup.grid;
        let past = mismatch.time + oracle.tau() + grid.time(STEPS_PAST);
        let agreement = Conformance {
            duration: past.min(nearby.conformance.duration),
            ..nearby.conformance.clone()
        };
        let mut divergence = agreement.clone();
        // Unless the user has named a margin, a mere delay is not marginal, also where τ is less than that delay.
        if !matches!(oracle.margin.acceptance, Acceptance::Within(_)) {
            divergence.tau = divergence.tau.max(nearby.margins.time);
            for tau in
                divergence.tolerances.iter_mut().filter_map(|tolerance| tolerance.tau.as_mut())
            {
                *tau = tau.max(nearby.margins.time);
            }
        }
        let runs_left = match nearby.model() {
            Some(_) => {
                (MOST_STEPS / grid.index_from(past).max(1)).clamp(RUNS_OF_MODEL.0, RUNS_OF_MODEL.1)
            }
            None => RUNS_OF_SYSTEM,
        };
        Self {
            nearby,
            reference: &runs.reference.trace,
            moves,
            sut: &runs.observed.trace,
            mismatch,
            agreement,
            divergence,
            runs_left,
            is_sensitive: false,
        }
    }

    /// Whether it has used up its runs, or the test is cancelled.
    pub fn must_stop(&self) -> bool {
        self.runs_left == 0 || (self.nearby.test.cancelled)()
    }

    /// Whether a move shifts an input or a timer.
    pub fn is_of_time(&self, candidate: Move) -> bool {
        match (candidate, self.nearby.model()) {
            (Move::Nudge(nudge), Some(spec)) => {
                matches!(spec.model.state_kinds()[nudge.place], StateKind::Timer { .. })
            }
            _ => candidate != Move::SinglePrecision,
        }
    }

    /// A system that adds up its inputs responds to any move in time, and so can be steered along a
    /// drift. It is told from a tie in two ways: the mismatch has crept up, and the opposite move has
    /// about as much effect. The margins of other states are too small to need this.
    pub fn only_mimics_drift(&mut self, candidate: Move) -> bool {
        if !self.is_of_time(candidate) || !matches!(self.mismatch.cause, Cause::Value { .. }) {
            return false;
        }
        let oracle = self.nearby.test.oracle;
        let reach = oracle.tau() + self.nearby.margins.time + oracle.setup.grid.step();
        let before = Conformance {
            start: self.mismatch.time - 2.0 * reach,
            duration: self.mismatch.time - reach,
            ..self.agreement.clone()
        };
        if Judge::new(self.reference, self.sut, &before).deviation() <= NOTICEABLE {
            return false;
        }
        let opposite = self.run_with(candidate.opposite(), self.agreement.duration);
        opposite.is_some_and(|run| {
            Judge::new(self.reference, &run.trace, &self.divergence).deviation() > NOTICEABLE
        })
    }

    /// Runs with a move until just past the mismatch. A run that fails or halts is too much.
    pub fn effect(&mut self, candidate: Move) -> Effect {
        let Some(run) = self.run_with(candidate, self.agreement.duration) else {
            return Effect::TooMuch;
        };
        let parts_from_reference =
            || Judge::new(self.reference, &run.trace, &self.divergence).first_violation();
        let Some(mismatch) = Judge::new(&run.trace, self.sut, &self.agreement).first_violation()
        else {
            let halts = run.halt.as_ref().is_some_and(|halt| halt.time <= self.agreement.duration);
            return match parts_from_reference() {
                _ if halts => Effect::TooMuch,
                Some(_) => Effect::Explains,
                None => Effect::Corrects,
            };
        };
        // Only a run that was as good as the reference until about now says anything about this mismatch.
        let is_as_good = mismatch.time >= self.mismatch.time - self.nearby.test.oracle.tau();
        if !self.moves.is_empty() && is_as_good && run.halt.is_none() {
            self.is_sensitive = self.is_sensitive || parts_from_reference().is_some();
        }
        if Way::of(&mismatch) == Way::of(self.mismatch) {
            Effect::TooLittle
        } else {
            Effect::TooMuch
        }
    }

    /// The whole run with a move, and the time until which it agrees with the SUT: ∞ if it always does.
    pub fn whole_run(&mut self, candidate: Move) -> Option<(ReferenceRun, f64)> {
        let run = self.run_with(candidate, self.nearby.case.duration)?;
        let mismatch = Judge::new(&run.trace, self.sut, &self.nearby.conformance).first_violation();
        Some((run, mismatch.map_or(f64::INFINITY, |mismatch| mismatch.time)))
    }

    fn run_with(&mut self, candidate: Move, until: f64) -> Option<ReferenceRun> {
        self.runs_left = self.runs_left.saturating_sub(1);
        self.nearby.run(&[self.moves, &[candidate]].concat(), until, None)
    }
}
