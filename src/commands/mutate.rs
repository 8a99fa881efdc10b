//! Scores a campaign by the faulty variants of its specification that it catches.

use serde::Serialize;

use crate::campaign::{Campaign, Control, Event, GivenSystem, Plan, Side, SideFile};
use crate::closeness::Direction;
use crate::error::{Error, Result};
use crate::model::ModelSource;
use crate::report::{FailureKind, Required, Verdict};
use crate::sim::Choices;
use crate::{search, words};

#[derive(Debug, Serialize)]
pub struct Score {
    pub seed: u64,
    pub mutants: Vec<Tried>,
    pub interrupted: bool,
}

/// One mutant, and what the campaign made of it.
#[derive(Debug, Serialize)]
pub struct Tried {
    pub kind: &'static str,
    pub change: String,
    pub killed: bool,
    /// How it failed, and after how many tests; or how near it came.
    pub failure: Option<FailureKind>,
    pub tests: u64,
    #[serde(with = "crate::formats::infinite_as_null")]
    pub deviation: f64,
}

pub fn mutate(campaign: &Campaign, control: &Control<'_>) -> Result<Score> {
    let source = Side::spec_of(campaign).map(|spec| spec.model_source(&[])).transpose()?.flatten();
    let source = source.ok_or_else(|| {
        campaign.error_at(&["spec"], "only a specification that is a model can be mutated")
    })?;
    let given_seed = campaign.file.search.seed;
    let seed = given_seed.unwrap_or_else(search::fresh_seed);
    let campaign = campaign.clone().seed(seed);
    let quiet = Control { stop: control.stop, ..Control::default() };

    let unchanged = against(&campaign, source.clone());
    let setup = Plan::new(&unchanged)?.setup;
    // A mutant that is this late fails by a clear margin.
    let delay = words::rounded(2.0 * (setup.lookahead + setup.grid.step()), 3);
    let mutants: Vec<_> =
        source.mutants(delay).filter(|(_, _, mutant)| mutant.build().is_ok()).collect();
    control.tell(Event::Started {
        seed,
        is_fresh: given_seed.is_none(),
        tests: Some(mutants.len() as u64),
    });

    let baseline = unchanged.run_under(&quiet)?;
    if baseline.verdict != Verdict::Pass && !baseline.interrupted {
        return Err(Error::unavailable(format!(
            "the specification does not pass against itself, so no score would mean anything:\n{baseline}"
        )));
    }
    let mut score = Score { seed, mutants: Vec::new(), interrupted: baseline.interrupted };
    for (kind, change, mutant) in mutants {
        let report = against(&campaign, mutant).run_under(&quiet)?;
        if report.interrupted {
            return Ok(Score { interrupted: true, ..score });
        }
        let failure = report.failures.first().map(|failure| failure.kind);
        score.mutants.push(Tried {
            kind,
            change,
            killed: failure.is_some(),
            failure,
            tests: report.tests.unwrap_or(0),
            deviation: report.deviation,
        });
        control.tell(Event::Tested(score.mutants.len() as u64));
    }
    Ok(score)
}

/// The campaign with a model as its SUT. It shrinks nothing, saves nothing, and requires no coverage.
fn against(campaign: &Campaign, model: ModelSource) -> Campaign {
    let mut trial = campaign.clone();
    // Unless the specification's choices are fixed, a mutant may show its fault under any of them.
    let is_followed = campaign
        .file
        .conformance
        .as_ref()
        .is_some_and(|file| file.direction == Direction::SutInSpec);
    let fixed_choices = campaign.file.spec.as_ref().and_then(|spec| spec.choices);
    let choices = fixed_choices.or(is_followed.then_some(Choices::Random));
    trial.sut = Some(GivenSystem::Model(Box::new(model)));
    trial.file.sut = Some(SideFile { choices, ..SideFile::default() });
    trial.file.shrink.runs = 0;
    trial.file.require = Required::default();
    trial.out = None;
    trial.is_read_only = true;
    trial
}
