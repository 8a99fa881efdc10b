//! Looks for one move that explains a mismatch.

use std::sync::Arc;

use super::candidates::candidates;
use super::displacement::keeps_margin;
use super::moves::Move;
use super::nearby::NearbyRuns;
use crate::closeness::{Cause, Conformance, Judge, Mismatch, Side};
use crate::model::StateKind;
use crate::oracle::conformance::nearness::Acceptance;
use crate::oracle::conformance::reference::{Nudge, ReferenceRun};
use crate::oracle::conformance::run_pair::Runs;
use crate::trace::Trace;

/// A nearby run must agree with the SUT for τ and so many steps after the mismatch.
const STEPS_PAST: usize = 2;
/// The steps that all runs of one search may take together, and bounds on the number of those runs.
/// A reference that is no model may be slow, and has few moves to try.
const MOST_STEPS: usize = 5_000_000;
const RUNS_OF_MODEL: (usize, usize) = (200, 2000);
const RUNS_OF_SYSTEM: usize = 120;
/// The size of a nudge is found to one part in 2 to this power.
const HALVINGS: usize = 10;
/// This share of a timer's margin breaks a tie and changes nothing else.
const TIE_BREAK: f64 = 1e-4;
/// A deviation that is well on the way to a failure.
const NOTICEABLE: f64 = 0.5;
/// Once so many moves explain the mismatch, the one that fits longest is taken.
const ENOUGH_FITS: usize = 8;

pub enum Finding {
    Marginal(Explanation),
    /// A move brings the run into agreement, but changes too little to fail against the run without it.
    Correction(Explanation),
    /// Some move changes the run by much just there, but none was found that agrees with the SUT.
    Sensitive,
    Plain,
}

pub struct Explanation {
    /// The smallest move of its kind that explains the mismatch, and the share of the margin that it takes.
    /// A tie takes none.
    pub least: Move,
    pub share_of_margin: f64,
    /// The move that agrees with the SUT for longest, and the whole run with it.
    pub best_fit: Move,
    pub run: ReferenceRun,
    agrees_until: f64,
}

/// What a move does to the mismatch.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Effect {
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

pub struct Search<'r, 'a, 's> {
    nearby: &'r mut NearbyRuns<'a, 's>,
    /// The run that has the mismatch, and its moves.
    reference: &'r Trace,
    moves: &'r [Move],
    sut: &'r Trace,
    mismatch: &'r Mismatch,
    /// How a run is held against the SUT, and against the run without the move. Both end just past the mismatch.
    agreement: Conformance,
    divergence: Conformance,
    runs_left: usize,
    is_sensitive: bool,
    /// Whether a move would explain the mismatch, but adds up with the others to more than the margin.
    has_exceeded_margin: bool,
}

impl<'r, 'a, 's> Search<'r, 'a, 's> {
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
            has_exceeded_margin: false,
        }
    }

    pub fn run(mut self) -> Finding {
        let mut explanations = Vec::new();
        let mut corrections = Vec::new();
        for candidate in
            candidates(self.nearby, self.moves, self.mismatch.time + self.nearby.margins.time)
        {
            if self.runs_left == 0 || (self.nearby.test.cancelled)() {
                break;
            }
            let effect = self.effect(candidate);
            if effect == Effect::Corrects
                && !self.moves.is_empty()
                && corrections.len() < ENOUGH_FITS
            {
                corrections.extend(self.best_of(candidate, 0.0, &[candidate]));
            }
            let explanation = self.explanation(candidate, effect);
            explanations.extend(
                explanation.filter(|explanation| !self.only_mimics_drift(explanation.least)),
            );
            let is_final = |explanation: &Explanation| explanation.agrees_until.is_infinite();
            if explanations.len() == ENOUGH_FITS || explanations.last().is_some_and(is_final) {
                break;
            }
        }
        match (longest_fit(explanations), longest_fit(corrections)) {
            (Some(explanation), _) => Finding::Marginal(explanation),
            _ if self.has_exceeded_margin => Finding::Plain,
            (None, Some(correction))
                if !self.is_sensitive || correction.agrees_until.is_infinite() =>
            {
                Finding::Correction(correction)
            }
            _ if self.is_sensitive => Finding::Sensitive,
            _ => Finding::Plain,
        }
    }

    fn is_of_time(&self, candidate: Move) -> bool {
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
    fn only_mimics_drift(&mut self, candidate: Move) -> bool {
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

    /// From a move as large as its margin allows, and its effect, to one that explains the mismatch.
    fn explanation(&mut self, largest: Move, effect: Effect) -> Option<Explanation> {
        match (largest, effect) {
            (Move::Shift { .. } | Move::SinglePrecision, Effect::Explains) => {
                self.best_of(largest, 0.0, &[largest])
            }
            (Move::Nudge(nudge), Effect::Explains | Effect::TooMuch) => {
                self.size_nudge(nudge, effect)
            }
            _ => None,
        }
    }

    /// Finds the sizes of a nudge that are neither too little nor too much, and the best of them.
    fn size_nudge(&mut self, largest: Nudge, effect_of_largest: Effect) -> Option<Explanation> {
        let scaled = |share: f64| Move::Nudge(Nudge { amount: share * largest.amount, ..largest });
        let is_timer = self.is_of_time(Move::Nudge(largest));
        let (least, effect) = match is_timer.then(|| self.effect(scaled(TIE_BREAK))) {
            Some(Effect::Explains) => (TIE_BREAK, Effect::Explains),
            _ => self.bisect(&scaled, 0.0, (1.0, effect_of_largest), |effect| {
                matches!(effect, Effect::Explains | Effect::TooMuch)
            }),
        };
        if effect != Effect::Explains {
            return None;
        }
        if !keeps_margin(self.nearby, self.moves, scaled(least)) {
            self.has_exceeded_margin = true;
            return None;
        }
        let most = match effect_of_largest {
            Effect::Explains => 1.0,
            _ => {
                self.bisect(&scaled, least, (1.0, effect_of_largest), |effect| {
                    effect != Effect::Explains
                })
                .0
            }
        };
        // The SUT is within τ of both ends of that range, so it is likely to be near the middle.
        let inside = [0.5, 0.25, 0.75].map(|part| scaled(least + part * (most - least)));
        let mut fits = inside.to_vec();
        fits.retain(|&fit| {
            self.effect(fit) == Effect::Explains && keeps_margin(self.nearby, self.moves, fit)
        });
        fits.insert(if is_timer { 0 } else { fits.len() }, scaled(least));
        self.best_of(scaled(least), if is_timer { 0.0 } else { least }, &fits)
    }

    /// The least share of a move whose effect `is_past` holds of, and that effect. It holds at `high` and not at `low`.
    fn bisect(
        &mut self,
        scaled: &dyn Fn(f64) -> Move,
        mut low: f64,
        mut high: (f64, Effect),
        is_past: impl Fn(Effect) -> bool,
    ) -> (f64, Effect) {
        for _ in 0..HALVINGS {
            let middle = 0.5 * (low + high.0);
            let effect = self.effect(scaled(middle));
            if is_past(effect) { high = (middle, effect) } else { low = middle }
        }
        high
    }

    fn effect(&mut self, candidate: Move) -> Effect {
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

    /// Runs each of the `fits` to the end, and keeps the first that agrees with the SUT for longest.
    fn best_of(&mut self, least: Move, share_of_margin: f64, fits: &[Move]) -> Option<Explanation> {
        let mut explanations = Vec::new();
        for &best_fit in fits {
            let Some(run) = self.run_with(best_fit, self.nearby.case.duration) else { continue };
            let mismatch =
                Judge::new(&run.trace, self.sut, &self.nearby.conformance).first_violation();
            let agrees_until = mismatch.map_or(f64::INFINITY, |mismatch| mismatch.time);
            explanations.push(Explanation { least, share_of_margin, best_fit, run, agrees_until });
            if agrees_until.is_infinite() {
                break;
            }
        }
        longest_fit(explanations)
    }

    fn run_with(&mut self, candidate: Move, until: f64) -> Option<ReferenceRun> {
        self.runs_left = self.runs_left.saturating_sub(1);
        self.nearby.run(&[self.moves, &[candidate]].concat(), until, None)
    }
}

fn longest_fit(explanations: Vec<Explanation>) -> Option<Explanation> {
    // `min_by` gives the first of equals.
    explanations.into_iter().min_by(|a, b| b.agrees_until.total_cmp(&a.agrees_until))
}
