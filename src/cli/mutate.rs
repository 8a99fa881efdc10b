//! The `mutate` command.

use std::io::{self, Write};
use std::path::PathBuf;

use super::campaign::SearchFlags;
use super::context::Context;
use super::output::{Format, Status, print};
use crate::commands::mutate::{Score, mutate};
use crate::error::Result;
use crate::report::Verdict;
use crate::words::{self, printable};

#[derive(Debug, clap::Args)]
pub struct MutateFlags {
    /// The campaign file
    campaign: PathBuf,
    #[command(flatten)]
    search: SearchFlags,
    /// Exit with status 1 unless this share of the mutants is caught
    #[arg(long, value_name = "SHARE", default_value_t = 1.0, value_parser = parse_share)]
    require: f64,
}

fn parse_share(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or("expected a number from 0 to 1")
}

impl MutateFlags {
    pub fn run(&self, context: &Context) -> Result<Status> {
        let campaign = self.search.apply(context.load(&self.campaign)?);
        let score = context.supervise(|control| mutate(&campaign, control))?;
        let verdict = if score.interrupted || score.mutants.is_empty() {
            Verdict::Inconclusive
        } else if share_killed(&score) >= self.require {
            Verdict::Pass
        } else {
            Verdict::Fail
        };
        print(|out| match context.format {
            Format::Json => writeln!(out, "{:#}", to_json(&score, verdict)),
            Format::Text => write_text(out, &score),
        })?;
        Ok(Status::of_verdict(verdict))
    }
}

fn killed(score: &Score) -> usize {
    score.mutants.iter().filter(|mutant| mutant.killed).count()
}

fn share_killed(score: &Score) -> f64 {
    killed(score) as f64 / score.mutants.len() as f64
}

fn to_json(score: &Score, verdict: Verdict) -> serde_json::Value {
    let survivors: Vec<_> = score.mutants.iter().filter(|mutant| !mutant.killed).collect();
    serde_json::json!({
        "format": 1,
        "verdict": verdict,
        "seed": score.seed,
        "score": share_killed(score),
        "killed": killed(score),
        "survivors": survivors,
        "mutants": score.mutants,
        "interrupted": score.interrupted,
    })
}

fn write_text(out: &mut dyn Write, score: &Score) -> io::Result<()> {
    for mutant in score.mutants.iter().filter(|mutant| !mutant.killed) {
        let figure = |value| words::exact(words::rounded(value, 2));
        let nearness = match mutant.robustness {
            Some(robustness) => format!(" (least robustness {})", figure(robustness)),
            None if score.has_no_reference => String::new(),
            None => format!(" (worst deviation {})", figure(mutant.deviation)),
        };
        writeln!(out, "SURVIVED  {}{nearness}", printable(&mutant.change))?;
    }
    let interrupted = if score.interrupted { "; interrupted before the rest" } else { "" };
    writeln!(
        out,
        "caught {} of {} with seed {}{interrupted}",
        killed(score),
        words::count(score.mutants.len(), "mutant"),
        score.seed
    )?;
    if killed(score) < score.mutants.len() {
        let either = if score.has_no_reference {
            "is acceptable, or shows that the requirements"
        } else {
            "conforms, or shows that the tolerances"
        };
        writeln!(out, "a survivor either {either}, the duration or the tests fall short")?;
    }
    Ok(())
}
