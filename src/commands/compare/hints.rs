//! Notes on the likely cause of a failure that may not be the test's fault. None changes a verdict.

use std::collections::HashSet;
use std::fmt::LowerExp;

use super::group::Group;
use crate::closeness::{Conformance, Judge, Relation, Tolerance};
use crate::report::{SignalResult, Verdict};
use crate::trace::{Kind, Trace};
use crate::words::{self, brief, exact, printable};

/// How many values of a column are looked at to tell whether it was stored in 32 bits.
const SAMPLE: usize = 500;

/// `first` is the time at which the traces first part.
pub fn for_failure(
    group: &Group,
    first: f64,
    signals: &[SignalResult],
    has_unpartnered: bool,
) -> Vec<String> {
    let Group { reference, test, conformance, .. } = group;
    let mut notes = Vec::new();
    let has_rows = !reference.times().is_empty() && !test.times().is_empty();
    // Most failures are far from every edge, which saves a look at all the rows.
    let edges = [reference.ends(), test.ends()].into_iter().flat_map(<[f64; 2]>::from);
    let gap = edges.map(|edge| (first - edge).abs()).fold(f64::INFINITY, f64::min);
    let is_near_edge = gap < 2.0 * conformance.widest_tau();
    if has_rows && fails_only_by_rounding(group) {
        notes.push("a file holds 32-bit floats, and the bounds are missed only by their rounding, which is about 1e-7 of each time and value; widen tau or epsilon by that much".to_owned());
    } else if has_rows && is_near_edge && group.judge().fails_only_at_edges() {
        notes.push(edge_note(reference, test, conformance.widest_tau()));
    }
    if !has_unpartnered && signals.iter().all(|signal| signal.verdict == Verdict::Pass) {
        notes.push(
            "every signal passes alone, but not all together at one time; `--norm each` judges them one by one".to_owned(),
        );
    }
    let failed = (0..signals.len()).filter(|&signal| signals[signal].verdict == Verdict::Fail);
    notes.extend(failed.take(3).filter_map(|signal| absolute_part(group, signal)));
    notes
}

/// For records that do not cover the same time.
pub fn for_extents(ends: [(f64, f64); 2], tau: f64) -> Option<String> {
    let [own, other] = ends;
    let differ = |a: f64, b: f64| (a - b).abs() > tau + 1e-7 * (own.1 - own.0);
    let ratio = (own.1 - own.0) / (other.1 - other.0);
    let advice = if !differ(own.0, other.0) && !differ(own.1, other.1) {
        return None;
    } else if [3.0, 6.0, 9.0].iter().any(|digits| (ratio.log10().abs() - digits).abs() < 0.05) {
        "if their units differ, give them as in `--time-unit s=ms`"
    } else if differ(own.0, other.0) {
        "--align-starts counts both from their first row, and --overlap judges only the time that both cover"
    } else {
        "--overlap judges only the time that both cover"
    };
    Some(format!("{}; {advice}", extents(ends)))
}

pub fn extents(ends: [(f64, f64); 2]) -> String {
    let [own, other] = ends.map(|(start, end)| format!("{} to {}", exact(start), exact(end)));
    format!("the reference runs from {own}, the test from {other}")
}

fn edge_note(reference: &Trace, test: &Trace, tau: f64) -> String {
    let ((start_a, end_a), (start_b, end_b)) = (reference.ends(), test.ends());
    let (start, end) = (start_a.max(start_b) + tau, end_a.min(end_b) - tau);
    let shown =
        |time: f64| if tau > 0.0 { words::resolving(time, 1e-3 * tau) } else { words::exact(time) };
    let trim = if start <= end {
        format!("--start {} --duration {}", shown(start), shown(end))
    } else {
        "--start and --duration".to_owned()
    };
    format!(
        "every violation lies within tau ({}) of the start or end of a record, where its partner may be cut off; {trim} leave the edges out",
        brief(tau)
    )
}

/// Suggests an absolute tolerance for a signal that has only relative ones.
fn absolute_part(group: &Group, signal: usize) -> Option<String> {
    let given = group.conformance.tolerances[signal];
    let output = &group.reference.signals()[signal];
    if given.absolute > 0.0 || given.relative + given.of_range == 0.0 || output.kind != Kind::Real {
        return None;
    }
    let tolerances = vec![Tolerance { tau: given.tau, ..Tolerance::absolute(1.0) }];
    let unit = Conformance { tolerances, relation: Relation::Hconf, ..group.conformance };
    let [reference, test] = [&group.reference, &group.test].map(|trace| trace.only(signal));
    let least = Judge::new(&reference, &test, &unit).deviation();
    // Noise fills a good part of the range only where the signal has nothing else.
    let may_be_noise = given.relative > 0.0 || least >= 0.1 * reference.span(0);
    (least.is_finite() && may_be_noise).then(|| {
        format!(
            "{} has no absolute tolerance, and a relative one vanishes near zero or, if it is of the range, on a constant; if the difference is noise, add one: --epsilon {} would cover it",
            printable(&output.name),
            exact(words::rounded(1.06 * least, 2))
        )
    })
}

/// A tolerance is the largest of its parts, so it cannot be given a value's rounding on top. The
/// traces must instead pass under two wider ones, of which one is tight for each value.
fn fails_only_by_rounding(Group { reference, test, conformance, .. }: &Group) -> bool {
    let time_slack = rounding([reference.times(), test.times()]);
    let signals = 0..conformance.tolerances.len();
    let slacks = signals.map(|signal| rounding([reference.column(signal), test.column(signal)]));
    let slacks: Vec<f64> = slacks.collect();
    let passes = |widen: fn(f64, f64) -> (f64, f64)| {
        let tolerances = conformance.tolerances.iter().enumerate().map(|(signal, given)| {
            let tau = given.tau.map(|tau| tau + time_slack);
            if slacks[signal] == 0.0 {
                return Tolerance { tau, ..*given };
            }
            let fixed = given.absolute.max(given.of_range * reference.span(signal));
            let (absolute, roundings) = widen(fixed, slacks[signal]);
            let relative = given.relative + roundings * f64::from(f32::EPSILON);
            Tolerance { absolute, relative, tau, of_range: 0.0 }
        });
        let (tau, tolerances) = (conformance.tau + time_slack, tolerances.collect());
        let wider = Conformance { tau, tolerances, ..*conformance };
        Judge::new(reference, test, &wider).first_violation().is_none()
    };
    slacks.iter().chain([&time_slack]).any(|&slack| slack > 0.0)
        && passes(|fixed, slack| (fixed + slack, 1.0))
        && passes(|fixed, _| (2.0 * fixed, 4.0))
}

/// How far apart 32 bits can put two values of these columns. 0 if neither was stored so.
fn rounding(columns: [&[f64]; 2]) -> f64 {
    let largest = |values: &[f64]| {
        values
            .iter()
            .filter(|value| value.is_finite())
            .fold(0.0, |most, value| value.abs().max(most))
    };
    let single = columns.into_iter().filter(|values| is_single_precision(values));
    single.map(largest).fold(0.0, f64::max) * f64::from(f32::EPSILON)
}

/// Every value is a 32-bit float, or one printed in fewer digits. Short decimals such as 0.25 always
/// are, so it also takes several long ones, or one with the noise of 0.100000001.
fn is_single_precision(values: &[f64]) -> bool {
    let sample = values.iter().step_by(values.len().div_ceil(SAMPLE).max(1));
    let (mut long, mut has_noise) = (HashSet::new(), false);
    for &value in sample.filter(|value| value.is_finite()) {
        let (single, digits) = (value as f32, digits_of(value));
        if f64::from(single) != value && words::rounded(single.into(), digits) != value {
            return false;
        }
        has_noise |= digits > digits_of(single);
        long.extend((digits >= 7).then_some(single.to_bits()));
    }
    has_noise || long.len() >= 3
}

/// The fewest that read back as the value.
fn digits_of(value: impl LowerExp) -> usize {
    format!("{value:e}").bytes().take_while(|&byte| byte != b'e').filter(u8::is_ascii_digit).count()
}
