//! A signal as the points of a line, thinned to what can be seen.

use crate::trace::Trace;

/// Values are clamped to this, so that their differences and a margin stay finite.
const LARGEST_VALUE: f64 = f64::MAX / 4.0;
/// An axis for a constant reaches this far to either side, or this share of it if that is more.
const CONSTANT_MARGIN: f64 = 0.5;
const CONSTANT_RELATIVE_MARGIN: f64 = 1e-3;

/// A time and a value. A value that is not finite breaks a line.
pub type Point = (f64, f64);

/// The part of the time axis that is drawn, and how finely.
#[derive(Debug, Clone, Copy)]
pub struct Viewport {
    pub from: f64,
    pub to: f64,
    /// Each of this many stretches of time keeps its ends and its extremes.
    pub buckets: usize,
    /// Between these times, up to `buckets` points are kept as they are.
    pub detail: (f64, f64),
}

/// How a line goes from one row to the next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Interpolation {
    Linear,
    Hold,
}

/// An unbroken part of the band that is allowed around a line.
pub struct BandPart {
    pub upper: Vec<Point>,
    pub lower: Vec<Point>,
}

impl BandPart {
    pub fn edges(&self) -> [&[Point]; 2] {
        [&self.upper, &self.lower]
    }
}

/// The ends of an axis: the least and the greatest finite value, moved apart if they are equal.
pub fn range(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let finite = values.into_iter().filter(|value| value.is_finite());
    let clamped = finite.map(|value| value.clamp(-LARGEST_VALUE, LARGEST_VALUE));
    let extremes = clamped.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
    let (low, high) = extremes.unwrap_or((0.0, 0.0));
    let margin =
        if low < high { 0.0 } else { (CONSTANT_RELATIVE_MARGIN * low.abs()).max(CONSTANT_MARGIN) };
    (low - margin, high + margin)
}

pub fn unbroken_parts(line: &[Point]) -> impl Iterator<Item = &[Point]> {
    line.split(|(_, value)| !value.is_finite()).filter(|part| !part.is_empty())
}

/// A signal within the viewport, and one row more on either side.
pub fn of_signal(
    trace: &Trace,
    signal: usize,
    interpolation: Interpolation,
    viewport: Viewport,
) -> Vec<Point> {
    let times = trace.times();
    let values = trace.column(signal);
    let inside = trace.rows_between(viewport.from, viewport.to);
    let first = inside.start.saturating_sub(1);
    let points = (first..times.len().min(inside.end + 1)).flat_map(|row| {
        let is_step =
            interpolation == Interpolation::Hold && row > first && values[row - 1] != values[row];
        let corner = is_step.then(|| (times[row], values[row - 1]));
        corner.into_iter().chain([(times[row], values[row])])
    });
    thinned(points, viewport)
}

/// Keeps what shows of each bucket of the viewport, and the points of its detail as they are.
pub fn thinned(points: impl Iterator<Item = Point>, viewport: Viewport) -> Vec<Point> {
    let Viewport { from, to, buckets, detail } = viewport;
    let buckets_per_time = buckets as f64 / (to - from);
    let bucket_of =
        |time: f64| ((time - from) * buckets_per_time).floor().clamp(-1.0, buckets as f64);
    let mut kept = Vec::new();
    let mut room_for_detail = buckets;
    let mut points = points.enumerate().peekable();
    while let Some((index, point)) = points.next() {
        let is_detail = |time: f64| room_for_detail > 0 && (detail.0..=detail.1).contains(&time);
        if is_detail(point.0) {
            kept.push(point);
            room_for_detail -= 1;
            continue;
        }
        let number = bucket_of(point.0);
        let belongs = |&(_, (time, _)): &Numbered| bucket_of(time) == number && !is_detail(time);
        let mut bucket = Bucket::new((index, point));
        while let Some(next) = points.next_if(belongs) {
            bucket.add(next);
        }
        bucket.append_to(&mut kept);
    }
    kept
}

/// A point with its index in its line.
type Numbered = (usize, Point);

/// The points that show of a short stretch of a line.
struct Bucket {
    first: Numbered,
    lowest: Numbered,
    highest: Numbered,
    /// A point that breaks the line, or else the first.
    gap: Numbered,
    last: Numbered,
}

impl Bucket {
    fn new(first: Numbered) -> Self {
        Self { first, lowest: first, highest: first, gap: first, last: first }
    }

    fn add(&mut self, next: Numbered) {
        let value = |(_, (_, value)): Numbered| value;
        self.last = next;
        if !value(next).is_finite() {
            self.gap = next;
            return;
        }
        if value(next) < value(self.lowest) || !value(self.lowest).is_finite() {
            self.lowest = next;
        }
        if value(next) > value(self.highest) || !value(self.highest).is_finite() {
            self.highest = next;
        }
    }

    /// Appends each of its points once, in their order.
    fn append_to(self, line: &mut Vec<Point>) {
        let mut points = [self.first, self.lowest, self.highest, self.gap, self.last];
        points.sort_by_key(|&(index, _)| index);
        line.extend(points.chunk_by(|a, b| a.0 == b.0).map(|same| same[0].1));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_a_spike_a_dip_and_a_break() {
        let odd = [(31_415.0, 9.0), (31_416.0, -9.0), (70_001.0, f64::INFINITY)];
        let value = |time| odd.iter().find(|point| point.0 == time).map_or(0.0, |point| point.1);
        let viewport = Viewport { from: 0.0, to: 1e5, buckets: 10, detail: (0.0, 0.0) };
        let kept = thinned((0..100_000).map(f64::from).map(|time| (time, value(time))), viewport);
        assert!(kept.len() < 30 && odd.iter().all(|point| kept.contains(point)));
    }
}
