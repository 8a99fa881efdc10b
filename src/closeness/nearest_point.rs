//! Finds the point of a trace that is nearest to an accused row, without scanning the window.
//!
//! A search starts where the previous one ended and widens through a tree of bounding boxes. It
//! stops at the first point that is near enough, because a row that is nearer than the worst so far
//! cannot change the deviation.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

use super::accused_row::{AccusedRow, interpolate};
use super::conformance::Between;
use super::fast_path::Alignment;
use super::window::gallop;

/// The rows in a leaf of the tree. So few are quicker to try one by one than to bound.
const LEAF_ROWS: usize = 8;
/// In a window of up to so many rows, bounds are read off the rows. Most such searches are too few
/// to pay for the tree.
const SMALL_WINDOW: usize = 4 * LEAF_ROWS;
/// The bounds of no values.
const EMPTY: (f64, f64) = (f64::INFINITY, f64::NEG_INFINITY);

pub struct Column<'a> {
    pub values: Cow<'a, [f64]>,
    pub is_held: bool,
    /// The least ε at each row, if this is a reference that has allowances.
    pub allowances: Option<Cow<'a, [f64]>>,
}

/// Some signals of a trace. Segment `i` is row `i` with the stretch that follows it, which is the
/// line to the next row.
pub struct Curve<'a> {
    times: Cow<'a, [f64]>,
    columns: Vec<Column<'a>>,
    has_stretches: bool,
    /// For each node of a binary heap over the leaves, the bounds of each signal.
    boxes: OnceCell<Vec<(f64, f64)>>,
    /// Likewise, the bounds of their allowances.
    allowance_boxes: OnceCell<Vec<(f64, f64)>>,
}

/// A point on a curve, and its distance from an accused row.
#[derive(Debug, Clone, Copy)]
pub struct Point {
    pub distance: f64,
    segment: usize,
    /// How far along the segment's stretch it is.
    fraction: f64,
}

/// What one search leaves for the next. Accused rows must come in order of time.
#[derive(Debug, Clone, Copy, Default)]
pub struct Cursor {
    /// The first rows that are not before the window, and that are past it.
    from: usize,
    to: usize,
    pub alignment: Alignment,
}

impl<'a> Curve<'a> {
    pub fn new(times: Cow<'a, [f64]>, columns: Vec<Column<'a>>, between: Between) -> Self {
        let has_stretches = between != Between::None;
        Self {
            times,
            columns,
            has_stretches,
            boxes: OnceCell::new(),
            allowance_boxes: OnceCell::new(),
        }
    }

    /// The value of a signal at a point.
    pub fn value(&self, point: Point, signal: usize) -> f64 {
        if point.fraction == 0.0 {
            return self.columns[signal].values[point.segment];
        }
        let (first, last) = self.ends(point.segment, signal);
        interpolate(first, last, point.fraction)
    }

    /// The allowance of a signal at a point.
    pub fn allowance(&self, point: Point, signal: usize) -> f64 {
        let last = point.segment + usize::from(point.fraction > 0.0);
        self.least_allowance(signal, [point.segment, last])
    }

    /// A stretch has the lesser allowance of its two rows, so a free row frees no judged one.
    fn least_allowance(&self, signal: usize, [first, last]: [usize; 2]) -> f64 {
        self.columns[signal].allowances.as_ref().map_or(0.0, |own| own[first].min(own[last]))
    }

    /// The row with each signal's ε widened to its `allowance`, if the curve has any.
    #[inline]
    fn widened<'r>(
        &self,
        accused: &'r AccusedRow,
        allowance: impl Fn(usize) -> f64,
    ) -> Cow<'r, AccusedRow> {
        if self.columns.first().is_none_or(|column| column.allowances.is_none()) {
            return Cow::Borrowed(accused);
        }
        let values = accused.values.iter().enumerate();
        let values = values.map(|(signal, value)| value.widened(allowance(signal))).collect();
        Cow::Owned(AccusedRow { window: accused.window, values })
    }

    /// The nearest point in the row's window, or any within `enough`. `None` if the window holds
    /// no part of the curve.
    pub fn nearest(&self, accused: &AccusedRow, enough: f64, cursor: &mut Cursor) -> Option<Point> {
        let segments = self.segments(accused, cursor);
        if segments.is_empty() {
            return None;
        }
        let inside = |segment: usize| segment.clamp(segments.start, segments.end - 1);
        let Alignment { centre, offset } = cursor.alignment;
        let expected = inside(centre.saturating_add_signed(offset));
        let simultaneous = inside(centre);
        let mut search =
            Search { curve: self, accused, enough, segments: segments.clone(), best: None };
        let is_over = search.try_segment(expected)
            || (simultaneous != expected && search.try_segment(simultaneous));
        if !is_over {
            search.widen_from(expected);
        }
        let best = search.best?;
        cursor.alignment.offset = self.row_near(best, accused) as isize - centre as isize;
        Some(best)
    }

    /// The end of a point's stretch from which the fast path is to go on: the nearer one, unless that
    /// is outside the window.
    fn row_near(&self, point: Point, accused: &AccusedRow) -> usize {
        let window = accused.window;
        let next = point.segment + 1;
        let prefers_next = point.fraction > 0.5 || self.times[point.segment] < window.from;
        if prefers_next && self.times.get(next).is_some_and(|&time| time <= window.to) {
            next
        } else {
            point.segment
        }
    }

    /// The point at one row, whatever its time.
    pub fn at_row(&self, accused: &AccusedRow, row: usize) -> Point {
        let accused = self.widened(accused, |signal| self.least_allowance(signal, [row, row]));
        let distance = accused.distance_to_row(|signal| self.columns[signal].values[row]);
        Point { distance, segment: row, fraction: 0.0 }
    }

    /// Moves the cursor on to a row's window, and gives the segments that reach into it.
    fn segments(&self, accused: &AccusedRow, cursor: &mut Cursor) -> Range<usize> {
        let window = accused.window;
        cursor.from = gallop(&self.times, cursor.from, |time| time < window.from);
        cursor.alignment.centre =
            gallop(&self.times, cursor.alignment.centre, |time| time < window.centre);
        cursor.to = gallop(&self.times, cursor.to, |time| time <= window.to);
        let enters_on_stretch = self.has_stretches && (1..self.times.len()).contains(&cursor.from);
        cursor.from - usize::from(enters_on_stretch)..cursor.to
    }

    /// A signal's values at the two ends of a stretch.
    fn ends(&self, segment: usize, signal: usize) -> (f64, f64) {
        let Column { values, is_held, .. } = &self.columns[signal];
        (values[segment], values[segment + usize::from(!is_held)])
    }

    /// The nearest point on the part of a segment's stretch that is in the window, if there is one.
    fn on_stretch(&self, accused: &AccusedRow, segment: usize) -> Option<Point> {
        let window = accused.window;
        let start = self.times[segment];
        let end = *self.times.get(segment + 1)?;
        // A stretch leaves out its end: a held value is over by then.
        if !self.has_stretches || start == end || end <= window.from + 2.0 * window.slack {
            return None;
        }
        let fraction = |time: f64| ((time - start) / (end - start)).clamp(0.0, 1.0);
        let ends = |signal| self.ends(segment, signal);
        let accused =
            self.widened(accused, |signal| self.least_allowance(signal, [segment, segment + 1]));
        let (distance, fraction) =
            accused.distance_to_stretch(fraction(window.from), fraction(window.to), ends)?;
        Some(Point { distance, segment, fraction })
    }

    /// The number of leaves, which is also the index of the first.
    fn leaves(&self) -> usize {
        self.times.len().div_ceil(LEAF_ROWS).next_power_of_two()
    }

    /// No point under a node is nearer than this. The trees are built on first use.
    fn distance_to_node(&self, accused: &AccusedRow, node: usize) -> f64 {
        let width = self.columns.len();
        let boxes = self.boxes.get_or_init(|| self.build_boxes(|column| &column.values));
        let most_allowed = |signal: usize| {
            let build = || self.build_boxes(|own| own.allowances.as_deref().unwrap_or_default());
            self.allowance_boxes.get_or_init(build)[node * width + signal].1
        };
        self.widened(accused, most_allowed).distance_to_box(|signal| boxes[node * width + signal])
    }

    /// As [`Self::distance_to_node`], for some segments and without a tree.
    fn distance_to_segments(&self, accused: &AccusedRow, segments: Range<usize>) -> f64 {
        let bounds = |values: &[f64]| bounds_of_segments(values, segments.clone());
        let most_allowed = |signal: usize| {
            self.columns[signal].allowances.as_deref().map_or(0.0, |own| bounds(own).1)
        };
        self.widened(accused, most_allowed)
            .distance_to_box(|signal| bounds(&self.columns[signal].values))
    }

    fn build_boxes(&self, numbers: for<'c> fn(&'c Column<'a>) -> &'c [f64]) -> Vec<(f64, f64)> {
        let leaves = self.leaves();
        let width = self.columns.len();
        let rows = self.times.len();
        let mut boxes = vec![EMPTY; 2 * leaves * width];
        for (signal, column) in self.columns.iter().enumerate() {
            for (leaf, start) in (0..rows).step_by(LEAF_ROWS).enumerate() {
                boxes[(leaves + leaf) * width + signal] =
                    bounds_of_segments(numbers(column), start..start + LEAF_ROWS);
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

/// The least and the greatest value of some segments, which end one row later.
fn bounds_of_segments(values: &[f64], segments: Range<usize>) -> (f64, f64) {
    let values = &values[segments.start..values.len().min(segments.end + 1)];
    values.iter().map(|&value| (value, value)).fold(EMPTY, join)
}

/// It leaves out a NaN in `b`, as `min` and `max` would, and is two instructions.
fn join(a: (f64, f64), b: (f64, f64)) -> (f64, f64) {
    (if b.0 < a.0 { b.0 } else { a.0 }, if b.1 > a.1 { b.1 } else { a.1 })
}

/// One search for the nearest point. Its methods that return a `bool` say whether it is over,
/// because a point within `enough` has been found.
struct Search<'a> {
    curve: &'a Curve<'a>,
    accused: &'a AccusedRow,
    enough: f64,
    segments: Range<usize>,
    best: Option<Point>,
}

impl Search<'_> {
    /// Keeps the point if it is the nearest so far.
    fn offer(&mut self, point: Point) -> bool {
        if self.best.is_none_or(|best| point.distance < best.distance) {
            self.best = Some(point);
        }
        point.distance <= self.enough
    }

    /// Offers a segment's row, and the nearest point on its stretch.
    fn try_segment(&mut self, segment: usize) -> bool {
        let Self { curve, accused, .. } = *self;
        let row_inside = accused.window.contains(curve.times[segment]);
        if row_inside && self.offer(curve.at_row(accused, segment)) {
            return true;
        }
        match curve.on_stretch(accused, segment) {
            Some(point) => self.offer(point),
            // The window does hold a part of the curve, so there is a point to show.
            None => {
                self.best.is_none()
                    && self.offer(Point { distance: f64::INFINITY, segment, fraction: 0.0 })
            }
        }
    }

    /// Searches the leaf of a segment, and then the sibling of each node above it, until the window
    /// is covered.
    fn widen_from(&mut self, segment: usize) -> bool {
        if self.segments.len() <= LEAF_ROWS {
            return self.segments.clone().any(|segment| self.try_segment(segment));
        }
        let mut node = self.curve.leaves() + segment / LEAF_ROWS;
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
        let start = ((node << height) - leaves) * LEAF_ROWS;
        start.max(self.segments.start)..(start + (LEAF_ROWS << height)).min(self.segments.end)
    }

    /// No point under the node is nearer than this.
    fn bound(&self, node: usize) -> f64 {
        let covered = self.covered(node);
        if covered.is_empty() {
            f64::INFINITY
        } else if self.segments.len() <= SMALL_WINDOW {
            self.curve.distance_to_segments(self.accused, covered)
        } else {
            self.curve.distance_to_node(self.accused, node)
        }
    }

    /// Searches under a node, the nearer child first, unless its bound rules it out.
    fn visit(&mut self, node: usize, bound: f64) -> bool {
        if bound >= self.best.map_or(f64::INFINITY, |best| best.distance) {
            false
        } else if node >= self.curve.leaves() {
            self.covered(node).any(|segment| self.try_segment(segment))
        } else {
            let [left, right] = [2 * node, 2 * node + 1].map(|child| (child, self.bound(child)));
            let children = if right.1 < left.1 { [right, left] } else { [left, right] };
            children.into_iter().any(|(child, bound)| self.visit(child, bound))
        }
    }
}
