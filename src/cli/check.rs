//! The `check` command.

use std::path::PathBuf;

use super::context::Context;
use super::output::{Format, Status, print};
use crate::campaign::Control;
use crate::commands::check::{self, Findings, Level};
use crate::error::{Error, Result};
use crate::formats::yaml::Document;
use crate::model::ModelSource;

/// A file with any of these keys is a campaign, and any other a model.
const CAMPAIGN_KEYS: [&str; 4] = ["spec", "sut", "conformance", "requirements"];
/// A model with parts of other kinds is run as briefly as any model is at first.
const LOOP_DURATION: f64 = 10.0;
const LOOP_STEPS: f64 = 1000.0;

#[derive(Debug, clap::Args)]
pub struct CheckFlags {
    /// A model or a campaign
    file: PathBuf,
    /// How long to run a model [default: 10, and less often 100 and 1000]
    #[arg(long, value_name = "T")]
    duration: Option<f64>,
    /// The time between changes of a model's inputs [default: a thousandth of the duration]
    #[arg(long, value_name = "H")]
    step: Option<f64>,
}

impl CheckFlags {
    pub fn run(&self, context: &Context) -> Result<Status> {
        let findings = context.supervise(|control| {
            self.check(context, control).map(|findings| (!control.is_stopped()).then_some(findings))
        })?;
        print_findings(findings.as_ref(), context.format)
    }

    fn check(&self, context: &Context, control: &Control<'_>) -> Result<Findings> {
        let document = Document::load(&self.file)?;
        if CAMPAIGN_KEYS.iter().any(|key| document.has_key(key)) {
            if self.duration.is_some() || self.step.is_some() {
                return Err(Error::input(
                    "--duration and --step are for a model; a campaign has its own",
                ));
            }
            return check::campaign(&context.load(&self.file)?, control);
        }
        if self.duration.is_some_and(|duration| !(duration.is_normal() && duration > 0.0)) {
            return Err(Error::input("--duration: expected a number above 0"));
        }
        let source = ModelSource::new(document)?;
        if source.other_parts().is_empty() {
            return check::model(&self.file, self.duration, self.step, control);
        }
        let duration = self.duration.unwrap_or(LOOP_DURATION);
        let campaign =
            context.campaign_of_loop(source, self.step.unwrap_or(duration / LOOP_STEPS), duration);
        // A campaign needs an oracle, and only a breakdown is to fail here.
        check::campaign(&campaign.oracle("runs", |_, _| true), control)
    }
}

/// There are no findings if the check was interrupted.
fn print_findings(findings: Option<&Findings>, format: Format) -> Result<Status> {
    let (status, verdict) = match findings.map(Findings::worst) {
        None => (Status::NoVerdict, "inconclusive"),
        Some(Some(Level::Error)) => (Status::WrongInput, "fail"),
        Some(Some(Level::Failure)) => (Status::Fail, "fail"),
        Some(_) => (Status::Pass, "pass"),
    };
    print(|out| match findings {
        _ if format == Format::Json => writeln!(
            out,
            "{:#}",
            serde_json::json!({ "format": 1, "verdict": verdict, "findings": findings })
        ),
        Some(findings) => write!(out, "{findings}"),
        None => writeln!(out, "interrupted"),
    })?;
    Ok(status)
}
