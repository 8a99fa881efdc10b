//! The `simulate` command.

use std::path::{Path, PathBuf};

use indexmap::IndexMap;
use serde::Serialize;

use super::args::named;
use super::compare::ReadingFlags;
use super::{complain, print};
use crate::case::Case;
use crate::error::{Error, Result};
use crate::formats::yaml::Document;
use crate::formats::{Reading, csv};
use crate::model::Model;
use crate::report::Report;
use crate::search;
use crate::sim::Choices;
use crate::sim::{Simulated, Stimulus, Timing};
use crate::trace::{Grid, Interface, Pattern, TimeUnit, Trace};
use crate::words::{self, exact};

#[derive(Debug, clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct SimulateFlags {
    /// The model file
    model: PathBuf,
    /// How long to run [default: the case's duration, or the input's last time]
    #[arg(long, value_name = "T", required_unless_present_any = ["case", "input"])]
    duration: Option<f64>,
    /// The time between rows. Transitions are found whatever it is
    #[arg(long, value_name = "H")]
    step: f64,
    /// Take parameters, inputs and actions from a case file
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    case: Option<PathBuf>,
    /// Take inputs and actions from a trace file
    #[arg(long, value_name = "CSV")]
    input: Option<PathBuf>,
    /// When transitions with `urgent: false` fire: earliest, latest or random
    #[arg(long, value_name = "POLICY", value_parser = named::<Choices>, default_value = "earliest")]
    choices: Choices,
    /// The seed for random choices that the case does not give [default: a fresh one]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// End the run as Zeno after this many jumps [default: 1000000]
    #[arg(long, value_name = "J")]
    max_jumps: Option<usize>,
    /// Leave out these columns of the input file; * and ? are wildcards
    #[arg(long, value_name = "PATTERN", requires = "input")]
    ignore: Vec<Pattern>,
    /// Count the input file's times from its first row
    #[arg(long, requires = "input")]
    align_starts: bool,
    #[command(flatten)]
    reading: Box<ReadingFlags>,
}

/// A run that halts is printed as far as it got, and is then an error.
pub fn run(flags: &SimulateFlags, json: bool) -> Result<()> {
    let (model, stimulus) = prepare(flags).inspect_err(|error| {
        if json {
            let _ = print(|out| Report::of_error(error).write_json(out));
        }
    })?;
    let Simulated { trace, halt, ignored } = crate::sim::simulate(&model, &stimulus);
    let interface = &model.interface;
    if !ignored.is_empty() {
        let ignored =
            Case { actions: ignored, ..Case::nominal(interface, 0.0) }.describe_actions(interface);
        complain("warning", format!("not enabled, and so ignored: {ignored}"));
    }
    let error = halt.map(|halt| Error::in_file(&model.path, halt));
    let has_actions = !(interface.input_actions.is_empty() && interface.output_actions.is_empty());
    print(|out| match json {
        true => serde_json::to_writer(&mut *out, &Json::new(&trace, error.as_ref()))
            .map_err(Into::into)
            .and_then(|()| writeln!(out)),
        false => csv::write(&trace, has_actions, out),
    })?;
    error.map_or(Ok(()), Err)
}

fn prepare(flags: &SimulateFlags) -> Result<(Model, Stimulus)> {
    let grid = Grid::new(flags.step).map_err(|cause| Error::input(format!("--step: {cause}")))?;
    if let Some(duration) =
        flags.duration.filter(|duration| !(*duration >= 0.0 && duration.is_finite()))
    {
        return Err(Error::input(format!(
            "--duration: expected a number that is 0 or more, found {}",
            exact(duration)
        )));
    }
    let model = Model::load(&flags.model)?;
    let mut case = match (&flags.case, &flags.input) {
        (Some(path), _) => Case::read(&Document::load(path)?, &model.interface, flags.duration)?,
        (_, Some(path)) => recorded_case(flags, path, &model.interface)?,
        _ => Case::nominal(&model.interface, 0.0),
    };
    case.duration = flags.duration.unwrap_or(case.duration);
    grid.check_length(case.duration).map_err(Error::input)?;
    if let Err(problem) = case.check_ranges(&model.interface) {
        complain("warning", problem);
    }
    if flags.choices == Choices::Random && case.delays.is_empty() {
        let seed = flags.seed.unwrap_or_else(|| {
            let seed = search::fresh_seed();
            complain("seed", seed);
            seed
        });
        case.delays = search::random_delays(grid, case.duration, &mut search::stream(seed, 0));
    }
    Ok((
        model,
        Stimulus {
            case,
            grid,
            timing: if flags.input.is_some() { Timing::Exact } else { Timing::AtBoundaries },
            choices: flags.choices,
            max_jumps: flags.max_jumps,
        },
    ))
}

fn recorded_case(flags: &SimulateFlags, path: &Path, interface: &Interface) -> Result<Case> {
    let skip = |name: &str| flags.ignore.iter().any(|pattern| pattern.matches(name));
    let [reading, _] = flags.reading.for_each_file();
    let mut trace = Trace::read(path, &Reading { skip: Some(&skip), ..reading })?;
    trace.warnings().iter().for_each(|warning| complain("warning", words::printable(warning)));
    let warn = |text: String| complain("warning", format!("{}: {text}", path.display()));
    if flags.align_starts {
        trace.start_at_zero();
    } else if let Some(zero) = trace.zero() {
        warn(format!("the run starts at the first row, {zero}"));
    }
    if let Some(unit) = trace.time_unit().filter(|&unit| unit != TimeUnit::SECOND) {
        warn(format!("the times stay in {unit}; `--time-unit {unit}` turns them into seconds"));
    }
    let (case, unused) =
        Case::of_trace(&trace, interface).map_err(|cause| Error::in_file(path, cause))?;
    if !unused.is_empty() {
        warn(format!("no column for {}, which stay nominal", words::list(unused)));
    }
    Ok(case)
}

#[derive(Serialize)]
struct Json<'a> {
    format: u32,
    time: &'a [f64],
    outputs: IndexMap<&'a str, &'a [f64]>,
    actions: Vec<(f64, &'a str)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

impl<'a> Json<'a> {
    fn new(trace: &'a Trace, error: Option<&Error>) -> Self {
        let outputs =
            trace.names().enumerate().map(|(signal, name)| (name, trace.column(signal))).collect();
        Self {
            format: 1,
            time: trace.times(),
            outputs,
            actions: trace.actions().collect(),
            error: error.map(Error::to_string),
        }
    }
}
