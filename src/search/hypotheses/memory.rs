//! Follows what a transition may have done to a hidden state, until an event shows it.
//!
//! A reset too many or too few changes no output at first. So each transition leaves a *mark* on the
//! hidden states that hold something, and the hypothesis is tested once an event depends on the state.

use std::collections::VecDeque;

use super::hypothesis::Hypothesis;
use super::sites::Access;

const REMEMBERED_MARKS: usize = 96;
/// The share of a mark's worth that an event earns if it does not read the state, but enters a mode
/// in which it matters.
const UNCOVERED_SHARE: f32 = 0.15;

/// States are given by their bits.
#[derive(Clone, Default)]
pub struct Memory {
    /// Each with its state, the latest first.
    marks: VecDeque<(u64, Hypothesis)>,
}

impl Memory {
    pub fn mark(&mut self, state: u64, hypothesis: Hypothesis) {
        if self.marks.iter().all(|(_, old)| old.key != hypothesis.key) {
            self.marks.truncate(REMEMBERED_MARKS - 1);
            self.marks.push_front((state, hypothesis));
        }
    }

    /// These states have lost their values, and with them any trace of a fault.
    pub fn forget(&mut self, states: u64) {
        if states != 0 {
            self.marks.retain(|(state, _)| state & states == 0);
        }
    }

    /// Tests the marks that an event shows. `sides` identifies the values of a state's comparisons.
    pub fn test(
        &self,
        event: u16,
        access: Access,
        sides: impl Fn(u64) -> u64,
        test: &mut impl FnMut(Hypothesis),
    ) {
        for &(state, mark) in &self.marks {
            if state & access.reads != 0 {
                test(mark.within(event.into()).within(sides(state)));
            } else if state & access.uncovers != 0 {
                test(mark.within(event.into()).worth(UNCOVERED_SHARE * mark.worth));
            }
        }
    }
}
