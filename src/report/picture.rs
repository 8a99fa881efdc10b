//! The lines of a plot, thinned to what can be seen. The terminal and the page both draw these.

use super::{Evidence, Failure};
use crate::closeness::{Between, Conformance};
use crate::trace::{Kind, Trace};

/// How many failures of a report get pictures.
pub const MOST_PICTURES: usize = 30;

/// A time and a value. A value that is not finite breaks a line.
pub type Point = (f64, f64);

/// The part of the time axis that is drawn, and how finely.
#[derive(Debug, Clone, Copy)]
pub struct View {
    pub from: f64,
    pub to: f64,
    /// Each of this many stretches of time keeps its ends and its extremes.
    pub buckets: usize,
    /// Between these times, up to `buckets` points are kept as they are.
    pub detail: (f64, f64),
}

/// One signal of both traces, and the band that the test must stay in.
pub struct Picture {
    pub reference: Vec<Point>,
    pub test: Vec<Point>,
    /// The upper and the lower edge of each unbroken part.
    pub band: Vec<[Vec<Point>; 2]>,
}

impl Evidence {
    pub(crate) fn of_recorded(
        reference: Trace,
        test: Trace,
        conformance: Conformance,
        time: f64,
    ) -> Self {
        Self { reference, test, conformance, time, inputs: None, modes: Vec::new(), case: None }
    }

    /// What to call the reference and the test.
    pub(super) fn sides(&self) -> [&'static str; 2] {
        if self.inputs.is_some() { ["specification", "SUT"] } else { ["reference", "test"] }
    }

    fn traces(&self) -> impl Iterator<Item = &Trace> {
        [&self.reference, &self.test].into_iter().filter(|trace| !trace.times().is_empty())
    }

    /// The times that both traces and `time` lie between.
    pub(super) fn extent(&self, time: f64) -> (f64, f64) {
        range(self.traces().flat_map(|trace| <[f64; 2]>::from(trace.ends())).chain([time]))
    }

    /// The times of about `rows` rows before and after `time`, in the trace that has them closest.
    pub(super) fn around(&self, time: f64, rows: usize) -> (f64, f64) {
        let reach = |trace: &Trace| {
            let times = trace.times();
            let row = times.partition_point(|&other| other < time);
            let (before, after) = (row.saturating_sub(rows), (row + rows).min(times.len() - 1));
            (time - times[before]).max(times[after] - time)
        };
        let reach =
            self.traces().map(reach).filter(|&reach| reach > 0.0).fold(f64::INFINITY, f64::min);
        let (from, to) = self.extent(time);
        (from.max(time - reach), to.min(time + reach))
    }

    /// The times between which a violation is seen best.
    pub(super) fn close_up(&self, time: f64) -> (f64, f64) {
        let ((from, to), (start, end)) = (self.around(time, 30), self.extent(time));
        let reach = 5.0 * self.conformance.widest_tau();
        range([from.min(time - reach).max(start), to.max(time + reach).min(end)])
    }

    /// The signal that a failure blames.
    pub(super) fn blamed(&self, failure: &Failure) -> Option<usize> {
        self.reference.names().position(|name| Some(name) == failure.signal.as_deref())
    }

    pub(super) fn picture(&self, signal: usize, view: View) -> Picture {
        let is_held = self.conformance.between == Between::Hold
            || self.reference.signals()[signal].kind != Kind::Real;
        let tolerance = self.conformance.tolerances.get(signal).copied().unwrap_or_default();
        let tau = tolerance.tau.unwrap_or(self.conformance.tau);
        let span = if tolerance.of_range > 0.0 { self.reference.span(signal) } else { 0.0 };
        let epsilon = |value: f64| tolerance.at(value, span);
        let wider = View { from: view.from - tau, to: view.to + tau, ..view };
        let source = line(&self.reference, signal, is_held, wider);
        let band = runs(&source).map(|run| {
            [1.0, -1.0].map(|side| {
                let edge = extreme(run, tau, side).map(|(t, v)| (t, v + side * epsilon(v)));
                thinned(edge, view)
            })
        });
        Picture {
            band: band.collect(),
            reference: line(&self.reference, signal, is_held, view),
            test: line(&self.test, signal, is_held, view),
        }
    }
}

/// The least and the greatest finite value, moved apart if they are one.
pub fn range(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let finite = values.into_iter().filter(|value| value.is_finite());
    let extremes = finite.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    // Half the largest float leaves the difference finite.
    let (low, high) = extremes.map_or((0.0, 0.0), |(low, high)| {
        (low.clamp(f64::MIN / 4.0, f64::MAX / 4.0), high.clamp(f64::MIN / 4.0, f64::MAX / 4.0))
    });
    let margin = if low < high { 0.0 } else { (1e-3 * low.abs()).max(0.5) };
    (low - margin, high + margin)
}

/// The unbroken parts of a line.
pub fn runs(line: &[Point]) -> impl Iterator<Item = &[Point]> {
    line.split(|point| !point.1.is_finite()).filter(|run| !run.is_empty())
}

/// A signal within the view, and one row more on either side.
pub fn line(trace: &Trace, signal: usize, is_held: bool, view: View) -> Vec<Point> {
    let (times, values) = (trace.times(), trace.column(signal));
    let inside = trace.rows_between(view.from, view.to);
    let rows = inside.start.saturating_sub(1)..times.len().min(inside.end + 1);
    let first = rows.start;
    let points = rows.flat_map(|row| {
        let is_step = is_held && row > first && values[row - 1] != values[row];
        let corner = is_step.then(|| (times[row], values[row - 1]));
        corner.into_iter().chain([(times[row], values[row])])
    });
    thinned(points, view)
}

/// Keeps what shows of each bucket: its first and last point, its extremes, and a break.
fn thinned(points: impl Iterator<Item = Point>, view: View) -> Vec<Point> {
    let per_time = view.buckets as f64 / (view.to - view.from);
    let bucket_of =
        |time: f64| ((time - view.from) * per_time).floor().clamp(-1.0, view.buckets as f64);
    let (mut kept, mut spare) = (Vec::new(), view.buckets);
    let mut points = points.enumerate().peekable();
    while let Some(first @ (_, (time, _))) = points.next() {
        let is_detail = |time: f64| spare > 0 && (view.detail.0..=view.detail.1).contains(&time);
        if is_detail(time) {
            kept.push(first.1);
            spare -= 1;
            continue;
        }
        let (bucket, mut picks) = (bucket_of(time), [first; 5]);
        let belongs =
            |&(_, (time, _)): &(usize, Point)| bucket_of(time) == bucket && !is_detail(time);
        while let Some(next @ (_, (_, value))) = points.next_if(belongs) {
            let [_, low, high, gap, last] = &mut picks;
            if !value.is_finite() {
                *gap = next;
            } else {
                *low = if value < low.1.1 || !low.1.1.is_finite() { next } else { *low };
                *high = if value > high.1.1 || !high.1.1.is_finite() { next } else { *high };
            }
            *last = next;
        }
        picks.sort_by_key(|pick| pick.0);
        kept.extend(picks.chunk_by(|a, b| a.0 == b.0).map(|same| same[0].1));
    }
    kept
}

/// The highest value within `tau` of each time, or for a `side` of −1 the lowest. It is taken
/// wherever a point enters that window or leaves it.
fn extreme(run: &[Point], tau: f64, side: f64) -> impl Iterator<Item = Point> {
    // The points from `left` to before `right` are in the window.
    let (mut left, mut right) = (0, 0);
    let between = |after: usize, time: f64| {
        let (a, b) = (run.get(after.checked_sub(1)?)?, run.get(after)?);
        let fraction = if b.0 > a.0 { ((time - a.0) / (b.0 - a.0)).clamp(0.0, 1.0) } else { 0.0 };
        Some(a.1 + fraction * (b.1 - a.1))
    };
    std::iter::from_fn(move || {
        let leaves_at = run.get(left)?.0 + tau;
        let enters_at = run.get(right).map(|point| point.0 - tau);
        let enters_at = enters_at.filter(|&time| left == right || time < leaves_at);
        let (time, rim) = match enters_at {
            Some(time) => (time, between(left, time - tau).filter(|_| tau > 0.0)),
            None => (leaves_at, between(right, leaves_at + tau).filter(|_| tau > 0.0)),
        };
        right += usize::from(enters_at.is_some());
        let values = run[left..right].iter().map(|point| point.1).chain(rim);
        let most = values.map(|value| side * value).fold(f64::NEG_INFINITY, f64::max);
        left += usize::from(enters_at.is_none());
        Some((time, side * most))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_band_s_edges_are_a_step_moved_by_tau() {
        let step = [(0.0, 0.0), (4.0, 0.0), (4.0, 1.0), (8.0, 1.0)];
        let switch = |side| {
            let edge: Vec<Point> = extreme(&step, 1.0, side).collect();
            let pair = edge.windows(2).find(|pair| pair[0].1 != pair[1].1).unwrap();
            (pair[0].0, pair[1].0)
        };
        assert_eq!((switch(1.0), switch(-1.0)), ((3.0, 3.0), (5.0, 5.0)));
    }

    #[test]
    fn thinning_keeps_a_spike_a_dip_and_a_break() {
        let odd = [(31_415.0, 9.0), (31_416.0, -9.0), (70_001.0, f64::INFINITY)];
        let value = |time| odd.iter().find(|point| point.0 == time).map_or(0.0, |point| point.1);
        let view = View { from: 0.0, to: 1e5, buckets: 10, detail: (0.0, 0.0) };
        let kept = thinned((0..100_000).map(f64::from).map(|time| (time, value(time))), view);
        assert!(kept.len() < 30 && odd.iter().all(|point| kept.contains(point)));
    }
}
