//! One part of a loop that is not a model: its interface, its timing and its adapter.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::keys::{PartPlace, Side};
use super::stepped::SteppedSource;
use crate::adapter::{Adapter, Fmu, OutputTiming};
use crate::campaign::file::SideFile;
use crate::error::{Problem, Result};
use crate::expr;
use crate::formats::yaml::Form;
use crate::model::{ModelSource, PartOutline};
use crate::trace::{Grid, Interface, Output, Variable};
use crate::words::{exact, quoted};

/// A period this near, relatively, to a multiple of the step is one.
const MULTIPLE_SLACK: f64 = 1e-9;

/// The builds that have been run, each with its folder. A file may be used for many parts.
pub type Builds = HashSet<(PathBuf, Vec<String>)>;

/// A part's keys, wherever they are written.
pub struct PartKeys {
    pub place: PartPlace,
    file: SideFile,
    outline: PartOutline,
    /// Whether it stands for a model that is sampled, itself or in one of its parts.
    pub replaces_sampled_model: bool,
}

pub struct LoadedPart {
    pub adapter: Adapter,
    pub interface: Arc<Interface>,
    /// Its period in the campaign's steps, and its ticks as times.
    pub steps: usize,
    pub ticks: Grid,
    pub timing: OutputTiming,
    /// The parameters in the model's entry for the part that are no expressions, but values for an FMU.
    pub constants: Vec<String>,
}

impl PartKeys {
    /// `owner` is the side whose model is `source`.
    pub fn new(owner: Side<'_>, source: &mut ModelSource, path: &str) -> Result<Self> {
        let outline =
            source.outline(path).map_err(|cause| owner.error_at(&["parts", path], cause))?;
        let written =
            if outline.is_model { SideFile::default() } else { SideFile::of_part(&outline)? };
        let mut inner = source.parts_within(path).into_iter();
        let replaces_sampled_model = outline.is_sampled
            || inner.any(|path| source.outline(&path).is_ok_and(|part| part.is_sampled));
        let path = path.to_owned();
        if !owner.replaces_by_stepped(&path) {
            let entry = outline.document.clone().map(|document| (document, outline.key.clone()));
            return Ok(Self {
                place: PartPlace { path, entry },
                file: written,
                outline,
                replaces_sampled_model,
            });
        }
        // The system in its place keeps what the model says of the part's role in the loop.
        let mut file = owner.file.parts.get(&path).cloned().unwrap_or_default();
        file.period = file.period.or(written.period);
        file.immediate = file.immediate.or(written.immediate);
        file.outputs = file.outputs.or(written.outputs);
        file.actions = file.actions.or(written.actions);
        Ok(Self { place: PartPlace { path, entry: None }, file, outline, replaces_sampled_model })
    }

    pub fn side<'a>(&'a self, owner: Side<'a>) -> Side<'a> {
        let given = owner.given_part(&self.place.path);
        Side { file: &self.file, given, part: Some(&self.place), ..owner }
    }

    /// Builds and reads the system. `grid` has the campaign's steps.
    pub fn load(
        &self,
        owner: Side<'_>,
        grid: Grid,
        builds: &mut Builds,
        warnings: &mut Vec<String>,
    ) -> Result<LoadedPart> {
        let side = self.side(owner);
        let (steps, ticks) =
            self.period(grid).map_err(|cause| side.error_at(&["period"], cause))?;
        if side.given.is_none() {
            if side.kind()? == "batch" {
                let cause =
                    "a batch program gets all its inputs at once, so it cannot be in a loop";
                return Err(side.error_at(&["batch"], cause));
            }
            let folder = side.absolute(Path::new("."));
            if self.file.build.clone().is_some_and(|argv| builds.insert((folder, argv))) {
                side.build()?;
            }
        }
        let source = side.stepped_source()?;
        let fmu = if let SteppedSource::Fmu(fmu) = &source { Some(&**fmu) } else { None };
        let interface = Arc::new(self.interface(fmu).map_err(|problem| side.error(&[], problem))?);
        let names =
            self.outline.interface.parameters.iter().map(|parameter| parameter.name.clone());
        let constants =
            names.filter(|name| fmu.is_some_and(|fmu| side.is_constant_of(fmu, name))).collect();
        let wiring = side.wiring(&interface)?;
        let name = quoted(&self.place.path);
        let mut own_warnings = Vec::new();
        let mut adapter = source
            .into_adapter(side, &interface, wiring.as_deref(), ticks.step(), &mut own_warnings)
            .map_err(|error| error.with_note(format!("in the part {name}")))?;
        if let Some(wiring) = wiring {
            adapter = Adapter::Wired(Box::new(adapter), wiring);
        }
        if self.outline.is_sampled && self.file.immediate.is_none() {
            own_warnings.push(
                "it replaces a sampled model, but its outputs come a period later; give it `immediate: true` and the model's `period`".to_owned(),
            );
        }
        warnings.extend(own_warnings.iter().map(|warning| format!("the part {name}: {warning}")));
        let timing = match self.file.immediate {
            Some(true) => OutputTiming::AtTick,
            _ => OutputTiming::AtEndOfPeriod,
        };
        Ok(LoadedPart { adapter, interface, steps, ticks, timing, constants })
    }

    fn period(&self, grid: Grid) -> Result<(usize, Grid), String> {
        let period = self.file.period.unwrap_or(grid.step());
        let ratio = period / grid.step();
        let steps = ratio.round();
        if steps < 1.0 || (ratio - steps).abs() > MULTIPLE_SLACK * steps {
            let step = exact(grid.step());
            return Err(format!(
                "the period ({}) must be a multiple of the step ({step})",
                exact(period)
            ));
        }
        grid.check_length(period)?;
        Ok((steps as usize, Grid::new(grid.time(steps as usize))?))
    }

    /// The part's interface in the loop's names.
    fn interface(&self, fmu: Option<&Fmu>) -> Result<Interface, Problem> {
        let mut interface = self.outline.interface.clone();
        if let Some(actions) = &self.file.actions {
            interface.input_actions.clear();
            interface.output_actions.clear();
            actions.add_to(&mut interface)?;
        }
        if let (Some(fmu), false) = (fmu, self.outline.is_model) {
            self.add_signals_of(&fmu.interface(), &mut interface);
        }
        match &self.file.outputs {
            Some(Form::Short(names)) => {
                interface.outputs = names.iter().map(Output::real).collect()
            }
            Some(Form::Full(files)) => {
                let outputs = files.iter();
                interface.outputs = outputs
                    .map(|(name, file)| Output { name: name.clone(), kind: file.kind })
                    .collect();
            }
            None if fmu.is_some() || self.outline.is_model => {}
            None if !interface.output_actions.is_empty() => {}
            None => return Err(Problem::new("the key `outputs` is missing")),
        }
        Output::check_all(&interface.outputs).map_err(|problem| problem.under(&["outputs"]))?;
        if let Some(odd) = interface.outputs.iter().find(|output| !expr::is_name(&output.name)) {
            let cause = format!(
                "{} is not a name that an expression can read; list another, and map it under `names`",
                quoted(&odd.name)
            );
            return Err(Problem::at(&["outputs"], cause));
        }
        Ok(interface)
    }

    /// Adds the inputs and outputs that an FMU declares. It leaves out an input that an action
    /// sets, and any signal whose name no expression could hold.
    fn add_signals_of(&self, declared: &Interface, interface: &mut Interface) {
        let name_in_loop = |own: &str| {
            let signal = self.file.names_for(own).find(|name| interface.action(name).is_none());
            signal.cloned().or_else(|| expr::is_name(own).then(|| own.to_owned()))
        };
        let is_set_by_action = |own: &str| {
            self.file.gives_name(own)
                && name_in_loop(own).is_none_or(|name| !self.file.names.contains_key(&name))
        };
        let inputs = declared.inputs.iter().filter(|input| !is_set_by_action(&input.name));
        let inputs: Vec<String> = inputs.filter_map(|input| name_in_loop(&input.name)).collect();
        let outputs = declared.outputs.iter().filter_map(|output| {
            let is_mapped = self.file.gives_name(&output.name);
            // A scale may make a whole number a fraction.
            let kind = if is_mapped { Default::default() } else { output.kind };
            Some(Output { name: name_in_loop(&output.name)?, kind })
        });
        interface.outputs = outputs.collect();
        for name in inputs {
            if interface.inputs.iter().all(|input| input.name != name) {
                interface.inputs.push(Variable::unbounded(name));
            }
        }
    }
}
