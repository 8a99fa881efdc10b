//! The sections of the page, in order.

use std::fmt::{Display, Formatter, Result};

use super::escape::Escaped;
use super::failing_run::Figure;
use super::{coverage, degree, numbers};
use crate::report::{
    Failure, MOST_PLOTTED_FAILURES, Report, RequirementResult, SignalResult, Verdict, text,
};

/// All plots share these. Each costs up to about 400 bytes, which keeps a page under 2 MB.
const BUCKETS_IN_A_PAGE: usize = 3600;
/// About one for each pixel of the widest plot.
const MOST_BUCKETS_IN_A_PLOT: usize = 1200;

/// Prints a report as `report.html`.
pub struct Page<'a>(pub &'a Report);

impl Display for Page<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let report = self.0;
        let verdict = report.verdict.label();
        let class = text::word(report.verdict);
        let subject = Escaped(report.subject.as_deref().unwrap_or("hyconform"));
        write!(
            f,
            r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<link rel="icon" href="data:,"><title>{verdict}: {subject}</title>
<style>{}</style></head><body>
<header><h1><span class="badge {class}">{verdict}</span> {subject}</h1><p>{}</p>
"#,
            include_str!("page.css"),
            Escaped(&report.summary())
        )?;
        write_remarks(f, report)?;
        writeln!(f, "</header>")?;
        write_failures(f, report)?;
        write_listing(f, report)?;
        degree::write(f, report)?;
        report.automaton.iter().try_for_each(|automaton| coverage::write(f, automaton))?;
        let version = env!("CARGO_PKG_VERSION");
        let script = include_str!("page.js");
        writeln!(f, "<footer>hyconform {version}</footer>\n<script>{script}</script></body></html>")
    }
}

/// The coverage, the errors, warnings and notes, and the command that gives the report again.
fn write_remarks(f: &mut Formatter<'_>, report: &Report) -> Result {
    for line in report.unreached.iter().flat_map(text::coverage) {
        writeln!(f, "<p>{}</p>", Escaped(&line))?;
    }
    let errors =
        report.error.iter().chain(report.files.iter().filter_map(|file| file.error.as_ref()));
    let remarks = (errors.map(|error| ("error", error)))
        .chain(report.warnings.iter().map(|warning| ("warning", warning)))
        .chain(report.notes.iter().map(|note| ("note", note)));
    for (level, remark) in remarks {
        writeln!(f, r#"<p class="remark {level}"><b>{level}</b> {}</p>"#, Escaped(remark))?;
    }
    report.command.iter().try_for_each(|command| write_command(f, command))
}

fn write_command(f: &mut Formatter<'_>, command: &str) -> Result {
    writeln!(f, r#"<pre class="command"><code>{}</code></pre>"#, Escaped(command))
}

fn write_failures(f: &mut Formatter<'_>, report: &Report) -> Result {
    let mut plotted = 0;
    let mut figures: Vec<Vec<Figure<'_>>> = Vec::new();
    for failure in &report.failures {
        let own =
            if plotted < MOST_PLOTTED_FAILURES { Figure::all_of(failure) } else { Vec::new() };
        plotted += usize::from(!own.is_empty());
        figures.push(own);
    }
    let plots: usize = figures.iter().flatten().map(Figure::plot_count).sum();
    let buckets = (BUCKETS_IN_A_PAGE / plots.max(1)).min(MOST_BUCKETS_IN_A_PLOT);
    for (failure, figures) in report.failures.iter().zip(&figures) {
        writeln!(f, r#"<section class="failure"><h2>{}</h2>"#, Escaped(&failure.headline()))?;
        write_explanation(f, failure)?;
        if !figures.is_empty() {
            writeln!(f, r#"<div class="runs">"#)?;
            figures.iter().try_for_each(|figure| figure.write(f, buckets))?;
            writeln!(f, "</div>")?;
        }
        writeln!(f, "</section>")?;
    }
    if plotted == MOST_PLOTTED_FAILURES && report.failures.len() > plotted {
        writeln!(f, "<p>Only the first {plotted} failures are drawn.</p>")?;
    }
    Ok(())
}

fn write_explanation(f: &mut Formatter<'_>, failure: &Failure) -> Result {
    let inputs = failure.inputs.as_deref().map(numbers::rounded_case);
    for line in (Failure { inputs, ..failure.clone() }).explanation() {
        let is_cause = failure.marginal.is_some() && line.starts_with("marginal:");
        let class = if is_cause { r#" class="marginal""# } else { "" };
        writeln!(f, "<p{class}>{}</p>", Escaped(&line))?;
    }
    match (&failure.replay, failure.replay_hint()) {
        (Some(command), _) => write_command(f, command),
        (None, Some(place)) => writeln!(f, "<p>{}</p>", Escaped(&place)),
        (None, None) => Ok(()),
    }
}

/// The verdict of each requirement, signal or file.
fn write_listing(f: &mut Formatter<'_>, report: &Report) -> Result {
    if !report.requirements.is_empty() {
        writeln!(f, "<section><h2>Requirements</h2>")?;
        write_requirements(f, &report.requirements)?;
        writeln!(f, "</section>")?;
    }
    if !report.signals.is_empty() {
        writeln!(f, "<section><h2>Signals, each judged alone</h2>")?;
        write_signals(f, &report.signals)?;
        writeln!(f, "</section>")?;
    }
    if !report.files.is_empty() {
        writeln!(f, "<section><h2>Files</h2>")?;
        for file in &report.files {
            let open = if file.verdict == Verdict::Pass { "" } else { " open" };
            let word = if file.error.is_some() { "error" } else { text::word(file.verdict) };
            let path = Escaped(&file.path);
            let deviation = if report.has_no_reference {
                String::new()
            } else {
                format!(" <small>deviation {}</small>", text::deviation(file.deviation))
            };
            write!(
                f,
                r#"<details{open}><summary><b class="{word}">{word}</b> {path}{deviation}</summary>"#
            )?;
            write_signals(f, &file.signals)?;
            write_requirements(f, &file.requirements)?;
            writeln!(f, "</details>")?;
        }
        writeln!(f, "</section>")?;
    }
    Ok(())
}

fn write_requirements(f: &mut Formatter<'_>, results: &[RequirementResult]) -> Result {
    if results.is_empty() {
        return Ok(());
    }
    writeln!(f, "<table><tr><th>verdict</th><th>requirement</th><th>robustness</th></tr>")?;
    for result in results {
        let class = text::word(result.verdict);
        let [verdict, robustness, name] = result.cells();
        let name = Escaped(&name);
        writeln!(
            f,
            r#"<tr><td class="{class}">{verdict}</td><td>{name}</td><td>{robustness}</td></tr>"#
        )?;
    }
    writeln!(f, "</table>")
}

fn write_signals(f: &mut Formatter<'_>, signals: &[SignalResult]) -> Result {
    if signals.is_empty() {
        return Ok(());
    }
    writeln!(
        f,
        "<table><tr><th>verdict</th><th>signal</th><th>deviation</th><th>first fails at</th></tr>"
    )?;
    for SignalResult { name, verdict, deviation, time } in signals {
        let word = text::word(*verdict);
        let name = Escaped(name);
        let deviation = text::deviation(*deviation);
        let time = time.map_or(String::new(), numbers::time);
        writeln!(
            f,
            r#"<tr><td class="{word}">{word}</td><td>{name}</td><td>{deviation}</td><td>{time}</td></tr>"#
        )?;
    }
    writeln!(f, "</table>")
}
