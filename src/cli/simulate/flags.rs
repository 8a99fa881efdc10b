//! The flags of `simulate`.

use std::path::{Path, PathBuf};

use crate::adapter::{FmuKind, ParameterValue};
use crate::cli::flag_helpers::parse_setting;
use crate::cli::reading::ReadingFlags;
use crate::formats::yaml::Document;
use crate::sim::Choices;
use crate::trace::Pattern;

#[derive(Debug, clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct SimulateFlags {
    /// The model file, or an FMU
    pub(super) model: PathBuf,
    /// How long to run [default: the case's duration, the input's last time, or an FMU's own]
    #[arg(long, value_name = "T")]
    pub(super) duration: Option<f64>,
    /// The time between rows. Transitions are found whatever it is [default: an FMU's own]
    #[arg(long, value_name = "H")]
    pub(super) step: Option<f64>,
    /// Fix a parameter; may be repeated. An FMU also takes a text, or a list such as [1, 2]
    #[arg(long = "parameter", value_name = "NAME=VALUE", value_parser = parse_parameter)]
    pub(super) parameters: Vec<(String, ParameterValue)>,
    /// How to run an FMU: co-simulation or model-exchange [default: the first that it offers]
    #[arg(long, value_name = "KIND", value_parser = parse_setting::<FmuKind>)]
    pub(super) kind: Option<FmuKind>,
    /// An FMU's own time at the first row [default: its declared start time]
    #[arg(long, value_name = "T0")]
    pub(super) start_time: Option<f64>,
    /// Take parameters, inputs and actions from a case file
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    pub(super) case: Option<PathBuf>,
    /// Take inputs and actions from a trace file
    #[arg(long, value_name = "CSV")]
    pub(super) input: Option<PathBuf>,
    /// When transitions with `urgent: false` fire: earliest, latest or random
    #[arg(long, value_name = "POLICY", value_parser = parse_setting::<Choices>, default_value = "earliest")]
    pub(super) choices: Choices,
    /// The seed for random choices that the case does not give [default: a fresh one]
    #[arg(long, value_name = "N")]
    pub(super) seed: Option<u64>,
    /// End the run after this many jumps [default: 1000000]
    #[arg(long, value_name = "J")]
    pub(super) max_jumps: Option<usize>,
    /// Also print the states and the mode
    #[arg(long)]
    pub(super) states: bool,
    /// Leave out these columns of the input file; * and ? are wildcards
    #[arg(long, value_name = "PATTERN", requires = "input")]
    pub(super) ignore: Vec<Pattern>,
    /// Count the input file's times from its first row
    #[arg(long, requires = "input")]
    pub(super) align_starts: bool,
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
