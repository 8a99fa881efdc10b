//! The `compare` command.

use std::path::PathBuf;

use super::flag_helpers::{parse_setting, set_if_given};
use super::output::{Format, Status};
use super::print_report::save_and_print;
use super::reading::{ReadingFlags, split_pair};
use crate::closeness::{ActionMatching, Between, Norm, Relation};
use crate::commands::compare::{Comparison, Files, TauSource};
use crate::error::Result;
use crate::formats::Gaps;
use crate::report::Report;

#[derive(Debug, clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct CompareFlags {
    /// The trace that is taken to be right, or a folder of them
    reference: PathBuf,
    /// The trace to judge, or a folder of them
    test: PathBuf,
    /// The time tolerance, in the files' unit of time, or in seconds for dates and with --time-unit
    #[arg(long, value_name = "T", required_unless_present_any = ["tau_of_span", "tolerances"])]
    tau: Option<f64>,
    /// Also allow this fraction of the reference's length in time, where that is more than tau
    #[arg(long, value_name = "R")]
    tau_of_span: Option<f64>,
    /// The value tolerance
    #[arg(long, value_name = "E", required_unless_present_any = ["relative", "of_range", "of_minimum", "tolerances"])]
    epsilon: Option<f64>,
    /// Also allow this fraction of a value, where that is more than epsilon
    #[arg(long, value_name = "R")]
    relative: Option<f64>,
    /// Also allow this fraction of the range of the reference's signal
    #[arg(long, value_name = "R")]
    of_range: Option<f64>,
    /// Also allow this fraction of the size of the least value of the reference's signal
    #[arg(long, value_name = "R")]
    of_minimum: Option<f64>,
    /// Take settings and per-signal tolerances from a campaign, or a file with its `conformance` keys
    #[arg(long, value_name = "FILE")]
    tolerances: Option<PathBuf>,
    /// Judge only the time that both records cover
    #[arg(long)]
    overlap: bool,
    /// Judge only the time that the reference covers: the test may be longer, but not shorter
    #[arg(long, conflicts_with = "overlap")]
    reference_span: bool,
    /// What an empty cell is: unsampled, nan, or auto for nan if only the test has it at the same times [default: auto]
    #[arg(long, value_name = "G", value_parser = parse_setting::<Gaps>)]
    gaps: Option<Gaps>,
    /// Count each record's times from its first row
    #[arg(long)]
    align_starts: bool,
    /// Judge no row before this time
    #[arg(long, value_name = "T")]
    start: Option<f64>,
    /// Judge no row after this time
    #[arg(long, value_name = "T")]
    duration: Option<f64>,
    /// Judge no row after this many jumps
    #[arg(long, value_name = "J")]
    max_jumps: Option<usize>,
    /// extended, or hconf to ignore actions [default: extended]
    #[arg(long, value_name = "R", value_parser = parse_setting::<Relation>)]
    relation: Option<Relation>,
    /// euclidean, or each to let every signal find its own time [default: euclidean]
    #[arg(long, value_name = "N", value_parser = parse_setting::<Norm>)]
    norm: Option<Norm>,
    /// How to read a trace between its rows: linear, hold or none [default: linear]
    #[arg(long, value_name = "B", value_parser = parse_setting::<Between>)]
    between: Option<Between>,
    /// any, paired to match actions one to one, or ordered to do so in order [default: any]
    #[arg(long, value_name = "A", value_parser = parse_setting::<ActionMatching>)]
    actions: Option<ActionMatching>,
    /// Also give the least epsilon at each of these taus, and the least tau at the given epsilon
    #[arg(long, value_name = "TAU,…", num_args = 0..=1, require_equals = true, value_delimiter = ',')]
    degree: Option<Vec<f64>>,
    /// Save report.html, report.json and junit.xml in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    selection: Box<SelectionFlags>,
    #[command(flatten)]
    pub reading: Box<ReadingFlags>,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Picking signals and files")]
struct SelectionFlags {
    /// Compare only this signal; * and ? are wildcards; may be repeated
    #[arg(long = "signal", value_name = "NAME[=NAME_IN_TEST]")]
    signals: Vec<String>,
    /// Look for a signal under another name in the test, as in 'plant.*=sut.*'; may be repeated
    #[arg(long, value_name = "NAME=NAME_IN_TEST")]
    rename: Vec<String>,
    /// Leave out the signals that match; may be repeated
    #[arg(long, value_name = "PATTERN")]
    ignore: Vec<String>,
    /// In folders, compare the files that match [default: *.csv, *.tsv, *.mat, *.xlsx, *.xlsm, *.mf4]
    #[arg(long, value_name = "GLOB")]
    files: Vec<String>,
    /// In folders, leave out the files and folders that match
    #[arg(long, value_name = "GLOB")]
    ignore_files: Vec<String>,
}

impl CompareFlags {
    pub fn run(&self, format: Format) -> Result<Status> {
        save_and_print(self.judge(), self.out.as_deref(), format)
    }

    pub fn judge(&self) -> Result<Report> {
        let files = Files {
            paths: [&self.reference, &self.test],
            readings: self.reading.for_each_file(),
            included: &self.selection.files,
            excluded: &self.selection.ignore_files,
        };
        self.comparison()?.judge_files(&files)
    }

    /// The settings of the `--tolerances` file, if there is one, overridden by the flags.
    fn comparison(&self) -> Result<Comparison> {
        let has_tau = self.tau.or(self.tau_of_span).is_some();
        let tau_source = if has_tau { TauSource::Flag } else { TauSource::File };
        let mut comparison = match &self.tolerances {
            Some(path) => Comparison::from_file(path, tau_source)?,
            None => Comparison::without_tolerances(),
        };
        comparison = set_if_given(comparison, self.tau, Comparison::tau);
        comparison = set_if_given(comparison, self.tau_of_span, Comparison::tau_of_span);
        comparison = set_if_given(comparison, self.epsilon, Comparison::epsilon);
        comparison = set_if_given(comparison, self.relative, Comparison::relative);
        comparison = set_if_given(comparison, self.of_range, Comparison::of_range);
        comparison = set_if_given(comparison, self.of_minimum, Comparison::of_minimum);
        comparison = set_if_given(comparison, self.gaps, Comparison::gaps);
        comparison = set_if_given(comparison, self.start, Comparison::start);
        comparison = set_if_given(comparison, self.duration, Comparison::duration);
        comparison = set_if_given(comparison, self.max_jumps, Comparison::max_jumps);
        comparison = set_if_given(comparison, self.relation, Comparison::relation);
        comparison = set_if_given(comparison, self.norm, Comparison::norm);
        comparison = set_if_given(comparison, self.between, Comparison::between);
        comparison = set_if_given(comparison, self.actions, Comparison::actions);
        comparison = set_if_given(comparison, self.degree.as_deref(), Comparison::degree);
        if self.overlap {
            comparison = comparison.overlap();
        }
        if self.reference_span {
            comparison = comparison.reference_span();
        }
        if self.align_starts {
            comparison = comparison.align_starts();
        }
        Ok(self.selection.apply(comparison))
    }
}

impl SelectionFlags {
    fn apply(&self, mut comparison: Comparison) -> Comparison {
        for [in_reference, in_test] in self.signals.iter().map(|pair| split_pair(pair)) {
            comparison = comparison.signal(&in_reference, &in_test);
        }
        for [in_reference, in_test] in self.rename.iter().map(|pair| split_pair(pair)) {
            comparison = comparison.rename(&in_reference, &in_test);
        }
        self.ignore.iter().fold(comparison, |comparison, pattern| comparison.ignore(pattern))
    }
}
