//! The memory of one delay: what has gone in, and has not yet come out.

use std::collections::VecDeque;
use std::sync::Arc;

use super::clocks::{SAME_TIME, has_come};
use super::segment::{NODES, Segment, time_at};

/// Segments are shared between the copies of a run in blocks of this many.
const BLOCK: usize = 32;

/// A segment that starts to come out, with the times at which it does.
pub struct Arrival {
    pub segment: Segment,
    /// Whether the signal jumps from the previous segment to this one.
    pub is_jump: bool,
}

#[derive(Debug, Clone)]
pub struct DelayLine {
    delay: f64,
    /// The past, oldest first: whole blocks, and then the latest segments.
    blocks: VecDeque<Arc<[Segment]>>,
    latest: Vec<Segment>,
    /// How many segments at the front have come out, and wait for the rest of their block.
    passed: usize,
    /// What the signal will do if nothing interrupts the solver's step.
    pub expected: Vec<Segment>,
    /// When the segment that is coming out ends.
    next_arrival: f64,
    /// The largest size that the signal has had.
    pub peak: f64,
}

impl DelayLine {
    /// A line that gives `first_value` until `delay`, which is above 0.
    pub fn new(delay: f64, first_value: f64) -> Self {
        Self {
            delay,
            blocks: VecDeque::new(),
            latest: vec![Segment::constant(-delay..0.0, first_value)],
            passed: 0,
            expected: Vec::new(),
            next_arrival: delay,
            peak: 0.0,
        }
    }

    pub fn next_arrival(&self) -> f64 {
        self.next_arrival
    }

    /// How many segments it holds.
    pub fn size(&self) -> usize {
        BLOCK * self.blocks.len() + self.latest.len() + self.expected.len()
    }

    fn past(&self) -> impl Iterator<Item = &Segment> {
        self.blocks.iter().flat_map(|block| block.iter()).chain(&self.latest).skip(self.passed)
    }

    /// Keeps what was expected before `now`, and forgets the rest.
    pub fn confirm(&mut self, now: f64) {
        let mut expected = std::mem::take(&mut self.expected);
        for segment in expected.drain(..).take_while(|segment| segment.start < now) {
            self.push(segment.until(now));
        }
        self.expected = expected;
    }

    fn push(&mut self, segment: Segment) {
        // A segment that is coming out already must stay as it is.
        if let Some(last) = self.latest.last_mut()
            && last.end + self.delay > self.next_arrival
            && let Some(joined) = last.joined(&segment)
        {
            *last = joined;
            return;
        }
        if self.latest.len() == BLOCK {
            self.blocks.push_back(self.latest.drain(..).collect());
        }
        self.latest.push(segment);
    }

    /// Moves on to the segment that comes out from `now`. The past must have been confirmed up to
    /// `now`.
    pub fn arrive(&mut self, now: f64) -> Option<Arrival> {
        let previous = self.past().next().copied();
        let is_over = |segment: &&Segment| has_come(segment.end + self.delay, now);
        self.passed += self.past().take_while(is_over).count();
        while self.passed >= BLOCK && self.blocks.pop_front().is_some() {
            self.passed -= BLOCK;
        }
        let segment = self.past().next().copied();
        self.next_arrival = segment.map_or(now, |segment| segment.end) + self.delay;
        let segment = segment?;
        Some(Arrival {
            segment: Segment {
                start: segment.start + self.delay,
                end: self.next_arrival,
                ..segment
            },
            is_jump: !previous.is_some_and(|previous| previous.meets(&segment, SAME_TIME * now)),
        })
    }

    /// Whether all that is still to come out of both at `now` differs by at most a fraction `slack`,
    /// in value or in time.
    pub fn is_like(&self, other: &Self, now: f64, slack: f64) -> bool {
        let mut own = self.past().chain(&self.expected).peekable();
        let mut others = other.past().chain(&other.expected).peekable();
        let mut start = now - self.delay;
        while let (Some(a), Some(b)) = (own.peek(), others.peek()) {
            let span = start..a.end.min(b.end).min(now);
            let is_same = |node: f64| {
                let [a, b] = [a, b].map(|segment| segment.at(time_at(&span, node)));
                a.to_bits() == b.to_bits() || (a - b).abs() <= slack * a.abs()
            };
            if span.end - span.start > slack * now && !NODES.into_iter().all(is_same) {
                return false;
            }
            start = start.max(span.end);
            if a.end <= b.end {
                own.next()
            } else {
                others.next()
            };
        }
        true
    }
}
