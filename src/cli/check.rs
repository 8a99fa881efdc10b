//! The `check` command.

use std::path::PathBuf;

use super::{CONFORMS, FAILED, NO_VERDICT, WRONG_INPUT, print};
use crate::campaign::{Campaign, Control};
use crate::commands::check::{self, Findings, Level};
use crate::error::{Error, Result};
use crate::formats::yaml::Document;

#[derive(Debug, clap::Args)]
pub struct CheckFlags {
    /// A model or a campaign
    pub file: PathBuf,
    /// How long to run a model [default: 10, and less often 100 and 1000]
    #[arg(long, value_name = "T")]
    duration: Option<f64>,
    /// The time between changes of a model's inputs [default: a thousandth of the duration]
    #[arg(long, value_name = "H")]
    step: Option<f64>,
}

impl CheckFlags {
    pub fn run(
        &self,
        load: impl Fn(&PathBuf) -> Result<Campaign>,
        control: &Control<'_>,
    ) -> Result<Option<Findings>> {
        let document = Document::load(&self.file)?;
        let findings = if !["spec", "sut", "conformance"].iter().any(|key| document.has_key(key)) {
            if self.duration.is_some_and(|duration| !(duration.is_normal() && duration > 0.0)) {
                return Err(Error::input("--duration: expected a number above 0"));
            }
            check::model(&self.file, self.duration, self.step, control)?
        } else if self.duration.or(self.step).is_some() {
            return Err(Error::input(
                "--duration and --step are for a model; a campaign has its own",
            ));
        } else {
            check::campaign(&load(&self.file)?, control)?
        };
        Ok((!control.is_stopped()).then_some(findings))
    }
}

/// There are no findings if the check was interrupted.
pub fn show(findings: Option<&Findings>, json: bool) -> Result<u8> {
    let (status, verdict) = match findings.map(Findings::worst) {
        None => (NO_VERDICT, "inconclusive"),
        Some(Some(Level::Error)) => (WRONG_INPUT, "fail"),
        Some(Some(Level::Failure)) => (FAILED, "fail"),
        Some(_) => (CONFORMS, "pass"),
    };
    print(|out| match findings {
        _ if json => writeln!(
            out,
            "{:#}",
            serde_json::json!({ "format": 1, "verdict": verdict, "findings": findings })
        ),
        Some(findings) => write!(out, "{findings}"),
        None => writeln!(out, "interrupted"),
    })?;
    Ok(status)
}
