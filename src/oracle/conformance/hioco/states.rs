//! Sets of states, and how they move.

use std::collections::BTreeSet;

use super::trajectory::{Mark, Trajectory, agree};
use crate::closeness::EXACT;
use crate::model::Model;
use crate::sim::{Limits, Run};
use crate::trace::Origin;
use crate::words::{self, exact};

/// The most states in a set, and the most hidden transitions that are tried in one move.
const MOST_STATES: usize = 256;
const MOST_HIDDEN: usize = 100_000;

/// A set of states of one model, at one time.
#[derive(Debug, Clone)]
pub struct States<'m> {
    model: &'m Model,
    time: f64,
    inputs: Vec<f64>,
    /// For each output, the largest size that it has been seen to have.
    sizes: Vec<f64>,
    /// Each is paused.
    runs: Vec<Run<'m>>,
}

fn place<'a>(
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

    /// The modes that the states are in.
    pub fn modes(&self) -> BTreeSet<&'m str> {
        self.runs.iter().map(|run| self.model.modes[run.mode()].name.as_str()).collect()
    }

    pub(super) fn start(
        model: &'m Model,
        given: &[(&str, f64)],
        first: Option<&Trajectory>,
    ) -> Result<Self, String> {
        let interface = &model.interface;
        let mut parameters: Vec<f64> = interface.parameters.iter().map(|p| p.nominal).collect();
        for &(name, value) in given {
            parameters
                [place("ranged parameter", name, interface.parameters.iter().map(|p| &p.name))?] =
                value;
        }
        let inputs = interface.inputs.iter().map(|input| input.nominal).collect();
        let sizes = vec![0.0; interface.outputs.len()];
        let mut states = Self { model, time: 0.0, inputs, sizes, runs: Vec::new() };
        for mark in first.iter().flat_map(|first| first.marks(true)).filter(|mark| mark.time <= 0.0)
        {
            states.hold(mark)?;
        }
        let duration = first.map(|first| first.duration).filter(|duration| duration.is_normal());
        let limits = Limits::new(0.01 * duration.unwrap_or(1.0).abs(), 0.0);
        let mut run = Run::new(model, &parameters, &states.inputs, limits)
            .map_err(|halt| halt.to_string())?;
        run.pause();
        states.runs.push(run);
        Ok(states.at(0.0))
    }

    fn hold(&mut self, mark: &Mark) -> Result<(), String> {
        let input =
            place("input", &mark.name, self.model.interface.inputs.iter().map(|i| &i.name))?;
        self.inputs[input] = mark.value;
        Ok(())
    }

    pub(super) fn on(mut self, action: &str) -> Result<Self, String> {
        let (model, interface) = (self.model, &self.model.interface);
        let all = interface.input_actions.iter().chain(&interface.output_actions);
        let (_, origin) =
            interface.action(action).ok_or_else(|| words::unknown("action", action, all))?;
        for mut run in std::mem::take(&mut self.runs) {
            let is_open =
                |transition| run.moment().openings.iter().any(|o| o.transition == transition);
            let edges = match origin {
                Origin::System => model.modes[run.mode()]
                    .edges
                    .iter()
                    .filter(|e| {
                        is_open(e.transition)
                            && model.transitions[e.transition].action_name() == Some(action)
                    })
                    .collect(),
                Origin::Tester => run.input_edges(action),
            };
            for edge in edges {
                let mut branch = run.clone();
                if branch.fire(edge, &mut ()).is_ok() {
                    branch.pause();
                    self.runs.push(branch);
                }
            }
        }
        let now = self.time;
        Ok(self.at(now))
    }

    pub(super) fn along(mut self, trajectory: &Trajectory) -> Result<Self, String> {
        let (start, duration) = (self.time, trajectory.duration);
        let mut times = trajectory.marks.iter().map(|mark| mark.time).chain([duration]);
        if let Some(time) =
            times.find(|time| !(time.is_finite() && (0.0..=duration).contains(time)))
        {
            return Err(format!(
                "{} is not a time in a trajectory of {}",
                exact(time),
                exact(duration)
            ));
        }
        for mark in &trajectory.marks {
            self = self.at(start + mark.time);
            if mark.is_input {
                self.hold(mark)?;
                for run in &mut self.runs {
                    run.set_inputs(&self.inputs);
                    run.pause();
                }
            } else {
                let names = self.model.interface.outputs.iter().map(|output| &output.name);
                let output = place("output", &mark.name, names)?;
                let size = &mut self.sizes[output];
                *size = if mark.value.is_finite() { size.max(mark.value.abs()) } else { *size };
                self.runs.retain_mut(|run| agree(run.outputs()[output], mark.value, *size));
            }
        }
        Ok(self.at(start + duration))
    }

    pub(super) fn output_actions(&self) -> BTreeSet<String> {
        let openings = self.runs.iter().flat_map(|run| run.moment().openings);
        openings
            .filter_map(|o| self.model.transitions[o.transition].action_name())
            .map(str::to_owned)
            .collect()
    }

    pub(super) fn is_agile(&self) -> bool {
        !self.clone().at(self.time + 4.0 * EXACT * self.time.max(EXACT)).is_empty()
    }

    pub(super) fn trajectories(&self, stimulus: &Trajectory) -> Result<Vec<Trajectory>, String> {
        let mut times: Vec<f64> =
            stimulus.marks.iter().map(|mark| mark.time).chain([stimulus.duration]).collect();
        times.dedup();
        let inputs = stimulus.marks(true).cloned().collect();
        let mut found = vec![Trajectory { duration: stimulus.duration, marks: inputs }];
        // Each trajectory so far goes on in as many ways as its states have outputs at the next time.
        for time in times {
            for known in std::mem::take(&mut found) {
                let is_before = |mark: &&Mark| mark.time < time || time == 0.0;
                let marks = known
                    .marks
                    .iter()
                    .filter(is_before)
                    .filter(|m| m.time <= time)
                    .cloned()
                    .collect();
                for mut run in self.clone().along(&Trajectory { duration: time, marks })?.runs {
                    let outputs = self.model.interface.outputs.iter().zip(run.outputs());
                    let longer = outputs.fold(known.clone(), |t, (output, &value)| {
                        t.output(time, &output.name, value)
                    });
                    if found.len() < MOST_STATES && !found.iter().any(|other| longer.is_like(other))
                    {
                        found.push(longer);
                    }
                }
            }
        }
        Ok(found)
    }

    /// All states at `until` that time and hidden transitions lead to.
    fn at(mut self, until: f64) -> Self {
        let (model, slack) = (self.model, EXACT * until);
        let (mut waiting, mut tried) = (std::mem::take(&mut self.runs), 0);
        waiting.reverse();
        while let Some(mut run) = waiting.pop().filter(|_| self.runs.len() < MOST_STATES) {
            loop {
                let moment = run.moment();
                if moment.time >= until - slack {
                    let is_twin = |other: &Run<'_>| {
                        let open = |run: &Run<'_>| {
                            Vec::from_iter(run.moment().openings.iter().map(|o| o.transition))
                        };
                        run.is_like(other, 0.01 * EXACT) && open(&run) == open(other)
                    };
                    if self.runs.iter().any(is_twin) {
                        break;
                    }
                    self.runs.push(run.clone());
                }
                for opening in moment
                    .openings
                    .iter()
                    .filter(|o| model.transitions[o.transition].action.is_none())
                {
                    let mut branch = run.clone();
                    tried += 1;
                    if tried <= MOST_HIDDEN
                        && branch.resolve(Some(opening.transition), &mut ()).is_ok()
                    {
                        branch.pause();
                        waiting.push(branch);
                    }
                }
                // Just past `until` it looks only for what rounding has put off.
                let goal = if moment.time < until { until } else { until + slack };
                if moment.default_transition().is_some() || run.resolve(None, &mut ()).is_err() {
                    break;
                }
                match run.proceed(goal, f64::INFINITY, &mut ()) {
                    Ok(true) => {}
                    Ok(false) if goal == until && slack > 0.0 => run.pause(),
                    _ => break,
                }
            }
        }
        Self { time: until, ..self }
    }
}
