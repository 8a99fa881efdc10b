//! The events of a run so far, and the hypotheses about their counts and their order.

use std::collections::VecDeque;

use super::bins;
use super::hypothesis::{FaultKind, Hypothesis};
use super::sites::Sites;

/// How many of the latest events are remembered.
const REMEMBERED_EVENTS: usize = 96;
/// The longest sequence of transitions that is a situation.
const LONGEST_SEQUENCE: usize = 6;
/// A count is worth more the higher it is, up to this one, since other tests reach the low ones too.
const MOST_WORTHY_COUNT: u32 = 8;
/// Few faults need more repeats than this, so a higher count is worth only what a low one is.
const MOST_LIKELY_COUNT: u32 = 9;
const UNLIKELY_COUNT_FACTOR: u32 = 2;
/// Only the first so many transitions are taken to clear a count.
const CLEARING_TRANSITIONS: usize = 64;

const COUNT_WORTH: f32 = 1.0;
const STAY_COUNT_WORTH: f32 = 2.0;
/// Shared among the transitions that may have cleared the count.
const STREAK_WORTH: f32 = 2.0;
/// For a pair of transitions. Longer sequences are more, and each is worth less.
const SEQUENCE_WORTH: f32 = 2.0;
const SEQUENCE_DISCOUNT: f32 = 0.3;

#[derive(Clone, Copy)]
pub struct PastEvent {
    pub event: u16,
    pub boundary: usize,
}

#[derive(Clone)]
pub struct History {
    /// The latest first.
    latest: VecDeque<PastEvent>,
    /// How often each event has come.
    pub counts: Vec<u32>,
}

impl History {
    pub fn new(sites: &Sites<'_>) -> Self {
        Self { latest: VecDeque::new(), counts: vec![0; sites.event_count()] }
    }

    pub fn add(&mut self, event: u16, boundary: usize) {
        self.counts[usize::from(event)] += 1;
        self.latest.truncate(REMEMBERED_EVENTS - 1);
        self.latest.push_front(PastEvent { event, boundary });
    }

    pub fn count(&self, event: u16) -> u32 {
        self.counts[usize::from(event)]
    }

    /// The latest first.
    pub fn latest(&self) -> impl Iterator<Item = PastEvent> {
        self.latest.iter().copied()
    }

    /// The latest transition that changed a mode or had an output action.
    pub fn entry(&self, sites: &Sites<'_>) -> Option<PastEvent> {
        self.latest().find(|past| sites.is_landmark(past.event))
    }

    /// How often an event that is yet to be added comes: in all, in the present stay in a
    /// `mode`, and since each transition.
    pub fn test_repeats(
        &self,
        sites: &Sites<'_>,
        event: u16,
        mode: u64,
        test: &mut impl FnMut(Hypothesis),
    ) {
        let repeat = Hypothesis::new(FaultKind::Repeat, Some(event));
        let mut test_count = |repeat: Hypothesis, count: u32, worth: f32| {
            if bins::starts_a_bin(count) {
                let factor = if count > MOST_LIKELY_COUNT {
                    UNLIKELY_COUNT_FACTOR
                } else {
                    count.min(MOST_WORTHY_COUNT)
                };
                test(repeat.within(count.into()).worth(worth * factor as f32));
            }
        };
        test_count(repeat, self.count(event) + 1, COUNT_WORTH);
        let stay = self.latest().take_while(|past| !sites.is_landmark(past.event));
        let in_stay = 1 + stay.filter(|past| past.event == event).count() as u32;
        if in_stay > 1 {
            let entry = self.entry(sites).map_or(u64::MAX, |past| past.event.into());
            test_count(repeat.within(mode).within(entry), in_stay, STAY_COUNT_WORTH);
        }
        // Any transition may be what clears the SUT's count.
        let clearing = sites.first_flip_event().min(CLEARING_TRANSITIONS);
        let worth = STREAK_WORTH / clearing as f32;
        let mut streaks = [None; CLEARING_TRANSITIONS];
        let mut streak = 1;
        for past in self.latest() {
            if past.event == event {
                streak += 1;
            } else if let Some(since @ None) = streaks.get_mut(usize::from(past.event)) {
                *since = Some(streak);
            }
        }
        for (transition, since) in streaks.into_iter().enumerate().take(clearing) {
            if let count @ 2.. = since.unwrap_or(streak) {
                test_count(repeat.within(bins::pair(transition + 1, 0)), count, worth);
            }
        }
    }

    /// The transitions that lead up to one that is yet to be added.
    pub fn test_sequences(&self, sites: &Sites<'_>, event: u16, test: &mut impl FnMut(Hypothesis)) {
        let mut sequence = Hypothesis::new(FaultKind::Sequence, Some(event)).worth(SEQUENCE_WORTH);
        let transitions = self.latest().filter(|past| sites.is_transition(past.event));
        for past in transitions.take(LONGEST_SEQUENCE - 1) {
            sequence = sequence.within(past.event.into());
            test(sequence);
            sequence = sequence.worth(SEQUENCE_DISCOUNT * sequence.worth);
        }
    }
}
