//! Runs a loop: simulates its model, and steps its other parts at their ticks.

use std::collections::VecDeque;

use super::definition::{LoopAdapter, OutputTiming};
use super::part::{Row, RunningPart, Stepped};
use super::recorder::{Delivery, LoopRecorder};
use crate::adapter::fault::{Fault, FaultKind};
use crate::adapter::io::Io;
use crate::adapter::kinds::model::TraceRecorder;
use crate::adapter::sut::Sut;
use crate::model::Occasion;
use crate::sim::{Halt, Run, Simulation};
use crate::trace::Grid;
use crate::words::quoted;

/// Parts that send one another more actions than this at one instant would never stop.
const MOST_DELIVERIES_AT_ONCE: usize = 10_000;

/// A running loop. It has no simulation until it is reset.
pub struct LoopSut<'a> {
    adapter: &'a LoopAdapter,
    simulation: Option<Simulation<'a>>,
    parts: Vec<RunningPart<'a>>,
    /// The model's inputs: the loop's own, and then the outputs of the parts.
    inputs: Vec<f64>,
    /// The first boundary at which a part is still to be stepped.
    next_tick: usize,
    deliveries: VecDeque<Delivery>,
    /// The time of the last delivery, and how many there were at that time.
    delivered: (f64, usize),
}

impl<'a> LoopSut<'a> {
    /// `systems` has one for each of the adapter's parts.
    pub fn new(
        adapter: &'a LoopAdapter,
        systems: impl Iterator<Item = Box<dyn Stepped + 'a>>,
    ) -> Self {
        let parts = adapter.parts.iter().zip(systems);
        Self {
            adapter,
            simulation: None,
            parts: parts.map(|(part, system)| RunningPart::new(part, system)).collect(),
            inputs: vec![0.0; adapter.model.model.interface.inputs.len()],
            next_tick: 0,
            deliveries: VecDeque::new(),
            delivered: (0.0, 0),
        }
    }

    /// The ends of its parts' logs.
    pub fn log(&self) -> String {
        self.parts.iter().map(RunningPart::log).collect()
    }

    /// As for a model, and at most up to the next tick or event of a part.
    pub fn dense_output(&mut self, grid: Grid, start: usize, end: usize, io: &mut Io) -> usize {
        let end = self.next_event().map_or(end, |(_, time)| end.min(grid.end_before(time)));
        self.simulation.as_mut().map_or(start, |simulation| {
            self.adapter.model.dense_output(simulation, grid, start..end.min(self.next_tick), io)
        })
    }

    fn run(&mut self) -> Result<&mut Run<'a>, Fault> {
        self.simulation.as_mut().map(|simulation| &mut simulation.run).ok_or_else(not_reset)
    }

    /// Makes a call on the simulation, and records what fires in it.
    fn record<T>(
        &mut self,
        io: &mut Io,
        call: impl FnOnce(&mut Simulation<'a>, &mut LoopRecorder<'_>) -> Result<T, Halt>,
    ) -> Result<T, Fault> {
        let simulation = self.simulation.as_mut().ok_or_else(not_reset)?;
        let result =
            call(simulation, &mut LoopRecorder::new(self.adapter, io, &mut self.deliveries));
        io.delays_used = simulation.delays_used();
        result.map_err(|halt| self.halted(&halt))
    }

    /// A part's output that is no number is the likely cause of a halt, so the fault names it.
    fn halted(&self, halt: &Halt) -> Fault {
        let fault = Fault::halted(halt);
        for part in &self.adapter.parts {
            for (output, &place) in part.interface.outputs.iter().zip(&part.place.outputs) {
                let value = self.inputs[place];
                if !value.is_finite() {
                    let name = quoted(&part.place.name);
                    let cause =
                        format!("the part {name} gave {value} for {}", quoted(&output.name));
                    return Fault::new(fault.kind(), format!("{cause}, and then: {fault}"))
                        .or_at(halt.time);
                }
            }
        }
        fault
    }

    /// Starts the model afresh, on the outputs that the parts have given so far.
    fn restart_model(&mut self, io: &Io) -> Result<(), Fault> {
        let model = &self.adapter.model;
        let run = model.begin_with(&io.parameters, &self.inputs).map_err(|h| self.halted(&h))?;
        self.simulation = Some(Simulation::new(run, model.choices, &io.delays));
        Ok(())
    }

    /// Lets time pass until `until`, and stops on the way for each action that reaches a part.
    fn advance(&mut self, until: f64, io: &mut Io) -> Result<(), Fault> {
        loop {
            self.record(io, |simulation, recorder| simulation.advance(until, recorder))?;
            if self.deliveries.is_empty() {
                return Ok(());
            }
            self.deliver_actions(io)?;
        }
    }

    /// Fires all that is to fire at this instant.
    fn settle(&mut self, io: &mut Io) -> Result<(), Fault> {
        let now = self.run()?.time();
        self.advance(now, io)
    }

    /// Sends the parts the actions that have reached them, and those that their answers lead to.
    fn deliver_actions(&mut self, io: &mut Io) -> Result<(), Fault> {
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
    fn take_outputs(&mut self, occasion: Occasion, io: &mut Io) -> Result<(), Fault> {
        let simulation = self.simulation.as_mut().ok_or_else(not_reset)?;
        simulation.run.set_part_outputs(&self.inputs, occasion);
        if occasion == Occasion::Jump {
            self.show_outputs(io)?;
            io.amend_last_row();
        }
        Ok(())
    }

    /// Takes a row's action, if it has one. Returns `Jump` if that made one, or else `Tick`.
    fn take_action(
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
    fn take_actions(&mut self, part: usize, occasion: Occasion, io: &mut Io) -> Result<(), Fault> {
        while let Some(row) = self.parts[part].next_row()? {
            self.take_action(&row, occasion, io)?;
        }
        Ok(())
    }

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
    fn next_event(&self) -> Option<(usize, f64)> {
        let parts = self.parts.iter().enumerate();
        let events = parts.filter_map(|(index, part)| Some((index, part.next_event_time()?)));
        events.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Lets time pass up to each event that a part has in this step, and takes it there.
    fn take_events(&mut self, io: &mut Io) -> Result<(), Fault> {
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
    fn tick(&mut self, io: &mut Io) -> Result<(), Fault> {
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
    fn end_periods(&mut self, io: &mut Io) -> Result<(), Fault> {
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

    fn take_all_actions(&mut self, io: &mut Io) -> Result<(), Fault> {
        for part in 0..self.parts.len() {
            if !self.parts[part].is_ahead {
                self.take_actions(part, Occasion::Jump, io)?;
                self.deliver_actions(io)?;
            }
        }
        self.settle(io)
    }

    fn hold_inputs(&mut self) -> Result<(), Fault> {
        self.simulation.as_mut().ok_or_else(not_reset)?.run.set_inputs(&self.inputs);
        Ok(())
    }

    fn show_outputs(&mut self, io: &mut Io) -> Result<(), Fault> {
        TraceRecorder { adapter: &self.adapter.model, io }.set_outputs(self.run()?.outputs());
        Ok(())
    }
}

fn not_reset() -> Fault {
    Fault::protocol("the loop was not reset")
}

impl Sut for LoopSut<'_> {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        self.next_tick = 0;
        self.deliveries.clear();
        self.delivered = (0.0, 0);
        self.inputs.fill(0.0);
        self.adapter.model.copy_shared_inputs(&io.inputs, &mut self.inputs);
        // A part's first outputs may be in the model's initial values, and so in the next part's inputs.
        self.restart_model(io)?;
        for &part in &self.adapter.reset_order {
            let simulation = self.simulation.as_mut().ok_or_else(not_reset)?;
            self.parts[part].reset(simulation.run.outputs(), self.adapter.model.limits.horizon)?;
            self.parts[part].write_outputs(&mut self.inputs);
            self.restart_model(io)?;
        }
        self.take_all_actions(io)?;
        self.show_outputs(io)
    }

    fn step(&mut self, _: f64, io: &mut Io) -> Result<(), Fault> {
        let grid = self.adapter.grid;
        self.adapter.model.copy_shared_inputs(&io.inputs, &mut self.inputs);
        self.hold_inputs()?;
        if io.start == grid.time(self.next_tick) {
            self.tick(io)?;
        }
        self.take_events(io)?;
        self.advance(io.end, io)?;
        if io.end == grid.time(self.next_tick) {
            self.end_periods(io)?;
        }
        self.show_outputs(io)
    }

    fn action(&mut self, name: &str, io: &mut Io) -> Result<(), Fault> {
        self.record(io, |simulation, recorder| simulation.send(name, recorder).map(drop))?;
        self.settle(io)?;
        self.show_outputs(io)
    }
}
