//! Scores a campaign by the faulty variants of its specification that it catches.

use serde::Serialize;

use crate::campaign::side::Side;
use crate::campaign::{Campaign, Control, Event, OtherSut, Plan};
use crate::error::{Error, Result};
use crate::model::ModelSource;
use crate::report::FailureKind;
use crate::report::{Report, Verdict};
use crate::{search, words};

#[derive(Debug, Serialize)]
pub struct Score {
    pub seed: u64,
    pub mutants: Vec<Tried>,
    pub interrupted: bool,
}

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
    let spec = Side { campaign, key: "spec", file: &campaign.file.spec };
    let path = spec.file.model.as_ref().ok_or_else(|| {
        campaign.wrong(&["spec"], "only a specification that is a model can be mutated")
    })?;
    let (source, seed) =
        (spec.model(path, &[])?, campaign.file.search.seed.unwrap_or_else(search::fresh_seed));
    let against = |source: ModelSource| {
        let mut trial = Campaign {
            sut: Some(OtherSut::Model(Box::new(source))),
            out: None,
            is_read_only: true,
            ..campaign.clone().seed(seed)
        };
        (trial.file.sut, trial.file.shrink.runs, trial.file.require) =
            (None, 0, Default::default());
        trial
    };
    let quiet = Control { stop: control.stop, ..Control::default() };
    let unchanged = against(source.clone());
    let plan = Plan::new(&unchanged)?;
    // Late enough to fail by a clear margin.
    let delay = words::rounded(2.0 * (plan.rig.conformance.widest_tau() + plan.rig.grid.step()), 3);
    let mutants: Vec<_> = source.mutants(delay).filter(|mutant| mutant.2.build().is_ok()).collect();
    control.tell(Event::Started {
        seed,
        is_fresh: campaign.file.search.seed.is_none(),
        tests: Some(mutants.len() as u64),
    });
    let baseline = unchanged.run_under(&quiet)?;
    if baseline.verdict != Verdict::Pass && !baseline.interrupted {
        return Err(Error::unavailable(format!(
            "the specification does not pass against itself, so no score would mean anything:\n{baseline}"
        )));
    }
    let mut score = Score { seed, mutants: Vec::new(), interrupted: baseline.interrupted };
    for (kind, change, source) in mutants {
        let Report { failures, tests, deviation, interrupted, .. } =
            against(source).run_under(&quiet)?;
        if interrupted {
            return Ok(Score { interrupted, ..score });
        }
        let failure = failures.first().map(|failure| failure.kind);
        score.mutants.push(Tried {
            kind,
            change,
            killed: failure.is_some(),
            failure,
            tests: tests.unwrap_or(0),
            deviation,
        });
        control.tell(Event::Tested(score.mutants.len() as u64));
    }
    Ok(score)
}
