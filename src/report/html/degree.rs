//! The section with the τ–ε curve.

use std::fmt::{Formatter, Result};

use super::chart::{Chart, Line, Plot};
use super::escape::Escaped;
use super::numbers::least_tolerance;
use crate::closeness::Degree;
use crate::report::polyline::range;
use crate::report::{Evidence, Expected, Failure, Report};
use crate::words::brief;

/// Writes the report's own degree, or else that of its first failure that has an expected trace.
/// A failure that no tolerance would mend has no such section.
pub fn write(f: &mut Formatter<'_>, report: &Report) -> Result {
    let first = report.failures.iter().find_map(run_to_measure);
    let (degree, scope) = match (&report.degree, first) {
        (Some(degree), _) => (degree.clone(), "everything that was judged"),
        (None, Some((failure, evidence, expected))) => match expected.degree(&evidence.sut) {
            Some(degree) if has_curve(&degree) => (degree, scope(failure, evidence)),
            _ => return Ok(()),
        },
        (None, None) => return Ok(()),
    };
    let what = if degree.is_absolute { "least ε" } else { "least factor on the tolerances" };
    let least = match degree.least_tau {
        f64::INFINITY => format!("No τ up to {} passes", brief(degree.searched_tau)),
        tau => format!("τ = {} is the least that passes", least_tolerance(tau)),
    };
    write!(f, r#"<section class="degree"><h2>The τ–ε curve</h2><p>For {}: "#, Escaped(scope))?;
    if !has_curve(&degree) {
        return writeln!(f, "no ε passes at the τ that were tried. {least}.</p></section>");
    }
    writeln!(f, "what lies on or above the curve passes. {least} at the given ε.</p>")?;
    let hopeless = degree.curve.iter().filter(|point| !point.epsilon.is_finite());
    if let Some(tau) = hopeless.map(|point| point.tau).reduce(f64::max) {
        writeln!(f, "<p>No ε passes at τ = {} or less.</p>", brief(tau))?;
    }
    write_chart(f, &degree, what, first.map(|(_, _, expected)| expected))?;
    write!(f, "<table><tr><th>τ</th><th>{what}</th></tr>")?;
    for point in degree.curve.iter().filter(|point| point.epsilon.is_finite()) {
        let [tau, epsilon] = [point.tau, point.epsilon].map(least_tolerance);
        write!(f, "<tr><td>{tau}</td><td>{epsilon}</td></tr>")?;
    }
    writeln!(f, "</table></section>")
}

fn has_curve(degree: &Degree) -> bool {
    degree.curve.iter().any(|point| point.epsilon.is_finite())
}

/// The failure's run as it was found, unless no tolerance has a bearing on it.
fn run_to_measure(failure: &Failure) -> Option<(&Failure, &Evidence, &Expected)> {
    if failure.kind.is_breakdown() {
        return None;
    }
    let evidence = failure.original.as_deref().or(failure.evidence.as_deref())?;
    Some((failure, evidence, evidence.expected.as_ref()?))
}

/// What the curve of a single failure covers.
fn scope<'a>(failure: &'a Failure, evidence: &Evidence) -> &'a str {
    match &failure.file {
        Some(file) => file,
        None if evidence.is_recorded() => {
            "the signals that were judged together with the first to fail"
        }
        None => "the first failing case, before any shrinking",
    }
}

fn write_chart(
    f: &mut Formatter<'_>,
    degree: &Degree,
    name: &str,
    expected: Option<&Expected>,
) -> Result {
    let curve: Vec<_> = degree.curve.iter().map(|point| (point.tau, point.epsilon)).collect();
    let given = expected.map(|expected| expected.given_tolerances(degree));
    let taus = range(curve.iter().chain(&given).map(|&(tau, _)| tau));
    let chart = Chart::begin(f, "τ", taus, None, None)?;
    let mut lines = vec![Line { class: "curve", name, points: &curve }];
    if given.is_some() {
        writeln!(f, r#"<p class="legend"><span class="given">the given tolerances</span></p>"#)?;
        lines.push(Line { class: "given", name: "given", points: given.as_slice() });
    }
    chart.plot(f, &Plot { name, lines, ..Plot::default() })?;
    chart.axis(f)?;
    chart.end(f)
}
