//! Runs a loop: simulates its model, and steps its other parts at their ticks.

mod exchange;
mod schedule;

use std::collections::VecDeque;

use super::definition::LoopAdapter;
use super::part::{RunningPart, Stepped};
use super::recorder::{Delivery, LoopRecorder};
use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::adapter::kinds::model::TraceRecorder;
use crate::adapter::sut::Sut;
use crate::sim::{Halt, Run, Simulation};
use crate::trace::Grid;
use crate::words::quoted;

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

    fn hold_inputs(&mut self) -> Result<(), Fault> {
        self.simulation.as_mut().ok_or_else(not_reset)?.run.set_inputs(&self.inputs);
        Ok(())
    }

    /// Sets the outputs. The run ends here if a part has asked for that by now.
    fn finish_call(&mut self, io: &mut Io) -> Result<(), Fault> {
        self.show_outputs(io)?;
        let mut ends = self.parts.iter().filter_map(|part| part.end.as_ref());
        let grid = self.adapter.grid;
        let Some(end) = ends.find(|end| grid.time(grid.index_from(end.time())) <= io.end) else {
            return Ok(());
        };
        io.end_call(Ok(()))?;
        Err(Fault::new(end.kind(), end).or_at(io.end))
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
            self.parts[part].reset(simulation.run.outputs(), io.test_end)?;
            self.parts[part].write_outputs(&mut self.inputs);
            self.restart_model(io)?;
        }
        self.take_all_actions(io)?;
        self.finish_call(io)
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
        self.finish_call(io)
    }

    fn action(&mut self, name: &str, io: &mut Io) -> Result<(), Fault> {
        self.record(io, |simulation, recorder| simulation.send(name, recorder).map(drop))?;
        self.settle(io)?;
        self.show_outputs(io)
    }
}
