//! The `campaign`, `replay`, `shrink` and `merge` commands.
//!
//! Each first removes the report in its output folder, since its files may not even load.

use std::num::NonZero;
use std::path::PathBuf;

use super::context::Context;
use super::flag_helpers::{parse_setting, set_if_given};
use super::output::Status;
use super::print_report::print_report;
use crate::campaign::Campaign;
use crate::commands::merge::merge;
use crate::error::Result;
use crate::formats::yaml::Span;
use crate::report::{Report, Shard};
use crate::search::Strategy;

#[derive(Debug, clap::Args)]
pub struct SearchFlags {
    /// The seed [default: the file's, or a fresh one]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Stop after this many tests [default: the file's limits, or 1000]
    #[arg(long, value_name = "N")]
    tests: Option<u64>,
    /// Stop after this long, such as 90s or 10m
    #[arg(long, value_parser = parse_setting::<Span>)]
    time: Option<Span>,
    /// The number of workers [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// How cases are picked: auto, random, guided or coverage
    #[arg(long, value_name = "S", value_parser = parse_setting::<Strategy>)]
    strategy: Option<Strategy>,
}

#[derive(Debug, clap::Args)]
pub struct CampaignFlags {
    /// The campaign file
    file: PathBuf,
    #[command(flatten)]
    search: SearchFlags,
    /// Go on after a failure, and report one for each kind, signal or action, and mode
    #[arg(long)]
    keep_going: bool,
    /// Run only the K-th of N parts, counted from 1. `merge` joins them
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,
    /// Start from the cases in this folder, and keep there those that reach something new
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// Also give the least epsilon at each of these taus, and the least tau at the given epsilon
    #[arg(long, value_name = "TAU,…", num_args = 0..=1, require_equals = true, value_delimiter = ',')]
    degree: Option<Vec<f64>>,
    /// The folder for the report and the failures
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
}

#[derive(Debug, clap::Args)]
pub struct ReplayFlags {
    /// The campaign file
    campaign: PathBuf,
    /// The case file
    case: PathBuf,
    /// Save both traces and the report in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

#[derive(Debug, clap::Args)]
pub struct ShrinkFlags {
    /// The campaign file
    campaign: PathBuf,
    /// A case file (.yaml), or a crash file of a fuzzer
    file: PathBuf,
    /// The folder for the report and the shrunk case
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
}

#[derive(Debug, clap::Args)]
pub struct MergeFlags {
    /// The output folders of the shards
    #[arg(required = true, value_name = "DIR")]
    folders: Vec<PathBuf>,
    /// The folder for the joined report, failures and corpus
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl SearchFlags {
    /// The campaign, with the flags that were given in place of its own settings.
    pub fn apply(&self, mut campaign: Campaign) -> Campaign {
        campaign = set_if_given(campaign, self.seed, Campaign::seed);
        campaign = set_if_given(campaign, self.tests, Campaign::tests);
        campaign = set_if_given(campaign, self.time.map(|time| time.0), Campaign::time);
        campaign = set_if_given(campaign, self.jobs.map(NonZero::get), Campaign::jobs);
        set_if_given(campaign, self.strategy, Campaign::strategy)
    }
}

impl CampaignFlags {
    pub fn run(&self, context: &Context) -> Result<Status> {
        Report::remove_saved(&self.out);
        let campaign = self.apply(context.load(&self.file)?).out(&self.out);
        let report = context.supervise(|control| campaign.run_under(control))?;
        print_report(&report, context.format)
    }

    /// The campaign with the flags that were given, apart from its output folder.
    pub fn apply(&self, campaign: Campaign) -> Campaign {
        let mut campaign = self.search.apply(campaign);
        if self.keep_going {
            campaign = campaign.keep_going();
        }
        campaign = set_if_given(campaign, self.shard, Campaign::shard);
        campaign = set_if_given(campaign, self.corpus.as_ref(), Campaign::corpus);
        set_if_given(campaign, self.degree.as_deref(), Campaign::degree)
    }
}

impl ReplayFlags {
    pub fn run(&self, context: &Context) -> Result<Status> {
        if let Some(out) = &self.out {
            Report::remove_saved(out);
        }
        let campaign =
            set_if_given(context.load(&self.campaign)?, self.out.as_ref(), Campaign::out);
        let report = context.supervise(|control| campaign.replay_under(&self.case, control))?;
        print_report(&report, context.format)
    }
}

impl ShrinkFlags {
    pub fn run(&self, context: &Context) -> Result<Status> {
        Report::remove_saved(&self.out);
        let campaign = context.load(&self.campaign)?.out(&self.out);
        let report = context.supervise(|control| campaign.shrink_under(&self.file, control))?;
        print_report(&report, context.format)
    }
}

impl MergeFlags {
    pub fn run(&self, context: &Context) -> Result<Status> {
        print_report(&merge(&self.folders, &self.out)?, context.format)
    }
}
