//! An input trajectory, given by a few points.

use serde::Deserialize;

use crate::trace::{BOUNDARY_TOLERANCE, Kind};
use crate::words::{self, exact};

/// How a signal gets from one point to the next. Simpler shapes come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, Deserialize)]
#[cfg_attr(feature = "cli", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Shape {
    /// Keeps each value until the next point.
    #[default]
    Hold,
    /// A straight line.
    Linear,
    /// A cubic that is level at both points, so it never overshoots them.
    Smooth,
}

impl Shape {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Shape::Hold => "hold",
            Shape::Linear => "linear",
            Shape::Smooth => "smooth",
        }
    }

    /// Refuses a shape that would take a signal of whole numbers through fractions.
    pub(crate) fn check(self, kind: Kind, points: usize) -> Result<(), String> {
        if kind != Kind::Real && self != Shape::Hold && points > 1 {
            return Err("an integer or a boolean can only have the shape `hold`".into());
        }
        Ok(())
    }

    /// The steepest slope between two points, as a multiple of the mean slope.
    pub(crate) fn steepness(self) -> f64 {
        if self == Shape::Smooth { 1.5 } else { 1.0 }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Signal {
    pub shape: Shape,
    /// Times and values, in order of time. Never empty.
    pub points: Vec<(f64, f64)>,
}

impl Signal {
    pub fn constant(value: f64) -> Self {
        Self { shape: Shape::Hold, points: vec![(0.0, value)] }
    }

    pub fn is_constant_at(&self, value: f64) -> bool {
        self.points.iter().all(|point| point.1 == value)
    }

    /// How many points are at or before a time. One that a step boundary misses by rounding is on that
    /// boundary.
    fn points_reached(&self, time: f64) -> usize {
        self.points.partition_point(|point| point.0 <= time * (1.0 + BOUNDARY_TOLERANCE))
    }

    /// The value at a time. It is the first value before the first point, and the last after the last.
    pub fn at(&self, time: f64) -> f64 {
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
        let at = |shape, time| Signal { shape, points: vec![(0.0, 0.0), (4.0, 32.0)] }.at(time);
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
            let mut signal = Signal { shape, points: points.clone() };
            signal.tidy();
            signal.points
        };
        assert_eq!(tidied(Shape::Hold), [(0.0, 1.0), (3.0, 5.0)]);
        assert_eq!(tidied(Shape::Linear), [(0.0, 1.0), (2.0, 1.0), (3.0, 5.0)]);
    }
}
