//! Passes quickly over the rows that are plainly near enough.
//!
//! A row is mostly excused by the place that excused the row before it, moved on by one. This looks
//! only there, and only where no rounding is at stake. Any other row is left to the full search.

use std::cell::Cell;
use std::ops::Range;

use super::Tolerance;

/// What is near enough here must be so by more than the full search could differ.
const MARGIN: f64 = 1.0 - 1e-9;

pub struct Lane<'a> {
    pub own: &'a [f64],
    pub other: &'a [f64],
    /// With the part that is of the range worked into `absolute`.
    pub tolerance: Tolerance,
    pub is_held: bool,
}

pub struct FastPath<'a> {
    pub own_times: &'a [f64],
    pub other_times: &'a [f64],
    pub lanes: Vec<Lane<'a>>,
    pub tau: f64,
    pub has_stretches: bool,
    pub sweep: Cell<Option<Sweep>>,
}

/// The values that one signal passes through, in a span that lies in every window up to a time.
#[derive(Debug, Clone, Copy)]
pub struct Sweep {
    until: f64,
    low: f64,
    high: f64,
}

/// Where in the other trace a scan is.
#[derive(Debug, Clone, Copy, Default)]
pub struct Place {
    /// The first row that is not before the accused one.
    pub centre: usize,
    /// Where the last good point lay, counted from `centre`.
    pub offset: isize,
}

impl Lane<'_> {
    fn epsilon(&self, value: f64) -> f64 {
        let relative = self.tolerance.relative * value.abs();
        if relative > self.tolerance.absolute && relative.is_finite() {
            relative
        } else {
            self.tolerance.absolute
        }
    }
}

impl FastPath<'_> {
    /// The first of the rows that may be further off than `enough`, or else their end.
    pub fn skim(&self, rows: Range<usize>, enough: f64, place: &mut Place) -> usize {
        match &self.lanes[..] {
            [lane] => self.scan(
                rows,
                place,
                #[inline(always)]
                |row, at| {
                    let (value, reach) =
                        (lane.own[row], MARGIN * enough * lane.epsilon(lane.own[row]));
                    let gap = lane.other[at] - value;
                    if gap.abs() <= reach {
                        return Some(0);
                    }
                    // One signal need only be crossed.
                    for step in [1, -1] {
                        let Some(next) =
                            self.neighbour(row, at, step).map(|next| lane.other[next] - value)
                        else {
                            continue;
                        };
                        if next.abs() <= reach
                            || (!lane.is_held
                                && (next < 0.0) != (gap < 0.0)
                                && (next - gap).is_finite())
                        {
                            return Some(if 4.0 * next.abs() < gap.abs() { step } else { 0 });
                        }
                    }
                    self.is_swept(lane, row, reach).then_some(0)
                },
            ),
            lanes => self.scan(rows, place, |row, at| {
                let most = (MARGIN * enough).powi(2);
                if apart(lanes, row, |lane| lane.other[at]) <= most {
                    return Some(0);
                }
                [1, -1].into_iter().find_map(|step| {
                    let (next, mut along, mut length) = (self.neighbour(row, at, step)?, 0.0, 0.0);
                    for lane in lanes {
                        let (value, first) = (lane.own[row], lane.other[at]);
                        let (rise, weight) =
                            (lane.other[next] - first, 1.0 / lane.epsilon(value).powi(2));
                        if rise != 0.0 {
                            (along, length) = (
                                along + (value - first) * rise * weight,
                                length + rise * rise * weight,
                            );
                            Some(()).filter(|()| !lane.is_held)?;
                        }
                    }
                    let share = (along / length).clamp(0.0, 1.0);
                    let point = |lane: &Lane<'_>| {
                        lane.other[at] + share * (lane.other[next] - lane.other[at])
                    };
                    (apart(lanes, row, point) <= most).then_some(if share > 0.5 { step } else { 0 })
                })
            }),
        }
    }

    /// Whether the other signal sweeps over a row's value. One look serves for half a window of rows.
    fn is_swept(&self, lane: &Lane<'_>, row: usize, reach: f64) -> bool {
        let (time, times) = (self.own_times[row], self.other_times);
        let sweep = self.sweep.get().filter(|sweep| time <= sweep.until).unwrap_or_else(|| {
            let (from, to) = (time - 0.45 * self.tau, time + 0.95 * self.tau);
            let inside = times.partition_point(|&other| other < from)
                ..times.partition_point(|&other| other <= to);
            let is_joined = |&row: &usize| {
                self.has_stretches
                    && !lane.is_held
                    && lane.other[row].abs() < 1e300
                    && (row == inside.start || times[row - 1] < times[row])
            };
            let values = inside.clone().take_while(is_joined).map(|row| lane.other[row]);
            let (low, high) = values
                .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| {
                    (low.min(value), high.max(value))
                });
            Sweep { until: time + 0.5 * self.tau, low, high }
        });
        self.sweep.set(Some(sweep));
        sweep.low - lane.own[row] <= reach && lane.own[row] - sweep.high <= reach
    }

    /// The row on one side of `at`, if a stretch joins the two and it is in the window.
    #[inline(always)]
    fn neighbour(&self, row: usize, at: usize, step: isize) -> Option<usize> {
        let next = at.wrapping_add_signed(step);
        let time = *self.other_times.get(next)?;
        (self.has_stretches
            && time != self.other_times[at]
            && (time - self.own_times[row]).abs() <= self.tau)
            .then_some(next)
    }

    /// `excuse` is given a row and one of the other trace in its window. If the row is near enough
    /// there, it says which way to move for the next.
    #[inline(always)]
    fn scan(
        &self,
        rows: Range<usize>,
        place: &mut Place,
        excuse: impl Fn(usize, usize) -> Option<isize>,
    ) -> usize {
        let (times, Place { mut centre, mut offset }) = (self.other_times, *place);
        for (row, &time) in rows.clone().zip(&self.own_times[rows.clone()]) {
            while times.get(centre).is_some_and(|&other| other < time) {
                centre += 1;
            }
            let at = centre.wrapping_add_signed(offset);
            let is_inside = times.get(at).is_some_and(|other| (other - time).abs() <= self.tau);
            match if is_inside { excuse(row, at) } else { None } {
                Some(step) => offset += step,
                None => {
                    *place = Place { centre, offset };
                    return row;
                }
            }
        }
        rows.end
    }
}

/// The square of a row's distance to a point. It is NaN if that is not plain.
#[inline(always)]
fn apart(lanes: &[Lane<'_>], row: usize, point: impl Fn(&Lane<'_>) -> f64) -> f64 {
    let square = |lane: &Lane<'_>| {
        let (value, other) = (lane.own[row], point(lane));
        if value == other { 0.0 } else { ((other - value) / lane.epsilon(value)).powi(2) }
    };
    lanes.iter().map(square).sum()
}
