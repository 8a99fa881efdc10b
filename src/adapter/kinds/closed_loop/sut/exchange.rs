//! Passes actions and outputs between a loop's model and its other parts.

use super::{LoopSut, not_reset};
use crate::adapter::fault::{Fault, FaultKind};
use crate::adapter::io::Io;
use crate::adapter::kinds::closed_loop::part::Row;
use crate::adapter::kinds::closed_loop::recorder::Delivery;
use crate::model::Occasion;
use crate::words::quoted;

/// Parts that send one another more actions than this at one instant would never stop.
const MOST_DELIVERIES_AT_ONCE: usize = 10_000;

impl LoopSut<'_> {
    /// Lets time pass until `until`, and stops on the way for each action that reaches a part.
    pub(super) fn advance(&mut self, until: f64, io: &mut Io) -> Result<(), Fault> {
        loop {
            self.record(io, |simulation, recorder| simulation.advance(until, recorder))?;
            if self.deliveries.is_empty() {
                return Ok(());
            }
            self.deliver_actions(io)?;
        }
    }

    /// Fires all that is to fire at this instant.
    pub(super) fn settle(&mut self, io: &mut Io) -> Result<(), Fault> {
        let now = self.run()?.time();
        self.advance(now, io)
    }

    /// Sends the parts the actions that have reached them, and those that their answers lead to.
    pub(super) fn deliver_actions(&mut self, io: &mut Io) -> Result<(), Fault> {
        while let Some(Delivery { part, action, occasion }) = self.deliveries.pop_front() {
            self.count_delivery(part)?;
            self.parts[part].action(action)?;
            if self.parts[part].is_ahead {
                continue;
            }
            self.parts[part].write_outputs(&mut self.inputs);
            self.take_outputs(occasion, io)?;
            self.take_actions(part, occasion, io)?;
        }
        Ok(())
    }

    fn count_delivery(&mut self, part: usize) -> Result<(), Fault> {
        let now = self.run()?.time();
        let (time, count) = self.delivered;
        self.delivered = (now, if time == now { count + 1 } else { 1 });
        if self.delivered.1 <= MOST_DELIVERIES_AT_ONCE {
            return Ok(());
        }
        let name = quoted(&self.adapter.parts[part].place.name);
        let cause = format!(
            "Zeno behaviour: actions still reach the part {name} after {MOST_DELIVERIES_AT_ONCE} at one instant"
        );
        Err(Fault::new(FaultKind::Zeno, cause).or_at(now))
    }

    /// Gives the model the outputs that a part has written. They belong to what has just fired, so
    /// the row of a jump is amended to hold them.
    pub(super) fn take_outputs(&mut self, occasion: Occasion, io: &mut Io) -> Result<(), Fault> {
        let simulation = self.simulation.as_mut().ok_or_else(not_reset)?;
        simulation.run.set_part_outputs(&self.inputs, occasion);
        if occasion == Occasion::Jump {
            self.show_outputs(io)?;
            io.amend_last_row();
        }
        Ok(())
    }

    /// Takes a row's action, if it has one. Returns `Jump` if that made one, or else `Tick`.
    pub(super) fn take_action(
        &mut self,
        row: &Row<'_>,
        occasion: Occasion,
        io: &mut Io,
    ) -> Result<Occasion, Fault> {
        let Some(action) = row.action else { return Ok(Occasion::Tick) };
        self.record(io, |simulation, recorder| {
            simulation.run.take_part_action(action, occasion, recorder)
        })
    }

    /// Takes the actions of a part whose latest outputs the model already has.
    pub(super) fn take_actions(
        &mut self,
        part: usize,
        occasion: Occasion,
        io: &mut Io,
    ) -> Result<(), Fault> {
        while let Some(row) = self.parts[part].next_row()? {
            self.take_action(&row, occasion, io)?;
        }
        Ok(())
    }
}
