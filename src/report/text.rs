//! A report as a person reads it.

use std::fmt::{Display, Formatter, Result};

use super::exercised::percent;
use super::{Failure, Marginal, Report, Unreached, Verdict};
use crate::closeness::Degree;
use crate::words::{self, count, printable};

/// As wide as `FAIL  `.
pub(super) const INDENT: &str = "      ";
/// A comparison can have thousands of failures. The list of signals or files has the rest.
const MOST_FAILURES: usize = 20;
/// Enough to compare two deviations by eye.
const DEVIATION_DIGITS: usize = 3;
/// Enough to tell any two floats apart.
const FLOAT_DIGITS: usize = 17;
/// If more than this share of the tests are marginal, the two sides are likely to differ by rule.
const MARGINAL_SHARE: f64 = 0.2;
const MANY_MARGINAL: &str = "many tests pass only by the margin, as with a timer that is a step off; leave `margin` out to see one";

impl Report {
    /// What was run, and how far off it was.
    pub(super) fn summary(&self) -> String {
        let judged = match self.judged {
            Some(share) if share < 1.0 => format!("{} of the time judged; ", percent(share)),
            _ => String::new(),
        };
        let extent = match (self.tests, self.seed) {
            (Some(tests), Some(seed)) => {
                let cut_short = match self.cut_short {
                    None | Some(0) => String::new(),
                    Some(tests) => format!(", {tests} cut short"),
                };
                let marginal = match self.marginal_tests {
                    None | Some(0) => String::new(),
                    Some(tests) => format!(", {tests} marginal"),
                };
                format!("{} with seed {seed}{marginal}{cut_short}; {judged}", count(tests, "test"))
            }
            _ if !self.files.is_empty() => {
                let passed = self.files.iter().filter(|file| file.verdict == Verdict::Pass).count();
                format!("{passed} of {} passed; ", count(self.files.len(), "file"))
            }
            _ if self.signals.len() > 1 => {
                format!("{} compared; ", count(self.signals.len(), "signal"))
            }
            _ if self.marginal_tests == Some(1) => format!("marginal; {judged}"),
            _ => judged,
        };
        if self.has_no_reference {
            let met =
                self.requirements.iter().filter(|result| result.verdict == Verdict::Pass).count();
            return format!(
                "{extent}{met} of {} met",
                count(self.requirements.len(), "requirement")
            );
        }
        let worst = if self.seed.is_some() || !self.files.is_empty() { "worst " } else { "" };
        format!("{extent}{worst}deviation {} (up to 1 passes)", deviation(self.deviation))
    }

    /// Whether a campaign has passed with more marginal tests than chance would give.
    fn leans_on_margin(&self) -> bool {
        let is_many = |(marginal, tests)| marginal as f64 > MARGINAL_SHARE * tests as f64;
        self.verdict == Verdict::Pass && self.marginal_tests.zip(self.tests).is_some_and(is_many)
    }

    /// Writes the whole report, with the lines that `plot` gives under each failure.
    pub(super) fn write_text(
        &self,
        f: &mut Formatter<'_>,
        plot: &dyn Fn(&Failure) -> Vec<String>,
    ) -> Result {
        let has_listing = !(self.signals.is_empty() && self.files.is_empty());
        let most = if has_listing { MOST_FAILURES } else { usize::MAX };
        for failure in self.failures.iter().take(most) {
            writeln!(f, "{failure}")?;
            write_indented(f, &plot(failure))?;
        }
        if self.failures.len() > most {
            writeln!(f, "FAIL  and {} more", self.failures.len() - most)?;
        }
        if self.has_no_reference {
            write_monitored_files(f, self)?;
        } else {
            write_listing(f, self)?;
        }
        write_requirements(f, self)?;
        match self.verdict {
            Verdict::Fail => write!(f, "{INDENT}")?,
            verdict => write!(f, "{}  ", verdict.label())?,
        }
        writeln!(f, "{}", self.summary())?;
        if let Some(unreached) = &self.unreached {
            write_indented(f, &coverage(unreached))?;
        }
        if self.leans_on_margin() {
            writeln!(f, "{INDENT}{MANY_MARGINAL}")?;
        }
        if let Some(degree) = &self.degree {
            write_degree(f, degree)?;
        }
        self.notes.iter().try_for_each(|note| writeln!(f, "{INDENT}note: {}", printable(note)))
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        self.write_text(f, &|_| Vec::new())
    }
}

fn write_indented(f: &mut Formatter<'_>, lines: &[String]) -> Result {
    lines.iter().try_for_each(|line| writeln!(f, "{INDENT}{line}"))
}

/// The lines that say which modes and transitions were never reached.
pub(super) fn coverage(unreached: &Unreached) -> Vec<String> {
    let parts = [("modes", &unreached.modes), ("transitions", &unreached.transitions)];
    let missed = parts.into_iter().filter(|(_, names)| !names.is_empty());
    let lines = missed.map(|(what, names)| format!("{what} never reached: {}", words::list(names)));
    let lines: Vec<String> = lines.collect();
    if lines.is_empty() { vec!["every mode and transition was reached".to_owned()] } else { lines }
}

/// Every signal of two files. For two folders every file, and the signals that did not pass.
fn write_listing(f: &mut Formatter<'_>, report: &Report) -> Result {
    let mut row = |verdict: &str, deviation: &str, name: &str| {
        writeln!(f, "{INDENT}{verdict:<8} {deviation:<10} {}", printable(name))
    };
    if report.signals.len() > 1 {
        row("verdict", "deviation", "signal")?;
        for signal in &report.signals {
            row(word(signal.verdict), &deviation(signal.deviation), &signal.name)?;
        }
    } else if !report.files.is_empty() {
        row("verdict", "deviation", "file")?;
    }
    for file in &report.files {
        let verdict = if file.error.is_some() { "error" } else { word(file.verdict) };
        row(verdict, &deviation(file.deviation), &file.path)?;
        for signal in file.signals.iter().filter(|signal| signal.verdict != Verdict::Pass) {
            row(word(signal.verdict), &deviation(signal.deviation), &format!("  {}", signal.name))?;
        }
    }
    Ok(())
}

/// Every file of a folder, with the requirements that it does not meet.
fn write_monitored_files(f: &mut Formatter<'_>, report: &Report) -> Result {
    if !report.files.is_empty() {
        writeln!(f, "{INDENT}verdict  file")?;
    }
    for file in &report.files {
        let verdict = if file.error.is_some() { "error" } else { word(file.verdict) };
        let unmet = file.requirements.iter().filter(|result| result.verdict != Verdict::Pass);
        let names = words::list(unmet.map(|result| &result.name));
        let separator = if names.is_empty() { "" } else { ": " };
        writeln!(f, "{INDENT}{verdict:<8} {}{separator}{names}", printable(&file.path))?;
    }
    Ok(())
}

fn write_requirements(f: &mut Formatter<'_>, report: &Report) -> Result {
    if !report.requirements.is_empty() {
        writeln!(f, "{INDENT}verdict  robustness   requirement")?;
    }
    for [verdict, robustness, name] in report.requirements.iter().map(|result| result.cells()) {
        writeln!(f, "{INDENT}{verdict:<8} {robustness:<12} {name}")?;
    }
    Ok(())
}

/// A verdict as it stands in a table.
pub(super) fn word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Pass => "pass",
        Verdict::Fail => "fail",
        Verdict::Inconclusive => "none",
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "FAIL  {}", self.headline())?;
        let mut lines = self.explanation().into_iter().chain(self.replay_hint());
        lines.try_for_each(|line| write!(f, "\n{INDENT}{line}"))
    }
}

impl Failure {
    /// What was expected and seen, and how the case was found.
    pub(super) fn explanation(&self) -> Vec<String> {
        let mut lines: Vec<String> = self.detail.lines().map(printable).collect();
        lines.extend(self.marginal.iter().flat_map(marginal_lines));
        lines.extend(self.inputs.as_deref().map(|inputs| self.how_it_was_found(inputs)));
        let occurrences = self.occurrences.filter(|&tests| tests > 1);
        lines.extend(occurrences.map(|tests| format!("{tests} tests failed in this way")));
        if self.flaky == Some(true) {
            lines.push(
                "the SUT is flaky: this case does not always fail so. Does it keep state across a reset, or use chance or a clock?".to_owned(),
            );
        }
        lines
    }

    fn how_it_was_found(&self, inputs: &str) -> String {
        let found = match (&self.found_in, self.found_at_test) {
            (Some(path), _) => {
                format!("from the saved case {}", printable(&path.to_string_lossy()))
            }
            (None, Some(test)) => format!("found at test {test}"),
            (None, None) => return format!("with {inputs}"),
        };
        match self.shrink_runs {
            Some(runs) if runs > 0 && self.flaky != Some(true) => {
                format!("{found}, shrunk in {} to: {inputs}", count(runs, "run"))
            }
            _ => format!("{found}, not shrunk: {inputs}"),
        }
    }

    /// The command that replays the case, or else where it is saved.
    pub(super) fn replay_hint(&self) -> Option<String> {
        let saved = || self.case.as_ref().map(|case| format!("saved as {}", case.display()));
        self.replay.as_ref().map(|command| format!("replay: {}", printable(command))).or_else(saved)
    }
}

/// Why a failure is marginal, and the line that accepts it.
fn marginal_lines(marginal: &Marginal) -> [String; 2] {
    let margins =
        marginal.margin.iter().map(|(name, &margin)| format!("{name}: {}", words::exact(margin)));
    [
        format!("marginal: {}", printable(&marginal.cause)),
        format!(
            "if so small an error is acceptable, add `margin: auto` to `conformance`, or `margin: {{ {} }}`",
            words::list(margins)
        ),
    ]
}

fn write_degree(f: &mut Formatter<'_>, degree: &Degree) -> Result {
    let what = if degree.is_absolute { "least epsilon" } else { "least factor on the tolerances" };
    writeln!(f, "{INDENT}{:<12}{what}", "tau")?;
    for point in &degree.curve {
        let epsilon =
            if point.epsilon.is_finite() { words::brief(point.epsilon) } else { "none".into() };
        writeln!(f, "{INDENT}{:<11} {epsilon}", words::brief(point.tau))?;
    }
    let least = match degree.least_tau {
        f64::INFINITY => format!("none up to {}", words::brief(degree.searched_tau)),
        tau => words::exact(tau),
    };
    writeln!(f, "{INDENT}least tau at the given epsilon: {least}")
}

/// Three digits, or as many as it takes to show that it is above 1, which still passes.
pub(super) fn deviation(value: f64) -> String {
    if value.is_infinite() {
        return "infinite".to_owned();
    }
    let digits = (DEVIATION_DIGITS..FLOAT_DIGITS)
        .find(|&digits| value <= 1.0 || words::rounded(value, digits) != 1.0)
        .unwrap_or(FLOAT_DIGITS);
    words::exact(words::rounded(value, digits))
}
