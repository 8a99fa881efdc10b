//! `check`: what is wrong or doubtful in a model or a campaign, before any verdict is asked of it.

mod adapters;
mod axioms;
mod fit;

use std::fmt::{self, Display};
use std::path::Path;

use serde::Serialize;

use crate::campaign::{Campaign, Control, Plan};
use crate::case::GenerateFile;
use crate::error::{Error, Result};
use crate::model::ModelSource;
use crate::oracle::conformance::TestSetup;
use crate::trace::Grid;
use crate::words::{self, printable, quoted};

/// A model gives no time scale, so it is explored for each of these durations, in so many tests.
const HORIZONS: [(f64, u64); 3] = [(10.0, 150), (100.0, 15), (1000.0, 3)];
const STEPS: f64 = 1000.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Note,
    Warning,
    /// A system misbehaves.
    Failure,
    /// A file is wrong.
    Error,
}

#[derive(Debug, Clone, Serialize)]
pub struct Finding {
    level: Level,
    kind: &'static str,
    message: String,
}

#[derive(Debug, Default, Serialize)]
pub struct Findings(Vec<Finding>);

impl Findings {
    fn add(&mut self, level: Level, kind: &'static str, message: impl Display) {
        self.0.push(Finding { level, kind, message: message.to_string() });
    }

    pub fn worst(&self) -> Option<Level> {
        self.0.iter().map(|finding| finding.level).max()
    }
}

pub fn model(
    path: &Path,
    duration: Option<f64>,
    step: Option<f64>,
    control: &Control<'_>,
) -> Result<Findings> {
    let (source, mut findings) = (ModelSource::load(path)?, Findings::default());
    let mut survey = axioms::Survey::new(&source.build()?);
    let horizons = duration.map_or(HORIZONS.to_vec(), |duration| vec![(duration, HORIZONS[0].1)]);
    for (round, (duration, tests)) in horizons.into_iter().enumerate() {
        let grid = Grid::new(step.unwrap_or(duration / STEPS));
        let grid = grid
            .and_then(|grid| grid.check_length(duration).map(|()| grid))
            .map_err(Error::input)?;
        let rig = TestSetup::alone(source.build()?, grid, duration).map_err(Error::input)?;
        let mut interface = (*rig.interface).clone();
        for input in interface.inputs.iter_mut().filter(|input| !input.is_bounded()) {
            (input.low, input.high) = (input.nominal, input.nominal);
            if round == 0 {
                let name = quoted(&input.name);
                findings.add(
                    Level::Warning,
                    "range",
                    format!("the input {name} has no `range`, so it was left nominal"),
                );
            }
        }
        let space =
            GenerateFile::default().build(&interface, grid, duration).map_err(Error::input)?;
        if let Some(adapter) = rig.spec.model() {
            survey.explore(&rig, adapter, &space, tests, round > 0, control);
        }
    }
    survey.report("", &mut findings);
    Ok(findings)
}

pub fn campaign(campaign: &Campaign, control: &Control<'_>) -> Result<Findings> {
    let (plan, mut findings) = (Plan::new(campaign)?, Findings::default());
    plan.warnings.iter().for_each(|warning| findings.add(Level::Warning, "set-up", warning));
    if let Some(adapter) = plan.rig.spec.model() {
        let mut survey = axioms::Survey::new(&adapter.model);
        survey.explore(&plan.rig, adapter, &plan.space, HORIZONS[0].1, false, control);
        survey.report("specification: ", &mut findings);
    }
    fit::interfaces(&plan.rig, &mut findings);
    adapters::try_both(&plan, control, &mut findings)?;
    fit::step(&plan, control, &mut findings);
    Ok(findings)
}

impl Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Finding { level, message, .. } in &self.0 {
            let lines: Vec<String> = message.lines().map(printable).collect();
            writeln!(f, "{}: {}", format!("{level:?}").to_lowercase(), lines.join("\n  "))?;
        }
        let count = |levels: &[Level]| {
            self.0.iter().filter(|finding| levels.contains(&finding.level)).count()
        };
        match (count(&[Level::Error, Level::Failure]), count(&[Level::Warning])) {
            (0, 0) => writeln!(f, "OK"),
            (0, warnings) => writeln!(f, "OK, with {}", words::count(warnings, "warning")),
            (problems, _) => writeln!(f, "{} found", words::count(problems, "problem")),
        }
    }
}
