//! Checks a campaign against the systems that it names, and makes its oracles.

mod assumptions;
mod conformance;
mod interface;
mod requirements;
mod side;
mod simulation;

pub use requirements::fixed_parameters;
pub use side::{Role, Side};
pub use simulation::SystemAlone;

use std::sync::Arc;

use super::control::{Control, Event};
use super::definition::Campaign;
use crate::adapter::Adapter;
use crate::case::Space;
use crate::closeness::Direction;
use crate::error::Result;
use crate::oracle::conformance::ConformanceOracle;
use crate::oracle::requirement::{RequirementOracle, Requirements};
use crate::oracle::{BreakdownOracle, Oracle, Summary, TestSetup, Tester};
use crate::report::{ActionCount, Extent, Report};
use crate::sim::{Choices, Limits};
use crate::trace::{Grid, Interface};
use assumptions::add_assumptions;
use conformance::Specification;
use requirements::CompiledRequirements;
use side::LoadedSystem;

/// A campaign that is ready to run.
pub struct Plan {
    pub setup: TestSetup,
    pub space: Space,
    pub oracles: Vec<Arc<dyn Oracle>>,
    /// The first of the oracles, if the campaign has a specification.
    pub conformance: Option<Arc<ConformanceOracle>>,
    pub requirements: Arc<Requirements>,
    pub warnings: Vec<String>,
}

impl Plan {
    /// For a run: it removes the report of the run before, and tells the warnings.
    pub fn for_run(campaign: &Campaign, control: &Control<'_>) -> Result<Self> {
        if let Some(folder) = &campaign.out {
            Report::remove_saved(folder);
        }
        let plan = Self::new(campaign)?;
        for warning in &plan.warnings {
            control.tell(Event::Warning(warning));
        }
        Ok(plan)
    }

    /// Builds and loads the campaign's systems, but starts none.
    pub fn new(campaign: &Campaign) -> Result<Self> {
        check_oracles(campaign)?;
        let (interface, spec, sut) = interface::load_systems(campaign)?;
        let compiled = CompiledRequirements::new(campaign, &interface, spec.iter().chain([&sut]))?;
        let duration = duration(campaign, compiled.default_duration())?;
        let spec = spec
            .map(|spec| Specification::new(campaign, spec, &sut, &interface, duration))
            .transpose()?;
        check_required_shares(campaign, spec.as_ref())?;

        let lookahead = spec.as_ref().map_or(0.0, Specification::lookahead);
        let grid = Grid::for_run(campaign.file.step, duration, lookahead)
            .map_err(|cause| campaign.error_at(&["step"], cause))?;
        let space = campaign.file.generate.build(&interface, grid, duration);
        let mut space = space.map_err(|problem| campaign.error(problem.under(&["generate"])))?;
        separate_pulses(&mut space, &interface, spec.iter().map(|spec| &spec.system).chain([&sut]));

        let mut warnings = compiled.warnings(campaign, duration);
        warnings.extend(
            spec.iter().flat_map(|spec| interface::fmu_differences(&interface, &spec.system, &sut)),
        );
        let definitions = &compiled.definitions;
        warnings.extend(add_assumptions(campaign, &interface, definitions, lookahead, &mut space)?);
        let limits = Limits::new(grid.step(), duration + lookahead);
        let (choices, sut_limits) =
            spec.as_ref().map_or((Choices::Earliest, limits), |spec| spec.sut_rules(limits));
        let setup = TestSetup {
            sut: sut.into_adapter(&interface, choices, sut_limits, &mut warnings)?,
            min_gaps: space.actions.iter().map(|action| action.min_gap).collect(),
            common_gap: space.min_gap,
            interface,
            grid,
            lookahead,
        };
        let conformance = spec
            .map(|spec| spec.into_oracle(&setup, &space, limits, &mut warnings))
            .transpose()?
            .map(Arc::new);
        space.has_delays = conformance::needs_delays(&setup, conformance.as_deref());
        warnings.extend(interface::unshared_with_sut(&setup));

        let mut oracles: Vec<Arc<dyn Oracle>> = match &conformance {
            Some(conformance) => vec![conformance.clone()],
            None => vec![Arc::new(BreakdownOracle)],
        };
        let interface = setup.interface.clone();
        let requirements =
            Arc::new(Requirements { formulas: compiled.formulas, interface, grid, duration });
        oracles
            .extend(RequirementOracle::each_of(&requirements).map(|oracle| Arc::new(oracle) as _));
        oracles.extend(campaign.closures.iter().map(|closure| Arc::new(closure.clone()) as _));
        Ok(Self { setup, space, oracles, conformance, requirements, warnings })
    }

    /// A tester with instances of its own.
    pub fn tester(&self) -> Tester<'_> {
        Tester::new(&self.setup, &self.oracles)
    }

    /// The statistics of no tests.
    pub fn summary(&self) -> Summary {
        let never = |name: &Arc<str>| ActionCount { name: name.to_string(), requested: 0, sent: 0 };
        let signals = self.space.signals.iter().map(|signal| &signal.variable);
        let extent = Extent {
            input_actions: self.setup.interface.input_actions.iter().map(never).collect(),
            has_other_inputs: signals
                .chain(&self.space.parameters)
                .any(|variable| variable.low < variable.high),
            follows_sut: self
                .conformance
                .as_ref()
                .is_some_and(|oracle| oracle.following == Some(Direction::SutInSpec)),
            ..Extent::default()
        };
        let model = self.conformance.as_ref().and_then(|oracle| oracle.spec.model());
        let mut summary = Summary::new(model.map(|spec| &*spec.model), extent);
        summary.has_no_reference = self.conformance.is_none();
        summary
    }

    /// Whether some system is foreign code in this process, whose globals all workers would share.
    pub fn needs_single_worker(&self) -> bool {
        self.systems().any(Adapter::shares_globals)
    }

    /// As [`Adapter::needs_calling_thread`].
    pub fn needs_calling_thread(&self) -> bool {
        self.systems().any(Adapter::needs_calling_thread)
    }

    fn systems(&self) -> impl Iterator<Item = &Adapter> {
        self.conformance.iter().map(|conformance| &conformance.spec).chain([&self.setup.sut])
    }
}

/// A campaign with nothing to judge by would pass whatever the SUT did.
fn check_oracles(campaign: &Campaign) -> Result<()> {
    let has_spec = campaign.spec.is_some() || campaign.file.spec.is_some();
    if !has_spec && campaign.file.conformance.is_some() {
        return Err(campaign.error_at(&[], "the key `spec` is missing"));
    }
    if !has_spec && campaign.file.requirements.is_empty() && campaign.closures.is_empty() {
        return Err(
            campaign.error_at(&[], "the key `spec` is missing, and there are no `requirements`")
        );
    }
    if campaign.degree.is_some() && !has_spec {
        return Err(
            campaign.error_at(&[], "the degree is that of conformance, so it needs a `spec`")
        );
    }
    Ok(())
}

/// How long a test lasts.
fn duration(campaign: &Campaign, of_requirements: Option<f64>) -> Result<f64> {
    let file = &campaign.file;
    let of_conformance = file.conformance.as_ref().and_then(|conformance| conformance.duration);
    let (duration, keys): (_, &[&str]) =
        match (&campaign.conformance, file.duration, of_conformance) {
            (Some(given), ..) => (given.duration, &[]),
            (_, Some(duration), _) => (duration, &["duration"]),
            (_, _, Some(duration)) => (duration, &["conformance", "duration"]),
            _ if file.requirements.is_empty() => {
                return Err(campaign.error_at(&["conformance"], "the key `duration` is missing"));
            }
            _ => {
                let cause =
                    "the key `duration` is missing, and the requirements' bounds do not give one";
                return of_requirements.ok_or_else(|| campaign.error_at(&[], cause));
            }
        };
    if duration > 0.0 {
        Ok(duration)
    } else {
        Err(campaign.error_at(keys, "the duration must be above 0"))
    }
}

fn check_required_shares(campaign: &Campaign, spec: Option<&Specification<'_>>) -> Result<()> {
    let has_model = spec.is_some_and(|spec| spec.system.model().is_some());
    let required = campaign.file.require;
    for (key, share) in [("modes", required.modes), ("transitions", required.transitions)] {
        if !(0.0..=1.0).contains(&share) || (share > 0.0 && !has_model) {
            let cause = "this is a share from 0 to 1, of a specification that is a model";
            return Err(campaign.error_at(&["require", key], cause));
        }
    }
    if required.judged.is_some_and(|share| !(0.0..=1.0).contains(&share)) {
        return Err(campaign.error_at(&["require", "judged"], "this is a share from 0 to 1"));
    }
    Ok(())
}

/// An action that is sent as a pulse lasts a step of its system, and two pulses that touch would be one.
fn separate_pulses<'a>(
    space: &mut Space,
    interface: &Interface,
    systems: impl Iterator<Item = &'a LoadedSystem<'a>>,
) {
    for system in systems {
        for (action, limits) in space.actions.iter_mut().enumerate() {
            let steps = system.steps_of_pulse(interface, action);
            limits.min_gap = limits.min_gap.max(space.grid.time(2 * steps));
        }
    }
}
