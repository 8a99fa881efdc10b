//! The commands and their flags.

use std::num::NonZero;
use std::path::PathBuf;

use clap::{Parser, Subcommand};
use serde::de::{DeserializeOwned, IntoDeserializer};

use crate::campaign::{Campaign, Comparison};
use crate::file::yaml::{Problem, Span};
use crate::judge::{ActionMatching, Between, Norm, Relation};
use crate::search::Strategy;
use crate::sim::Choices;

/// Tests whether an implementation agrees with its specification, within tolerances of time and value.
#[derive(Debug, Parser)]
#[command(
    version,
    after_help = "Exit status: 0 conforms, 1 a failure was found, 2 a file or flag is wrong, 3 no verdict."
)]
pub struct Args {
    #[command(subcommand)]
    pub command: Command,
    /// Print the result as one JSON object
    #[arg(long, global = true)]
    pub json: bool,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Generate cases, run and judge them, and shrink a failure
    Campaign(CampaignFlags),
    /// Run and judge one saved case
    Replay(ReplayFlags),
    /// Print a model's trace as CSV
    Simulate(SimulateFlags),
    /// Judge two recorded traces
    Compare(CompareFlags),
}

#[derive(Debug, clap::Args)]
pub struct CampaignFlags {
    /// The campaign file
    pub file: PathBuf,
    /// The seed [default: the file's, or a fresh one]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Stop after this many tests [default: the file's limits, or 1000]
    #[arg(long, value_name = "N")]
    tests: Option<u64>,
    /// Stop after this long, such as 90s or 10m
    #[arg(long, value_parser = named::<Span>)]
    time: Option<Span>,
    /// The number of workers [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// How cases are picked: auto or random
    #[arg(long, value_name = "S", value_parser = named::<Strategy>)]
    strategy: Option<Strategy>,
    /// The folder for the report and the failures
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
}

#[derive(Debug, clap::Args)]
pub struct ReplayFlags {
    /// The campaign file
    pub campaign: PathBuf,
    /// The case file
    pub case: PathBuf,
    /// Save both traces and the report in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

#[derive(Debug, clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct SimulateFlags {
    /// The model file
    pub model: PathBuf,
    /// How long to run [default: the case's duration, or the input's last time]
    #[arg(long, value_name = "T", required_unless_present_any = ["case", "input"])]
    pub duration: Option<f64>,
    /// The time between rows. Transitions are found whatever it is
    #[arg(long, value_name = "H")]
    pub step: f64,
    /// Take parameters, inputs and actions from a case file
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    pub case: Option<PathBuf>,
    /// Take inputs and actions from a CSV file
    #[arg(long, value_name = "CSV")]
    pub input: Option<PathBuf>,
    /// When transitions with `urgent: false` fire: earliest, latest or random
    #[arg(long, value_name = "POLICY", value_parser = named::<Choices>, default_value = "earliest")]
    pub choices: Choices,
    /// The seed for random choices that the case does not give [default: a fresh one]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// End the run as Zeno after this many jumps [default: 1000000]
    #[arg(long, value_name = "J")]
    pub max_jumps: Option<usize>,
}

#[derive(Debug, clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct CompareFlags {
    /// The trace that is taken to be right
    pub reference: PathBuf,
    /// The trace to judge
    pub test: PathBuf,
    /// The time tolerance, in the files' unit of time
    #[arg(long, value_name = "T")]
    tau: f64,
    /// The value tolerance
    #[arg(long, value_name = "E")]
    epsilon: f64,
    /// Also allow this fraction of a value, where that is more than epsilon
    #[arg(long, value_name = "R")]
    relative: Option<f64>,
    /// Judge no row before this time
    #[arg(long, value_name = "T")]
    start: Option<f64>,
    /// Judge no row after this time
    #[arg(long, value_name = "T")]
    duration: Option<f64>,
    /// Judge no row after this many jumps
    #[arg(long, value_name = "J")]
    max_jumps: Option<usize>,
    /// extended, or hconf to ignore actions
    #[arg(long, value_name = "R", value_parser = named::<Relation>, default_value = "extended")]
    relation: Relation,
    /// euclidean, or each to let every signal find its own time
    #[arg(long, value_name = "N", value_parser = named::<Norm>, default_value = "euclidean")]
    norm: Norm,
    /// How to read a trace between its rows: linear, hold or none
    #[arg(long, value_name = "B", value_parser = named::<Between>, default_value = "linear")]
    between: Between,
    /// any, or ordered to match actions one to one
    #[arg(long, value_name = "A", value_parser = named::<ActionMatching>, default_value = "any")]
    actions: ActionMatching,
    /// Compare only this signal; may be repeated
    #[arg(long = "signal", value_name = "NAME[=NAME_IN_TEST]")]
    signals: Vec<String>,
}

/// Reads a flag as files read the same setting, so that the two cannot drift apart.
fn named<T: DeserializeOwned>(text: &str) -> Result<T, Problem> {
    T::deserialize(text.into_deserializer())
}

/// Applies a setting that may not have been given.
fn given<B, T>(builder: B, value: Option<T>, set: impl FnOnce(B, T) -> B) -> B {
    match value {
        Some(value) => set(builder, value),
        None => builder,
    }
}

impl CampaignFlags {
    pub fn apply(&self, mut campaign: Campaign) -> Campaign {
        campaign = given(campaign, self.seed, Campaign::seed);
        campaign = given(campaign, self.tests, Campaign::tests);
        campaign = given(campaign, self.time.map(|time| time.0), Campaign::time);
        campaign = given(campaign, self.jobs.map(NonZero::get), Campaign::jobs);
        given(campaign, self.strategy, Campaign::strategy).out(&self.out)
    }
}

impl ReplayFlags {
    pub fn apply(&self, campaign: Campaign) -> Campaign {
        given(campaign, self.out.as_ref(), Campaign::out)
    }
}

impl CompareFlags {
    pub fn comparison(&self) -> Comparison {
        let mut comparison = Comparison::new(self.tau, self.epsilon)
            .relation(self.relation)
            .norm(self.norm)
            .between(self.between)
            .actions(self.actions);
        comparison = given(comparison, self.relative, Comparison::relative);
        comparison = given(comparison, self.start, Comparison::start);
        comparison = given(comparison, self.duration, Comparison::duration);
        comparison = given(comparison, self.max_jumps, Comparison::max_jumps);
        self.signals.iter().fold(comparison, |comparison, pair| {
            let (in_reference, in_test) = pair.split_once('=').unwrap_or((pair, pair));
            comparison.signal(in_reference, in_test)
        })
    }
}
