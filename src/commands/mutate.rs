//! Scores a campaign by the faulty variants of a model that it catches: of its specification or, if it
//! has only requirements, of its SUT.

use serde::Serialize;

use crate::campaign::{
    Campaign, Control, Event, GivenSystem, Plan, Side, SideFile, fixed_parameters,
};
use crate::closeness::Direction;
use crate::error::{Error, Result};
use crate::model::ModelSource;
use crate::report::{FailureKind, Report, Required, Verdict};
use crate::sim::Choices;
use crate::{search, words};

/// Without a τ to go by, a delayed transition is late by this share of a test.
const DELAY_SHARE: f64 = 0.1;

#[derive(Debug, Serialize)]
pub struct Score {
    pub seed: u64,
    pub mutants: Vec<Tried>,
    pub interrupted: bool,
    /// Whether requirements alone judged them.
    pub has_no_reference: bool,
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
    /// The requirement that caught it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub requirement: Option<String>,
    /// The least of any requirement, if the campaign has no specification and that is finite.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub robustness: Option<f64>,
}

impl Tried {
    fn new(kind: &'static str, change: String, report: &Report) -> Self {
        let failure = report.failures.first();
        let robustness =
            report.requirements.iter().map(|result| result.robustness).reduce(f64::min);
        Self {
            kind,
            change,
            killed: failure.is_some(),
            failure: failure.map(|failure| failure.kind),
            tests: report.tests.unwrap_or(0),
            deviation: report.deviation,
            requirement: failure.and_then(|failure| failure.requirement.clone()),
            robustness: robustness.filter(|least| report.has_no_reference && least.is_finite()),
        }
    }
}

/// Runs the campaign on each mutant, with one seed. It is an error if the unchanged model does not pass.
pub fn mutate(campaign: &Campaign, control: &Control<'_>) -> Result<Score> {
    let side = Side::spec_of(campaign).map_or_else(|| Side::sut_of(campaign), Ok)?;
    let source = mutable_model(side)?;
    let given_seed = campaign.file.search.seed;
    let seed = given_seed.unwrap_or_else(search::fresh_seed);
    let mut campaign = campaign.clone().seed(seed);
    campaign.fixed_parameters = Some(fixed_parameters([(side, Some(&source))].into_iter()));
    let quiet = Control { stop: control.stop, ..Control::default() };

    let unchanged = against(&campaign, source.clone());
    let plan = Plan::new(&unchanged)?;
    let mutants: Vec<_> = source
        .mutants(clear_delay(&plan))
        .filter(|(_, _, mutant)| mutant.build().is_ok())
        .collect();
    control.tell(Event::Started {
        seed,
        is_fresh: given_seed.is_none(),
        tests: Some(mutants.len() as u64),
    });

    let baseline = unchanged.run_under(&quiet)?;
    if baseline.verdict != Verdict::Pass && !baseline.interrupted {
        let what = match plan.conformance {
            Some(_) => "the specification does not pass against itself",
            None => "the model does not meet its requirements",
        };
        return Err(Error::unavailable(format!(
            "{what}, so no score would mean anything:\n{baseline}"
        )));
    }
    let mut score = Score {
        seed,
        mutants: Vec::new(),
        interrupted: baseline.interrupted,
        has_no_reference: baseline.has_no_reference,
    };
    for (kind, change, mutant) in mutants {
        let report = against(&campaign, mutant).run_under(&quiet)?;
        if report.interrupted {
            return Ok(Score { interrupted: true, ..score });
        }
        score.mutants.push(Tried::new(kind, change, &report));
        control.tell(Event::Tested { tests: score.mutants.len() as u64 });
    }
    Ok(score)
}

/// The side's model. It is an error if that side, or any part of it, is something else.
fn mutable_model(side: Side<'_>) -> Result<ModelSource> {
    let source = side.model_source(&[])?.ok_or_else(|| {
        side.error_at(&[], format!("only a {} that is a model can be mutated", side.role))
    })?;
    if let Some(part) = side.stepped_parts(&source).first() {
        let cause = format!(
            "only a {} whose parts are all models can be mutated, and {} is not one",
            side.role,
            words::quoted(part)
        );
        return Err(side.error_at(&[], cause));
    }
    Ok(source)
}

/// How late a delayed transition must be to fail by a clear margin.
fn clear_delay(plan: &Plan) -> f64 {
    let mut delay = 2.0 * (plan.setup.lookahead + plan.setup.grid.step());
    if plan.conformance.is_none() {
        delay = delay.max(DELAY_SHARE * plan.requirements.duration);
    }
    words::rounded(delay, 3)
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
    let mutated = campaign.file.spec.as_ref().or(campaign.file.sut.as_ref());
    let fixed_choices = mutated.and_then(|side| side.choices);
    let choices = fixed_choices.or(is_followed.then_some(Choices::Random));
    trial.sut = Some(GivenSystem::Model(Box::new(model)));
    trial.file.sut = Some(SideFile { choices, ..SideFile::default() });
    trial.file.shrink.runs = 0;
    trial.file.require = Required::default();
    trial.out = None;
    trial.is_read_only = true;
    trial
}
