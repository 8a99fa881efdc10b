//! How a machine moves from one stop to the next.

use super::{Ahead, Machine};
use crate::expr::{Approximate, Switch};
use crate::sim::flow::Flow;
use crate::sim::halt::{Halt, HaltCause};
use crate::sim::locate;
use crate::sim::piece::TIME_BLUR;
use crate::sim::solver::Collapse;
use crate::words::{self, quoted};

/// How near to a step boundary a stop is put on it, as a fraction of the time.
pub const ON_BOUNDARY: f64 = 1e-12;
/// Solver steps end a little past the boundaries, so that such a stop is seen in time.
pub const PAST_BOUNDARY: f64 = 1.001;
/// The pace is checked after each `STRETCH` of steps. It must reach the horizon in `MOST_STEPS`.
const STRETCH: usize = 100_000;
const MOST_STEPS: f64 = 1e8;

impl Machine<'_> {
    /// Lets time pass until `until` or the next stop. Returns whether it came to a stop.
    pub fn flow(&mut self, until: f64) -> Result<bool, Halt> {
        while self.time() < until {
            let next = self.look_ahead()?;
            if let Ahead::Stop { watch, .. } = self.ahead
                && self.is_on_boundary(watch, next, until)
            {
                self.move_to(next, until);
                self.set(
                    self.model.variables.time,
                    Approximate { value: until, blur: TIME_BLUR * until },
                );
                if next != until {
                    self.ahead = Ahead::Restart;
                }
                self.stop_for(watch);
                return Ok(true);
            } else if next > until {
                self.move_to(until, until);
                break;
            }
            // Leaving a limit takes a few rounding errors, which a trace need not show.
            let same_instant = next < until
                && next - self.stamp <= 256.0 * f64::EPSILON * next.max(1e-6 * self.limits.step);
            self.move_to(next, if same_instant { self.stamp } else { next });
            if let Ahead::Stop { watch, .. } = self.ahead {
                self.stop_for(watch);
                return Ok(true);
            } else if !self.invariant_holds() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A clock that reaches its limit within rounding of a step boundary is on it. Otherwise chance
    /// would decide whether it comes before or after the inputs there. Leaving a limit comes after.
    fn is_on_boundary(&self, watch: usize, time: f64, boundary: f64) -> bool {
        let watch = &self.mode().watches[watch];
        let is_leaving = watch.switch == Switch::Sign && self.registers.frozen[watch.node] == 0.0;
        (time - boundary).abs() <= ON_BOUNDARY * boundary && !is_leaving
    }

    pub(super) fn move_to(&mut self, time: f64, stamp: f64) {
        for (&(state, _), new) in
            self.model.modes[self.mode].flows.iter().zip(self.piece.blurred_at(time))
        {
            // A state at rest keeps the error with which it arrived.
            let kept = self.blurs[state] - (new.value - self.values[state]).abs();
            (self.values[state], self.blurs[state]) = (new.value, new.blur.max(kept));
        }
        self.set(self.model.variables.time, Approximate { value: time, blur: TIME_BLUR * time });
        (self.stamp, self.is_decided) = (stamp, false);
    }

    fn stop_for(&mut self, watch: usize) {
        let lookout = &mut self.lookouts[watch];
        lookout.false_stops = lookout.false_stops.saturating_add(1);
        // A state that has reached a level is put exactly on it, so that `sqrt(h)` has a value at h = 0.
        if let Some((state, level)) = self.mode().watches[watch].level {
            let level = level.map_or(0.0, |id| self.registers.frozen[id]);
            if (self.values[state] - level).abs() <= self.blurs[state]
                && (self.lookouts[watch].zone.low == 0.0 || self.lookouts[watch].zone.high == 0.0)
            {
                self.values[state] = level;
            }
        }
        self.decide(false, self.mode().revisions.as_ref().map(|revisions| &revisions.time));
    }

    /// The time of the next stop or, if that is sooner, the end of the solver's step.
    pub(super) fn look_ahead(&mut self) -> Result<f64, Halt> {
        let now = self.time();
        let used_up = now >= self.piece.end;
        match self.ahead {
            Ahead::Stop { time, .. } => return Ok(time),
            Ahead::Clear if !used_up => return Ok(self.piece.end),
            _ => self.check_pace()?,
        }
        self.is_decided = false;
        let mode = self.mode();
        let mut flow = Flow {
            model: self.model,
            mode,
            tolerance: self.tolerance,
            registers: &mut self.registers,
        };
        if self.ahead == Ahead::Restart {
            let states = mode.flows.iter().map(|&(state, _)| self.values[state]);
            self.solver.restart(&mut flow, now, states);
            self.restarted_at = now;
        }
        if self.ahead == Ahead::Restart || used_up {
            // The longer the flow has been left alone, the further it is worth looking.
            let longest = PAST_BOUNDARY * self.limits.step + 4.0 * (now - self.restarted_at);
            if let Err(collapse) = self.solver.advance(&mut flow, now, longest, &mut self.piece) {
                self.ahead = Ahead::Restart;
                return Err(self.collapsed(collapse));
            }
            self.on_watch.iter().for_each(|&index| self.lookouts[index].false_stops = 0);
        }
        let mut next = self.piece.end;
        self.ahead = Ahead::Clear;
        for &index in &self.on_watch {
            let (watch, lookout) = (&mode.watches[index], self.lookouts[index]);
            if !lookout.zone.holds_all(flow.bounds(watch, &self.piece))
                && let Some(time) = locate::first_exit(
                    &mut flow,
                    watch,
                    lookout,
                    &self.piece,
                    (now, next),
                    self.limits.step,
                )
            {
                (next, self.ahead) = (time, Ahead::Stop { time, watch: index });
            }
        }
        Ok(next)
    }

    fn collapsed(&self, Collapse { state, rate }: Collapse) -> Halt {
        let state = self.mode().flows[state].0;
        let name = quoted(self.model.variables.state_name(state));
        if rate.is_nan() && self.values[state].abs() < 1e150 {
            self.halt(
                HaltCause::Numerical,
                "no value",
                &format!("the flow of {name} is NaN from here on"),
            )
        } else {
            self.halt(
                HaltCause::Numerical,
                "blow-up",
                &format!("{name} or its rate grows without bound"),
            )
        }
    }

    fn check_pace(&mut self) -> Result<(), Halt> {
        self.work.0 += 1;
        if self.work.0 < STRETCH {
            return Ok(());
        }
        let mean_step = (self.time() - self.work.1) / STRETCH as f64;
        if self.limits.horizon - self.time() > mean_step * MOST_STEPS {
            let steps = format!(
                "the solver is down to steps of {}",
                words::exact(words::rounded(mean_step, 2))
            );
            let why = if self.mode().rate_switches.is_empty() {
                format!("{steps}; the flow is too fast for this duration")
            } else {
                format!(
                    "{steps}; if a condition in the flow chatters, give it hysteresis or a mode of its own"
                )
            };
            return Err(self.halt(HaltCause::Numerical, "no progress", &why));
        }
        self.work = (0, self.time());
        Ok(())
    }
}
