//! A report as one page that needs nothing but itself.

mod automaton;
mod chart;
mod degree;
mod run;

use std::fmt::{Display, Formatter, Result};

use super::{Failure, MOST_PICTURES, Report, SignalResult, Verdict, text};
use crate::words::{self, printable};

/// The buckets that all the plots of a page share. Each costs up to about 400 bytes.
const BUCKETS: usize = 3600;
const MOST_BUCKETS_IN_A_PLOT: usize = 1200;

/// A user's text, which stays text in an element and in a quoted attribute.
struct Text<'a>(&'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        f.write_str(&html_escape::encode_quoted_attribute(&printable(self.0)))
    }
}

pub struct Page<'a>(pub &'a Report);

impl Display for Page<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        let report = self.0;
        let (verdict, class) = (report.verdict.label(), text::word(report.verdict));
        let subject = Text(report.subject.as_deref().unwrap_or("hyconform"));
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
            Text(&report.summary())
        )?;
        write_remarks(f, report)?;
        writeln!(f, "</header>")?;
        write_failures(f, report)?;
        write_listing(f, report)?;
        degree::write(f, report)?;
        report.automaton.iter().try_for_each(|automaton| automaton::write(f, automaton))?;
        let version = env!("CARGO_PKG_VERSION");
        let script = include_str!("page.js");
        writeln!(f, "<footer>hyconform {version}</footer>\n<script>{script}</script></body></html>")
    }
}

fn write_remarks(f: &mut Formatter<'_>, report: &Report) -> Result {
    for line in report.unreached.iter().flat_map(text::coverage) {
        writeln!(f, "<p>{}</p>", Text(&line))?;
    }
    let errors =
        report.error.iter().chain(report.files.iter().filter_map(|file| file.error.as_ref()));
    let remarks = (errors.map(|error| ("error", error)))
        .chain(report.warnings.iter().map(|warning| ("warning", warning)))
        .chain(report.notes.iter().map(|note| ("note", note)));
    for (level, remark) in remarks {
        writeln!(f, r#"<p class="remark {level}"><b>{level}</b> {}</p>"#, Text(remark))?;
    }
    report.command.iter().try_for_each(|command| write_command(f, command))
}

fn write_command(f: &mut Formatter<'_>, command: &str) -> Result {
    writeln!(f, r#"<pre class="command"><code>{}</code></pre>"#, Text(command))
}

fn write_failures(f: &mut Formatter<'_>, report: &Report) -> Result {
    let mut room = MOST_PICTURES;
    let runs = report.failures.iter().map(|failure| {
        let runs = if room > 0 { run::of(failure) } else { Vec::new() };
        room -= usize::from(!runs.is_empty());
        runs
    });
    let runs: Vec<Vec<run::Run<'_>>> = runs.collect();
    let plots: usize = runs.iter().flatten().map(run::Run::plots).sum();
    let buckets = (BUCKETS / plots.max(1)).min(MOST_BUCKETS_IN_A_PLOT);
    for (failure, runs) in report.failures.iter().zip(&runs) {
        writeln!(f, r#"<section class="failure"><h2>{}</h2>"#, Text(&failure.headline()))?;
        write_explanation(f, failure)?;
        if !runs.is_empty() {
            writeln!(f, r#"<div class="runs">"#)?;
            runs.iter().try_for_each(|run| run.write(f, buckets))?;
            writeln!(f, "</div>")?;
        }
        writeln!(f, "</section>")?;
    }
    if room == 0 && report.failures.len() > MOST_PICTURES {
        writeln!(f, "<p>Only the first {MOST_PICTURES} failures are drawn.</p>")?;
    }
    Ok(())
}

fn write_explanation(f: &mut Formatter<'_>, failure: &Failure) -> Result {
    failure.explanation().iter().try_for_each(|line| writeln!(f, "<p>{}</p>", Text(line)))?;
    match (&failure.replay, failure.way_back()) {
        (Some(command), _) => write_command(f, command),
        (None, Some(place)) => writeln!(f, "<p>{}</p>", Text(&place)),
        (None, None) => Ok(()),
    }
}

fn write_listing(f: &mut Formatter<'_>, report: &Report) -> Result {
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
            let (path, deviation) = (Text(&file.path), text::deviation(file.deviation));
            write!(
                f,
                r#"<details{open}><summary><b class="{word}">{word}</b> {path} <small>deviation {deviation}</small></summary>"#
            )?;
            write_signals(f, &file.signals)?;
            writeln!(f, "</details>")?;
        }
        writeln!(f, "</section>")?;
    }
    Ok(())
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
        let (word, name, deviation) =
            (text::word(*verdict), Text(name), text::deviation(*deviation));
        let time = time.map_or(String::new(), words::exact);
        writeln!(
            f,
            r#"<tr><td class="{word}">{word}</td><td>{name}</td><td>{deviation}</td><td>{time}</td></tr>"#
        )?;
    }
    writeln!(f, "</table>")
}
