//! Matches the output actions of one trace with partners in the other.
//!
//! A partner has the same name, and lies within τ. With paired matching it may serve only one action.
//! With ordered matching it must have the same position in its trace's sequence of actions.

use std::collections::BTreeMap;
use std::ops::Range;

use super::accused_row::AccusedRow;
use super::conformance::{ActionMatching, Between, Conformance, Relation};
use super::mismatch::Cause;
use super::nearest_point::{Column, Cursor, Curve, Point};
use super::rows_to_judge::stand_in;
use super::signal_group::SignalGroup;
use super::window::Window;
use crate::trace::{Action, Grid, Trace};

/// The actions of two traces, for finding partners in one direction.
pub struct ActionMatcher<'a> {
    accused: &'a Trace,
    other: &'a Trace,
    /// The actions that are judged, in order. A "position" is an index into these.
    accused_actions: Vec<&'a Action>,
    other_actions: Vec<&'a Action>,
    matching: ActionMatching,
    stepped: Option<Grid>,
    /// When the earlier of the two traces starts.
    origin: f64,
}

impl<'a> ActionMatcher<'a> {
    pub fn new(
        accused: &'a Trace,
        other: &'a Trace,
        conformance: &Conformance,
        origin: f64,
    ) -> Self {
        let is_judged =
            |action: &&Action| action.is_output() && conformance.relation != Relation::Hconf;
        Self {
            accused,
            other,
            accused_actions: accused.action_rows().iter().filter(is_judged).collect(),
            other_actions: other.action_rows().iter().filter(is_judged).collect(),
            matching: conformance.actions,
            stepped: conformance.stepped,
            origin,
        }
    }

    /// The position and the row of each judged action in these rows of the accused trace.
    pub fn actions_in(&self, rows: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
        let all = self.accused_actions.iter().map(|action| action.row).enumerate();
        all.filter(move |(_, row)| rows.contains(row))
    }

    /// The row of each action in `rows` that has no partner within `tau`, and why, in order of time.
    pub fn unpartnered(
        &self,
        rows: Range<usize>,
        tau: f64,
    ) -> impl Iterator<Item = (usize, Cause)> {
        let rows_by_name = self.other_rows_by_name();
        let mut used: BTreeMap<&str, usize> = BTreeMap::new();
        self.actions_in(rows).filter_map(move |(position, row)| {
            let name = &*self.accused_actions[position].name;
            let candidates = rows_by_name.get(name).map_or(&[][..], Vec::as_slice);
            let cause = self.why_unpartnered(position, candidates, tau).or_else(|| {
                let is_paired = self.matching == ActionMatching::Paired;
                is_paired
                    .then(|| self.pair(position, candidates, used.entry(name).or_default(), tau))
                    .flatten()
            });
            Some((row, cause?))
        })
    }

    /// Gives an action the earliest of the `candidates` within τ that no earlier action has taken, or
    /// says why there is none. If any pairing exists, that rule finds one. The first `used` are gone.
    fn pair(
        &self,
        position: usize,
        candidates: &[usize],
        used: &mut usize,
        tau: f64,
    ) -> Option<Cause> {
        let action = self.accused_actions[position];
        let window = self.window(action, tau);
        let times = self.other.times();
        *used += candidates[*used..].partition_point(|&row| times[row] < window.from);
        if candidates.get(*used).is_some_and(|&row| window.contains(times[row])) {
            *used += 1;
            return None;
        }
        let own_count =
            self.accused_actions[..=position].iter().filter(|own| own.name == action.name).count();
        Some(Cause::Unpaired { action: action.name.clone(), own_count, count: *used })
    }

    /// The rows of the other trace whose values count for its action at a row.
    fn values_of_partner(&self, row: usize) -> impl Iterator<Item = usize> + use<> {
        [row].into_iter().chain(stand_in(self.other, row, self.accused, self.stepped))
    }

    /// `None` if the action has a partner. `candidates` are the other trace's rows with its name.
    fn why_unpartnered(&self, position: usize, candidates: &[usize], tau: f64) -> Option<Cause> {
        let action = self.accused_actions[position];
        let window = self.window(action, tau);
        let nearest = self.nearest_time(candidates, window.centre);
        if !nearest.is_some_and(|nearest| window.contains(nearest)) {
            return Some(Cause::NoPartner { action: action.name.clone(), nearest });
        }
        if self.matching == ActionMatching::Ordered
            && self.partner_in_order(position, tau).is_none()
        {
            let instead = self.other_actions.get(position);
            let instead = instead.map(|other| (other.name.clone(), self.other.times()[other.row]));
            return Some(Cause::OutOfOrder { action: action.name.clone(), instead });
        }
        None
    }

    /// Among some rows of the other trace, the time that is nearest to `time`.
    fn nearest_time(&self, rows: &[usize], time: f64) -> Option<f64> {
        let times = self.other.times();
        let after = rows.partition_point(|&row| times[row] < time);
        let neighbours = &rows[after.saturating_sub(1)..rows.len().min(after + 1)];
        let neighbours = neighbours.iter().map(|&row| times[row]);
        neighbours.min_by(|a, b| (a - time).abs().total_cmp(&(b - time).abs()))
    }

    /// The other trace's action at the same position, if it has the same name and is within `tau`.
    fn partner_in_order(&self, position: usize, tau: f64) -> Option<&'a Action> {
        let action = self.accused_actions[position];
        let partner = *self.other_actions.get(position)?;
        let is_in_time = self.window(action, tau).contains(self.other.times()[partner.row]);
        (is_in_time && action.name == partner.name).then_some(partner)
    }

    fn window(&self, action: &Action, tau: f64) -> Window {
        Window::new(self.accused.times()[action.row], tau, self.origin)
    }

    fn other_rows_by_name(&self) -> BTreeMap<&'a str, Vec<usize>> {
        let mut rows: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for action in &self.other_actions {
            rows.entry(&action.name).or_default().push(action.row);
        }
        rows
    }
}

/// Finds, for one action after another in order of time, the partner whose values are nearest.
pub struct PartnerSearch<'a> {
    matcher: &'a ActionMatcher<'a>,
    tau: f64,
    rows_by_name: BTreeMap<&'a str, Vec<usize>>,
    /// The rows of the other trace that have one action, by its name and the first signal of a group.
    curves: BTreeMap<(&'a str, usize), (Curve<'static>, Cursor)>,
}

impl<'a> PartnerSearch<'a> {
    pub fn new(matcher: &'a ActionMatcher<'a>, tau: f64) -> Self {
        Self { matcher, tau, rows_by_name: matcher.other_rows_by_name(), curves: BTreeMap::new() }
    }

    /// The nearest partner of the action at a position, or any within `enough`, with the curve that it
    /// is a point of. `None` if the action has no partner.
    pub fn nearest<'s>(
        &'s mut self,
        position: usize,
        accused: &AccusedRow,
        group: &'s SignalGroup<'_>,
        enough: f64,
    ) -> Option<(&'s Curve<'s>, Point)> {
        let matcher = self.matcher;
        if matcher.matching == ActionMatching::Ordered {
            let partner = matcher.partner_in_order(position, self.tau)?;
            let points =
                matcher.values_of_partner(partner.row).map(|row| group.curve.at_row(accused, row));
            return Some((&group.curve, points.min_by(|a, b| a.distance.total_cmp(&b.distance))?));
        }
        let name = &*matcher.accused_actions[position].name;
        let rows = self.rows_by_name.get(name)?;
        let (curve, cursor) = self
            .curves
            .entry((name, group.signals.start))
            .or_insert_with(|| (curve_of_partners(matcher, rows, group), Cursor::default()));
        let point = curve.nearest(accused, enough, cursor)?;
        Some((curve, point))
    }
}

/// The other trace's actions at some rows, as separate points.
fn curve_of_partners(
    matcher: &ActionMatcher<'_>,
    rows: &[usize],
    group: &SignalGroup<'_>,
) -> Curve<'static> {
    let trace = matcher.other;
    let at_time_of = |&action: &usize| {
        matcher.values_of_partner(action).map(move |row| (trace.times()[action], row))
    };
    let (times, rows): (Vec<f64>, Vec<usize>) = rows.iter().flat_map(at_time_of).unzip();
    let at_rows = |all: &[f64]| rows.iter().map(|&row| all[row]).collect();
    let column = |signal| Column {
        values: at_rows(trace.column(signal)),
        allowances: group.side.allowances(trace, signal).map(at_rows),
        is_held: true,
    };
    Curve::new(times.into(), group.signals.clone().map(column).collect(), Between::None)
}
