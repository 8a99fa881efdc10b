//! Lets time pass, from one event to the next.

use super::{Ahead, FIRST_STEP, HybridState, ON_BOUNDARY, Reached};
use crate::expr::Switch;
use crate::model::Threshold;
use crate::sim::frozen_flow::FrozenFlow;
use crate::sim::halt::{Halt, HaltCause};
use crate::sim::locate;
use crate::sim::solver::StepFailure;
use crate::words::{exact, quoted, rounded};

/// Times within this fraction of each other are recorded as one. Leaving a limit takes a few
/// rounding errors, which a trace need not show.
const SAME_INSTANT: f64 = 256.0 * f64::EPSILON;
/// A step may be this many times as long as the flow has run since its last restart. Work beyond
/// the next restart is wasted, and restarts that were recent are likely to come again.
const LOOK_AHEAD: f64 = 4.0;
/// The square of a state this large is about to overflow, so a NaN then comes from a blow-up.
const HUGE: f64 = 1e150;

impl HybridState<'_> {
    /// Lets time pass until `until` or the next event. While the invariant is broken, the end of
    /// each solver step counts as an event. It halts if the flow cannot be integrated.
    pub fn flow(&mut self, until: f64) -> Result<Reached, Halt> {
        while self.time() < until {
            let next = self.look_ahead()?;
            if let Ahead::Event { function, .. } = self.ahead
                && self.belongs_on_boundary(function, next, until)
            {
                self.move_to(next, until);
                self.set_time(until);
                if next != until {
                    self.ahead = Ahead::Restart;
                }
                self.handle_event(function);
                return Ok(Reached::Event);
            }
            if next > until {
                self.move_to(until, until);
                break;
            }
            let is_same_instant = next < until
                && next - self.recorded_time <= SAME_INSTANT * self.limits.time_scale(next);
            self.move_to(next, if is_same_instant { self.recorded_time } else { next });
            if let Ahead::Event { function, .. } = self.ahead {
                self.handle_event(function);
                return Ok(Reached::Event);
            }
            if !self.invariant_holds() {
                return Ok(Reached::Event);
            }
        }
        Ok(Reached::Goal)
    }

    /// A limit that is reached within rounding of a boundary is reached on it. Otherwise chance
    /// would decide whether that comes before or after the inputs there. Leaving a limit comes
    /// after them.
    fn belongs_on_boundary(&self, function: usize, time: f64, boundary: f64) -> bool {
        let function = &self.mode().event_functions[function];
        let is_leaving =
            function.switch == Switch::Sign && self.registers.frozen[function.node] == 0.0;
        (time - boundary).abs() <= ON_BOUNDARY * boundary && !is_leaving
    }

    /// Moves along the piece to `time`, which a trace is to show as `recorded_time`.
    pub(super) fn move_to(&mut self, time: f64, recorded_time: f64) {
        for (&(state, _), new) in self.mode().flows.iter().zip(self.piece.approximate_at(time)) {
            // A state at rest keeps the error with which it arrived.
            let kept_error = self.errors[state] - (new.value - self.values[state]).abs();
            self.values[state] = new.value;
            self.errors[state] = new.error.max(kept_error);
        }
        self.set_time(time);
        self.recorded_time = recorded_time;
        self.registers_are_current = false;
        if self.slide.is_some() {
            self.allow_for_drift();
        }
    }

    /// Freezes the switches again at an event that this function has raised.
    fn handle_event(&mut self, function: usize) {
        // The event counts as false until the switch is seen to have flipped.
        let monitor = &mut self.monitors[function];
        monitor.false_events = monitor.false_events.saturating_add(1);
        self.snap_to_threshold(function);
        self.note_suspects(function);
        self.freeze_switches(self.mode().updates.as_ref().map(|updates| &updates.after_flow));
        self.catch_chatter(function);
    }

    /// Puts a state that has reached a level exactly on it, so that `sqrt(h)` has a value at h = 0.
    fn snap_to_threshold(&mut self, function: usize) {
        let Some(threshold @ Threshold { state, .. }) =
            self.mode().event_functions[function].threshold
        else {
            return;
        };
        let level = threshold.level_in(&self.registers.frozen);
        let range = self.monitors[function].range;
        let is_arriving = range.low == 0.0 || range.high == 0.0;
        if is_arriving && (self.values[state] - level).abs() <= self.errors[state] {
            self.values[state] = level;
        }
    }

    /// The time of the next event or, if that is sooner, the end of the piece. It takes a solver
    /// step if the piece is used up or no longer valid.
    pub(super) fn look_ahead(&mut self) -> Result<f64, Halt> {
        let is_used_up = self.time() >= self.piece.end;
        match self.ahead {
            Ahead::Event { time, .. } => return Ok(time),
            Ahead::Clear if !is_used_up => return Ok(self.piece.end),
            _ => {}
        }
        if let Err(mean_step) = self.progress.count(self.time(), self.limits.horizon) {
            return Err(self.no_progress(mean_step));
        }
        self.registers_are_current = false;
        if self.ahead == Ahead::Restart || is_used_up {
            self.take_step()?;
        }
        let next = self.find_event();
        self.feed_delays(next)?;
        Ok(next)
    }

    /// Replaces the piece by one that starts now.
    fn take_step(&mut self) -> Result<(), Halt> {
        if self.slide.is_some() || !self.tangle.is_empty() {
            self.check_surfaces()?;
        }
        let now = self.time();
        if self.ahead == Ahead::Restart {
            self.restarted_at = now;
        }
        let longest = FIRST_STEP * self.limits.step + LOOK_AHEAD * (now - self.restarted_at);
        let longest = longest.min(self.room_before_arrival());
        let stepped = match self.slide {
            None => self.step_with_frozen_switches(longest),
            Some(_) => self.step_along_surfaces(longest),
        };
        if let Err(failure) = stepped {
            self.ahead = Ahead::Restart;
            return Err(self.step_failed(failure));
        }
        for &function in &self.active {
            self.monitors[function].false_events = 0;
        }
        Ok(())
    }

    fn step_with_frozen_switches(&mut self, longest: f64) -> Result<(), StepFailure> {
        let now = self.time();
        let mode = self.mode();
        let mut flow = FrozenFlow::new(self.model, mode, self.tolerance, &mut self.registers);
        if self.ahead == Ahead::Restart {
            let states = mode.flows.iter().map(|&(state, _)| self.values[state]);
            self.solver.restart(&mut flow, now, states);
        }
        self.solver.advance(&mut flow, now, longest, &mut self.piece)
    }

    /// Searches the rest of the piece, and returns the time of its first event or else of its end.
    fn find_event(&mut self) -> f64 {
        if self.slide.is_some() {
            return self.find_event_along_surfaces();
        }
        let now = self.time();
        let mode = self.mode();
        let piece = &self.piece;
        let mut flow = FrozenFlow::new(self.model, mode, self.tolerance, &mut self.registers);
        let mut next = piece.end;
        self.ahead = Ahead::Clear;
        for &index in &self.active {
            let function = &mode.event_functions[index];
            let monitor = self.monitors[index];
            if monitor.range.contains_all(flow.bounds(function, piece)) {
                continue;
            }
            let event = locate::first_event(
                &mut flow,
                function,
                monitor,
                piece,
                now..next,
                self.limits.step,
            );
            if let Some(time) = event {
                next = time;
                self.ahead = Ahead::Event { time, function: index };
            }
        }
        next
    }

    fn step_failed(&self, failure: StepFailure) -> Halt {
        let (state, _) = self.mode().flows[failure.state];
        let name = quoted(self.model.variables.state_name(state));
        if failure.rate.is_nan() && self.values[state].abs() < HUGE {
            let why = format!("the flow of {name} is NaN from here on");
            self.halt(HaltCause::Numerical, "no value", &why)
        } else {
            let why = format!("{name} or its rate grows without bound");
            self.halt(HaltCause::Numerical, "blow-up", &why)
        }
    }

    fn no_progress(&self, mean_step: f64) -> Halt {
        let advice = if self.mode().rates.switches.is_empty() {
            "the flow is too fast for this duration"
        } else {
            "if a condition in the flow flips too often, give it hysteresis or a mode of its own"
        };
        let step = exact(rounded(mean_step, 2));
        let why = format!("the solver is down to steps of {step}; {advice}");
        self.halt(HaltCause::Numerical, "no progress", &why)
    }
}
