//! Sets of states, and how actions and trajectories move them.

use std::collections::BTreeSet;

use super::closure::{MOST_STATES, closure, open_transitions};
use super::trajectory::{Role, Sample, Trajectory, agree};
use crate::closeness::EXACT;
use crate::model::Model;
use crate::sim::{Limits, Run};
use crate::trace::Origin;
use crate::words::{self, exact};

/// No step is given, so the solver's limits take this share of the first trajectory for one.
const STEP_SHARE: f64 = 0.01;
/// A state is agile if it can wait this share of its time: clearly more than counts as no time.
const AGILE_WAIT: f64 = 4.0 * EXACT;

/// A set of states of one model, at one time.
#[derive(Debug, Clone)]
pub struct States<'m> {
    model: &'m Model,
    time: f64,
    inputs: Vec<f64>,
    /// For each output, the largest size that it has been observed to have.
    output_sizes: Vec<f64>,
    /// One paused run for each state.
    runs: Vec<Run<'m>>,
}

/// The index of a name, or a message that no `what` is called so.
fn index_of<'a>(
    what: &str,
    name: &str,
    names: impl Iterator<Item = &'a String> + Clone,
) -> Result<usize, String> {
    names.clone().position(|own| own == name).ok_or_else(|| words::unknown(what, name, names))
}

impl<'m> States<'m> {
    /// Whether there is no state, because the model does not have the trace.
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// The modes that the states are in. Those of parts have names such as `control.saturated`.
    pub fn modes(&self) -> BTreeSet<&'m str> {
        let names = &self.model.mode_names;
        self.runs.iter().flat_map(Run::modes).map(|mode| names[mode].as_str()).collect()
    }

    /// The states at time 0, with the inputs that the `first` trajectory starts with. Other inputs,
    /// and parameters that are not `given`, are nominal.
    pub(super) fn start(
        model: &'m Model,
        given: &[(&str, f64)],
        first: Option<&Trajectory>,
    ) -> Result<Self, String> {
        let interface = &model.interface;
        let mut parameters: Vec<f64> =
            interface.parameters.iter().map(|parameter| parameter.nominal).collect();
        for &(name, value) in given {
            let names = interface.parameters.iter().map(|parameter| &parameter.name);
            parameters[index_of("ranged parameter", name, names)?] = value;
        }
        let mut states = Self {
            model,
            time: 0.0,
            inputs: interface.inputs.iter().map(|input| input.nominal).collect(),
            output_sizes: vec![0.0; interface.outputs.len()],
            runs: Vec::new(),
        };
        let inputs = first.iter().flat_map(|first| first.samples_of(Role::Input));
        for sample in inputs.filter(|sample| sample.time <= 0.0) {
            states.set_input(sample)?;
        }
        let duration = first.map(|first| first.duration).filter(|duration| duration.is_normal());
        let limits = Limits::new(STEP_SHARE * duration.unwrap_or(1.0).abs(), 0.0);
        let mut run = Run::new(model, &parameters, &states.inputs, limits)
            .map_err(|halt| halt.to_string())?;
        run.pause();
        states.runs.push(run);
        Ok(states.advanced_to(0.0))
    }

    /// The states that an action leads to, from those that enable it.
    pub(super) fn after_action(mut self, action: &str) -> Result<Self, String> {
        let model = self.model;
        let interface = &model.interface;
        let names = interface.input_actions.iter().chain(&interface.output_actions);
        let (_, origin) =
            interface.action(action).ok_or_else(|| words::unknown("action", action, names))?;
        for mut run in std::mem::take(&mut self.runs) {
            let edges = match origin {
                Origin::System => run.output_edges(action),
                Origin::Tester => run.input_edges(action),
            };
            for edge in edges {
                let mut branch = run.clone();
                if branch.fire(&edge, &mut ()).is_ok() {
                    branch.pause();
                    self.runs.push(branch);
                }
            }
        }
        let now = self.time;
        Ok(self.advanced_to(now))
    }

    /// The states at the end of a trajectory, of the runs whose outputs agree with it.
    pub(super) fn after_trajectory(mut self, trajectory: &Trajectory) -> Result<Self, String> {
        let start = self.time;
        let duration = trajectory.duration;
        let is_within = |time: &f64| time.is_finite() && (0.0..=duration).contains(time);
        if let Some(time) = trajectory.times().find(|time| !is_within(time)) {
            return Err(format!(
                "{} is not a time in a trajectory of {}",
                exact(time),
                exact(duration)
            ));
        }
        for sample in &trajectory.samples {
            self = self.advanced_to(start + sample.time);
            match sample.role {
                Role::Input => self.set_input(sample)?,
                Role::Output => self.retain_agreeing(sample)?,
            }
        }
        Ok(self.advanced_to(start + duration))
    }

    fn set_input(&mut self, sample: &Sample) -> Result<(), String> {
        let names = self.model.interface.inputs.iter().map(|input| &input.name);
        self.inputs[index_of("input", &sample.name, names)?] = sample.value;
        // A tick reads the inputs that hold from its instant, so those that took it were too early.
        if self.runs.iter().any(Run::awaits_tick) {
            self.runs.retain(Run::awaits_tick);
        }
        for run in &mut self.runs {
            run.set_inputs(&self.inputs);
            run.pause();
        }
        Ok(())
    }

    /// Drops the states in which an output does not have the sample's value.
    fn retain_agreeing(&mut self, sample: &Sample) -> Result<(), String> {
        let names = self.model.interface.outputs.iter().map(|output| &output.name);
        let output = index_of("output", &sample.name, names)?;
        let size = &mut self.output_sizes[output];
        if sample.value.is_finite() {
            *size = size.max(sample.value.abs());
        }
        self.runs.retain_mut(|run| agree(run.outputs()[output], sample.value, *size));
        Ok(())
    }

    /// The output actions that any of the states enables.
    pub(super) fn output_actions(&self) -> BTreeSet<String> {
        let open = self.runs.iter().flat_map(open_transitions);
        open.filter_map(|transition| self.model.transitions[transition].action_name())
            .map(str::to_owned)
            .collect()
    }

    /// Whether time can pass in any of the states.
    pub(super) fn is_agile(&self) -> bool {
        !self.clone().advanced_to(self.time + AGILE_WAIT * self.time.max(EXACT)).is_empty()
    }

    /// The distinct trajectories under the inputs of `stimulus`, with all outputs at each of its times.
    pub(super) fn trajectories(&self, stimulus: &Trajectory) -> Result<Vec<Trajectory>, String> {
        let mut times: Vec<f64> = stimulus.times().collect();
        times.dedup();
        let inputs = stimulus.samples_of(Role::Input).cloned().collect();
        let mut found = vec![Trajectory { duration: stimulus.duration, samples: inputs }];
        // Each trajectory so far goes on in as many ways as its states have outputs at the next time.
        for time in times {
            for known in std::mem::take(&mut found) {
                for mut run in self.clone().after_trajectory(&known.before(time))?.runs {
                    let mut longer = known.clone();
                    for (output, &value) in self.model.interface.outputs.iter().zip(run.outputs()) {
                        longer = longer.output(time, &output.name, value);
                    }
                    if found.len() < MOST_STATES && !found.iter().any(|other| longer.is_like(other))
                    {
                        found.push(longer);
                    }
                }
            }
        }
        Ok(found)
    }

    /// All states at `time` that waiting and hidden transitions lead to.
    fn advanced_to(self, time: f64) -> Self {
        Self { time, runs: closure(self.model, self.runs, time), ..self }
    }
}
