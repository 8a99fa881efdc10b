//! The `monitor` command.

use std::path::PathBuf;

use super::output::{Format, Status};
use super::print_report::save_and_print;
use super::reading::ReadingFlags;
use crate::commands::folder::Selection;
use crate::commands::monitor::Monitor;
use crate::error::Result;
use crate::report::Report;

#[derive(Debug, clap::Args)]
pub struct MonitorFlags {
    /// The trace to judge, or a folder of them
    trace: PathBuf,
    /// A formula of temporal logic, such as 'always (speed < 120)'; may be repeated
    #[arg(
        long,
        value_name = "TEXT",
        allow_hyphen_values = true,
        required_unless_present = "requirements"
    )]
    formula: Vec<String>,
    /// A campaign, or a file with just its `requirements` section
    #[arg(long, value_name = "FILE")]
    requirements: Option<PathBuf>,
    /// Give a name in the formulas a value; may be repeated
    #[arg(long = "parameter", value_name = "NAME=VALUE", value_parser = parse_parameter)]
    parameters: Vec<(String, f64)>,
    /// In a folder, judge the files that match [default: *.csv, *.tsv, *.mat, *.xlsx, *.xlsm, *.mf4]
    #[arg(long, value_name = "GLOB")]
    files: Vec<String>,
    /// In a folder, leave out the files and folders that match
    #[arg(long, value_name = "GLOB")]
    ignore_files: Vec<String>,
    /// Save report.html, report.json and junit.xml in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Box<ReadingFlags>,
}

fn parse_parameter(text: &str) -> Result<(String, f64), &'static str> {
    let parse = |(name, value): (&str, &str)| {
        let value = value.trim().parse().ok().filter(|value: &f64| value.is_finite())?;
        Some((name.trim().to_owned(), value))
    };
    text.rsplit_once('=').and_then(parse).ok_or("expected a name and a number, as in limit=120")
}

impl MonitorFlags {
    pub fn run(&self, format: Format) -> Result<Status> {
        save_and_print(self.judge(), self.out.as_deref(), format)
    }

    pub fn judge(&self) -> Result<Report> {
        let mut monitor = self.requirements.as_ref().map_or(Ok(Monitor::new()), Monitor::load)?;
        for (formula, number) in self.formula.iter().zip(1..) {
            let name = if number == 1 { "formula".to_owned() } else { format!("formula{number}") };
            monitor = monitor.requirement(&name, formula);
        }
        for (name, value) in &self.parameters {
            monitor = monitor.parameter(name, *value);
        }
        let [reading, _] = self.reading.for_each_file();
        let selection = Selection { included: &self.files, excluded: &self.ignore_files };
        monitor.judge_path(&self.trace, &reading, selection)
    }
}
