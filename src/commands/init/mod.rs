//! A first campaign, for `init`.

mod draft;
mod fmu;
mod trial;

use std::path::Path;

use super::lone_fmu::{DEFAULT_DURATION, is_fmu};
use crate::error::{Error, Result};
use crate::formats::yaml::scalar;
use crate::model::Model;
use draft::{Draft, TAU_IN_STEPS};

/// A model's run has a thousand steps, unless it has ticks.
const MODEL_STEP: f64 = DEFAULT_DURATION / 1000.0;
/// With a step for each tick, a run has enough of them for counters to fill, and is still quick.
const LEAST_STEPS: f64 = 100.0;
const MOST_STEPS: f64 = 10_000.0;

/// The model that is written if the user gives none.
pub const MODEL: &str = "\
# A first-order lag with an alarm. Put your own specification here.
inputs:
  u: { range: [0, 10] }
states: { x: 0 }
outputs: { y: x }
actions: { outputs: [ALARM] }
modes:
  normal: { flow: { x: u - x } }
  tripped: { flow: { x: -x } }
transitions:
  - { from: normal, to: tripped, action: ALARM, guard: u >= 9 }
";

/// The text of a campaign that tests the model or FMU at `path` against itself, and names it `name`.
/// An FMU is tried out. `notes` gets what the user should know of that.
pub fn campaign(path: &Path, name: &str, notes: &mut Vec<String>) -> Result<String> {
    if is_fmu(path) {
        return Ok(fmu::draft(path, name, notes)?.text());
    }
    let model = Model::load(path)?;
    let interface = &model.interface;
    if interface.outputs.is_empty() && interface.output_actions.is_empty() {
        return Err(Error::in_file(path, "it has no outputs, so there is nothing to judge"));
    }
    let system = format!("model: {}", scalar(name));
    let step = model.shortest_period().unwrap_or(MODEL_STEP);
    let duration = DEFAULT_DURATION.clamp(LEAST_STEPS * step, MOST_STEPS * step);
    Ok(Draft::new(system, interface, step, tau_in_steps(&model) * step, duration).text())
}

/// Code can keep exactly to a model that changes only at ticks, but reports an action at the end of its step.
fn tau_in_steps(model: &Model) -> f64 {
    if !model.is_discrete() {
        TAU_IN_STEPS
    } else if model.interface.output_actions.is_empty() {
        0.0
    } else {
        1.0
    }
}
