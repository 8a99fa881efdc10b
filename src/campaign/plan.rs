//! Checks a campaign file against the systems that it names, and wires them together.

use std::path::Path;
use std::sync::Arc;

use super::side::{Side, Source};
use super::{Campaign, Control, Event, OtherSut};
use crate::case::Space;
use crate::closeness::{self, Degree, Direction, Relation};
use crate::error::{Error, Result};
use crate::formats::yaml::Problem;
use crate::oracle::conformance::witness::CANDIDATES;
use crate::oracle::conformance::{self, TestSetup};
use crate::report::Report;
use crate::sim::{Choices, Limits};
use crate::trace::{Grid, Interface};
use crate::words::{brief, quoted};

pub struct Plan {
    pub rig: TestSetup,
    pub space: Space,
    pub warnings: Vec<String>,
}

impl Plan {
    /// For a run: it tells the warnings, and withdraws the report of the run before.
    pub fn announced(campaign: &Campaign, control: &Control<'_>) -> Result<Self> {
        campaign.out.iter().for_each(|folder| Report::withdraw(folder));
        let plan = Self::new(campaign)?;
        plan.warnings.iter().for_each(|warning| control.tell(Event::Warning(warning)));
        Ok(plan)
    }

    pub fn new(campaign: &Campaign) -> Result<Self> {
        let file = &campaign.file;
        let spec_side = Side { campaign, key: "spec", file: &file.spec };
        let spec = spec_side.source(&[])?;
        let interface = Arc::new(campaign.interface(&spec)?);
        let sut_side = match &campaign.sut {
            Some(OtherSut::Adapter(_) | OtherSut::Model(_)) if file.sut.is_none() => None,
            Some(OtherSut::Of(other)) => Some(other.sut_side()?),
            _ => Some(campaign.sut_side()?),
        };
        let sut_wiring = sut_side.map(|side| side.wiring(&interface)).transpose()?.flatten();
        let sut = match (&campaign.sut, sut_side) {
            (Some(OtherSut::Adapter(adapter)), _) => Source::Ready(adapter.clone()),
            (Some(OtherSut::Model(source)), _) => {
                let choices =
                    (file.conformance.direction == Direction::SutInSpec).then_some(Choices::Random);
                Source::Model(Box::new(source.build()?), file.spec.choices.or(choices))
            }
            (_, side) => side
                .unwrap_or(spec_side)
                .source(&sut_wiring.as_ref().map_or(&interface, |wiring| &wiring.own).parameters)?,
        };
        let is_plain_model = matches!(sut, Source::Model(..)) && sut_wiring.is_none();

        let conformance = file
            .conformance
            .build(&interface.outputs)
            .map_err(|p| campaign.document.error(p.under(&["conformance"])))?;
        let conformance = campaign.conformance.clone().unwrap_or(conformance);
        if interface.outputs.is_empty() && conformance.relation == Relation::Hconf {
            return Err(campaign.wrong(
                &["conformance", "relation"],
                "`hconf` judges only signals, and the specification has no outputs",
            ));
        }
        let degree_taus =
            campaign.degree.as_ref().map(|asked| Degree::taus(asked, conformance.tau, file.step));
        let degree_taus = degree_taus.unwrap_or_default();
        for &tau in &degree_taus {
            closeness::not_negative(tau)
                .map_err(|p| Error::input(format!("degree: {}", p.cause())))?;
        }
        let overrun = degree_taus.iter().copied().fold(conformance.widest_tau(), f64::max);
        let horizon = conformance.duration + overrun;
        let grid = Grid::new(file.step).and_then(|grid| grid.check_length(horizon).map(|()| grid));
        let grid = grid.map_err(|cause| campaign.wrong(&["step"], cause))?;
        let space = file.generate.build(&interface, grid, conformance.duration);
        let mut space = space.map_err(|p| campaign.document.error(p.under(&["generate"])))?;

        for (key, share) in
            [("modes", file.require.modes), ("transitions", file.require.transitions)]
        {
            if !(0.0..=1.0).contains(&share) || (share > 0.0 && !matches!(spec, Source::Model(..)))
            {
                return Err(campaign.wrong(
                    &["require", key],
                    "this is a share from 0 to 1, of a specification that is a model",
                ));
            }
        }

        if file.search.candidates.is_some_and(|count| !CANDIDATES.contains(&count)) {
            let cause = format!("this must be from {} to {}", CANDIDATES.start(), CANDIDATES.end());
            return Err(campaign.wrong(&["search", "candidates"], cause));
        }

        let direction = file.conformance.direction;
        let (follows, spec_choices) = match direction {
            Direction::SutInSpec => (spec.is_free(), Choices::Earliest),
            Direction::SpecInSut => (sut.is_free(), Choices::Random),
        };
        if direction == Direction::SpecInSut && !is_plain_model {
            return Err(campaign.wrong(
                &["conformance", "direction"],
                "`spec-in-sut` needs a SUT that is a model without `names`, whose runs can be searched",
            ));
        }
        let is_exact = conformance.relation == Relation::Hioco;
        if is_exact && !(is_plain_model && matches!(spec, Source::Model(..))) {
            return Err(campaign.wrong(
                &["conformance", "relation"],
                "`hioco` is exact, and needs a model on both sides, without `names`",
            ));
        }
        // hioco is about all that the SUT could do, and not only what it does first.
        let sut_choices = if is_exact { Choices::Random } else { Choices::Earliest };
        let limits = |max_jumps| Limits {
            max_jumps,
            tolerance: is_exact.then_some(conformance::EXACT_SOLVER),
            ..Limits::new(grid.step(), horizon)
        };
        let mut notes = Vec::new();
        let mut wire = |side: Side<'_>, source, wiring, choices, max_jumps| {
            side.adapter(source, wiring, &interface, (choices, limits(max_jumps)), &mut notes)
        };
        // The SUT is not stopped at the bound: it may just be a little ahead of the specification.
        let sut_bound = conformance
            .max_jumps
            .filter(|&bound| bound > Limits::MOST_JUMPS / 2)
            .map(|bound| bound.saturating_mul(2));
        let spec_wiring = spec_side.wiring(&interface)?;
        for (action, limits) in space.actions.iter_mut().enumerate() {
            // Pulses that touch would be one.
            if spec_wiring.iter().chain(&sut_wiring).any(|wiring| wiring.is_pulsed(action)) {
                limits.min_gap = limits.min_gap.max(grid.time(2));
            }
        }
        let rig = TestSetup {
            spec: wire(spec_side, spec, spec_wiring, spec_choices, conformance.max_jumps)?,
            sut: wire(sut_side.unwrap_or(spec_side), sut, sut_wiring, sut_choices, sut_bound)?,
            min_gaps: space.actions.iter().map(|action| action.min_gap).collect(),
            follower: follows.then_some(direction),
            most_candidates: file.search.candidates,
            degree_taus,
            interface,
            grid,
            conformance,
        };
        space.has_delays = conformance::needs_delays(&rig);
        notes.extend(warnings(&rig));
        Ok(Self { warnings: notes, rig, space })
    }
}

impl Campaign {
    pub(crate) fn sut_side(&self) -> Result<Side<'_>> {
        let file =
            self.file.sut.as_ref().ok_or_else(|| self.wrong(&[], "the key `sut` is missing"))?;
        Ok(Side { campaign: self, key: "sut", file })
    }

    /// A path in the campaign file.
    pub(crate) fn beside(&self, path: &Path) -> std::path::PathBuf {
        self.document.path().parent().unwrap_or(Path::new("")).join(path)
    }

    pub(crate) fn wrong(&self, keys: &[&str], cause: impl std::fmt::Display) -> Error {
        self.document.error(Problem::at(keys, cause))
    }

    fn interface(&self, spec: &Source) -> Result<Interface> {
        let (file, wrong) = (self.file.interface.as_ref(), |p: Problem| {
            self.document.error(p.under(&["interface"]))
        });
        let interface = match (spec, file) {
            (Source::Model(model, _), None) => model.interface.clone(),
            (Source::Model(..), Some(_)) => {
                return Err(self.wrong(
                    &["interface"],
                    "the specification is a model, which declares its own interface",
                ));
            }
            (Source::Fmu(fmu), file) => {
                let mut declared = fmu.interface();
                // What the campaign calls by another name, it also declares itself.
                declared.inputs.retain(|input| !self.file.spec.gives_name(&input.name));
                declared.outputs = declared
                    .outputs
                    .iter()
                    .filter(|output| !self.file.spec.gives_name(&output.name))
                    .cloned()
                    .collect();
                file.cloned().unwrap_or_default().build(&declared).map_err(wrong)?
            }
            (_, Some(file)) => file.build(&Interface::default()).map_err(wrong)?,
            (_, None) => {
                return Err(self.wrong(
                    &["spec"],
                    "a specification that is not a model needs a top-level `interface`",
                ));
            }
        };
        if interface.outputs.is_empty() && interface.output_actions.is_empty() {
            return Err(self.wrong(&["spec"], "the specification has no outputs and no output actions, so there is nothing to judge"));
        }
        Ok(interface)
    }
}

fn warnings(rig: &TestSetup) -> Vec<String> {
    let (interface, conformance, mut warnings) = (&rig.interface, &rig.conformance, Vec::new());
    let stamps_late = rig.spec.model().is_some() != rig.sut.model().is_some();
    if stamps_late
        && conformance.tau < rig.grid.step()
        && conformance.relation != Relation::Hconf
        && !interface.output_actions.is_empty()
    {
        let (tau, step) = (brief(conformance.tau), brief(rig.grid.step()));
        warnings.push(format!("tau ({tau}) is less than the step ({step}), so an action that is stamped at a step's end can fail for that alone"));
    }
    if let Some(sut) = rig.sut.model() {
        let own = &sut.model.interface;
        let unshared = own
            .parameters
            .iter()
            .filter(|own| !interface.parameters.iter().any(|shared| shared.name == own.name));
        warnings.extend(unshared.map(|p| {
            format!(
                "the SUT's parameter {} is not ranged in the specification; it stays at {}",
                quoted(&p.name),
                brief(p.nominal)
            )
        }));
        let unknown =
            interface.input_actions.iter().filter(|action| !own.input_actions.contains(action));
        warnings.extend(unknown.map(|action| {
            format!("the SUT has no input action {}; it ignores it", quoted(action))
        }));
    }
    warnings
}
