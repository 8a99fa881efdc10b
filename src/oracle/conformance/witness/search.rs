//! Takes the search through its stages, starting a wider beam whenever one has lost the trace.

use std::ops::RangeInclusive;

use super::beam::Beam;
use super::candidate::Witness;
use super::choices::{FIRST_WIDTH, Scope};
use super::observation::Observation;
use super::retime::Retimer;
use super::setup::SearchSetup;
use crate::oracle::Effort;
use crate::sim::{Halt, HaltCause};

/// The limits on its candidates that a campaign may set.
pub const CANDIDATES: RangeInclusive<usize> = FIRST_WIDTH..=100_000;
/// How often the search may start over with the firing times that it has learnt. Each restart
/// replays the whole test.
const MOST_RESTARTS: u8 = 2;
/// A beam that was too narrow is followed by one this many times as wide, so that few are needed.
const GROWTH: usize = 8;
/// Unless the campaign sets a limit, the width grows once, and once more if the candidates have
/// taken no more than this many steps. So a long test that really fails does not take long to say so.
const CHEAP_WORK: usize = 250_000;
/// A search whose candidates have taken more steps than this has cost far more than a run of a model.
const COSTLY_WORK: usize = 10_000;
/// With the least effort, a wide beam starts only this many jumps before the trace was lost.
const JUMPS_TO_REDO: usize = 4;
/// How many of the best candidates are returned. They are judged in pieces here, and the verdict on
/// the whole trace may prefer another than the first.
const MOST_WITNESSES: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Stage {
    /// Choices are made only where the observed trace jumps, for as long as that fits closely.
    Copying,
    /// Choices are made only where the observed trace or a guard suggests one.
    Following,
    Searching,
    /// No witness was found. The closest run is kept going, to show and to measure the failure.
    GivenUp,
}

/// The search for the witness of one test. It can run alongside the test.
pub struct WitnessSearch<'a> {
    setup: &'a SearchSetup<'a>,
    stage: Stage,
    beam: Beam<'a>,
    /// Of the beams that lost the trace, the one that got furthest.
    furthest: Option<Beam<'a>>,
    retimer: Retimer<'a>,
    restarts: u8,
    width: usize,
    /// How far the search had got when the width last grew.
    reached_when_narrower: Option<f64>,
    /// The steps that the candidates of lost beams have taken since the search last began.
    work: usize,
    /// Whether runs have been left untried since the search last began.
    is_cut_off: bool,
}

impl<'a> WitnessSearch<'a> {
    pub fn new(setup: &'a SearchSetup<'a>, observation: &Observation<'_>) -> Self {
        Self {
            setup,
            stage: Stage::Copying,
            beam: Beam::new(setup, Scope::Copy, observation),
            furthest: None,
            retimer: Retimer::default(),
            restarts: 0,
            width: FIRST_WIDTH,
            reached_when_narrower: None,
            work: 0,
            is_cut_off: false,
        }
    }

    /// Catches up with the observation, as far as is possible yet.
    pub fn follow(&mut self, observation: &Observation<'_>) {
        while !self.setup.is_cancelled() {
            let is_copy_enough = || self.beam.lost_at().is_none() && self.beam.fits_closely();
            if self.stage == Stage::Copying && !is_copy_enough() {
                self.stage = Stage::Following;
                self.beam = self.following_beam(observation);
            }
            let goes_on = match self.beam.lost_at() {
                Some(_) => self.recover(observation),
                None => self.beam.advance(observation, usize::MAX),
            };
            if !goes_on {
                return;
            }
        }
    }

    /// Whether an input action may be sent now. It may if every likely run enables it: any of them
    /// could be the one that the system is following.
    pub fn enables(&mut self, action: usize, observation: &Observation<'_>) -> bool {
        if !(self.has_caught_up(observation) && self.beam.enables(action)) {
            return false;
        }
        // A sent action cannot be taken back, so make sure of the candidates first.
        if self.stage == Stage::Following && self.beam.may_have_missed_a_hidden_choice() {
            self.start_wide_beam(observation);
        } else {
            self.beam.check(observation);
        }
        self.follow(observation);
        self.has_caught_up(observation) && self.beam.enables(action)
    }

    /// The first boundary at which a waiting input action might be enabled, unless a jump is
    /// observed before. It is 0 if that cannot be told.
    pub fn quiet_until(
        &mut self,
        observation: &Observation<'_>,
        is_waiting: impl Fn(&str) -> bool,
    ) -> usize {
        self.follow(observation);
        if self.has_caught_up(observation)
            && matches!(self.stage, Stage::Copying | Stage::Following)
        {
            self.beam.quiet_until(is_waiting)
        } else {
            0
        }
    }

    /// Whether it found no witness, but left runs untried that might have been one.
    pub fn was_cut_off(&self) -> bool {
        self.stage == Stage::GivenUp && self.is_cut_off
    }

    /// Whether it found no witness, and the least effort would have said so much sooner.
    pub fn was_costly(&self) -> bool {
        self.was_cut_off() || (self.stage == Stage::GivenUp && self.setup.work.get() > COSTLY_WORK)
    }

    /// The closest runs, best first, once all has been observed. The error is why there is none.
    pub fn witnesses(&self) -> Result<Vec<Witness>, Option<Halt>> {
        let best = self.beam.candidates().iter().take(MOST_WITNESSES);
        let mut witnesses: Vec<Witness> = best.map(|candidate| candidate.witness(None)).collect();
        if let Some(halted) = self.beam.halted().or_else(|| self.furthest.as_ref()?.halted())
            && (witnesses.is_empty() || self.is_furthest_zeno(&halted.halt))
        {
            witnesses.push(halted.candidate.witness(Some(halted.halt.clone())));
        }
        if witnesses.is_empty() { Err(self.beam.failed_start().cloned()) } else { Ok(witnesses) }
    }

    /// A run that ends in Zeno behaviour is a witness as far as it goes, if none goes further.
    fn is_furthest_zeno(&self, halt: &Halt) -> bool {
        halt.cause == HaltCause::Zeno
            && self.stage == Stage::GivenUp
            && halt.time >= self.reached() - self.setup.tau()
    }

    /// The latest time at which a beam has lost the trace.
    fn reached(&self) -> f64 {
        self.furthest.as_ref().and_then(Beam::lost_at).unwrap_or(0.0)
    }

    fn has_caught_up(&self, observation: &Observation<'_>) -> bool {
        self.beam.lost_at().is_none() && self.beam.boundary() == observation.steps
    }

    /// A beam at time 0. It fits the times of choices unless the system shows them.
    fn following_beam(&self, observation: &Observation<'_>) -> Beam<'a> {
        let scope = if observation.shows_hidden_jumps() { Scope::Follow } else { Scope::Fit };
        Beam::new(self.setup, scope, observation)
    }

    /// Widens the search from shortly before the trace was lost, which misses a witness that differs
    /// in an older choice.
    fn widen_before_loss(&mut self, observation: &Observation<'_>) {
        let lost_at = self.beam.lost_at().unwrap_or(0.0);
        let best = self.beam.candidates().first().into_iter();
        let firings = best.flat_map(|best| best.history.firings.newest_first());
        let last_kept = firings.filter(|firing| firing.time < lost_at).nth(JUMPS_TO_REDO);
        let Some(time) = last_kept.map(|firing| firing.time - self.setup.tau()) else {
            return self.start_wide_beam(observation);
        };
        let start =
            self.following_beam(observation).run_to(self.setup.grid.index_until(time), observation);
        self.stage = Stage::Searching;
        self.beam = start.with_scope(self.retimer.wide_scope(self.width));
    }

    /// Begins the search again from time 0, at the present width.
    fn start_wide_beam(&mut self, observation: &Observation<'_>) {
        self.stage = Stage::Searching;
        self.is_cut_off = false;
        self.work = 0;
        self.beam = Beam::new(self.setup, self.retimer.wide_scope(self.width), observation);
    }

    /// Replaces a beam that has lost the trace. Returns `false` if there is no going on for now.
    fn recover(&mut self, observation: &Observation<'_>) -> bool {
        if self.stage == Stage::GivenUp {
            return self.beam.continue_after_violation();
        }
        let is_further =
            |old: &Beam<'_>| self.beam.can_be_shown() && old.lost_at() < self.beam.lost_at();
        if self.furthest.as_ref().is_none_or(is_further) {
            self.furthest = Some(self.beam.clone());
        }
        if self.stage == Stage::Following {
            match self.setup.effort {
                Effort::Full => self.start_wide_beam(observation),
                Effort::Least => self.widen_before_loss(observation),
            }
            return true;
        }
        if !Retimer::has_observed_enough(&self.beam, observation) {
            return false;
        }
        // The first width tries at most one firing time in each step.
        let has_skipped_times = self.width == FIRST_WIDTH && self.beam.passed_a_choice();
        self.is_cut_off |= self.beam.was_cut_off() || has_skipped_times;
        self.work += self.beam.work();
        match self.retimer.retime(&self.beam, self.width, observation) {
            Some(beam) => self.beam = beam,
            None => self.restart_or_give_up(observation),
        }
        true
    }

    /// Starts over with the learnt firing times, or else with a wider beam, or else gives up.
    fn restart_or_give_up(&mut self, observation: &Observation<'_>) {
        let has_learnt = self.retimer.start_over();
        let may_go_on = self.setup.effort == Effort::Full;
        if may_go_on && has_learnt && self.restarts < MOST_RESTARTS {
            self.restarts += 1;
            self.start_wide_beam(observation);
        } else if may_go_on && let Some(width) = self.next_width() {
            self.width = width;
            self.reached_when_narrower = Some(self.reached());
            self.start_wide_beam(observation);
        } else if let Some(furthest) = &self.furthest {
            self.stage = Stage::GivenUp;
            self.is_cut_off |= has_learnt;
            self.beam = furthest.clone();
        }
    }

    /// A greater width, if one might help and is allowed.
    fn next_width(&self) -> Option<usize> {
        // With no hidden state, the runs that fit best are never cut. More of the others are of use
        // only if they have been so far.
        let has_stalled = self.reached_when_narrower.is_some_and(|time| self.reached() <= time);
        let may_help = !(has_stalled && self.setup.shows_all_states());
        let usual_growth =
            if may_help && self.work <= CHEAP_WORK { GROWTH * GROWTH } else { GROWTH };
        let limit = self.setup.most_candidates.unwrap_or(usual_growth * FIRST_WIDTH);
        (self.is_cut_off && limit > self.width)
            .then(|| limit.min(self.width.saturating_mul(GROWTH)))
    }
}
