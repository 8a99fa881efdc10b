//! A report as a person reads it.

use std::fmt::{Display, Formatter, Result};

use super::{Failure, Report, Verdict};
use crate::judge::Degree;
use crate::words::{self, count, printable};

const INDENT: &str = "      ";

impl Display for Report {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        for failure in &self.failures {
            writeln!(f, "{failure}")?;
        }
        let label = match self.verdict {
            Verdict::Pass => "PASS  ",
            Verdict::Fail => INDENT,
            Verdict::Inconclusive => "INCONCLUSIVE  ",
        };
        write!(f, "{label}")?;
        if let (Some(tests), Some(seed)) = (self.tests, self.seed) {
            write!(f, "{} with seed {seed}; worst ", count(tests, "test"))?;
        }
        writeln!(f, "deviation {} (up to 1 passes)", deviation(self.deviation))?;
        if let Some(unreached) = &self.unreached {
            for (what, names) in
                [("modes", &unreached.modes), ("transitions", &unreached.transitions)]
            {
                if !names.is_empty() {
                    writeln!(f, "{INDENT}{what} never reached: {}", words::list(names))?;
                }
            }
            if unreached.modes.is_empty() && unreached.transitions.is_empty() {
                writeln!(f, "{INDENT}every mode and transition was reached")?;
            }
        }
        if let Some(degree) = &self.degree {
            write_degree(f, degree)?;
        }
        self.notes.iter().try_for_each(|note| writeln!(f, "{INDENT}note: {}", printable(note)))
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        write!(f, "FAIL  {}", self.message)?;
        if let Some(mode) = &self.mode {
            write!(f, " (mode {})", printable(mode))?;
        }
        for line in self.detail.lines() {
            write!(f, "\n{INDENT}{}", printable(line))?;
        }
        match (self.found_at_test, self.shrink_runs, &self.inputs) {
            (Some(test), Some(runs), Some(inputs)) if runs > 0 && self.flaky != Some(true) => {
                write!(
                    f,
                    "\n{INDENT}found at test {test}, shrunk in {} to: {inputs}",
                    count(runs, "run")
                )?;
            }
            (Some(test), _, Some(inputs)) => {
                write!(f, "\n{INDENT}found at test {test}, not shrunk: {inputs}")?
            }
            (None, _, Some(inputs)) => write!(f, "\n{INDENT}with {inputs}")?,
            _ => {}
        }
        if let Some(tests) = self.occurrences.filter(|&tests| tests > 1) {
            write!(f, "\n{INDENT}{tests} tests failed in this way")?;
        }
        if self.flaky == Some(true) {
            write!(
                f,
                "\n{INDENT}the SUT is flaky: this case does not always fail so. Does it keep state across a reset, or use chance or a clock?"
            )?;
        }
        match (&self.replay, &self.case) {
            (Some(command), _) => write!(f, "\n{INDENT}replay: {}", printable(command)),
            (None, Some(case)) => write!(f, "\n{INDENT}saved as {}", case.display()),
            (None, None) => Ok(()),
        }
    }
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

/// Three digits, or as many as it takes to show which side of 1 it is on.
fn deviation(value: f64) -> String {
    if value.is_infinite() {
        return "infinite".to_owned();
    }
    let digits =
        (3..17).find(|&digits| value == 1.0 || words::rounded(value, digits) != 1.0).unwrap_or(17);
    words::exact(words::rounded(value, digits))
}
