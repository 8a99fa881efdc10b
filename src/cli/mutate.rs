//! The `mutate` command.

use std::path::PathBuf;

use super::campaign::SearchFlags;
use super::{CONFORMS, FAILED, NO_VERDICT, print};
use crate::commands::mutate::Score;
use crate::error::Result;
use crate::words::{self, printable};

#[derive(Debug, clap::Args)]
pub struct MutateFlags {
    /// The campaign file
    pub campaign: PathBuf,
    #[command(flatten)]
    pub search: SearchFlags,
    /// Exit with status 1 unless this share of the mutants is caught
    #[arg(long, value_name = "SHARE", default_value_t = 1.0, value_parser = share)]
    require: f64,
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or("expected a number from 0 to 1")
}

pub fn show(flags: &MutateFlags, score: &Score, json: bool) -> Result<u8> {
    let (killed, survivors): (Vec<_>, Vec<_>) =
        score.mutants.iter().partition(|mutant| mutant.killed);
    let share = killed.len() as f64 / score.mutants.len() as f64;
    let (status, verdict) = match share >= flags.require {
        _ if score.interrupted || score.mutants.is_empty() => (NO_VERDICT, "inconclusive"),
        true => (CONFORMS, "pass"),
        false => (FAILED, "fail"),
    };
    print(|out| {
        if json {
            let Score { seed, mutants, interrupted } = score;
            let result = serde_json::json!({
                "format": 1, "verdict": verdict, "seed": seed, "score": share, "killed": killed.len(),
                "survivors": survivors, "mutants": mutants, "interrupted": interrupted,
            });
            return writeln!(out, "{result:#}");
        }
        for mutant in &survivors {
            let deviation = words::exact(words::rounded(mutant.deviation, 2));
            writeln!(out, "SURVIVED  {} (worst deviation {deviation})", printable(&mutant.change))?;
        }
        let interrupted = if score.interrupted { "; interrupted before the rest" } else { "" };
        writeln!(
            out,
            "caught {} of {} with seed {}{interrupted}",
            killed.len(),
            words::count(score.mutants.len(), "mutant"),
            score.seed
        )?;
        if !survivors.is_empty() {
            writeln!(
                out,
                "a survivor either conforms, or shows that the tolerances, the duration or the tests fall short"
            )?;
        }
        Ok(())
    })?;
    Ok(status)
}
