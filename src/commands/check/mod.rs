//! `check`: what is wrong or doubtful in a model or a campaign, before any verdict is asked of it.

mod findings;
mod model_runs;
mod settings;
mod systems;

pub use findings::{Findings, Level};

use std::path::Path;

use crate::campaign::{Campaign, Control, Plan};
use crate::case::Space;
use crate::error::{Error, Result};
use crate::formats::GenerateFile;
use crate::model::ModelSource;
use crate::oracle::TestSetup;
use crate::oracle::conformance::ConformanceOracle;
use crate::trace::Grid;
use crate::words::{brief, quoted};
use model_runs::{Horizon, Survey};

/// How many runs explore a model for as long as it is meant to run.
const RUNS: u64 = 150;
/// A model gives no time scale, so it is also tried for longer, in fewer runs.
const HORIZONS: [(f64, u64, Horizon); 3] =
    [(10.0, RUNS, Horizon::Meant), (100.0, 15, Horizon::Overlong), (1000.0, 3, Horizon::Overlong)];
/// The steps in one run, unless a step is given.
const STEPS: f64 = 1000.0;

/// Explores a model on its own. Without a `duration` it is tried for several.
pub fn model(
    path: &Path,
    duration: Option<f64>,
    step: Option<f64>,
    control: &Control<'_>,
) -> Result<Findings> {
    let source = ModelSource::load(path)?;
    let model = source.build()?;
    let mut findings = Findings::default();
    for input in model.interface.inputs.iter().filter(|input| !input.is_bounded()) {
        let message =
            format!("the input {} has no `range`, so it was left nominal", quoted(&input.name));
        findings.add(Level::Warning, "range", message);
    }
    let mut survey = Survey::new(&model);
    let mut horizons =
        duration.map_or(HORIZONS.to_vec(), |duration| vec![(duration, RUNS, Horizon::Meant)]);
    // A step that is longer than them all is refused below.
    while horizons.len() > 1 && step.is_some_and(|step| step > horizons[0].0) {
        horizons.remove(0);
    }
    for (duration, runs, horizon) in horizons {
        let grid =
            Grid::for_run(step.unwrap_or(duration / STEPS), duration, 0.0).map_err(Error::input)?;
        let alone =
            ConformanceOracle::alone(source.build()?, grid, duration).map_err(Error::input)?;
        if let Some(adapter) = alone.spec.model() {
            survey.explore(
                &alone.setup,
                adapter,
                &whole_space(&alone.setup, duration)?,
                runs,
                horizon,
                control,
            );
        }
    }
    survey.report("", &mut findings);
    Ok(findings)
}

/// All the cases of an interface. An input without a range stays nominal.
fn whole_space(setup: &TestSetup, duration: f64) -> Result<Space> {
    let mut interface = (*setup.interface).clone();
    for input in interface.inputs.iter_mut().filter(|input| !input.is_bounded()) {
        input.low = input.nominal;
        input.high = input.nominal;
    }
    GenerateFile::default().build(&interface, setup.grid, duration).map_err(Error::input)
}

/// Explores a campaign's specification, tries its systems, and checks its settings against both.
pub fn campaign(campaign: &Campaign, control: &Control<'_>) -> Result<Findings> {
    let plan = Plan::new(campaign)?;
    let mut findings = Findings::default();
    for warning in &plan.warnings {
        findings.add(Level::Warning, "set-up", warning);
    }
    if let Some(oracle) = &plan.conformance {
        if let Some(adapter) = oracle.spec.model() {
            let mut survey = Survey::new(&adapter.model);
            survey.explore(&plan.setup, adapter, &plan.space, RUNS, Horizon::Meant, control);
            survey.report("specification: ", &mut findings);
        }
        settings::check_interfaces(oracle, &mut findings);
    }
    check_bounds(&plan, &mut findings);
    systems::check_systems(&plan, control, &mut findings)?;
    if let Some(oracle) = &plan.conformance {
        settings::check_step(oracle, &plan.space, control, &mut findings);
    }
    Ok(findings)
}

/// Warns of windows that a system which is seen once in a step cannot be held to.
fn check_bounds(plan: &Plan, findings: &mut Findings) {
    let formulas = &plan.requirements.formulas;
    let step = plan.setup.grid.step();
    let parameters = plan.space.nominal().parameters;
    for (index, requirement) in formulas.requirements().iter().enumerate() {
        for part in formulas.finer_than(step, index, &parameters) {
            let message = format!(
                "in {}, the bounds of {} are finer than the step ({})",
                quoted(&requirement.name),
                quoted(&part),
                brief(step)
            );
            findings.add(Level::Warning, "step", message);
        }
    }
}
