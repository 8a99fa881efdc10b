//! The `compare` command.

use std::path::PathBuf;

use super::args::{given, named};
use crate::compare::Comparison;
use crate::error::Result;
use crate::judge::{ActionMatching, Between, Norm, Relation};
use crate::report::Report;
use crate::trace::Trace;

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
    /// Also give the least epsilon at each of these taus, and the least tau at the given epsilon
    #[arg(long, value_name = "TAU,…", num_args = 0..=1, require_equals = true, value_delimiter = ',')]
    degree: Option<Vec<f64>>,
    /// Compare only this signal; may be repeated
    #[arg(long = "signal", value_name = "NAME[=NAME_IN_TEST]")]
    signals: Vec<String>,
}

impl CompareFlags {
    pub fn run(&self) -> Result<Report> {
        self.comparison().judge(Trace::load(&self.reference)?, Trace::load(&self.test)?)
    }

    fn comparison(&self) -> Comparison {
        let mut comparison = Comparison::new(self.tau, self.epsilon)
            .relation(self.relation)
            .norm(self.norm)
            .between(self.between)
            .actions(self.actions);
        comparison = given(comparison, self.relative, Comparison::relative);
        comparison = given(comparison, self.start, Comparison::start);
        comparison = given(comparison, self.duration, Comparison::duration);
        comparison = given(comparison, self.max_jumps, Comparison::max_jumps);
        comparison = given(comparison, self.degree.as_deref(), Comparison::degree);
        self.signals.iter().fold(comparison, |comparison, pair| {
            let (in_reference, in_test) = pair.split_once('=').unwrap_or((pair, pair));
            comparison.signal(in_reference, in_test)
        })
    }
}
