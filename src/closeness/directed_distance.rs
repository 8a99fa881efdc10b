//! One direction of closeness: the rows of one trace, held against the whole of the other.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::{ControlFlow, Range};

use super::curve::{Column, Cursor, Curve, Point};
use super::fast_path::{FastPath, Lane};
use super::probe::{Probe, Reading, Window};
use super::{
    ActionMatching, Between, Cause, Conformance, Mismatch, Norm, Relation, Side, Tolerance,
};
use crate::trace::{Action, Kind, Origin, Trace};

pub struct DirectedDistance<'a> {
    side: Side,
    accused: &'a Trace,
    other: &'a Trace,
    conformance: &'a Conformance,
    origin: f64,
    /// Each signal's ε before the part that depends on the accused value.
    least_epsilon: Vec<f64>,
    rows: Range<usize>,
    /// The signals that share one time: all together, or one in each group.
    groups: Vec<Group<'a>>,
    /// The judged actions of both traces.
    own_actions: Vec<&'a Action>,
    other_actions: Vec<&'a Action>,
}

struct Group<'a> {
    signals: Range<usize>,
    tau: f64,
    curve: Curve<'a>,
}

/// A row, and the nearest that the other trace comes to it in one group of signals.
#[derive(Clone, Copy)]
pub struct Finding<'a> {
    pub row: usize,
    first_signal: usize,
    probe: &'a Probe,
    tau: f64,
    curve: &'a Curve<'a>,
    point: Option<Point>,
}

impl Finding<'_> {
    pub fn distance(&self) -> f64 {
        self.point.map_or(f64::INFINITY, |point| point.distance)
    }
}

/// Takes a finding, and answers with the distance up to which further ones are of no interest.
pub trait Listener: FnMut(Finding<'_>) -> ControlFlow<(), f64> {}
impl<F: FnMut(Finding<'_>) -> ControlFlow<(), f64>> Listener for F {}

impl<'a> DirectedDistance<'a> {
    pub fn new(
        side: Side,
        reference: &'a Trace,
        test: &'a Trace,
        conformance: &'a Conformance,
    ) -> Self {
        let (accused, other) =
            if side == Side::Reference { (reference, test) } else { (test, reference) };
        let origin = [reference, test]
            .iter()
            .filter_map(|t| t.times().first().copied())
            .fold(f64::INFINITY, f64::min);
        let least_epsilon = conformance.tolerances.iter().enumerate().map(|(signal, tolerance)| {
            let range = if tolerance.of_range > 0.0 { reference.span(signal) } else { 0.0 };
            tolerance.absolute.max(tolerance.of_range * range)
        });
        let judged = |trace: &'a Trace| {
            let judged = |action: &&Action| {
                action.origin == Origin::System && conformance.relation != Relation::Hconf
            };
            trace.action_rows().iter().filter(judged).collect()
        };
        Self {
            side,
            accused,
            other,
            conformance,
            origin,
            least_epsilon: least_epsilon.collect(),
            rows: accused_rows(accused, conformance, origin),
            groups: groups(other, conformance),
            own_actions: judged(accused),
            other_actions: judged(other),
        }
    }

    pub fn rows(&self) -> usize {
        self.rows.len()
    }

    pub fn time(&self, row: usize) -> f64 {
        self.accused.times()[row]
    }

    pub fn window(&self, time: f64, tau: f64) -> Window {
        Window::new(time, tau, self.origin)
    }

    fn aim(&self, probe: &mut Probe, row: usize, signals: Range<usize>, tau: f64) {
        probe.window = self.window(self.time(row), tau);
        probe.readings.clear();
        probe.readings.extend(signals.map(|signal| {
            let value = self.accused.column(signal)[row];
            let relative = if value.is_finite() {
                self.conformance.tolerances[signal].relative * value.abs()
            } else {
                0.0
            };
            Reading::new(value, self.least_epsilon[signal].max(relative))
        }));
    }

    /// Rule 1, for every `stride`-th row in order of time. Reports the rows further than `enough`.
    pub fn scan_rows(&self, stride: usize, mut enough: f64, mut listener: impl Listener) {
        let mut probe = Probe::default();
        let mut cursors = vec![Cursor::default(); self.groups.len()];
        let skimmers: Vec<_> =
            self.groups.iter().filter(|_| stride == 1).map(|group| self.skimmer(group)).collect();
        // For each group, the next row that needs a search.
        let mut rows: BinaryHeap<_> =
            (0..self.groups.len()).map(|index| Reverse((self.rows.start, index))).collect();
        while let Some(Reverse((row, index))) = rows.pop().filter(|next| next.0.0 < self.rows.end) {
            let (Group { signals, tau, curve }, cursor) =
                (&self.groups[index], &mut cursors[index]);
            self.aim(&mut probe, row, signals.clone(), *tau);
            let point = curve.nearest(&probe, enough, cursor);
            let finding = Finding {
                row,
                first_signal: signals.start,
                probe: &probe,
                tau: *tau,
                curve,
                point,
            };
            if finding.distance() > enough && !self.is_unseen(&finding) {
                let ControlFlow::Continue(next) = listener(finding) else { return };
                enough = next;
            }
            let next = skimmers.get(index).map_or(row + stride, |skimmer| {
                skimmer.skim(row + 1..self.rows.end, enough, &mut cursor.place)
            });
            rows.push(Reverse((next, index)));
        }
    }

    fn skimmer(&self, group: &Group<'_>) -> FastPath<'a> {
        let lane = |signal: usize| Lane {
            own: self.accused.column(signal),
            other: self.other.column(signal),
            tolerance: Tolerance {
                absolute: self.least_epsilon[signal],
                ..self.conformance.tolerances[signal]
            },
            is_held: is_held(self.other, signal, self.conformance),
        };
        FastPath {
            own_times: self.accused.times(),
            other_times: self.other.times(),
            lanes: group.signals.clone().map(lane).collect(),
            tau: group.tau,
            sweep: None.into(),
            has_stretches: self.conformance.between != Between::None,
        }
    }

    /// A hidden transition inside a step leaves rows that the other trace has no reason to have, and
    /// a straight line between its rows is too rough for hioco. Unless it jumps, it is not judged.
    fn is_unseen(&self, finding: &Finding<'_>) -> bool {
        if self.conformance.relation != Relation::Hioco {
            return false;
        }
        let (time, window) = (self.time(finding.row), finding.probe.window);
        let rows = self.accused.rows_between(time, time);
        let distance = |row| {
            finding.probe.distance_to_row(|i| self.accused.column(finding.first_signal + i)[row])
        };
        rows.len() > 1
            && self.other.rows_between(window.from, window.to).is_empty()
            && rows.into_iter().all(|row| distance(row) <= 1.0)
    }

    /// Rule 2, for the actions that have a partner: the values there must be close too.
    pub fn scan_partners(&self, mut enough: f64, mut listener: impl Listener) {
        let tau = self.conformance.tau;
        let mut probe = Probe::default();
        let by_name = self.other_rows_by_action();
        let mut partners: BTreeMap<(&str, usize), (Curve<'_>, Cursor)> = BTreeMap::new();
        for (position, action) in self.accused_actions() {
            let Some(rows) = by_name.get(&*action.name) else { continue };
            for (index, group) in self.groups.iter().enumerate() {
                self.aim(&mut probe, action.row, group.signals.clone(), tau);
                let (curve, point) = if self.conformance.actions == ActionMatching::Ordered {
                    let partner = self.partner_in_order(position, tau);
                    (&group.curve, partner.map(|partner| group.curve.at_row(&probe, partner.row)))
                } else {
                    let new = || {
                        (curve_of_rows(self.other, rows, group.signals.clone()), Cursor::default())
                    };
                    let (curve, cursor) = partners.entry((&action.name, index)).or_insert_with(new);
                    (&*curve, curve.nearest(&probe, enough, cursor))
                };
                if point.is_some_and(|point| point.distance > enough) {
                    let finding = Finding {
                        row: action.row,
                        first_signal: group.signals.start,
                        probe: &probe,
                        tau,
                        curve,
                        point,
                    };
                    let ControlFlow::Continue(next) = listener(finding) else { return };
                    enough = next;
                }
            }
        }
    }

    /// Rule 2: the actions that have no partner within `tau`, in order of time.
    pub fn unpartnered(&self, tau: f64) -> impl Iterator<Item = Mismatch> {
        let by_name = self.other_rows_by_action();
        self.accused_actions().filter_map(move |(position, action)| {
            let time = self.time(action.row);
            let rows = by_name.get(&*action.name).map_or(&[][..], Vec::as_slice);
            let after = rows.partition_point(|&row| self.other.times()[row] < time);
            let around = rows[after.saturating_sub(1)..rows.len().min(after + 1)]
                .iter()
                .map(|&row| self.other.times()[row]);
            let nearest = around.min_by(|a, b| (a - time).abs().total_cmp(&(b - time).abs()));
            let action = action.name.clone();
            let cause = if !nearest.is_some_and(|nearest| self.window(time, tau).contains(nearest))
            {
                Cause::NoPartner { action, nearest }
            } else if self.conformance.actions == ActionMatching::Ordered
                && self.partner_in_order(position, tau).is_none()
            {
                let instead = self
                    .other_actions
                    .get(position)
                    .map(|a| (a.name.clone(), self.other.times()[a.row]));
                Cause::OutOfOrder { action, instead }
            } else {
                return None;
            };
            Some(Mismatch { accused: self.side, time, tau, cause })
        })
    }

    fn accused_actions(&self) -> impl Iterator<Item = (usize, &'a Action)> {
        self.own_actions
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, action)| self.rows.contains(&action.row))
    }

    fn other_rows_by_action(&self) -> BTreeMap<&'a str, Vec<usize>> {
        let mut rows: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for action in &self.other_actions {
            rows.entry(&action.name).or_default().push(action.row);
        }
        rows
    }

    fn partner_in_order(&self, position: usize, tau: f64) -> Option<&'a Action> {
        let (own, partner) = (self.own_actions[position], *self.other_actions.get(position)?);
        let in_time =
            self.window(self.time(own.row), tau).contains(self.other.times()[partner.row]);
        (in_time && own.name == partner.name).then_some(partner)
    }

    /// Blames the signal that is furthest off.
    pub fn describe(&self, finding: Finding<'_>) -> Mismatch {
        let worst = finding.point.and_then(|point| {
            let readings = finding.probe.readings.iter().enumerate().rev();
            let pairs = readings.map(|(i, reading)| (i, reading, finding.curve.value(point, i)));
            pairs.max_by(|a, b| a.1.distance(a.2).total_cmp(&b.1.distance(b.2)))
        });
        let cause = match worst {
            None => Cause::NoData,
            Some((index, &Reading { value, epsilon, .. }, other)) => {
                let (expected, got) =
                    if self.side == Side::Reference { (value, other) } else { (other, value) };
                Cause::Value { signal: finding.first_signal + index, expected, got, epsilon }
            }
        };
        Mismatch { accused: self.side, time: self.time(finding.row), tau: finding.tau, cause }
    }
}

fn accused_rows(trace: &Trace, conformance: &Conformance, origin: f64) -> Range<usize> {
    // An infinite bound gives a NaN here, and so cuts nothing.
    let (from, to) = (
        Window::new(conformance.start, 0.0, origin).from,
        Window::new(conformance.duration, 0.0, origin).to,
    );
    let end = trace.times().partition_point(|&time| time <= to || to.is_nan());
    let past_jumps = conformance.max_jumps.and_then(|jumps| trace.row_past_jumps(jumps));
    trace.times().partition_point(|&time| time < from)..end.min(past_jumps.unwrap_or(end))
}

fn is_held(trace: &Trace, signal: usize, conformance: &Conformance) -> bool {
    conformance.between == Between::Hold || trace.signals()[signal].kind != Kind::Real
}

fn groups<'a>(other: &'a Trace, conformance: &Conformance) -> Vec<Group<'a>> {
    let group = |signals: Range<usize>, tau: f64| {
        let column = |signal: usize| Column {
            values: Cow::Borrowed(other.column(signal)),
            held: is_held(other, signal, conformance),
        };
        let curve = Curve::new(
            other.times().into(),
            signals.clone().map(column).collect(),
            conformance.between != Between::None,
        );
        Group { signals, tau, curve }
    };
    if conformance.norm == Norm::Each && !conformance.tolerances.is_empty() {
        let taus =
            conformance.tolerances.iter().map(|tolerance| tolerance.tau.unwrap_or(conformance.tau));
        taus.enumerate().map(|(signal, tau)| group(signal..signal + 1, tau)).collect()
    } else {
        vec![group(0..conformance.tolerances.len(), conformance.tau)]
    }
}

fn curve_of_rows(trace: &Trace, rows: &[usize], signals: Range<usize>) -> Curve<'static> {
    let pick = |values: &[f64]| rows.iter().map(|&row| values[row]).collect();
    let columns = signals.map(|signal| Column { values: pick(trace.column(signal)), held: true });
    Curve::new(pick(trace.times()), columns.collect(), false)
}
