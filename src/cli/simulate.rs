//! The `simulate` command.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::Serialize;

use super::context::Context;
use super::flag_helpers::parse_setting;
use super::output::{Format, print, print_diagnostic, print_error_as_json};
use super::reading::ReadingFlags;
use crate::adapter::{Fault, Fmu, FmuKind, FmuOptions, ParameterValue};
use crate::campaign::{Campaign, SystemAlone};
use crate::case::Case;
use crate::commands::lone_fmu;
use crate::error::{Error, Result};
use crate::formats::yaml::Document;
use crate::formats::{Reading, csv};
use crate::model::{Model, ModelSource};
use crate::search;
use crate::sim::Choices;
use crate::sim::{Simulated, Stimulus, Timing};
use crate::trace::{Grid, Interface, Pattern, TimeUnit, Trace};
use crate::words::{self, exact};

#[derive(Debug, clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct SimulateFlags {
    /// The model file, or an FMU
    model: PathBuf,
    /// How long to run [default: the case's duration, the input's last time, or an FMU's own]
    #[arg(long, value_name = "T")]
    duration: Option<f64>,
    /// The time between rows. Transitions are found whatever it is [default: an FMU's own]
    #[arg(long, value_name = "H")]
    step: Option<f64>,
    /// Fix a parameter; may be repeated. An FMU also takes a text, or a list such as [1, 2]
    #[arg(long = "parameter", value_name = "NAME=VALUE", value_parser = parse_parameter)]
    parameters: Vec<(String, ParameterValue)>,
    /// How to run an FMU: co-simulation or model-exchange [default: the first that it offers]
    #[arg(long, value_name = "KIND", value_parser = parse_setting::<FmuKind>)]
    kind: Option<FmuKind>,
    /// An FMU's own time at the first row [default: its declared start time]
    #[arg(long, value_name = "T0")]
    start_time: Option<f64>,
    /// Take parameters, inputs and actions from a case file
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    case: Option<PathBuf>,
    /// Take inputs and actions from a trace file
    #[arg(long, value_name = "CSV")]
    input: Option<PathBuf>,
    /// When transitions with `urgent: false` fire: earliest, latest or random
    #[arg(long, value_name = "POLICY", value_parser = parse_setting::<Choices>, default_value = "earliest")]
    choices: Choices,
    /// The seed for random choices that the case does not give [default: a fresh one]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// End the run after this many jumps [default: 1000000]
    #[arg(long, value_name = "J")]
    max_jumps: Option<usize>,
    /// Also print the states and the mode
    #[arg(long)]
    states: bool,
    /// Leave out these columns of the input file; * and ? are wildcards
    #[arg(long, value_name = "PATTERN", requires = "input")]
    ignore: Vec<Pattern>,
    /// Count the input file's times from its first row
    #[arg(long, requires = "input")]
    align_starts: bool,
    #[command(flatten)]
    pub reading: Box<ReadingFlags>,
}

fn parse_parameter(text: &str) -> Result<(String, ParameterValue), String> {
    let (name, value) = text.split_once('=').ok_or("expected a name and a value, as in mass=2")?;
    let value = if value.starts_with('[') {
        let list = Document::parse(Path::new("the list"), value).and_then(|list| list.read());
        list.map_err(|error| error.to_string())?
    } else {
        ParameterValue::Text(value.to_owned())
    };
    Ok((name.trim().to_owned(), value))
}

fn grid_of(step: f64) -> Result<Grid> {
    Grid::new(step).map_err(|cause| Error::input(format!("--step: {cause}")))
}

/// A run as far as it got, and why it ended early if it did.
pub struct Ran {
    pub interface: Interface,
    pub trace: Trace,
    pub error: Option<Error>,
}

/// Takes what standard error is to show: a label, and a message.
type Tell<'a> = &'a dyn Fn(&str, String);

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
        let has_actions =
            !(interface.input_actions.is_empty() && interface.output_actions.is_empty());
        print(|out| match format {
            Format::Json => serde_json::to_writer(
                &mut *out,
                &Json::new(&trace, interface.outputs.len(), error.as_ref()),
            )
            .map_err(Into::into)
            .and_then(|()| writeln!(out)),
            Format::Text => csv::write(&trace, has_actions, out),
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
            if source.parameters().all(|own| own != name) {
                return Err(wrong(words::unknown("parameter", name, source.parameters())));
            }
            let number = value.to_string().trim().parse().ok().filter(|own: &f64| own.is_finite());
            source.fix_parameter(name, number.map_or_else(|| value.number(), Ok).map_err(wrong)?);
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
        let states = fmu.states().into_iter();
        let states = states.filter(|state| self.states && !interface.outputs.contains(state));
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

    /// It lasts `duration` unless a flag or a file says otherwise. It warns of values outside their
    /// declared ranges.
    fn case(&self, interface: &Interface, duration: f64, tell: Tell<'_>) -> Result<Case> {
        let mut case = match (&self.case, &self.input) {
            (Some(path), _) => Case::read(&Document::load(path)?, interface, self.duration)?,
            (_, Some(path)) => self.recorded_case(path, interface, tell)?,
            _ => Case::nominal(interface, duration),
        };
        case.duration = self.duration.unwrap_or(case.duration);
        if let Err(problem) = case.check_ranges(interface) {
            tell("warning", problem.to_string());
        }
        Ok(case)
    }

    /// What drives the run of a model.
    fn stimulus(&self, interface: &Interface, grid: Grid, tell: Tell<'_>) -> Result<Stimulus> {
        let mut case = self.case(interface, 0.0, tell)?;
        grid.check_length(case.duration).map_err(Error::input)?;
        if self.choices == Choices::Random && case.delays.is_empty() {
            let seed = self.seed.unwrap_or_else(|| {
                let seed = search::fresh_seed();
                tell("seed", seed.to_string());
                seed
            });
            case.delays = search::random_delays(grid, case.duration, &mut search::stream(seed, 0));
        }
        Ok(Stimulus {
            case,
            grid,
            timing: if self.input.is_some() { Timing::Exact } else { Timing::AtBoundaries },
            choices: self.choices,
            max_jumps: self.max_jumps,
        })
    }

    /// The case whose inputs and actions are those of a trace file.
    fn recorded_case(&self, path: &Path, interface: &Interface, tell: Tell<'_>) -> Result<Case> {
        let skip = |name: &str| self.ignore.iter().any(|pattern| pattern.matches(name));
        let [reading, _] = self.reading.for_each_file();
        let mut trace = Trace::read(path, &Reading { skip: Some(&skip), ..reading })?;
        trace.warnings().iter().for_each(|warning| tell("warning", words::printable(warning)));
        let warn = |text: String| tell("warning", format!("{}: {text}", path.display()));
        if self.align_starts {
            trace.start_at_zero();
        } else if let Some(zero) = trace.zero() {
            warn(format!("the run starts at the first row, {zero}"));
        } else if trace.ends().0 > 0.0 && !trace.signals().is_empty() {
            warn(format!(
                "the inputs stay nominal until the first row, at t = {}; --align-starts counts the times from there",
                exact(trace.ends().0)
            ));
        }
        if let Some(unit) = trace.time_unit().filter(|&unit| unit != TimeUnit::SECOND) {
            warn(format!("the times stay in {unit}; `--time-unit {unit}` turns them into seconds"));
        }
        let (case, unused) =
            Case::of_trace(&trace, interface).map_err(|cause| Error::in_file(path, cause))?;
        if !unused.is_empty() {
            warn(format!("no column for {}, which stay nominal", words::list(unused)));
        }
        let rows = 0..trace.times().len();
        let is_empty = |column| !rows.clone().any(|row| trace.is_sampled(column, row));
        let empty = trace.names().enumerate().filter(|&(column, _)| is_empty(column));
        let empty = words::list(empty.map(|(_, name)| name));
        if !empty.is_empty() {
            warn(format!("no values for {empty}, which stay nominal"));
        }
        Ok(case)
    }
}

/// What `--json` prints.
#[derive(Serialize)]
struct Json<'a> {
    format: u32,
    time: &'a [f64],
    outputs: IndexMap<&'a str, &'a [f64]>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    states: IndexMap<&'a str, &'a [f64]>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    modes: IndexMap<&'a str, Vec<&'a str>>,
    actions: Vec<(f64, &'a str)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

impl<'a> Json<'a> {
    /// The signals after the first `output_count` are states or, if they hold text, modes.
    fn new(trace: &'a Trace, output_count: usize, error: Option<&Error>) -> Self {
        let mut outputs = IndexMap::new();
        let mut states = IndexMap::new();
        let mut modes = IndexMap::new();
        for (signal, name) in trace.names().enumerate() {
            let values = trace.column(signal);
            if signal < output_count {
                outputs.insert(name, values);
            } else if trace.states(signal).is_some() {
                let names = values.iter().filter_map(|&value| trace.state(signal, value));
                modes.insert(name, names.collect());
            } else {
                states.insert(name, values);
            }
        }
        Self {
            format: 1,
            time: trace.times(),
            outputs,
            states,
            modes,
            actions: trace.actions().collect(),
            error: error.map(Error::to_string),
        }
    }
}
