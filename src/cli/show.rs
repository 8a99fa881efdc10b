//! A report on standard output.

use std::io::Write;

use super::{CONFORMS, FAILED, NO_VERDICT, WRONG_INPUT, complain, print};
use crate::error::Result;
use crate::report::{Report, Terminal, Verdict};
use crate::words::printable;

/// Returns the exit status.
pub fn report(report: &Report, json: bool) -> Result<u8> {
    report.warnings.iter().for_each(|warning| complain("warning", printable(warning)));
    let in_github = std::env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true");
    let annotations = if in_github { report.github_annotations() } else { String::new() };
    if json {
        // The runner reads both streams, and standard output must stay one object.
        let _ = std::io::stderr().write_all(annotations.as_bytes());
        print(|out| report.write_json(out))?;
    } else {
        let columns = console::Term::stdout().size_checked().map_or(80, |size| size.1.into());
        let has_colour =
            console::colors_enabled() && std::env::var_os("NO_COLOR").is_none_or(|v| v.is_empty());
        print(|out| {
            write!(out, "{}{annotations}", report.with_plots(Terminal { columns, has_colour }))
        })?;
    }
    let unreadable: Vec<_> = report.files.iter().filter_map(|file| file.error.as_ref()).collect();
    unreadable.iter().for_each(|error| complain("error", error));
    Ok(if unreadable.is_empty() { status(report.verdict) } else { WRONG_INPUT })
}

pub fn status(verdict: Verdict) -> u8 {
    match verdict {
        Verdict::Pass => CONFORMS,
        Verdict::Fail => FAILED,
        Verdict::Inconclusive => NO_VERDICT,
    }
}
