//! Checks a campaign file against the systems that it names, and wires them together.

use std::path::Path;
use std::sync::Arc;

use super::file::SideFile;
use super::{Campaign, Control, Event, OtherSut};
use crate::adapter::{Adapter, ModelAdapter};
use crate::case::Space;
use crate::drive::{self, Rig};
use crate::error::{Error, Result};
use crate::file::yaml::{Form, Problem};
use crate::judge::{self, Degree, Direction, Relation};
use crate::model::{Model, ModelSource};
use crate::sim::{Choices, Limits};
use crate::trace::{Grid, Interface, Variable};
use crate::words::{self, brief, quoted};

pub struct Plan {
    pub rig: Rig,
    pub space: Space,
    pub warnings: Vec<String>,
}

/// One side, before it is wired to the interface.
enum Source {
    Model(Box<Model>, Option<Choices>),
    Other(Adapter),
}

impl Source {
    /// Whether it is a model whose choices the campaign has left open.
    fn is_free(&self) -> bool {
        matches!(self, Source::Model(model, None) if model.has_choices())
    }
}

impl Plan {
    /// Also tells the warnings.
    pub fn announced(campaign: &Campaign, control: &Control<'_>) -> Result<Self> {
        let plan = Self::new(campaign)?;
        plan.warnings.iter().for_each(|warning| control.tell(Event::Warning(warning)));
        Ok(plan)
    }

    pub fn new(campaign: &Campaign) -> Result<Self> {
        let file = &campaign.file;
        let spec = campaign.source("spec", &file.spec, &[])?;
        let interface = Arc::new(campaign.interface(&spec)?);
        let sut = match &campaign.sut {
            Some(OtherSut::Adapter(adapter)) => Source::Other(adapter.clone()),
            Some(OtherSut::Of(other)) => {
                other.source("sut", other.sut_side()?, &interface.parameters)?
            }
            None => campaign.source("sut", campaign.sut_side()?, &interface.parameters)?,
        };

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
            judge::not_negative(tau).map_err(|p| Error::input(format!("degree: {}", p.cause())))?;
        }
        let overrun = degree_taus.iter().copied().fold(conformance.widest_tau(), f64::max);
        let horizon = conformance.duration + overrun;
        let grid = Grid::new(file.step).and_then(|grid| grid.check_length(horizon).map(|()| grid));
        let grid = grid.map_err(|cause| campaign.wrong(&["step"], cause))?;
        let space = file.generate.build(&interface, grid, conformance.duration);
        let mut space = space.map_err(|p| campaign.document.error(p.under(&["generate"])))?;

        let direction = file.conformance.direction;
        let (follows, spec_choices) = match direction {
            Direction::SutInSpec => (spec.is_free(), Choices::Earliest),
            Direction::SpecInSut => (sut.is_free(), Choices::Random),
        };
        if direction == Direction::SpecInSut && !matches!(sut, Source::Model(..)) {
            return Err(campaign.wrong(
                &["conformance", "direction"],
                "`spec-in-sut` needs a SUT that is a model, whose runs can be searched",
            ));
        }
        let is_exact = conformance.relation == Relation::Hioco;
        if is_exact && [&spec, &sut].iter().any(|side| matches!(side, Source::Other(_))) {
            return Err(campaign.wrong(
                &["conformance", "relation"],
                "`hioco` is exact, and needs a model on both sides",
            ));
        }
        // hioco is about all that the SUT could do, and not only what it does first.
        let sut_choices = if is_exact { Choices::Random } else { Choices::Earliest };
        let wire =
            |key: &str, source: Source, choices: Choices, max_jumps: Option<usize>| match source {
                Source::Other(adapter) => Ok(adapter),
                Source::Model(model, own) => {
                    let adapter = ModelAdapter::new(
                        *model,
                        &interface,
                        own.unwrap_or(choices),
                        Limits {
                            max_jumps,
                            tolerance: is_exact.then_some(drive::EXACT_SOLVER),
                            ..Limits::new(grid.step(), horizon)
                        },
                    );
                    adapter
                        .map(|adapter| Adapter::Model(Arc::new(adapter)))
                        .map_err(|cause| campaign.wrong(&[key, "model"], cause))
                }
            };
        // The SUT is not stopped at the bound: it may just be a little ahead of the specification.
        let sut_bound = conformance
            .max_jumps
            .filter(|&bound| bound > Limits::MOST_JUMPS / 2)
            .map(|bound| bound.saturating_mul(2));
        let rig = Rig {
            spec: wire("spec", spec, spec_choices, conformance.max_jumps)?,
            sut: wire("sut", sut, sut_choices, sut_bound)?,
            min_gaps: space.actions.iter().map(|action| action.min_gap).collect(),
            follower: follows.then_some(direction),
            degree_taus,
            interface,
            grid,
            conformance,
        };
        space.has_delays = drive::needs_delays(&rig);
        Ok(Self { warnings: warnings(&rig), rig, space })
    }
}

impl Campaign {
    pub(super) fn sut_side(&self) -> Result<&SideFile> {
        self.file.sut.as_ref().ok_or_else(|| self.wrong(&[], "the key `sut` is missing"))
    }

    /// A path in the campaign file.
    pub(super) fn beside(&self, path: &Path) -> std::path::PathBuf {
        self.document.path().parent().unwrap_or(Path::new("")).join(path)
    }

    pub(super) fn wrong(&self, keys: &[&str], cause: impl std::fmt::Display) -> Error {
        self.document.error(Problem::at(keys, cause))
    }

    /// A model takes the `shared` parameters that it has names for.
    fn source(&self, key: &str, side: &SideFile, shared: &[Variable]) -> Result<Source> {
        match (&side.model, &side.builtin) {
            (Some(path), None) => {
                Ok(Source::Model(Box::new(self.model(key, side, path, shared)?), side.choices))
            }
            (None, Some(_)) if side.choices.is_some() || !side.parameters.is_empty() => {
                Err(self.wrong(&[key], "`choices` and `parameters` are only for a model"))
            }
            (None, Some(name)) => self
                .registry
                .get(name)
                .map(Source::Other)
                .map_err(|cause| self.wrong(&[key, "builtin"], cause)),
            _ => Err(self.wrong(&[key], "give exactly one of `model` and `builtin`")),
        }
    }

    fn model(&self, key: &str, side: &SideFile, path: &Path, shared: &[Variable]) -> Result<Model> {
        let path = self.beside(path);
        if !path.exists() {
            return Err(self.wrong(
                &[key, "model"],
                format!("there is no file {}; paths are relative to the campaign", path.display()),
            ));
        }
        let mut source = ModelSource::load(&path)?;
        for parameter in shared {
            if source.parameters().any(|name| name == parameter.name) {
                source.range_parameter(parameter);
            }
        }
        for (name, value) in &side.parameters {
            if !source.parameters().any(|own| own == name) {
                return Err(self.wrong(
                    &[key, "parameters", name],
                    words::unknown("parameter", name, source.parameters()),
                ));
            }
            match value {
                Form::Short(value) => source.fix_parameter(name, *value),
                Form::Full(_) if key == "sut" => {
                    return Err(self.wrong(
                        &[key, "parameters", name],
                        "only the specification's parameters can be ranged",
                    ));
                }
                Form::Full(declared) => {
                    let variable = declared
                        .build_bounded(name)
                        .map_err(|p| self.document.error(p.under(&[key, "parameters"])))?;
                    source.range_parameter(&variable);
                }
            }
        }
        source.build()
    }

    fn interface(&self, spec: &Source) -> Result<Interface> {
        let interface = match (spec, &self.file.interface) {
            (Source::Model(model, _), None) => model.interface.clone(),
            (Source::Other(_), Some(file)) => {
                file.build().map_err(|p| self.document.error(p.under(&["interface"])))?
            }
            (Source::Model(..), Some(_)) => {
                return Err(self.wrong(
                    &["interface"],
                    "the specification is a model, which declares its own interface",
                ));
            }
            (Source::Other(_), None) => {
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

fn warnings(rig: &Rig) -> Vec<String> {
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
