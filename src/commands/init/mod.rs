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

/// A model's run has a thousand steps.
const MODEL_STEP: f64 = DEFAULT_DURATION / 1000.0;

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
    let interface = Model::load(path)?.interface;
    if interface.outputs.is_empty() && interface.output_actions.is_empty() {
        return Err(Error::in_file(path, "it has no outputs, so there is nothing to judge"));
    }
    let system = format!("model: {}", scalar(name));
    let tau = TAU_IN_STEPS * MODEL_STEP;
    Ok(Draft::new(system, &interface, MODEL_STEP, tau, DEFAULT_DURATION).text())
}
