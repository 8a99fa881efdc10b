//! Takes the sampled transitions that are due at an instant.

use super::Run;
use crate::model::{Edge, TickOrder, Trigger};
use crate::sim::choice::Opening;
use crate::sim::halt::Halt;
use crate::sim::jump::Move;
use crate::sim::recording::Recorder;

impl<'m> Run<'m> {
    /// Whether a tick at this instant is still wholly to come.
    pub fn awaits_tick(&self) -> bool {
        self.tick_progress.is_none() && self.clocks.any_is_due(self.time())
    }

    /// Fires the rest of the tick that is due. A run that always pauses does so before each
    /// transition with an action, which is then its only opening. Returns whether it has paused.
    /// It stops early if the recorder holds time, so that the rest of the tick reads the answer.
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
            if recorder.holds_time() {
                return Ok(false);
            }
        }
        self.tick_progress = None;
        self.clocks.pass(self.time());
        self.must_check_transitions |= self.blocked || self.always_pauses;
        Ok(false)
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
