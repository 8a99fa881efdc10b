//! From a campaign's `spec` and `conformance` to its conformance oracle.

use super::side::LoadedSystem;
use crate::adapter::Adapter;
use crate::campaign::definition::Campaign;
use crate::case::Space;
use crate::closeness::{self, Conformance, ConformanceFile, Degree, Direction, Relation};
use crate::error::{Error, Problem, Result};
use crate::formats::yaml::Form;
use crate::model::Model;
use crate::oracle::TestSetup;
use crate::oracle::conformance::witness::CANDIDATES;
use crate::oracle::conformance::{
    Acceptance, ConformanceOracle, EXACT_SOLVER, MarginSetting, Margins,
};
use crate::search;
use crate::sim::{Choices, Limits};
use crate::trace::Interface;
use crate::words::brief;

/// So many random cases show what is usual for the specification, which `margin: auto` is measured by.
const MARGIN_SAMPLES: usize = 12;

/// A specification that has been loaded, and the relation in which the SUT must stand to it.
pub struct Specification<'a> {
    pub system: LoadedSystem<'a>,
    conformance: Conformance,
    direction: Direction,
    /// Whether the side that is to match the other has choices left open.
    has_follower: bool,
    most_candidates: Option<usize>,
    degree_taus: Vec<f64>,
    longest: f64,
    margin: Acceptance,
}

impl<'a> Specification<'a> {
    pub fn new(
        campaign: &Campaign,
        system: LoadedSystem<'a>,
        sut: &LoadedSystem<'_>,
        interface: &Interface,
        duration: f64,
    ) -> Result<Self> {
        let Some(file) = &campaign.file.conformance else {
            return Err(campaign.error_at(&[], "the key `conformance` is missing"));
        };
        let of_file = file.build(&interface.outputs, duration);
        let of_file = of_file.map_err(|problem| campaign.error(problem.under(&["conformance"])))?;
        let conformance = campaign.conformance.clone().unwrap_or(of_file);
        let follower = match file.direction {
            Direction::SutInSpec => &system,
            Direction::SpecInSut => sut,
        };
        let specification = Self {
            has_follower: follower.has_open_choices(),
            direction: file.direction,
            most_candidates: campaign.file.search.candidates,
            degree_taus: degree_taus(campaign, conformance.tau)?,
            // With a longer `duration` for other oracles, conformance keeps to its own.
            longest: file.duration.filter(|&own| own < duration).unwrap_or(f64::INFINITY),
            margin: margin(file, system.model())
                .map_err(|problem| campaign.error(problem.under(&["conformance", "margin"])))?,
            conformance,
            system,
        };
        specification.check(campaign, sut, interface).map(|()| specification)
    }

    fn check(
        &self,
        campaign: &Campaign,
        sut: &LoadedSystem<'_>,
        interface: &Interface,
    ) -> Result<()> {
        let refuse = |key: &str, cause: &str| Err(campaign.error_at(&["conformance", key], cause));
        let is_plain_model = sut.model().is_some() && sut.wiring.is_none();
        let relation = self.conformance.relation;
        if relation == Relation::Hconf && interface.outputs.is_empty() {
            return refuse(
                "relation",
                "`hconf` judges only signals, and the specification has no outputs",
            );
        }
        if self.direction == Direction::SpecInSut && !is_plain_model {
            return refuse(
                "direction",
                "`spec-in-sut` needs a SUT that is a model without `names`, whose runs can be searched",
            );
        }
        if relation == Relation::Hioco && !(is_plain_model && self.system.model().is_some()) {
            return refuse(
                "relation",
                "`hioco` is exact, and needs a model on both sides, without `names`",
            );
        }
        let has_nearby_runs = relation != Relation::Hioco && self.direction == Direction::SutInSpec;
        if self.margin != Acceptance::None && !has_nearby_runs {
            return refuse("margin", "there is no margin under `hioco` or `spec-in-sut`");
        }
        if self.most_candidates.is_some_and(|count| !CANDIDATES.contains(&count)) {
            let cause = format!("this must be from {} to {}", CANDIDATES.start(), CANDIDATES.end());
            return Err(campaign.error_at(&["search", "candidates"], cause));
        }
        Ok(())
    }

    /// A row at the end of a case may need a partner τ later, for every τ that is tried.
    pub fn lookahead(&self) -> f64 {
        self.degree_taus.iter().copied().fold(self.conformance.widest_tau(), f64::max)
    }

    /// How a SUT that is a model is run: its choices, unless the campaign sets them, and its limits.
    pub fn sut_rules(&self, limits: Limits) -> (Choices, Limits) {
        // hioco is about all that the SUT could do, and not only what it does first.
        let choices = if self.is_exact() { Choices::Random } else { Choices::Earliest };
        // The SUT is not stopped at the bound: it may just be a little ahead of the specification.
        let max_jumps = self.conformance.max_jumps.map(|bound| bound.saturating_mul(2));
        let max_jumps = max_jumps.filter(|&bound| bound > Limits::DEFAULT_MAX_JUMPS);
        (choices, self.limits(max_jumps, limits))
    }

    pub fn into_oracle(
        self,
        setup: &TestSetup,
        space: &Space,
        limits: Limits,
        warnings: &mut Vec<String>,
    ) -> Result<ConformanceOracle> {
        let choices = match self.direction {
            Direction::SutInSpec => Choices::Earliest,
            Direction::SpecInSut => Choices::Random,
        };
        let limits = self.limits(self.conformance.max_jumps, limits);
        let spec = self.system.into_adapter(&setup.interface, choices, limits, warnings)?;
        let is_model = |system: &Adapter| system.split_wiring().0.model().is_some();
        // A loop is stepped, and has the events of its model.
        let sides = [&spec, &setup.sut];
        let has_events = sides.iter().any(|system| system.simulated_model().is_some());
        let stepped = (has_events && !sides.into_iter().all(is_model)).then_some(setup.grid);
        let samples = search::sample_cases(space).take(MARGIN_SAMPLES);
        let oracle = ConformanceOracle {
            setup: setup.clone(),
            spec,
            conformance: Conformance { stepped, ..self.conformance },
            longest: self.longest,
            margin: MarginSetting::new(self.margin, samples.collect()),
            following: self.has_follower.then_some(self.direction),
            most_candidates: self.most_candidates,
            degree_taus: self.degree_taus,
        };
        warnings.extend(tau_below_step(&oracle));
        Ok(oracle)
    }

    fn is_exact(&self) -> bool {
        self.conformance.relation == Relation::Hioco
    }

    fn limits(&self, max_jumps: Option<usize>, limits: Limits) -> Limits {
        Limits { max_jumps, tolerance: self.is_exact().then_some(EXACT_SOLVER), ..limits }
    }
}

fn margin(file: &ConformanceFile, spec: Option<&Model>) -> Result<Acceptance, Problem> {
    match &file.margin {
        None => Ok(Acceptance::None),
        Some(Form::Short(_)) => Ok(Acceptance::Auto),
        Some(Form::Full(entries)) => Margins::by_name(entries, spec).map(Acceptance::Within),
    }
}

fn degree_taus(campaign: &Campaign, tau: f64) -> Result<Vec<f64>> {
    let Some(asked) = &campaign.degree else { return Ok(Vec::new()) };
    let taus = Degree::taus(asked, tau, campaign.file.step);
    for &tau in &taus {
        closeness::not_negative(tau)
            .map_err(|problem| Error::input(format!("degree: {}", problem.cause())))?;
    }
    Ok(taus)
}

/// A model knows the time of an action, and a stepped system only its step.
fn tau_below_step(oracle: &ConformanceOracle) -> Option<String> {
    let tau = oracle.conformance.tau;
    let step = oracle.setup.grid.step();
    let has_one_model = oracle.spec.model().is_some() != oracle.setup.sut.model().is_some();
    let judges_actions = oracle.conformance.relation != Relation::Hconf
        && !oracle.setup.interface.output_actions.is_empty();
    (has_one_model && judges_actions && tau < step).then(|| {
        format!("tau ({}) is less than the step ({}), so an action that is stamped at a step's end can fail for that alone", brief(tau), brief(step))
    })
}

/// Whether cases must carry delays, for a model that draws its choices and follows no other side.
pub fn needs_delays(setup: &TestSetup, oracle: Option<&ConformanceOracle>) -> bool {
    let draws = |system: &Adapter, direction| {
        let is_random = system
            .simulated_model()
            .is_some_and(|model| model.choices == Choices::Random && model.model.has_choices());
        is_random && oracle.is_none_or(|oracle| oracle.follower(direction).is_none())
    };
    draws(&setup.sut, Direction::SpecInSut)
        || oracle.is_some_and(|oracle| draws(&oracle.spec, Direction::SutInSpec))
}
