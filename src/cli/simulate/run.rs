//! Runs a model, a loop or an FMU on its own, and prints its trace.

use super::flags::SimulateFlags;
use super::input::Tell;
use super::json::Json;
use crate::adapter::{Fault, Fmu, FmuOptions};
use crate::campaign::{Campaign, SystemAlone};
use crate::case::Case;
use crate::cli::context::Context;
use crate::cli::output::{Format, print, print_diagnostic, print_error_as_json};
use crate::commands::lone_fmu;
use crate::error::{Error, Result};
use crate::formats::csv;
use crate::model::{Model, ModelSource};
use crate::sim::Simulated;
use crate::trace::{Grid, Interface, Trace};
use crate::words::{self, exact};

fn grid_of(step: f64) -> Result<Grid> {
    Grid::new(step).map_err(|cause| Error::input(format!("--step: {cause}")))
}

/// A run as far as it got, and why it ended early if it did.
pub struct Ran {
    pub interface: Interface,
    pub trace: Trace,
    pub error: Option<Error>,
}

impl SimulateFlags {
    /// A run that halts is printed as far as it got, and is then an error.
    pub fn run(&self, context: &Context) -> Result<()> {
        let format = context.format;
        let Ran { interface, trace, error } = self
            .simulate(context, &|label, text| print_diagnostic(label, text))
            .inspect_err(|error| {
                if format == Format::Json {
                    print_error_as_json(error);
                }
            })?;
        print(|out| match format {
            Format::Json => serde_json::to_writer(
                &mut *out,
                &Json::new(&trace, interface.outputs.len(), error.as_ref()),
            )
            .map_err(Into::into)
            .and_then(|()| writeln!(out)),
            Format::Text => csv::write(&trace, interface.has_actions(), out),
        })?;
        error.map_or(Ok(()), Err)
    }

    pub fn simulate(&self, context: &Context, tell: Tell<'_>) -> Result<Ran> {
        if let Some(duration) =
            self.duration.filter(|duration| !(*duration >= 0.0 && duration.is_finite()))
        {
            return Err(Error::input(format!(
                "--duration: expected a number that is 0 or more, found {}",
                exact(duration)
            )));
        }
        if lone_fmu::is_fmu(&self.model) {
            return self.simulate_fmu(tell);
        }
        let step = self.check_flags_of_model()?;
        let grid = grid_of(step)?;
        let source = self.model_source()?;
        if source.other_parts().is_empty() {
            self.simulate_model(&source.build()?, grid, tell)
        } else if self.states {
            Err(Error::in_file(&self.model, "--states needs every part to be a model"))
        } else {
            self.simulate_loop(&context.campaign_of_loop(source, step, step), grid, tell)
        }
    }

    /// Returns the step, which a model cannot suggest.
    fn check_flags_of_model(&self) -> Result<f64> {
        if self.kind.is_some() || self.start_time.is_some() {
            return Err(Error::input("--kind and --start-time are only for an FMU"));
        }
        if self.duration.is_none() && self.case.is_none() && self.input.is_none() {
            return Err(Error::input("a model needs --duration, --case or --input"));
        }
        self.step.ok_or_else(|| Error::input("a model needs --step"))
    }

    fn model_source(&self) -> Result<ModelSource> {
        let mut source = ModelSource::load(&self.model)?;
        for (name, value) in &self.parameters {
            let wrong = |cause| Error::input(format!("--parameter {name}: {cause}"));
            let number = value.to_string().trim().parse().ok().filter(|own: &f64| own.is_finite());
            let number = number.map_or_else(|| value.number(), Ok);
            number.and_then(|number| source.fix_parameter(name, number)).map_err(wrong)?;
        }
        Ok(source)
    }

    fn simulate_fmu(&self, tell: Tell<'_>) -> Result<Ran> {
        if self.start_time.is_some_and(|time| !time.is_finite()) {
            return Err(Error::input("--start-time: expected a finite number"));
        }
        let options =
            FmuOptions { kind: self.kind, start_time: self.start_time, ..FmuOptions::default() };
        let mut fmu = Fmu::open(&self.model, options)?;
        fmu.fix(self.parameters.iter().map(|(name, value)| (&**name, value)))
            .map_err(|(name, cause)| Error::input(format!("--parameter {name}: {cause}")))?;
        let (interface, note) = lone_fmu::interface(&fmu, &self.model)?;
        let mut warnings = Vec::from_iter(note);
        if fmu.start_time() != 0.0 {
            warnings.push(format!("t = 0 here is the FMU's time {}", exact(fmu.start_time())));
        }
        let length = fmu.declared_length().unwrap_or(lone_fmu::DEFAULT_DURATION);
        let case = self.case(&interface, length, tell)?;
        let length = if case.duration > 0.0 { case.duration } else { length };
        let grid = grid_of(self.step.unwrap_or_else(|| fmu.suitable_step(length)))?;
        grid.check_length(case.duration).map_err(Error::input)?;
        let states = if self.states { fmu.states() } else { Vec::new() };
        let states = states.into_iter().filter(|state| !interface.outputs.contains(state));
        let outputs = interface.outputs.iter().cloned().chain(states).collect();
        let shown = Interface { outputs, ..interface.clone() };
        let simulated = lone_fmu::simulate(&fmu, shown, case, grid, &mut warnings);
        warnings.into_iter().for_each(|warning| tell("warning", warning));
        let lone_fmu::Simulated { trace, fault, log } = simulated?;
        log.lines().for_each(|line| tell("log", words::printable(line)));
        Ok(Ran { interface, trace, error: self.error_of(fault, tell) })
    }

    /// A normal end is only told.
    fn error_of(&self, fault: Option<Fault>, tell: Tell<'_>) -> Option<Error> {
        let fault = fault?;
        let message = format!("at t = {}: {fault}", exact(fault.time()));
        if fault.is_normal_end() {
            tell("note", message);
            return None;
        }
        Some(Error::in_file(&self.model, message))
    }

    fn simulate_model(&self, model: &Model, grid: Grid, tell: Tell<'_>) -> Result<Ran> {
        let interface = model.interface.clone();
        let stimulus = self.stimulus(&interface, grid, tell)?;
        let showing = self.states.then(|| model.source().build_showing_states()).transpose()?;
        let simulated = showing.as_ref().unwrap_or(model);
        let Simulated { trace, halt, ignored } = crate::sim::simulate(simulated, &stimulus);
        let trace = simulated.with_mode_names(trace);
        if !ignored.is_empty() {
            let ignored = Case { actions: ignored, ..Case::nominal(&interface, 0.0) }
                .describe_actions(&interface);
            tell("warning", format!("not enabled, and so ignored: {ignored}"));
        }
        Ok(Ran { interface, trace, error: halt.map(|halt| Error::in_file(&model.path, halt)) })
    }

    /// For a model with parts that are not models, which is the SUT of `campaign`.
    fn simulate_loop(&self, campaign: &Campaign, grid: Grid, tell: Tell<'_>) -> Result<Ran> {
        let system = SystemAlone::load(campaign)?;
        let interface = Interface::clone(&system.interface);
        let mut warnings = Vec::new();
        let (trace, fault) =
            system.simulate(&self.stimulus(&interface, grid, tell)?, &mut warnings)?;
        warnings.into_iter().for_each(|warning| tell("warning", warning));
        Ok(Ran { interface, trace, error: self.error_of(fault, tell) })
    }
}
