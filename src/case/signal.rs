//! An input trajectory, given by a few points or as a wave.

use super::shape::Shape;
use super::wave::Wave;
use crate::trace::{BOUNDARY_TOLERANCE, Grid};
use crate::words::{self, exact};

#[derive(Debug, Clone, PartialEq)]
pub struct Signal {
    /// How the points are joined.
    pub shape: Shape,
    /// Times and values, in order of time. Empty just if it is a wave.
    pub points: Vec<(f64, f64)>,
    pub wave: Option<Wave>,
}

impl From<Wave> for Signal {
    fn from(wave: Wave) -> Self {
        Self { shape: Shape::Hold, points: Vec::new(), wave: Some(wave.tidied()) }
    }
}

impl Signal {
    pub fn new(shape: Shape, points: Vec<(f64, f64)>) -> Self {
        Self { shape, points, wave: None }
    }

    pub fn constant(value: f64) -> Self {
        Self::new(Shape::Hold, vec![(0.0, value)])
    }

    /// The shape of its wave, or else of its points.
    pub fn form(&self) -> Shape {
        self.wave.map_or(self.shape, |wave| wave.shape)
    }

    /// The values of its points, or the levels of its wave.
    pub fn levels(&self) -> impl Iterator<Item = f64> {
        let of_wave = self.wave.iter().flat_map(|wave| wave.levels);
        self.points.iter().map(|point| point.1).chain(of_wave)
    }

    /// The times of its points, or the start and any end of its wave.
    pub fn times(&self) -> impl Iterator<Item = f64> {
        let of_wave = self.wave.iter().flat_map(|wave| [wave.start, wave.end]);
        self.points.iter().map(|point| point.0).chain(of_wave.filter(|time| time.is_finite()))
    }

    /// As [`Self::times`].
    pub fn times_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        let of_wave = self.wave.iter_mut().flat_map(|wave| [&mut wave.start, &mut wave.end]);
        let of_points = self.points.iter_mut().map(|point| &mut point.0);
        of_points.chain(of_wave.filter(|time| time.is_finite()))
    }

    pub fn is_constant_at(&self, value: f64) -> bool {
        self.levels().all(|level| level == value)
    }

    /// Held points with the same value at every step boundary up to `last`.
    pub fn held_points(&self, grid: Grid, last: usize) -> Self {
        let times = (0..=last).map(|boundary| grid.time(boundary));
        let mut points: Vec<(f64, f64)> = Vec::new();
        for (time, value) in times.map(|time| (time, self.at(time))) {
            if points.last().is_none_or(|last| last.1 != value) {
                points.push((time, value));
            }
        }
        Self::new(Shape::Hold, points)
    }

    /// How many points are at or before a time. One that a step boundary misses by rounding is on that
    /// boundary.
    fn points_reached(&self, time: f64) -> usize {
        self.points.partition_point(|point| point.0 <= time * (1.0 + BOUNDARY_TOLERANCE))
    }

    /// The value at a time. It is the first value before the first point, and the last after the last.
    pub fn at(&self, time: f64) -> f64 {
        if let Some(wave) = &self.wave {
            return wave.at(time);
        }
        let reached = self.points_reached(time);
        let (start, from) = self.points[reached.saturating_sub(1)];
        match self.points.get(reached) {
            Some(&(end, to)) if reached > 0 && self.shape != Shape::Hold => {
                let x = ((time - start) / (end - start)).max(0.0);
                let eased = if self.shape == Shape::Smooth { x * x * (3.0 - 2.0 * x) } else { x };
                (from + eased * (to - from)).clamp(from.min(to), from.max(to))
            }
            _ => from,
        }
    }

    /// The time up to which it keeps the value that it has at `time`.
    pub fn steady_until(&self, time: f64) -> f64 {
        if let Some(wave) = &self.wave {
            return wave.steady_until(time);
        }
        let reached = self.points_reached(time);
        let Some(&(next_time, next_value)) = self.points.get(reached) else { return f64::INFINITY };
        let is_level =
            self.shape == Shape::Hold || reached == 0 || self.points[reached - 1].1 == next_value;
        if is_level { next_time } else { time }
    }

    /// Drops the points that make no difference.
    pub fn tidy(&mut self) {
        let points = std::mem::take(&mut self.points);
        for (index, &point) in points.iter().enumerate() {
            let repeats = self.points.last().is_some_and(|last| last.1 == point.1);
            let starts_a_ramp = self.shape != Shape::Hold
                && points.get(index + 1).is_some_and(|next| next.1 != point.1);
            if !repeats || starts_a_ramp {
                self.points.push(point);
            }
        }
        if let [(_, value)] = self.points[..] {
            *self = Self::constant(value);
        }
    }
}

impl std::fmt::Display for Signal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(wave) = &self.wave {
            return wave.fmt(f);
        }
        if let [(_, value)] = self.points[..] {
            return f.write_str(&exact(value));
        }
        let points =
            self.points.iter().map(|&(time, value)| format!("{} at {}", exact(value), exact(time)));
        write!(f, "{} ({})", words::list(points), self.shape.name())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shapes_join_their_points_and_hold_the_last() {
        let at = |shape, time| Signal::new(shape, vec![(0.0, 0.0), (4.0, 32.0)]).at(time);
        assert_eq!(
            [Shape::Hold, Shape::Linear, Shape::Smooth].map(|shape| at(shape, 1.0)),
            [0.0, 8.0, 5.0]
        );
        assert_eq!(
            [Shape::Hold, Shape::Linear, Shape::Smooth].map(|shape| at(shape, 9.0)),
            [32.0; 3]
        );
    }

    #[test]
    fn tidying_keeps_the_corners_of_a_ramp() {
        let points = vec![(0.0, 1.0), (1.0, 1.0), (2.0, 1.0), (3.0, 5.0), (4.0, 5.0)];
        let tidied = |shape| {
            let mut signal = Signal::new(shape, points.clone());
            signal.tidy();
            signal.points
        };
        assert_eq!(tidied(Shape::Hold), [(0.0, 1.0), (3.0, 5.0)]);
        assert_eq!(tidied(Shape::Linear), [(0.0, 1.0), (2.0, 1.0), (3.0, 5.0)]);
    }
}
