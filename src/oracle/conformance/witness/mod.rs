//! Searches the runs of a model with choices for one that is close to an observed trace.
//!
//! The search keeps a bounded set of candidate runs, so its cost grows with the length of the test
//! and not with the number of choices. It widens in stages, each only if the last has lost the
//! trace: it follows the observed jumps, then tries firing at every step, then between steps, and
//! then does so again with more room.

mod beam;
mod candidate;
mod chain;
mod observation;
mod offer;
mod polish;
mod prune;

pub use observation::{Observation, SearchSetup};

use beam::Beam;
use offer::{FIRST_WIDTH, Reach};

use crate::sim::{Halt, HaltCause, Recording};

/// How often the search may start over with the firing times that it has learnt.
const RESTARTS: u8 = 2;
/// The limits on its candidates that a campaign may set.
pub const CANDIDATES: std::ops::RangeInclusive<usize> = FIRST_WIDTH..=100_000;
/// Each time that it runs out of room, it gets this many times as much.
const GROWTH: usize = 8;
/// Unless the campaign sets a limit, it grows once, and once more if it has taken no more than this
/// many steps of candidates by then.
const CHEAP: usize = 250_000;

/// The run that comes closest.
#[derive(Debug, Clone)]
pub struct Witness {
    pub recording: Recording,
    /// Why it ends early, if it does.
    pub halt: Option<Halt>,
    /// Whether it takes every input action that was sent.
    pub is_legal: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Stage {
    Following,
    Searching,
    /// No witness was found. The closest run is kept going, to show and to measure the failure.
    GivenUp,
}

pub struct Tracker<'a> {
    problem: &'a SearchSetup<'a>,
    stage: Stage,
    beam: Beam<'a>,
    /// Of the beams that lost the trace, the one that got furthest.
    furthest: Option<Beam<'a>>,
    polisher: polish::Polisher<'a>,
    restarts: u8,
    width: usize,
    work: usize,
    /// Whether the search has been short of room since it last began.
    cut_off: bool,
}

impl<'a> Tracker<'a> {
    pub fn new(problem: &'a SearchSetup<'a>, seen: &Observation<'_>) -> Self {
        let beam = Beam::new(problem, Reach::Follow, seen);
        let polisher = polish::Polisher::default();
        Self {
            problem,
            stage: Stage::Following,
            beam,
            furthest: None,
            polisher,
            restarts: 0,
            width: FIRST_WIDTH,
            work: 0,
            cut_off: false,
        }
    }

    /// Catches up with what has been seen.
    pub fn follow(&mut self, seen: &Observation<'_>) {
        while !self.problem.is_cancelled() {
            if self.beam.lost_at().is_some() {
                if !self.rescue(seen) {
                    return;
                }
            } else if !self.beam.advance(seen) {
                return;
            }
        }
    }

    /// Whether an input action may be sent now. It may if every likely run enables it: any of them
    /// could be the one that the system is following.
    pub fn enables(&mut self, action: usize, seen: &Observation<'_>) -> bool {
        let is_ready = |beam: &Beam<'_>| beam.lost_at().is_none() && beam.boundary() == seen.steps;
        if !(is_ready(&self.beam) && self.beam.enables(action)) {
            return false;
        }
        if self.stage == Stage::Following && self.beam.may_have_missed_a_hidden_choice() {
            self.widen(seen);
        } else {
            self.beam.check(seen);
        }
        self.follow(seen);
        is_ready(&self.beam) && self.beam.enables(action)
    }

    /// The first boundary at which a waiting input action might be enabled, if no jump is seen before.
    pub fn quiet_until(
        &mut self,
        seen: &Observation<'_>,
        is_waiting: impl Fn(&str) -> bool,
    ) -> usize {
        self.follow(seen);
        let is_ready = self.beam.lost_at().is_none() && self.beam.boundary() == seen.steps;
        if is_ready && self.stage == Stage::Following {
            self.beam.quiet_until(is_waiting)
        } else {
            0
        }
    }

    /// Whether runs had to be dropped, for want of room, that might have been witnesses.
    pub fn was_cut_off(&self) -> bool {
        self.stage == Stage::GivenUp && self.cut_off
    }

    /// The closest runs, best first, once all has been seen. The error is why there is none.
    pub fn witnesses(&self) -> Result<Vec<Witness>, Option<Halt>> {
        let lost_at = self.furthest.as_ref().and_then(Beam::lost_at).unwrap_or(0.0);
        let mut witnesses: Vec<Witness> =
            self.beam.best(4).map(|candidate| candidate.witness(None)).collect();
        let halted =
            [Some(&self.beam), self.furthest.as_ref()].into_iter().flatten().find_map(Beam::halted);
        if let Some((candidate, halt)) = halted {
            // A run that ends in Zeno behaviour is a witness as far as it goes, if none goes further.
            let goes_furthest =
                self.stage == Stage::GivenUp && halt.time >= lost_at - self.problem.tau();
            if witnesses.is_empty() || (goes_furthest && halt.cause == HaltCause::Zeno) {
                witnesses.push(candidate.witness(Some(halt.clone())));
            }
        }
        if witnesses.is_empty() { Err(self.beam.failed_start().cloned()) } else { Ok(witnesses) }
    }

    fn widen(&mut self, seen: &Observation<'_>) {
        (self.stage, self.cut_off, self.work) = (Stage::Searching, false, 0);
        self.beam = Beam::new(self.problem, self.polisher.reach(self.width), seen);
    }

    /// The next width, if it is worth another search.
    fn more_room(&self) -> Option<usize> {
        let usual = GROWTH * FIRST_WIDTH * if self.work <= CHEAP { GROWTH } else { 1 };
        let limit = self.problem.most_candidates.unwrap_or(usual);
        (self.cut_off && limit > self.width).then(|| limit.min(self.width.saturating_mul(GROWTH)))
    }

    /// Replaces a beam that has lost the trace. Returns `false` if there is no going on for now.
    fn rescue(&mut self, seen: &Observation<'_>) -> bool {
        if self.stage == Stage::GivenUp {
            return self.beam.pardon();
        }
        let is_further =
            |old: &Beam<'_>| self.beam.can_be_shown() && old.lost_at() < self.beam.lost_at();
        if self.furthest.as_ref().is_none_or(is_further) {
            self.furthest = Some(self.beam.clone());
        }
        if self.stage == Stage::Following {
            self.widen(seen);
            return true;
        } else if !self.polisher.has_seen_enough(&self.beam, seen) {
            return false;
        }
        let has_skipped_times = self.width == FIRST_WIDTH && self.beam.passed_a_choice();
        self.cut_off |= self.beam.was_cut_off() || has_skipped_times;
        self.work += self.beam.work();
        if let Some(beam) = self.polisher.polish(&self.beam, self.width, seen) {
            self.beam = beam;
            return true;
        }
        let has_learnt = self.polisher.start_over();
        if has_learnt && self.restarts < RESTARTS {
            self.restarts += 1;
            self.widen(seen);
        } else if let Some(width) = self.more_room() {
            self.width = width;
            self.widen(seen);
        } else if let Some(furthest) = &self.furthest {
            (self.stage, self.cut_off) = (Stage::GivenUp, self.cut_off || has_learnt);
            self.beam = furthest.clone();
        }
        true
    }
}
