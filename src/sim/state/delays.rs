//! Feeds each delay's line from the solver's pieces, and loads what comes out of it.

use std::ops::Range;

use super::{Ahead, HybridState, ON_BOUNDARY};
use crate::expr::{Approximate, Interval, Program};
use crate::model::{Delay, DelayStart};
use crate::sim::bumps;
use crate::sim::clocks::has_come;
use crate::sim::delay_line::{Arrival, DelayLine};
use crate::sim::frozen_flow::FrozenFlow;
use crate::sim::halt::{Halt, HaltCause};
use crate::sim::piece::TIME_ERROR;
use crate::sim::segment::{CHECKS, NODES, Segment, time_at};
use crate::sim::solver::SIZE_FLOOR;
use crate::words::{brief, quoted};

/// The most segments in one delay's memory: 72 MB.
const MAX_SEGMENTS: usize = 1_000_000;
/// No solver step is longer than a delay, so a run may last at most this many: minutes of work.
const MAX_DELAYS_IN_RUN: f64 = 1e8;
/// A polynomial through rounded values may be off by this many times their error.
const NOISE_GAIN: f64 = 8.0;
/// A bump lies beyond a signal's samples by this fraction of their size: an enclosure is always
/// somewhat too wide.
const BUMP_SIZE: f64 = 1e-5;
/// Bumps are sought in spans down to this fraction of the piece.
const NARROWEST_BUMP: f64 = 1.0 / 1024.0;
/// A step may pass the next arrival by this factor, so that an event which belongs there is found.
const OVERSHOOT: f64 = 1.001;

/// The segments that start with a jump at this instant, each with the index of its delay.
#[must_use]
pub struct ArrivingJumps(Vec<(usize, Segment)>);

impl ArrivingJumps {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl HybridState<'_> {
    /// Gives each delay its first value and, unless its time is 0, a line. It halts if a delay's
    /// time cannot be used.
    pub(super) fn start_delays(&mut self) -> Result<(), Halt> {
        for (index, delay) in self.model.delays.iter().enumerate() {
            let registers = self.evaluate(&delay.program);
            let time = registers[delay.time].value;
            let first_value = match delay.start {
                DelayStart::FirstValue if time == 0.0 => continue,
                DelayStart::FirstValue => registers[delay.argument].value,
                DelayStart::Zero => 0.0,
            };
            let shortest = self.limits.horizon.max(self.limits.step) / MAX_DELAYS_IN_RUN;
            if !(shortest..f64::INFINITY).contains(&time) {
                let zero = if delay.start == DelayStart::Zero { "" } else { "0, or " };
                let why = format!(
                    "{} cannot delay by {}; in this run its time must be {zero}finite and at least {}",
                    quoted(&delay.label),
                    brief(time),
                    brief(shortest)
                );
                return Err(self.halt(HaltCause::Numerical, "no progress", &why));
            }
            self.load_segment(delay, Segment::constant(0.0..time, first_value));
            self.delay_lines.push((index, DelayLine::new(time, first_value)));
            self.next_arrival = self.next_arrival.min(time);
        }
        Ok(())
    }

    /// When the next segment comes out of a delay, or ∞. Time must not pass that.
    pub fn next_arrival(&self) -> f64 {
        self.next_arrival
    }

    pub fn arrival_is_due(&self) -> bool {
        has_come(self.next_arrival, self.time())
    }

    /// The longest solver step from now. Further on, a delayed value is only extrapolated.
    pub(super) fn room_before_arrival(&self) -> f64 {
        OVERSHOOT * (self.next_arrival * (1.0 + 2.0 * ON_BOUNDARY) - self.time())
    }

    /// Loads the segments that come out now without a jump. The others are for
    /// [`Self::finish_arrivals`], so that in between the outputs are those just before the jumps.
    pub fn begin_arrivals(&mut self) -> ArrivingJumps {
        let now = self.time();
        let mut jumps = Vec::new();
        self.next_arrival = f64::INFINITY;
        for place in 0..self.delay_lines.len() {
            let (index, line) = &mut self.delay_lines[place];
            let index = *index;
            line.confirm(now);
            let arrival = if has_come(line.next_arrival(), now) { line.arrive(now) } else { None };
            self.next_arrival = self.next_arrival.min(line.next_arrival());
            match arrival {
                Some(Arrival { segment, is_jump: true }) => jumps.push((index, segment)),
                Some(Arrival { segment, .. }) => {
                    self.load_segment(&self.model.delays[index], segment)
                }
                None => {}
            }
        }
        ArrivingJumps(jumps)
    }

    /// Loads the rest. Returns whether the arrivals have flipped a switch of the mode.
    pub fn finish_arrivals(&mut self, jumps: ArrivingJumps) -> bool {
        for (index, segment) in jumps.0 {
            self.load_segment(&self.model.delays[index], segment);
        }
        let before = self.frozen_switches();
        self.ahead = Ahead::Restart;
        self.freeze_switches(None);
        self.frozen_switches() != before
    }

    fn load_segment(&mut self, delay: &Delay, segment: Segment) {
        let variables = &delay.variables;
        self.set_all(
            &[variables.is_running, variables.start, variables.inverse_length],
            &[1.0, segment.start, 1.0 / (segment.end - segment.start)],
        );
        self.set_all(&variables.terms, &segment.terms);
        self.errors[variables.terms[0]] += segment.noise;
    }

    /// Whether the delays of both hold the same, but for a fraction `slack`.
    pub fn has_same_past(&self, other: &Self, slack: f64) -> bool {
        let mut pairs = self.delay_lines.iter().zip(&other.delay_lines);
        pairs.all(|((_, own), (_, other))| own.is_like(other, self.time(), slack))
    }

    /// Tells each line what its signal does from now until `end`, a span of the piece that has no
    /// event. It halts if a line is over its limit.
    pub(super) fn feed_delays(&mut self, end: f64) -> Result<(), Halt> {
        let now = self.time();
        for place in 0..self.delay_lines.len() {
            let (index, line) = &mut self.delay_lines[place];
            let delay = &self.model.delays[*index];
            let signal = &self.model.modes[self.mode].delayed_signals[*index];
            line.confirm(now);
            let mut spans = vec![now..end];
            while let Some(span) = spans.pop().filter(|span| !span.is_empty()) {
                let segment = match &signal.program {
                    Some(program) => self.fit(place, program, &span),
                    None => {
                        Some(Segment::constant(now..end, self.registers.frozen[delay.argument]))
                    }
                };
                let middle = time_at(&span, 0.5);
                let (_, line) = &mut self.delay_lines[place];
                match segment {
                    Some(segment) => line.expected.push(segment),
                    None => spans.extend([middle..span.end, span.start..middle]),
                }
                if line.size() > MAX_SEGMENTS {
                    self.ahead = Ahead::Restart;
                    let why = format!(
                        "{} is over the limit of {MAX_SEGMENTS} segments of history; its signal changes too often for so long a delay",
                        quoted(&delay.label)
                    );
                    return Err(self.halt(HaltCause::Numerical, "no progress", &why));
                }
            }
        }
        Ok(())
    }

    /// One segment for the signal of the line at `place`, or `None` if `span` must be halved to meet
    /// the tolerance.
    fn fit(&mut self, place: usize, program: &Program, span: &Range<f64>) -> Option<Segment> {
        let index = self.delay_lines[place].0;
        let delay = &self.model.delays[index];
        let samples = NODES.map(|node| self.sample(delay, program, time_at(span, node)));
        let values = samples.map(|sample| sample.value);
        let length = span.end - span.start;
        let is_instant = length <= ON_BOUNDARY * self.limits.time_scale(span.end);
        let finite = values.into_iter().find(|value| value.is_finite());
        if is_instant || finite.is_none() {
            return Some(Segment::constant(span.clone(), finite.unwrap_or(values[0])));
        }
        let segment = Segment::through(span.clone(), values);
        let seen = Interval::spanning(values);
        let size = seen.low.abs().max(seen.high.abs());
        let scale = size.max(SIZE_FLOOR * self.delay_lines[place].1.peak);
        let noise = samples.iter().map(|sample| sample.error).fold(0.0, f64::max);
        let tolerance = self.tolerance * scale + NOISE_GAIN * noise + f64::MIN_POSITIVE;
        let misses = CHECKS.map(|check| {
            let time = time_at(span, check);
            (self.sample(delay, program, time).value - segment.at(time)).abs()
        });
        if !size.is_finite() || !misses.iter().all(|&miss| miss <= tolerance) {
            return None;
        }
        if self.mode().delayed_signals[index].may_hide_bumps
            && length > NARROWEST_BUMP * self.piece.length()
        {
            let possible = self.bounds(delay, program, span);
            if bumps::height(seen, possible, BUMP_SIZE * scale).is_some() {
                return None;
            }
        }
        let room = tolerance - misses.into_iter().fold(0.0, f64::max);
        let (_, line) = &mut self.delay_lines[place];
        line.peak = line.peak.max(size);
        Some(Segment { noise, tolerance, room, ..segment })
    }

    /// A delay's argument at a time in the piece.
    fn sample(&mut self, delay: &Delay, program: &Program, time: f64) -> Approximate {
        let flows = &self.mode().flows;
        let registers = &mut self.registers.approximate;
        for &leaf in program.leaves() {
            registers[leaf].value = self.registers.frozen[leaf];
        }
        registers[self.model.variables.time] =
            Approximate { value: time, error: TIME_ERROR * time };
        for (&(state, _), value) in flows.iter().zip(self.piece.approximate_at(time)) {
            registers[state] = value;
        }
        program.run(&self.model.graph, registers);
        registers[delay.argument]
    }

    /// Bounds of a delay's argument over a span of the piece.
    fn bounds(&mut self, delay: &Delay, program: &Program, span: &Range<f64>) -> Interval {
        let mode = self.mode();
        let mut flow = FrozenFlow::new(self.model, mode, self.tolerance, &mut self.registers);
        flow.enclose(program, 0..mode.flows.len(), &self.piece, span.clone())[delay.argument]
            .bounds()
    }
}
