//! Tells a run that jumps without end from one that merely jumps often.

use super::clone_by_field::clone_by_field;
use super::limits::Limits;

/// The most jumps at one instant, in a run that is given no larger bound. A real cascade of
/// transitions is far shorter.
const MAX_JUMPS_AT_ONCE: usize = 1000;
/// Times that differ by this fraction are one instant here. It is well above the error of an event.
const INSTANT: f64 = 1e-11;
/// Gaps that shrink this often in a row, down to an instant, are converging.
const CONVERGING: u32 = 5;

/// Why a jump is one too many.
pub enum Excess {
    /// The run has used up the bound that it was given.
    Bound(usize),
    /// What the transition does that is Zeno behaviour.
    Zeno(String),
}

#[derive(Debug)]
pub struct JumpCounter {
    jumps: usize,
    /// The time of the latest instant with jumps, and how many it has had.
    instant: f64,
    jumps_at_instant: usize,
    /// One for each transition.
    histories: Vec<History>,
}

clone_by_field!(JumpCounter: jumps, instant, jumps_at_instant, histories);

/// The recent firings of one transition.
#[derive(Debug, Clone, Copy, Default)]
struct History {
    last_time: f64,
    last_gap: f64,
    /// How many gaps in a row were shorter than the one before.
    shrinking_gaps: u32,
    has_ticked: bool,
}

impl History {
    fn record(&mut self, time: f64) {
        let gap = time - self.last_time;
        if gap > 0.0 {
            self.shrinking_gaps = if gap < self.last_gap { self.shrinking_gaps + 1 } else { 0 };
            self.last_time = time;
            self.last_gap = gap;
        }
    }

    fn converges_at(&self, time: f64) -> bool {
        self.shrinking_gaps >= CONVERGING && self.last_gap < INSTANT * time
    }
}

impl JumpCounter {
    pub fn new(transitions: usize) -> Self {
        Self {
            jumps: 0,
            instant: 0.0,
            jumps_at_instant: 0,
            histories: vec![History::default(); transitions],
        }
    }

    /// Notes the firing of a sampled transition, which does not count. Returns whether it is its
    /// first.
    pub fn note_tick(&mut self, transition: usize) -> bool {
        !std::mem::replace(&mut self.histories[transition].has_ticked, true)
    }

    /// Counts a jump that is about to be made. The error says why it is one too many.
    pub fn count(&mut self, transition: usize, time: f64, limits: &Limits) -> Result<(), Excess> {
        if time - self.instant > INSTANT * limits.time_scale(time) {
            self.instant = time;
            self.jumps_at_instant = 0;
        }
        self.jumps_at_instant += 1;
        self.jumps += 1;
        self.histories[transition].record(time);

        let bound = limits.max_jumps.unwrap_or(Limits::DEFAULT_MAX_JUMPS);
        let at_once =
            limits.max_jumps.unwrap_or(0).clamp(MAX_JUMPS_AT_ONCE, Limits::DEFAULT_MAX_JUMPS);
        if self.jumps > bound && limits.max_jumps.is_some() {
            Err(Excess::Bound(bound))
        } else if self.jumps > bound {
            Err(Excess::Zeno(format!("would go past the bound of {bound} jumps")))
        } else if self.jumps_at_instant > at_once {
            Err(Excess::Zeno(format!("is still enabled after {at_once} jumps at this instant")))
        } else if self.histories[transition].converges_at(time) {
            Err(Excess::Zeno("fires ever faster, and its jumps pile up here".to_owned()))
        } else {
            Ok(())
        }
    }
}
