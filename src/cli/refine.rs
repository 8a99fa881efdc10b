//! The `refine` command.

use std::io::{self, Write};
use std::path::PathBuf;

use indexmap::IndexMap;
use serde_json::{Value, json};

use super::campaign::SearchFlags;
use super::context::Context;
use super::output::{Format, Status, print};
use crate::closeness::{Conformance, Norm, Relation, Tolerance};
use crate::commands::refine::{Refinement, refine};
use crate::error::Result;
use crate::report::{Report, Verdict};
use crate::words::{self, exact, printable};

#[derive(Debug, clap::Args)]
pub struct RefineFlags {
    /// The campaigns, from the most abstract on. Each one's `sut` is the next one's `spec`
    #[arg(required = true, value_name = "CAMPAIGN")]
    campaigns: Vec<PathBuf>,
    #[command(flatten)]
    search: SearchFlags,
    /// The folder for the reports and the failures
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
}

impl RefineFlags {
    pub fn run(&self, context: &Context) -> Result<Status> {
        let load = |path: &PathBuf| Ok(self.search.apply(context.load(path)?).out(&self.out));
        let chain = self.campaigns.iter().map(load).collect::<Result<_>>()?;
        let refinement = context.supervise(|control| refine(chain, control))?;
        print(|out| match context.format {
            Format::Json => {
                serde_json::to_writer_pretty(&mut *out, &to_json(&refinement))?;
                writeln!(out)
            }
            Format::Text => write_text(out, &refinement),
        })?;
        Ok(Status::of_verdict(refinement.verdict()))
    }
}

/// The ε of all signals, if they have the same and it is absolute.
fn shared_epsilon(bounds: &Conformance) -> Option<f64> {
    let first = bounds.tolerances.first().map_or(0.0, |tolerance| tolerance.absolute);
    bounds
        .tolerances
        .iter()
        .all(|tolerance| *tolerance == Tolerance::absolute(first))
        .then_some(first)
}

#[derive(serde::Serialize)]
struct RefinementJson<'a> {
    format: u32,
    verdict: Verdict,
    links: Vec<&'a Report>,
    composed: Option<Value>,
    with_slack: Option<Value>,
    basis: Option<&'static str>,
    doubt: Option<&'a str>,
    ends: Option<&'a Report>,
}

fn to_json(refinement: &Refinement) -> RefinementJson<'_> {
    let bounds = |bounds: &Conformance| {
        let names = refinement.outputs.iter().map(|output| &output.name);
        let each: IndexMap<_, _> = names.zip(&bounds.tolerances).collect();
        json!({
            "tau": bounds.tau,
            "epsilon": shared_epsilon(bounds).map_or(json!(each), Value::from),
            "duration": bounds.duration,
            "max_jumps": bounds.max_jumps,
            "relation": bounds.relation,
            "norm": bounds.norm,
        })
    };
    let holds = refinement.ends.is_some();
    RefinementJson {
        format: 1,
        verdict: refinement.verdict(),
        links: refinement.links.iter().map(|link| &link.1).collect(),
        composed: holds.then(|| bounds(&refinement.composed)),
        with_slack: refinement.with_slack.as_ref().filter(|_| holds).map(bounds),
        basis: holds.then_some(if refinement.doubt.is_some() { "evidence" } else { "proof" }),
        doubt: refinement.doubt.as_deref(),
        ends: refinement.ends.as_ref(),
    }
}

fn describe_tolerance(tolerance: &Tolerance) -> String {
    let parts = [
        (tolerance.absolute, ""),
        (tolerance.relative, " of the value"),
        (tolerance.of_range, " of the range"),
    ];
    let given = parts.into_iter().filter(|&(value, _)| value > 0.0);
    let given: Vec<_> = given.map(|(value, of_what)| exact(value) + of_what).collect();
    if given.is_empty() { "0".into() } else { given.join(" or ") }
}

fn describe_bounds(refinement: &Refinement, bounds: &Conformance) -> String {
    let duration = exact(bounds.duration);
    if bounds.relation == Relation::Hioco {
        return format!("hioco, up to t = {duration}");
    }
    let each = refinement.outputs.iter().zip(&bounds.tolerances).map(|(output, tolerance)| {
        format!("{} for {}", describe_tolerance(tolerance), output.name)
    });
    let epsilon = shared_epsilon(bounds).map_or_else(|| words::list(each), exact);
    let norm = if bounds.norm == Norm::Each { ", each signal alone" } else { "" };
    format!("tau {}, epsilon {epsilon}{norm}, up to t = {duration}", exact(bounds.tau))
}

/// Each link's report, the composed bounds, and the test of the chain's two ends against them.
fn write_text(out: &mut dyn Write, refinement: &Refinement) -> io::Result<()> {
    let describe = |bounds| describe_bounds(refinement, bounds);
    for (number, (bounds, report)) in (1..).zip(&refinement.links) {
        let name = printable(report.subject.as_deref().unwrap_or_default());
        writeln!(out, "link {number}, {name}: {}\n{report}", describe(bounds))?;
    }
    let Some(ends) = &refinement.ends else {
        return writeln!(
            out,
            "nothing is composed: {}",
            refinement.doubt.as_deref().unwrap_or_default()
        );
    };
    writeln!(out, "composed: {}", describe(&refinement.composed))?;
    if let Some(wider) = &refinement.with_slack {
        writeln!(out, "      with the middle traces' sampling slack: {}", describe(wider))?;
    }
    match &refinement.doubt {
        Some(doubt) => writeln!(out, "      this is evidence, not proof: {doubt}")?,
        None => writeln!(
            out,
            "      this is proof for the tested inputs: every link ran on the same ones"
        )?,
    }
    let slack = if refinement.ends_needed_slack { " with the slack" } else { "" };
    write!(out, "\nthe two ends, against the composed bounds{slack}\n{ends}")?;
    if ends.verdict == Verdict::Fail {
        writeln!(
            out,
            "      note: a link fails on inputs that it was not tested on; replay this case on each"
        )?;
    }
    Ok(())
}
