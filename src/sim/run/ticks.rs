//! Takes the sampled transitions that are due at an instant.

use super::Run;
use crate::model::{Edge, TickOrder, Trigger};
use crate::sim::choice::Opening;
use crate::sim::clocks::is_inside_step;
use crate::sim::halt::{Halt, HaltCause};
use crate::sim::jump::Move;
use crate::sim::recording::{Recorder, Tick};

/// The most ticks in a run that get rows. Each takes about 60 bytes, and 16 more for each output.
const MAX_RECORDED_TICKS: usize = 5_000_000;

impl<'m> Run<'m> {
    /// Whether a tick at this instant is still wholly to come.
    pub fn awaits_tick(&self) -> bool {
        self.tick_progress.is_none() && self.clocks.any_is_due(self.time())
    }

    /// Fires the rest of the tick that is due. A run that always pauses does so before each
    /// transition with an action, which is then its only opening. Returns whether it has paused.
    pub(super) fn tick(&mut self, recorder: &mut dyn Recorder) -> Result<bool, Halt> {
        while let Some(edge) = self.next_of_tick() {
            let transition = edge.transition;
            if self.always_pauses && self.model().transitions[transition].action.is_some() {
                self.tick_progress.get_or_insert_default();
                self.openings =
                    vec![Opening { transition, urgent: true, fresh: true, closing: false }];
                return Ok(true);
            }
            self.fire(&Move::alone(edge), recorder)?;
        }
        self.tick_progress = None;
        self.clocks.pass(self.time());
        self.must_check_transitions |= self.blocked || self.always_pauses;
        Ok(false)
    }

    /// Gives rows to a tick that has just changed an output inside a step, so that no value is held
    /// unseen between two rows. It is called once the instant has settled, because a jump that the
    /// tick sets off shows the change in its own rows.
    pub(super) fn record_tick_inside_step(
        &mut self,
        recorder: &mut dyn Recorder,
    ) -> Result<(), Halt> {
        let time = self.state.recorded_time();
        let has_ticked = self.ticked_at == Some(time) && self.tick_progress.is_none();
        if !has_ticked || !is_inside_step(time, self.state.limits.step) || !recorder.keeps_rows() {
            return Ok(());
        }
        self.ticked_at = None;
        self.state.outputs(&mut self.outputs);
        let tick = Tick { time, before: &self.outputs_before, after: &self.outputs };
        if !tick.changes(0..self.outputs.len()) {
            return Ok(());
        }
        self.recorded_ticks += 1;
        if self.recorded_ticks > MAX_RECORDED_TICKS {
            let why = format!(
                "more than {MAX_RECORDED_TICKS} ticks inside steps change an output; shorten the run, or make the step the time between ticks"
            );
            return Err(self.state.halt(HaltCause::Numerical, "too many rows", &why));
        }
        recorder.tick(tick);
        Ok(())
    }

    /// The next transition of this tick that is enabled.
    pub(super) fn next_of_tick(&mut self) -> Option<&'m Edge> {
        let transitions = &self.model().transitions;
        let edges = &self.state.mode().tick_edges;
        let progress = self.tick_progress.unwrap_or_default();
        let tried = edges.partition_point(|edge| TickOrder::of(edge, transitions) < progress);
        let now = self.time();
        edges[tried..].iter().find(|edge| {
            let trigger = transitions[edge.transition].trigger;
            matches!(trigger, Trigger::Tick(clock) if self.clocks.is_due(clock, now))
                && self.state.accepts(edge)
        })
    }
}
