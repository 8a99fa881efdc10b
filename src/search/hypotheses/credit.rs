//! Adds up the worth of the hypotheses that one run tests.
//!
//! To reach a situation is not enough: what goes wrong in it must last for longer than τ, and may
//! need time to grow past ε. So a hypothesis pays in instalments, for as long as no further stimulus
//! comes that might hide the difference.

use std::collections::VecDeque;

use super::hypothesis::{FaultKind, Hypothesis};
use super::lengths::Lengths;
use super::tally::Tally;

/// The shares of its worth that a hypothesis pays at once, after τ, and after a long pause.
const INSTALMENTS: [f32; 3] = [0.3, 1.0, 0.5];
/// Hypotheses of less worth are too many to wait for a long pause.
const LEAST_FOR_LONG_PAUSE: f32 = 0.5;
/// A run knows what it has been paid for by so many bits. Few enough to copy at every branch.
const PAID_BITS: usize = 1 << 16;
/// How much more the hypotheses about the event in focus are worth.
const FOCUS_FACTOR: f32 = 10.0;
/// In a search for its repeats, they keep this share of their worth, as the low counts lead to the high ones.
const LEAST_ON_THE_WAY: f32 = 0.3;
/// The repeats of other events then count for this, or the cheapest of them would take up the tour.
const OTHER_REPEATS_FACTOR: f32 = 0.02;

/// What one search cares for most.
pub struct Emphasis {
    /// A factor for each kind of fault, and for each event.
    pub kinds: [f32; FaultKind::ALL.len()],
    pub events: Vec<f32>,
    /// The event and the kind that it is mostly for, if any.
    pub focus: Option<u16>,
    pub theme: Option<FaultKind>,
}

/// Says what a test of a hypothesis is worth now.
pub struct Valuation<'a> {
    tally: &'a Tally,
    pub emphasis: &'a Emphasis,
    pub(super) lengths: &'a Lengths,
    /// The share of its worth that a hypothesis keeps after each number of tests.
    remaining: [f32; 256],
}

impl<'a> Valuation<'a> {
    pub fn new(tally: &'a Tally, emphasis: &'a Emphasis, lengths: &'a Lengths) -> Self {
        // A test may miss a fault that it reaches, so no hypothesis is ever ruled out.
        let remaining = std::array::from_fn(|tests| (1.0 + tests as f32).powi(-2));
        Self { tally, emphasis, lengths, remaining }
    }

    fn worth(&self, hypothesis: Hypothesis, slot: u32) -> f32 {
        let Emphasis { kinds, events, focus, theme } = self.emphasis;
        let worth = hypothesis.worth * kinds[hypothesis.kind as usize];
        let remaining = self.remaining[usize::from(self.tally.tests(slot))];
        let Some(event) = hypothesis.event else { return worth * remaining };
        let repeats_focus = focus.is_some() && *theme == Some(FaultKind::Repeat);
        match (Some(event) == *focus, repeats_focus && hypothesis.kind == FaultKind::Repeat) {
            (true, true) => worth * FOCUS_FACTOR * remaining.max(LEAST_ON_THE_WAY),
            (true, false) => worth * FOCUS_FACTOR * remaining,
            (false, true) => worth * OTHER_REPEATS_FACTOR * remaining,
            (false, false) => worth * events[usize::from(event)] * remaining,
        }
    }
}

/// What a run has earned so far.
#[derive(Clone)]
pub struct Credit {
    pub worth: f64,
    /// The slots in the tally of all that it has been paid for.
    pub slots: Vec<u32>,
    paid: Vec<u64>,
    /// For the second and third instalments: the hypotheses that wait, and since which boundary.
    waiting: [VecDeque<(usize, Hypothesis)>; 2],
}

impl Credit {
    pub fn new() -> Self {
        Self {
            worth: 0.0,
            slots: Vec::new(),
            paid: vec![0; PAID_BITS / 64],
            waiting: Default::default(),
        }
    }

    /// Pays for a situation that shows a fault by itself, or has already lasted.
    pub(super) fn pay(&mut self, hypothesis: Hypothesis, valuation: &Valuation<'_>) {
        let slot = Tally::slot(hypothesis.key);
        let bit = slot as usize % PAID_BITS;
        let word = &mut self.paid[bit / 64];
        if *word & 1 << (bit % 64) == 0 {
            *word |= 1 << (bit % 64);
            self.slots.push(slot);
            self.worth += f64::from(valuation.worth(hypothesis, slot));
        }
    }

    /// Pays the first instalment for a situation at a boundary, and lets it wait for the others.
    pub(super) fn begin(
        &mut self,
        hypothesis: Hypothesis,
        boundary: usize,
        valuation: &Valuation<'_>,
    ) {
        // Repeats and sequences may have to come too fast for a pause after each.
        if matches!(hypothesis.kind, FaultKind::Repeat | FaultKind::Sequence) {
            self.pay(instalment(hypothesis, 0), valuation);
        }
        self.waiting[0].push_back((boundary, hypothesis));
    }

    /// Pays the instalments that are due by a boundary.
    pub(super) fn pay_due(&mut self, boundary: usize, valuation: &Valuation<'_>) {
        for (stage, pause) in
            [valuation.lengths.pause, valuation.lengths.long_pause].into_iter().enumerate()
        {
            let is_due = |waiting: &mut (usize, Hypothesis)| waiting.0 + pause <= boundary;
            while let Some(waiting) = self.waiting[stage].pop_front_if(is_due) {
                self.pay(instalment(waiting.1, stage + 1), valuation);
                if let Some(next) = self.waiting.get_mut(stage + 1)
                    && waiting.1.worth >= LEAST_FOR_LONG_PAUSE
                {
                    next.push_back(waiting);
                }
            }
        }
    }

    /// A stimulus comes at a boundary, so what is not due by then is lost.
    pub fn interrupt(&mut self, boundary: usize, valuation: &Valuation<'_>) {
        self.pay_due(boundary, valuation);
        self.waiting.iter_mut().for_each(VecDeque::clear);
    }
}

fn instalment(hypothesis: Hypothesis, stage: usize) -> Hypothesis {
    hypothesis.within(stage as u64).worth(hypothesis.worth * INSTALMENTS[stage])
}
