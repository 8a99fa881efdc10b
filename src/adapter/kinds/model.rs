//! A model file as a system.

use std::ops::Range;
use std::sync::Arc;

use crate::adapter::fault::Fault;
use crate::adapter::io::Io;
use crate::adapter::sut::Sut;
use crate::model::Model;
use crate::sim::{Change, Choices, Halt, Jump, Limits, Recorder, Run, Simulation};
use crate::trace::{Grid, Interface, Origin, Variable};
use crate::words::{self, quoted};

/// A model, wired by name to a campaign's interface.
#[derive(Debug, Clone)]
pub struct ModelAdapter {
    pub model: Arc<Model>,
    pub choices: Choices,
    pub limits: Limits,
    /// For each of the model's ranged parameters and inputs, its place in the interface.
    parameters: Vec<Option<usize>>,
    inputs: Vec<usize>,
    /// For each output of the interface, its place in the model.
    pub outputs: Vec<usize>,
}

impl ModelAdapter {
    /// Matches the model's variables to the interface's by name. Every input of the model and every
    /// output of the interface must have a match. A parameter with none keeps its nominal value.
    pub fn new(
        model: Model,
        interface: &Interface,
        choices: Choices,
        limits: Limits,
    ) -> Result<Self, String> {
        let own = &model.interface;
        let find = |variables: &[Variable], name: &str| {
            variables.iter().position(|variable| variable.name == name)
        };
        let inputs = own.inputs.iter().map(|input| {
            find(&interface.inputs, &input.name).ok_or_else(|| {
                format!(
                    "the model has an input {}, which the specification does not",
                    quoted(&input.name)
                )
            })
        });
        let outputs = interface.outputs.iter().map(|output| {
            let names = own.outputs.iter().map(|output| &output.name);
            let missing = || {
                format!(
                    "the model lacks the specification's output {}; it has: {}",
                    quoted(&output.name),
                    words::list(names.clone())
                )
            };
            own.outputs.iter().position(|own| own.name == output.name).ok_or_else(missing)
        });
        let inputs = inputs.collect::<Result<_, _>>()?;
        let outputs = outputs.collect::<Result<_, _>>()?;
        let parameters = own
            .parameters
            .iter()
            .map(|parameter| find(&interface.parameters, &parameter.name))
            .collect();
        Ok(Self { model: Arc::new(model), choices, limits, parameters, inputs, outputs })
    }

    /// A run at time 0, from values in the interface's order.
    pub fn begin(&self, parameters: &[f64], inputs: &[f64]) -> Result<Run<'_>, Halt> {
        let mut own_inputs = Vec::new();
        self.own_inputs(inputs, &mut own_inputs);
        self.begin_with(parameters, &own_inputs)
    }

    /// As [`Self::begin`], with the inputs in the model's order.
    pub(super) fn begin_with(&self, parameters: &[f64], inputs: &[f64]) -> Result<Run<'_>, Halt> {
        let own = self.parameters.iter().zip(&self.model.interface.parameters);
        let parameters: Vec<f64> =
            own.map(|(place, own)| place.map_or(own.nominal, |place| parameters[place])).collect();
        Run::new(&self.model, &parameters, inputs, self.limits)
    }

    /// Puts the interface's `inputs` into `own`, in the model's order.
    pub fn own_inputs(&self, inputs: &[f64], own: &mut Vec<f64>) {
        own.clear();
        own.extend(self.inputs.iter().map(|&place| inputs[place]));
    }

    /// As [`Self::own_inputs`], given only the first of the interface's inputs. The others stay.
    pub(super) fn copy_shared_inputs(&self, inputs: &[f64], own: &mut [f64]) {
        for (own, &place) in own.iter_mut().zip(&self.inputs) {
            *own = inputs.get(place).copied().unwrap_or(*own);
        }
    }

    /// Records `boundaries` for as long as the solver's dense output gives them. Returns the first
    /// that it has not recorded. See [`Run::dense_output`].
    pub(super) fn dense_output(
        &self,
        simulation: &mut Simulation<'_>,
        grid: Grid,
        Range { start, end }: Range<usize>,
        io: &mut Io,
    ) -> usize {
        let boundaries = start..end.min(simulation.next_planned_boundary(grid));
        simulation.run.dense_output(grid, boundaries, |_| false, &self.outputs, &mut io.trace)
    }

    /// The model's outputs in the interface's order.
    pub fn shown<'a>(&'a self, own: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        self.outputs.iter().map(|&place| own[place])
    }

    pub fn instantiate(&self) -> ModelSut<'_> {
        ModelSut { adapter: self, simulation: None, inputs: Vec::new() }
    }
}

/// A running model. It has no simulation until it is reset.
pub struct ModelSut<'a> {
    adapter: &'a ModelAdapter,
    simulation: Option<Simulation<'a>>,
    inputs: Vec<f64>,
}

/// Writes jumps into the trace at their own times.
pub(super) struct TraceRecorder<'a> {
    pub adapter: &'a ModelAdapter,
    pub io: &'a mut Io,
}

impl TraceRecorder<'_> {
    pub fn set_outputs(&mut self, own: &[f64]) {
        self.adapter
            .shown(own)
            .enumerate()
            .for_each(|(output, value)| self.io.set_at(output, value));
    }
}

impl Recorder for TraceRecorder<'_> {
    fn jump(&mut self, jump: Jump<'_>) {
        self.set_outputs(jump.before);
        self.io.trace.push_before_event(jump.time, &self.io.outputs);
        self.set_outputs(jump.after);
        if matches!(jump.transition.action, Some((_, Origin::Tester))) {
            self.io.input_action = None;
        }
        self.io.trace.push_event(jump.time, &self.io.outputs, jump.transition.action.as_ref());
    }

    fn change(&mut self, change: Change<'_>) {
        if change.affects(self.adapter.outputs.iter().copied()) {
            self.set_outputs(change.before);
            self.io.trace.push_before_event(change.time, &self.io.outputs);
            self.set_outputs(change.after);
            self.io.trace.push_change(change.time, &self.io.outputs);
        }
    }
}

impl<'a> ModelSut<'a> {
    /// The first boundary at which something may happen in it.
    pub fn quiet_until(&mut self, grid: Grid) -> usize {
        self.simulation.as_mut().map_or(0, |simulation| {
            grid.end_before(simulation.run.quiet_until(|_| false))
                .min(simulation.next_planned_boundary(grid))
        })
    }

    /// Records the boundaries from `start` on, for as long as the solver's dense output gives them
    /// and at most up to `end`. Returns the first that it has not recorded. See [`Run::dense_output`].
    pub fn dense_output(&mut self, grid: Grid, start: usize, end: usize, io: &mut Io) -> usize {
        self.simulation
            .as_mut()
            .map_or(start, |simulation| self.adapter.dense_output(simulation, grid, start..end, io))
    }

    /// Makes a call on the simulation, and records its jumps and the outputs at its end.
    fn record(
        &mut self,
        io: &mut Io,
        call: impl FnOnce(&mut Simulation<'a>, &[f64], &mut TraceRecorder<'_>) -> Result<(), Halt>,
    ) -> Result<(), Fault> {
        let simulation =
            self.simulation.as_mut().ok_or_else(|| Fault::protocol("the model was not reset"))?;
        let mut recorder = TraceRecorder { adapter: self.adapter, io };
        let result = call(simulation, &self.inputs, &mut recorder);
        recorder.set_outputs(simulation.run.outputs());
        io.delays_used = simulation.delays_used();
        result.map_err(|halt| Fault::halted(&halt))
    }
}

impl Sut for ModelSut<'_> {
    fn reset(&mut self, io: &mut Io) -> Result<(), Fault> {
        let run =
            self.adapter.begin(&io.parameters, &io.inputs).map_err(|halt| Fault::halted(&halt))?;
        self.simulation = Some(Simulation::new(run, self.adapter.choices, &io.delays));
        self.record(io, |simulation, _, recorder| simulation.settle(recorder))
    }

    fn step(&mut self, _: f64, io: &mut Io) -> Result<(), Fault> {
        self.adapter.own_inputs(&io.inputs, &mut self.inputs);
        self.record(io, |simulation, inputs, recorder| {
            simulation.step(inputs, recorder.io.end, recorder)
        })
    }

    fn action(&mut self, name: &str, io: &mut Io) -> Result<(), Fault> {
        self.record(io, |simulation, _, recorder| simulation.send(name, recorder).map(drop))
    }
}
