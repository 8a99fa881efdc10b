//! The times at which a run's sampled transitions are tried.

use super::clone_by_field::clone_by_field;
use crate::expr::{Id, Program};
use crate::model::Model;
use crate::trace::Grid;
use crate::words::brief;

/// Times that differ by this fraction are one instant, so that a tick which is meant to be on a
/// boundary, or on another clock's tick, is not parted from it by rounding.
pub const SAME_TIME: f64 = 1e-12;
/// The most ticks of one clock in a run: minutes of work.
const MAX_TICKS: f64 = 1e8;

#[derive(Debug)]
pub struct Clocks {
    clocks: Vec<Clock>,
    /// The time of the earliest tick that is still to come, or ∞.
    next: f64,
}

clone_by_field!(Clocks: clocks, next);

#[derive(Debug, Clone)]
struct Clock {
    grid: Grid,
    offset: f64,
    /// Each time is computed from the count of ticks, so that none drifts.
    ticks: usize,
}

impl Clock {
    fn next(&self) -> f64 {
        self.offset + self.grid.time(self.ticks)
    }
}

/// Whether it is `tick` by `now`, but for rounding.
pub fn has_come(tick: f64, now: f64) -> bool {
    tick <= now * (1.0 + SAME_TIME)
}

/// Whether `time` is no multiple of `step`, even allowing for rounding.
pub fn is_inside_step(time: f64, step: f64) -> bool {
    ((time / step).round() * step - time).abs() > SAME_TIME * time
}

/// The earlier of two times, or `until` if they are one instant.
pub fn stop_at(time: f64, until: f64) -> f64 {
    if has_come(until, time) { until } else { time }
}

impl Clocks {
    /// The model's clocks at time 0, given its variables. The error says why one cannot run.
    pub fn new(model: &Model, variables: &[f64], horizon: f64) -> Result<Self, String> {
        let value = |id: Id| {
            model.graph.value(id).unwrap_or_else(|| {
                let mut registers = model.graph.registers::<f64>();
                registers[..variables.len()].copy_from_slice(variables);
                Program::new(&model.graph, &[id]).run(&model.graph, &mut registers);
                registers[id]
            })
        };
        let mut clocks = Vec::new();
        for clock in &model.clocks {
            let every = value(clock.every);
            let offset = value(clock.offset);
            let can_run = offset >= 0.0 && horizon - offset <= every * MAX_TICKS;
            let grid = Grid::new(every).ok().filter(|_| can_run).ok_or_else(|| {
                format!(
                    "it cannot tick every {} from {}; a clock starts at 0 or later, and ticks at most {MAX_TICKS:e} times",
                    brief(every),
                    brief(offset)
                )
            })?;
            clocks.push(Clock { grid, offset, ticks: 0 });
        }
        Ok(Self { next: earliest(&clocks), clocks })
    }

    pub fn next_tick(&self) -> f64 {
        self.next
    }

    pub fn any_is_due(&self, now: f64) -> bool {
        has_come(self.next, now)
    }

    pub fn is_due(&self, clock: usize, now: f64) -> bool {
        has_come(self.clocks[clock].next(), now)
    }

    /// How far time may pass towards `until` before a tick.
    pub fn limit(&self, until: f64) -> f64 {
        stop_at(self.next, until)
    }

    /// A time before which neither a tick nor `arrival` is due.
    pub fn quiet_until(&self, arrival: f64) -> f64 {
        self.next.min(arrival) * (1.0 - 2.0 * SAME_TIME)
    }

    /// Moves each clock that is due on to its next tick.
    pub fn pass(&mut self, now: f64) {
        for clock in self.clocks.iter_mut().filter(|clock| has_come(clock.next(), now)) {
            clock.ticks += 1;
        }
        self.next = earliest(&self.clocks);
    }
}

fn earliest(clocks: &[Clock]) -> f64 {
    clocks.iter().map(Clock::next).fold(f64::INFINITY, f64::min)
}
