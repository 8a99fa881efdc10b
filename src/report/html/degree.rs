//! The τ–ε curve.

use std::fmt::{Formatter, Result};

use super::Text;
use super::chart::{Chart, Plot};
use crate::closeness::{Degree, Relation};
use crate::report::picture::range;
use crate::report::{Evidence, Report};
use crate::words::{brief, exact};

/// The report's own degree, or else that of its first failure.
pub fn write(f: &mut Formatter<'_>, report: &Report) -> Result {
    let failures = report.failures.iter().filter(|failure| !failure.kind.is_breakdown());
    let first = failures
        .filter_map(|failure| {
            Some((failure, &**failure.original.as_ref().or(failure.evidence.as_ref())?))
        })
        .next();
    let (degree, scope) = match (&report.degree, first) {
        (Some(degree), _) => (degree.clone(), "everything that was judged".to_owned()),
        (None, Some((failure, evidence))) if evidence.conformance.relation != Relation::Hioco => {
            let scope = match (&failure.file, &evidence.inputs) {
                (Some(file), _) => file.clone(),
                (None, Some(_)) => "the first failing case, before any shrinking".to_owned(),
                (None, None) => {
                    "the signals that were judged together with the first to fail".to_owned()
                }
            };
            (measure(evidence), scope)
        }
        (None, _) => return Ok(()),
    };
    let what = if degree.is_absolute { "least ε" } else { "least factor on the tolerances" };
    let least = match degree.least_tau {
        f64::INFINITY => format!("No τ up to {} passes", brief(degree.searched_tau)),
        tau => format!("τ = {} is the least that passes", exact(tau)),
    };
    writeln!(
        f,
        r#"<section class="degree"><h2>The τ–ε curve</h2><p>For {}: what lies on or above the curve passes. {least} at the given ε.</p>"#,
        Text(&scope)
    )?;
    if degree.curve.iter().any(|point| point.epsilon.is_finite()) {
        write_chart(f, &degree, what, first.map(|first| first.1))?;
    }
    write!(f, "<table><tr><th>τ</th><th>{what}</th></tr>")?;
    for point in &degree.curve {
        let epsilon = if point.epsilon.is_finite() { brief(point.epsilon) } else { "none".into() };
        write!(f, "<tr><td>{}</td><td>{epsilon}</td></tr>", brief(point.tau))?;
    }
    writeln!(f, "</table></section>")
}

fn measure(Evidence { reference, test, conformance, .. }: &Evidence) -> Degree {
    let (start, end) = reference.ends();
    let step = (end - start) / reference.times().len().saturating_sub(1).max(1) as f64;
    let taus = Degree::taus(&[], conformance.tau, step);
    let widest = taus.last().copied().unwrap_or(0.0);
    let mut degree = Degree::of(reference, test, conformance, &taus, 4.0 * widest);
    // The curve should reach as far as the τ that passes.
    if degree.least_tau > widest && degree.least_tau.is_finite() {
        let further = [degree.least_tau, 1.5 * degree.least_tau];
        degree.curve.extend(Degree::of(reference, test, conformance, &further, 0.0).curve);
    }
    degree
}

fn write_chart(
    f: &mut Formatter<'_>,
    degree: &Degree,
    name: &str,
    evidence: Option<&Evidence>,
) -> Result {
    let curve: Vec<_> = degree.curve.iter().map(|point| (point.tau, point.epsilon)).collect();
    let given = evidence.map(|Evidence { conformance, .. }| {
        let epsilon = conformance.tolerances.first().filter(|_| degree.is_absolute);
        (conformance.tau, epsilon.map_or(1.0, |tolerance| tolerance.absolute))
    });
    let chart =
        Chart::begin(f, "τ", range(curve.iter().chain(&given).map(|point| point.0)), None, None)?;
    let mut lines = vec![("curve", name, &curve[..])];
    if given.is_some() {
        writeln!(f, r#"<p class="legend"><span class="given">the given tolerances</span></p>"#)?;
        lines.push(("given", "given", given.as_slice()));
    }
    chart.plot(f, &Plot { name, class: "", lines, band: &[], states: None })?;
    chart.axis(f)?;
    chart.end(f)
}
