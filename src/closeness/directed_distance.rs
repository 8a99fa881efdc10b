//! One direction of closeness: how far the accused rows of one trace are from the whole of the other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::{ControlFlow, Range};

use super::accused_row::{AccusedRow, AccusedValue};
use super::actions::{ActionMatcher, PartnerSearch};
use super::conformance::{Conformance, Relation, Tolerance};
use super::fast_path::{FastPath, SignalPair};
use super::mismatch::{Blame, Cause, Difference, Mismatch, Side};
use super::nearest_point::{Cursor, Curve, Point};
use super::rows_to_judge::{accused_rows, stand_in};
use super::signal_group::{SignalGroup, is_held};
use super::window::Window;
use crate::trace::Trace;

pub struct DirectedDistance<'a> {
    /// Which trace `accused` is.
    side: Side,
    accused: &'a Trace,
    other: &'a Trace,
    conformance: &'a Conformance,
    /// When the earlier of the two traces starts.
    origin: f64,
    /// Each signal's ε before the part that depends on the accused value.
    least_epsilon: Vec<f64>,
    /// The rows that are accused.
    rows: Range<usize>,
    groups: Vec<SignalGroup<'a>>,
    actions: ActionMatcher<'a>,
}

/// An accused row, and the nearest that the other trace comes to it in one group of signals.
#[derive(Clone, Copy)]
pub struct RowDistance<'a> {
    pub row: usize,
    first_signal: usize,
    accused: &'a AccusedRow,
    tau: f64,
    curve: &'a Curve<'a>,
    /// `None` if the other trace has nothing in the window.
    point: Option<Point>,
    /// Whether only the partners of the row's action were searched.
    is_to_partner: bool,
}

impl RowDistance<'_> {
    pub fn distance(&self) -> f64 {
        self.point.map_or(f64::INFINITY, |point| point.distance)
    }
}

/// Is told of each row that is too far off. It stops the scan, or answers with the distance that
/// further rows must exceed to be reported.
pub trait Listener: FnMut(RowDistance<'_>) -> ControlFlow<(), f64> {}
impl<F: FnMut(RowDistance<'_>) -> ControlFlow<(), f64>> Listener for F {}

impl<'a> DirectedDistance<'a> {
    /// The distance from the trace on `side` to the other one.
    pub fn new(
        side: Side,
        reference: &'a Trace,
        test: &'a Trace,
        conformance: &'a Conformance,
    ) -> Self {
        let (accused, other) = match side {
            Side::Reference => (reference, test),
            Side::Test => (test, reference),
        };
        let starts = [reference, test].into_iter().filter_map(|trace| trace.times().first());
        let origin = starts.copied().fold(f64::INFINITY, f64::min);
        let least_epsilon = conformance.tolerances.iter().enumerate().map(|(signal, tolerance)| {
            let range = if tolerance.of_range > 0.0 { reference.span(signal) } else { 0.0 };
            tolerance.absolute.max(tolerance.of_range * range)
        });
        Self {
            side,
            accused,
            other,
            conformance,
            origin,
            least_epsilon: least_epsilon.collect(),
            rows: accused_rows(accused, conformance, origin),
            groups: SignalGroup::all(other, side.other(), conformance),
            actions: ActionMatcher::new(accused, other, conformance, origin),
        }
    }

    /// How many rows are accused.
    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The time of a row of the accused trace.
    pub fn time(&self, row: usize) -> f64 {
        self.accused.times()[row]
    }

    pub fn window(&self, time: f64, tau: f64) -> Window {
        Window::new(time, tau, self.origin)
    }

    /// Fills `into` with some signals of a row. The caller keeps it from row to row, to save memory
    /// allocations.
    fn load_row(&self, row: usize, signals: Range<usize>, tau: f64, into: &mut AccusedRow) {
        into.window = self.window(self.time(row), tau);
        into.values.clear();
        into.values.extend(signals.map(|signal| {
            let value = self.accused.column(signal)[row];
            let relative = if value.is_finite() {
                self.conformance.tolerances[signal].relative * value.abs()
            } else {
                0.0
            };
            let allowance = self.side.allowances(self.accused, signal).map_or(0.0, |own| own[row]);
            AccusedValue::new(value, self.least_epsilon[signal].max(relative).max(allowance))
        }));
    }

    /// As `load_row`, for the action at one row with the values of another.
    fn load_values(
        &self,
        action_row: usize,
        values_row: usize,
        group: &SignalGroup<'_>,
        into: &mut AccusedRow,
    ) {
        self.load_row(values_row, group.signals.clone(), self.conformance.tau, into);
        into.window = self.window(self.time(action_row), self.conformance.tau);
    }

    /// Reports, in order of time, those of every `stride`-th row that have no point of the other trace
    /// within `enough`.
    pub fn scan_rows(&self, stride: usize, mut enough: f64, mut listener: impl Listener) {
        let mut accused = AccusedRow::default();
        let mut cursors = vec![Cursor::default(); self.groups.len()];
        let fast_paths: Vec<FastPath<'_>> =
            self.groups.iter().map(|group| self.fast_path(group)).collect();
        // For each group, the next row that needs a full search. The earliest comes out first.
        let mut pending: BinaryHeap<_> =
            (0..self.groups.len()).map(|index| Reverse((self.rows.start, index))).collect();
        while let Some(Reverse((row, index))) = pending.pop()
            && row < self.rows.end
        {
            let SignalGroup { signals, tau, curve, .. } = &self.groups[index];
            let cursor = &mut cursors[index];
            self.load_row(row, signals.clone(), *tau, &mut accused);
            let found = RowDistance {
                row,
                first_signal: signals.start,
                accused: &accused,
                tau: *tau,
                curve,
                point: curve.nearest(&accused, enough, cursor),
                is_to_partner: false,
            };
            if found.distance() > enough
                && self.stand_in(row).is_none()
                && !self.is_unobservable(&found)
            {
                let ControlFlow::Continue(raised) = listener(found) else { return };
                enough = raised;
            }
            let later = row + stride..self.rows.end;
            let next = fast_paths[index].skip(later, stride, enough, &mut cursor.alignment);
            pending.push(Reverse((next, index)));
        }
    }

    fn fast_path(&self, group: &SignalGroup<'_>) -> FastPath<'a> {
        let between = self.conformance.between;
        let signals = group.signals.clone().map(|signal| SignalPair {
            accused: self.accused.column(signal),
            other: self.other.column(signal),
            tolerance: Tolerance {
                absolute: self.least_epsilon[signal],
                ..self.conformance.tolerances[signal]
            },
            is_held: is_held(self.other, signal, between),
        });
        FastPath::new(
            self.accused.times(),
            self.other.times(),
            signals.collect(),
            group.tau,
            between,
        )
    }

    fn stand_in(&self, row: usize) -> Option<usize> {
        stand_in(self.accused, row, self.other, self.conformance.stepped)
    }

    /// Whether, under hioco, a row only marks a hidden transition at which no signal jumps.
    ///
    /// Such a transition inside a step leaves rows that the other trace has no reason to have, and a
    /// straight line between that trace's rows is too rough for hioco. They are not judged.
    fn is_unobservable(&self, found: &RowDistance<'_>) -> bool {
        if self.conformance.relation != Relation::Hioco {
            return false;
        }
        let time = self.time(found.row);
        let window = found.accused.window;
        let mut simultaneous = self.accused.rows_between(time, time);
        let distance = |row| {
            found.accused.distance_to_row(|i| self.accused.column(found.first_signal + i)[row])
        };
        simultaneous.len() > 1
            && self.other.rows_between(window.from, window.to).is_empty()
            && simultaneous.all(|row| distance(row) <= 1.0)
    }

    /// Reports, in order of time, the actions that have partners but none whose values are within
    /// `enough`.
    pub fn scan_partners(&self, mut enough: f64, mut listener: impl Listener) {
        let tau = self.conformance.tau;
        let mut accused = AccusedRow::default();
        let mut search = PartnerSearch::new(&self.actions, tau);
        for (position, row) in self.actions.actions_in(self.rows.clone()) {
            for group in &self.groups {
                // Of the action's row and its stand-in, the one that has the nearer partner counts.
                let mut distance_with = |values_row| {
                    self.load_values(row, values_row, group, &mut accused);
                    search
                        .nearest(position, &accused, group, enough)
                        .map_or(0.0, |(_, point)| point.distance)
                };
                let nearer = self
                    .stand_in(row)
                    .filter(|&step_end| distance_with(step_end) < distance_with(row));
                self.load_values(row, nearer.unwrap_or(row), group, &mut accused);
                if let Some((curve, point)) = search.nearest(position, &accused, group, enough)
                    && point.distance > enough
                {
                    let found = RowDistance {
                        row,
                        first_signal: group.signals.start,
                        accused: &accused,
                        tau,
                        curve,
                        point: Some(point),
                        is_to_partner: true,
                    };
                    let ControlFlow::Continue(raised) = listener(found) else { return };
                    enough = raised;
                }
            }
        }
    }

    /// The accused actions that have no partner within `tau`, in order of time.
    pub fn unpartnered(&self, tau: f64) -> impl Iterator<Item = Mismatch> {
        let unpartnered = self.actions.unpartnered(self.rows.clone(), tau);
        unpartnered.map(move |(row, cause)| Mismatch {
            accused: self.side,
            time: self.time(row),
            tau,
            cause,
        })
    }

    /// The mismatch for a row that is too far off.
    pub fn mismatch(&self, found: RowDistance<'_>) -> Mismatch {
        let cause = self.cause(&found).unwrap_or(Cause::NoData);
        Mismatch { accused: self.side, time: self.time(found.row), tau: found.tau, cause }
    }

    /// `None` if the other trace has no values in the window.
    fn cause(&self, found: &RowDistance<'_>) -> Option<Cause> {
        let point = found.point?;
        let at_point = |(index, &accused): (usize, &AccusedValue)| {
            let accused = accused.widened(found.curve.allowance(point, index));
            self.difference(found.first_signal + index, accused, found.curve.value(point, index))
        };
        let mut differences: Vec<Difference> =
            found.accused.values.iter().enumerate().map(at_point).collect();
        differences.sort_by(|a, b| b.distance.total_cmp(&a.distance));
        let is_beyond = |difference: &Difference| difference.distance > 1.0;
        let blame = if found.is_to_partner {
            Blame::ValuesAtAction(self.accused.action_at(found.row)?.name.clone())
        } else if differences.len() == 1 {
            Blame::Signal
        } else if !is_beyond(differences.first()?) {
            Blame::SignalsTogether
        } else {
            let suspects = differences.iter().take_while(|difference| is_beyond(difference));
            let culprit =
                suspects.filter_map(|suspect| self.alone(found, suspect.signal)).find(is_beyond);
            match culprit {
                Some(difference) => {
                    return Some(Cause::Value {
                        blame: Blame::Signal,
                        differences: vec![difference],
                    });
                }
                None => Blame::SharedTimeShift,
            }
        };
        (!differences.is_empty()).then_some(Cause::Value { blame, differences })
    }

    /// How near one signal of a row comes to the other trace, if it may choose its own time.
    fn alone(&self, found: &RowDistance<'_>, signal: usize) -> Option<Difference> {
        let group = SignalGroup::new(
            self.other,
            self.side.other(),
            signal..signal + 1,
            found.tau,
            self.conformance.between,
        );
        let value = found.accused.values[signal - found.first_signal];
        let accused = AccusedRow { window: found.accused.window, values: vec![value] };
        let point = group.curve.nearest(&accused, 1.0, &mut Cursor::default())?;
        let value = value.widened(group.curve.allowance(point, 0));
        let difference = self.difference(signal, value, group.curve.value(point, 0));
        Some(Difference { distance: point.distance, ..difference })
    }

    fn difference(&self, signal: usize, accused: AccusedValue, other: f64) -> Difference {
        let (expected, got) = match self.side {
            Side::Reference => (accused.value, other),
            Side::Test => (other, accused.value),
        };
        Difference {
            signal,
            expected,
            got,
            epsilon: accused.epsilon,
            distance: accused.distance(other),
        }
    }
}
