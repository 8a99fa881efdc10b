//! A report on standard output.

use std::io::Write;
use std::path::Path;

use super::output::{Format, Status, print, print_diagnostic};
use crate::error::Result;
use crate::report::{Report, Terminal};
use crate::words::printable;

/// The width to draw for when the output is no terminal.
const DEFAULT_COLUMNS: usize = 80;

/// Prints the report with its warnings and errors. A file that could not be read outweighs the verdict.
pub fn print_report(report: &Report, format: Format) -> Result<Status> {
    report.warnings.iter().for_each(|warning| print_diagnostic("warning", printable(warning)));
    let in_github = std::env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true");
    let annotations = if in_github { report.github_annotations() } else { String::new() };
    if format == Format::Json {
        // The runner reads both streams, and standard output must stay one object.
        let _ = std::io::stderr().write_all(annotations.as_bytes());
        print(|out| report.write_json(out))?;
    } else {
        print(|out| write!(out, "{}{annotations}", report.with_plots(terminal())))?;
    }
    let unreadable: Vec<_> = report.files.iter().filter_map(|file| file.error.as_ref()).collect();
    unreadable.iter().for_each(|error| print_diagnostic("error", error));
    Ok(if unreadable.is_empty() { Status::of_verdict(report.verdict) } else { Status::WrongInput })
}

/// Prints the result of judging recorded traces, and saves it in `out`. An error is saved as a report too.
pub fn save_and_print(
    result: Result<Report>,
    out: Option<&Path>,
    format: Format,
) -> Result<Status> {
    let result = result.map(|report| Report { command: command_line(), ..report });
    if let Some(folder) = out {
        match &result {
            Ok(report) => report.save(folder)?,
            // An earlier run's pass must not stand.
            Err(error) => drop(Report::of_error(error).save(folder)),
        }
    }
    print_report(&result?, format)
}

/// What the user typed, quoted for a shell.
fn command_line() -> Option<String> {
    let words: Vec<_> =
        std::env::args_os().map(|word| word.to_string_lossy().into_owned()).collect();
    crate::os::shell_command(&words)
}

fn terminal() -> Terminal {
    let columns =
        console::Term::stdout().size_checked().map_or(DEFAULT_COLUMNS, |size| size.1.into());
    let has_colour =
        console::colors_enabled() && std::env::var_os("NO_COLOR").is_none_or(|v| v.is_empty());
    Terminal { columns, has_colour }
}
