//! Steps a loop's parts at their ticks, and takes what they have done when its time comes.

use super::{LoopSut, not_reset};
use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::adapter::kinds::closed_loop::definition::OutputTiming;
use crate::model::Occasion;

impl LoopSut<'_> {
    /// Steps an immediate part, and takes each row of the step as a sampled transition. So those
    /// who hear an action read the outputs from before it.
    fn take_turn(&mut self, part: usize, io: &mut Io) -> Result<(), Fault> {
        self.step_part(part)?;
        while let Some(row) = self.parts[part].next_row()? {
            let occasion = self.take_action(&row, Occasion::Tick, io)?;
            self.parts[part].write_row(row.index, &mut self.inputs);
            self.take_outputs(occasion, io)?;
            self.deliver_actions(io)?;
        }
        Ok(())
    }

    /// Fires the sampled transitions before an automaton's. Each sees what the parts have answered
    /// to the actions of the earlier ones.
    fn tick_before(&mut self, automaton: usize, io: &mut Io) -> Result<(), Fault> {
        loop {
            self.record(io, |simulation, recorder| {
                simulation.run.tick_before(automaton, recorder)
            })?;
            if self.deliveries.is_empty() {
                return Ok(());
            }
            self.deliver_actions(io)?;
        }
    }

    /// The part that has the first event inside its period, and the time of that.
    pub(super) fn next_event(&self) -> Option<(usize, f64)> {
        let parts = self.parts.iter().enumerate();
        let events = parts.filter_map(|(index, part)| Some((index, part.next_event_time()?)));
        events.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Lets time pass up to each event that a part has in this step, and takes it there.
    pub(super) fn take_events(&mut self, io: &mut Io) -> Result<(), Fault> {
        while let Some((part, time)) = self.next_event()
            && time <= io.end
        {
            self.advance(time, io)?;
            let Some(row) = self.parts[part].next_row()? else { break };
            self.parts[part].write_row(row.index, &mut self.inputs);
            self.hold_inputs()?;
            if self.take_action(&row, Occasion::Jump, io)? != Occasion::Jump {
                self.show_outputs(io)?;
                io.row_at(time, None);
            }
            self.deliver_actions(io)?;
        }
        Ok(())
    }

    fn step_part(&mut self, part: usize) -> Result<(), Fault> {
        let simulation = self.simulation.as_mut().ok_or_else(not_reset)?;
        self.parts[part].step(simulation.run.outputs())
    }

    fn is_due(&self, part: usize, timing: OutputTiming) -> bool {
        let part = &self.parts[part];
        part.next_tick == self.next_tick && part.definition.timing == timing
    }

    /// Steps the parts that are due. A controller takes its turn among the model's sampled
    /// transitions. A plant reads its inputs when all of those have fired.
    pub(super) fn tick(&mut self, io: &mut Io) -> Result<(), Fault> {
        self.settle(io)?;
        if self.simulation.as_mut().is_some_and(|simulation| simulation.run.take_due_arrivals()) {
            self.settle(io)?;
        }
        for part in 0..self.parts.len() {
            if self.is_due(part, OutputTiming::AtTick) {
                self.tick_before(self.adapter.parts[part].place.automaton, io)?;
                self.take_turn(part, io)?;
            }
        }
        self.tick_before(self.adapter.model.model.automata.len(), io)?;
        self.record(io, |simulation, recorder| simulation.run.finish_tick(recorder))?;
        self.settle(io)?;
        for part in 0..self.parts.len() {
            if self.is_due(part, OutputTiming::AtEndOfPeriod) {
                self.step_part(part)?;
                self.parts[part].is_ahead = true;
            }
        }
        self.next_tick = self.parts.iter().map(|part| part.next_tick).min().unwrap_or(usize::MAX);
        Ok(())
    }

    /// Takes the outputs of the parts whose periods end now, all at once, and then their actions.
    pub(super) fn end_periods(&mut self, io: &mut Io) -> Result<(), Fault> {
        let mut has_any = false;
        for part in &mut self.parts {
            if part.is_ahead && part.next_tick == self.next_tick {
                part.is_ahead = false;
                part.write_outputs(&mut self.inputs);
                has_any = true;
            }
        }
        if !has_any {
            return Ok(());
        }
        self.hold_inputs()?;
        self.take_all_actions(io)
    }

    pub(super) fn take_all_actions(&mut self, io: &mut Io) -> Result<(), Fault> {
        for part in 0..self.parts.len() {
            if !self.parts[part].is_ahead {
                self.take_actions(part, Occasion::Jump, io)?;
                self.deliver_actions(io)?;
            }
        }
        self.settle(io)
    }
}
