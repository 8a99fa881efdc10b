//! The flags of the commands that run a campaign file.

use std::num::NonZero;
use std::path::PathBuf;

use super::args::{given, named};
use crate::campaign::Campaign;
use crate::formats::yaml::Span;
use crate::report::Shard;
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
    #[arg(long, value_parser = named::<Span>)]
    time: Option<Span>,
    /// The number of workers [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// How cases are picked: auto, random, guided or coverage
    #[arg(long, value_name = "S", value_parser = named::<Strategy>)]
    strategy: Option<Strategy>,
}

#[derive(Debug, clap::Args)]
pub struct CampaignFlags {
    /// The campaign file
    pub file: PathBuf,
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
    pub out: PathBuf,
}

#[derive(Debug, clap::Args)]
pub struct ReplayFlags {
    /// The campaign file
    pub campaign: PathBuf,
    /// The case file
    pub case: PathBuf,
    /// Save both traces and the report in this folder
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
}

#[derive(Debug, clap::Args)]
pub struct ShrinkFlags {
    /// The campaign file
    pub campaign: PathBuf,
    /// A case file (.yaml), or a crash file of a fuzzer
    pub file: PathBuf,
    /// The folder for the report and the shrunk case
    #[arg(long, value_name = "DIR", default_value = "out")]
    pub out: PathBuf,
}

#[derive(Debug, clap::Args)]
pub struct MergeFlags {
    /// The output folders of the shards
    #[arg(required = true, value_name = "DIR")]
    pub folders: Vec<PathBuf>,
    /// The folder for the joined report, failures and corpus
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
}

impl SearchFlags {
    pub fn apply(&self, mut campaign: Campaign) -> Campaign {
        campaign = given(campaign, self.seed, Campaign::seed);
        campaign = given(campaign, self.tests, Campaign::tests);
        campaign = given(campaign, self.time.map(|time| time.0), Campaign::time);
        campaign = given(campaign, self.jobs.map(NonZero::get), Campaign::jobs);
        given(campaign, self.strategy, Campaign::strategy)
    }
}

impl CampaignFlags {
    pub fn apply(&self, mut campaign: Campaign) -> Campaign {
        campaign = self.search.apply(campaign);
        campaign =
            given(campaign, self.keep_going.then_some(()), |campaign, ()| campaign.keep_going());
        campaign = given(campaign, self.shard, Campaign::shard);
        campaign = given(campaign, self.corpus.as_ref(), Campaign::corpus);
        campaign = given(campaign, self.degree.as_deref(), Campaign::degree);
        campaign.out(&self.out)
    }
}

impl ReplayFlags {
    pub fn apply(&self, campaign: Campaign) -> Campaign {
        given(campaign, self.out.as_ref(), Campaign::out)
    }
}
