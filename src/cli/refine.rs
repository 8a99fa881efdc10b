//! The `refine` command.

use std::io::{self, Write};
use std::path::PathBuf;

use indexmap::IndexMap;
use serde_json::{Value, json};

use super::campaign::SearchFlags;
use super::{print, show};
use crate::campaign::{Campaign, Control};
use crate::closeness::{Conformance, Norm, Relation, Tolerance};
use crate::commands::refine::Refinement;
use crate::error::Result;
use crate::report::Verdict;
use crate::words::{self, exact, printable};

#[derive(Debug, clap::Args)]
pub struct RefineFlags {
    /// The campaigns, from the most abstract on. Each one's `sut` is the next one's `spec`
    #[arg(required = true, value_name = "CAMPAIGN")]
    pub campaigns: Vec<PathBuf>,
    #[command(flatten)]
    search: SearchFlags,
    /// The folder for the reports and the failures
    #[arg(long, value_name = "DIR", default_value = "out")]
    out: PathBuf,
}

impl RefineFlags {
    pub fn run(&self, chain: Vec<Campaign>, control: &Control<'_>) -> Result<Refinement> {
        crate::commands::refine::refine(
            chain.into_iter().map(|link| self.search.apply(link).out(&self.out)).collect(),
            control,
        )
    }
}

pub fn show(refinement: &Refinement, as_json: bool) -> Result<u8> {
    print(
        |out| if as_json { writeln!(out, "{:#}", json(refinement)) } else { text(refinement, out) },
    )?;
    Ok(show::status(refinement.verdict()))
}

fn shared_epsilon(bounds: &Conformance) -> Option<f64> {
    let first = bounds.tolerances.first().map_or(0.0, |tolerance| tolerance.absolute);
    bounds
        .tolerances
        .iter()
        .all(|tolerance| *tolerance == Tolerance::absolute(first))
        .then_some(first)
}

fn json(refinement: &Refinement) -> Value {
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
    json!({
        "format": 1,
        "verdict": refinement.verdict(),
        "links": refinement.links.iter().map(|link| &link.1).collect::<Vec<_>>(),
        "composed": holds.then(|| bounds(&refinement.composed)),
        "with_slack": refinement.with_slack.as_ref().filter(|_| holds).map(bounds),
        "basis": holds.then_some(if refinement.doubt.is_some() { "evidence" } else { "proof" }),
        "doubt": refinement.doubt,
        "ends": refinement.ends,
    })
}

fn text(refinement: &Refinement, out: &mut dyn Write) -> io::Result<()> {
    let describe = |bounds: &Conformance| {
        let each = refinement.outputs.iter().zip(&bounds.tolerances).map(|(output, tolerance)| {
            let parts = [
                (tolerance.absolute, ""),
                (tolerance.relative, " of the value"),
                (tolerance.of_range, " of the range"),
            ];
            let parts: Vec<_> = parts
                .iter()
                .filter(|part| part.0 > 0.0)
                .map(|part| exact(part.0) + part.1)
                .collect();
            format!(
                "{} for {}",
                if parts.is_empty() { "0".into() } else { parts.join(" or ") },
                output.name
            )
        });
        let epsilon = shared_epsilon(bounds).map_or_else(|| words::list(each), exact);
        let norm = if bounds.norm == Norm::Each { ", each signal alone" } else { "" };
        match bounds.relation {
            Relation::Hioco => format!("hioco, up to t = {}", exact(bounds.duration)),
            _ => format!(
                "tau {}, epsilon {epsilon}{norm}, up to t = {}",
                exact(bounds.tau),
                exact(bounds.duration)
            ),
        }
    };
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
