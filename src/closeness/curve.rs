//! Finds the point of a trace that is nearest to an accused row, without scanning the window.
//!
//! A search starts where the previous one ended and widens through a tree of bounding boxes. It
//! stops at the first point that is near enough, because a row that is nearer than the worst so far
//! cannot change the deviation.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

use super::fast_path::Place;
use super::probe::{Probe, interpolate};

/// Rows in a leaf of the tree.
const LEAF: usize = 8;

pub struct Column<'a> {
    pub values: Cow<'a, [f64]>,
    pub held: bool,
}

/// Some signals of a trace. Segment `i` is row `i` with the stretch that follows it.
pub struct Curve<'a> {
    times: Cow<'a, [f64]>,
    columns: Vec<Column<'a>>,
    has_stretches: bool,
    /// For each node of a binary heap over the leaves, the bounds of each signal.
    boxes: OnceCell<Vec<(f64, f64)>>,
}

/// A point on a curve, and its distance from a probe.
#[derive(Debug, Clone, Copy)]
pub struct Point {
    pub distance: f64,
    segment: usize,
    fraction: f64,
}

/// What one search leaves for the next. Probes must come in order of time.
#[derive(Debug, Clone, Copy, Default)]
pub struct Cursor {
    /// The first rows that are not before the window, and that are past it.
    from: usize,
    to: usize,
    pub place: Place,
}

impl<'a> Curve<'a> {
    pub fn new(times: Cow<'a, [f64]>, columns: Vec<Column<'a>>, has_stretches: bool) -> Self {
        Self { times, columns, has_stretches, boxes: OnceCell::new() }
    }

    pub fn value(&self, point: Point, signal: usize) -> f64 {
        if point.fraction == 0.0 {
            return self.columns[signal].values[point.segment];
        }
        let (first, last) = self.ends(point.segment, signal);
        interpolate(first, last, point.fraction)
    }

    /// The nearest point in the probe's window, or any within `enough`. `None` if the window holds
    /// no part of the curve.
    pub fn nearest(&self, probe: &Probe, enough: f64, cursor: &mut Cursor) -> Option<Point> {
        let segments = self.segments(probe, cursor);
        if segments.is_empty() {
            return None;
        }
        let inside = |segment: usize| segment.clamp(segments.start, segments.end - 1);
        let (expected, centre) = (
            inside(cursor.place.centre.saturating_add_signed(cursor.place.offset)),
            inside(cursor.place.centre),
        );
        let mut search =
            Search { curve: self, probe, enough, segments: segments.clone(), best: None };
        if !(search.try_segment(expected) || (centre != expected && search.try_segment(centre))) {
            search.widen_from(expected);
        }
        let best = search.best?;
        // The skimmer starts from a row, which must be inside the window.
        let row = best.segment
            + usize::from(best.fraction > 0.5 || self.times[best.segment] < probe.window.from);
        let row = if self.times.get(row).is_some_and(|&time| time <= probe.window.to) {
            row
        } else {
            best.segment
        };
        cursor.place.offset = row as isize - cursor.place.centre as isize;
        Some(best)
    }

    /// The point at one row, whatever its time.
    pub fn at_row(&self, probe: &Probe, row: usize) -> Point {
        let distance = probe.distance_to_row(|signal| self.columns[signal].values[row]);
        Point { distance, segment: row, fraction: 0.0 }
    }

    fn segments(&self, probe: &Probe, cursor: &mut Cursor) -> Range<usize> {
        let window = probe.window;
        cursor.from = gallop(&self.times, cursor.from, |time| time < window.from);
        cursor.place.centre = gallop(&self.times, cursor.place.centre, |time| time < window.centre);
        cursor.to = gallop(&self.times, cursor.to, |time| time <= window.to);
        let enters_on_stretch = self.has_stretches && (1..self.times.len()).contains(&cursor.from);
        cursor.from - usize::from(enters_on_stretch)..cursor.to
    }

    fn ends(&self, segment: usize, signal: usize) -> (f64, f64) {
        let Column { values, held } = &self.columns[signal];
        (values[segment], values[segment + usize::from(!held)])
    }

    fn on_stretch(&self, probe: &Probe, segment: usize) -> Option<Point> {
        let window = probe.window;
        let (start, end) = (self.times[segment], *self.times.get(segment + 1)?);
        // A stretch leaves out its end: a held value is over by then.
        if !self.has_stretches || start == end || end <= window.from + 2.0 * window.slack {
            return None;
        }
        let fraction = |time: f64| ((time - start) / (end - start)).clamp(0.0, 1.0);
        let ends = |signal| self.ends(segment, signal);
        let (distance, fraction) =
            probe.distance_to_stretch(fraction(window.from), fraction(window.to), ends)?;
        Some(Point { distance, segment, fraction })
    }

    fn leaves(&self) -> usize {
        self.times.len().div_ceil(LEAF).next_power_of_two()
    }

    fn bounds(&self, node: usize) -> &[(f64, f64)] {
        let width = self.columns.len();
        &self.boxes.get_or_init(|| self.build_boxes())[node * width..][..width]
    }

    fn build_boxes(&self) -> Vec<(f64, f64)> {
        const EMPTY: (f64, f64) = (f64::INFINITY, f64::NEG_INFINITY);
        let join = |a: (f64, f64), b: (f64, f64)| (a.0.min(b.0), a.1.max(b.1));
        let (leaves, width, rows) = (self.leaves(), self.columns.len(), self.times.len());
        let mut boxes = vec![EMPTY; 2 * leaves * width];
        for (signal, column) in self.columns.iter().enumerate() {
            for (leaf, start) in (0..rows).step_by(LEAF).enumerate() {
                // One row more, where the leaf's last stretch ends.
                let values = &column.values[start..rows.min(start + LEAF + 1)];
                boxes[(leaves + leaf) * width + signal] =
                    values.iter().map(|&v| (v, v)).fold(EMPTY, join);
            }
        }
        for node in (1..leaves).rev() {
            for signal in 0..width {
                let child = |child: usize| boxes[child * width + signal];
                boxes[node * width + signal] = join(child(2 * node), child(2 * node + 1));
            }
        }
        boxes
    }
}

/// The first index from `start` on whose time is not `before`.
fn gallop(times: &[f64], mut start: usize, before: impl Fn(f64) -> bool) -> usize {
    let mut stride = 1;
    while times.get(start + stride - 1).is_some_and(|&time| before(time)) {
        start += stride;
        stride *= 2;
    }
    start + times[start..times.len().min(start + stride - 1)].partition_point(|&time| before(time))
}

/// Its methods return whether the search is over.
struct Search<'a> {
    curve: &'a Curve<'a>,
    probe: &'a Probe,
    enough: f64,
    segments: Range<usize>,
    best: Option<Point>,
}

impl Search<'_> {
    fn offer(&mut self, point: Point) -> bool {
        if self.best.is_none_or(|best| point.distance < best.distance) {
            self.best = Some(point);
        }
        point.distance <= self.enough
    }

    fn try_segment(&mut self, segment: usize) -> bool {
        let (curve, probe) = (self.curve, self.probe);
        let row_inside = probe.window.contains(curve.times[segment]);
        if row_inside && self.offer(curve.at_row(probe, segment)) {
            return true;
        }
        match curve.on_stretch(probe, segment) {
            Some(point) => self.offer(point),
            // The window does hold a part of the curve, so there is a point to show.
            None => {
                self.best.is_none()
                    && self.offer(Point { distance: f64::INFINITY, segment, fraction: 0.0 })
            }
        }
    }

    fn widen_from(&mut self, segment: usize) -> bool {
        if self.segments.len() <= LEAF {
            return self.segments.clone().any(|segment| self.try_segment(segment));
        }
        let mut node = self.curve.leaves() + segment / LEAF;
        let mut over = self.visit(node, self.bound(node));
        while !over && self.covered(node) != self.segments {
            over = self.visit(node ^ 1, self.bound(node ^ 1));
            node /= 2;
        }
        over
    }

    /// The segments of the window that lie under a node.
    fn covered(&self, node: usize) -> Range<usize> {
        let leaves = self.curve.leaves();
        let height = leaves.ilog2() - node.ilog2();
        let start = ((node << height) - leaves) * LEAF;
        start.max(self.segments.start)..(start + (LEAF << height)).min(self.segments.end)
    }

    fn bound(&self, node: usize) -> f64 {
        if self.covered(node).is_empty() {
            f64::INFINITY
        } else {
            self.probe.distance_to_box(self.curve.bounds(node))
        }
    }

    fn visit(&mut self, node: usize, bound: f64) -> bool {
        if bound >= self.best.map_or(f64::INFINITY, |best| best.distance) {
            false
        } else if node >= self.curve.leaves() {
            self.covered(node).any(|segment| self.try_segment(segment))
        } else {
            let [left, right] = [2 * node, 2 * node + 1].map(|child| (child, self.bound(child)));
            let (near, far) = if right.1 < left.1 { (right, left) } else { (left, right) };
            self.visit(near.0, near.1) || self.visit(far.0, far.1)
        }
    }
}
