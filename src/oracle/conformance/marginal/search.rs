//! Looks for one move that explains a mismatch.

use super::candidates::candidates;
use super::displacement::keeps_margin;
use super::moves::Move;
use super::nearby::NearbyRuns;
use super::trials::{Effect, Trials};
use crate::closeness::Mismatch;
use crate::oracle::conformance::reference::{Nudge, ReferenceRun};
use crate::oracle::conformance::run_pair::Runs;

/// The size of a nudge is found to one part in 2 to this power.
const HALVINGS: usize = 10;
/// This share of a timer's margin breaks a tie and changes nothing else.
const TIE_BREAK: f64 = 1e-4;
/// Once so many moves explain the mismatch, the one that fits longest is taken.
const ENOUGH_FITS: usize = 8;

pub enum Finding {
    Marginal(Explanation),
    /// A move brings the run into agreement, but changes too little to fail against the run without it.
    Correction(Explanation),
    /// Some move changes the run by much just there, but none was found that agrees with the SUT.
    Sensitive,
    /// A move in time would explain it, but cannot be told from one that only mimics a drift.
    Drift,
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

pub struct Search<'r, 'a, 's> {
    trials: Trials<'r, 'a, 's>,
    /// Whether a move would explain the mismatch, but adds up with the others to more than the margin.
    has_exceeded_margin: bool,
}

impl<'r, 'a, 's> Search<'r, 'a, 's> {
    /// `moves` are those that the reference in `runs` has already.
    pub fn new(
        nearby: &'r mut NearbyRuns<'a, 's>,
        runs: &'r Runs,
        moves: &'r [Move],
        mismatch: &'r Mismatch,
    ) -> Self {
        Self { trials: Trials::new(nearby, runs, moves, mismatch), has_exceeded_margin: false }
    }

    /// Tries the likeliest moves first, until one fits the whole test or enough have fitted in part.
    pub fn run(mut self) -> Finding {
        let mut explanations = Vec::new();
        let mut corrections = Vec::new();
        let mut is_like_drift = false;
        let Trials { nearby, moves, mismatch, .. } = &mut self.trials;
        let until = mismatch.time + nearby.margins.time;
        for candidate in candidates(nearby, moves, until) {
            if self.trials.must_stop() {
                break;
            }
            let effect = self.trials.effect(candidate);
            if effect == Effect::Corrects
                && !self.trials.moves.is_empty()
                && corrections.len() < ENOUGH_FITS
            {
                corrections.extend(self.best_of(candidate, 0.0, &[candidate]));
            }
            match self.explanation(candidate, effect) {
                Some(found) if self.trials.only_mimics_drift(found.least) => is_like_drift = true,
                found => explanations.extend(found),
            }
            let is_final = |explanation: &Explanation| explanation.agrees_until.is_infinite();
            if explanations.len() == ENOUGH_FITS || explanations.last().is_some_and(is_final) {
                break;
            }
        }
        match (longest_fit(explanations), longest_fit(corrections)) {
            (Some(explanation), _) => Finding::Marginal(explanation),
            _ if self.has_exceeded_margin => Finding::Plain,
            (None, Some(correction))
                if !self.trials.is_sensitive || correction.agrees_until.is_infinite() =>
            {
                Finding::Correction(correction)
            }
            _ if self.trials.is_sensitive => Finding::Sensitive,
            _ if is_like_drift => Finding::Drift,
            _ => Finding::Plain,
        }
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
        let is_timer = self.trials.is_of_time(Move::Nudge(largest));
        let (least, effect) = match is_timer.then(|| self.trials.effect(scaled(TIE_BREAK))) {
            Some(Effect::Explains) => (TIE_BREAK, Effect::Explains),
            _ => self.bisect(&scaled, 0.0, (1.0, effect_of_largest), |effect| {
                matches!(effect, Effect::Explains | Effect::TooMuch)
            }),
        };
        if effect != Effect::Explains {
            return None;
        }
        if !self.keeps_margin(scaled(least)) {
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
        fits.retain(|&fit| self.trials.effect(fit) == Effect::Explains && self.keeps_margin(fit));
        fits.insert(if is_timer { 0 } else { fits.len() }, scaled(least));
        self.best_of(scaled(least), if is_timer { 0.0 } else { least }, &fits)
    }

    fn keeps_margin(&mut self, candidate: Move) -> bool {
        keeps_margin(self.trials.nearby, self.trials.moves, candidate)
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
            let effect = self.trials.effect(scaled(middle));
            if is_past(effect) { high = (middle, effect) } else { low = middle }
        }
        high
    }

    /// Runs each of the `fits` to the end, and keeps the first that agrees with the SUT for longest.
    fn best_of(&mut self, least: Move, share_of_margin: f64, fits: &[Move]) -> Option<Explanation> {
        let mut explanations = Vec::new();
        for &best_fit in fits {
            let Some((run, agrees_until)) = self.trials.whole_run(best_fit) else { continue };
            explanations.push(Explanation { least, share_of_margin, best_fit, run, agrees_until });
            if agrees_until.is_infinite() {
                break;
            }
        }
        longest_fit(explanations)
    }
}

fn longest_fit(explanations: Vec<Explanation>) -> Option<Explanation> {
    // `min_by` gives the first of equals.
    explanations.into_iter().min_by(|a, b| b.agrees_until.total_cmp(&a.agrees_until))
}
