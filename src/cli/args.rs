//! The commands, as clap parses them.

use clap::{Parser, Subcommand};

use super::campaign::{CampaignFlags, MergeFlags, ReplayFlags, ShrinkFlags};
use super::check::CheckFlags;
use super::compare::CompareFlags;
use super::init::InitFlags;
use super::monitor::MonitorFlags;
use super::mutate::MutateFlags;
use super::refine::RefineFlags;
use super::schema::FileKind;
use super::simulate::SimulateFlags;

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
    /// Shrink a failing case, or a crash file of a fuzzer
    Shrink(ShrinkFlags),
    /// Print the trace of a model or an FMU as CSV
    Simulate(SimulateFlags),
    /// Judge two recorded traces
    Compare(CompareFlags),
    /// Judge a recorded trace by requirements in temporal logic
    Monitor(MonitorFlags),
    /// Validate a model or a campaign, and try its adapters
    Check(CheckFlags),
    /// Test a chain of refinements, and compose their bounds
    Refine(RefineFlags),
    /// Score a campaign against faulty variants of its specification
    Mutate(MutateFlags),
    /// Join the results of shards
    Merge(MergeFlags),
    /// Write a campaign that runs, from a model or an FMU if one is given
    Init(InitFlags),
    /// Print the JSON Schema of a kind of file, for an editor
    Schema { kind: FileKind },
}
