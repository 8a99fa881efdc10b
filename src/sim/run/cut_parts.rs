//! Lets a part that is cut out of the model, and run from outside, take its turn in a tick.
//!
//! The owner of the run calls [`Run::tick_before`] for each such part, gives the run what the part
//! has done, and then calls [`Run::finish_tick`]. It must not let the run proceed in between.

use super::Run;
use crate::model::{Occasion, TickOrder};
use crate::sim::halt::Halt;
use crate::sim::jump::Move;
use crate::sim::recording::Recorder;

impl Run<'_> {
    /// Takes what comes out of the delays at this instant, which a tick is to read. Returns whether
    /// anything did; if so, the run must settle again before the tick.
    pub fn take_due_arrivals(&mut self) -> bool {
        let is_due = self.state.arrival_is_due();
        if is_due {
            self.take_arrivals();
        }
        is_due
    }

    /// Fires what is due at this instant's tick in the automata before this one. It stops early
    /// if the recorder holds time, and must then be called again.
    pub fn tick_before(
        &mut self,
        automaton: usize,
        recorder: &mut dyn Recorder,
    ) -> Result<(), Halt> {
        if !self.clocks.any_is_due(self.time()) {
            return Ok(());
        }
        let transitions = &self.model().transitions;
        while let Some(edge) = self.next_of_tick()
            && TickOrder::of(edge, transitions) < TickOrder::first_of(automaton)
        {
            self.fire(&Move::alone(edge), recorder)?;
            if recorder.holds_time() {
                return Ok(());
            }
        }
        self.tick_progress = self.tick_progress.max(Some(TickOrder::first_of(automaton)));
        Ok(())
    }

    /// Fires what is left of this instant's tick.
    pub fn finish_tick(&mut self, recorder: &mut dyn Recorder) -> Result<(), Halt> {
        if self.clocks.any_is_due(self.time()) {
            self.tick(recorder)?;
        }
        Ok(())
    }

    /// As [`Self::set_inputs`], for the inputs that stand for a part's outputs.
    pub fn set_part_outputs(&mut self, inputs: &[f64], occasion: Occasion) {
        if occasion == Occasion::Tick {
            self.begin_change();
        }
        self.set_inputs(inputs);
    }

    /// Takes the input action that stands for a part's output action. Returns `Jump` if that made
    /// one, or else `Tick`.
    pub fn take_part_action(
        &mut self,
        action: &str,
        occasion: Occasion,
        recorder: &mut dyn Recorder,
    ) -> Result<Occasion, Halt> {
        let Some(chosen) = self.input_edges(action).into_iter().next() else {
            return Ok(Occasion::Tick);
        };
        let is_seen = self.model().transitions[chosen.first.transition].action.is_some();
        if is_seen || occasion == Occasion::Jump {
            self.fire(&chosen, recorder)?;
            return Ok(Occasion::Jump);
        }
        let partners = self.partners(&chosen);
        self.fire_unseen_tick(chosen.first, &partners, recorder)?;
        Ok(Occasion::Tick)
    }
}
